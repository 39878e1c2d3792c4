//! Whether this program gives the trials that a folder has.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use super::evidence::{Evidence, Record};
use super::messages::Change;
use super::sampler::Sample;
use crate::error::{Error, Result};
use crate::model::{Cell, Metric, Outcome, Witness};
use crate::sim::{Kernel, Streams};
use crate::sweep::Worker;
use crate::workflow::Progress;
use crate::workflow::session::Session;

/// Evidence that this program contradicts.
pub struct Mismatch<'a> {
    pub evidence: Evidence<'a>,
    /// The fault of a trial that now goes wrong, though the stored one did not.
    pub fault: Option<Error>,
}

pub struct Replayer {
    pub max_events: Option<u64>,
}

impl Replayer {
    /// Replays the evidence, and returns what this program contradicts.
    pub fn mismatches<'a>(
        &self,
        sample: Sample<Evidence<'a>>,
        session: &Session,
    ) -> Result<Vec<Mismatch<'a>>> {
        let count = sample.len();
        let has_mismatch = AtomicBool::new(false);
        let evidence = sample.in_turn(Evidence::has_many_trials, || !has_mismatch.load(Ordering::Relaxed));
        let mut mismatches = Vec::new();
        let mut done = 0;
        session.run(
            evidence,
            |worker, evidence| Ok(Some(self.mismatch(worker, evidence))),
            |result| {
                done += usize::from(result.is_some());
                mismatches.extend(result.flatten());
                has_mismatch.store(!mismatches.is_empty(), Ordering::Relaxed);
                let share = done as f64 / count as f64;
                session.observer.progress(Progress { stage: "replays", share, trials: 0 });
                Ok(true)
            },
        )?;
        // A file of which only the footer was verified may be damaged, and damage is no edit.
        let mut soundness = HashMap::new();
        mismatches.retain(|mismatch| {
            let file = mismatch.evidence.file();
            file.is_none_or(|file| *soundness.entry(&file.path).or_insert_with(|| file.is_sound()))
        });
        mismatches.sort_by_key(|mismatch| mismatch.evidence.cell.id());
        Ok(mismatches)
    }

    pub fn confirms(&self, evidence: &Evidence) -> bool {
        let stop = AtomicBool::new(false);
        matches!(self.gives(&mut Worker::new(Kernel::Auto, &stop), evidence), Ok(true))
    }

    /// Returns the change that a mismatch shows. It is one of the clock if this program would give the evidence by
    /// counting the time from the first move.
    pub fn change(&self, Mismatch { evidence, fault }: Mismatch) -> Change {
        let by_earlier_clock = Evidence { cell: evidence.cell.timed_from_first_move(), ..evidence.clone() };
        Change { is_of_clock: self.confirms(&by_earlier_clock), cell: evidence.cell, fault }
    }

    pub fn mismatch<'a>(&self, worker: &mut Worker, evidence: Evidence<'a>) -> Option<Mismatch<'a>> {
        match self.gives(worker, &evidence) {
            Ok(true) => None,
            Ok(false) => Some(Mismatch { evidence, fault: None }),
            Err(fault) => Some(Mismatch { evidence, fault: Some(fault) }),
        }
    }

    /// Whether this program gives the trials of some evidence. A replay that is stopped counts as agreeing.
    fn gives(&self, worker: &mut Worker, evidence: &Evidence) -> Result<bool> {
        let cell = evidence.cell.allowing_events(self.max_events);
        for record in &evidence.records {
            if !gives_record(worker, &cell, evidence.seed, record)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn gives_record(worker: &mut Worker, cell: &Cell, seed: u64, record: &Record) -> Result<bool> {
    let mut play = |trial: u64| -> Result<Option<Outcome>> {
        let outcomes = worker.simulate(cell, Streams::of(cell, seed), trial..trial + 1)?;
        Ok(outcomes.and_then(|outcomes| outcomes.iter().next()))
    };
    match record {
        &Record::WorstTrial { trial, ratio } => {
            Ok(play(trial)?.is_none_or(|ours| Metric::DistanceRatio.scale(ours.distance, cell.d()) == ratio))
        }
        Record::Kept { trials, .. } => {
            for kept in trials {
                if play(kept.number)?.is_some_and(|ours| ours != kept.outcome) {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        &Record::Witness(stored) => {
            Ok(Witness::take(worker, cell, seed, stored.trials)?.is_none_or(|ours| ours == stored))
        }
        Record::TimedFromFirstMove => {
            let trials = Witness::size(cell, u64::MAX);
            let ours = Witness::take(worker, cell, seed, trials)?;
            // A worker reuses its simulator for an equal cell, whatever its clock.
            let theirs = Witness::take(&mut worker.anew(), &cell.timed_from_first_move(), seed, trials)?;
            Ok(ours.zip(theirs).is_none_or(|(ours, theirs)| ours == theirs))
        }
    }
}
