//! Which names an algorithm and its parameters may have.

use crate::model::{Metric, ParameterSpec, Signature};

/// The names that a parameter may not have. It becomes a key of grids, a column and a flag, and these are
/// ours.
#[rustfmt::skip]
const TAKEN: &[&str] = &[
    "algorithm", "n", "d", "r", "placement", "positions", "homes",
    "title", "seed", "trials", "keep_trials", "precision", "max_events", "grid", "figure",
    "trial", "trials_planned", "heavy_tail", "tail", "bound", "worst_trial", "mean", "se", "low", "high",
    "verdict", "verdict_54_732", "verdict_34_154", "value", "cells", "share", "note",
    "by", "ratio", "as_good", "ranked", "not_ranked", "placements", "d_from", "d_to", "d_values", "d_shared",
    "coins", "starts", "json", "plot", "dir", "out", "metric", "threads", "worst", "exact",
    "quiet", "help", "version",
];

fn is_taken(name: &str) -> bool {
    let is_of = |metric: Metric| {
        let suffixes = ["", "_mean", "_se", "_p50", "_p99", "_max"];
        name.strip_prefix(metric.name()).is_some_and(|suffix| suffixes.contains(&suffix))
    };
    TAKEN.contains(&name) || Metric::all().any(is_of)
}

fn is_spelled_with(name: &str, marks: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || marks.contains(c))
}

/// Checks the names of a new algorithm and of its parameters, also against the algorithms that are known.
pub fn check(new: &Signature, others: &[&Signature]) -> Result<(), String> {
    if !is_spelled_with(new.name, "-_") {
        return Err("its name must be lower-case letters, digits, `-` and `_`, starting with a letter".into());
    }
    if others.iter().any(|other| other.name == new.name) {
        return Err("another algorithm has that name".into());
    }
    for (i, spec) in new.parameters.iter().enumerate() {
        let name = spec.name();
        let differs = |other: &&&Signature| other.parameter(name).is_some_and(|theirs| theirs != *spec);
        let fault = if !is_spelled_with(name, "_") {
            "must be lower-case letters, digits and `_`, starting with a letter".to_owned()
        } else if is_taken(name) {
            "clashes with a key, column or flag of rendezvous: choose another name".to_owned()
        } else if new.parameters[..i].iter().any(|earlier| earlier.name() == name) {
            "is declared twice".to_owned()
        } else if let Some(other) = others.iter().find(differs) {
            format!(
                "clashes with that of `{}`: choose another name, or share its declaration, as `DELAY` does",
                other.name
            )
        } else if !has_sound_range(spec) {
            "needs finite limits, and a default within them".to_owned()
        } else {
            continue;
        };
        return Err(format!("its parameter `{name}` {fault}"));
    }
    Ok(())
}

fn has_sound_range(spec: &ParameterSpec) -> bool {
    (spec.range.max - spec.range.min).is_finite()
        && spec.default.is_some_and(|default| spec.range.check(default).is_ok())
}
