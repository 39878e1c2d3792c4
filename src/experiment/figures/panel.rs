//! What one panel shows.

use std::collections::{BTreeMap, BTreeSet};

use super::appearance::Appearance;
use crate::model::period::{Coverage, coverage};
use crate::model::{Cell, Metric, Over, Parameter, Placement, Reduction, Statistic, Value};

/// How the distance ratios of a cell's trials are shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    Tail,
    Cdf,
    Histogram,
}

impl Distribution {
    pub const ALL: [Self; 3] = [Self::Tail, Self::Cdf, Self::Histogram];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tail => "tail",
            Self::Cdf => "cdf",
            Self::Histogram => "histogram",
        }
    }
}

/// What a panel draws, and over what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PanelKind {
    /// Lines over a parameter.
    Lines {
        x: Parameter,
    },
    /// Lines over a second statistic of the same cells. Each runs through the settings of an algorithm.
    TradeOff {
        x: Statistic,
    },
    HeatMap {
        x: Parameter,
        y: Parameter,
    },
    /// The distance ratio of single trials. Each cell is a line.
    Distribution(Distribution),
}

impl PanelKind {
    /// Returns each word that the key `x` can have, with the kind of panel that it gives if there is no `y`.
    pub fn by_x(parameters: &[Parameter]) -> Vec<(&'static str, Self)> {
        let numeric = parameters.iter().filter(|parameter| parameter.spec().is_some());
        let lines = numeric.map(|&x| (x.name(), Self::Lines { x }));
        let trade_offs = Statistic::all().map(|x| (x.name(), Self::TradeOff { x }));
        lines.chain(trade_offs).collect()
    }
}

/// A filter for the cells that have one of these values in each of these parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fixed(pub Vec<(Parameter, BTreeSet<Value>)>);

impl Fixed {
    /// Whether a cell passes the filter. A cell that lacks a parameter is the same at all its values, and so
    /// passes.
    pub fn admits(&self, cell: &Cell) -> bool {
        let fits = |value: Value, values: &BTreeSet<Value>| {
            value == Value::Absent || values.contains(&value.named())
        };
        self.0.iter().all(|(parameter, values)| fits(parameter.of(cell), values))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub title: Option<String>,
    pub statistic: Statistic,
    pub kind: PanelKind,
    pub lines: Option<Parameter>,
    pub facet: Option<Parameter>,
    /// How cells become points.
    pub reduction: Reduction,
    pub fixed: Fixed,
    /// Whether each axis is logarithmic. Where that is not given, the drawing chooses.
    pub log_x: Option<bool>,
    pub log_y: Option<bool>,
    pub bound: bool,
    /// Whether to draw the limit of the ratio for many robots. The key is `limit`.
    pub asymptote: bool,
    pub appearance: Appearance,
}

impl Panel {
    /// A panel of all cells, with the default of every other key.
    pub fn new(statistic: Statistic, x: Parameter, lines: Option<Parameter>) -> Self {
        Self {
            title: None,
            statistic,
            kind: PanelKind::Lines { x },
            lines,
            facet: None,
            reduction: Reduction::default(),
            fixed: Fixed::default(),
            log_x: None,
            log_y: None,
            bound: statistic.is_bounded(),
            asymptote: false,
            appearance: Appearance::default(),
        }
    }

    pub fn shows(&self, cell: &Cell) -> bool {
        self.fixed.admits(cell)
    }

    pub fn x_parameter(&self) -> Option<Parameter> {
        match self.kind {
            PanelKind::Lines { x } | PanelKind::HeatMap { x, .. } => Some(x),
            PanelKind::TradeOff { .. } | PanelKind::Distribution(_) => None,
        }
    }

    pub fn y_parameter(&self) -> Option<Parameter> {
        if let PanelKind::HeatMap { y, .. } = self.kind { Some(y) } else { None }
    }

    pub fn x_statistic(&self) -> Option<Statistic> {
        if let PanelKind::TradeOff { x } = self.kind { Some(x) } else { None }
    }

    /// The words for an axis that shows a statistic: "distance ratio, worst over d".
    pub fn label_of(&self, statistic: Statistic) -> String {
        let reduction = self.reduction.describe("d");
        match statistic {
            _ if reduction.is_empty() => statistic.label(),
            Statistic::Mean(metric) => format!("{}, {reduction}", metric.label()),
            _ => format!("{}, {reduction}", statistic.label()),
        }
    }

    /// The words for the horizontal axis.
    pub fn x_label(&self) -> String {
        match self.kind {
            PanelKind::Lines { x } | PanelKind::HeatMap { x, .. } => x.label().to_owned(),
            PanelKind::TradeOff { x } => self.label_of(x),
            PanelKind::Distribution(_) => Metric::DistanceRatio.label().to_owned(),
        }
    }

