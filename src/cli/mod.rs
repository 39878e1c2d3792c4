//! The command line: one file a command. The only module that prints, or knows clap or indicatif.

mod algorithm_args;
mod appearance_args;
mod args;
mod check;
mod compare;
mod console;
mod duration;
mod estimate;
mod exact;
mod fixed_args;
mod init;
mod listing;
mod merge;
mod path_args;
mod plot;
mod program;
mod progress;
mod report;
mod results;
mod run;
mod signals;
mod status;
mod submit;
mod table;
mod table_layout;
mod terminal;
mod trace;
mod trial_args;
mod worst;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use crate::error::Result;
use console::Console;
pub use program::Program;

const VIOLATION: u8 = 1;
const FAILURE: u8 = 2;
const UNFINISHED: u8 = 3;
const CELL_FLAGS: [&str; 7] = ["--algorithm", "--n", "--d", "--r", "--placement", "--positions", "--delay"];

/// Monte Carlo simulation of symmetric rendezvous search on the line: MSR, or an algorithm of your own
#[derive(Parser)]
#[command(name = "rendezvous", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no progress or notices; results, warnings and errors still appear
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

const EXAMPLES: &str = "Examples:
  rendezvous init paper && rendezvous run paper.toml
  rendezvous check results/paper
  rendezvous trace --positions 0,1,3 --r 2 --coins RLL,RRR
  rendezvous worst --n 3 --r 1.28
  rendezvous exact --positions 0,1,3 --r 1.5

Exit status:
  0 done; 1 `check` found a violation; 2 bad input or a file error;
  3 work is left (--max-time, --require-complete); 128 + signal interrupted";

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Run(run::Args),
    Report(report::Args),
    Plot(plot::Args),
    Check(check::Args),
    Compare(compare::Args),
    Trace(trace::Args),
    Worst(worst::Args),
    Exact(exact::Args),
    Status(status::Args),
    Merge(merge::Args),
    Submit(submit::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(rendezvous completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Reads the process's arguments, and does what they say.
fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| with_advice_on_cells(error).exit());
    signals::survive_size_limits();
    let console = Console::new(cli.quiet);
    let status = dispatch(cli.command, &console).unwrap_or_else(|error| {
        console.fail(&error);
        FAILURE
    });
    signals::die_if_ctrl_c();
    ExitCode::from(status)
}

/// Explains a flag of a cell that was given to a command which takes its cells from a file. clap would suggest
/// the flag with the most similar name.
fn with_advice_on_cells(mut error: clap::Error) -> clap::Error {
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let describes_a_cell = CELL_FLAGS.contains(&flag.as_str());
    let command = std::env::args_os().skip(1).find(|word| !word.to_string_lossy().starts_with('-'));
    let takes_a_file = command.is_some_and(|name| name == "run" || name == "submit");
    if error.kind() == ErrorKind::UnknownArgument && describes_a_cell && takes_a_file {
        let advice = "the cells go in an experiment file: `rendezvous init quick` writes one to edit";
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![advice.into()]));
    }
    error
}

fn dispatch(command: Command, console: &Console) -> Result<u8> {
    match command {
        Command::Init(args) => init::execute(&args, console),
        Command::Run(args) => run::execute(&args, console),
        Command::Report(args) => report::execute(&args, console),
        Command::Plot(args) => plot::execute(&args, console),
        Command::Check(args) => check::execute(&args, console),
        Command::Compare(args) => compare::execute(&args, console),
        Command::Trace(args) => trace::execute(&args, console),
        Command::Worst(args) => worst::execute(&args, console),
        Command::Exact(args) => exact::execute(&args, console),
        Command::Status(args) => status::execute(&args, console),
        Command::Merge(args) => merge::execute(&args, console),
        Command::Submit(args) => submit::execute(&args, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rendezvous", &mut script);
            console.print_verbatim(String::from_utf8_lossy(&script).trim_end())?;
            Ok(0)
        }
    }
}
