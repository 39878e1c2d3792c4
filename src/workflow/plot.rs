//! Reads what `plot` is to draw: one of a folder's tables, and a panel that fits its cells.

use std::path::{Path, PathBuf};

use super::Observer;
use super::read_summary::{current_summary, current_summary_with_histograms};
use super::worst::read_table;
use crate::analysis::comparison::Comparison;
use crate::analysis::radius::Advice;
use crate::analysis::selection::HOMES;
use crate::analysis::undeclared_tail_note;
use crate::error::{Error, Result};
use crate::experiment::{DEFAULT_STATISTIC, Figure, Panel, PanelKind, comparison_figure};
use crate::model::{Cell, Criterion, ExactRatio, Metric, Parameter, Statistic, SupremumRow};
use crate::report::{BestSettings, Chart, CsvTable, NO_HISTOGRAM, Source, WorstRows};
use crate::stats::{Row, Summary};
use crate::store::{Folder, Table};

/// What a folder can hold to be drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoredTable {
    Summary,
    Worst,
    Exact,
    /// The comparison, which is worked out anew from the summary.
    Comparison,
}

impl StoredTable {
    pub const ALL: [Self; 4] = [Self::Summary, Self::Worst, Self::Exact, Self::Comparison];
    /// The tables that are read from files of their own.
    const PRIMARY: [Self; 3] = [Self::Summary, Self::Worst, Self::Exact];

    /// The table's name, which is the stem of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Summary => "summary",
            Self::Worst => "worst",
            Self::Exact => "exact",
            Self::Comparison => "comparison",
        }
    }

    /// Returns the first table that a folder has. A plan counts as a summary, since shards leave none yet.
    fn first_in(folder: &Folder) -> Self {
        if folder.plan_path().exists() {
            return Self::Summary;
        }
        Self::PRIMARY.into_iter().find(|table| folder.has_table(table.name())).unwrap_or(Self::Summary)
    }
}

/// Refuses to write a plot in the place of one of the folder's own tables.
pub fn refuse_own_table(dir: &Path, out: &Path) -> Result<()> {
    let folder = Folder::new(dir, &|_| {}).read_only();
    let is_out = |name: &str| resolved(&dir.join(name)).is_some_and(|path| Some(path) == resolved(out));
    let refusal =
        |name: &str| Err(Error::Input(format!("--out is the folder's own {name}: choose another name")));
    for table in StoredTable::PRIMARY {
        let name = format!("{}.csv", table.name());
        let is_due = table == StoredTable::Summary && folder.plan_path().exists();
        if is_out(&name) && (out.exists() || is_due) {
            return refusal(&name);
        }
    }
    if Table::NAMES.into_iter().any(is_out) && StoredTable::first_in(&folder) == StoredTable::Summary {
        let summary = current_summary(dir, &())?;
        let comparison = Comparison::of_algorithms(&summary);
        for table in [Table::of_best_r(&Advice::of(&summary)), Table::of_comparison(comparison.as_ref())] {
            if is_out(table.name()) && folder.reserves_name_of(&table)? {
                return refusal(table.name());
            }
        }
    }
    Ok(())
}

/// Resolves the links of a path, even if its file does not exist yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let in_its_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_its_folder)
}

pub struct PlotRequest<'a> {
    pub dir: &'a Path,
    /// The table to draw: by default the first that the folder has.
    pub table: Option<StoredTable>,
    /// The statistic to draw: by default the table's own.
    pub metric: Option<Statistic>,
    /// Makes the panel for the table's cells and a metric.
    pub panel: &'a dyn Fn(&[&Cell], Statistic) -> Result<Panel>,
}

/// A panel with its rows, to be drawn or listed.
pub struct PlotData {
    panel: Panel,
    rows: Rows,
}

enum Rows {
    Summary(Summary),
    Worst(WorstRows),
    Suprema {
        rows: Vec<SupremumRow>,
        ratios: &'static [ExactRatio],
    },
    /// The summary is the whole folder's, and the figure has a panel for each criterion and metric.
    Comparison {
        comparison: Comparison,
        summary: Summary,
        figure: Figure,
    },
}

