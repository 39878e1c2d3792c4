//! A panel's points as CSV.

use std::collections::BTreeSet;

use super::points::{self, Point};
use crate::experiment::{Distribution, Panel, PanelKind};
use crate::model::column::{AlgorithmColumns, Column, Field, cell_columns};
use crate::model::number::counted;
use crate::model::{Cell, Parameter, SupremumRow};
use crate::stats::{Row, Summary};
use crate::theory::{Caveat, Estimate, WorstRobot};

pub struct CsvTable {
    pub csv: String,
    /// What a figure of it would say or mark.
    pub warnings: Vec<String>,
}

impl CsvTable {
    /// A row for each bin of each cell, with the parameters that vary.
    fn of_distribution(panel: &Panel, distribution: Distribution, summary: &Summary) -> Self {
        let rows: Vec<&Row> = summary.rows.iter().filter(|row| panel.shows(&row.cell)).collect();
        let algorithms = AlgorithmColumns::of(rows.iter().map(|row| &row.cell));
        let mut columns: Vec<_> = cell_columns().into_iter().chain(algorithms.columns()).collect();
        let field = |column: &Column<Cell>, row: &Row| {
            let text = column.of(&row.cell).to_string();
            if text.contains(',') { format!("\"{text}\",") } else { text + "," }
        };
        columns.retain(|column| rows.iter().any(|row| field(column, row) != field(column, rows[0])));
        let mut csv = columns.iter().map(|column| format!("{},", column.name)).collect::<String>()
            + "distance_ratio,share\n";
        for row in &rows {
            let cell: String = columns.iter().map(|column| field(column, row)).collect();
            csv.extend(
                distribution.bins(row).iter().map(|bin| format!("{cell}{},{}\n", bin.ratio, bin.share)),
            );
        }
        Self { csv, warnings: Vec::new() }
    }

    /// A row for each radius and each ratio, or only one ratio.
    pub fn of_suprema(rows: &[SupremumRow], only: Option<usize>, panel: &Panel) -> Self {
        let mut csv = "n,r,metric,value\n".to_owned();
        for row in rows.iter().filter(|row| panel.shows(&row.homes)) {
            for index in (0..row.ratios.len()).filter(|&index| only.is_none_or(|only| only == index)) {
                csv += &format!(
                    "{},{},{},{}\n",
                    row.homes.n(),
                    row.homes.r(),
                    SupremumRow::RATIOS[index].0,
                    row.ratios[index]
                );
            }
        }
        Self { csv, warnings: Vec::new() }
    }

    /// A row for each radius.
    pub fn of_worst_robots(rows: &[Row], robots: &[WorstRobot], panel: &Panel) -> Self {
        let mut csv = "n,r,value,low,high\n".to_owned();
        for (row, robot) in rows.iter().zip(robots).filter(|(row, _)| panel.shows(&row.cell)) {
            let low = Field::Number(robot.interval.map(|interval| interval.low));
            let high = Field::Number(robot.interval.map(|interval| interval.high));
            csv += &format!("{},{},{},{low},{high}\n", row.cell.n(), row.cell.r(), robot.ratio);
        }
        Self { csv, warnings: Vec::new() }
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
        let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();
        let mut csv = names.join(",") + "\n";
        for point in points.iter().filter(|point| point.estimate.is_some()) {
            let fields: Vec<String> = columns.iter().map(|column| column.of(point)).collect();
            csv += &(fields.join(",") + "\n");
        }
        Self {
            csv,
            warnings: points::warnings(panel, &rows, &points).into_iter().chain(marked(&points)).collect(),
        }
    }
}

fn point_columns<'a>(
    panel: &'a Panel,
    parameters: &[Parameter],
    points: &[Point],
) -> Vec<Column<'a, Point<'a>, String>> {
    let of_parameter = |&parameter: &Parameter| {
        Column::new(parameter.name(), move |point: &Point| {
            let value = parameter.of(point.cell);
            value.as_number().map_or(value.to_string(), |number| number.to_string())
        })
    };
    let number = |name: &str, value: fn(Estimate) -> Option<f64>| {
        Column::new(name, move |point: &Point| Field::Number(point.estimate.and_then(value)).to_string())
    };
    let mut columns: Vec<_> = parameters.iter().map(of_parameter).collect();
    if !panel.reduces(Parameter::Placement) && points.iter().any(|point| point.cell.positions().is_some()) {
        columns.push(Column::new("positions", |point: &Point| {
            let shape = point.cell.shape().filter(|_| panel.reduces(Parameter::D));
            format!("\"{}\"", shape.unwrap_or(point.cell).positions_text())
        }));
    }
    if let Some(statistic) = panel.x_statistic() {
        columns.push(Column::new(statistic.name(), |point: &Point| Field::Number(point.x).to_string()));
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
    // Such a value would pass for an estimate, so the warning alone is not enough.
    if points.iter().any(|point| point.caveat() == Some(Caveat::InfiniteMean)) {
        columns
            .push(Column::new("note", |point: &Point| point.caveat().map_or("", Caveat::words).to_owned()));
    }
    columns
}

fn marked(points: &[Point]) -> Option<String> {
    let caveats: Vec<Caveat> = points.iter().filter_map(Point::caveat).collect();
    let reasons = Caveat::any_of(BTreeSet::from_iter(caveats.iter().copied()));
    (!caveats.is_empty())
        .then(|| format!("a figure would mark {}: {reasons}", counted(caveats.len(), "point")))
}
