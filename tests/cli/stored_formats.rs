//! Folders written by released versions must open for good, and their seeds give the same trials.
//!
//! `tests/data/format-1` is never regenerated. It is shards 0 and 2 of 3, reported. `format-1.csv`
//! is the summary of the whole run.

use std::fs;
use std::path::Path;

use crate::support::{Sandbox, files_below};

fn stored() -> Sandbox {
    let (sandbox, root) = (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/format-1"));
    for path in files_below(&root) {
        sandbox
            .write(&format!("old/{}", path.strip_prefix(&root).unwrap().display()), fs::read(&path).unwrap());
    }
    sandbox.write("x.toml", sandbox.read("old/experiment.toml"));
    sandbox
}

#[test]
fn format_1_opens_whole_from_its_state_and_from_its_summary() {
    for removed in ["old/summary.parquet", "old/state"] {
        let sandbox = stored();
        let summary = sandbox.read("old/summary.csv");
        fs::rename(sandbox.path(removed), sandbox.path("removed")).unwrap();
        sandbox.ok("check old");
        assert_eq!(sandbox.ok("report old").stderr, "");
        assert_eq!(sandbox.read("old/summary.csv"), summary);
    }
}

#[test]
fn format_1_is_continued_to_the_same_bits() {
    let sandbox = stored();
    assert_eq!(sandbox.ok("status old --json").json()["missing_shards"], serde_json::json!([1]));
    sandbox.ok("run x.toml --out old --no-report");
    assert_eq!(sandbox.read("old/summary.csv"), include_str!("../data/format-1.csv"));
    assert_eq!(sandbox.trials_simulated("old") as f64, {
        let before: f64 = stored().summary("old").iter().map(|row| row.number("trials")).sum();
        sandbox.trials_done("old") as f64 - before
    });
    sandbox.assert_is_like_a_clean_run("old");
}
