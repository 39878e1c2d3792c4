//! How much work a search does. It is counted in trials, never in seconds, so that a seed gives the same
//! answer on every machine. The constants were tuned with `benches/worst`.

use crate::model::Cell;

/// A stage of climbing at an effort of 1.
struct StagePlan {
    climbers: f64,
    patience: usize,
    /// The [`weight`] of all trials of one candidate.
    weight: f64,
    /// The weight of all trials in which one climber drifts.
    drift: f64,
}

const STARTS: f64 = 2100.0;
const STAGES: [StagePlan; 3] = [
    StagePlan { climbers: 34.0, patience: 60, weight: 3.4e4, drift: 1.7e6 },
    StagePlan { climbers: 9.0, patience: 120, weight: 2.1e5, drift: 7e6 },
    StagePlan { climbers: 4.0, patience: 50, weight: 8.4e5, drift: 1.7e7 },
];
/// The peaks of MSR and `async` are needles, which only many candidates hit. Their trials are also the cheapest.
const BUILT_IN_FACTOR: f64 = 4.0;
const DECIDING_WEIGHT: f64 = 1e7;
const FINAL_WEIGHT: f64 = 5e8;
const PRECISION: f64 = 0.004;
/// What a phase of an exact sum counts for, beside the [`weight`] of a trial.
const WEIGHT_OF_PLAY: f64 = 600.0;

#[derive(Clone, Copy)]
pub struct Stage {
    pub climbers: usize,
    /// A climber stops after this many moves in a row without a gain.
    pub patience: usize,
    /// The trials of a candidate that lasts to the end of a race.
    pub trials: usize,
    /// The trials in which a climber drifts, or 0 if it does not.
    pub drifting_trials: usize,
}

#[derive(Clone, Copy)]
pub struct Effort {
    /// The factor by which the whole work is multiplied.
    pub scale: f64,
    /// The number of random candidates with which a search begins.
    pub starts: usize,
    /// The share of the starts and the climbers that are nested clusters.
    pub nested_share: f64,
    pub stages: [Stage; 3],
    /// The trials that choose among the last climbers.
    pub deciding_trials: usize,
    /// The least and the most trials that measure the winner.
    pub final_trials: [u64; 2],
    /// The winner is measured until the 95% interval reaches about this share of its ratio each way.
    pub precision: f64,
    /// The phases that an exact sum plays in the time of one trial.
    pub plays_per_trial: f64,
}

impl Effort {
    /// Plans the work of a search with `robots` robots. The winner is measured with all robots of
    /// `prototype`. `scale` multiplies the whole work.
    pub fn new(prototype: &Cell, robots: usize, scale: f64) -> Self {
        // Many robots have more levels to set, so their search gets more time.
        let trial = weight(robots, prototype) / (robots as f64 / 8.0).sqrt().max(1.0);
        let is_built_in = prototype.is_built_in();
        // Half of the factor goes to more candidates, and half to more trials for each.
        let root = (scale * if is_built_in { BUILT_IN_FACTOR } else { 1.0 }).sqrt();
        let trials = |weight: f64| ((root * weight / trial) as usize).max(1).next_multiple_of(8);
        // Few robots leave little to search: two have only `d`.
        let breadth = root * ((robots - 1) as f64 / 4.0).min(1.0);
        let count = |count: f64| (breadth * count).ceil() as usize;
        let stage = |plan: StagePlan| Stage {
            climbers: count(plan.climbers),
            patience: plan.patience,
            trials: trials(plan.weight),
            drifting_trials: if is_built_in { 0 } else { trials(plan.drift) },
        };
        let most = scale * (FINAL_WEIGHT / weight(prototype.n(), prototype)).max(8192.0);
        Self {
            scale,
            starts: count(STARTS),
            nested_share: if robots < 6 { 0.0 } else { (0.09 * libm::log2(robots as f64)).min(0.6) },
            stages: STAGES.map(stage),
            deciding_trials: trials(DECIDING_WEIGHT),
            final_trials: [most / 32.0, most].map(|trials| (trials as u64).max(64)),
            precision: PRECISION / scale.sqrt(),
            plays_per_trial: trial / WEIGHT_OF_PLAY,
        }
    }
}

/// The weight of a trial when effort is shared out, which is roughly its nanoseconds. The answer for a seed
/// depends on it, so it must not follow changes in the simulators' speed.
fn weight(n: usize, cell: &Cell) -> f64 {
    let robots = n as f64;
    let d = cell.d();
    let apart = cell.phases_until(d / (robots - 1.0) / (2.0 * robots));
    let neighbours = cell.phases_until(d / (robots - 1.0));
    let phases = 0.6 * libm::log2(robots)
        + 0.5 * apart
        + 2.4 * (neighbours - apart + 3.6)
        + 0.6 * (cell.phases_until(d) - neighbours);
    let weight = 17.0 + robots * phases * (1.0 + 0.35 * libm::log2(robots / 1024.0).max(0.0));
    // The engine is slower than this says, but the peaks of other algorithms need the trials.
    if cell.runs_on_event_engine() { 1.5 * weight } else { weight }
}
