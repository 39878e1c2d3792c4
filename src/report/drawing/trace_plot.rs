//! One trial as position over time.

use plotters::style::text_anchor::HPos;

use super::axes::{Axes, Level};
use super::legend::{Entry, Legend, Spacing};
use super::sheet::{LEAST_FRAME, too_small};
use crate::error::{Error, Result};
use crate::experiment::{Appearance, Span};
use crate::model::number::{compact, counted, grouped, rounded, significant};
use crate::report::graphics::axis::Axis;
use crate::report::graphics::canvas::{Canvas, Drawn, MARGIN, Pixel, Scale, paint};
use crate::report::graphics::export::Drawing;
use crate::report::graphics::plane::Plane;
use crate::report::graphics::style::{
    CIRCLE, COLOURS, DIAMOND, FAINT, Fill, GREY, INK, Pen, SQUARE, STAR, TICKS, TITLE, TRIANGLE,
};
use crate::report::graphics::text::{Paragraph, text_width};
use crate::sim::{Event, FOLLOWER, MOST_WAYPOINTS, MSR_STATES, Meeting, Paths, Trace, Waypoint};

const NATURAL_SIZE: Pixel = (2000, 1190);
/// The height of the band that numbers the rounds.
const BAND: i32 = 46;
const MOST_TICKS: usize = 14;

