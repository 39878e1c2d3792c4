//! What lines and maps share: a frame whose axes have ticks that fit, and names.

use crate::report::graphics::axis::Axis;
use crate::report::graphics::canvas::{Canvas, Drawn, Frame, MARGIN, Pixel, X_TICKS};
use crate::report::graphics::plane::Plane;
use crate::report::graphics::style::BODY;
use crate::report::graphics::text::Paragraph;

/// The room right of a frame, for the last label of its x axis.
const RIGHT_MARGIN: i32 = MARGIN + 10;
/// The room between two frames, for a label of each.
const FRAME_GAP: i32 = 36;

/// A vertical axis, and the height of its frame.
pub struct Level {
    pub y: Axis,
    pub height: i32,
}

pub struct Axes {
    pub x: Axis,
    /// The vertical axis of the data. With `above`, that of the bound, it forms one broken axis with one
    /// name.
    pub data: Level,
    pub above: Option<Level>,
    /// The distance from the plot's left edge to its frames.
    pub indent: i32,
    pub width: i32,
    x_name: Paragraph,
    y_name: Paragraph,
}

impl Axes {
    pub fn new(x: Axis, data: Level, above: Option<Level>, [x_name, y_name]: [&str; 2], width: i32) -> Self {
        let fit = |Level { y, height }| Level { y: y.upright(height), height };
        let data = fit(data);
        let above = above.map(fit);
        let height = data.height + above.as_ref().map_or(0, |level| level.height + FRAME_GAP);
        let y_name = broken(y_name, height + 2 * MARGIN, 3);
        let labels = above.iter().chain([&data]).map(|level| level.y.label_width()).max().unwrap_or(0);
        let indent = MARGIN / 2 + y_name.height() + labels;
        let width = width - indent - RIGHT_MARGIN;
        let x_name = broken(x_name, width + 2 * MARGIN, 2);
        Self { x: x.across(width, MARGIN), data, above, indent, width, x_name, y_name }
    }

    fn data_top(&self) -> i32 {
        self.above.as_ref().map_or(0, |level| level.height + FRAME_GAP)
    }

    /// The height from the top of the frames to below the name of the x axis.
    pub fn height(&self) -> i32 {
        self.data_top() + self.data.height + X_TICKS + self.x_name.height() + 6
    }

    /// Draws the frames and the names. Returns the plane of the data, and that of the bound if it has its
    /// own.
    pub fn draw(&self, canvas: &Canvas, (left, top): Pixel) -> Drawn<(Plane, Option<Plane>)> {
        if self.x_name.is_cut || self.y_name.is_cut {
            canvas.remark("the name of an axis is too long, and is cut short");
        }
        let frame_left = left + self.indent;
        let frame = |level: &Level, top: i32, has_x_labels: bool| {
            let corners = [(frame_left, top), (frame_left + self.width, top + level.height)];
            canvas.frame(&Frame { corners, x: &self.x, y: &level.y, has_x_labels })
        };
        let above = self.above.as_ref().map(|level| frame(level, top, false)).transpose()?;
        let data = frame(&self.data, top + self.data_top(), true)?;
        let bottom = data.corners[1].1;
        canvas.paragraph(&self.x_name, (frame_left + self.width / 2, bottom + X_TICKS))?;
        canvas.upright(&self.y_name, (left + MARGIN / 2, (top + bottom) / 2))?;
        Ok((data, above))
    }
}

/// Breaks the name of an axis into at most `most` lines: at its first comma, if that takes no more of them.
fn broken(name: &str, length: i32, most: usize) -> Paragraph {
    let anywhere = Paragraph::new(name, BODY, length, most);
    let at_comma = Paragraph::new(&name.replacen(", ", ",\n", 1), BODY, length, most);
    if !at_comma.is_cut && at_comma.lines.len() == anywhere.lines.len() { at_comma } else { anywhere }
}

/// The words along an axis: the user's, or else ours.
pub fn name(given: &Option<String>, own: &str, is_log: bool) -> String {
    given.clone().unwrap_or_else(|| format!("{own}{}", if is_log { " (log scale)" } else { "" }))
}
