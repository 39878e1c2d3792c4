//! What a folder says of single trials, and whether this program gives the same.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, Ordering};

use super::sampler::{Depth, Sample};
use crate::error::{Error, Result};
use crate::model::{Cell, Fingerprint, Metric, Outcome, Witness};
use crate::sim::{Kernel, Streams};
use crate::stats::{Measures, Row};
use crate::store::{KeptFile, KeptTrial};
use crate::sweep::Worker;
use crate::workflow::session::Session;
use crate::workflow::{Progress, Stored};

/// Where evidence comes from. Of several mismatches, the one whose source comes first is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RecordSource {
    /// The worst trial in `state/`.
    SavedWork,
    /// The worst trial and the witness in the summary.
    Summary,
    /// The digest of the first trials, in `state/`.
    Witness,
    KeptTrials,
}

impl RecordSource {
    pub const OF_STATE: [Self; 2] = [Self::SavedWork, Self::Witness];
    pub const OF_RESULTS: [Self; 3] = [Self::SavedWork, Self::Witness, Self::Summary];
}

/// What one source says of one cell.
#[derive(Clone)]
pub struct Evidence<'a> {
    pub cell: Cell,
    pub source: RecordSource,
    records: Vec<Record<'a>>,
}

#[derive(Clone)]
enum Record<'a> {
    WorstTrial {
        trial: u64,
        ratio: f64,
    },
    Witness(Witness),
    /// A table without witnesses has no time to replay. But it is from a version that counted the time from
    /// the first move, so the cell's first trials must have the same time by both clocks.
    TimedFromFirstMove,
    Kept {
        file: &'a KeptFile,
        trials: Vec<KeptTrial>,
    },
}

impl<'a> Evidence<'a> {
    /// Returns what a source says of a cell, or `None` if it has nothing on it. Kept trials are read file by
    /// file instead.
    pub fn of(stored: &Stored, source: RecordSource, cell: &Cell) -> Option<Self> {
        let account = stored.ledger.account(cell);
        let worst = |it: &Measures| Record::WorstTrial { trial: it.worst_trial, ratio: it.max };
        let records = match source {
            RecordSource::SavedWork => vec![worst(&account.total().measures(cell.d())?)],
            RecordSource::Summary => {
                let row = stored.last_row(cell)?;
                let mut records = vec![worst(row.measures.as_ref()?)];
                // A witness that the saved work has too is replayed as part of that.
                records.extend(row.witness.filter(|&it| Some(it) != account.witness).map(Record::Witness));
                records.extend(stored.summary_lacks_witnesses(cell).then_some(Record::TimedFromFirstMove));
                records
            }
            RecordSource::Witness => vec![Record::Witness(account.witness?)],
            RecordSource::KeptTrials => return None,
        };
        Some(Self { cell: cell.clone(), source, records })
    }

    pub fn file(&self) -> Option<&'a KeptFile> {
        if let [Record::Kept { file, .. }] = self.records[..] { Some(file) } else { None }
    }
}

/// All that a folder holds of one algorithm.
pub struct Holdings<'a> {
    /// A cell that stands for the algorithm.
    pub cell: &'a Cell,
    pub saved: Vec<&'a Cell>,
    pub summarised: Vec<&'a Row>,
    kept: Vec<&'a KeptFile>,
}

impl<'a> Holdings<'a> {
    /// The holdings of each algorithm whose cells are `wanted`.
    pub fn all(stored: &'a Stored, wanted: &dyn Fn(&Cell) -> bool) -> Vec<Self> {
        fn of<'a, 'b>(all: &'b mut BTreeMap<&'a str, Holdings<'a>>, cell: &'a Cell) -> &'b mut Holdings<'a> {
            let empty = || Holdings { cell, saved: Vec::new(), summarised: Vec::new(), kept: Vec::new() };
            all.entry(cell.algorithm()).or_insert_with(empty)
        }
        let mut all = BTreeMap::new();
        for row in stored.last_rows().iter().filter(|row| row.trials > 0 && wanted(&row.cell)) {
            of(&mut all, &row.cell).summarised.push(row);
        }
        for cell in stored.ledger.cells().filter(|cell| wanted(cell)) {
            of(&mut all, cell).saved.push(cell);
        }
        for file in &stored.kept.files {
            let cells = file.coverage.keys().filter(|cell| wanted(cell));
            let by_algorithm: HashMap<&str, &Cell> = cells.map(|cell| (cell.algorithm(), cell)).collect();
            for cell in by_algorithm.into_values() {
                of(&mut all, cell).kept.push(file);
            }
        }
        all.into_values().collect()
    }

