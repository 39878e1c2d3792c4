//! Reads what `plot` is to draw: one of a folder's tables, and a panel that fits its cells.

use std::path::{Path, PathBuf};

use super::answers::read_table;
use super::read_summary::{current_summary, current_summary_with_histograms};
use super::{Observer, StoredTable, keep_searches_for, read_rows};
use crate::analysis::comparison::Comparison;
use crate::analysis::selection::HOMES;
use crate::analysis::undeclared_tail_note;
use crate::error::{Error, Result};
use crate::experiment::{DEFAULT_STATISTIC, Figure, Panel, PanelKind, comparison_figure};
use crate::model::{Cell, Criterion, ExactRatio, Objective, Parameter, Statistic};
use crate::report::{BestSettings, Chart, CsvTable, NO_HISTOGRAM, Source, Suprema, WorstRows};
use crate::stats::{Row, Summary};
use crate::store::{Answer, AnswerTable, Folder, Table};

/// Refuses to write a file in the place of a table that the folder has, or that its run may get.
pub fn refuse_own_table(dir: &Path, out: &Path) -> Result<()> {
    let mut names: Vec<String> =
        AnswerTable::ALL.iter().map(|table| format!("{}.csv", table.name())).collect();
    names.retain(|name| dir.join(name).exists());
    if StoredTable::chosen(None, dir) == StoredTable::Summary {
        names.extend(["summary.csv"].into_iter().chain(Table::OF_RUN).map(str::to_owned));
    }
    match names.iter().find(|name| resolved(&dir.join(name)).is_some_and(|path| Some(path) == resolved(out)))
    {
        Some(name) => Err(Error::Input(format!("--out is the folder's own {name}: choose another name"))),
        None => Ok(()),
    }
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
        table: Suprema,
        ratios: Vec<ExactRatio>,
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
        match StoredTable::chosen(self.table, self.dir) {
            StoredTable::Summary => self.read_summary(observer),
            StoredTable::Worst => self.read_worst(observer),
            StoredTable::Exact => self.read_suprema(&folder, observer),
            StoredTable::Comparison => self.read_comparison(observer),
        }
    }

    fn read_summary(&self, observer: &dyn Observer) -> Result<PlotData> {
        let mut summary = current_summary(self.dir, observer)?;
        keep_searches_for(&mut summary.rows, self.metric.and_then(Statistic::as_objective))?;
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

    fn read_worst(&self, observer: &dyn Observer) -> Result<PlotData> {
        let mut rows = read_rows(self.dir, Some(StoredTable::Worst), observer)?.rows;
        let objective = keep_searches_for(&mut rows, self.metric.and_then(Statistic::as_objective))?;
        let table = WorstRows::new(rows);
        let cells: Vec<&Cell> = table.rows().iter().map(Row::cell).collect();
        let statistic = self.metric.or(objective.map(Objective::statistic));
        let panel = (self.panel)(&cells, statistic.unwrap_or(DEFAULT_STATISTIC))?;
        let is_drawable = |&(role, parameter): &(&str, Parameter)| {
            ["x", "lines", "facet"].contains(&role) && !HOMES.contains(&parameter)
        };
        if panel.x_parameter().is_none() || !panel.roles().iter().all(is_drawable) {
            return Err(Error::Input(format!(
                "this table has the worst homes of each setting: draw it with --x {}. Any of n, r and the algorithm's own \
                 parameters will do, and the others make lines",
                table.best_axis().name()
            )));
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

    fn read_suprema(&self, folder: &Folder, observer: &dyn Observer) -> Result<PlotData> {
        let answers = read_table(folder, AnswerTable::Exact, observer)?;
        let table = Suprema::new(answers.iter().filter_map(Answer::as_supremum).cloned().collect());
        let cells: Vec<&Cell> = table.rows().iter().map(Row::cell).collect();
        let panel = (self.panel)(&cells, self.metric.unwrap_or(DEFAULT_STATISTIC))?;
        if panel.roles() != [("x", Parameter::R)] {
            let remedy = "draw it with --x r, and no other parameter but in --fixed";
            return Err(Error::Input(format!("this table has one row for each radius: {remedy}")));
        }
        // The worst robot's ratio is the nearest to the longest walk's that is known exactly, and the axis names it.
        let wanted = self.metric.map(|it| if it == DEFAULT_STATISTIC { Statistic::WorstRobot } else { it });
        let mut ratios = ExactRatio::ALL.to_vec();
        ratios.retain(|ratio| wanted.is_none_or(|wanted| wanted == ratio.objective().statistic()));
        if ratios.is_empty() {
            let names = ExactRatio::ALL.map(ExactRatio::name).join(", ");
            return Err(Error::Input(format!("this table has only {names}")));
        }
        Ok(PlotData { panel, rows: Rows::Suprema { table, ratios } })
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
            Rows::Worst(table) => Chart::of(&figure(WorstRows::title(std::slice::from_ref(&panel))), table),
            Rows::Comparison { comparison, summary, figure } => {
                let figure = Figure { title: title.or(figure.title.clone()), plain, ..figure.clone() };
                Chart::of(&figure, &BestSettings { comparison, summary })
            }
            Rows::Suprema { table, ratios } => table.chart(ratios, &panel, title, plain),
        }
    }

    pub fn table(&self) -> CsvTable {
        let panel = &self.panel;
        match &self.rows {
            Rows::Summary(summary) => CsvTable::of(panel, summary),
            Rows::Worst(table) => CsvTable::of(panel, table),
            Rows::Suprema { table, ratios } => CsvTable::of_suprema(&table.suprema, ratios, panel),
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
