//! Progress: a bar on a terminal, and a plain line now and then in a log.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::model::number::{grouped, rounded};
use crate::workflow::Progress;

const STEPS: u64 = 10_000;
const REDRAW_EVERY: Duration = Duration::from_millis(100);
/// The time before the first line of progress in a log. Later lines come ever more rarely, so that a night's
/// log stays short.
const FIRST_LINE: Duration = Duration::from_secs(2);
const RAREST_LINES: Duration = Duration::from_secs(300);

#[derive(Default)]
pub struct Meter {
    stage: Option<ProgressStage>,
    /// What the next progress says that its stage has found.
    pub best_so_far: Option<String>,
}

struct ProgressStage {
    name: &'static str,
    bar: ProgressBar,
    began: Instant,
    next_update: Duration,
    share: f64,
    /// Whether a line has been printed since the stage's last progress.
    is_cleared: bool,
}

impl ProgressStage {
    /// Whether this progress belongs to the stage. After a printed line, a lower share begins a new stage of
    /// the same name.
    fn goes_on_with(&self, progress: Progress) -> bool {
        self.name == progress.stage && !(self.is_cleared && progress.share < self.share)
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar:.cyan} {msg}").expect("the template is valid");
    ProgressBar::new(STEPS).with_style(style)
}

/// A time in its two largest units: "3m 20s".
pub fn approximately(seconds: f64) -> String {
    const UNITS: [(f64, &str); 5] =
        [(31_557_600.0, "y"), (86_400.0, "d"), (3600.0, "h"), (60.0, "m"), (1.0, "s")];
    match UNITS.windows(2).find(|pair| seconds >= pair[0].0) {
        Some(&[(large, name), (small, next)]) => {
            format!("{}{name} {}{next}", (seconds / large).floor(), (seconds % large / small).floor())
        }
        _ => format!("{}s", rounded(seconds.max(0.1), if seconds < 1.0 { 1 } else { 2 })),
    }
}

impl Meter {
    pub fn show(&mut self, progress: Progress) {
        if self.stage.as_ref().is_some_and(|stage| !stage.goes_on_with(progress)) {
            self.clear();
            self.stage = None;
        }
        let stage = self.stage.get_or_insert_with(|| {
            let bar = new_bar();
            let next_update = if bar.is_hidden() { FIRST_LINE } else { REDRAW_EVERY };
            let began = Instant::now();
            ProgressStage { name: progress.stage, bar, began, next_update, share: 0.0, is_cleared: false }
        });
        let best = self.best_so_far.take().map_or(String::new(), |best| format!(", best so far {best}"));
        stage.share = progress.share;
        stage.is_cleared = false;
        let elapsed = stage.began.elapsed();
        if elapsed < stage.next_update {
            return;
        }
        let rate = grouped(rounded(progress.trials as f64 / elapsed.as_secs_f64(), 3).round());
        let rate = if progress.trials > 0 { format!("{rate} trials/s, ") } else { String::new() };
        let left = elapsed.as_secs_f64() * (1.0 - progress.share) / progress.share;
        let left = if left.is_finite() { approximately(left) } else { "unknown".into() };
        let message = format!("{}: {:.1}%, {rate}ETA {left}{best}", stage.name, 100.0 * progress.share);
        if stage.bar.is_hidden() {
            let _ = writeln!(io::stderr().lock(), "[{}] {message}", approximately(elapsed.as_secs_f64()));
            stage.next_update = elapsed + (elapsed / 2).clamp(2 * FIRST_LINE, RAREST_LINES);
        } else {
            stage.bar.set_position((progress.share * STEPS as f64) as u64);
            stage.bar.set_message(message);
            stage.next_update = elapsed + REDRAW_EVERY;
        }
    }

    /// Takes the bar off the screen. The stage keeps its start time, from which the time left is estimated.
    pub fn clear(&mut self) {
        if let Some(stage) = self.stage.as_mut().filter(|stage| !stage.is_cleared) {
            std::mem::replace(&mut stage.bar, new_bar()).finish_and_clear();
            stage.is_cleared = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_line_keeps_the_start_of_a_stage_that_goes_on() {
        let mut meter = Meter::default();
        let mut began_at = |share| {
            meter.show(Progress { stage: "searches", share, trials: 0 });
            let stage = meter.stage.as_mut().unwrap();
            let began = stage.began;
            // The start of a new stage must differ from this one's, even on a coarse clock.
            stage.began -= Duration::from_millis(1);
            meter.clear();
            began
        };
        let [first, second, anew] = [0.25, 0.5, 0.1].map(&mut began_at);
        assert!(second < first && first <= anew);
    }
}