    pub fn name(&self) -> &'static str {
        self.cell.signature().name
    }

    pub fn has_results(&self) -> bool {
        !(self.saved.is_empty() && self.summarised.is_empty())
    }

    /// Evidence from every source. Each file of kept trials is a source of its own, as one program wrote it.
    pub fn sample<'d>(&self, stored: &Stored, depth: &'d Depth) -> Result<Sample<'d, Evidence<'a>>> {
        let mut sample = Sample::new(depth);
        for source in RecordSource::OF_STATE {
            sample.add(self.saved.iter().copied(), |cell| cell, |cell| Evidence::of(stored, source, cell));
        }
        let summarised = self.summarised.iter().map(|row| &row.cell);
        sample.add(summarised, |cell| cell, |cell| Evidence::of(stored, RecordSource::Summary, cell));
        let (files, groups) = depth.kept_files_and_groups();
        for &file in self.kept.iter().take(files) {
            let evidence = |(cell, trials)| {
                let records = vec![Record::Kept { file, trials }];
                Some(Evidence { cell, source: RecordSource::KeptTrials, records })
            };
            sample.add(self.kept_trials(file, groups)?, |(cell, _)| cell, evidence);
        }
        Ok(sample)
    }

    /// A few trials of each cell that is found in at most `most_groups` row groups from all over a file.
    fn kept_trials(&self, file: &KeptFile, most_groups: usize) -> Result<HashMap<Cell, Vec<KeptTrial>>> {
        let mut found = HashMap::new();
        let Some(groups) = file.row_groups()? else { return Ok(found) };
        let cells = file.coverage.keys().filter(|cell| cell.algorithm() == self.name()).count();
        let mut order: Vec<usize> = (0..groups.count()).collect();
        order.sort_by_key(|&index| Fingerprint::of([index as u64]));
        let samples = order.into_iter().map(|index| groups.sample(index, file, self.name()));
        for sample in samples.filter(|sample| !sample.is_empty()).take(most_groups) {
            found.extend(sample);
            if found.len() == cells {
                break;
            }
        }
        Ok(found)
    }
}

/// Evidence that this program contradicts.
pub struct Mismatch<'a> {
    pub evidence: Evidence<'a>,
    /// The fault of a trial that now goes wrong, though the stored one did not.
    pub fault: Option<Error>,
}

pub struct Replayer {
    pub seed: u64,
    pub max_events: Option<u64>,
}

impl Replayer {
    /// Replays the evidence, and returns what this program contradicts. Without a session, the replays run on
    /// this thread.
    pub fn mismatches<'a>(
        &self,
        sample: Sample<Evidence<'a>>,
        session: Option<&Session>,
    ) -> Result<Vec<Mismatch<'a>>> {
        let count = sample.len();
        let has_mismatch = AtomicBool::new(false);
        let evidence = sample.in_turn(|| !has_mismatch.load(Ordering::Relaxed));
        let mut mismatches = Vec::new();
        let mut done = 0;
        match session {
            None => {
                let stop = AtomicBool::new(false);
                let mut worker = Worker::new(Kernel::Auto, &stop);
                mismatches.extend(evidence.filter_map(|evidence| self.mismatch(&mut worker, evidence)));
            }
            Some(session) => session.run(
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
            )?,
        }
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

    /// Whether this program would give some evidence if it counted the time from the first move.
    pub fn confirms_from_first_move(&self, evidence: &Evidence) -> bool {
        self.confirms(&Evidence { cell: evidence.cell.timed_from_first_move(), ..evidence.clone() })
    }

    fn mismatch<'a>(&self, worker: &mut Worker, evidence: Evidence<'a>) -> Option<Mismatch<'a>> {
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
            if !self.gives_record(worker, &cell, record)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn gives_record(&self, worker: &mut Worker, cell: &Cell, record: &Record) -> Result<bool> {
        let mut play = |trial: u64| -> Result<Option<Outcome>> {
            let outcomes = worker.simulate(cell, Streams::of(cell, self.seed), trial..trial + 1)?;
            Ok(outcomes.and_then(|outcomes| outcomes.iter().next()))
        };
        match record {
            &Record::WorstTrial { trial, ratio } => {
                Ok(play(trial)?
                    .is_none_or(|ours| Metric::DistanceRatio.scale(ours.distance, cell.d()) == ratio))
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
                Ok(Witness::take(worker, cell, self.seed, stored.trials)?.is_none_or(|ours| ours == stored))
            }
            Record::TimedFromFirstMove => {
                let trials = Witness::size(cell, u64::MAX);
                let ours = Witness::take(worker, cell, self.seed, trials)?;
                // A worker reuses its simulator for an equal cell, whatever its clock.
                let theirs =
                    Witness::take(&mut worker.anew(), &cell.timed_from_first_move(), self.seed, trials)?;
                Ok(ours.zip(theirs).is_none_or(|(ours, theirs)| ours == theirs))
            }
        }
    }
}
