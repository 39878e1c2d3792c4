//! `rendezvous init`.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::args::choice;
use super::console::Console;
use crate::algorithms::check_new_name;
use crate::error::{At, Error, Result, quote};
use crate::experiment::EXAMPLES;
use crate::experiment::new_crate::{self, Dependency};
use crate::store::create_dir;

/// Write an example experiment into the current folder, or a crate for an algorithm of your own
#[derive(clap::Args)]
#[command(
    args_conflicts_with_subcommands = true,
    after_help = "Examples:
  rendezvous init quick && rendezvous run quick.toml
  rendezvous init algorithm my-search --path ~/rendezvous"
)]
pub struct Args {
    /// Which one; it is written as EXAMPLE.toml, never over an existing file
    #[arg(default_value = "paper", value_parser = choice(EXAMPLES, |(name, _)| name), ignore_case = true)]
    example: (&'static str, &'static str),
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write a crate with a small working algorithm, an experiment and a test
    #[command(group(clap::ArgGroup::new("source").required(true)))]
    Algorithm {
        /// The name of the algorithm, of its program and of its new folder
        name: String,
        /// The checkout of rendezvous on which it depends
        #[arg(long, value_name = "DIR", group = "source")]
        path: Option<PathBuf>,
        /// The URL of the git repository of rendezvous on which it depends
        #[arg(long, value_name = "URL", group = "source")]
        git: Option<String>,
    },
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let Some(Command::Algorithm { name, path, git }) = &args.command else {
        let (name, text) = args.example;
        write_new(Path::new(&format!("{name}.toml")), text)?;
        console.inform(format_args!("Wrote {name}.toml. Next: rendezvous run {name}.toml"));
        return Ok(0);
    };
    check_new_name(name)?;
    new_crate::check_place(name)?;
    let dir = Path::new(name);
    if fs::read_dir(dir).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::Input(format!(
            "{name} already exists, and is left as it is: choose another name"
        )));
    }
    let source = match path {
        Some(path) => Dependency::on_checkout(path)?,
        None => Dependency::on_repository(git.as_deref().unwrap_or_default())?,
    };
    create_dir(&dir.join("src"))?;
    for (file, text) in new_crate::files(name, &source)? {
        write_new(&dir.join(file), &text)?;
    }
    console.inform(format_args!(
        "Wrote the crate {name}. Next: cd {} && cargo run --release -- run experiment.toml",
        quote(name)
    ));
    Ok(0)
}

fn write_new(path: &Path, text: &str) -> Result<()> {
    let mut file = match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            return Err(Error::Input(format!("{} already exists, and is left as it is", path.display())));
        }
        file => file.at("create", path)?,
    };
    let written = file.write_all(text.as_bytes());
    if written.is_err() {
        let _ = fs::remove_file(path);
    }
    written.at("write", path)
}
