//! Plays trials one at a time: to record one, or to find out what went wrong in it.

use super::algorithm::Algorithm;
use super::fault::{Fault, Faulty, fail, guarded};
use super::recorder::Recorder;
use super::setup::{Setup, start_clock};
use super::trial::{End, Trial, Watcher};
use crate::error::{Error, Result, this_program};
use crate::model::Cell;
use crate::sim::Streams;
use crate::sim::trace::{Script, Trace};

fn drawn<A: Algorithm>(setup: &Setup<A>, streams: Streams, number: u64) -> Trial<A::Memory> {
    let mut trial = Trial::new(setup.n);
    setup.draw(&mut streams.trial(number), &mut Vec::new(), &mut trial.leaders);
    trial
}

fn play<A: Algorithm>(
    trial: &mut Trial<A::Memory>,
    setup: &Setup<A>,
    watcher: &mut impl Watcher<A::Memory>,
) -> Faulty<End> {
    trial.begin(setup, watcher)?;
    let limit = setup.event_limit;
    let mut halfway = 0.0;
    for count in 0..limit {
        if !trial.take_event().is_contact() {
            trial.end_step(setup, watcher)?;
            trial.schedule(trial.event.robot());
        } else if let Some(end) = trial.contact(setup, watcher)? {
            return Ok(end);
        }
        halfway = if count == limit / 2 { trial.now } else { halfway };
    }
    // Many robots can have their events at one instant.
    let is_stalled = trial.now - halfway <= setup.tie(halfway) && limit > 20 * setup.n as u64;
    fail(Fault::TooManyEvents { limit, is_stalled })
}

/// The error for a trial that has gone wrong, with the command that replays it.
pub fn diagnose<A: Algorithm>(setup: &Setup<A>, streams: Streams, number: u64, fault: &Fault) -> Error {
    let cell = &setup.cell;
    let cause = match guarded(|| play(&mut drawn(setup, streams, number), setup, &mut ())) {
        Err(fault) => fault.to_string(),
        Ok(_) => format!(
            "{fault}. Played again, the trial goes well, so the algorithm takes randomness from elsewhere"
        ),
    };
    let replay = streams.seed.map_or(String::new(), |seed| {
        let program = this_program();
        let limit = cell.event_limit().map_or(String::new(), |limit| format!(" --max-events {limit}"));
        format!(
            ". This replays it up to there:\n  {program} trace {} --seed {seed} --trial {number}{limit}",
            cell.flags()
        )
    });
    let message = format!("in trial {number} of {cell}: {cause}{replay}");
    // Only searches play trials without a seed.
    if streams.seed.is_none() && fault.is_no_meeting() {
        Error::NoMeeting(message)
    } else {
        Error::Algorithm(message)
    }
}

/// Records a trial, as far as it gets.
pub fn trace<A: Algorithm>(
    cell: &Cell,
    streams: Streams,
    number: u64,
    script: Option<&Script>,
) -> Result<Trace> {
    let setup = Setup::<A>::new(cell)?;
    let mut trial = guarded(|| Ok(drawn(&setup, streams, number)))
        .map_err(|fault| Error::Algorithm(fault.to_string()))?;
    if let Some(script) = script {
        for (j, leader) in trial.leaders.iter_mut().enumerate() {
            leader.robot.random.set_script(script.coins.iter().map(|round| round[j]).collect());
            leader.start = script.starts.get(j).copied().unwrap_or(0.0);
        }
    }
    // A meeting can wake a robot early, so the starts are noted before the trial is played.
    start_clock(&mut trial.leaders);
    let mut recorder = Recorder::<A>::new(&trial.leaders, script.map(|script| script.coins.len()));
    let ended = guarded(|| play(&mut trial, &setup, &mut recorder));
    if let Err(fault @ Fault::TooFewCoins(_)) = ended.as_ref().map_err(|fault| &**fault) {
        return Err(Error::Input(fault.to_string()));
    }
    let end = *ended.as_ref().unwrap_or(&recorder.so_far());
    let fault = ended.err().map(|fault| format!("in this trial of {cell}: {fault}"));
    Ok(Trace { fault, ..recorder.finish(&trial, end, cell.r()) })
}
