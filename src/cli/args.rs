//! Arguments that several commands share, held to the same limits as the file.

use std::convert::Infallible;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::path_args::{default_folder, experiment_file, results_folder};
use crate::error::{Error, Result};
use crate::experiment::{Experiment, Overrides};
use crate::model::limits::{self, AllowedRange};
use crate::model::{DELAY, Metric, Objective};
use crate::slurm;
use crate::sweep::Pool;
use crate::workflow::{Observer, StoredTable};

/// An experiment file, its overrides and its results folder.
#[derive(clap::Args)]
pub struct ExperimentArgs {
    /// The experiment file (TOML)
    #[arg(value_parser = experiment_file())]
    pub file: PathBuf,
    /// The results folder [default: results/<the file's stem>]
    #[arg(long, value_name = "DIR", value_parser = results_folder())]
    out: Option<PathBuf>,
    /// Replace every count of trials in the file
    #[arg(long, value_name = "N", value_parser = whole(limits::TRIALS), allow_negative_numbers = true)]
    trials: Option<u64>,
    /// Replace the file's seed
    #[arg(long, value_name = "N", value_parser = seed, allow_negative_numbers = true)]
    seed: Option<u64>,
    #[arg(long, value_name = "N", value_parser = whole(limits::MAX_EVENTS), help = MAX_EVENTS_HELP)]
    max_events: Option<u64>,
}

pub const MAX_EVENTS_HELP: &str = "The most events that a trial may have, for any algorithm but msr \
    [default: a million, and more with many robots]";

impl ExperimentArgs {
    pub fn load(&self, observer: &dyn Observer) -> Result<Experiment> {
        let experiment = Experiment::load_with(
            &self.file,
            Overrides { trials: self.trials, seed: self.seed, max_events: self.max_events },
        )?;
        observer.note_rounding(&experiment.cells().collect::<Vec<_>>());
        Ok(experiment)
    }

    pub fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| default_folder(&self.file))
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Threads {
    /// The number of threads that compute [default: the cores that this process may use, at most
    /// SLURM_CPUS_PER_TASK]
    #[arg(long, value_name = "N", value_parser = count(limits::THREADS))]
    threads: Option<usize>,
}

impl Threads {
    pub fn count(self) -> Option<usize> {
        // Where Slurm does not pin a task, the process may use all cores of the node, which are not all its
        // own.
        self.threads.or_else(|| Some(slurm::allotted_cpus()?.min(Pool::size(None).ok()?)))
    }
}

#[derive(clap::Args)]
pub struct UnchangedArgs {
    /// Say that these algorithms of yours play as they did in the builds that made the stored work; it is needed
    /// once for each new build
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = algorithm_name)]
    pub unchanged: Vec<String>,
}

pub fn algorithm_name(text: &str) -> Result<String, Infallible> {
    Ok(text.trim().to_lowercase())
}

pub fn number(range: AllowedRange) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| range.parse(text).map_err(|refusal| refusal.to_string())
}

pub fn whole(range: AllowedRange) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| number(range)(text).map(|value| value as u64)
}

pub fn count(range: AllowedRange) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| number(range)(text).map(|value| value as usize)
}

pub fn seed(text: &str) -> Result<u64, String> {
    let seed = text.replace('_', "").parse().ok().filter(|&seed| seed <= limits::MAX_SEED);
    seed.ok_or_else(|| {
        format!(
            "`seed` must be a whole number from 0 to {}{}",
            limits::MAX_SEED,
            limits::advice_on_range(text)
        )
    })
}

/// Parses a range of `d`, or one value.
pub fn span(text: &str) -> Result<(f64, f64), String> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let from = number(limits::D)(from)?;
    let to = number(limits::D)(to)?;
    if from <= to { Ok((from, to)) } else { Err("the range runs backward: FROM must be at most TO".into()) }
}

/// One entry of a parameter's list.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Value(f64),
    /// A range to tune within, from its low end to its high one.
    Range(f64, f64),
}

/// Returns a parser for a value of a parameter, or for a range `FROM..TO`.
pub fn entry(allowed: AllowedRange) -> impl Fn(&str) -> Result<Entry, String> + Clone {
    move |text| {
        let Some((from, to)) = text.split_once("..") else { return number(allowed)(text).map(Entry::Value) };
        let name = allowed.key;
        if name == DELAY.name() {
            return Err(format!(
                "`{name}` describes the world, and is not tuned: give a list, whose worst case counts"
            ));
        }
        if allowed.is_switch() {
            return Err(format!(
                "`{name}` is a switch, and has no range: give the list 0,1 for a tuning of each"
            ));
        }
        match (number(allowed)(from)?, number(allowed)(to)?) {
            (low, high) if low < high => Ok(Entry::Range(low, high)),
            _ => Err("the range is empty: FROM must be below TO".into()),
        }
    }
}

/// Parses the value of `--positions` or `--starts`.
pub fn numbers(flag: &str, text: &str) -> Result<Vec<f64>> {
    let wrong = |home: &str| {
        Error::Input(format!("--{flag} must be numbers with commas between them, and `{home}` is no number"))
    };
    text.trim()
        .trim_matches(['[', ']'])
        .split(',')
        .map(|home| home.trim().parse().map_err(|_| wrong(home)))
        .collect()
}

/// Returns a parser for one of some options, by its name. The argument should set `ignore_case`.
pub fn choice<T: Copy + Send + Sync + 'static>(
    options: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let options: Vec<T> = options.into_iter().collect();
    PossibleValuesParser::new(options.iter().map(|&option| name(option))).try_map(move |word| {
        options
            .iter()
            .copied()
            .find(|&option| name(option).eq_ignore_ascii_case(&word))
            .ok_or("it is none of the possible values")
    })
}

/// Returns a parser for the mean of one of these metrics, or for the worst robot's ratio.
pub fn mean(metrics: impl Iterator<Item = Metric>) -> impl TypedValueParser<Value = Objective> {
    choice(metrics.map(Objective::Mean).chain([Objective::WorstRobot]), Objective::name)
}

#[derive(clap::Args)]
pub struct TableArgs {
    /// What to read, if the folder holds both a run and the searches of `worst` [default: the run]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = choice(StoredTable::OF_CELLS, StoredTable::name))]
    pub table: Option<StoredTable>,
}

/// Returns the option with this name, in upper or lower case.
pub fn named<T: Copy>(word: &str, options: &[(&str, T)]) -> Result<T, String> {
    let names: Vec<&str> = options.iter().map(|option| option.0).collect();
    let found = options.iter().find(|option| option.0.eq_ignore_ascii_case(word.trim()));
    found.map(|option| option.1).ok_or_else(|| format!("`{word}` must be one of {}", names.join(", ")))
}
