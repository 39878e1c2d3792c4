//! Starts a batch: draws each lane's homes and sorts them across lanes.

use fearless_simd::prelude::*;
use rand::Rng;

use super::batch::{Batch, Kind, Marks};
use super::lanes::{Bits, Numbers, WIDTH};
use crate::model::Cell;
use crate::sim::stream::{self, fixed_homes, inner_home};

/// With more robots, sorting each lane alone beats the network.
const LONGEST_NETWORK: usize = 1024;

pub struct Homes<S: Simd> {
    cell: Cell,
    uniform: bool,
    /// The homes of one vector.
    homes: Vec<Numbers<S>>,
    comparators: Option<Vec<(u16, u16)>>,
}

impl<S: Simd> Homes<S> {
    pub fn new(simd: S, cell: &Cell) -> Self {
        let (n, d, fixed) = (cell.n(), cell.d(), fixed_homes(cell));
        let uniform = fixed.is_none();
        let homes = fixed.unwrap_or_else(|| (0..n).map(|j| if j == 0 { 0.0 } else { d }).collect());
        let comparators = (uniform && n <= LONGEST_NETWORK).then(|| {
            let mut list = Vec::new();
            merge_exchange(n - 2, |i, j| list.push((i as u16, j as u16)));
            list
        });
        Self {
            cell: cell.clone(),
            uniform,
            homes: homes.into_iter().map(|home| Numbers::splat(simd, home)).collect(),
            comparators,
        }
    }

    /// Starts a trial for each stream.
    #[inline(always)]
    pub fn place(&mut self, streams: &mut [impl Rng + Clone], batch: &mut Batch<S>) {
        let running = Bits::first(streams.len());
        let kind = Kind { alive: running, single: running, ..Kind::default() };
        (batch.running, batch.singles, batch.quiet) = (running, running, running);
        batch.narrowest_gap = f64::INFINITY;
        batch.marks.clear();
        batch.moved = false;
        batch.marks.resize(self.homes.len(), Marks { kind, ..Marks::default() });

        let (zero, never) = (Numbers::splat(batch.simd, 0.0), Numbers::splat(batch.simd, f64::INFINITY));
        for (vector, streams) in batch.vectors.iter_mut().zip(streams.chunks_mut(WIDTH)) {
            if self.uniform {
                self.draw(streams);
            }
            let (mut gap, mut previous, mut number) = (never, -never, zero);
            for (slot, &home) in vector.slots.iter_mut().zip(&self.homes) {
                (slot.home, slot.at[0], slot.most[0], slot.first) = (home, home, zero, number);
                (gap, previous, number) = (gap.min(home - previous), home, number + 1.0);
            }
            (vector.total[0], vector.gap, vector.narrowest_gap) = (zero, gap, gap.reduce_min());
            vector.used = self.homes.len();
            batch.narrowest_gap = batch.narrowest_gap.min(vector.narrowest_gap);
        }
    }

    #[inline(always)]
    fn draw(&mut self, streams: &mut [impl Rng + Clone]) {
        let Some(comparators) = &self.comparators else {
            for (lane, stream) in streams.iter_mut().enumerate() {
                let drawn = stream::homes(&self.cell, stream);
                self.homes.iter_mut().zip(drawn).for_each(|(home, drawn)| home[lane] = drawn);
            }
            return;
        };
        let (d, inner) = (self.cell.d(), &mut self.homes[1..self.cell.n() - 1]);
        // Lane by lane: the other way round, the compiler would use slow AVX-512 scatters.
        for (lane, stream) in streams.iter_mut().enumerate().take(WIDTH) {
            let mut own = stream.clone();
            inner.iter_mut().for_each(|home| home[lane] = inner_home(&mut own, d));
            *stream = own;
        }
        for &(i, j) in comparators {
            let (i, j) = (usize::from(i), usize::from(j));
            (inner[i], inner[j]) = (inner[i].min(inner[j]), inner[i].max(inner[j]));
        }
    }
}

/// Batcher's sorting network for any length (Knuth, Algorithm 5.2.2M), one comparator at a time.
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
