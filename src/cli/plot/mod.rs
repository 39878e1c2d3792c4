//! `rendezvous plot`.

mod args;

pub use args::Args;

use super::console::Console;
use crate::error::{Error, Result};
use crate::experiment::{DEFAULT_STATISTIC, Figure, Panel, PanelKind};
use crate::model::{Cell, ExactRatio, Metric, Parameter, Statistic};
use crate::report::{Chart, CsvTable, NO_HISTOGRAM};
use crate::stats::{Row, Summary};
use crate::store::{Folder, WorstTable, write_atomically};
use crate::theory::ASSUMED_TAIL;
use crate::workflow::{current_summary, current_summary_with_histograms};
use args::StoredTable;

/// What is to be written, before its format matters.
enum Content {
    Chart(Box<Chart>),
    CsvTable(CsvTable),
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let format = args.format()?;
    let folder = Folder::new(&args.dir, &|_| {}).read_only();
    for name in ["summary.csv", "worst.csv", "exact.csv"] {
        if args
            .out
            .canonicalize()
            .is_ok_and(|out| args.dir.join(name).canonicalize().is_ok_and(|ours| ours == out))
        {
            return Err(Error::Input(format!("--out is the folder's own {name}: choose another name")));
        }
    }
    let has_run = folder.has_table("summary") || folder.plan_path().exists();
    let others = [("worst", StoredTable::Worst), ("exact", StoredTable::Exact)];
    let first = others.into_iter().find(|(name, _)| !has_run && folder.has_table(name));
    let content = match args.table.unwrap_or(first.map_or(StoredTable::Summary, |first| first.1)) {
        StoredTable::Summary => of_summary(args, format.is_some(), console)?,
        StoredTable::Worst => of_worst(args, &folder, format.is_some())?,
        StoredTable::Exact => of_suprema(args, &folder, format.is_some())?,
    };
    let bytes = match (content, format) {
        (Content::Chart(chart), Some(format)) => {
            let notes = chart.plots.iter().take(1).flat_map(|plot| &plot.notes);
            for warning in notes.chain(&chart.warnings) {
                console.warn(warning);
            }
            if args.plain {
                console.inform(format_args!("For your caption: {}", chart.caption));
            }
            let drawing = chart.draw("")?;
            for warning in &drawing.warnings("the figure") {
                console.warn(warning);
            }
            drawing.export(format)?
        }
        (Content::CsvTable(CsvTable { csv, warnings }), _) => {
            for warning in warnings {
                console.warn(warning);
            }
            csv.into_bytes()
        }
        (Content::Chart(_), None) => unreachable!("a chart is made only for a picture"),
    };
    write_atomically(&args.out, &bytes)?;
    console.inform(format_args!("Wrote {}.", args.out.display()));
    Ok(0)
}

fn cells(summary: &Summary) -> Vec<&Cell> {
    summary.rows.iter().map(Row::cell).collect()
}

fn of_summary(args: &Args, is_picture: bool, console: &Console) -> Result<Content> {
    let mut summary = current_summary(&args.dir, console)?;
    let panel = args.panel(&cells(&summary), args.metric.unwrap_or(DEFAULT_STATISTIC))?;
    let lacks_histogram = |row: &Row| panel.shows(&row.cell) && row.trials > 0 && row.histogram.is_none();
    if panel.is_distribution() && summary.rows.iter().any(lacks_histogram) {
        summary = current_summary_with_histograms(&args.dir, &|cell| panel.shows(cell), &())?;
        if summary.rows.iter().any(lacks_histogram) {
            return Err(Error::Folder(format!("{NO_HISTOGRAM} `rendezvous run` makes it again")));
        }
    }
    if !is_picture {
        if !panel.is_distribution()
            && summary.rows.iter().any(|row| panel.shows(&row.cell) && row.has_undeclared_tail())
        {
            console.inform(ASSUMED_TAIL);
        }
        return Ok(Content::CsvTable(CsvTable::of(&panel, &summary)));
    }
    let against = |words: String| format!("The {} against {words}", panel.statistic.label());
    let title = args.title.clone().unwrap_or_else(|| match panel.kind {
        PanelKind::Lines { x } => against(x.name().to_owned()),
        PanelKind::HeatMap { x, y } => against(format!("{} and {}", x.name(), y.name())),
        PanelKind::TradeOff { x } => against(format!("the {}", x.label())),
        PanelKind::Distribution(_) => "The distance ratio of single trials".to_owned(),
    });
    let figure = Figure { name: String::new(), title: Some(title), plain: args.plain, panels: vec![panel] };
    Ok(Content::Chart(Box::new(Chart::of(&figure, &summary))))
}

/// These tables have one row for each radius.
fn over_r(panel: Panel) -> Result<Panel> {
    if panel.roles() == [("x", Parameter::R)] {
        return Ok(panel);
    }
    Err(Error::Input(
        "this table has one row for each radius: draw it with --x r, and no other parameter but in --fixed"
            .into(),
    ))
}

fn headed(mut chart: Chart, args: &Args) -> Content {
    if args.plain {
        chart.plots[0].title = args.title.clone().unwrap_or_default();
    }
    chart.title = args.title.clone().unwrap_or(chart.title);
    chart.plain = args.plain;
    Content::Chart(Box::new(chart))
}

fn of_worst(args: &Args, folder: &Folder, is_picture: bool) -> Result<Content> {
    let WorstTable { summary, metric, worst_robots } = folder.read_worst()?;
    let panel = over_r(args.panel(&cells(&summary), args.metric.unwrap_or(Statistic::Mean(metric)))?)?;
    let worst_robots = worst_robots.as_deref().filter(|_| args.metric.is_none());
    Ok(match worst_robots {
        _ if is_picture => headed(Chart::of_worst(&summary.rows, worst_robots, &panel), args),
        Some(robots) => Content::CsvTable(CsvTable::of_worst_robots(&summary.rows, robots, &panel)),
        None => Content::CsvTable(CsvTable::of(&panel, &summary)),
    })
}

fn of_suprema(args: &Args, folder: &Folder, is_picture: bool) -> Result<Content> {
    let rows = folder.read_suprema()?;
    let cells: Vec<&Cell> = rows.iter().map(|row| &row.homes).collect();
    let panel = over_r(args.panel(&cells, args.metric.unwrap_or(DEFAULT_STATISTIC))?)?;
    let only: &[ExactRatio] =
        match args.metric {
            None => &ExactRatio::ALL,
            Some(Statistic::Mean(Metric::RobotDistanceRatio)) => &[ExactRatio::MeanRobot],
            Some(Statistic::Mean(Metric::TimeRatio)) => &[ExactRatio::Time],
            // The nearest that is known exactly, and labelled as what it is.
            Some(DEFAULT_STATISTIC) => &[ExactRatio::WorstRobot],
            Some(_) => return Err(Error::Input(
                "this table has only distance_ratio (the worst robot's), robot_distance_ratio and time_ratio"
                    .into(),
            )),
        };
    Ok(if is_picture {
        headed(Chart::of_suprema(&rows, only, &panel), args)
    } else {
        Content::CsvTable(CsvTable::of_suprema(&rows, only, &panel))
    })
}
