//! A panel's points as CSV.

use super::points::{self, Point};
use crate::experiment::{Distribution, Panel};
use crate::model::column::{AlgorithmColumns, Column, cell_columns};
use crate::model::{Cell, Parameter, SupremumRow};
use crate::stats::{Row, Summary};

pub struct CsvTable {
    pub csv: String,
    /// The points that a figure would mark, for which the CSV has no column.
    pub doubtful: usize,
}

impl CsvTable {
    /// A row for each bin of each cell, with the parameters that vary.
    pub fn of_distribution(panel: &Panel, distribution: Distribution, summary: &Summary) -> Self {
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
        Self { csv, doubtful: 0 }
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
        Self { csv, doubtful: 0 }
    }

    pub fn of(panel: &Panel, summary: &Summary) -> Self {
        let (parameters, points) =
            (points::remaining(panel, &summary.rows), points::of(panel, &summary.rows));
        let has_homes = !panel.reduces(Parameter::Placement)
            && points.iter().any(|point| point.cell.positions().is_some());
        let mut names: Vec<&str> = parameters.iter().map(|parameter| parameter.name()).collect();
        names.extend(
            has_homes
                .then_some("positions")
                .into_iter()
                .chain(["value", "low", "high", "cells"])
                .chain(panel.limit.then_some("limit")),
        );

        let line = |point: &Point| {
            let (estimate, values) =
                (point.estimate?, parameters.iter().map(|parameter| parameter.of(point.cell)));
            let mut fields: Vec<String> =
                values.map(|value| value.as_number().map_or(value.to_string(), |x| x.to_string())).collect();
            fields.extend(has_homes.then(|| {
                format!(
                    "\"{}\"",
                    point
                        .cell
                        .shape()
                        .filter(|_| panel.reduces(Parameter::D))
                        .unwrap_or(point.cell)
                        .positions_text()
                )
            }));
            let ends =
                estimate.interval.map_or([None; 2], |interval| [Some(interval.low), Some(interval.high)]);
            fields.extend(
                [Some(estimate.value)]
                    .iter()
                    .chain(&ends)
                    .map(|x| x.map_or(String::new(), |x| x.to_string())),
            );
            fields.push(estimate.cells.to_string());
            fields
                .extend(panel.limit.then(|| estimate.limit.map_or(String::new(), |limit| limit.to_string())));
            Some(fields.join(",") + "\n")
        };
        Self {
            csv: names.join(",") + "\n" + &points.iter().filter_map(line).collect::<String>(),
            doubtful: points.iter().filter(|point| point.estimate.is_some() && point.is_doubtful()).count(),
        }
    }
}
