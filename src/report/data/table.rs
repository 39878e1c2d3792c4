//! A panel's points as CSV.

use std::collections::BTreeSet;

use super::distribution::Bin;
use super::points;
use super::source::{Point, Points, Source};
use crate::analysis::{Caveat, Estimate};
use crate::experiment::{Distribution, Panel, PanelKind};
use crate::model::column::{AlgorithmColumns, Column, Field, cell_columns, csv};
use crate::model::number::counted;
use crate::model::{Cell, ExactRatio, Parameter, SupremumRow};
use crate::stats::Row;

pub struct CsvTable {
    pub csv: String,
    /// What a figure of these points would warn of or mark.
    pub warnings: Vec<String>,
}

impl CsvTable {
    /// A row for each bin of each cell, with the parameters that vary.
    fn of_distribution(panel: &Panel, distribution: Distribution, rows: &[Row]) -> Self {
        let rows: Vec<&Row> = rows.iter().filter(|row| panel.shows(&row.cell)).collect();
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

    pub fn of(panel: &Panel, source: &dyn Source) -> Self {
        match panel.kind {
            PanelKind::Distribution(distribution) => {
                Self::of_distribution(panel, distribution, source.rows())
            }
            PanelKind::Lines { .. } | PanelKind::TradeOff { .. } | PanelKind::HeatMap { .. } => {
                Self::of_points(panel, source)
            }
        }
    }

    fn of_points(panel: &Panel, source: &dyn Source) -> Self {
        // A cell that lacks a parameter has one row, unless it counts in the points of other algorithms.
        let joins_algorithms = panel.reduces(Parameter::Algorithm);
        let rows = if joins_algorithms { points::spread(panel, source.rows()) } else { source.rows().into() };
        let Points { all: points, columns, mut warnings, .. } = source.points(panel, &rows);
        let columns = point_columns(panel, &columns, &points);
        let estimated = points.iter().filter(|point| point.estimate.is_some());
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
                Some(number) if parameter == Parameter::N => Field::Whole(Some(number as u64)),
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
        number("high", |estimate| estimate.interval?.upper_end()),
        Column::new("cells", |point: &Point| Field::Whole(point.estimate.map(|it| it.cells as u64))),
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
