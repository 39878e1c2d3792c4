//! What a folder says of single trials.

use std::collections::{BTreeMap, HashMap};

use super::sampler::{Depth, Sample};
use crate::error::Result;
use crate::model::{Cell, Fingerprint, Witness};
use crate::search::WorstHomes;
use crate::stats::{Measures, Row};
use crate::store::{KeptFile, KeptTrial};
use crate::workflow::Stored;

/// Where evidence comes from. Of several mismatches, the one whose source comes first is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RecordSource {
    /// The worst trial in `state/`.
    SavedWork,
    /// The worst trial and the witness in a row of a table: the summary, or a search.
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
    pub seed: u64,
    pub records: Vec<Record<'a>>,
}

#[derive(Clone)]
pub enum Record<'a> {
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

impl Record<'_> {
    fn worst_of(measures: &Measures) -> Self {
        Self::WorstTrial { trial: measures.worst_trial, ratio: measures.max }
    }
}

impl<'a> Evidence<'a> {
    /// Returns what a source says of a cell, or `None` if it has nothing on it. Kept trials are read file by
    /// file instead.
    pub fn of(stored: &Stored, source: RecordSource, cell: &Cell) -> Option<Self> {
        let account = stored.ledger.account(cell);
        let records = match source {
            RecordSource::SavedWork => vec![Record::worst_of(&account.total().measures(cell.d())?)],
            RecordSource::Summary => {
                let row = stored.last_row(cell)?;
                let mut records = vec![Record::worst_of(row.measures.as_ref()?)];
                // A witness that the saved work has too is replayed as part of that.
                records.extend(row.witness.filter(|&it| Some(it) != account.witness).map(Record::Witness));
                records.extend(stored.summary_lacks_witnesses(cell).then_some(Record::TimedFromFirstMove));
                records
            }
            RecordSource::Witness => vec![Record::Witness(account.witness?)],
            RecordSource::KeptTrials => return None,
        };
        Some(Self { cell: cell.clone(), source, seed: stored.known_origin()?.seed, records })
    }

    /// Returns what a search says of its worst homes.
    pub fn of_search(found: &WorstHomes) -> Option<Self> {
        let first_trials = found.row.witness.map_or(Record::TimedFromFirstMove, Record::Witness);
        Some(Self {
            cell: found.cell().clone(),
            source: RecordSource::Summary,
            seed: found.question.seed,
            records: vec![Record::worst_of(found.row.measures.as_ref()?), first_trials],
        })
    }

    pub fn has_many_trials(&self) -> bool {
        self.records.iter().any(|record| matches!(record, Record::Witness(_) | Record::TimedFromFirstMove))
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
                Some(Evidence { cell, source: RecordSource::KeptTrials, seed: file.origin.seed, records })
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
