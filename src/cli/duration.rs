//! The value of `--max-time`.

use std::time::Duration;

use crate::slurm::parse_time;

/// Parses `90` (seconds), `1h30m`, `8H`, and Slurm's `8:00:00` and `1-12`. It refuses an ambiguous text.
pub fn duration(text: &str) -> Result<Duration, String> {
    let text = text.trim();
    let duration = match text.split(':').collect::<Vec<_>>()[..] {
        [large, small] if !text.contains('-') && parse_time(text).is_some() => {
            return Err(format!(
                "{text} could be hours or minutes: write {large}h{small}m or {large}m{small}s"
            ));
        }
        _ if text.contains([':', '-']) => parse_time(text).map(Duration::from_secs),
        _ => with_units(text)?,
    };
    let wrong = || "give a time above zero, such as 90s, 45m, 8h, 1h30m, 8:00:00 or 1-12:00:00".into();
    duration.filter(|duration| !duration.is_zero()).ok_or_else(wrong)
}

fn with_units(text: &str) -> Result<Option<Duration>, String> {
    let units: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).filter(|unit| !unit.is_empty()).collect();
    let lower = text.to_lowercase();
    if units.contains(&"M") {
        return Err(format!(
            "M could be minutes or months: write {lower} for minutes, or give days, as in 30d"
        ));
    }
    let parse = |text: &str| humantime::parse_duration(text).ok();
    let is_minutes =
        |unit: &str| parse(&format!("1{}", unit.to_lowercase())) == Some(Duration::from_secs(60));
    match units.last() {
        _ if !text.ends_with(|c: char| c.is_ascii_digit()) => Ok(parse(&lower)),
        Some(unit) if !is_minutes(unit) => {
            let next = if unit.starts_with(['d', 'D']) { "h" } else { "m" };
            Err(format!("the last number has no unit: write {lower}{next} or {lower}s"))
        }
        _ => Ok(parse(&format!("{lower}s"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_one_meaning_or_is_refused_with_a_better_one() {
        for (text, seconds) in [
            ("90", 90),
            ("1m30", 90),
            ("1h30m", 5400),
            ("8H", 28_800),
            ("8:00:00", 28_800),
            ("1-12:00:00", 129_600),
            ("1-12", 129_600),
            ("1-0:30", 88_200),
        ] {
            assert_eq!(duration(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        for (text, hint) in [
            ("1h30", "1h30m"),
            ("1d 12", "1d 12h"),
            ("1M", "1m"),
            ("8:30", "8h30m"),
            ("0", "8h"),
            ("-5", "8h"),
            ("", "8h"),
        ] {
            assert!(duration(text).unwrap_err().contains(hint), "{text}");
        }
    }
}
