//! The cases that a point of a figure should take in: all that the other points have, and that it could have
//! too.

use std::collections::BTreeMap;

use super::Scope;
use crate::analysis::series::Series;
use crate::model::{Cell, Parameter, Reduction, Value};
use crate::stats::Row;

/// How many of a cell's other parameters follow from its homes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HomesKind {
    Generated,
    /// A shape fixes `n`.
    Shape,
    /// A list of homes fixes `n` and `d`.
    List,
}

impl HomesKind {
    const ALL: [Self; 3] = [Self::Generated, Self::Shape, Self::List];

    fn of(cell: &Cell) -> Self {
        match (cell.positions(), cell.shape()) {
            (None, _) => Self::Generated,
            (Some(_), Some(_)) => Self::Shape,
            (Some(_), None) => Self::List,
        }
    }

    fn fixes(self) -> &'static [Parameter] {
        match self {
            Self::Generated => &[],
            Self::Shape => &[Parameter::Placement, Parameter::N],
            Self::List => &[Parameter::Placement, Parameter::N, Parameter::D],
        }
    }
}

/// Groups the cells that are alike enough for each point to be expected to have all their cases.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PeerKey {
    kind: HomesKind,
    /// The values that the cell's homes fix, of the parameters that are not reduced.
    fixed: Vec<Value>,
    /// Whether the point stands for explicit homes, and so has no generated ones.
    is_explicit: bool,
    /// For each reduced parameter, whether the cell lacks it. An algorithm need not have another's
    /// parameters.
    absent: Vec<bool>,
}

/// The scopes of all points of a panel.
pub struct Peers<'a> {
    reduction: Reduction,
    /// The parameters whose values make up a case.
    over: Vec<Parameter>,
    scopes: BTreeMap<PeerKey, Scope<'a>>,
}

impl<'a> Peers<'a> {
    pub fn of(rows: &[&'a Row], reduction: &Reduction) -> Self {
        let mut peers =
            Self { reduction: reduction.clone(), over: reduction.by_value(), scopes: BTreeMap::new() };
        let mut groups = BTreeMap::<PeerKey, Vec<&Row>>::new();
        for row in peers.counted(rows) {
            groups.entry(peers.key(HomesKind::of(&row.cell), &row.cell)).or_default().push(row);
        }
        for (key, rows) in groups {
            peers.scopes.insert(key, Scope::of(&peers.over, rows));
        }
        peers
    }

    /// Returns a cell for some case that the point of these rows should take in and does not, if there is
    /// one.
    pub fn lacked_by(&self, point: &[&'a Row]) -> Option<&'a Cell> {
        let counted = self.counted(point);
        let own = Scope::of(&self.over, point.iter().copied());
        let of_others = HomesKind::ALL.map(|kind| self.scopes.get(&self.key(kind, &point[0].cell)));
        of_others.into_iter().flatten().chain([&own]).flat_map(|scope| scope.lacking(&counted)).next()
    }

    /// The rows that the reduction can use. Over a period, those are the series that cover one.
    fn counted(&self, rows: &[&'a Row]) -> Vec<&'a Row> {
        if self.reduction.of_period().is_none() {
            return rows.to_vec();
        }
        let covering = Series::all_of(rows.iter().copied()).filter(Series::covers_a_period);
        covering.flat_map(|series| series.rows().to_vec()).collect()
    }

    /// Returns the key of the cells that have this kind of homes, and that the point of `cell` could take in.
    fn key(&self, kind: HomesKind, cell: &Cell) -> PeerKey {
        let remains = |parameter: &&Parameter| !self.reduction.reduces(**parameter);
        let joins_algorithms = self.reduction.reduces(Parameter::Algorithm);
        let is_absent = |parameter: &Parameter| !joins_algorithms && parameter.of(cell) == Value::Absent;
        PeerKey {
            kind,
            fixed: kind.fixes().iter().filter(remains).map(|parameter| parameter.of(cell)).collect(),
            is_explicit: !self.reduction.reduces(Parameter::Placement) && cell.positions().is_some(),
            absent: self.over.iter().map(is_absent).collect(),
        }
    }
}
