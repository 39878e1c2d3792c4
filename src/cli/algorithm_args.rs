//! The flags that choose an algorithm and set its own parameters. They follow from the table of algorithms.

use clap::builder::{Resettable, Str};
use clap::{Arg, ArgMatches, Command};

use super::args::whole;
use crate::algorithms::Catalog;
use crate::error::Result;
use crate::model::number::compact;
use crate::model::{Cell, MSR, Parameter, limits};

const HEADING: &str = "Algorithm";

pub fn is_flag_of_parameter(flag: &str) -> bool {
    Catalog::default().parameters().iter().any(|spec| spec.name().replace('_', "-") == flag)
}

/// Returns a long flag of ours, or none if an algorithm has a parameter of that name, which then keeps the
/// flag.
pub fn unless_taken(flag: &'static str) -> Resettable<Str> {
    if is_flag_of_parameter(flag) { Resettable::Reset } else { Resettable::Value(flag.into()) }
}

/// The flags that choose an algorithm and its parameters. With `LISTS`, a parameter takes several values.
pub struct AlgorithmArgs<const LISTS: bool = false> {
    pub name: Option<String>,
    values: Vec<(&'static str, Vec<f64>)>,
    max_events: Option<u64>,
}

impl AlgorithmArgs<true> {
    pub fn combinations(&self) -> usize {
        self.values.iter().fold(1, |count, (_, values)| count.saturating_mul(values.len()))
    }

    /// Puts a cell under the flags' algorithm, once for each combination of the parameters' values.
    pub fn apply_each(&self, cell: &Cell) -> Result<Vec<Cell>> {
        (0..self.combinations()).map(|index| self.apply_combination(cell, index)).collect()
    }
}

impl AlgorithmArgs {
    /// Puts a cell under the flags' algorithm and parameters.
    pub fn apply(&self, cell: &Cell) -> Result<Cell> {
        self.apply_combination(cell, 0)
    }
}

impl<const LISTS: bool> AlgorithmArgs<LISTS> {
    /// Puts a cell under the combination with this index. The last parameter changes fastest.
    fn apply_combination(&self, cell: &Cell, mut index: usize) -> Result<Cell> {
        let mut chosen = Vec::new();
        for (name, values) in self.values.iter().rev() {
            chosen.insert(0, (*name, values[index % values.len()]));
            index /= values.len();
        }
        let cell = cell.with_algorithm(self.name.as_deref().unwrap_or(MSR), &chosen)?;
        Ok(self.with_max_events(cell))
    }

    pub fn with_max_events(&self, cell: Cell) -> Cell {
        cell.with_max_events(self.max_events)
    }

    /// Whether a cell has all that the flags name.
    pub fn fits(&self, cell: &Cell) -> bool {
        self.name.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(cell.algorithm()))
            && self
                .values
                .iter()
                .all(|(name, values)| cell.parameter(name).is_some_and(|it| values.contains(&it)))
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
            let mut arg = arg.value_parser(super::args::number(spec.range)).allow_negative_numbers(true);
            if LISTS {
                // clap would take `-1,1` for a flag, and not for a negative number.
                arg = arg.value_name("X,X,…").value_delimiter(',').allow_hyphen_values(spec.range.min < 0.0);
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
        let names = Catalog::default().parameters().into_iter().map(|spec| spec.name());
        Ok(Self {
            name: matches.get_one(Parameter::Algorithm.name()).cloned(),
            values: names
                .filter_map(|name| Some((name, matches.get_many(name)?.copied().collect())))
                .collect(),
            max_events: matches.get_one("max_events").copied(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
