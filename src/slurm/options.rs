//! The user's arguments for sbatch, read as sbatch reads them: abbreviated, bundled, or with a separate
//! value.

use std::collections::VecDeque;

use super::commands::{ARRAY_VARIABLE, WAIT_VARIABLE};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Nothing,
    /// The option takes a value only if that is attached to it.
    OptionalValue,
    Value,
}

use Takes::{Nothing, OptionalValue, Value};

/// The options that matter to us, and all that need no value. Any other option is taken to need one.
const KNOWN: &[(&str, Option<char>, Takes)] = &[
    ("account", Some('A'), Value),
    ("array", Some('a'), Value),
    ("chdir", Some('D'), Value),
    ("clusters", Some('M'), Value),
    ("comment", None, Value),
    ("constraint", Some('C'), Value),
    ("contiguous", None, Nothing),
    ("cpus-per-gpu", None, Value),
    ("cpus-per-task", Some('c'), Value),
    ("dependency", Some('d'), Value),
    ("error", Some('e'), Value),
    ("exclusive", None, OptionalValue),
    ("get-user-env", None, OptionalValue),
    ("help", Some('h'), Nothing),
    ("hold", Some('H'), Nothing),
    ("ignore-pbs", None, Nothing),
    ("job-name", Some('J'), Value),
    ("mail-type", None, Value),
    ("mail-user", None, Value),
    ("mem", None, Value),
    ("mem-per-cpu", None, Value),
    ("mem-per-gpu", None, Value),
    ("nice", None, OptionalValue),
    ("no-kill", Some('k'), OptionalValue),
    ("no-requeue", None, Nothing),
    ("nodes", Some('N'), Value),
    ("ntasks", Some('n'), Value),
    ("ntasks-per-node", None, Value),
    ("output", Some('o'), Value),
    ("overcommit", Some('O'), Nothing),
    ("oversubscribe", Some('s'), Nothing),
    ("parsable", None, Nothing),
    ("partition", Some('p'), Value),
    ("propagate", None, OptionalValue),
    ("qos", Some('q'), Value),
    ("quiet", Some('Q'), Nothing),
    ("reboot", None, Nothing),
    ("requeue", None, Nothing),
    ("reservation", None, Value),
    ("spread-job", None, Nothing),
    ("tasks-per-node", None, Value),
    ("test-only", None, Nothing),
    ("time", Some('t'), Value),
    ("usage", None, Nothing),
    ("use-min-nodes", None, Nothing),
    ("verbose", Some('v'), Nothing),
    ("version", Some('V'), Nothing),
    ("wait", Some('W'), Nothing),
    ("wckey", None, Value),
    ("wrap", None, Value),
];

#[derive(Clone, Copy)]
struct Known {
    name: &'static str,
    letter: Option<char>,
    takes: Takes,
}

fn known() -> impl Iterator<Item = Known> {
    KNOWN.iter().map(|&(name, letter, takes)| Known { name, letter, takes })
}

/// The variables that sbatch takes for options that matter to us.
const VARIABLES: [(&str, &str); 13] = [
    (ARRAY_VARIABLE, "array"),
    ("SLURM_CLUSTERS", "clusters"),
    ("SBATCH_CLUSTERS", "clusters"),
    ("SBATCH_CPUS_PER_GPU", "cpus-per-gpu"),
    ("SBATCH_ERROR", "error"),
    ("SBATCH_EXCLUSIVE", "exclusive"),
    ("SBATCH_MEM_PER_CPU", "mem-per-cpu"),
    ("SBATCH_MEM_PER_GPU", "mem-per-gpu"),
    ("SBATCH_MEM_PER_NODE", "mem"),
    ("SBATCH_OUTPUT", "output"),
    ("SBATCH_PARTITION", "partition"),
    ("SBATCH_TIMELIMIT", "time"),
    (WAIT_VARIABLE, "wait"),
];

/// One option that the user has given.
#[derive(Clone)]
struct Given {
    /// The option's full name, or an empty text if we do not know it.
    name: &'static str,
    value: Option<String>,
    /// The words as the user spelled them. There are none for a variable, which sbatch reads itself.
    words: Vec<String>,
}

#[derive(Default)]
pub struct Options(Vec<Given>);

/// Returns the option that a long name is, or abbreviates. If it could be several, sbatch will refuse it.
fn long(name: &str) -> Option<Known> {
    let abbreviated: Vec<Known> = known().filter(|option| option.name.starts_with(name)).collect();
    match abbreviated[..] {
        [only] => Some(only),
        _ => known().find(|option| option.name == name),
    }
}

/// The option that a word names, with the value that is attached to it.
struct Word {
    text: String,
    option: Option<Known>,
    value: Option<String>,
    /// The rest of a word of short options that were written together.
    bundled: Option<String>,
}

