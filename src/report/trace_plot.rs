//! One trial as position over time.

use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Frame, Pixel, Scale, X_TICKS, paint};
use super::export::Drawing;
use super::legend::{Legend, LegendKey, Spacing};
use super::style::{
    BODY, CIRCLE, COLOURS, DIAMOND, FAINT, Fill, GREY, INK, Pen, SMALL, SQUARE, STAR, TITLE, TRIANGLE,
};
use super::text::Paragraph;
use crate::error::{Error, Result};
use crate::experiment::Appearance;
use crate::model::number::{compact, counted, grouped, rounded, significant};
use crate::sim::{FOLLOWER, MOST_WAYPOINTS, MSR_STATES, Meeting, Paths, Trace};

const SIZE: Pixel = (2000, 1100);
const TOP: i32 = 135;
const HEIGHT: i32 = 830;
const MOST_LABELS: usize = 14;

/// For the states in the order in which they appear.
const STATE_PENS: [Pen; 7] = [
    Pen::solid(GREY, 3),
    Pen::solid(COLOURS[0], 5),
    Pen::solid(COLOURS[3], 5),
    Pen::dashed(COLOURS[2], 5),
    Pen::solid(COLOURS[4], 5),
    Pen::dashed(COLOURS[1], 5),
    Pen::solid(COLOURS[5], 5),
];
/// The names of the meetings where the states are not MSR's.
const GENERAL_MEETINGS: [&str; 4] =
    ["both change state", "other meeting", "both stop", "picked up, then follows"];
const MEETINGS: [(&[Meeting], &str, Pen); 4] = [
    (&[Meeting::Pair], "singles pair up", Pen::solid(INK, 0).with(CIRCLE)),
    (&[Meeting::Wait], "L meets its R", Pen::solid(COLOURS[1], 0).with(SQUARE)),
    (&[Meeting::Internal], "R meets an L", Pen::solid(COLOURS[2], 0).with(DIAMOND)),
    (
        &[Meeting::LeftFollows, Meeting::RightFollows],
        "picked up, then follows",
        Pen::solid(COLOURS[4], 0).with(TRIANGLE),
    ),
];
const RENDEZVOUS: Pen = Pen::solid(INK, 0).with(STAR);

