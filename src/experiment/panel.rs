//! What one panel shows. A file's keys and the flags of `plot` both fill in [`Choices`], checked here.

use std::collections::BTreeSet;

use crate::model::number::counted;
use crate::model::{Cell, Metric, Parameter, Placement, Statistic, Value};

pub const MOST_FACETS: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub title: Option<String>,
    pub statistic: Statistic,
    pub x: Parameter,
    /// With this, the panel is a heat map.
    pub y: Option<Parameter>,
    pub lines: Option<Parameter>,
    pub facet: Option<Parameter>,
    /// A point is the largest, over these, of the averages over those.
    pub max_over: Vec<Parameter>,
    pub mean_over: Vec<Parameter>,
    /// The panel shows the cells that have one of these values in each of these parameters.
    pub fixed: Vec<(Parameter, BTreeSet<Value>)>,
    /// Where these are not given, the drawing chooses.
    pub log_x: Option<bool>,
    pub log_y: Option<bool>,
    pub bound: bool,
}

impl Panel {
    /// A panel of all cells, with the default of every other key.
    pub fn new(statistic: Statistic, x: Parameter, lines: Option<Parameter>) -> Self {
        Self {
            title: None,
            statistic,
            x,
            y: None,
            lines,
            facet: None,
            max_over: Vec::new(),
            mean_over: Vec::new(),
            fixed: Vec::new(),
            log_x: None,
            log_y: None,
            bound: statistic.is_bounded(),
        }
    }

    /// A cell that lacks a parameter is the same at all its values.
    pub fn shows(&self, cell: &Cell) -> bool {
        let fits = |value: Value, values: &BTreeSet<Value>| {
            value == Value::Absent || values.contains(&value.named())
        };
        self.fixed.iter().all(|(parameter, values)| fits(parameter.of(cell), values))
    }

    pub fn reduces(&self, parameter: Parameter) -> bool {
        self.max_over.contains(&parameter) || self.mean_over.contains(&parameter)
    }

    /// Each parameter that has a role, with the key that gives it.
    pub fn roles(&self) -> Vec<(&'static str, Parameter)> {
        let single = [("x", Some(self.x)), ("y", self.y), ("lines", self.lines), ("facet", self.facet)];
        let mut roles: Vec<_> =
            single.into_iter().filter_map(|(key, parameter)| Some((key, parameter?))).collect();
        roles.extend(self.max_over.iter().map(|&parameter| ("max_over", parameter)));
        roles.extend(self.mean_over.iter().map(|&parameter| ("mean_over", parameter)));
        roles
    }
}

/// The parameters that a panel of these cells can name.
pub fn nameable<'a>(cells: impl Iterator<Item = &'a Cell>) -> Vec<Parameter> {
    let mut all = Parameter::all_of(cells);
    all.retain(|&parameter| parameter != Parameter::Algorithm);
    all.into_iter().chain([Parameter::Algorithm]).collect()
}

/// The values that a panel can name of a parameter that is no number, each with its name.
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

pub const DEFAULT_STATISTIC: Statistic = Statistic::Mean(Metric::DistanceRatio);

/// How the user writes choices, so that an error can say what to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Keys,
    Flags,
}

impl Spelling {
    fn key(self, key: &str) -> String {
        match self {
            Self::Keys => format!("`{key}`"),
            Self::Flags => format!("--{}", key.replace('_', "-")),
        }
    }

    fn role(self, key: &str, parameter: Parameter) -> String {
        match self {
            Self::Keys => format!("`{key} = \"{}\"`", parameter.name()),
            Self::Flags => format!("{} {}", self.key(key), parameter.name()),
        }
    }

    fn fixed(self, parameter: Parameter, value: Value) -> String {
        match (self, value) {
            (Self::Keys, Value::Placement(..) | Value::Algorithm(..)) => {
                format!("`fixed = {{ {} = \"{value}\" }}`", parameter.name())
            }
            (Self::Keys, _) => format!("`fixed = {{ {} = {} }}`", parameter.name(), value.in_full()),
            (Self::Flags, _) => format!("--fixed {}={}", parameter.name(), value.in_full()),
        }
    }
}

/// A panel as it was asked for.
pub struct Choices {
    pub panel: Panel,
    /// Replaces the panel's own.
    pub bound: Option<bool>,
    pub spelling: Spelling,
}

