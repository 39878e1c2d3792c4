//! Reads the `[[figure]]` tables of a file.

use super::Figure;
use super::appearance::{APPEARANCE_OPTIONS, Appearance};
use super::panel::{DEFAULT_STATISTIC, Distribution, Fixed, Panel, PanelKind, nameable, words};
use super::request::{PanelRequest, Spelling};
use crate::error::Result;
use crate::experiment::node::{Node, Table};
use crate::experiment::range::Values;
use crate::model::limits::MAX_CELLS;
use crate::model::{Cell, Kind, Over, Parameter, Reduction, Statistic, Value};

pub const MAX_FIGURES: usize = 100;
const MAX_PANELS: usize = 6;
const PANEL_KEYS: &[&str] = &[
    "title",
    "metric",
    "x",
    "y",
    "lines",
    "facet",
    "max_over",
    "mean_over",
    "fixed",
    "x_scale",
    "y_scale",
    "bound",
    "plain",
    "distribution",
    "limit",
];

pub fn read(root: &Table, cells: &[(Cell, u64)]) -> Result<Vec<Figure>> {
    let Some(node) = root.get("figure") else { return Ok(Vec::new()) };
    let mut figures = Vec::<Figure>::new();
    for node in at_most(node, MAX_FIGURES, "figure")? {
        let table = node.table(&with_appearance(&["name", "title", "metric", "plain", "panel"]))?;
        let name_node = table.require("name", "the name of its files, such as \"fig5\"")?;
        let name = name_node.text()?;
        let allowed = |c: char| c.is_alphanumeric() || "-_.".contains(c);
        if !(name.starts_with(char::is_alphanumeric) && name.chars().all(allowed) && name.len() <= 100) {
            return Err(name_node
                .must_be("up to 100 letters, digits, `-`, `_` and `.`, starting with a letter or digit"));
        }
        // Some file systems ignore case.
        if figures.iter().any(|other| other.name.to_lowercase() == name.to_lowercase()) {
            return Err(name_node.error(format!("another figure already has the `name` \"{name}\"")));
        }
        let title = title(&table)?;
        let metric = metric(&table)?;
        let panels =
            at_most(table.require("panel", "at least one [[figure.panel]] table")?, MAX_PANELS, "panel")?;
        let tables =
            panels.iter().map(|node| node.table(&with_appearance(PANEL_KEYS))).collect::<Result<Vec<_>>>()?;
        let mut plain = false;
        for table in tables.iter().chain([&table]) {
            plain |= flag(table, "plain")? == Some(true);
        }
        let inherited = appearance(&table, Appearance::default())?;
        let panels = tables
            .iter()
            .map(|table| panel(table, metric, appearance(table, inherited.clone())?, cells))
            .collect::<Result<_>>()?;
        figures.push(Figure { name: name.to_owned(), title, plain, panels });
    }
    Ok(figures)
}

fn with_appearance(keys: &[&'static str]) -> Vec<&'static str> {
    keys.iter().chain(APPEARANCE_OPTIONS.iter().flat_map(|option| option.keys)).copied().collect()
}

/// Reads a table's options of appearance over those that it inherits. So a panel's replace its figure's.
fn appearance(table: &Table, mut appearance: Appearance) -> Result<Appearance> {
    for option in &APPEARANCE_OPTIONS {
        for node in option.keys.iter().filter_map(|key| table.get(key)) {
            (option.set)(&mut appearance, &node.as_flag_value()).map_err(|allowed| node.must_be(allowed))?;
        }
    }
    Ok(appearance)
}

fn at_most<'a>(node: Node<'a>, limit: usize, key: &str) -> Result<Vec<Node<'a>>> {
    let items = node.items()?;
    match items.get(limit) {
        Some(extra) => Err(extra.error(format!("this is one `{key}` too many: the limit is {limit}"))),
        None => Ok(items),
    }
}

fn title(table: &Table) -> Result<Option<String>> {
    table.get("title").map(|node| node.text().map(str::to_owned)).transpose()
}

