//! The reference simulator: one trial, from contact to contact, by the rules in `docs/model.md`.

mod agenda;
mod line;
mod robot;

pub use line::{Contact, Effect, Line};
pub use robot::{Robot, State};

use super::phase::{Phase, Timetable};
use crate::model::Outcome;

/// How a trial ended.
pub struct Ending {
    pub phase: Phase,
    pub last: Contact,
    pub distances: Vec<f64>,
}

impl Ending {
    pub fn outcome(&self) -> Outcome {
        Outcome {
            distance: self.distances.iter().copied().fold(0.0, f64::max),
            robot_distance: self.distances.iter().sum::<f64>() / self.distances.len() as f64,
            time: self.phase.start + self.last.time,
            rounds: self.phase.rounds_begun(),
        }
    }
}

/// Plays a trial, showing `watch` the line and the contacts after each phase.
/// Returns nothing if the coins run out first.
pub fn play(
    homes: &[f64],
    timetable: &mut Timetable,
    mut coins: impl Iterator<Item = Vec<bool>>,
    mut watch: impl FnMut(&Phase, &Line, &[Contact]),
) -> Option<Ending> {
    let mut line = Line::new(homes.iter().map(|&home| Robot::new(home, home, State::Single, false)));
    let mut index = 0;
    loop {
        let phase = timetable.phase(index);
        if phase.is_second() {
            line.steer(|_, robot| !robot.heads_right);
        } else {
            let coins = coins.next()?;
            line.steer(
                |j, robot| if robot.state == State::Single { coins[j] } else { robot.state == State::Right },
            );
        }
        let contacts = line.play(&phase);
        watch(&phase, &line, &contacts);
        if line.is_gathered() {
            return Some(Ending { phase, last: *contacts.last()?, distances: line.distances() });
        }
        index += 1;
    }
}
