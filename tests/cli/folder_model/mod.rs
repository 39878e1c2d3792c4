//! Random sequences of commands, copies and losses on a few folders, against a plain model of what each holds.
//!
//! `PROPTEST_CASES=2000 cargo test --release folder_model` runs it long.

mod checks;
mod contents;
mod searches;
mod steps;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::Sandbox;
use checks::{FreshRuns, Rows, Written, finished_rows};
use contents::{Contents, Counts};
use searches::{FreshSearches, has_two_builds};
use steps::{Cell, EDITED, FOLDERS, Plan, Step, VERSIONS, play_of, program, steps, steps_with_searches};

/// How often each thing happened, so that a test in which all is refused cannot pass.
type Tally = RefCell<BTreeMap<&'static str, u32>>;

struct World<'a> {
    sandbox: Sandbox,
    version: &'static str,
    folders: BTreeMap<&'static str, Contents>,
    fresh: &'a FreshRuns,
    fresh_searches: &'a FreshSearches,
    tally: &'a Tally,
    /// Some command met a folder with another version than the program's.
    has_met_two_versions: bool,
}

/// A command that went through.
struct Success {
    rows_before: Rows,
    vouched_version: Option<&'static str>,
}

impl World<'_> {
    fn take(&mut self, step: &Step) {
        match *step {
            Step::Run { out, ref plan, flags } => self.run(out, plan, flags),
            Step::Merge { ref inputs, out } => self.merge(inputs, out),
            Step::Report { dir, has_algorithm } => self.report(dir, has_algorithm),
            Step::Copy { from, to, with_state } => self.copy(from, to, with_state),
            Step::LoseState(dir) => self.lose_state(dir),
            Step::LoseSummary(dir) => self.lose_summary(dir),
            Step::Edit(version) => self.version = version,
            Step::Vouch(dir) => self.vouch(dir),
            Step::ReportSearches { dir, has_algorithm } => self.report_searches(dir, has_algorithm),
            Step::Search(ref command) => self.search(command),
        }
    }

    fn count(&self, event: &'static str) {
        *self.tally.borrow_mut().entry(event).or_default() += 1;
    }

    fn folder(&mut self, dir: &'static str) -> &mut Contents {
        self.folders.get_mut(dir).unwrap()
    }

    /// Only a command that `may_refuse` may fail, and then it changes nothing.
    fn attempt(&self, arguments: &str, out: &str, has_algorithm: bool, may_refuse: bool) -> Option<Success> {
        let before = self.sandbox.contents(out);
        let rows_before = finished_rows(&self.sandbox, out);
        let finished = if has_algorithm {
            self.sandbox.example(&program(self.version), self.version, arguments)
        } else {
            self.sandbox.run(arguments)
        };
        if may_refuse && finished.status == Some(2) {
            assert!(self.sandbox.contents(out) == before, "{out} has changed: {}", finished.stderr);
            return None;
        }
        let has_warned = finished.exits(0).stderr.contains("another build");
        Some(Success { rows_before, vouched_version: (has_algorithm && !has_warned).then_some(self.version) })
    }

    fn meets_other_version(&mut self, contents: &Contents) -> bool {
        let has_other = contents.versions.iter().any(|&version| version != self.version);
        self.has_met_two_versions |= has_other;
        has_other
    }

    /// With neither a summary nor a plan, nothing shows that what is left of a folder is ours.
    fn is_orphan(&self, dir: &str) -> bool {
        self.folders[dir].plan.is_none() && !self.sandbox.path(dir).join("summary.csv").exists()
    }

    fn check(&self, dir: &str, success: &Success) -> Counts {
        let Success { rows_before, vouched_version } = success;
        let Self { sandbox, fresh, .. } = self;
        Written {
            sandbox,
            dir,
            contents: &self.folders[dir],
            fresh,
            vouched_version: *vouched_version,
            rows_before,
        }
        .check()
    }

    fn run(&mut self, out: &'static str, plan: &Plan, flags: &str) {
        self.sandbox.write("x.toml", plan.text());
        let before = self.folders[out].clone();
        let asks_for_fewer = plan.cells.iter().any(|cell| before.asked.get(cell) > Some(&plan.trials));
        let may_refuse = self.meets_other_version(&before)
            || asks_for_fewer
            || self.is_orphan(out) && before.file.is_some();
        let Some(success) = self.attempt(&format!("run x.toml --out {out} {flags}"), out, true, may_refuse)
        else {
            return;
        };
        self.count("runs");
        let has_saved_work = before.saved.keys().any(|cell| cell.0 == "faulty");
        assert!(!has_saved_work || before.may_be_by(self.version), "another build has been continued");
        let is_shard = flags.contains("shard");
        let cells: BTreeSet<Cell> = plan.cells.iter().copied().collect();
        let asked: Counts = cells.iter().map(|&cell| (cell, plan.trials)).collect();
        let mut new = Contents { asked, ..Contents::default() };
        if cells.iter().any(|cell| cell.0 == "faulty") {
            new.versions.insert(self.version);
        }
        if !is_shard {
            new.saved = new.asked.clone();
            new.kept = if plan.keeps_trials { cells.clone() } else { BTreeSet::new() };
        }
        self.folder(out).add(&new, true);
        self.folder(out).set_plan(cells, is_shard);
        if !is_shard {
            assert_eq!(self.check(out, &success), new.asked);
        }
        if flags.is_empty() {
            self.check_report(out);
        }
    }

    fn has_only_searches(&self, dir: &str) -> bool {
        let has_run =
            self.folders[dir].plan.is_some() || self.sandbox.path(dir).join("summary.parquet").exists();
        !has_run && !self.folders[dir].all_searches().is_empty()
    }

    fn merge(&mut self, inputs: &[&'static str], out: &'static str) {
        let command = format!("merge {} --out {out}", inputs.join(" "));
        let mut searches: BTreeSet<_> =
            inputs.iter().flat_map(|input| self.folders[input].all_searches()).collect();
        if !searches.is_empty() {
            searches.extend(self.folders[out].all_searches());
        }
        let inputs: Vec<_> = inputs.iter().filter(|input| !self.has_only_searches(input)).collect();
        let mut all = self.folders[out].clone();
        let is_orphan = self.is_orphan(out);
        let mut cells = all.experiment().filter(|_| !is_orphan).cloned().unwrap_or_default();
        for &input in &inputs {
            all.add(&self.folders[input], true);
            cells.extend(self.folders[input].plan.iter().flatten());
        }
        let lacks_state = inputs.iter().any(|&input| self.folders[input].plan.is_none());
        self.meets_other_version(&all);
        let may_refuse = all.versions.len() > 1
            || lacks_state
            || is_orphan && all.file.is_some()
            || has_two_builds(&searches);
        let Some(success) = self.attempt(&command, out, true, may_refuse) else { return };
        assert!(!has_two_builds(&searches) || all.has_equal_builds, "two builds have been joined");
        self.count("merges");
        self.folders.insert(out, all);
        if !searches.is_empty() {
            self.merge_searches(out, searches);
        }
        if inputs.is_empty() {
            return;
        }
        let merged: BTreeSet<Cell> = self.check(out, &success).into_keys().collect();
        assert!(merged == cells || is_orphan && merged.is_superset(&cells), "{merged:?}, not {cells:?}");
        self.folder(out).set_plan(merged, false);
        self.check_report(out);
    }

    fn report(&mut self, dir: &'static str, has_algorithm: bool) {
        let before = self.folders[dir].clone();
        self.meets_other_version(&before);
        let may_refuse = before.versions.len() > 1 || self.is_orphan(dir);
        let Some(success) =
            self.attempt(&format!("report {dir} --table summary"), dir, has_algorithm, may_refuse)
        else {
            return;
        };
        self.count("reports");
        let cells: BTreeSet<Cell> = self.check(dir, &success).into_keys().collect();
        assert_eq!(Some(&cells), before.experiment());
        if before.plan.is_some() {
            self.folder(dir).set_plan(cells, false);
        }
        self.check_report(dir);
    }

    /// A user vouches where that is true, and tries it where a witness shows that it is not.
    fn vouch(&mut self, dir: &'static str) {
        let before = self.folders[dir].clone();
        let command = format!("report {dir} --unchanged faulty");
        let searched = before.searches.iter().chain(&before.worst_table).filter_map(|search| search.build());
        let plays: BTreeSet<&str> = before.versions.iter().copied().chain(searched).map(play_of).collect();
        if before.versions.is_empty() || plays != BTreeSet::from([""]) || self.is_orphan(dir) {
            return;
        }
        if play_of(self.version).is_empty() {
            self.attempt(&command, dir, true, false);
            let success = self.attempt(&format!("report {dir}"), dir, true, false).unwrap();
            assert_eq!(success.vouched_version, Some(self.version));
            self.folder(dir).has_equal_builds = true;
            self.report(dir, true);
            self.count("vouches");
        } else if self.version != "rare edit" && before.saved.contains_key(&EDITED) {
            assert!(self.attempt(&command, dir, true, true).is_none());
            self.count("refused vouches");
        }
    }

    /// Over whatever is there, as `cp -r` and `git pull` do.
    fn copy(&mut self, from: &'static str, to: &'static str, with_state: bool) {
        for (path, bytes) in self.sandbox.contents(from) {
            let name = path.strip_prefix(self.sandbox.path(from)).unwrap();
            if with_state || !name.starts_with("state") {
                let copy = format!("{to}/{}", name.display());
                // A merge may have given the file a second name.
                drop(fs::remove_file(self.sandbox.path(&copy)));
                self.sandbox.write(&copy, bytes);
            }
        }
        let source = self.folders[from].clone();
        let target = self.folder(to);
        target.add(&source, with_state);
        target.file = source.file.or(target.file.take());
        if with_state {
            target.searches.extend(source.searches);
        }
        if !source.worst_table.is_empty() {
            target.worst_table = source.worst_table;
        }
        if with_state && source.plan.is_some() {
            target.plan = source.plan;
            target.is_plan_of_shard = source.is_plan_of_shard;
        }
    }

    fn lose_state(&mut self, dir: &'static str) {
        let _ = fs::remove_dir_all(self.sandbox.path(dir).join("state"));
        let before = self.folders[dir].clone();
        *self.folder(dir) = Contents {
            saved: Counts::new(),
            searches: BTreeSet::new(),
            plan: None,
            is_plan_of_shard: false,
            ..before
        };
    }

    fn lose_summary(&self, dir: &str) {
        for name in ["summary.parquet", "summary.csv"] {
            let _ = fs::remove_file(self.sandbox.path(dir).join(name));
        }
    }

    /// After a report, a figure is there just if the experiment leaves room for it.
    fn check_report(&self, dir: &str) {
        let has_room = !self.sandbox.read(&format!("{dir}/experiment.toml")).contains("1x0.5in");
        assert_eq!(self.sandbox.path(dir).join("figures/f.svg").exists(), has_room);
        assert!(self.sandbox.path(dir).join("report.html").exists());
    }
}

