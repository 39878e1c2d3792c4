//! The flags that set how a figure looks. They follow from the table of those options.

use clap::{Arg, ArgMatches, Command};

use crate::experiment::{APPEARANCE_OPTIONS, Appearance};

pub struct AppearanceArgs(pub Appearance);

impl clap::Args for AppearanceArgs {
    fn augment_args(command: Command) -> Command {
        command.args(APPEARANCE_OPTIONS.iter().map(|option| {
            let mut flags = option.keys.iter().map(|key| &*key.replace('_', "-").leak());
            let check = |text: &str| {
                (option.set)(&mut Appearance::default(), text)
                    .map(|()| text.to_owned())
                    .map_err(|allowed| format!("it must be {allowed}"))
            };
            let arg = Arg::new(option.keys[0])
                .long(flags.next().unwrap_or_default())
                .aliases(flags)
                .value_name(option.value_name);
            arg.help(option.help).help_heading("Appearance").allow_hyphen_values(true).value_parser(check)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for AppearanceArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self(Appearance::default());
        args.update_from_arg_matches(matches).map(|()| args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let mut given = APPEARANCE_OPTIONS
            .iter()
            .filter_map(|option| Some((option, matches.get_one::<String>(option.keys[0])?)));
        given
            .try_for_each(|(option, text)| (option.set)(&mut self.0, text))
            .map_err(|why| clap::Error::raw(clap::error::ErrorKind::InvalidValue, why))
    }
}