fn flag(table: &Table, key: &'static str) -> Result<Option<bool>> {
    table.get(key).map(|node| node.flag()).transpose()
}

fn metric(table: &Table) -> Result<Option<Statistic>> {
    table.get("metric").map(|node| node.choice(Statistic::all(), Statistic::name)).transpose()
}

fn panel(
    table: &Table,
    inherited: Option<Statistic>,
    appearance: Appearance,
    cells: &[(Cell, u64)],
) -> Result<Panel> {
    let all = || cells.iter().map(|(cell, _)| cell);
    let parameters = nameable(all());
    let any = |node: Node| node.choice(parameters.iter().copied(), Parameter::name);
    let y = |node: Node| {
        let advice = node.text().ok().and_then(|word| Spelling::Keys.metric_in_place_of_y(word));
        let parameter =
            node.choice(parameters.iter().copied().filter(|it| it.spec().is_some()), Parameter::name);
        parameter.map_err(|error| advice.map_or(error, |advice| node.error(advice)))
    };
    let over = |node: Node| node.choice(Over::all(&parameters), Over::name);
    let several =
        |key| table.get(key).map_or(Ok(Vec::new()), |node| node.items()?.into_iter().map(over).collect());
    let is_log = |key| {
        table
            .get(key)
            .map(|node| node.choice([false, true], |log| if log { "log" } else { "linear" }))
            .transpose()
    };
    let distribution = table
        .get("distribution")
        .map(|node| node.choice(Distribution::ALL, Distribution::name))
        .transpose()?;
    let panel = Panel {
        title: title(table)?,
        statistic: metric(table)?.or(inherited).unwrap_or(DEFAULT_STATISTIC),
        kind: match distribution {
            Some(distribution) => PanelKind::Distribution(distribution),
            None => {
                let node = table.require("x", "\"n\", \"d\" or \"r\", or else `distribution`")?;
                node.choice(PanelKind::by_x(&parameters), |named| named.0)?.1
            }
        },
        asymptote: flag(table, "limit")?.unwrap_or(false),
        appearance,

        lines: table.get("lines").map(any).transpose()?,
        facet: table.get("facet").map(any).transpose()?,
        reduction: Reduction { max_over: several("max_over")?, mean_over: several("mean_over")? },
        fixed: table.get("fixed").map(|node| fixed(node, all())).transpose()?.unwrap_or_default(),
        log_x: is_log("x_scale")?,
        log_y: is_log("y_scale")?,
        bound: false,
    };
    let request = PanelRequest {
        panel,
        bound: flag(table, "bound")?,
        has_x: table.get("x").is_some(),
        y: table.get("y").map(y).transpose()?,
        spelling: Spelling::Keys,
    };
    request.check(all()).map_err(|(key, message)| match table.get(key) {
        Some(node) => node.error(message),
        None => table.error(message),
    })
}

fn fixed<'a>(node: Node, cells: impl Iterator<Item = &'a Cell> + Clone) -> Result<Fixed> {
    let parameters = nameable(cells.clone());
    let table = node.table(&parameters.iter().map(|parameter| parameter.name()).collect::<Vec<_>>())?;
    let values = |parameter: Parameter, node: Node| match parameter.kind() {
        Kind::Number(spec) => {
            let values = Values::read(node, spec.range)?;
            if values.count() > (MAX_CELLS / MAX_FIGURES) as f64 {
                return Err(node.must_be(format!("at most {} values here", MAX_CELLS / MAX_FIGURES)));
            }
            Ok(values.expand()?.into_iter().map(Value::number).collect())
        }
        Kind::Placement | Kind::Algorithm => {
            let words = words(parameter, cells.clone());
            node.items()?.iter().map(|item| Ok(item.choice(&words, |word| word.0)?.1)).collect()
        }
    };
    let given =
        parameters.into_iter().filter_map(|parameter| Some((parameter, table.get(parameter.name())?)));
    given.map(|(parameter, node)| Ok((parameter, values(parameter, node)?))).collect::<Result<_>>().map(Fixed)
}
