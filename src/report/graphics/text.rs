//! Measuring and breaking text.

use std::collections::BTreeSet;
use std::sync::{LazyLock, Once};

use plotters::style::FontStyle;
use ttf_parser::Face;

use super::style::{FAMILY, font};

pub fn register_font() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let _ = plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
    });
}

pub fn text_width(text: &str, size: f64) -> i32 {
    register_font();
    // The SVG has the text about 7% narrower than plotters measures it. The factor corrects most of that, and leaves
    // a little room.
    let bundled = font(size).font.box_size(text).map_or(0, |(width, _)| (f64::from(width) * 0.95) as i32);
    // Another font's character is measured as a box, and may be a full square.
    let foreign = lacking(text);
    bundled + (0.3 * size) as i32 * text.chars().filter(|c| foreign.contains(c)).count() as i32
}

/// Text that has been broken into lines.
#[derive(Default)]
pub struct Paragraph {
    pub lines: Vec<String>,
    pub size: f64,
    /// Whether the text had more lines than there was room for.
    pub is_cut: bool,
}

impl Paragraph {
    /// Breaks a text at its own line ends, and into at most `most` lines of this width. It drops the
    /// characters that XML cannot hold.
    pub fn new(text: &str, size: f64, width: i32, most: usize) -> Self {
        let mut lines = Vec::new();
        let mut line = String::new();
        let mut is_cut = false;
        for c in text.trim().chars().filter(|&c| c != '\r') {
            let is_unfit = c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
            line.push(if is_unfit { ' ' } else { c });
            if c == '\n' || text_width(&line, size) > width - 20 && line.chars().nth(1).is_some() {
                is_cut = lines.len() + 1 == most;
                if is_cut {
                    line.pop();
                    line.push('…');
                    break;
                }
                let rest = line.split_off(
                    line.rfind(' ').map_or(line.floor_char_boundary(line.len() - 1), |space| space + 1),
                );
                lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
            }
        }
        if !line.is_empty() {
            lines.push(line);
        }
        Self { lines, size, is_cut }
    }

    pub fn height(&self) -> i32 {
        line_height(self.size) * self.lines.len() as i32
    }
}

pub fn line_height(size: f64) -> i32 {
    (size * 1.15) as i32
}

/// The characters of some text that the bundled font cannot draw.
pub fn lacking(text: &str) -> BTreeSet<char> {
    static FACE: LazyLock<Face> =
        LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the bundled font is valid"));
    text.chars().filter(|&c| !c.is_ascii() && !c.is_control() && FACE.glyph_index(c).is_none()).collect()
}
