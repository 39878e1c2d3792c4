//! The flags that choose an algorithm and set its own parameters. They follow from the table of algorithms.

use clap::builder::{Resettable, Str};
use clap::{Arg, ArgMatches, Command};

use super::args::{Entry, entry, number, whole};
use crate::algorithms::Catalog;
use crate::error::Result;
use crate::model::number::compact;
use crate::model::{Cell, MSR, Parameter, ParameterSpec, limits};
use crate::tuning::Range;
use crate::workflow::worst::Combination;

const HEADING: &str = "Algorithm";

pub fn is_flag_of_parameter(flag: &str) -> bool {
    Catalog::default().parameters().iter().any(|spec| spec.name().replace('_', "-") == flag)
}

/// Returns a long flag of ours, or none if an algorithm has a parameter of that name, which then keeps the
/// flag.
pub fn unless_taken(flag: &'static str) -> Resettable<Str> {
    if is_flag_of_parameter(flag) { Resettable::Reset } else { Resettable::Value(flag.into()) }
}

/// The flags that choose an algorithm and its parameters. With `LISTS`, a parameter takes several values or ranges.
pub struct AlgorithmArgs<const LISTS: bool = false> {
    pub name: Option<String>,
    entries: Vec<(&'static ParameterSpec, Vec<Entry>)>,
    max_events: Option<u64>,
}

impl AlgorithmArgs<true> {
    pub fn combinations(&self) -> usize {
        self.entries.iter().fold(1, |count, (_, entries)| count.saturating_mul(entries.len()))
    }

    /// Puts a cell under the flags' algorithm and an entry for `r`, once for each combination of the lists.
    pub fn apply_each(&self, cell: &Cell, r: Entry) -> Result<Vec<Combination>> {
        (0..self.combinations()).map(|index| self.apply_combination(cell, r, index)).collect()
    }
}

impl AlgorithmArgs {
    /// Puts a cell under the flags' algorithm and parameters.
    pub fn apply(&self, cell: &Cell) -> Result<Cell> {
        Ok(self.apply_combination(cell, Entry::Value(cell.r()), 0)?.cell)
    }

    /// Whether a cell has all that the flags name.
    pub fn fits(&self, cell: &Cell) -> bool {
        let has = |(spec, entries): &(&ParameterSpec, Vec<Entry>)| {
            cell.parameter(spec.name()).is_some_and(|value| entries.contains(&Entry::Value(value)))
        };
        self.name.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(cell.algorithm()))
            && self.entries.iter().all(has)
    }
}

impl<const LISTS: bool> AlgorithmArgs<LISTS> {
    /// Puts a cell under the combination with this index. The last parameter changes fastest.
    fn apply_combination(&self, cell: &Cell, r: Entry, mut index: usize) -> Result<Combination> {
        let mut ranges = Vec::new();
        let mut value_of = |parameter: Parameter, entry: Entry| match entry {
            Entry::Value(value) => value,
            Entry::Range(low, high) => {
                ranges.insert(0, Range { parameter, low, high });
                low
            }
        };
        let mut chosen = Vec::new();
        for &(spec, ref entries) in self.entries.iter().rev() {
            chosen.insert(0, (spec.name(), value_of(Parameter::Own(spec), entries[index % entries.len()])));
            index /= entries.len();
        }
        let cell = cell.with_r(value_of(Parameter::R, r))?;
        let name = self.name.as_deref().unwrap_or(MSR);
        // An algorithm may refuse some settings within a range, and those only lose.
        let cell = if ranges.is_empty() {
            cell.with_algorithm(name, &chosen)
        } else {
            cell.with_algorithm_unasked(name, &chosen)
        };
        Ok(Combination { cell: self.with_max_events(cell?), ranges })
    }

    pub fn with_max_events(&self, cell: Cell) -> Cell {
        cell.with_max_events(self.max_events)
    }
}

impl<const LISTS: bool> clap::Args for AlgorithmArgs<LISTS> {
    fn augment_args(command: Command) -> Command {
        let catalog = Catalog::default();
        let key = Parameter::Algorithm.name();
        let having = |parameter: Option<&str>| {
            let all = catalog
                .signatures()
                .into_iter()
                .filter(|it| parameter.is_none_or(|name| it.parameter(name).is_some()));
            all.map(|signature| signature.name).collect::<Vec<_>>().join(", ")
        };
        let name = Arg::new(key)
            .long(key)
            .value_name("NAME")
            .help(format!("One of {} [default: {MSR}]", having(None)));
        let own = catalog.parameters().into_iter().map(|spec| {
            let default = spec.default.map(compact).unwrap_or_default();
            let allowed = spec.range.in_words();
            let help =
                format!("For {}: {}, {allowed} [default: {default}]", having(Some(spec.name())), spec.label);
            let arg =
                Arg::new(spec.name()).long(&*spec.name().replace('_', "-").leak()).value_name("X").help(help);
            let mut arg = arg
                .value_parser(move |text: &str| number(spec.range)(text).map(Entry::Value))
                .allow_negative_numbers(true);
            // clap would take `-2e-5` and `-1,1` for flags, and not for negative numbers.
            arg = arg.allow_hyphen_values(spec.range.min < 0.0);
            if LISTS {
                arg = arg.value_name("X,X,…").value_delimiter(',').value_parser(entry(spec.range));
            }
            if spec.range.is_switch() { arg.num_args(0..=1).default_missing_value("1") } else { arg }
        });
        let limit =
            Arg::new("max_events").long("max-events").value_name("N").value_parser(whole(limits::MAX_EVENTS));
        let all = [name].into_iter().chain(own).chain([limit.help(super::args::MAX_EVENTS_HELP)]);
        command.args(all.map(|arg| arg.help_heading(HEADING)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const LISTS: bool> clap::FromArgMatches for AlgorithmArgs<LISTS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let specs = Catalog::default().parameters().into_iter();
        Ok(Self {
            name: matches.get_one(Parameter::Algorithm.name()).cloned(),
            entries: specs
                .filter_map(|spec| Some((spec, matches.get_many(spec.name())?.copied().collect())))
                .collect(),
            max_events: matches.get_one("max_events").copied(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
