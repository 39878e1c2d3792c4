//! One trial as position over time.

use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Frame, Pixel, X_LABELS, paint};
use super::export::Drawing;
use super::legend::Legend;
use super::style::{
    BODY, CIRCLE, COLOURS, DIAMOND, FAINT, GREY, INK, Pen, SMALL, SQUARE, STAR, TITLE, TRIANGLE,
};
use crate::error::{Error, Result};
use crate::model::number::{compact, counted, grouped, rounded, significant};
use crate::sim::{Meeting, Paths, State, Trace};

const SIZE: Pixel = (2000, 1200);
const TOP: i32 = 135;
const HEIGHT: i32 = 830;
const MOST_WAYPOINTS: usize = 200_000;
const MOST_LABELS: usize = 14;

const STATES: [(State, &str, Pen); 4] = [
    (State::Single, "single", Pen::solid(GREY, 3)),
    (State::Left, "boundary L", Pen::solid(COLOURS[0], 5)),
    (State::Right, "boundary R", Pen::solid(COLOURS[3], 5)),
    (State::Internal, "internal", Pen::dashed(COLOURS[2], 5)),
];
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
    let Paths { rounds, waypoints } = trace.paths(MOST_WAYPOINTS).ok_or_else(too_many)?;
    let in_rounds = |time: f64| {
        let round = rounds.partition_point(|span| span.end < time).min(rounds.len() - 1);
        round as f64 + (time - rounds[round].start) / (rounds[round].end - rounds[round].start)
    };
    let labelled = || rounds.iter().enumerate().step_by(rounds.len().div_ceil(MOST_LABELS));
    let x = Axis::around([0.0, rounds.len() as f64].into_iter(), false, 0.01, 1);
    let x = x.with_ticks(labelled().map(|(i, span)| (i as f64, compact(rounded(span.start, 3)))));
    let y = Axis::around(waypoints.iter().flatten().map(|waypoint| waypoint.1), false, 0.05, 9);
    let states = STATES.map(|(_, name, pen)| (name, pen)).into_iter();
    let entries =
        states.chain([("rendezvous", RENDEZVOUS)]).chain(MEETINGS.map(|(_, name, pen)| (name, pen)));
    let legend = Legend::new(entries.map(|(name, pen)| (name.to_owned(), pen)).collect(), SIZE.0);

    paint(SIZE, "", |canvas| {
        let (robots, time) = (counted(waypoints.len(), "robot"), significant(trace.time, 4));
        let title =
            format!("{robots}, r = {}: rendezvous at time {time}, in round {}", trace.r, trace.rounds - 1);
        canvas.text(&title, (SIZE.0 / 2, 45), TITLE, HPos::Center)?;
        let (corner, size, indent) =
            ((24, TOP), (SIZE.0 - 64, HEIGHT + X_LABELS), 70 + 18 * y.label_length() as i32);
        let x_name = Some("time (each round is drawn equally wide)");
        let at = canvas.frame(&Frame { corner, size, indent, x: &x, y: &y, x_name, y_name: "position" })?;
        canvas.text("round", (24, TOP - 24), BODY - 3.0, HPos::Left)?;
        for (i, _) in labelled() {
            let [(left, _), (right, _)] = [i, i + 1].map(|edge| at(edge as f64, 0.0));
            let (left, right, top, bottom) = (left + 3, right - 3, TOP - 46, TOP - 4);
            canvas.area(vec![(left, top), (right, top), (right, bottom), (left, bottom)], FAINT)?;
            canvas.text(&i.to_string(), ((left + right) / 2, TOP - 24), SMALL + 4.0, HPos::Center)?;
        }

        let place = |time: f64, position: f64| at(in_rounds(time), position);
        for (state, _, pen) in STATES {
            for stay in waypoints.iter().flat_map(|path| stays(path, state)) {
                canvas.line(stay.into_iter().map(|(time, position)| place(time, position)).collect(), pen)?;
            }
        }
        for (kinds, _, pen) in MEETINGS {
            let events =
                trace.events[..trace.events.len() - 1].iter().filter(|event| kinds.contains(&event.kind));
            events
                .into_iter()
                .try_for_each(|event| canvas.marker(place(event.time, event.point), pen, false))?;
        }
        canvas.marker(place(trace.time, trace.point), RENDEZVOUS, false)?;
        legend.draw(canvas, (SIZE.0 / 2, TOP + HEIGHT + X_LABELS + 15))
    })
}

/// The corners of each stretch of a path that is spent in one state.
fn stays(path: &[(f64, f64, State)], state: State) -> Vec<Vec<(f64, f64)>> {
    let legs: Vec<_> = path.array_windows().collect();
    let corners = |&&[(start, from, _), (end, to, _)]: &&[(f64, f64, State); 2]| {
        [(start, from), ((start + (to - from).abs()).min(end), to), (end, to)]
    };
    let runs = legs.chunk_by(|a, b| a[0].2 == b[0].2).filter(|run| run[0][0].2 == state);
    runs.map(|run| run.iter().flat_map(corners).collect()).collect()
}
