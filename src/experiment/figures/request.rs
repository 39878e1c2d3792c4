//! Checks a panel as it was asked for, by a file's keys or by the flags of `plot`, against the cells.

use std::collections::BTreeSet;

use super::appearance::Span;
use super::panel::{DEFAULT_STATISTIC, Fixed, Panel, PanelKind, cover_a_period, values};
use crate::model::number::{brief, counted};
use crate::model::{Cell, Criterion, Over, Parameter, Statistic, Value};

const MOST_FACETS: usize = 24;

/// How the user writes a panel, so that an error can say what to write.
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
        self.choice(key, parameter.name())
    }

    fn choice(self, key: &str, word: &str) -> String {
        match self {
            Self::Keys => format!("`{key} = \"{word}\"`"),
            Self::Flags => format!("{} {word}", self.key(key)),
        }
    }

    /// Returns the advice for a word that was given as `y`, but begins the name of a metric.
    pub fn metric_in_place_of_y(self, word: &str) -> Option<String> {
        let word = word.trim().to_lowercase();
        let meant = Statistic::all().find(|it| word.len() > 2 && it.name().starts_with(&word))?;
        Some(format!(
            "{} takes the second parameter of a heat map: to show a metric, write {}",
            self.key("y"),
            self.choice("metric", meant.name())
        ))
    }

    fn fixed(self, parameter: Parameter, value: Value) -> String {
        match (self, value) {
            (Self::Keys, Value::Placement(..) | Value::Algorithm { .. }) => {
                format!("`fixed = {{ {} = \"{value}\" }}`", parameter.name())
            }
            (Self::Keys, _) => format!("`fixed = {{ {} = {} }}`", parameter.name(), value.in_full()),
            (Self::Flags, _) => format!("--fixed {}={}", parameter.name(), value.in_full()),
        }
    }
}

impl Fixed {
    /// Fails, with the reason, if the filter matches no cell. If `is_strict`, each of its values must match
    /// some cell.
    pub fn check<'a>(
        &self,
        cells: impl Iterator<Item = &'a Cell> + Clone,
        spelling: Spelling,
        is_strict: bool,
    ) -> Result<(), String> {
        let key = spelling.key("fixed");
        for (parameter, wanted) in &self.0 {
            let present: BTreeSet<Value> =
                values(*parameter, cells.clone()).into_iter().map(Value::named).collect();
            let must_all_occur = is_strict || wanted.is_disjoint(&present);
            if must_all_occur && let Some(&absent) = wanted.difference(&present).next() {
                let nearest = [present.range(..absent).next_back(), present.range(absent..).next()];
                let near: Vec<String> =
                    nearest.into_iter().flatten().map(|&value| spelling.fixed(*parameter, value)).collect();
                let name = parameter.name();
                let absent = absent.in_full();
                let near = near.join(" or ");
                return Err(format!("{key} matches no cell with {name} = {absent}: the nearest is {near}"));
            }
        }
        match cells.clone().next() {
            Some(example) if !cells.clone().any(|cell| self.admits(cell)) => {
                Err(format!("{key} matches no cell: use values that occur together, such as {example}"))
            }
            _ => Ok(()),
        }
    }
}

/// A panel as it was asked for.
pub struct PanelRequest {
    /// The panel so far. Its kind is that of `distribution`, or else the one that `x` gives without `y`.
    pub panel: Panel,
    pub has_x: bool,
    /// The parameter up the side, which makes the panel a heat map.
    pub y: Option<Parameter>,
    /// Whether the user asked for the bound or against it.
    pub bound: Option<bool>,
    pub spelling: Spelling,
}