/// Rounds grow geometrically, so each is drawn equally wide: else the early ones would vanish.
pub fn draw_trace(trace: &Trace) -> Result<Drawing> {
    let too_many = || {
        Error::Input(format!(
            "this trial is too large to draw: the limit is {} turns and meetings",
            grouped(MOST_WAYPOINTS)
        ))
    };
    let Paths { rounds, waypoints, .. } = trace.paths().ok_or_else(too_many)?;
    let in_rounds = |time: f64| {
        let round = rounds.partition_point(|(_, span)| span.end < time).min(rounds.len() - 1);
        let span = &rounds[round].1;
        round as f64 + (time - span.start) / (span.end - span.start)
    };
    let labelled = || rounds.iter().enumerate().step_by(rounds.len().div_ceil(MOST_LABELS));
    let x = Axis::around([0.0, rounds.len() as f64].into_iter(), false, 0.01, 1);
    let x = x.with_ticks(labelled().map(|(i, (_, span))| (i as f64, compact(rounded(span.start, 3)))));
    let y = Axis::around(waypoints.iter().flatten().map(|waypoint| waypoint.1), false, 0.05, 9);
    let mut names = Vec::new();
    for &(.., name) in waypoints.iter().flatten().filter(|waypoint| waypoint.2 != FOLLOWER) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    let is_like_msr = names.iter().all(|name| MSR_STATES.contains(name));
    let states: Vec<(&str, Pen)> = if is_like_msr { MSR_STATES.into() } else { names }
        .into_iter()
        .zip(STATE_PENS.into_iter().cycle())
        .collect();
    let meetings = MEETINGS.into_iter().zip(GENERAL_MEETINGS);
    let meetings = meetings.map(|((_, name, pen), general)| (if is_like_msr { name } else { general }, pen));
    let entries = states.iter().copied().chain([("rendezvous", RENDEZVOUS)]).chain(meetings);
    let has_met = trace.fault.is_none();
    let legend = Legend::new(
        entries.map(|(name, pen)| (name.to_owned(), LegendKey::DataLine(pen))).collect(),
        SIZE.0,
        Spacing::Wide,
    );

    paint((SIZE.0, SIZE.1 + legend.height()), Scale::of(&Appearance::default()), "", |canvas| {
        let (robots, time) = (counted(waypoints.len(), "robot"), significant(trace.time, 4));
        let (end, round) = (if has_met { "rendezvous" } else { "a fault" }, trace.rounds.saturating_sub(1));
        let title = format!("{robots}, r = {}: {end} at time {time}, in round {round}", trace.r);
        canvas.text(&title, (SIZE.0 / 2, 45), TITLE, HPos::Center)?;
        let [x_name, y_name] = ["time (each round is drawn equally wide)", "position"]
            .map(|name| Paragraph::new(name, BODY, SIZE.0, 1));
        let corners = [(70 + y.label_width(), TOP), (SIZE.0 - 40, TOP + HEIGHT)];
        let plane = canvas.frame(&Frame { corners, x: &x, y: &y, has_x_labels: true })?;
        canvas.paragraph(&x_name, ((corners[0].0 + corners[1].0) / 2, TOP + HEIGHT + X_TICKS))?;
        canvas.upright(&y_name, (20, TOP + HEIGHT / 2))?;
        let at = |x, y| plane.at(x, y);
        canvas.text("round", (24, TOP - 24), BODY - 3.0, HPos::Left)?;
        for (i, (round, _)) in labelled() {
            let [(left, _), (right, _)] = [i, i + 1].map(|edge| at(edge as f64, 0.0));
            let (left, right, top, bottom) = (left + 3, right - 3, TOP - 46, TOP - 4);
            canvas.area(vec![(left, top), (right, top), (right, bottom), (left, bottom)], FAINT)?;
            canvas.text(&round.to_string(), ((left + right) / 2, TOP - 24), SMALL + 4.0, HPos::Center)?;
        }

        let place = |time: f64, position: f64| at(in_rounds(time), position);
        for &(state, pen) in &states {
            for stay in waypoints.iter().flat_map(|path| stays(path, state)) {
                // The scale of time changes with each round, so a leg bends there.
                let bent = stay.array_windows().flat_map(|&[(start, from), (end, to)]| {
                    let later = rounds[rounds.partition_point(|(_, span)| span.start <= start)..].iter();
                    let edges = later.map(|(_, span)| span.start).take_while(move |&edge| edge < end);
                    edges
                        .map(move |edge| (edge, from + (to - from) * (edge - start) / (end - start)))
                        .chain([(end, to)])
                });
                canvas.line(
                    [stay[0]].into_iter().chain(bent).map(|(time, position)| place(time, position)).collect(),
                    pen,
                )?;
            }
        }
        for (kinds, _, pen) in MEETINGS {
            let events = trace.events[..trace.events.len() - usize::from(has_met)]
                .iter()
                .filter(|event| kinds.contains(&event.kind));
            events
                .into_iter()
                .try_for_each(|event| canvas.marker(place(event.time, event.point), pen, Fill::Solid))?;
        }
        if has_met {
            canvas.marker(place(trace.time, trace.point), RENDEZVOUS, Fill::Solid)?;
        }
        legend.draw(canvas, (SIZE.0 / 2, TOP + HEIGHT + 115))
    })
}

/// The corners of each stretch of a path that is spent in one state.
fn stays(path: &[(f64, f64, &str)], state: &str) -> Vec<Vec<(f64, f64)>> {
    let legs: Vec<_> = path.array_windows().collect();
    let corners = |&&[(start, from, _), (end, to, _)]: &&[(f64, f64, &str); 2]| {
        [(start, from), ((start + (to - from).abs()).min(end), to), (end, to)]
    };
    let runs = legs.chunk_by(|a, b| a[0].2 == b[0].2).filter(|run| run[0][0].2 == state);
    runs.map(|run| run.iter().flat_map(corners).collect()).collect()
}
