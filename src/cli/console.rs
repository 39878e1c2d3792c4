//! Results go to stdout, everything else to stderr. Neither may panic, and signals only set a flag.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::progress::Meter;
use super::{signals, terminal};
use crate::analysis::{light_tail_warnings, undeclared_tail_note};
use crate::error::{At, Error, Result};
use crate::stats::Row;
use crate::workflow::{Observer, Progress};

pub struct Console {
    quiet: bool,
    /// Whether standard output was a terminal at the start.
    has_terminal: bool,
    meter: Mutex<Meter>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        // An algorithm's panics, and those of polars over corrupt files, become errors with messages of their
        // own.
        let default_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !crate::sim::event::intercept_panic(panic) && !crate::store::is_reading_parquet() {
                default_hook(panic);
            }
        }));
        Self { quiet, has_terminal: io::stdout().is_terminal(), meter: Mutex::default() }
    }

    /// From here on, signals ask the work to stop instead of ending the process.
    pub fn catch_signals(&self) -> Result<()> {
        signals::catch().map_err(|error| Error::Input(format!("cannot catch signals: {error}")))
    }

    /// The exit status that a caught signal calls for, or 0.
    pub fn signal_status(&self) -> u8 {
        signals::last().map_or(0, |signal| 128 + signal as u8)
    }

    /// Prints text for people, wrapped to the terminal's width.
    pub fn print(&self, text: impl Display) -> Result<()> {
        let width = terminal::width();
        let lines: Vec<String> =
            text.to_string().split('\n').flat_map(|line| terminal::wrap(line, width)).collect();
        self.print_verbatim(lines.join("\n"))
    }

    /// Prints JSON, scripts or commands as they are. It is no error if the reader has gone away, as `head`
    /// does, or if the terminal has.
    pub fn print_verbatim(&self, text: impl Display) -> Result<()> {
        self.meter().clear();
        match writeln!(io::stdout().lock(), "{text}") {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            Err(_) if self.has_terminal || self.is_interrupted() => Ok(()),
            result => result.at("write to", Path::new("standard output")),
        }
    }

    pub fn inform(&self, text: impl Display) {
        if !self.quiet {
            self.complain(text);
        }
    }

    pub fn warn(&self, text: impl Display) {
        self.complain(format_args!("warning: {text}"));
    }

    /// Warns if these rows contradict their algorithm's declaration of a light tail, or if there is none.
    pub fn warn_of_tails<'a>(&self, rows: impl IntoIterator<Item = &'a Row> + Clone) {
        if let Some(note) = undeclared_tail_note(rows.clone()) {
            self.inform(note);
        }
        for warning in light_tail_warnings(rows) {
            self.warn(warning);
        }
    }

    pub fn fail(&self, error: &Error) {
        self.complain(format_args!("error: {error}"));
    }

    /// Writes a message to standard error. Only its first line is wrapped, as the others are commands to copy
    /// or excerpts of files.
    fn complain(&self, text: impl Display) {
        let text = text.to_string();
        let (prose, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
        let prose = terminal::wrap(prose, terminal::message_width()).join("\n");
        self.meter().clear();
        let _ = writeln!(io::stderr().lock(), "{prose}{rest}");
    }

    fn meter(&self) -> MutexGuard<'_, Meter> {
        self.meter.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Console {
    fn note(&self, message: &str) {
        self.warn(message);
    }

    fn progress(&self, progress: Progress) {
        if !self.quiet {
            self.meter().show(progress);
        }
    }

    fn best_so_far(&self, description: &str) {
        self.meter().best_so_far = Some(description.to_owned());
    }

    fn is_interrupted(&self) -> bool {
        self.signal_status() != 0
    }

    fn abandon_if_asked(&self, why: &str) {
        if signals::is_repeated() {
            self.fail(&Error::Algorithm(why.to_owned()));
            signals::die_if_ctrl_c();
            std::process::exit(self.signal_status().into());
        }
    }
}