/// The key at fault, and the message.
pub type KeyError = (&'static str, String);

impl PanelRequest {
    /// Returns the panel, or the first fault in it. There must be at least one cell.
    pub fn check<'a>(mut self, cells: impl Iterator<Item = &'a Cell> + Clone) -> Result<Panel, KeyError> {
        self.check_distribution()?;
        self.panel.kind = self.kind()?;
        self.check_role_of_period()?;
        self.check_roles()?;
        self.check_appearance()?;
        self.check_fixed(cells.clone())?;
        let parameters = Parameter::all_of(cells.clone().filter(|cell| self.panel.shows(cell)));
        self.panel.reduce_with_algorithm(&parameters);
        let shown = cells.filter(|cell| self.panel.shows(cell));
        self.check_axes(shown.clone())?;
        self.check_facets(shown.clone())?;
        self.check_tiles(shown.clone())?;
        self.check_period(shown.clone())?;
        self.check_asymptote(shown)?;
        let bound = self.draws_bound()?;
        Ok(Panel { bound, ..self.panel })
    }

    fn kind(&self) -> Result<PanelKind, KeyError> {
        match (self.panel.kind, self.y) {
            (kind, None) => Ok(kind),
            (PanelKind::Lines { x }, Some(y)) => Ok(PanelKind::HeatMap { x, y }),
            (_, Some(_)) => {
                let [x, y] = ["x", "y"].map(|key| self.spelling.key(key));
                Err(("y", format!("a heat map is over two parameters: name one in {x}, or leave out {y}")))
            }
        }
    }

    /// Decides whether to draw the bound. By default it is drawn wherever it can be.
    fn draws_bound(&self) -> Result<bool, KeyError> {
        let key = self.spelling.key("bound");
        let statistic = self.panel.statistic;
        let obstacle = match self.panel.kind {
            PanelKind::HeatMap { .. } => {
                format!(
                    "a heat map has no place for the bound: leave out {key} or {}",
                    self.spelling.key("y")
                )
            }
            PanelKind::TradeOff { .. } => format!("{key} is for lines over a parameter"),
            _ if statistic.is_bounded() => return Ok(self.bound.unwrap_or(true)),
            _ => format!("{key} is for the two distance ratios, not for {}", statistic.name()),
        };
        if self.bound == Some(true) { Err(("bound", obstacle)) } else { Ok(false) }
    }

    fn check_distribution(&self) -> Result<(), KeyError> {
        let panel = &self.panel;
        let spelling = self.spelling;
        if !panel.is_distribution() {
            return Ok(());
        }
        let given = [
            ("x", self.has_x),
            ("y", self.y.is_some()),
            ("max_over", !panel.reduction.max_over.is_empty()),
            ("mean_over", !panel.reduction.mean_over.is_empty()),
            ("metric", panel.statistic != DEFAULT_STATISTIC),
            ("limit", panel.asymptote),
        ];
        let Some((key, _)) = given.into_iter().find(|&(_, is_given)| is_given) else {
            return Ok(());
        };
        let [distribution, wrong, fixed] = ["distribution", key, "fixed"].map(|key| spelling.key(key));
        Err((
            key,
            format!(
                "{distribution} draws distance_ratio, a line for each cell: leave out {wrong}, and choose \
                 cells with {fixed}"
            ),
        ))
    }

    fn check_appearance(&self) -> Result<(), KeyError> {
        let panel = &self.panel;
        let appearance = &self.panel.appearance;
        let key = |key| self.spelling.key(key);
        if appearance.colour_range != Span::default()
            && !panel.is_heat_map()
            && self.spelling == Spelling::Flags
        {
            return Err((
                "colour_range",
                format!("{} is for a heat map, which {} makes", key("colour_range"), key("y")),
            ));
        }
        let ranges = [("x_range", appearance.x_range), ("y_range", appearance.y_range)];
        for ((name, range), is_log) in ranges.into_iter().zip(panel.is_log()) {
            if is_log && !range.is_positive() {
                let remedy = "raise it, or make the scale linear";
                return Err((name, format!("{} must lie above 0 on a log scale: {remedy}", key(name))));
            }
        }
        Ok(())
    }

    fn check_asymptote<'a>(&self, mut shown: impl Iterator<Item = &'a Cell>) -> Result<(), KeyError> {
        let panel = &self.panel;
        let can_have_it =
            matches!(panel.kind, PanelKind::Lines { .. }) && panel.statistic == DEFAULT_STATISTIC;
        if !panel.asymptote || can_have_it && shown.any(|cell| cell.asymptote().is_some()) {
            return Ok(());
        }
        let key = self.spelling.key("limit");
        let why = format!("{key} is for lines of the distance_ratio of msr, at uniform or equidistant homes");
        Err(("limit", why))
    }

    /// Returns the key that reduces over a period, and how the user wrote that, if any key does.
    fn period(&self) -> Option<(&'static str, String)> {
        let key = match self.panel.reduction.of_period()? {
            Criterion::Worst => "max_over",
            Criterion::Mean => "mean_over",
        };
        Some((key, self.spelling.choice(key, Over::Period.name())))
    }

    fn check_role_of_period(&self) -> Result<(), KeyError> {
        let Some((key, period)) = self.period() else { return Ok(()) };
        let panel = &self.panel;
        let roles_of_d = panel.roles().iter().filter(|role| role.1 == Parameter::D).count();
        let why = if roles_of_d > 1 {
            "reduces over d, so give d and period no other role".to_owned()
        } else if key == "max_over" && !panel.reduction.mean_over.is_empty() {
            format!("cannot follow an average: leave out {}", self.spelling.key("mean_over"))
        } else if let Some(statistic) =
            panel.x_statistic().into_iter().chain([panel.statistic]).find(|it| !it.is_ratio())
        {
            format!("is for ratios, and {} does not repeat as d grows", statistic.name())
        } else {
            return Ok(());
        };
        Err((key, format!("{period} {why}")))
    }

    fn check_period<'a>(&self, shown: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), KeyError> {
        match self.period() {
            Some((key, period)) if !cover_a_period(shown.clone()) => {
                let shortest = brief(shown.map(Cell::period).fold(f64::INFINITY, f64::min));
                let plain = self.spelling.role(key, Parameter::D);
                let needs =
                    format!("values of d all over a period, which is a factor of {shortest} or more here");
                Err((key, format!("{period} needs {needs}: add some to the grid, or write {plain}")))
            }
            _ => Ok(()),
        }
    }

    fn check_roles(&self) -> Result<(), KeyError> {
        let roles = self.panel.roles();
        let spelling = self.spelling;
        for (i, &(key, parameter)) in roles.iter().enumerate() {
            if let Some((other, _)) = roles[..i].iter().find(|other| other.1 == parameter && other.0 != key) {
                let [first, second] = [other, key].map(|key| spelling.role(key, parameter));
                return Err((
                    key,
                    format!("{} has two roles: write either {first} or {second}", parameter.name()),
                ));
            }
        }
        if self.panel.is_heat_map()
            && let Some(lines) = self.panel.lines
        {
            let [wrong, right] = ["lines", "facet"].map(|key| spelling.role(key, lines));
            return Err(("lines", format!("a heat map has no lines: in place of {wrong}, write {right}")));
        }
        Ok(())
    }

    fn check_fixed<'a>(&self, cells: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), KeyError> {
        let roles = self.panel.roles();
        // Stored files of format 1 may list spare values in a panel that has only `x` and `lines`.
        let is_strict =
            self.spelling == Spelling::Flags || roles.iter().any(|role| !["x", "lines"].contains(&role.0));
        self.panel.fixed.check(cells, self.spelling, is_strict).map_err(|why| ("fixed", why))?;
        for (parameter, wanted) in &self.panel.fixed.0 {
            let spanning =
                roles.iter().find(|role| role.1 == *parameter && !["lines", "facet"].contains(&role.0));
            if let Some((role, _)) = spanning
                && is_strict
                && wanted.len() == 1
            {
                let name = parameter.name();
                let key = self.spelling.key("fixed");
                let role = self.spelling.role(role, *parameter);
                return Err((
                    "fixed",
                    format!("{name} has two roles: with {role}, give it several values in {key}, or none"),
                ));
            }
        }
        Ok(())
    }

    /// Checks that each axis over a parameter has a place for some of its values.
    fn check_axes<'a>(&self, shown: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), KeyError> {
        let panel = &self.panel;
        let axes = [
            ("x", panel.x_parameter(), panel.log_x, "x_range", panel.appearance.x_range),
            ("y", panel.y_parameter(), panel.log_y, "y_range", panel.appearance.y_range),
        ];
        for (key, parameter, is_log, range_key, range) in axes {
            let Some(parameter) = parameter else { continue };
            let name = parameter.name();
            let numbers: Vec<f64> =
                values(parameter, shown.clone()).into_iter().filter_map(Value::as_number).collect();
            let Some(&least) = numbers.first() else {
                return Err((key, format!("none of the cells that are shown has {name}")));
            };
            if !numbers.iter().any(|&number| range.holds(number)) {
                return Err((
                    range_key,
                    format!("{} holds no value of {name}", self.spelling.key(range_key)),
                ));
            }
            if is_log == Some(true) && least <= 0.0 {
                let remedy = format!("leave that out with {}", self.spelling.key("fixed"));
                return Err((key, format!("a log scale has no place for {name} = {least}: {remedy}")));
            }
        }
        Ok(())
    }

    fn check_facets<'a>(&self, shown: impl Iterator<Item = &'a Cell>) -> Result<(), KeyError> {
        let Some(facet) = self.panel.facet else { return Ok(()) };
        let count = values(facet, shown).len();
        if count <= MOST_FACETS {
            return Ok(());
        }
        let [role, reduced] = ["facet", "max_over"].map(|key| self.spelling.role(key, facet));
        let panels = counted(count, "panel");
        let remedy = format!("pick some values with {}, or write {reduced}", self.spelling.key("fixed"));
        Err(("facet", format!("{role} gives {panels}, and the limit is {MOST_FACETS}: {remedy}")))
    }

    /// Checks that no two cells fall on one tile of a heat map.
    fn check_tiles<'a>(&self, shown: impl Iterator<Item = &'a Cell> + Clone) -> Result<(), KeyError> {
        if !self.panel.is_heat_map() {
            return Ok(());
        }
        for parameter in Parameter::all_of(shown.clone()) {
            if self.panel.has_role(parameter) {
                continue;
            }
            let values: Vec<Value> = values(parameter, shown.clone()).into_iter().collect();
            if values.len() > 1 {
                let [max, mean, facet] =
                    ["max_over", "mean_over", "facet"].map(|key| self.spelling.role(key, parameter));
                let name = parameter.name();
                let count = values.len();
                let fixed = self.spelling.fixed(parameter, values[0]);
                let why = format!("a heat map has one value in each place, but {name} still has {count}");
                return Err(("y", format!("{why}: write {max}, {mean}, {facet} or {fixed}")));
            }
        }
        Ok(())
    }
}
