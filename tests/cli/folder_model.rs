//! Random sequences of commands and copies on a few folders, against a plain model of what each folder holds.
//!
//! `PROPTEST_CASES=2000 cargo test --release folder_model` runs it long.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{Finished, Sandbox};

const FOLDERS: [&str; 3] = ["a", "b", "c"];
/// Each is a flaw of the program `faulty`. An edit changes its cells of five robots.
const VERSIONS: [&str; 3] = ["", "edit", "version"];
const KEPT: u64 = 20;

/// An algorithm and a number of robots.
type Cell = (&'static str, u32);
const CELLS: [Cell; 6] =
    [("msr", 4), ("msr", 500), ("async", 3), ("async", 500), ("faulty", 4), ("faulty", 5)];

#[derive(Clone, Debug)]
struct Plan {
    cells: Vec<Cell>,
    trials: u64,
    keeps_trials: bool,
    has_room_for_figure: bool,
}

#[derive(Clone, Debug)]
enum Step {
    Run { out: &'static str, plan: Plan, flags: &'static str },
    Merge { inputs: Vec<&'static str>, out: &'static str },
    Report { dir: &'static str, has_algorithm: bool },
    Copy { from: &'static str, to: &'static str, with_state: bool },
    Edit(&'static str),
}

fn plan() -> impl Strategy<Value = Plan> {
    let parts = (subsequence(CELLS.to_vec(), 1..=4), select(vec![40, 40, 40, 300]), any::<bool>(), 0..8);
    parts.prop_map(|(cells, trials, keeps_trials, room)| Plan {
        cells,
        trials,
        keeps_trials,
        has_room_for_figure: room > 0,
    })
}

fn step() -> impl Strategy<Value = Step> {
    let folder = || select(FOLDERS.to_vec());
    let flags = select(vec!["", "", "--no-report", "--shard 0/2", "--shard 1/2"]);
    let inputs = subsequence(FOLDERS.to_vec(), 1..=3).prop_shuffle();
    prop_oneof![
        6 => (folder(), plan(), flags).prop_map(|(out, plan, flags)| Step::Run { out, plan, flags }),
        2 => (inputs, folder()).prop_map(|(inputs, out)| Step::Merge { inputs, out }),
        3 => (folder(), any::<bool>()).prop_map(|(dir, has_algorithm)| Step::Report { dir, has_algorithm }),
        3 => (folder(), folder(), any::<bool>()).prop_map(|(from, to, with_state)| Step::Copy { from, to, with_state }),
        1 => select(VERSIONS.to_vec()).prop_map(Step::Edit),
    ]
}

impl Plan {
    fn text(&self) -> String {
        let grid = |(algorithm, n): &Cell| format!("{{ algorithm = '{algorithm}', n = {n}, d = 75 }}");
        let grids: Vec<String> = self.cells.iter().map(grid).collect();
        let kept = if self.keeps_trials { KEPT } else { 0 };
        // Enough for these cells, and too few for others.
        let limit = if self.cells.iter().all(|cell| cell.1 == 3 || cell.0 == "msr") {
            "max_events = 300"
        } else {
            ""
        };
        let size = if self.has_room_for_figure { "3.5x3in" } else { "1x0.5in" };
        let figure = format!("{{ name = 'f', plain = true, dpi = 36, size = '{size}', panel.x = 'n' }}");
        format!(
            "trials = {}\nkeep_trials = {kept}\n{limit}\ngrid = [{}]\nfigure = {figure}",
            self.trials,
            grids.join(", ")
        )
    }
}

/// What has gone into a folder.
#[derive(Clone, Default)]
struct Contents {
    /// The most trials that were ever asked of each cell.
    asked: BTreeMap<Cell, u64>,
    /// The trials of each cell that are sure to be in `state/`.
    saved: BTreeMap<Cell, u64>,
    versions: BTreeSet<&'static str>,
    has_state: bool,
}

impl Contents {
    fn add(&mut self, other: &Self, with_state: bool) {
        raise(&mut self.asked, &other.asked);
        self.versions.extend(&other.versions);
        if with_state {
            raise(&mut self.saved, &other.saved);
            self.has_state |= other.has_state;
        }
    }
}

fn raise(counts: &mut BTreeMap<Cell, u64>, others: &BTreeMap<Cell, u64>) {
    for (&cell, &count) in others {
        let own = counts.entry(cell).or_default();
        *own = count.max(*own);
    }
}

/// The measured fields of a fresh run, by version, cell and trials.
type FreshRows = RefCell<BTreeMap<(&'static str, Cell, u64), String>>;

struct World<'a> {
    sandbox: Sandbox,
    version: &'static str,
    folders: BTreeMap<&'static str, Contents>,
    fresh_rows: &'a FreshRows,
}

impl World<'_> {
    fn take(&mut self, step: &Step) {
        match *step {
            Step::Run { out, ref plan, flags } => self.run(out, plan, flags),
            Step::Merge { ref inputs, out } => self.merge(inputs, out),
            Step::Report { dir, has_algorithm } => self.report(dir, has_algorithm),
            Step::Copy { from, to, with_state } => self.copy(from, to, with_state),
            Step::Edit(version) => self.version = version,
        }
    }

    /// Returns whether the command went through. Only one that `may_refuse` may not, and then it changes
    /// nothing.
    fn attempt(&self, out: &str, may_refuse: bool, command: impl FnOnce() -> Finished) -> bool {
        let before = self.sandbox.contents(out);
        let finished = command();
        if may_refuse && finished.status == Some(2) {
            assert!(self.sandbox.contents(out) == before, "{out} has changed: {}", finished.stderr);
            return false;
        }
        finished.exits(0);
        true
    }

    fn program(&self, arguments: &str) -> Finished {
        self.sandbox.example("faulty", self.version, arguments)
    }

    fn has_other_version(&self, contents: &Contents) -> bool {
        contents.versions.iter().any(|&version| version != self.version)
    }

    fn run(&mut self, out: &'static str, plan: &Plan, flags: &str) {
        self.sandbox.write("x.toml", plan.text());
        let before = &self.folders[out];
        let asks_for_fewer = plan.cells.iter().any(|cell| before.asked.get(cell) > Some(&plan.trials));
        let may_refuse = asks_for_fewer || self.has_other_version(before);
        if !self.attempt(out, may_refuse, || self.program(&format!("run x.toml --out {out} {flags}"))) {
            return;
        }
        let is_shard = flags.contains("shard");
        let asked: BTreeMap<Cell, u64> = plan.cells.iter().map(|&cell| (cell, plan.trials)).collect();
        let is_editable = plan.cells.iter().any(|cell| cell.0 == "faulty");
        let new = Contents {
            saved: if is_shard { BTreeMap::new() } else { asked.clone() },
            asked,
            versions: is_editable.then_some(self.version).into_iter().collect(),
            has_state: true,
        };
        self.folders.get_mut(out).unwrap().add(&new, true);
        if !is_shard {
            assert_eq!(self.check(out), new.asked);
        }
        if flags.is_empty() {
            self.check_report(out);
        }
    }

    fn merge(&mut self, inputs: &[&'static str], out: &'static str) {
        let mut all = self.folders[out].clone();
        for input in inputs {
            all.add(&self.folders[input], true);
        }
        let may_refuse =
            self.has_other_version(&all) || inputs.iter().any(|input| !self.folders[input].has_state);
        if self.attempt(out, may_refuse, || self.program(&format!("merge {} --out {out}", inputs.join(" "))))
        {
            self.folders.insert(out, all);
            self.check(out);
            self.check_report(out);
        }
    }

    fn report(&mut self, dir: &'static str, has_algorithm: bool) {
        let contents = &self.folders[dir];
        let has_results = self.sandbox.path(dir).join("summary.csv").exists() || contents.has_state;
        // A program without the very algorithm cannot always tell that a folder has only one version.
        let is_unsure = !contents.versions.is_empty() && (!has_algorithm || self.has_other_version(contents));
        let command = format!("report {dir}");
        let report = || if has_algorithm { self.program(&command) } else { self.sandbox.run(&command) };
        if self.attempt(dir, !has_results || is_unsure, report) {
            self.check_rows(dir);
            self.check_figures(dir);
            self.check_report(dir);
            assert!(self.sandbox.kept_columns(dir).len() <= 1);
            if !is_unsure {
                self.check_kept(dir);
            }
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
        self.folders.get_mut(to).unwrap().add(&source, with_state);
    }

    /// Returns the trials of each cell of the summary.
    fn check(&self, dir: &str) -> BTreeMap<Cell, u64> {
        self.check_figures(dir);
        assert!(self.sandbox.kept_columns(dir).len() <= 1, "{:?}", self.sandbox.kept_columns(dir));
        if !self.has_other_version(&self.folders[dir]) {
            self.check_kept(dir);
        }
        self.check_rows(dir)
    }

    fn check_rows(&self, dir: &str) -> BTreeMap<Cell, u64> {
        let contents = &self.folders[dir];
        let mut versions = VERSIONS.to_vec();
        let mut counts = BTreeMap::new();
        for (row, line) in self
            .sandbox
            .summary(dir)
            .iter()
            .zip(self.sandbox.read(&format!("{dir}/summary.csv")).lines().skip(1))
        {
            let algorithm =
                line.split(',').find(|field| ["async", "faulty"].contains(field)).unwrap_or("msr");
            let cell = *CELLS.iter().find(|cell| **cell == (algorithm, row.number("n") as u32)).unwrap();
            let trials = row.number("trials") as u64;
            assert!(
                (contents.saved.get(&cell).copied().unwrap_or(0)..=contents.asked[&cell]).contains(&trials)
            );
            if row.number("trials") == row.number("trials_planned") {
                versions.retain(|version| self.fresh_row(version, cell, trials) == measured(line));
            }
            counts.insert(cell, trials);
        }
        assert!(!versions.is_empty(), "no one version gives all rows of {dir}");
        counts
    }

    fn fresh_row(&self, version: &'static str, cell: Cell, trials: u64) -> String {
        let run = || {
            let plan = Plan { cells: vec![cell], trials, keeps_trials: false, has_room_for_figure: true };
            let sandbox = Sandbox::with(&plan.text());
            sandbox.example("faulty", version, "run x.toml --out out --no-report").exits(0);
            measured(sandbox.read("out/summary.csv").lines().nth(1).unwrap())
        };
        self.fresh_rows.borrow_mut().entry((version, cell, trials)).or_insert_with(run).clone()
    }

    fn check_kept(&self, dir: &str) {
        let kept = self.sandbox.kept(dir);
        let distinct: BTreeSet<_> = kept.iter().map(|(cell, trial, _)| (cell, trial)).collect();
        assert_eq!(distinct.len(), kept.len(), "{dir} has a trial twice");
    }

    fn check_figures(&self, dir: &str) {
        let read = |name: &str| fs::read_to_string(self.sandbox.path(dir).join(name)).ok();
        let [page, figure] = ["report.html", "figures/f.svg"].map(read);
        let csv = self.sandbox.read(&format!("{dir}/summary.csv"));
        let stamp = format!("summary {:08x}", crc32fast::hash(csv.as_bytes()));
        assert!(
            page.as_ref().is_none_or(|page| page.contains(&stamp)),
            "{dir} has the page of another summary"
        );
        assert!(figure.is_none() || page.is_some(), "{dir} has a figure without its page");
        if let Ok(table) = fs::read_to_string(self.sandbox.path(dir).join("comparison.csv")) {
            let ratio = |row: &crate::support::Row| row.text("distance_ratio_mean").to_owned();
            let means: Vec<String> = self.sandbox.summary(dir).iter().map(ratio).collect();
            let is_current = |line: &str| line.split(',').any(|field| means.iter().any(|mean| mean == field));
            assert!(table.lines().skip(1).all(is_current), "{dir} has the comparison of another summary");
        }
        assert!([0, 3].contains(&self.sandbox.files(&format!("{dir}/figures")).len()));
    }

    /// After a report, a figure is there just if the experiment leaves room for it.
    fn check_report(&self, dir: &str) {
        let has_room = !self.sandbox.read(&format!("{dir}/experiment.toml")).contains("1x0.5in");
        assert_eq!(self.sandbox.path(dir).join("figures/f.svg").exists(), has_room);
        assert!(self.sandbox.path(dir).join("report.html").exists());
    }
}

/// A row of the summary without the columns that other algorithms in its folder bring.
fn measured(line: &str) -> String {
    line.split(',').take(28).collect::<Vec<_>>().join(",")
}

#[test]
fn after_any_step_a_folder_is_unchanged_or_has_whole_results_of_one_version() {
    let cases = std::env::var("PROPTEST_CASES").map_or(20, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let fresh_rows = FreshRows::default();
    let outcome = TestRunner::new(config).run(&prop::collection::vec(step(), 4..16), |steps| {
        let folders = FOLDERS.map(|name| (name, Contents::default())).into();
        let mut world =
            World { sandbox: Sandbox::new(), version: VERSIONS[0], folders, fresh_rows: &fresh_rows };
        for step in &steps {
            world.take(step);
        }
        Ok(())
    });
    outcome.unwrap();
}
