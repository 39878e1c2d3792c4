//! `rendezvous plot`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::builder::TypedValueParser;

use super::args::{choice, number};
use super::console::Console;
use crate::error::{Error, Result};
use crate::experiment::{Choices, Figure, Panel, Spelling, nameable, words};
use crate::model::number::counted;
use crate::model::{Parameter, Statistic, Value};
use crate::report::{Chart, Format, Table};
use crate::stats::{Row, Summary};
use crate::store::write_atomically;
use crate::theory::ASSUMED_TAIL;
use crate::workflow::current_summary;

/// Draw one figure from the work that a folder holds
///
/// The flags are the keys of a [[figure]] panel. Nothing is simulated, and only --out is written.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous plot results/overnight --x r --lines n --max-over d,placement --out best.pdf
  rendezvous plot results/overnight --x n --y r --mean-over d --fixed placement=uniform --out map.png
  rendezvous plot results/overnight --x d --y r --facet n --max-over placement --out maps.svg")]
pub struct Args {
    /// The results folder
    dir: PathBuf,
    /// The file to write: .png, .svg or .pdf, or .csv for the points
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The parameter along the bottom: n, d, r, or one of an algorithm's own, such as delay
    #[arg(long, value_name = "P")]
    x: String,
    /// The parameter up the side, which makes a heat map
    #[arg(long, value_name = "P")]
    y: Option<String>,
    /// Draw a line for each value of this
    #[arg(long, value_name = "P")]
    lines: Option<String>,
    /// Draw a panel for each value of this, on shared scales
    #[arg(long, value_name = "P")]
    facet: Option<String>,
    /// Take the largest of the cells over these
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    max_over: Vec<String>,
    /// Take the average of the cells over these, before any --max-over
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    mean_over: Vec<String>,
    /// Show only cells with these values, such as n=4,8 or d=75,placement=uniform
    #[arg(long, value_name = "P=V,V", value_delimiter = ',')]
    fixed: Vec<String>,
    /// What to show
    #[arg(long, value_name = "NAME", default_value = "distance_ratio", ignore_case = true)]
    #[arg(value_parser = choice(Statistic::all(), Statistic::name))]
    metric: Statistic,
    /// [default: log for n, else linear; in a heat map, whichever spaces the values more evenly]
    #[arg(long, value_name = "SCALE", value_parser = is_log(), ignore_case = true)]
    x_scale: Option<bool>,
    /// [default: linear; in a heat map, as for --x-scale]
    #[arg(long, value_name = "SCALE", value_parser = is_log(), ignore_case = true)]
    y_scale: Option<bool>,
    /// The heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Draw the bound [default: for lines of the two distance ratios]
    #[arg(long, value_name = "true|false", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    bound: Option<bool>,
    /// The same as --bound false
    #[arg(long, conflicts_with = "bound")]
    no_bound: bool,
    /// Leave out the heading and the footnotes, for a paper that has its own captions
    #[arg(long)]
    plain: bool,
}

fn is_log() -> impl TypedValueParser<Value = bool> {
    choice([false, true], |log| if log { "log" } else { "linear" })
}

/// The option with this name, in any case.
fn named<T: Copy>(word: &str, options: &[(&str, T)]) -> Result<T, String> {
    let names: Vec<&str> = options.iter().map(|option| option.0).collect();
    let found = options.iter().find(|option| option.0.eq_ignore_ascii_case(word.trim()));
    found.map(|option| option.1).ok_or_else(|| format!("`{word}` must be one of {}", names.join(", ")))
}

/// Each word is `P=V`, or one more `V` for the last parameter.
fn fixed(
    given: &[String],
    parameters: &[(&str, Parameter)],
    rows: &[Row],
) -> Result<Vec<(Parameter, BTreeSet<Value>)>, String> {
    let (mut fixed, mut current): (Vec<_>, _) =
        (parameters.iter().map(|it| (it.1, BTreeSet::new())).collect(), None);
    for word in given {
        let (name, text) =
            word.split_once('=').map_or((None, word.as_str()), |(name, text)| (Some(name), text));
        current = name.map(|name| named(name, parameters)).transpose()?.or(current);
        let (parameter, values) = fixed
            .iter_mut()
            .find(|it| Some(it.0) == current)
            .ok_or_else(|| format!("`{word}` must be P=V, where P is a parameter"))?;
        values.insert(match parameter.spec() {
            Some(spec) => Value::number(number(spec.limit)(text)?),
            None => named(text, &words(*parameter, rows.iter().map(Row::cell)))?,
        });
    }
    Ok(fixed.into_iter().filter(|(_, values)| !values.is_empty()).collect())
}

