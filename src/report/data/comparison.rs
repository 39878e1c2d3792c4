//! The figure of a comparison, from the comparison's own rows.

use super::chart::{Body, Chart, Plot, markers};
use super::lines::{DataLine, Dot, Lines};
use super::palette::Palette;
use crate::analysis::comparison::{BestPoint, Comparison};
use crate::analysis::{ASSUMED_TAIL, Caveat};
use crate::experiment::{Appearance, Figure, Panel};
use crate::model::number::spread_over;
use crate::model::{Criterion, DELAY, Parameter, Statistic};
use crate::stats::{Row, Summary};

impl Chart {
    /// Returns the chart of a comparison. `summary` is that of the whole folder, so that each algorithm has
    /// its usual colour.
    pub fn of_comparison(figure: &Figure, comparison: &Comparison, summary: &Summary) -> Self {
        let palette = Palette::of(summary.rows.iter().map(Row::cell));
        let plots: Vec<Plot> = figure
            .panels
            .iter()
            .enumerate()
            .map(|(index, panel)| plot(index, panel, comparison, &palette))
            .collect();
        let warnings = comparison.figure_warnings();
        let mut caption = vec![comparison.caption()];
        let dots = plots.iter().flat_map(|plot| plot.body.dots());
        caption.extend(markers(&dots.filter_map(|dot| dot.caveat).collect()));
        if summary.rows.iter().any(|row| figure.panels[0].shows(&row.cell) && row.has_undeclared_tail()) {
            caption.push(ASSUMED_TAIL.to_owned());
        }
        caption.extend(warnings.iter().cloned());
        Self {
            title: figure.title.clone().unwrap_or_default(),
            plots,
            caption: caption.join(" "),
            warnings,
            plain: figure.plain,
            page: Appearance::of_page(figure.panels.iter().map(|panel| &panel.appearance)),
            ..Self::default()
        }
    }
}

fn plot(index: usize, panel: &Panel, comparison: &Comparison, palette: &Palette) -> Plot {
    let by = if panel.reduction.mean_over.is_empty() { Criterion::Worst } else { Criterion::Mean };
    let points = match panel.statistic {
        Statistic::Mean(metric) => comparison.points(by, metric),
        _ => Vec::new(),
    };
    let delay = Parameter::Own(&DELAY);
    let mut parameters = vec![Parameter::Algorithm];
    parameters.extend(delay.varies_among(points.iter().map(|point| point.cell)).then_some(delay));
    let lines = DataLine::all_of(points.iter().map(|point| (point.cell, dot(point))), parameters, palette);
    let lines = Lines::new(panel, panel.label_of(panel.statistic), lines, false);
    let heights = lines.scale.iter().filter(|dot| !dot.is_wild).map(|dot| dot.y);
    let log_y = panel.log_y.unwrap_or(spread_over(8.0, heights) && panel.appearance.y_range.is_positive());
    let notes = Vec::from_iter(points.is_empty().then(|| "No trials yet.".to_owned()));
    Plot {
        panel: index,
        title: panel.title.clone().unwrap_or_default(),
        body: Body::Lines(Lines { log_y, may_have_outliers: false, ..lines }),
        notes,
    }
}

fn dot(point: &BestPoint) -> Dot {
    Dot {
        x: point.cell.n() as f64,
        y: point.ratio,
        interval: point.interval,
        caveat: point.caveat,
        is_wild: point.caveat == Some(Caveat::InfiniteMean),
        ..Dot::default()
    }
}
