//! Hands one phase of one trial to the reference simulator, in the rare cases that the vector code cannot
//! decide.

use fearless_simd::prelude::*;

use super::batch::{Batch, Marks, States};
use super::bits::Bits;
use super::lanes::WIDTH;
use crate::sim::phase::Phase;
use crate::sim::reference::{Floats, Line, MsrRobot};

/// Beyond this many times `d`, a reach leaves too few digits to tell end points apart.
const LONGEST_REACH: f64 = 1e6;

/// The lanes whose homes cannot be told apart in a phase.
#[inline(always)]
pub fn beyond_precision<S: Simd, const V: usize>(batch: &Batch<S, V>, phase: &Phase) -> Bits<V> {
    if phase.reach > LONGEST_REACH * batch.d { batch.running } else { batch.gaps_under(2.0 * phase.tie) }
}

/// Replays the phase and writes the result back as one in which nobody touched, so that
/// the scans still to come leave it alone.
#[cold]
pub fn replay<S: Simd, const V: usize>(batch: &mut Batch<S, V>, lane: usize, phase: &Phase) {
    let vector = &mut batch.vectors[lane / WIDTH];
    let marks = &mut batch.marks;
    let n = batch.n as f64;
    let i = lane % WIDTH;
    let bit = Bits::lane(lane);
    let half = usize::from(phase.is_second());
    let occupied = occupied_slots(&marks[..vector.used], lane);
    let robot = |&j: &usize| {
        let slot = &vector.slots[j];
        let mark = &marks[j];
        MsrRobot::new(slot.home[i], slot.at[half][i], mark.kind.state(lane), mark.rightward.has(lane))
    };
    let mut line = Line::new(Floats, occupied.iter().map(robot));
    let contacts = line.play(phase);

    let mut leftmost_slots = vec![0; occupied.len()];
    let mut walked = 0.0;
    let mut distance = 0.0_f64;
    let mut next = vector.used;
    for ((&j, walk), leader) in occupied.iter().zip(line.distances()).zip(line.carriers()).rev() {
        let most = vector.slots[j..next].iter().fold(0.0, |most, slot| slot.most[half][i].max(most)) + walk;
        walked += vector.slots[j..next].iter().map(|slot| slot.robots[i]).sum::<f64>() * walk;
        let slot = &mut vector.slots[j];
        slot.most[1 - half][i] = most;
        distance = distance.max(most);
        leftmost_slots[leader] = j;
        next = j;
        let Marks { kind, touches, faced, faces, .. } = &mut marks[j];
        *kind = kind.within(!bit);
        *touches &= !bit;
        *faced &= !bit;
        *faces &= !bit;
    }
    vector.total[1 - half][i] = vector.total[half][i] + walked;
    if let Some(last) = contacts.last()
        && line.is_gathered()
    {
        let values =
            [distance, vector.total[1 - half][i] / n, phase.start + last.time, phase.rounds_begun().into()];
        for (noted, value) in vector.outcome.iter_mut().zip(values) {
            noted[i] = value;
        }
        batch.running &= !bit;
        return;
    }
    for (leader, robot) in line.leaders() {
        let slot = &mut vector.slots[leftmost_slots[leader]];
        slot.home[i] = robot.home;
        slot.at[1 - half][i] = robot.goal;
        marks[leftmost_slots[leader]].kind.add(States::of(robot.state, bit));
    }
}

/// Returns the slots that are alive in a lane. That is unpredictable, so every index is written without a
/// branch, and only those of live slots are kept.
fn occupied_slots<const V: usize>(marks: &[Marks<V>], lane: usize) -> Vec<usize> {
    let mut slots = vec![0; marks.len()];
    let mut count = 0;
    for (j, mark) in marks.iter().enumerate() {
        slots[count] = j;
        count += usize::from(mark.kind.alive.has(lane));
    }
    slots.truncate(count);
    slots
}
