//! The value of sbatch's `--array`.

use crate::error::{Error, Result};

/// Checks that a list such as `0-7:2,9%4` names only shards that exist. Returns the most that may run at
/// once.
pub fn at_once(text: &str, shards: usize) -> Result<usize> {
    let wrong = |why: String| Error::Input(format!("sbatch's --array={text} {why}"));
    let unreadable = || wrong("is no list of tasks, such as 0-3,7 or 0-9%2".into());
    let number = |text: &str| text.trim().parse::<usize>().map_err(|_| unreadable());
    let (list, throttle) = text.split_once('%').unwrap_or((text, "0"));
    for item in list.trim_matches(['[', ']']).split(',') {
        let (range, step) = item.split_once(':').unwrap_or((item, "1"));
        let (first, end) = range.split_once('-').unwrap_or((range, range));
        let first = number(first)?;
        let end = number(end)?;
        let step = number(step)?;
        let last =
            end - end.checked_sub(first).and_then(|span| span.checked_rem(step)).ok_or_else(unreadable)?;
        if last >= shards {
            return Err(wrong(format!(
                "has task {last}, but --shards {shards} gives only tasks 0 to {}",
                shards - 1
            )));
        }
    }
    Ok(match number(throttle)? {
        0 => shards,
        throttle => throttle.min(shards),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn subsets_and_throttles_pass_and_other_tasks_do_not() {
        let good = ["0-3", "0-3%2", "1,3", "0-4:3", "2%9"].map(|text| super::at_once(text, 4).ok());
        assert_eq!(good, [4, 2, 4, 4, 4].map(Some));
        assert!(
            ["0-9", "4", "1,7%2", "3-1", "0-3:0", "all", ""]
                .iter()
                .all(|text| super::at_once(text, 4).is_err())
        );
    }
}