    pub fn is_heat_map(&self) -> bool {
        matches!(self.kind, PanelKind::HeatMap { .. })
    }

    pub fn is_distribution(&self) -> bool {
        matches!(self.kind, PanelKind::Distribution(_))
    }

    pub fn is_tail(&self) -> bool {
        self.kind == PanelKind::Distribution(Distribution::Tail)
    }

    /// Whether the horizontal axis of lines over a parameter, or the vertical one of any lines, is
    /// logarithmic.
    pub fn is_log(&self) -> [bool; 2] {
        [self.log_x.unwrap_or(self.x_parameter() == Some(Parameter::N)), self.log_y.unwrap_or(self.is_tail())]
    }

    pub fn reduces(&self, parameter: Parameter) -> bool {
        self.reduction.reduces(parameter)
    }

    /// Extends a reduction over the algorithm to those of the algorithms' own parameters that have no other
    /// role. Otherwise they would keep the algorithms apart.
    pub fn reduce_with_algorithm(&mut self, parameters: &[Parameter]) {
        let is_free = |parameter: &Parameter| parameter.is_own() && !self.has_role(*parameter);
        let free: Vec<Over> = parameters.iter().copied().filter(is_free).map(Over::Values).collect();
        for reduced in [&mut self.reduction.max_over, &mut self.reduction.mean_over] {
            if reduced.contains(&Over::Values(Parameter::Algorithm)) {
                reduced.extend(&free);
            }
        }
    }

    /// Whether the panel sets plain averages over `d` side by side, for radii or algorithms whose periods
    /// differ.
    pub fn compares_plain_means<'a>(&self, shown: impl Iterator<Item = &'a Cell> + Clone) -> bool {
        let varies = |parameter: Parameter| parameter.varies_among(shown.clone());
        let is_averaged = |parameter: Parameter| self.reduction.mean_over.contains(&Over::Values(parameter));
        let is_compared = |parameter: Parameter| varies(parameter) && !is_averaged(parameter);
        is_averaged(Parameter::D)
            && varies(Parameter::D)
            && !shown.clone().all(Cell::is_flat_in_d)
            && [Parameter::R, Parameter::Algorithm].into_iter().any(is_compared)
    }

    pub fn has_role(&self, parameter: Parameter) -> bool {
        self.roles().iter().any(|&(_, other)| other == parameter)
    }

    /// Each parameter that has a role, with the key that gives it.
    pub fn roles(&self) -> Vec<(&'static str, Parameter)> {
        let single = [
            ("x", self.x_parameter()),
            ("y", self.y_parameter()),
            ("lines", self.lines),
            ("facet", self.facet),
        ];
        let mut roles: Vec<_> =
            single.into_iter().filter_map(|(key, parameter)| Some((key, parameter?))).collect();
        roles.extend(self.reduction.max_over.iter().map(|over| ("max_over", over.parameter())));
        roles.extend(self.reduction.mean_over.iter().map(|over| ("mean_over", over.parameter())));
        roles
    }
}

/// The parameters that a panel of these cells can name.
pub fn nameable<'a>(cells: impl Iterator<Item = &'a Cell>) -> Vec<Parameter> {
    let mut all = Parameter::all_of(cells);
    all.retain(|&parameter| parameter != Parameter::Algorithm);
    all.into_iter().chain([Parameter::Algorithm]).collect()
}

/// Returns the values of the placement or the algorithm that a panel can name, each with its name.
pub fn words<'a>(parameter: Parameter, cells: impl Iterator<Item = &'a Cell>) -> Vec<(&'static str, Value)> {
    if parameter == Parameter::Placement {
        return Placement::ALL.map(|placement| (placement.name(), Value::Placement(placement, None))).into();
    }
    let names: BTreeSet<&str> = cells.map(|cell| cell.signature().name).collect();
    names.into_iter().map(|name| (name, Value::algorithm(name))).collect()
}

/// The values that some cells have of a parameter.
pub fn values<'a>(parameter: Parameter, cells: impl Iterator<Item = &'a Cell>) -> BTreeSet<Value> {
    cells.map(|cell| parameter.of(cell)).filter(|&value| value != Value::Absent).collect()
}

/// Whether some of these cells that differ in `d` alone cover a period.
pub fn cover_a_period<'a>(cells: impl Iterator<Item = &'a Cell>) -> bool {
    let mut series = BTreeMap::<Vec<Value>, Vec<&Cell>>::new();
    for cell in cells {
        series.entry(Parameter::all_but(&[Parameter::D], cell)).or_default().push(cell);
    }
    series.values().any(|cells| {
        let mut spans: Vec<f64> = cells.iter().map(|cell| cell.d()).collect();
        spans.sort_by(f64::total_cmp);
        coverage(&spans, cells[0].period()) > Coverage::Lacking
    })
}

pub const DEFAULT_STATISTIC: Statistic = Statistic::Mean(Metric::DistanceRatio);
