//! The whole command line, with a user's algorithms added.

use std::process::ExitCode;

use super::FAILURE;
use super::console::Console;
use crate::algorithms::register;
use crate::error::Error;
use crate::sim::event::Algorithm;

/// Every command of `rendezvous`, for a program that has algorithms of its own.
#[derive(Debug, Default)]
#[must_use = "nothing happens before `run`"]
pub struct Program {
    refusal: Option<Error>,
}

impl Program {
    /// A program that has only the built-in algorithms.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an algorithm, as [`register`] does.
    pub fn with<A: Algorithm>(self) -> Self {
        if self.refusal.is_some() {
            return self;
        }
        Self { refusal: register::<A>().err() }
    }

    /// Reads the process's arguments and does what they say. `main` should return the result.
    pub fn run(self) -> ExitCode {
        let Some(refusal) = self.refusal else { return super::main() };
        Console::new(false).fail(&refusal);
        ExitCode::from(FAILURE)
    }
}
