//! The ways in which an algorithm can go wrong in a trial.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, PanicHookInfo, catch_unwind};

use super::algorithm::Step;
use crate::model::number::{brief, grouped};

#[derive(Clone, Debug)]
pub enum Fault {
    Panic(String),
    /// A step is not finite, or ends in the past.
    BadStep {
        robot: usize,
        step: Step,
        clock: f64,
    },
    Passing {
        left: usize,
        right: usize,
    },
    BothFollow {
        left: usize,
        right: usize,
    },
    AllAtRest,
    /// The robots have not met by this time.
    NeverMeet(f64),
    /// The clock is so large that a robot's step is lost in rounding.
    LostInRounding {
        robot: usize,
        time: f64,
    },
    /// The trial has reached its limit on events. The fault also says whether the clock had stopped long
    /// before.
    TooManyEvents {
        limit: u64,
        is_stalled: bool,
    },
    TooFewCoins(usize),
}

impl Fault {
    /// Whether the robots broke no rule, but did not meet within the limits on events and on time.
    pub fn is_no_meeting(&self) -> bool {
        match *self {
            Self::AllAtRest
            | Self::NeverMeet(_)
            | Self::LostInRounding { .. }
            | Self::TooManyEvents { .. } => true,
            Self::BadStep { step: Step::WalkTo(end), .. } => end.is_finite(),
            Self::BadStep { step: Step::WaitUntil(time), clock, .. } => time.is_finite() && time >= clock,
            _ => false,
        }
    }
}

/// A result whose fault is boxed, so that the result of an event fits a register.
pub type Faulty<T = ()> = Result<T, Box<Fault>>;

#[cold]
pub fn fail<T>(fault: Fault) -> Faulty<T> {
    Err(Box::new(fault))
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Panic(ref message) => write!(f, "it panics: {message}"),
            Self::BadStep { robot, step: Step::WaitUntil(time), clock }
                if time.is_finite() && time < clock =>
            {
                write!(
                    f,
                    "robot {robot} waits until {}, which is past: its clock shows {}",
                    brief(time),
                    brief(clock)
                )
            }
            Self::BadStep { robot, step: Step::WalkTo(end) | Step::WaitUntil(end), .. }
                if end.is_finite() =>
            {
                write!(f, "robot {robot} takes a step to {}, which is too far to simulate", brief(end))
            }
            Self::BadStep { robot, step, .. } => {
                write!(f, "robot {robot} takes the step {step:?}, which is not finite")
            }
            Self::Passing { left, right } => write!(
                f,
                "robots {left} and {right} would pass each other: after a meeting, one must stop, turn or \
                 follow"
            ),
            Self::BothFollow { left, right } => write!(
                f,
                "robots {left} and {right} each follow the other: let a random number or their memories \
                 decide, as both may see the other on one side if directions are private"
            ),
            Self::AllAtRest => write!(f, "all robots are at rest for good, and have not met"),
            Self::NeverMeet(time) => {
                write!(
                    f,
                    "the robots never meet: by time {}, their distance is lost in rounding. If a heavy tail \
                     makes them take so long, declare it with `has_heavy_tail`",
                    brief(time)
                )
            }
            Self::LostInRounding { robot, time } => write!(
                f,
                "at time {}, the steps of robot {robot} are lost in rounding: no robot may wait so long, \
                 beside the lengths that it walks. To wait until it is met, a robot can `Stay`",
                brief(time)
            ),
            Self::TooManyEvents { limit, is_stalled: true } => {
                write!(
                    f,
                    "it takes steps of no length for ever: the clock stands still at the limit of {} events",
                    grouped(limit)
                )
            }
            Self::TooManyEvents { limit, .. } => write!(
                f,
                "the robots have not met after {} events, which is the limit. If they will, raise \
                 `max_events` in the experiment's file; `run`, `submit`, `trace` and `worst` also take \
                 --max-events",
                grouped(limit)
            ),
            Self::TooFewCoins(robot) => write!(f, "too few coins: robot {robot} flips more than are given"),
        }
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs code of an algorithm, and turns a panic into a fault.
pub fn guarded<T>(run: impl FnOnce() -> Faulty<T>) -> Faulty<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(run));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|payload| {
        let text =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        fail(Fault::Panic(format!("{}{}", text.unwrap_or("with no message"), PANIC_PLACE.take())))
    })
}

/// Tells a panic hook whether this panic will be reported as a fault. If so, its place is kept for that
/// report.
pub fn intercept_panic(panic: &PanicHookInfo) -> bool {
    if IS_GUARDED.get() {
        PANIC_PLACE.set(panic.location().map_or(String::new(), |place| format!(" (at {place})")));
    }
    IS_GUARDED.get()
}
