//! `rendezvous init`.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::args::choice;
use super::console::Console;
use crate::error::{At, Error, Result};
use crate::experiment::EXAMPLES;

/// Write an example experiment into the current folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rendezvous init quick && rendezvous run quick.toml")]
pub struct Args {
    /// Which one; it is written as EXAMPLE.toml, never over an existing file
    #[arg(default_value = "paper", value_parser = choice(EXAMPLES, |(name, _)| name), ignore_case = true)]
    example: (&'static str, &'static str),
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let (name, text) = args.example;
    let path = PathBuf::from(format!("{name}.toml"));
    let mut file = match File::create_new(&path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            return Err(Error::Input(format!("{name}.toml already exists, and is left as it is")));
        }
        file => file.at("create", &path)?,
    };
    file.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(&path))).at("write", &path)?;
    console.inform(format_args!("Wrote {name}.toml. Next: rendezvous run {name}.toml"));
    Ok(0)
}
