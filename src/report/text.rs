//! Measuring and breaking text.

use std::sync::Once;

use plotters::style::FontStyle;

use super::style::{FAMILY, font};

pub fn register_font() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        drop(plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()))
    });
}

pub fn text_width(text: &str, size: f64) -> i32 {
    register_font();
    // ab_glyph sizes a line by its height, and plotters' SVG by a 1.24th of it: 7% narrower.
    font(size).font.box_size(text).map_or(0, |(width, _)| (f64::from(width) * 0.95) as i32)
}

/// Breaks text into at most three lines of this width, and drops what XML cannot hold.
pub fn wrap(text: &str, size: f64, width: i32) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for c in
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
    {
        line.push(c);
        if text_width(&line, size) > width - 20 {
            if lines.len() == 2 {
                line.push('…');
                break;
            }
            let rest = line.split_off(line.rfind(' ').map_or(line.len() - c.len_utf8(), |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest));
        }
    }
    lines.into_iter().chain([line]).filter(|line| !line.is_empty()).collect()
}

pub fn line_height(size: f64) -> i32 {
    (size * 1.15) as i32
}
