//! A panel's points as CSV.

use std::collections::BTreeSet;

use super::distribution::Bin;
use super::points::{self, Point};
use crate::analysis::{Caveat, Estimate, WorstRobot};
use crate::experiment::{Distribution, Panel, PanelKind};
use crate::model::column::{AlgorithmColumns, Column, Field, cell_columns, csv};
use crate::model::number::counted;
use crate::model::{Cell, ExactRatio, Parameter, SupremumRow};
use crate::stats::{Row, Summary};

pub struct CsvTable {
    pub csv: String,
    /// What a figure of these points would warn of or mark.
    pub warnings: Vec<String>,
}

impl CsvTable {
    /// A row for each bin of each cell, with the parameters that vary.
    fn of_distribution(panel: &Panel, distribution: Distribution, summary: &Summary) -> Self {
        let rows: Vec<&Row> = summary.rows.iter().filter(|row| panel.shows(&row.cell)).collect();
        let algorithms = AlgorithmColumns::of(rows.iter().map(|row| &row.cell));
        let mut of_cells: Vec<_> = cell_columns().into_iter().chain(algorithms.columns()).collect();
        of_cells.retain(|column| rows.iter().any(|row| column.of(&row.cell) != column.of(&rows[0].cell)));
        type Line<'a> = (&'a Cell, Bin);
        let mut columns: Vec<Column<Line>> =
            of_cells.into_iter().map(|column| column.within(|line: &Line| line.0)).collect();
        columns.push(Column::number("distance_ratio", |(_, bin): &Line| bin.ratio));
        columns.push(Column::number("share", |(_, bin): &Line| bin.share));
        let lines =
            rows.iter().flat_map(|row| distribution.bins(row).into_iter().map(|bin| (&row.cell, bin)));
        Self { csv: csv(&columns, lines), warnings: Vec::new() }
    }

    /// A row for each radius and each ratio.
    pub fn of_suprema(rows: &[SupremumRow], ratios: &[ExactRatio], panel: &Panel) -> Self {
        type Line<'a> = (&'a SupremumRow, ExactRatio);
        let columns = [
            Column::whole("n", |(row, _): &Line| row.homes.n() as u64),
            Column::number("r", |(row, _): &Line| row.homes.r()),
            Column::text("metric", |(_, ratio): &Line| ratio.name()),
            Column::number("value", |(row, ratio): &Line| row.value(*ratio)),
        ];
        let shown = rows.iter().filter(|row| panel.shows(&row.homes));
        let lines = shown.flat_map(|row| ratios.iter().map(move |&ratio| (row, ratio)));
        Self { csv: csv(&columns, lines), warnings: Vec::new() }
    }

    /// A row for each setting.
    pub fn of_worst_robots(rows: &[Row], robots: &[WorstRobot], panel: &Panel) -> Self {
        type Line<'a> = (&'a Row, &'a WorstRobot);
        let algorithms = AlgorithmColumns::of(rows.iter().map(Row::cell));
        let mut columns = vec![
            Column::whole("n", |(row, _): &Line| row.cell.n() as u64),
            Column::number("r", |(row, _): &Line| row.cell.r()),
            Column::number("value", |(_, robot): &Line| robot.ratio),
            Column::number("low", |(_, robot): &Line| robot.interval.map(|interval| interval.low)),
            Column::number("high", |(_, robot): &Line| robot.interval.map(|interval| interval.high)),
        ];
        let own = algorithms.columns().into_iter();
        columns.extend(own.map(|column| column.within(|(row, _): &Line| &row.cell)));
        let lines = rows.iter().zip(robots).filter(|(row, _)| panel.shows(&row.cell));
        Self { csv: csv(&columns, lines), warnings: Vec::new() }
    }

    pub fn of(panel: &Panel, summary: &Summary) -> Self {
        match panel.kind {
            PanelKind::Distribution(distribution) => Self::of_distribution(panel, distribution, summary),
            PanelKind::Lines { .. } | PanelKind::TradeOff { .. } | PanelKind::HeatMap { .. } => {
                Self::of_points(panel, summary)
            }
        }
    }

    fn of_points(panel: &Panel, summary: &Summary) -> Self {
        // A cell that lacks a parameter has one row, unless it counts in the points of other algorithms.
        let joins_algorithms = panel.reduces(Parameter::Algorithm);
        let rows = if joins_algorithms {
            points::spread(panel, &summary.rows)
        } else {
            summary.rows.as_slice().into()
        };
        let parameters = points::remaining(panel, &rows);
        let points = points::of(panel, &rows);
        let columns = point_columns(panel, &parameters, &points);
        let estimated = points.iter().filter(|point| point.estimate.is_some());
        let mut warnings = points::warnings(panel, &rows, &points);
        warnings.extend(marked(&points));
        Self { csv: csv(&columns, estimated), warnings }
    }
}

fn point_columns<'a>(
    panel: &'a Panel,
    parameters: &[Parameter],
    points: &[Point],
) -> Vec<Column<'a, Point<'a>>> {
    let of_parameter = |&parameter: &Parameter| {
        Column::new(parameter.name(), move |point: &Point| {
            let value = parameter.of(point.cell);
            match value.as_number() {
                Some(number) => Field::Number(Some(number)),
                None => Field::Text(value.to_string()),
            }
        })
    };
    let number = |name: &str, value: fn(Estimate) -> Option<f64>| {
        Column::number(name, move |point: &Point| point.estimate.and_then(value))
    };
    let mut columns: Vec<_> = parameters.iter().map(of_parameter).collect();
    if !panel.reduces(Parameter::Placement) && points.iter().any(|point| point.cell.positions().is_some()) {
        columns.push(Column::text("positions", |point: &Point| positions(panel, point.cell)));
    }
    if let Some(statistic) = panel.x_statistic() {
        columns.push(Column::number(statistic.name(), |point: &Point| point.x));
    }
    columns.extend([
        number("value", |estimate| Some(estimate.value)),
        number("low", |estimate| Some(estimate.interval?.low)),
        number("high", |estimate| Some(estimate.interval?.high)),
        number("cells", |estimate| Some(estimate.cells as f64)),
    ]);
    if panel.asymptote {
        columns.push(number("limit", |estimate| estimate.asymptote));
    }
    // An infinite mean's value would pass for an estimate, so a warning alone is not enough.
    if points.iter().any(|point| point.caveat() == Some(Caveat::InfiniteMean)) {
        columns.push(Column::text("note", |point: &Point| point.caveat().map_or("", Caveat::words)));
    }
    columns
}

/// Returns the field of the column `positions`. Generated homes have an empty text in quotes, as in
/// `summary.csv`, since readers would take a bare one for a null.
fn positions(panel: &Panel, cell: &Cell) -> String {
    match cell.shape() {
        Some(shape) if panel.reduces(Parameter::D) => shape.positions_text(),
        _ if cell.positions().is_some() => cell.positions_text(),
        _ => "\"\"".to_owned(),
    }
}

fn marked(points: &[Point]) -> Option<String> {
    let caveats: Vec<Caveat> = points.iter().filter_map(Point::caveat).collect();
    let reasons = Caveat::any_of(BTreeSet::from_iter(caveats.iter().copied()));
    (!caveats.is_empty())
        .then(|| format!("a figure would mark {}: {reasons}", counted(caveats.len(), "point")))
}
