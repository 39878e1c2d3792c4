//! Parses TOML, and names the real cause when pasted or localised text is not TOML.

use toml::de::DeTable;

use super::source::Source;
use crate::error::Result;

pub const DECIMAL_COMMA: &str = "a comma inside a number reads as two values: write a decimal \
    comma as a point (1.28), and thousands as 1_000 or 1e3";

pub fn parse(source: &Source) -> Result<DeTable<'_>> {
    DeTable::parse(&source.text).map(toml::Spanned::into_inner).map_err(|error| {
        // The parser gives no position for a key that is dotted too deeply, so the line with the most dots is
        // taken.
        let dotted = || source.text.split('\n').max_by_key(|line| line.matches('.').count()).unwrap_or("");
        let at = error.span().map_or_else(|| source.text.find(dotted()).unwrap_or(0), |span| span.start);
        let (before, after) = source.around(at);
        let line = format!("{before}{after}");
        let message = match cause(line.split('#').next().unwrap_or(""), before.len()) {
            _ if error.message().contains("recurs") => {
                "this is nested too deeply: the limit is 80 levels".to_owned()
            }
            Some(cause) => cause.to_owned(),
            None => format!("this is not valid TOML: {}", error.message()),
        };
        source.error(at, message)
    })
}

fn cause(line: &str, column: usize) -> Option<&'static str> {
    let has = |characters: &str| line.contains(|c| characters.contains(c));
    let comma_near = |(i, three): (usize, &[u8])| {
        three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit() && i.abs_diff(column) <= 6
    };
    if ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence)) {
        Some("this is a Markdown code fence: delete it and its partner")
    } else if has("\u{a0}\u{202f}\u{2007}\u{2009}\u{3000}") {
        Some("this line has a non-breaking space or another special space: type a plain space instead")
    } else if has("\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{2060}\u{feff}") {
        Some("this line has an invisible zero-width character: type the line again")
    } else if has("“”‘’„«»") {
        Some("this line has curly quotes: type straight ones (\") instead")
    } else if has("−–—") {
        Some("this line has a typographic dash or minus sign: type a hyphen (-) instead")
    } else if line.as_bytes().windows(3).enumerate().any(comma_near) {
        Some(DECIMAL_COMMA)
    } else {
        None
    }
}
