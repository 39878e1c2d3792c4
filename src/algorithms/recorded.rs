//! Stands in for an algorithm that this program lacks, so that its stored results can be read and drawn.

use std::ops::Range;

use super::definition::Definition;
use super::event_based::engine_cost;
use super::table::lacking;
use crate::error::{Error, Result};
use crate::model::{Cell, Facts, RobotOutcomes, Tail};
use crate::sim::{Kernel, Script, Simulator, Streams, Trace};

pub struct Recorded;

fn facts(cell: &Cell) -> Facts {
    let recorded = cell.signature().recorded.as_ref().and_then(|facts| facts.get(&cell.id()));
    recorded.copied().unwrap_or(Facts { bound: None, tail: Tail::Undeclared, period: cell.r() * cell.r() })
}

impl Definition for Recorded {
    fn admit(&self, _cell: &Cell) -> Result<()> {
        Ok(())
    }

    fn bound(&self, cell: &Cell) -> Option<f64> {
        facts(cell).bound
    }

    fn tail(&self, cell: &Cell) -> Tail {
        facts(cell).tail
    }

    fn period(&self, cell: &Cell) -> f64 {
        facts(cell).period
    }

    fn wasted_round(&self, _cell: &Cell) -> f64 {
        0.0
    }

    fn cost(&self, cell: &Cell) -> f64 {
        engine_cost(cell)
    }

    fn is_in_paper(&self) -> bool {
        false
    }

    fn runs_on_event_engine(&self) -> bool {
        true
    }

    fn simulator(&self, cell: &Cell, _kernel: Kernel) -> Result<Simulator> {
        Err(Error::Input(lacking(cell.algorithm())))
    }

    fn follow_robots(&self, cell: &Cell, _streams: Streams, _trials: Range<u64>) -> Result<RobotOutcomes> {
        Err(Error::Input(lacking(cell.algorithm())))
    }

    fn trace(&self, cell: &Cell, _streams: Streams, _trial: u64, _script: Option<&Script>) -> Result<Trace> {
        Err(Error::Input(lacking(cell.algorithm())))
    }
}