impl PlotRequest<'_> {
    pub fn read(&self, observer: &dyn Observer) -> Result<PlotData> {
        let folder = Folder::new(self.dir, &|_| {}).read_only();
        match self.table.unwrap_or_else(|| StoredTable::first_in(&folder)) {
            StoredTable::Summary => self.read_summary(observer),
            StoredTable::Worst => self.read_worst(&folder, observer),
            StoredTable::Exact => self.read_suprema(&folder),
            StoredTable::Comparison => self.read_comparison(observer),
        }
    }

    fn read_summary(&self, observer: &dyn Observer) -> Result<PlotData> {
        let mut summary = current_summary(self.dir, observer)?;
        let cells: Vec<&Cell> = summary.rows.iter().map(Row::cell).collect();
        let panel = (self.panel)(&cells, self.metric.unwrap_or(DEFAULT_STATISTIC))?;
        let lacks_histogram = |row: &Row| panel.shows(&row.cell) && row.trials > 0 && row.histogram.is_none();
        if panel.is_distribution() && summary.rows.iter().any(lacks_histogram) {
            summary = current_summary_with_histograms(self.dir, &|cell| panel.shows(cell), &())?;
            if summary.rows.iter().any(lacks_histogram) {
                return Err(Error::Folder(format!("{NO_HISTOGRAM} `rendezvous run` makes it again")));
            }
        }
        Ok(PlotData { panel, rows: Rows::Summary(summary) })
    }

    fn read_worst(&self, folder: &Folder, observer: &dyn Observer) -> Result<PlotData> {
        let searches = read_table(folder, observer)?;
        let table = WorstRows::new(&searches, self.metric);
        let cells: Vec<&Cell> = table.rows().iter().map(Row::cell).collect();
        let panel = (self.panel)(&cells, table.statistic())?;
        let is_drawable = |&(role, parameter): &(&str, Parameter)| {
            ["x", "lines", "facet"].contains(&role) && !HOMES.contains(&parameter)
        };
        if panel.x_parameter().is_none() || !panel.roles().iter().all(is_drawable) {
            let remedy = "draw it with --x r, --x n or one of the algorithm's own parameters, and the others make lines";
            return Err(Error::Input(format!("this table has the worst homes of each setting: {remedy}")));
        }
        Ok(PlotData { panel, rows: Rows::Worst(table) })
    }

    fn read_comparison(&self, observer: &dyn Observer) -> Result<PlotData> {
        let summary = current_summary(self.dir, observer)?;
        let cells: Vec<&Cell> = summary.rows.iter().map(Row::cell).collect();
        let panel = (self.panel)(&cells, self.metric.unwrap_or(DEFAULT_STATISTIC))?;
        check_panel_of_comparison(&panel)?;
        let metrics = match self.metric {
            None => comparison_figure::METRICS.into(),
            Some(Statistic::Mean(metric)) if metric.is_ratio() => vec![metric],
            Some(_) => {
                let ratios = "distance_ratio, robot_distance_ratio or time_ratio";
                return Err(Error::Input(format!("a comparison is by {ratios}")));
            }
        };
        let rows: Vec<Row> = summary.rows.iter().filter(|row| panel.shows(&row.cell)).cloned().collect();
        let comparison = Comparison::new(&rows, metrics[0], None)?;
        let figure =
            comparison_figure::over(rows.iter().map(Row::cell), &criteria_of(&panel), &metrics, &panel);
        Ok(PlotData { panel, rows: Rows::Comparison { comparison, summary, figure } })
    }

    fn read_suprema(&self, folder: &Folder) -> Result<PlotData> {
        let rows = folder.read_suprema()?;
        let cells: Vec<&Cell> = rows.iter().map(|row| &row.homes).collect();
        let panel = (self.panel)(&cells, self.metric.unwrap_or(DEFAULT_STATISTIC))?;
        if panel.roles() != [("x", Parameter::R)] {
            let remedy = "draw it with --x r, and no other parameter but in --fixed";
            return Err(Error::Input(format!("this table has one row for each radius: {remedy}")));
        }
        let ratios: &[ExactRatio] = match self.metric {
            None => &ExactRatio::ALL,
            Some(Statistic::Mean(Metric::RobotDistanceRatio)) => &[ExactRatio::MeanRobot],
            Some(Statistic::Mean(Metric::TimeRatio)) => &[ExactRatio::Time],
            // The worst robot's ratio is the nearest that is known exactly, and the legend names it so.
            Some(Statistic::Mean(Metric::DistanceRatio)) => &[ExactRatio::WorstRobot],
            Some(_) => {
                let ratios = "distance_ratio (the worst robot's), robot_distance_ratio and time_ratio";
                return Err(Error::Input(format!("this table has only {ratios}")));
            }
        };
        Ok(PlotData { panel, rows: Rows::Suprema { rows, ratios } })
    }
}

