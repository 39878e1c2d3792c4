//! The homes on which algorithms are compared. They follow from the plan alone, whatever has been run.

use std::collections::BTreeMap;

use crate::analysis::selection::{Basis, HOMES, Scope};
use crate::analysis::series::{Series, differing_in};
use crate::model::{Cell, DELAY, DRanges, HomesLabels, Parameter, Value};
use crate::stats::Row;

/// The planned rows of one algorithm, for one `n` and one delay. The delay describes the world, and all other
/// parameters are the algorithm's to choose.
pub struct Contender<'a> {
    pub rows: Vec<&'a Row>,
}

impl<'a> Contender<'a> {
    pub fn cell(&self) -> &'a Cell {
        &self.rows[0].cell
    }

    pub fn algorithm(&self) -> &'static str {
        self.cell().signature().name
    }

    pub fn delay(&self) -> Option<f64> {
        self.cell().parameter(DELAY.name())
    }

    /// Returns the rows of each setting.
    pub fn settings(&self) -> impl Iterator<Item = Vec<&'a Row>> {
        differing_in(&HOMES, self.rows.iter().copied()).into_values()
    }

    /// Returns the ranges of `d` of each row that a search has found.
    fn searched(&self) -> impl Iterator<Item = &'a DRanges> {
        self.rows.iter().filter_map(|row| Some(&row.found.as_ref()?.ranges))
    }

    fn plans_a_period(&self, placements: &Scope) -> bool {
        let rows = self.rows.iter().copied().filter(|row| placements.contains(&row.cell));
        Series::all_of(rows).any(|series| series.covers_a_period())
    }
}

pub struct Question<'a> {
    /// The cases to cover: placements and shapes if the question is over a period, and else single homes. A question
    /// about the worst homes found has none, as each setting has its own.
    scope: Option<Scope<'a>>,
    labels: HomesLabels,
    pub homes: HomesReport,
}

/// What tables and notes say of a question's homes.
#[derive(Clone)]
pub struct HomesReport {
    pub basis: Basis,
    pub is_over_period: bool,
    /// Whether the question has one cell, so that the worst is the mean.
    pub is_one_cell: bool,
    /// The names of the placements and shapes that the plan has, and the question does not.
    pub left_out: Vec<String>,
    /// The ranges of `d` that were searched, if the question is about the worst homes found.
    pub searched: Option<DRanges>,
}

impl HomesReport {
    /// Whether ratios on these two sets of homes can stand side by side. Any whole period of `d` is as good as
    /// another.
    pub fn is_like(&self, other: &Self) -> bool {
        if self.searched.is_some() {
            return self.searched == other.searched;
        }
        let are_periods = self.is_over_period && other.is_over_period;
        self.basis.placement_names() == other.basis.placement_names()
            && (are_periods || self.basis.spans == other.basis.spans)
    }
}

