//! `[[figure]]` tables.

use std::collections::BTreeSet;

use super::node::{Node, Table};
use super::range::Values;
use crate::error::Result;
use crate::model::limits::{self, MAX_CELLS};
use crate::model::{Cell, Metric, Parameter, Placement, Value};

const MAX_FIGURES: usize = 100;
const MAX_PANELS: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// Safe as the stem of a file name.
    pub name: String,
    pub title: Option<String>,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub title: Option<String>,
    pub metric: Metric,
    pub x: Parameter,
    pub lines: Option<Parameter>,
    /// The panel shows the cells that have one of these values in each of these parameters.
    pub fixed: Vec<(Parameter, BTreeSet<Value>)>,
    pub log_x: bool,
    pub log_y: bool,
    pub bound: bool,
}

impl Panel {
    /// A panel of all cells, with the default of every other key.
    pub fn new(metric: Metric, x: Parameter, lines: Option<Parameter>) -> Self {
        let (log_x, bound) = (x == Parameter::N, metric.is_bounded());
        Self { title: None, metric, x, lines, fixed: Vec::new(), log_x, log_y: false, bound }
    }

    pub fn shows(&self, cell: &Cell) -> bool {
        self.fixed.iter().all(|(parameter, values)| values.contains(&parameter.of(cell).named()))
    }
}

pub fn read(root: &Table, cells: &[(Cell, u64)]) -> Result<Vec<Figure>> {
    let Some(node) = root.get("figure") else { return Ok(Vec::new()) };
    let mut figures = Vec::<Figure>::new();
    for node in at_most(node, MAX_FIGURES, "figure")? {
        let table = node.table(&["name", "title", "metric", "panel"])?;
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
        let (title, metric) = (title(&table)?, metric(&table)?);
        let panels =
            at_most(table.require("panel", "at least one [[figure.panel]] table")?, MAX_PANELS, "panel")?;
        let panels =
            panels.into_iter().map(|node| panel(node, metric, name, cells)).collect::<Result<_>>()?;
        figures.push(Figure { name: name.to_owned(), title, panels });
    }
    Ok(figures)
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

fn metric(table: &Table) -> Result<Option<Metric>> {
    table.get("metric").map(|node| node.choice(Metric::all(), Metric::name)).transpose()
}

fn panel(node: Node, inherited: Option<Metric>, figure: &str, cells: &[(Cell, u64)]) -> Result<Panel> {
    let table = node.table(&["title", "metric", "x", "lines", "fixed", "x_scale", "y_scale", "bound"])?;
    let metric = metric(&table)?.or(inherited).unwrap_or(Metric::DistanceRatio);
    let x = table
        .require("x", "\"n\", \"d\" or \"r\"")?
        .choice([Parameter::N, Parameter::D, Parameter::R], Parameter::name)?;
    let others = Parameter::ALL.into_iter().filter(|&parameter| parameter != x);
    let lines = table.get("lines").map(|node| node.choice(others, Parameter::name)).transpose()?;
    let is_log = |key| {
        table
            .get(key)
            .map(|node| node.choice([false, true], |log| if log { "log" } else { "linear" }))
            .transpose()
    };

    let default = Panel::new(metric, x, lines);
    let panel = Panel {
        title: title(&table)?,
        fixed: table.get("fixed").map(fixed).transpose()?.unwrap_or_default(),
        log_x: is_log("x_scale")?.unwrap_or(default.log_x),
        log_y: is_log("y_scale")?.unwrap_or(default.log_y),
        bound: table.get("bound").map(|node| node.flag()).transpose()?.unwrap_or(default.bound),
        ..default
    };
    match (table.get("bound"), table.get("fixed")) {
        (Some(bound), _) if panel.bound && !metric.is_bounded() => {
            Err(bound.error(format!("`bound` is for the two distance ratios, not for {}", metric.name())))
        }
        (_, Some(fixed)) if !cells.iter().any(|(cell, _)| panel.shows(cell)) => {
            let example = &cells[0].0;
            Err(fixed.error(format!(
                "`fixed` matches no cell in figure \"{figure}\": use values of the grids, such as {example}"
            )))
        }
        _ => Ok(panel),
    }
}

fn fixed(node: Node) -> Result<Vec<(Parameter, BTreeSet<Value>)>> {
    let table = node.table(&Parameter::ALL.map(Parameter::name))?;
    let mut fixed = Vec::new();
    for (parameter, limit) in
        [(Parameter::N, limits::N), (Parameter::D, limits::D), (Parameter::R, limits::R)]
    {
        if let Some(node) = table.get(limit.key) {
            let values = Values::read(node, limit)?;
            if values.count() > (MAX_CELLS / MAX_FIGURES) as f64 {
                return Err(node.must_be(format!("at most {} values here", MAX_CELLS / MAX_FIGURES)));
            }
            fixed.push((parameter, values.expand()?.into_iter().map(Value::number).collect()));
        }
    }
    if let Some(node) = table.get("placement") {
        let read = |item: Node| Ok(Value::Placement(item.choice(Placement::ALL, Placement::name)?, None));
        fixed.push((Parameter::Placement, node.items()?.into_iter().map(read).collect::<Result<_>>()?));
    }
    Ok(fixed)
}