impl PlotData {
    /// Returns the chart. A plain figure has no heading, so its title goes to its plot.
    pub fn chart(self, title: Option<String>, plain: bool) -> Chart {
        let Self { panel, rows } = self;
        let figure = |default_title: String| {
            let title = Some(title.clone().unwrap_or(default_title));
            Figure { name: String::new(), title, plain, panels: vec![panel.clone()] }
        };
        match &rows {
            Rows::Summary(summary) => Chart::of(&figure(default_title(&panel)), summary),
            Rows::Worst(table) => Chart::of(&figure(table.title(&panel)), table),
            Rows::Comparison { comparison, summary, figure } => {
                let figure = Figure { title: title.or(figure.title.clone()), plain, ..figure.clone() };
                Chart::of(&figure, &BestSettings { comparison, summary })
            }
            Rows::Suprema { rows, ratios } => {
                let mut chart = Chart { plain, ..Chart::of_suprema(rows, ratios, &panel) };
                if plain {
                    chart.plots[0].title = title.clone().unwrap_or_default();
                }
                Chart { title: title.unwrap_or(chart.title), ..chart }
            }
        }
    }

    pub fn table(&self) -> CsvTable {
        let panel = &self.panel;
        match &self.rows {
            Rows::Summary(summary) => CsvTable::of(panel, summary),
            Rows::Worst(table) => CsvTable::of(panel, table),
            Rows::Suprema { rows, ratios } => CsvTable::of_suprema(rows, ratios, panel),
            Rows::Comparison { comparison, .. } => {
                let csv = comparison.csv_of(&criteria_of(panel));
                CsvTable { csv, warnings: comparison.figure_warnings() }
            }
        }
    }

    /// Says what to declare, if some points lack an upper end for want of that.
    pub fn undeclared_tail_note(&self) -> Option<String> {
        let rows = match &self.rows {
            Rows::Summary(summary) | Rows::Comparison { summary, .. } => summary.rows(),
            Rows::Worst(table) => table.rows(),
            Rows::Suprema { .. } => &[],
        };
        undeclared_tail_note(
            rows.iter().filter(|row| self.panel.shows(&row.cell) && !self.panel.is_distribution()),
        )
    }
}

/// Refuses a panel that a comparison cannot fill. That is drawn over `n`, with a line for each algorithm.
fn check_panel_of_comparison(panel: &Panel) -> Result<()> {
    let fits = |&(role, parameter): &(&str, Parameter)| match role {
        "x" => parameter == Parameter::N,
        "lines" => parameter == Parameter::Algorithm,
        "max_over" | "mean_over" => HOMES.contains(&parameter),
        _ => false,
    };
    if panel.x_parameter().is_some() && panel.roles().iter().all(fits) && !panel.bound && !panel.asymptote {
        return Ok(());
    }
    Err(Error::Input(
        "a comparison is drawn over n, with a line for each algorithm and no bound: choose its panels with \
         --metric and with --max-over period or --mean-over period, and its cells with --fixed"
            .to_owned(),
    ))
}

/// The criteria that a panel of a comparison asks for: both, unless it names one.
fn criteria_of(panel: &Panel) -> Vec<Criterion> {
    match (panel.reduction.max_over.is_empty(), panel.reduction.mean_over.is_empty()) {
        (false, true) => vec![Criterion::Worst],
        (true, false) => vec![Criterion::Mean],
        _ => Criterion::ALL.into(),
    }
}

fn default_title(panel: &Panel) -> String {
    // The axes say how the cells are reduced, and the heading only what is measured.
    let noun = |statistic: Statistic| match statistic {
        Statistic::Mean(metric) => metric.label().to_owned(),
        _ => statistic.label(),
    };
    let along = match panel.kind {
        PanelKind::Lines { x } => x.name().to_owned(),
        PanelKind::HeatMap { x, y } => format!("{} and {}", x.name(), y.name()),
        PanelKind::TradeOff { x } => format!("the {}", noun(x)),
        PanelKind::Distribution(_) => return "The distance ratio of single trials".to_owned(),
    };
    format!("The {} against {along}", noun(panel.statistic))
}