impl Word {
    fn read(text: String) -> Result<Self> {
        let mut characters = text.chars();
        match (characters.next(), characters.next(), characters.as_str().to_owned()) {
            (Some('-'), Some('-'), rest) if !rest.is_empty() => Ok(Self::of_long(text, &rest)),
            (Some('-'), Some(letter), rest) if letter != '-' => Ok(Self::of_short(text, letter, rest)),
            _ => Err(Error::Input(format!(
                "`{text}` is no option of sbatch, which would take it for the script: write --OPTION=VALUE"
            ))),
        }
    }

    fn of_long(text: String, rest: &str) -> Self {
        match rest.split_once('=') {
            Some((name, value)) => {
                Self { text, option: long(name), value: Some(value.to_owned()), bundled: None }
            }
            None => Self { text, option: long(rest), value: None, bundled: None },
        }
    }

    fn of_short(text: String, letter: char, rest: String) -> Self {
        let option = known().find(|option| option.letter == Some(letter));
        if rest.is_empty() {
            Self { text, option, value: None, bundled: None }
        } else if option.is_some_and(|option| option.takes == Nothing) {
            Self { text: format!("-{letter}"), option, value: None, bundled: Some(format!("-{rest}")) }
        } else {
            Self { text, option, value: Some(rest), bundled: None }
        }
    }
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Self> {
        let mut rest: VecDeque<String> = arguments.iter().cloned().collect();
        let mut options = Vec::new();
        while let Some(text) = rest.pop_front() {
            let Word { text, option, mut value, bundled } = Word::read(text)?;
            if let Some(bundled) = bundled {
                rest.push_front(bundled);
            }
            let mut words = vec![text];
            let needs_value = match option {
                Some(option) => option.takes == Value,
                None => rest.front().is_some_and(|next| !next.starts_with('-')),
            };
            if needs_value && value.is_none() {
                let lacking = || Error::Input(format!("sbatch's {} needs a value", words[0]));
                value = Some(rest.pop_front().ok_or_else(lacking)?);
                words.extend(value.clone());
            }
            options.push(Given { name: option.map_or("", |option| option.name), value, words });
        }
        Ok(Self(options))
    }

    /// Returns the options that the environment sets. Arguments come after them, and so override them.
    pub fn of_environment() -> Self {
        let given = |(variable, name)| {
            Some(Given { name, value: Some(std::env::var(variable).ok()?), words: Vec::new() })
        };
        Self(VARIABLES.into_iter().filter_map(given).collect())
    }

    /// Returns these options, followed by those of `later` whose full names `wanted` accepts.
    pub fn then(mut self, later: &Self, wanted: impl Fn(&str) -> bool) -> Self {
        self.0.extend(later.0.iter().filter(|given| wanted(given.name)).cloned());
        self
    }

    /// Returns an option's value. If it is given several times, the last counts.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|given| given.name == name)?.value.as_deref()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|given| given.name == name)
    }

    /// The words of the options whose full names pass a test.
    pub fn words(&self, wanted: impl Fn(&str) -> bool) -> Vec<String> {
        self.0.iter().filter(|given| wanted(given.name)).flat_map(|given| given.words.clone()).collect()
    }
}

/// Parses a time limit into seconds: `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` or `D-H:M:S`. Returns `None` for all
/// else, such as `UNLIMITED`.
pub fn parse_time(text: &str) -> Option<u64> {
    let (days, clock) = text.split_once('-').map_or((None, text), |(days, clock)| (Some(days), clock));
    let number = |text: &str| text.parse::<u32>().ok().map(u64::from);
    let parts: Vec<u64> = clock.split(':').map(number).collect::<Option<_>>()?;
    let units: &[u64] = match (days, parts.len()) {
        (None, 1 | 2) => &[60, 1],
        (_, ..=3) => &[3600, 60, 1],
        _ => return None,
    };
    let days = match days {
        Some(days) => number(days)?,
        None => 0,
    };
    let seconds: u64 = parts.iter().zip(units).map(|(part, unit)| part * unit).sum();
    Some(86_400 * days + seconds)
}

pub fn format_time(seconds: u64) -> String {
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Options> {
        Options::parse(&shlex::split(text).unwrap())
    }

    #[test]
    fn every_spelling_is_read() {
        let options =
            parse("--acco lab -Hpshort --cluster=x --gres gpu:1 --comment --qos=no -c 8 --cpus-per-t=9")
                .unwrap();
        let values =
            ["account", "partition", "clusters", "qos", "cpus-per-task"].map(|name| options.value(name));
        assert_eq!(values, [Some("lab"), Some("short"), Some("x"), None, Some("9")]);
        assert_eq!(
            options.words(|name| ["hold", "partition", ""].contains(&name)),
            ["-H", "-pshort", "--gres", "gpu:1"]
        );
        assert!(!parse("--mem-bind=local").unwrap().has("mem"));
    }

    #[test]
    fn what_would_displace_the_script_is_refused() {
        for text in ["job.sh", "--exclusive user", "--time", "-- -c 1", "-", "-c 1 : -c 2"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
