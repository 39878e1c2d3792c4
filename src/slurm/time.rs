//! Time limits as Slurm writes them.

/// In seconds: `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` or `D-H:M:S`. Nothing for all else, such as `UNLIMITED`.
pub fn parse_time(text: &str) -> Option<u64> {
    let (days, clock) = text.split_once('-').map_or((None, text), |(days, clock)| (Some(days), clock));
    let number = |text: &str| text.parse::<u32>().ok().map(u64::from);
    let parts: Vec<u64> = clock.split(':').map(number).collect::<Option<_>>()?;
    let units: &[u64] = match (days, parts.len()) {
        (None, 1 | 2) => &[60, 1],
        (_, ..=3) => &[3600, 60, 1],
        _ => return None,
    };
    Some(
        86_400 * days.map_or(Some(0), number)?
            + parts.iter().zip(units).map(|(part, unit)| part * unit).sum::<u64>(),
    )
}

pub fn format_time(seconds: u64) -> String {
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
