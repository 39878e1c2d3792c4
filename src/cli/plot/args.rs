//! The flags of `plot`, and the panel that they ask for.

use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};

use crate::cli::appearance_args::AppearanceArgs;
use crate::cli::args::{choice, named};
use crate::cli::fixed_args::fixed;
use crate::cli::path_args::results_folder;
use crate::error::{Error, Result};
use crate::experiment::{Distribution, Panel, PanelKind, PanelRequest, Spelling, nameable};
use crate::model::{Cell, Over, Parameter, Reduction, Statistic};
use crate::report::Format;
use crate::workflow::StoredTable;

/// The values of `--table`.
impl clap::ValueEnum for StoredTable {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Summary => "The results of `run`",
            Self::Worst => "What `worst` found",
            Self::Exact => "The suprema of `exact --worst`",
            Self::Comparison => "Each algorithm of the run at its best setting, over n",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}

/// Draw one figure from the work that a folder holds
///
/// The flags are the keys of a [[figure]] panel. Nothing is simulated, and only --out is written.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rendezvous plot results/overnight --x r --lines n --max-over period,placement \\
    --out best.pdf
  rendezvous plot results/overnight --x n --y r --mean-over period \\
    --fixed placement=uniform --out map.png
  rendezvous plot results/overnight --x d --y r --facet n --max-over placement \\
    --out maps.svg
  rendezvous plot results/paper --distribution tail \\
    --fixed d=75,r=1.28,placement=uniform --out tail.png
  rendezvous plot results/async --table comparison --max-over period --plain \\
    --size 7x2.5in --out comparison.pdf
  rendezvous plot results/exact-n3 --x r --plain --size 3.5x2.5in \\
    --y-range 10..20 --out exact.pdf")]
pub struct Args {
    /// The results folder
    #[arg(value_parser = results_folder())]
    pub dir: PathBuf,
    /// What to draw, if the folder holds several [default: the first that it has]
    #[arg(long, ignore_case = true)]
    pub table: Option<StoredTable>,
    /// The file to write: .png, .svg or .pdf, or .csv for the points
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// The parameter along the bottom: n, d, r, or one of an algorithm's own, such as delay; or a metric, for
    /// a trade-off
    #[arg(long, value_name = "P", required_unless_present_any = ["distribution", "table"])]
    x: Option<String>,
    /// In place of --x: draw distance_ratio over all trials, a line for each cell
    #[arg(long, value_name = "KIND", ignore_case = true)]
    #[arg(value_parser = choice(Distribution::ALL, Distribution::name))]
    distribution: Option<Distribution>,
    /// The parameter up the side, which makes a heat map
    #[arg(long, value_name = "P")]
    y: Option<String>,
    /// Draw a line for each value of this parameter
    #[arg(long, value_name = "P")]
    lines: Option<String>,
    /// Draw a panel for each value of this parameter, on shared scales
    #[arg(long, value_name = "P")]
    facet: Option<String>,
    /// Take the largest of the cells over these parameters; `period` stands for all d of one period
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    max_over: Vec<String>,
    /// Take the average of the cells over these parameters or over `period`, before any --max-over
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    mean_over: Vec<String>,
    /// Show only cells with these values, such as n=4,8 or d=75,placement=uniform
    #[arg(long, value_name = "P=V,V", value_delimiter = ',')]
    fixed: Vec<String>,
    /// What to show; in the table of `worst`, a ratio picks the searches that maximised it [default: distance_ratio]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = choice(Statistic::all().chain([Statistic::WorstRobot]), Statistic::name))]
    pub metric: Option<Statistic>,
    /// The scale along the bottom [default: log for n and for a distribution that spans over a factor of 8,
    /// else linear; in a heat map, whichever spaces the values more evenly]
    #[arg(long, value_name = "SCALE", value_parser = is_log(), ignore_case = true)]
    x_scale: Option<bool>,
    /// The scale up the side [default: log for a tail, else linear; in a heat map, as for --x-scale]
    #[arg(long, value_name = "SCALE", value_parser = is_log(), ignore_case = true)]
    y_scale: Option<bool>,
    /// The heading
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// Draw the bound [default: for lines of the two distance ratios]
    #[arg(long, value_name = "true|false", num_args = 0..=1, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    bound: Option<bool>,
    /// Leave out the bound, as --bound false does
    #[arg(long, conflicts_with = "bound")]
    no_bound: bool,
    /// Leave out the heading and the footnotes, for a paper that has its own captions
    #[arg(long)]
    pub plain: bool,
    /// Draw what MSR's distance ratio tends to for many robots
    #[arg(long)]
    limit: bool,
    #[command(flatten)]
    appearance: AppearanceArgs,
}

fn is_log() -> impl TypedValueParser<Value = bool> {
    choice([false, true], |log| if log { "log" } else { "linear" })
}

impl Args {
    /// Returns the panel that the flags ask for. The algorithms of the cells decide which parameters there
    /// are.
    pub fn panel(&self, cells: &[&Cell], metric: Statistic) -> Result<Panel> {
        let parameters = nameable(cells.iter().copied());
        let all: Vec<_> = parameters.iter().map(|&it| (it.name(), it)).collect();
        let numeric: Vec<_> = all.iter().copied().filter(|it| it.1.spec().is_some()).collect();
        let wrong = |flag: &str, why: String| Error::Input(format!("in --{flag}, {why}"));
        let one = |flag: &str, word: &Option<String>, options: &[(&str, Parameter)]| {
            word.as_ref().map(|word| named(word, options).map_err(|why| wrong(flag, why))).transpose()
        };
        let reducible: Vec<_> = Over::all(&parameters).into_iter().map(|over| (over.name(), over)).collect();
        let several = |flag: &str, words: &[String]| -> Result<Vec<Over>> {
            words.iter().map(|word| named(word, &reducible).map_err(|why| wrong(flag, why))).collect()
        };
        let is_comparison = self.table == Some(StoredTable::Comparison);
        let kind = match (self.distribution, &self.x) {
            (Some(distribution), _) => PanelKind::Distribution(distribution),
            (None, Some(x)) => named(x, &PanelKind::by_x(&parameters)).map_err(|why| wrong("x", why))?,
            (None, None) if is_comparison => PanelKind::Lines { x: Parameter::N },
            (None, None) => {
                return Err(Error::Input("name the parameter along the bottom, as in --x r".into()));
            }
        };
        let panel = Panel {
            // A plain figure has no heading but that of its panel.
            title: self.title.clone().filter(|_| self.plain),
            facet: one("facet", &self.facet, &all)?,
            reduction: Reduction {
                max_over: several("max-over", &self.max_over)?,
                mean_over: several("mean-over", &self.mean_over)?,
            },
            fixed: fixed(&self.fixed, cells)?,
            log_x: self.x_scale,
            log_y: self.y_scale,
            asymptote: self.limit,
            appearance: self.appearance.0.clone(),
            statistic: metric,
            kind,
            lines: one("lines", &self.lines, &all)?,
            bound: false,
        };
        let bound = self.bound.or((self.no_bound || is_comparison).then_some(false));
        let advice = self.y.as_deref().and_then(|word| Spelling::Flags.metric_in_place_of_y(word));
        let y = one("y", &self.y, &numeric).map_err(|error| advice.map_or(error, Error::Input))?;
        PanelRequest { panel, y, bound, has_x: self.x.is_some(), spelling: Spelling::Flags }
            .check(cells.iter().copied())
            .map_err(|(_, why)| Error::Input(why))
    }

    /// Returns the format of the picture, or `None` for CSV.
    pub fn format(&self) -> Result<Option<Format>> {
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
