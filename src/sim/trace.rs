//! One trial in full: every contact, and every robot's distance.

use serde::Serialize;

use super::paths::Paths;
use super::phase::{Phase, Timetable};
use super::reference::{self, Contact, Effect, Line};
use super::stream::{self, Streams};
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, DELAY, Outcome};

/// What a contact did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Meeting {
    /// Both robots changed their state. In MSR, two singles became boundary robots L and R, and wait.
    Pair,
    /// Any other meeting after which neither follows. In MSR, an L met its R, and both wait.
    Wait,
    /// One follows the other, which stops for good. In MSR, an R met an L, and both turned internal.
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
    /// The time of the contact.
    pub time: f64,
    /// The round, from 0.
    pub round: u32,
    /// The phase of the round: 1 or 2.
    pub phase: u8,
    /// The place of the contact.
    pub point: f64,
    /// The left robot, numbered from 0 by its home.
    pub left: usize,
    /// The right robot.
    pub right: usize,
    /// What the contact did.
    pub kind: Meeting,
}

/// One trial in full.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The expansion radius.
    pub r: f64,
    /// The homes.
    pub positions: Vec<f64>,
    /// The `k`-th entry has an `L` or `R` for the `k`-th coin of each robot. In MSR that is the coin of round
    /// `k`, which only singles heed.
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
    /// If directions are private, an `L` or `R` for each robot: the side of the line that it calls right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub facing: Option<String>,
    #[serde(skip)]
    pub(super) outcome: Outcome,
    /// For each event, the states of its two robots before and after. This and the fields below are empty for
    /// MSR.
    #[serde(skip)]
    pub(crate) states: Vec<[[&'static str; 2]; 2]>,
    #[serde(skip)]
    pub(crate) starts: Vec<f64>,
    #[serde(skip)]
    pub(super) recorded_paths: Option<Paths>,
    /// Whether some robot has drawn random numbers that are no coins.
    #[serde(skip)]
    pub(crate) has_other_draws: bool,
    /// The fault that ended the trial before all had met, if any.
    #[serde(skip)]
    pub(crate) fault: Option<String>,
}

/// Given coins and starts, in place of random ones.
pub struct Script {
    pub coins: Vec<Vec<bool>>,
    /// Each robot's start time. It is empty if all start at 0.
    pub starts: Vec<f64>,
}

impl Script {
    pub fn new(cell: &Cell, coins: &[impl AsRef<str>], starts: &[f64]) -> Result<Self> {
        let wrong = |why: String| Err(Error::Input(why));
        match (cell.parameter(DELAY.name()), starts) {
            _ if stream::fixed_homes(cell).is_none() => {
                wrong("given coins need fixed homes: explicit or equidistant ones".into())
            }
            (None, [_, ..]) => {
                wrong(format!("in {} all robots start together, so it takes no starts", cell.algorithm()))
            }
            (Some(delay), []) if delay > 0.0 => {
                wrong("with a delay, given coins need given starts too (--starts)".into())
            }
            (_, [_, ..])
                if starts.len() != cell.n()
                    || starts.iter().any(|&start| DELAY.range.check(start).is_err()) =>
            {
                wrong(format!(
                    "the starts must be {} times, one for each robot, each {}",
                    cell.n(),
                    DELAY.range.in_words()
                ))
            }
            _ => {
                let coins = coins.iter().map(|letters| read_coins(letters.as_ref(), cell.n()));
                Ok(Self { coins: coins.collect::<Result<_>>()?, starts: starts.to_vec() })
            }
        }
    }
}

impl Trace {
    /// Plays a trial of MSR on the reference simulator.
    pub(crate) fn of_msr(cell: &Cell, streams: Streams, trial: u64, script: Option<&Script>) -> Result<Self> {
        let mut stream = streams.trial(trial);
        let homes = stream::homes(cell, &mut stream);
        match script {
            Some(script) => Self::record(cell, homes, script.coins.iter().cloned()),
            None => Self::record(cell, homes, stream::coins(cell.n(), stream)),
        }
    }

    /// The metrics of this trial.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    pub(crate) fn paths(&self) -> Paths {
        self.recorded_paths
            .clone()
            .unwrap_or_else(|| Paths::of_msr(&self.positions, self.r, &self.coins, self.time))
    }

    fn record(cell: &Cell, positions: Vec<f64>, coins: impl Iterator<Item = Vec<bool>>) -> Result<Self> {
        let mut letters = Vec::<String>::new();
        let mut events = Vec::new();
        let noted = coins.inspect(|round| {
            letters.push(round.iter().map(|&right| if right { 'R' } else { 'L' }).collect());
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
        let rounds = outcome.rounds;
        let distances = ending.distances;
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
            facing: None,
            outcome,
            states: Vec::new(),
            starts: Vec::new(),
            recorded_paths: None,
            has_other_draws: false,
            fault: None,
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
    let time = phase.start + contact.time;
    let round = phase.round() as u32;
    let half = 1 + u8::from(phase.is_second());
    Event { time, round, phase: half, point: contact.at, left: contact.left, right: contact.right, kind }
}
