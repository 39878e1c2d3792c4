//! Chooses the cells whose trials are replayed.

use std::time::{Duration, Instant};

use crate::model::Cell;

/// The time for a sample. A command that only reads cuts even a replay short after it.
pub const BRIEF: Duration = Duration::from_secs(1);
/// The number of items of each list that are begun however long that takes.
const FEWEST: usize = 4;
/// The number of items of each list that make a sample.
const SAMPLE: usize = 64;

/// How much of a folder's evidence is replayed.
#[derive(Clone, Copy)]
pub struct Depth<'a> {
    /// The cells that are replayed beside the sample.
    pub cells: &'a dyn Fn(&Cell) -> bool,
    /// Whether every file of kept trials is sampled, and not only a few.
    pub has_every_file: bool,
    /// After this long, only the first few items of each list are begun.
    pub patience: Duration,
    /// The limit on events of the experiment that is about to run.
    pub max_events: Option<u64>,
}

impl Depth<'_> {
    pub const SAMPLE: Self =
        Self { cells: &|_| false, has_every_file: false, patience: BRIEF, max_events: None };
    pub const ALL: Self =
        Self { cells: &|_| true, has_every_file: true, patience: Duration::MAX, max_events: None };

    /// How many files of kept trials are sampled, and how many row groups of each.
    pub fn kept_files_and_groups(&self) -> (usize, usize) {
        if self.has_every_file { (usize::MAX, FEWEST) } else { (FEWEST, 1) }
    }
}

/// Items from several lists, each with its rank in its list.
pub struct Sample<'a, T> {
    depth: &'a Depth<'a>,
    items: Vec<(usize, T)>,
}

impl<'a, T> Sample<'a, T> {
    pub fn new(depth: &'a Depth<'a>) -> Self {
        Self { depth, items: Vec::new() }
    }

    /// Takes some of a list of candidates, and turns those into items. The order is that of the cells' ids,
    /// which is the same in every process and follows no pattern of the grid.
    pub fn add<C>(
        &mut self,
        candidates: impl IntoIterator<Item = C>,
        cell: impl Fn(&C) -> &Cell,
        item: impl Fn(C) -> Option<T>,
    ) {
        let mut candidates: Vec<C> = candidates.into_iter().collect();
        candidates.sort_by_cached_key(|candidate| cell(candidate).id());
        let ranked = candidates.into_iter().enumerate();
        let chosen = ranked.filter(|(rank, candidate)| *rank < SAMPLE || (self.depth.cells)(cell(candidate)));
        self.items.extend(chosen.filter_map(|(rank, candidate)| Some((rank, item(candidate)?))));
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Returns the items, from each list in turn, while the patience lasts. Beyond the sample they also end
    /// once `wants_more` is false. Long items come last, so that a time limit leaves as few unseen as it can.
    pub fn in_turn<F: Fn() -> bool>(
        mut self,
        is_long: fn(&T) -> bool,
        wants_more: F,
    ) -> impl Iterator<Item = T> + use<T, F> {
        self.items.sort_by_key(|(rank, item)| (is_long(item), *rank));
        let began = Instant::now();
        let patience = self.depth.patience;
        let is_due =
            move |rank: usize| rank < FEWEST || began.elapsed() < patience && (rank < SAMPLE || wants_more());
        self.items.into_iter().filter(move |&(rank, _)| is_due(rank)).map(|(_, item)| item)
    }
}