/// The pens of the states, in the order in which those appear. The first four are MSR's, and differ in grey
/// too.
const STATE_PENS: [Pen; 7] = [
    Pen::solid(GREY, 3),
    Pen::solid(COLOURS[0], 6),
    Pen { dash: Some((22, 8)), ..Pen::solid(COLOURS[3], 6) },
    Pen { dash: Some((5, 7)), ..Pen::solid(COLOURS[2], 5) },
    Pen::dashed(COLOURS[4], 4),
    Pen::solid(COLOURS[1], 4),
    Pen::dashed(COLOURS[5], 6),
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

/// Draws a trial. `page` gives the size, font size and resolution. A plain figure has no title.
pub fn draw_trace(trace: &Trace, algorithm: &str, page: &Appearance, is_plain: bool) -> Result<Drawing> {
    let paths = trace.paths();
    if !paths.is_whole {
        return Err(Error::Input(format!(
            "this trial is too large to draw: the limit is {} turns and meetings",
            grouped(MOST_WAYPOINTS)
        )));
    }
    let plot = TracePlot::new(trace, paths);
    let scale = Scale::of(page);
    let (width, height) = scale.page().unwrap_or(NATURAL_SIZE);
    let title = if is_plain { String::new() } else { plot.title(algorithm) };
    let title = Paragraph::new(&title, TITLE, width - 2 * MARGIN, 3);
    let top = MARGIN + title.height() + if plot.paths.has_timetable { BAND } else { 0 };
    let spacing = if height < NATURAL_SIZE.1 { Spacing::Tight } else { Spacing::Wide };
    let legend = Legend::new(plot.entries(), width - MARGIN, spacing);
    let room = height - top - legend.height() - MARGIN / 2;
    let below_frame = plot.axes(width, room).height() - room;
    let axes = plot.axes(width, room - below_frame);
    if axes.data.height.min(axes.width) < LEAST_FRAME {
        return Err(too_small());
    }
    paint((width, height), scale, |canvas| {
        if title.is_cut || 2 * axes.data.height < height - title.height() {
            canvas.remark(
                "the title and the legend leave the data less than half of the height: take a larger size",
            );
        }
        canvas.paragraph(&title, (width / 2, MARGIN / 2))?;
        let (plane, _) = axes.draw(canvas, (0, top))?;
        if plot.paths.has_timetable {
            plot.draw_rounds(canvas, &plane)?;
        }
        plot.draw_paths(canvas, &plane)?;
        legend.draw(canvas, (width / 2, top + axes.height()))
    })
}

struct TracePlot<'a> {
    trace: &'a Trace,
    paths: Paths,
    states: Vec<(&'static str, Pen)>,
    is_like_msr: bool,
    /// The times that lie equally far apart on the page.
    edges: Vec<f64>,
}

impl<'a> TracePlot<'a> {
    fn new(trace: &'a Trace, paths: Paths) -> Self {
        let mut names = Vec::new();
        for &Waypoint { state: name, .. } in paths.waypoints.iter().flatten() {
            if name != FOLLOWER && !names.contains(&name) {
                names.push(name);
            }
        }
        let is_like_msr = names.iter().all(|name| MSR_STATES.contains(name));
        if is_like_msr {
            names = MSR_STATES.into();
        }
        Self {
            trace,
            edges: edges(&paths),
            paths,
            states: names.into_iter().zip(STATE_PENS.into_iter().cycle()).collect(),
            is_like_msr,
        }
    }

    fn has_met(&self) -> bool {
        self.trace.fault.is_none()
    }

    fn title(&self, algorithm: &str) -> String {
        let Trace { r, time, rounds, positions, .. } = self.trace;
        let end = if self.has_met() { "rendezvous" } else { "a fault" };
        let round = if self.paths.has_timetable {
            format!(", in round {}", rounds.saturating_sub(1))
        } else {
            String::new()
        };
        format!(
            "{algorithm}, {}, r = {r}: {end} at time {}{round}",
            counted(positions.len(), "robot"),
            significant(*time, 4)
        )
    }

    /// The meetings of these kinds, but not the rendezvous.
    fn meetings(&self, kinds: &[Meeting]) -> impl Iterator<Item = &Event> {
        let events = &self.trace.events[..self.trace.events.len() - usize::from(self.has_met())];
        events.iter().filter(|event| kinds.contains(&event.kind))
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = self.states.clone();
        entries.push(("rendezvous", RENDEZVOUS));
        for ((kinds, name, pen), general) in MEETINGS.into_iter().zip(GENERAL_MEETINGS) {
            if self.meetings(kinds).next().is_some() {
                entries.push((if self.is_like_msr { name } else { general }, pen));
            }
        }
        entries.into_iter().map(|(name, pen)| Entry::of_line(name, pen)).collect()
    }

    /// Where a time lies along the page, counted in edges.
    fn along(&self, time: f64) -> f64 {
        let before = self.edges[1..].partition_point(|&edge| edge < time).min(self.edges.len() - 2);
        let start = self.edges[before];
        let end = self.edges[before + 1];
        before as f64 + (time - start) / (end - start)
    }

    /// Whether equal times take equal room.
    fn is_even(&self) -> bool {
        self.edges.len() <= if self.paths.has_timetable { 2 } else { 3 }
    }

    /// Returns the times of the ticks with their labels: the starts of the rounds, or else round numbers.
    fn ticks(&self) -> Vec<(f64, String)> {
        let parts = self.edges.len() - 1;
        let end = self.edges[parts];
        if self.is_even() {
            return Axis::linear([0.0, end].into_iter(), 0.0, MOST_TICKS).ticks().to_vec();
        }
        let label = |&time: &f64| (time, compact(rounded(time, 3)));
        if self.paths.has_timetable {
            return self.edges.iter().step_by(parts.div_ceil(MOST_TICKS)).map(label).collect();
        }
        let later = Axis::within(Span::default(), [self.edges[1], end].into_iter(), true, 0.0, MOST_TICKS);
        [&[label(&0.0)], later.ticks()].concat()
    }

    fn axes(&self, width: i32, height: i32) -> Axes {
        let parts = self.edges.len() - 1;
        let x = Axis::linear([0.0, parts as f64].into_iter(), 0.01, 1);
        let x = x.with_ticks(self.ticks().into_iter().map(|(time, label)| (self.along(time), label)));
        let places = self.paths.waypoints.iter().flatten().map(|waypoint| waypoint.place);
        let y = Axis::linear(places, 0.05, (height / 90).clamp(3, 9) as usize);
        let x_name = match (self.is_even(), self.paths.has_timetable) {
            (true, _) => "time",
            (false, true) => "time (each round is drawn equally wide)",
            (false, false) => "time (later times are drawn closer)",
        };
        Axes::new(x, Level { y, height }, None, [x_name, "position"], width)
    }

    /// Draws the band of rounds above the frame.
    fn draw_rounds(&self, canvas: &Canvas, plane: &Plane) -> Drawn {
        let rounds = &self.paths.rounds;
        let [(left, top), (right, _)] = plane.corners;
        let middle = top - BAND / 2 - 4;
        let widest = text_width(&rounds[rounds.len() - 1].0.to_string(), TICKS) + 12;
        let every = (widest as usize * rounds.len()).div_ceil((right - left) as usize);
        canvas.text("round", (left - 6, middle - 12), TICKS - 4.0, HPos::Right)?;
        for (i, (round, _)) in rounds.iter().enumerate().step_by(every) {
            let [left, right] = [i, i + 1].map(|edge| plane.at(edge as f64, 0.0).0);
            canvas.rectangle([(left + 2, top - BAND), (right - 2, top - 4)], FAINT)?;
            canvas.text(&round.to_string(), (left.midpoint(right), middle), TICKS, HPos::Center)?;
        }
        Ok(())
    }

    /// Adds a corner to a path at each edge, where the scale of time changes.
    fn bent(&self, corners: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let mut bent = vec![corners[0]];
        for &[(start, from), (end, to)] in corners.array_windows() {
            let later = &self.edges[self.edges.partition_point(|&edge| edge <= start)..];
            for &edge in later.iter().take_while(|&&edge| edge < end) {
                bent.push((edge, from + (to - from) * (edge - start) / (end - start)));
            }
            bent.push((end, to));
        }
        bent
    }

    fn draw_paths(&self, canvas: &Canvas, plane: &Plane) -> Drawn {
        let place = |(time, position): (f64, f64)| plane.at(self.along(time), position);
        for &(state, pen) in &self.states {
            for stay in self.paths.waypoints.iter().flat_map(|path| stays(path, state)) {
                canvas.line(self.bent(&stay).into_iter().map(place).collect(), pen)?;
            }
        }
        for (kinds, _, pen) in MEETINGS {
            for event in self.meetings(kinds) {
                canvas.marker(place((event.time, event.point)), pen, Fill::Solid)?;
            }
        }
        if self.has_met() {
            canvas.marker(place((self.trace.time, self.trace.point)), RENDEZVOUS, Fill::Solid)?;
        }
        Ok(())
    }
}

/// Returns the times that are drawn equally far apart. They are the starts of the rounds, which grow
/// geometrically, so that the early ones do not vanish. Without a timetable, they are the doublings of the
/// time.
fn edges(paths: &Paths) -> Vec<f64> {
    let end = paths.rounds[paths.rounds.len() - 1].1.end;
    if paths.has_timetable {
        return paths.rounds.iter().map(|(_, span)| span.start).chain([end]).collect();
    }
    let first_end = paths.rounds[0].1.end;
    let mut edges = vec![end];
    while edges[0] > first_end && edges.len() < MOST_TICKS {
        edges.insert(0, edges[0] / 2.0);
    }
    edges.insert(0, 0.0);
    edges
}

/// The corners of each stretch of a path that is spent in one state.
fn stays(path: &[Waypoint], state: &str) -> Vec<Vec<(f64, f64)>> {
    let legs: Vec<[Waypoint; 2]> = path.array_windows().copied().collect();
    let corners = |&[from, to]: &[Waypoint; 2]| {
        [(from.time, from.place), (from.arrival_at(to), to.place), (to.time, to.place)]
    };
    let runs = legs.chunk_by(|a, b| a[0].state == b[0].state);
    let in_state = runs.filter(|run| run[0][0].state == state);
    in_state.map(|run| run.iter().flat_map(corners).collect()).collect()
}
