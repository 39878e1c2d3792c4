//! Hands one phase of one lane to the reference simulator, where the sweeps cannot settle it.

use fearless_simd::prelude::*;

use super::batch::{Batch, Marks};
use super::lanes::{Bits, WIDTH};
use crate::sim::phase::Phase;
use crate::sim::reference::{Line, Plain, Robot, State};

/// Replays the phase and writes the result back as one in which nobody touched, so that
/// the sweeps still to come leave it alone.
#[cold]
pub fn replay<S: Simd>(batch: &mut Batch<S>, lane: usize, phase: &Phase) {
    let (vector, marks, n) = (&mut batch.vectors[lane / WIDTH], &mut batch.marks, batch.n as f64);
    let (i, bit, half) = (lane % WIDTH, Bits::lane(lane), usize::from(phase.is_second()));
    let occupied: Vec<usize> = (0..marks.len()).filter(|&j| marks[j].kind.alive.has(lane)).collect();
    let mut line = Line::new(
        Plain,
        occupied.iter().map(|&j| {
            let (slot, kind) = (&vector.slots[j], marks[j].kind);
            let kinds = [(kind.single, State::Single), (kind.left, State::Left), (kind.right, State::Right)];
            let state = kinds
                .into_iter()
                .find(|(lanes, _)| lanes.has(lane))
                .map_or(State::Internal, |(_, state)| state);
            Robot::new(slot.home[i], slot.at[half][i], state, marks[j].rightward.has(lane))
        }),
    );
    let contacts = line.play(phase);

    // For each new head: its leftmost slot, and its largest distance.
    let (mut gathered, mut walked, mut next_first) = (vec![(0, 0.0_f64); occupied.len()], 0.0, n);
    let mut next = vector.used;
    for ((&j, walk), head) in occupied.iter().zip(line.distances()).zip(line.carriers()).rev() {
        let most = vector.slots[j..next].iter().fold(0.0, |most, slot| slot.most[half][i].max(most));
        next = j;
        let slot = &mut vector.slots[j];
        walked += (next_first - slot.first[i]) * walk;
        gathered[head] = (j, gathered[head].1.max(most + walk));
        (next_first, slot.most[1 - half][i]) = (slot.first[i], 0.0);
        let Marks { kind, touches, faced, faces, .. } = &mut marks[j];
        for lanes in
            [&mut kind.alive, &mut kind.single, &mut kind.left, &mut kind.right, touches, faced, faces]
        {
            *lanes &= !bit;
        }
    }
    vector.total[1 - half][i] = vector.total[half][i] + walked;
    if let Some(last) = contacts.last().filter(|_| line.is_gathered()) {
        let distance = gathered.iter().fold(0.0, |most, head| head.1.max(most));
        let values =
            [distance, vector.total[1 - half][i] / n, phase.start + last.time, phase.rounds_begun().into()];
        vector.outcome.iter_mut().zip(values).for_each(|(noted, value)| noted[i] = value);
        batch.running &= !bit;
        return;
    }
    for (head, robot) in line.heads() {
        let (j, most) = gathered[head];
        let (slot, kind) = (&mut vector.slots[j], &mut marks[j].kind);
        (slot.home[i], slot.at[1 - half][i], slot.most[1 - half][i]) = (robot.home, robot.goal, most);
        kind.alive |= bit;
        match robot.state {
            State::Single => kind.single |= bit,
            State::Left => kind.left |= bit,
            State::Right => kind.right |= bit,
            State::Internal | State::Follower => {}
        }
    }
}