/// The key at fault, and the message.
pub type Fault = (&'static str, String);

impl Choices {
    /// There is at least one cell.
    pub fn check<'a>(self, cells: impl Iterator<Item = &'a Cell> + Clone) -> Result<Panel, Fault> {
        self.check_roles()?;
        self.check_fixed(cells.clone())?;
        self.check_spread(cells.filter(|cell| self.panel.shows(cell)))?;
        let (Self { panel, spelling, .. }, key) = (&self, self.spelling.key("bound"));
        let can_be_bounded = panel.statistic.is_bounded() && panel.y.is_none();
        let why = match panel.y {
            _ if self.bound != Some(true) || can_be_bounded => {
                return Ok(Panel { bound: self.bound.unwrap_or(can_be_bounded), ..self.panel });
            }
            Some(_) => {
                format!("a heat map has no place for the bound: leave out {key} or {}", spelling.key("y"))
            }
            None => format!("{key} is for the two distance ratios, not for {}", panel.statistic.name()),
        };
        Err(("bound", why))
    }

    fn check_roles(&self) -> Result<(), Fault> {
        let (roles, spelling) = (self.panel.roles(), self.spelling);
        for (i, &(key, parameter)) in roles.iter().enumerate() {
            if let Some((other, _)) = roles[..i].iter().find(|other| other.1 == parameter && other.0 != key) {
                let [first, second] = [other, key].map(|key| spelling.role(key, parameter));
                return Err((
                    key,
                    format!("{} has two roles: write either {first} or {second}", parameter.name()),
                ));
            }
        }
        if let (Some(_), Some(lines)) = (self.panel.y, self.panel.lines) {
            let [wrong, right] = ["lines", "facet"].map(|key| spelling.role(key, lines));
            return Err(("lines", format!("a heat map has no lines: in place of {wrong}, write {right}")));
        }
        Ok(())
    }

    fn check_fixed<'a>(&self, cells: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), Fault> {
        let (panel, roles, key) = (&self.panel, self.panel.roles(), self.spelling.key("fixed"));
        // Files of plain panels have always been free to list spare values, and stored ones must open.
        let is_strict =
            self.spelling == Spelling::Flags || roles.iter().any(|role| !["x", "lines"].contains(&role.0));
        for (parameter, wanted) in &panel.fixed {
            let present: BTreeSet<Value> =
                values(*parameter, cells.clone()).into_iter().map(Value::named).collect();
            if let Some(&absent) =
                wanted.difference(&present).next().filter(|_| is_strict || wanted.is_disjoint(&present))
            {
                let near =
                    present.range(..absent).next_back().into_iter().chain(present.range(absent..).next());
                let near: Vec<String> = near.map(|&value| self.spelling.fixed(*parameter, value)).collect();
                let (name, absent, near) = (parameter.name(), absent.in_full(), near.join(" or "));
                return Err((
                    "fixed",
                    format!("{key} matches no cell with {name} = {absent}: the nearest is {near}"),
                ));
            }
            let spanning =
                roles.iter().find(|role| role.1 == *parameter && !["lines", "facet"].contains(&role.0));
            if let Some((role, _)) = spanning.filter(|_| is_strict && wanted.len() == 1) {
                let (name, role) = (parameter.name(), self.spelling.role(role, *parameter));
                return Err((
                    "fixed",
                    format!("{name} has two roles: with {role}, give it several values in {key}, or none"),
                ));
            }
        }
        match cells.clone().next() {
            Some(example) if !cells.clone().any(|cell| panel.shows(cell)) => Err((
                "fixed",
                format!("{key} matches no cell: use values that occur together, such as {example}"),
            )),
            _ => Ok(()),
        }
    }

    /// Checks that the shown cells fit the facets, and that no two fall on one tile of a heat map.
    fn check_spread<'a>(&self, shown: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), Fault> {
        let (panel, spelling) = (&self.panel, self.spelling);
        let values = |parameter: Parameter| values(parameter, shown.clone());
        for (key, axis, is_log) in [("x", Some(panel.x), panel.log_x), ("y", panel.y, panel.log_y)] {
            let Some(axis) = axis else { continue };
            let (name, least) = (axis.name(), values(axis).first().and_then(|value| value.as_number()));
            let least = least.ok_or_else(|| (key, format!("none of the cells that are shown has {name}")))?;
            if is_log == Some(true) && least <= 0.0 {
                let fixed = spelling.key("fixed");
                return Err((
                    key,
                    format!("a log scale has no place for {name} = {least}: leave that out with {fixed}"),
                ));
            }
        }
        if let Some((facet, count)) =
            panel.facet.map(|facet| (facet, values(facet).len())).filter(|it| it.1 > MOST_FACETS)
        {
            let (role, panels) = (spelling.role("facet", facet), counted(count, "panel"));
            let remedy = format!(
                "pick some values with {}, or write {}",
                spelling.key("fixed"),
                spelling.role("max_over", facet)
            );
            return Err((
                "facet",
                format!("{role} gives {panels}, and the limit is {MOST_FACETS}: {remedy}"),
            ));
        }
        let is_free = |parameter: &Parameter| {
            panel.y.is_some() && panel.roles().iter().all(|role| role.1 != *parameter)
        };
        for parameter in Parameter::all_of(shown.clone()).into_iter().filter(is_free) {
            let values = values(parameter);
            if let Some(&first) = values.first().filter(|_| values.len() > 1) {
                let [max, mean, facet] =
                    ["max_over", "mean_over", "facet"].map(|key| spelling.role(key, parameter));
                let (name, count, fixed) = (parameter.name(), values.len(), spelling.fixed(parameter, first));
                let why = format!("a heat map has one value in each place, but {name} still has {count}");
                return Err(("y", format!("{why}: write {max}, {mean}, {facet} or {fixed}")));
            }
        }
        Ok(())
    }
}
