//! The reference simulator: one trial, from contact to contact, by the rules in `docs/model.md`.

mod arithmetic;
mod contact_queue;
mod line;
mod robot;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::Rng;

pub use arithmetic::{Arithmetic, Floats, Length};
pub use line::{Contact, Effect, Line};
pub use robot::{MsrRobot, State};

use super::msr_kernel::{MsrKernel, OpenStreams};
use super::phase::{Phase, Timetable};
use super::stream::{self, Streams};
use crate::model::{Cell, Outcome, Outcomes, RobotOutcomes};

/// How a trial ended.
pub struct TrialEnd {
    pub phase: Phase,
    pub last: Contact,
    pub distances: Vec<f64>,
}

impl TrialEnd {
    pub fn outcome(&self) -> Outcome {
        Outcome {
            distance: self.distances.iter().copied().fold(0.0, f64::max),
            robot_distance: self.distances.iter().sum::<f64>() / self.distances.len() as f64,
            time: self.phase.start + self.last.time,
            rounds: self.phase.rounds_begun(),
        }
    }
}

/// Plays a trial, and calls `watch` with the line and the contacts after each phase. Returns `None` if the
/// coins run out first.
pub fn play(
    homes: &[f64],
    timetable: &mut Timetable,
    mut coins: impl Iterator<Item = Vec<bool>>,
    mut watch: impl FnMut(&Phase, &Line, &[Contact]),
) -> Option<TrialEnd> {
    let mut line =
        Line::new(Floats, homes.iter().map(|&home| MsrRobot::new(home, home, State::Single, false)));
    let mut index = 0;
    loop {
        let phase = timetable.phase(index);
        if phase.is_second() {
            line.steer(|_, robot| !robot.goes_right);
        } else {
            let coins = coins.next()?;
            line.steer(
                |j, robot| if robot.state == State::Single { coins[j] } else { robot.state == State::Right },
            );
        }
        let contacts = line.play(&phase);
        watch(&phase, &line, &contacts);
        if line.is_gathered() {
            return Some(TrialEnd { phase, last: *contacts.last()?, distances: line.distances() });
        }
        index += 1;
    }
}

/// Plays seeded trials, and keeps what each robot has walked.
pub fn follow_robots(cell: &Cell, streams: Streams, trials: Range<u64>) -> RobotOutcomes {
    let mut timetable = Timetable::new(cell.d(), cell.r());
    let mut out = RobotOutcomes::zeros(cell.n(), (trials.end - trials.start) as usize);
    for (row, trial) in trials.enumerate() {
        let mut stream = streams.trial(trial);
        let homes = stream::homes(cell, &mut stream);
        let ending = play(&homes, &mut timetable, stream::coins(homes.len(), stream), |_, _, _| {});
        let ending = ending.expect("a stream's coins never run out");
        out.set(row, ending.outcome(), &ending.distances);
    }
    out
}

/// Plays seeded trials one after the other.
pub struct ReferenceKernel {
    cell: Cell,
    timetable: Timetable,
}

impl ReferenceKernel {
    pub fn new(cell: &Cell) -> Self {
        Self { cell: cell.clone(), timetable: Timetable::new(cell.d(), cell.r()) }
    }
}

impl<R: Rng> MsrKernel<R> for ReferenceKernel {
    fn run(
        &mut self,
        trials: Range<u64>,
        open: OpenStreams<R>,
        stop: &AtomicBool,
        out: &mut Outcomes,
    ) -> bool {
        let mut streams = Vec::new();
        open(trials, &mut streams);
        for (row, mut stream) in streams.into_iter().enumerate() {
            let homes = stream::homes(&self.cell, &mut stream);
            let coins = stream::coins(homes.len(), stream).take_while(|_| !stop.load(Ordering::Relaxed));
            let Some(ending) = play(&homes, &mut self.timetable, coins, |_, _, _| {}) else { return false };
            out.set(row, ending.outcome());
        }
        true
    }
}