impl Args {
    /// Which parameters there are depends on the algorithms of the folder.
    fn choices(&self, rows: &[Row]) -> Result<Choices> {
        let all: Vec<_> =
            nameable(rows.iter().map(Row::cell)).into_iter().map(|it| (it.name(), it)).collect();
        let numeric: Vec<_> = all.iter().copied().filter(|it| it.1.spec().is_some()).collect();
        let wrong = |flag: &str, why: String| Error::Input(format!("in --{flag}, {why}"));
        let one = |flag: &str, word: &Option<String>, options: &[(&str, Parameter)]| {
            word.as_ref().map(|word| named(word, options).map_err(|why| wrong(flag, why))).transpose()
        };
        let several = |flag: &str, words: &[String]| -> Result<Vec<Parameter>> {
            words.iter().map(|word| named(word, &all).map_err(|why| wrong(flag, why))).collect()
        };
        let x = named(&self.x, &numeric).map_err(|why| wrong("x", why))?;
        let panel = Panel {
            // A plain figure has no heading but that of its panel.
            title: self.title.clone().filter(|_| self.plain),
            y: one("y", &self.y, &numeric)?,
            facet: one("facet", &self.facet, &all)?,
            max_over: several("max-over", &self.max_over)?,
            mean_over: several("mean-over", &self.mean_over)?,
            fixed: fixed(&self.fixed, &all, rows).map_err(|why| wrong("fixed", why))?,
            log_x: self.x_scale,
            log_y: self.y_scale,
            ..Panel::new(self.metric, x, one("lines", &self.lines, &all)?)
        };
        Ok(Choices { panel, bound: self.bound.or(self.no_bound.then_some(false)), spelling: Spelling::Flags })
    }

    /// Nothing for CSV.
    fn format(&self) -> Result<Option<Format>> {
        if self.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            return Ok(None);
        }
        let wrong = |_| {
            Error::Input(format!(
                "--out must end in .png, .svg, .pdf or .csv, and {} does not",
                self.out.display()
            ))
        };
        Format::of(&self.out).map(Some).map_err(wrong)
    }
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let (format, summary) = (args.format()?, current_summary(&args.dir, console)?);
    let choices = args.choices(&summary.rows)?;
    if let (Ok(out), Ok(ours)) = (args.out.canonicalize(), args.dir.join("summary.csv").canonicalize())
        && out == ours
    {
        return Err(Error::Input("--out is the folder's own summary.csv: choose another name".into()));
    }
    let panel = choices.check(summary.rows.iter().map(Row::cell)).map_err(|(_, why)| Error::Input(why))?;
    let bytes = match format {
        Some(format) => draw(args, panel, &summary, format, console)?,
        None => {
            let Table { csv, doubtful } = Table::of(&panel, &summary);
            if doubtful > 0 {
                console.warn(format_args!(
                    "a figure would mark {} as heavy-tailed, unfinished or lacking cells",
                    counted(doubtful, "point")
                ));
            }
            if summary.rows.iter().any(|row| panel.shows(&row.cell) && row.has_undeclared_tail()) {
                console.inform(ASSUMED_TAIL);
            }
            csv.into_bytes()
        }
    };
    write_atomically(&args.out, &bytes)?;
    console.inform(format_args!("Wrote {}.", args.out.display()));
    Ok(0)
}

fn draw(args: &Args, panel: Panel, summary: &Summary, format: Format, console: &Console) -> Result<Vec<u8>> {
    let axes: Vec<&str> = [Some(panel.x), panel.y].into_iter().flatten().map(Parameter::name).collect();
    let title = args
        .title
        .clone()
        .unwrap_or_else(|| format!("The {} against {}", panel.statistic.label(), axes.join(" and ")));
    let figure = Figure { name: String::new(), title: Some(title), plain: args.plain, panels: vec![panel] };
    let chart = Chart::of(&figure, summary);
    chart.plots.iter().take(1).flat_map(|plot| &plot.notes).for_each(|note| console.warn(note));
    if args.plain {
        console.inform(format_args!("For your caption: {}", chart.caption));
    }
    let drawing = chart.draw("")?;
    drawing.font_warning("the figure").inspect(|warning| console.warn(warning));
    drawing.export(format)
}
