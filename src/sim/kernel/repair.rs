//! Hands one phase of one lane to the reference simulator, where the sweeps cannot settle it.

use super::batch::{Marks, Vector};
use super::lanes::{Bits, WIDTH};
use crate::model::Outcome;
use crate::sim::phase::Phase;
use crate::sim::reference::{Line, Robot, State};

/// Replays the phase and writes the result back as one in which nobody walked or touched, so that
/// the sweeps still to come leave it alone. Returns the outcome if the trial ended.
#[cold]
pub fn replay(
    vector: &mut Vector,
    marks: &mut [Marks],
    lane: usize,
    phase: &Phase,
    n: usize,
) -> Option<Outcome> {
    let (i, half) = (lane % WIDTH, usize::from(phase.is_second()));
    let occupied: Vec<usize> = (0..marks.len()).filter(|&j| marks[j].kind.alive.has(lane)).collect();
    let mut line = Line::new(occupied.iter().map(|&j| {
        let (slot, kind) = (&vector.slots[j], marks[j].kind);
        let kinds = [(kind.single, State::Single), (kind.left, State::Left), (kind.right, State::Right)];
        let state =
            kinds.into_iter().find(|(lanes, _)| lanes.has(lane)).map_or(State::Internal, |(_, state)| state);
        Robot::new(slot.home.0[i], slot.at[half].0[i], state, marks[j].rightward.has(lane))
    }));
    let contacts = line.play(phase);

    let mut gathered = vec![(0.0_f64, 0.0); occupied.len()];
    for ((&j, walk), head) in occupied.iter().zip(line.distances()).zip(line.carriers()) {
        let (slot, (most, size)) = (&vector.slots[j], &mut gathered[head]);
        vector.total.0[i] += slot.size.0[i] * walk;
        *most = most.max(slot.most.0[i] + walk);
        *size += slot.size.0[i];
        let Marks { kind, touches, faced, faces, .. } = &mut marks[j];
        for lanes in
            [&mut kind.alive, &mut kind.single, &mut kind.left, &mut kind.right, touches, faced, faces]
        {
            *lanes &= !Bits::lane(lane);
        }
    }
    if line.is_gathered() {
        return contacts.last().map(|last| Outcome {
            distance: gathered.iter().fold(0.0, |most, head| head.0.max(most)),
            robot_distance: vector.total.0[i] / n as f64,
            time: phase.start + last.time,
            rounds: phase.rounds_begun(),
        });
    }
    for (head, robot) in line.heads() {
        let (slot, kind) = (&mut vector.slots[occupied[head]], &mut marks[occupied[head]].kind);
        (slot.most.0[i], slot.size.0[i]) = gathered[head];
        (slot.at[1 - half].0[i], slot.walk.0[i]) = (robot.goal, 0.0);
        kind.alive.set(lane, true);
        kind.single.set(lane, robot.state == State::Single);
        kind.left.set(lane, robot.state == State::Left);
        kind.right.set(lane, robot.state == State::Right);
    }
    None
}
