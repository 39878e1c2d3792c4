//! Starts a batch: draws each lane's homes and sorts them across lanes.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use rand::Rng;

use super::batch::{Batch, Kind, Marks, Slot};
use super::lanes::{Bits, Numbers, WIDTH};
use crate::model::Cell;
use crate::sim::stream::{fixed_homes, inner_home};

/// A longer sorting network is walked anew each time instead of being kept as a list.
const LONGEST_LISTED: usize = 1024;

pub struct Homes {
    d: f64,
    uniform: bool,
    /// The homes of one vector.
    homes: Vec<Numbers>,
    comparators: Option<Vec<(u16, u16)>>,
}

impl Homes {
    pub fn new(cell: &Cell) -> Self {
        let (n, d, fixed) = (cell.n(), cell.d(), fixed_homes(cell));
        let uniform = fixed.is_none();
        let homes = fixed.unwrap_or_else(|| (0..n).map(|j| if j == 0 { 0.0 } else { d }).collect());
        let comparators = (uniform && n <= LONGEST_LISTED).then(|| {
            let mut list = Vec::new();
            merge_exchange(n - 2, |i, j| list.push((i as u16, j as u16)));
            list
        });
        Self { d, uniform, homes: homes.into_iter().map(Numbers::splat).collect(), comparators }
    }

    /// Starts a trial for each stream.
    #[inline(always)]
    pub fn place<S: Simd>(&mut self, simd: S, streams: &mut [impl Rng], batch: &mut Batch) {
        let running = Bits::first(streams.len());
        let kind = Kind { alive: running, single: running, ..Kind::default() };
        batch.running = running;
        batch.marks.clear();
        batch.marks.resize(self.homes.len(), Marks { kind, ..Marks::default() });

        for (vector, streams) in batch.vectors.iter_mut().zip(streams.chunks_mut(WIDTH)) {
            if self.uniform {
                self.draw(simd, streams);
            }
            let (mut gap, mut previous) =
                (f64x8::splat(simd, f64::INFINITY), f64x8::splat(simd, f64::NEG_INFINITY));
            for (slot, &home) in vector.slots.iter_mut().zip(&self.homes) {
                let Slot { at: [at, _], most, size, .. } = slot;
                (slot.home, *at, *most, *size) = (home, home, Numbers::splat(0.0), Numbers::splat(1.0));
                gap = gap.min(home.load(simd) - previous);
                previous = home.load(simd);
            }
            vector.total = Numbers::splat(0.0);
            vector.gap.store(gap);
            vector.narrowest_gap = gap.reduce_min();
        }
    }

    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, streams: &mut [impl Rng]) {
        let last = self.homes.len() - 1;
        let inner = &mut self.homes[1..last];
        for home in inner.iter_mut() {
            for (lane, stream) in home.0.iter_mut().zip(&mut *streams) {
                *lane = inner_home(stream, self.d);
            }
        }
        match &self.comparators {
            Some(list) => {
                for &(i, j) in list {
                    order(simd, inner, i.into(), j.into());
                }
            }
            None => merge_exchange(
                inner.len(),
                #[inline(always)]
                |i, j| order(simd, inner, i, j),
            ),
        }
    }
}

#[inline(always)]
fn order<S: Simd>(simd: S, homes: &mut [Numbers], i: usize, j: usize) {
    let (a, b) = (homes[i].load(simd), homes[j].load(simd));
    homes[i].store(a.min(b));
    homes[j].store(a.max(b));
}

/// Batcher's sorting network for any length (Knuth, Algorithm 5.2.2M), one comparator at a time.
#[inline(always)]
fn merge_exchange(len: usize, mut compare: impl FnMut(usize, usize)) {
    let top = len.next_power_of_two() / 2;
    let mut run = top;
    while run > 0 {
        let (mut q, mut offset, mut distance) = (top, 0, run);
        loop {
            for first in (offset..len - distance).step_by(2 * run) {
                for i in first..(first + run).min(len - distance) {
                    compare(i, i + distance);
                }
            }
            if q == run {
                break;
            }
            (distance, q, offset) = (q - run, q / 2, run);
        }
        run /= 2;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_network_sorts_every_input_of_zeros_and_ones() {
        for len in 0..=12 {
            for input in 0..1u32 << len {
                let mut bits: Vec<u32> = (0..len).map(|i| input >> i & 1).collect();
                super::merge_exchange(len, |i, j| {
                    (bits[i], bits[j]) = (bits[i] & bits[j], bits[i] | bits[j])
                });
                assert!(bits.is_sorted(), "{len} items, input {input:b}");
            }
        }
    }
}
