//! One trial in full: every contact, and every robot's distance.

use serde::Serialize;

use super::phase::{Phase, Timetable};
use super::reference::{self, Contact, Effect, Line};
use super::stream::{self, Streams};
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, Outcome};

/// What a contact did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Meeting {
    /// Two singles became boundary robots L and R, and wait.
    Pair,
    /// An L met its R, and both wait.
    Wait,
    /// An R met an L, and both turned internal.
    Internal,
    /// The left robot follows the right one from here on.
    LeftFollows,
    /// The right robot follows the left one from here on.
    RightFollows,
}

/// A contact between two robots that followed nobody.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// The clock.
    pub time: f64,
    /// The round, from 0.
    pub round: u32,
    /// 1 or 2.
    pub phase: u8,
    /// Where it happened.
    pub point: f64,
    /// The left robot, numbered from 0 by its home.
    pub left: usize,
    /// The right robot.
    pub right: usize,
    /// What it did.
    pub kind: Meeting,
}

/// A trial replayed by the reference simulator.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The expansion radius.
    pub r: f64,
    /// The homes.
    pub positions: Vec<f64>,
    /// For each round begun, an `L` or `R` for each robot. Only singles heed theirs.
    pub coins: Vec<String>,
    /// The rounds begun.
    pub rounds: u32,
    /// The phase of the rendezvous, 1 or 2.
    pub phase: u8,
    /// The clock at rendezvous.
    pub time: f64,
    /// Where all met.
    pub point: f64,
    /// What each robot walked.
    pub distances: Vec<f64>,
    /// Every contact, in order.
    pub events: Vec<Event>,
    #[serde(skip)]
    outcome: Outcome,
}

impl Trace {
    /// Replays the trial that a run with this seed has under this number.
    pub fn replay(cell: &Cell, seed: u64, trial: u64) -> Result<Self> {
        let mut stream = Streams::of(cell, seed).trial(trial);
        let homes = stream::homes(cell, &mut stream);
        Self::record(cell, homes, stream::coins(cell.n(), stream))
    }

    /// Plays a cell with fixed homes on given coins: for each round, an `L` or `R` for each robot.
    pub fn with_coins(cell: &Cell, coins: &[impl AsRef<str>]) -> Result<Self> {
        let homes = stream::fixed_homes(cell).ok_or_else(|| {
            Error::Input("given coins need fixed homes: explicit or equidistant ones".into())
        })?;
        let coins: Result<Vec<_>> =
            coins.iter().map(|letters| read_coins(letters.as_ref(), cell.n())).collect();
        Self::record(cell, homes, coins?.into_iter())
    }

    /// The metrics of this trial.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    fn record(cell: &Cell, positions: Vec<f64>, coins: impl Iterator<Item = Vec<bool>>) -> Result<Self> {
        let (mut letters, mut events) = (Vec::<String>::new(), Vec::new());
        let noted = coins.inspect(|round| {
            letters.push(round.iter().map(|&right| if right { 'R' } else { 'L' }).collect())
        });
        let watch = |phase: &Phase, _: &Line, contacts: &[Contact]| {
            events.extend(contacts.iter().map(|contact| event(phase, contact)));
        };
        let ending = reference::play(&positions, &mut Timetable::new(cell.d(), cell.r()), noted, watch);
        let ending = ending.ok_or_else(|| {
            Error::Input(format!(
                "too few coins: the robots have not all met after {}",
                counted(letters.len(), "round")
            ))
        })?;
        let outcome = ending.outcome();
        if !(outcome.time + ending.last.at + outcome.robot_distance).is_finite() {
            return Err(Error::Input("these coins agree for so long that the distances overflow".into()));
        }
        let Event { time, phase, point, .. } = event(&ending.phase, &ending.last);
        let (rounds, distances) = (outcome.rounds, ending.distances);
        Ok(Self {
            r: cell.r(),
            positions,
            coins: letters,
            rounds,
            phase,
            time,
            point,
            distances,
            events,
            outcome,
        })
    }
}

fn read_coins(letters: &str, n: usize) -> Result<Vec<bool>> {
    let coin = |letter: char| "LR".find(letter.to_ascii_uppercase()).map(|side| side == 1);
    let coins: Option<Vec<bool>> = letters.trim().chars().map(coin).collect();
    coins.filter(|coins| coins.len() == n).ok_or_else(|| {
        Error::Input(format!(
            "each round of coins must be {n} letters, L or R, one for each robot, not `{letters}`"
        ))
    })
}

fn event(phase: &Phase, contact: &Contact) -> Event {
    let kind = match contact.effect {
        Effect::Pair => Meeting::Pair,
        Effect::Wait => Meeting::Wait,
        Effect::Internal => Meeting::Internal,
        Effect::Follow { follower, .. } if follower == contact.left => Meeting::LeftFollows,
        Effect::Follow { .. } => Meeting::RightFollows,
    };
    let (time, round, half) =
        (phase.start + contact.time, phase.round() as u32, 1 + u8::from(phase.is_second()));
    Event { time, round, phase: half, point: contact.at, left: contact.left, right: contact.right, kind }
}