impl<'a> Question<'a> {
    /// The question for one contender or a pair. Returns `None` if the plan gives them no homes in common.
    pub fn of(contenders: &[&Contender<'a>]) -> Option<Self> {
        if contenders[0].searched().next().is_some() {
            return Self::of_searches(contenders);
        }
        let shared = |over: &[Parameter]| {
            let scopes = contenders.iter().map(|contender| Scope::of(over, contender.rows.iter().copied()));
            scopes.reduce(Scope::shared_with).filter(|scope| scope.cases() > 0)
        };
        let over_period = shared(&[Parameter::Placement])
            .filter(|placements| contenders.iter().all(|contender| contender.plans_a_period(placements)));
        let is_over_period = over_period.is_some();
        let scope = over_period.or_else(|| shared(&HOMES))?;

        let settings = contenders.iter().flat_map(|contender| contender.settings());
        let in_scope: Vec<Vec<&Row>> = settings.map(|rows| scope.split(&rows).concat()).collect();
        let all_rows: Vec<&Row> = contenders.iter().flat_map(|contender| contender.rows.clone()).collect();
        let mut basis = Basis::of(&in_scope);
        // Without a period, the question has the same values of `d` for every setting, even for one that
        // lacks some.
        basis.is_shared |= !is_over_period;
        let homes = HomesReport {
            is_over_period,
            is_one_cell: scope.cases() == 1 && basis.spans.len() == 1,
            left_out: homes_left_out(&all_rows, |cell| scope.contains(cell)),
            searched: None,
            basis,
        };
        Some(Self {
            scope: Some(scope),
            labels: HomesLabels::of_shapes(all_rows.iter().map(|row| &row.cell)),
            homes,
        })
    }

    /// The question about the worst homes found. Of the ranges of `d` that all contenders have, it takes those with the
    /// most settings, and among equals the default.
    fn of_searches(contenders: &[&Contender<'a>]) -> Option<Self> {
        let all = || contenders.iter().flat_map(|contender| contender.searched());
        let is_shared =
            |ranges: &&DRanges| contenders.iter().all(|it| it.searched().any(|own| own == *ranges));
        let rank = |ranges: &&DRanges| (all().filter(|other| other == ranges).count(), ranges.has_default());
        let searched = all().filter(is_shared).max_by_key(rank)?;
        let homes = HomesReport {
            basis: Basis::of(&[contenders[0].rows.clone()]),
            is_over_period: false,
            is_one_cell: true,
            left_out: DRanges::describe_each(all().filter(|&other| other != searched)),
            searched: Some(searched.clone()),
        };
        Some(Self { scope: None, labels: HomesLabels::of_shapes([]), homes })
    }

    /// Whether a setting takes part. One that was searched over other ranges of `d` does not.
    pub fn takes(&self, setting: &[&Row]) -> bool {
        setting[0].found.as_ref().map(|found| &found.ranges) == self.homes.searched.as_ref()
    }

    /// Returns a cell for each case of the scope that a setting lacks.
    pub fn lacked_by(&self, setting: &[&Row]) -> Vec<&'a Cell> {
        self.scope.as_ref().map_or(Vec::new(), |scope| scope.lacking(setting))
    }

    /// Names the case of a cell: "equidistant", or "uniform at d = 75".
    pub fn name_case(&self, cell: &Cell) -> String {
        match self.labels.describe(&[Parameter::Placement], cell) {
            homes if self.homes.is_over_period || is_list(cell) => homes,
            homes => format!("{homes} at {}", Parameter::D.describe(cell)),
        }
    }

    /// Returns the least and the largest `d` of each placement or shape of a setting. Without a period there are
    /// none, as the question then gives all settings the same values.
    pub fn ranges(&self, setting: &[Series]) -> BTreeMap<Value, [f64; 2]> {
        let range = |series: &Series| (Parameter::Placement.of(&series.rows()[0].cell), series.range());
        setting.iter().filter(|_| self.homes.is_over_period).map(range).collect()
    }

    /// Splits the rows of one setting into a series for each case of the scope that it has.
    pub fn series(&self, setting: &[&'a Row]) -> Vec<Series<'a>> {
        let series = |rows: Vec<&'a Row>| {
            let is_over_period = self.homes.is_over_period && !is_list(&rows[0].cell);
            if is_over_period { Series::new(rows) } else { Series::of_one_cell(rows[0]) }
        };
        let cases = self.scope.as_ref().map_or_else(|| vec![setting.to_vec()], |scope| scope.split(setting));
        cases.into_iter().map(series).collect()
    }
}

/// Names the placements and shapes of which no cell is kept.
pub fn homes_left_out(rows: &[&Row], is_kept: impl Fn(&Cell) -> bool) -> Vec<String> {
    let kept: Vec<&Row> = rows.iter().copied().filter(|row| is_kept(&row.cell)).collect();
    let left_out = Scope::of(&[Parameter::Placement], rows.iter().copied()).lacking(&kept);
    let labels = HomesLabels::of_shapes(rows.iter().map(|row| &row.cell));
    left_out.into_iter().map(|cell| labels.describe(&[Parameter::Placement], cell)).collect()
}

/// Whether the cell is a list of homes without `d` beside it, which has no period to cover.
fn is_list(cell: &Cell) -> bool {
    cell.positions().is_some() && cell.shape().is_none()
}
