//! Starts a batch: draws each lane's homes and sorts them across lanes.

use fearless_simd::prelude::*;
use rand::Rng;

use super::batch::{Batch, Marks, States};
use super::bits::Bits;
use super::lanes::{Numbers, WIDTH};
use super::network;
use crate::model::Cell;
use crate::sim::stream::{Homes, inner_home};

/// The most robots that the sorting network takes. With more, sorting by buckets is faster.
const LONGEST_NETWORK: usize = 2048;

pub struct HomeSampler<S: Simd> {
    cell: Cell,
    uniform: bool,
    /// The homes of one vector. The last home, and copies of it, pad the inner ones for the sorting network.
    homes: Vec<Numbers<S>>,
    /// For each bucket, the next free place among the homes.
    buckets: Vec<u32>,
}

impl<S: Simd> HomeSampler<S> {
    pub fn new(simd: S, cell: &Cell) -> Self {
        let n = cell.n();
        let d = cell.d();
        let (mut homes, uniform) = match Homes::of(cell) {
            Homes::Fixed(homes) => (homes, false),
            Homes::Uniform => (vec![0.0], true),
        };
        let padding = if uniform && n <= LONGEST_NETWORK { 1 + network::padded(n - 2) } else { 0 };
        homes.resize(n.max(padding), d);
        Self {
            cell: cell.clone(),
            uniform,
            homes: homes.into_iter().map(|home| Numbers::splat(simd, home)).collect(),
            buckets: Vec::new(),
        }
    }

    /// Starts a trial for each stream.
    #[inline(always)]
    pub fn place<const V: usize>(&mut self, streams: &mut [impl Rng + Clone], batch: &mut Batch<S, V>) {
        let running = Bits::first(streams.len());
        let kind = States { alive: running, single: running, ..States::default() };
        batch.running = running;
        batch.singles = running;
        batch.quiet = running;
        batch.narrowest_gap = f64::INFINITY;
        batch.moved = false;
        batch.wasted = 0;
        batch.marks.clear();
        batch.marks.resize(batch.n, Marks { kind, ..Marks::default() });

        let zero = Numbers::splat(batch.simd, 0.0);
        let never = Numbers::splat(batch.simd, f64::INFINITY);
        for (vector, streams) in batch.vectors.iter_mut().zip(streams.chunks_mut(WIDTH)) {
            if self.uniform {
                self.draw(streams);
            }
            let mut gap = never;
            let mut previous = -never;
            for (slot, &home) in vector.slots.iter_mut().zip(&self.homes[..batch.n]) {
                slot.home = home;
                slot.at[0] = home;
                slot.most[0] = zero;
                slot.robots = zero + 1.0;
                gap = gap.min(home - previous);
                previous = home;
            }
            vector.total[0] = zero;
            vector.gap = gap;
            vector.narrowest_gap = gap.reduce_min();
            vector.used = batch.n;
            batch.narrowest_gap = batch.narrowest_gap.min(vector.narrowest_gap);
        }
    }

    #[inline(always)]
    fn draw(&mut self, streams: &mut [impl Rng + Clone]) {
        let d = self.cell.d();
        let count = self.cell.n() - 2;
        let inner = &mut self.homes[1..=count];
        if self.cell.n() > LONGEST_NETWORK {
            for (lane, stream) in streams.iter_mut().enumerate().take(WIDTH) {
                draw_into_buckets(stream, d, &mut self.buckets, inner, lane);
            }
            return insertion_sort(inner);
        }
        // The homes are drawn lane by lane. The other way round, the compiler would use slow AVX-512
        // scatters.
        for (lane, stream) in streams.iter_mut().enumerate().take(WIDTH) {
            let mut own = stream.clone();
            for home in inner.iter_mut() {
                home[lane] = inner_home(&mut own, d);
            }
            *stream = own;
        }
        network::sort(
            &mut self.homes[1..=network::padded(count)],
            count,
            #[inline(always)]
            |a, b| (a.min(b), a.max(b)),
        );
    }
}

/// Draws one lane's homes almost in order, with a bucket for each. They are drawn twice, to count and to
/// place them, as that is cheaper than keeping them.
#[inline(always)]
fn draw_into_buckets<S: Simd, R: Rng + Clone>(
    stream: &mut R,
    d: f64,
    buckets: &mut Vec<u32>,
    homes: &mut [Numbers<S>],
    lane: usize,
) {
    let count = homes.len();
    let scale = count as f64 / d;
    let bucket = |home: f64| ((home * scale) as u32 as usize).min(count - 1);
    buckets.clear();
    buckets.resize(count, 0);
    let mut counting = stream.clone();
    let mut placing = stream.clone();
    let mut before = 0;
    for _ in 0..count {
        buckets[bucket(inner_home(&mut counting, d))] += 1;
    }
    for size in buckets.iter_mut() {
        (*size, before) = (before, before + *size);
    }
    for _ in 0..count {
        let home = inner_home(&mut placing, d);
        let place = &mut buckets[bucket(home)];
        homes[*place as usize][lane] = home;
        *place += 1;
    }
    *stream = placing;
}

/// Sorts all lanes at once, quickly if they are almost in order.
#[inline(always)]
fn insertion_sort<S: Simd>(homes: &mut [Numbers<S>]) {
    for mut j in 1..homes.len() {
        let mut least = homes[j];
        while j > 0 && least.simd_lt(homes[j - 1]).any_true() {
            (least, homes[j]) = (least.min(homes[j - 1]), least.max(homes[j - 1]));
            j -= 1;
        }
        homes[j] = least;
    }
}
