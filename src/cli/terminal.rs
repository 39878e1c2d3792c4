//! The terminal's width, and text that keeps within it.

use std::io;

use terminal_size::{Height, Width, terminal_size_of};
use textwrap::{Options, WordSplitter};

/// A placeholder for a space at which no line may break.
const FIXED_SPACE: char = '\u{e000}';

/// The width of standard output.
pub fn width() -> usize {
    width_of(terminal_size_of(io::stdout()))
}

/// The width of standard error.
pub fn message_width() -> usize {
    width_of(terminal_size_of(io::stderr()))
}

/// Returns `COLUMNS`, or else the terminal's width. A file or a pipe has no width, and gets whole lines.
fn width_of(size: Option<(Width, Height)>) -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|text| text.parse().ok());
    let measured = size.map(|(width, _)| usize::from(width.0));
    asked.filter(|&width| width > 0).or(measured).unwrap_or(usize::MAX)
}

pub fn length(text: &str) -> usize {
    text.chars().count()
}

/// Breaks a line at spaces. It keeps "n = 4" whole, and also a command in backticks, which is there to be
/// copied.
pub fn wrap(line: &str, width: usize) -> Vec<String> {
    if length(line) <= width {
        return vec![line.to_owned()];
    }
    let fix = |text: &str| text.replace(' ', &FIXED_SPACE.to_string());
    let mut parts: Vec<String> = line.split('`').map(str::to_owned).collect();
    for command in parts.iter_mut().skip(1).step_by(2) {
        *command = fix(command);
    }
    let text = parts.join("`").replace(" = ", &fix(" = "));
    let indent = &line[..line.len() - line.trim_start().len()];
    let options = Options::new(width)
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation)
        .subsequent_indent(indent);
    textwrap::wrap(&text, options).iter().map(|line| line.replace(FIXED_SPACE, " ")).collect()
}