#[test]
fn after_any_step_a_folder_is_unchanged_or_has_whole_results_of_one_version() {
    try_sequences(
        &steps(),
        48,
        &[
            ("runs", 2.0),
            ("merges", 0.15),
            ("reports", 0.4),
            ("vouches", 0.1),
            ("refused vouches", 0.04),
            ("cases with two versions", 0.4),
        ],
    );
}

#[test]
fn after_any_search_the_table_has_the_worst_homes_of_one_version() {
    let least = [
        ("searches", 2.0),
        ("searches after an edit", 0.1),
        ("refused searches", 0.1),
        ("runs", 0.3),
        ("merged searches", 0.2),
        ("reports of searches", 0.2),
    ];
    try_sequences(&steps_with_searches(), 16, &least);
}

/// `least` says how often each thing must happen, on average over the cases.
fn try_sequences(sequences: &impl Strategy<Value = Vec<Step>>, cases: u32, least: &[(&str, f64)]) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    };
    let fresh = &FreshRuns::default();
    let fresh_searches = &FreshSearches::default();
    let tally = &Tally::default();
    let outcome = TestRunner::new(config).run(sequences, |steps| {
        let folders = FOLDERS.map(|name| (name, Contents::default())).into();
        let sandbox = Sandbox::new();
        let mut world = World {
            sandbox,
            version: VERSIONS[0],
            folders,
            fresh,
            fresh_searches,
            tally,
            has_met_two_versions: false,
        };
        for step in &steps {
            world.take(step);
        }
        if world.has_met_two_versions {
            world.count("cases with two versions");
        }
        Ok(())
    });
    outcome.unwrap();
    let tally = tally.borrow();
    println!("{tally:?}");
    for &(event, per_case) in least {
        assert!(f64::from(tally[event]) >= per_case * f64::from(cases), "{tally:?}");
    }
}
