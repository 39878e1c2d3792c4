//! A panel's points as CSV.

use super::points::{self, Point};
use crate::experiment::Panel;
use crate::model::Parameter;
use crate::stats::Summary;

pub struct Table {
    pub csv: String,
    /// The points that a figure would mark, for which the CSV has no column.
    pub doubtful: usize,
}

impl Table {
    pub fn of(panel: &Panel, summary: &Summary) -> Self {
        let (parameters, points) =
            (points::remaining(panel, &summary.rows), points::of(panel, &summary.rows));
        let has_homes = !panel.reduces(Parameter::Placement)
            && points.iter().any(|point| point.cell.positions().is_some());
        let mut names: Vec<&str> = parameters.iter().map(|parameter| parameter.name()).collect();
        names.extend(has_homes.then_some("positions").into_iter().chain(["value", "low", "high", "cells"]));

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
            Some(format!("{},{}\n", fields.join(","), estimate.cells))
        };
        Self {
            csv: names.join(",") + "\n" + &points.iter().filter_map(line).collect::<String>(),
            doubtful: points.iter().filter(|point| point.estimate.is_some() && point.is_doubtful()).count(),
        }
    }
}
