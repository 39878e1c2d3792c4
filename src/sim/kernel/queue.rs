//! Decides which trials share a batch. That changes the speed and never a result.
//!
//! A vector may only walk apart while no gap in any of its lanes can close. So with few robots it pays
//! to look at each trial's homes first, and to put trials with like gaps side by side.

use std::ops::Range;

use rand::Rng;

use crate::model::{Cell, Placement};
use crate::sim::msr_kernel::OpenStreams;
use crate::sim::stream::inner_home;

/// The number of trials that are queued at a time.
pub const LENGTH: usize = 1024;
/// The most robots for which trials are sorted. With more, some gap is nearly always narrow.
const MOST_ROBOTS: usize = 8;
/// The number of classes of gaps. They are told apart down to a 256th of `d`, by their exponent and three
/// binary digits.
const CLASSES: usize = 64;
const CLASS_SHIFT: u32 = 52 - 3;

pub struct TrialQueue<R> {
    n: usize,
    d: f64,
    sorts: bool,
    opened: Vec<R>,
    pub streams: Vec<R>,
    /// For each stream, the index of its trial among those queued.
    pub rows: Vec<usize>,
}

impl<R: Rng + Clone> TrialQueue<R> {
    pub fn new(cell: &Cell) -> Self {
        let n = cell.n();
        let d = cell.d();
        let r = cell.r();
        // Sorting pays only if the usual narrowest gap stays open for a few phases.
        let saves = d / ((n - 1) * (n - 1)) as f64 > 2.0 * r * r * r * r;
        let sorts = cell.placement() == Placement::Uniform && (3..=MOST_ROBOTS).contains(&n) && saves;
        Self { n, d, sorts, opened: Vec::new(), streams: Vec::new(), rows: Vec::new() }
    }

    /// Queues at most `LENGTH` trials.
    #[inline(always)]
    pub fn fill(&mut self, trials: Range<u64>, open: OpenStreams<R>) {
        self.streams.clear();
        open(trials, &mut self.streams);
        self.rows.clear();
        self.rows.extend(0..self.streams.len());
        if !self.sorts {
            return;
        }
        self.opened.clone_from(&self.streams);
        let mut classes = [0; LENGTH];
        let mut starts = [0; CLASSES + 1];
        for (class, stream) in classes.iter_mut().zip(&self.opened) {
            *class = self.class(stream.clone());
            starts[usize::from(*class) + 1] += 1;
        }
        for class in 1..CLASSES {
            starts[class] += starts[class - 1];
        }
        for (row, (stream, &class)) in self.opened.iter().zip(&classes).enumerate() {
            let place = &mut starts[usize::from(class)];
            self.streams[*place] = stream.clone();
            self.rows[*place] = row;
            *place += 1;
        }
    }

    #[inline(always)]
    fn class(&self, mut stream: R) -> u8 {
        // Floats that are not negative compare as their bits do.
        let mut homes = [0.0; MOST_ROBOTS];
        let mut gap = self.d.to_bits();
        homes[1] = self.d;
        for j in 2..self.n {
            homes[j] = inner_home(&mut stream, self.d);
            gap = homes[..j].iter().fold(gap, |gap, other| gap.min((homes[j] - other).abs().to_bits()));
        }
        ((self.d.to_bits() - gap) >> CLASS_SHIFT).min(CLASSES as u64 - 1) as u8
    }
}
