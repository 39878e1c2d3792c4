//! The flags that set how a figure looks. They follow from the table of those options.

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::algorithm_args::is_flag_of_parameter;
use crate::experiment::{APPEARANCE_OPTIONS, Appearance, AppearanceOption};

const HEADING: &str = "Appearance";
const PAGE_KEYS: [&str; 3] = ["size", "font_size", "dpi"];

/// The flags of all options of a figure, for `plot`.
pub struct AppearanceArgs(pub Appearance);

/// The flags of the options of a whole page, for `trace`. An algorithm's parameters are flags there too, and
/// keep their names.
pub struct PageArgs {
    pub appearance: Appearance,
    pub is_plain: bool,
}

/// Returns clap's id for an option. It cannot be the id of an algorithm's parameter.
fn id(key: &str) -> &'static str {
    format!("figure {key}").leak()
}

fn flag(option: &'static AppearanceOption) -> Arg {
    let mut flags = option.keys.iter().map(|key| &*key.replace('_', "-").leak());
    let check = |text: &str| match (option.set)(&mut Appearance::default(), text) {
        Ok(()) => Ok(text.to_owned()),
        Err(allowed) => Err(format!("it must be {allowed}")),
    };
    let arg = Arg::new(id(option.keys[0])).long(flags.next().unwrap_or_default()).aliases(flags);
    arg.value_name(option.value_name)
        .help(option.help)
        .help_heading(HEADING)
        .allow_hyphen_values(true)
        .value_parser(check)
}

fn appearance(matches: &ArgMatches) -> Result<Appearance, clap::Error> {
    let mut appearance = Appearance::default();
    for option in &APPEARANCE_OPTIONS {
        if let Ok(Some(text)) = matches.try_get_one::<String>(id(option.keys[0])) {
            let set = (option.set)(&mut appearance, text);
            set.map_err(|why| clap::Error::raw(clap::error::ErrorKind::InvalidValue, why))?;
        }
    }
    Ok(appearance)
}

impl clap::Args for AppearanceArgs {
    fn augment_args(command: Command) -> Command {
        command.args(APPEARANCE_OPTIONS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for AppearanceArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        appearance(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl clap::Args for PageArgs {
    fn augment_args(command: Command) -> Command {
        let options = APPEARANCE_OPTIONS.iter().filter(|option| PAGE_KEYS.contains(&option.keys[0]));
        let plain = Arg::new(id("plain")).long("plain").action(ArgAction::SetTrue);
        let plain =
            plain.help("Leave out the title, for a paper that has its own captions").help_heading(HEADING);
        let free =
            options.map(flag).chain([plain]).filter(|arg| !arg.get_long().is_some_and(is_flag_of_parameter));
        command.args(free.map(|arg| arg.requires("plot")))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for PageArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_plain = matches!(matches.try_get_one(id("plain")), Ok(Some(true)));
        Ok(Self { appearance: appearance(matches)?, is_plain })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
