//! What must be true of a folder after a command, against fresh runs of single cells.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::contents::{Contents, Counts};
use super::steps::{CELLS, Cell, KEPT, Plan, VERSIONS, play_of};
use crate::support::Sandbox;

/// The measured fields of each finished row of a summary, by cell and trials.
pub type Rows = BTreeMap<(Cell, u64), String>;

/// A cell as a run of it alone has it.
#[derive(Clone)]
struct Fresh {
    row: String,
    kept: Vec<[u64; 3]>,
}

/// Each fresh run is made once, by version, cell and trials.
#[derive(Default)]
pub struct FreshRuns(RefCell<BTreeMap<(&'static str, Cell, u64), Fresh>>);

impl FreshRuns {
    fn get(&self, version: &'static str, cell: Cell, trials: u64) -> Fresh {
        let version = if cell.0 == "faulty" { play_of(version) } else { VERSIONS[0] };
        let run = || {
            let plan = Plan { cells: vec![cell], trials, keeps_trials: true, has_room_for_figure: true };
            let sandbox = Sandbox::with(&plan.text());
            sandbox.example("faulty", version, "run x.toml --out out --no-report").exits(0);
            let row = finished_rows(&sandbox, "out").into_values().next().unwrap();
            Fresh { row, kept: sandbox.kept("out").into_iter().map(|(_, _, bits)| bits).collect() }
        };
        self.0.borrow_mut().entry((version, cell, trials)).or_insert_with(run).clone()
    }
}

/// The cell of a line of the summary, or of a kept trial. Both begin with `n`.
fn cell_of(text: &str) -> Cell {
    let algorithm = ["async", "faulty"].into_iter().find(|name| text.contains(name)).unwrap_or("msr");
    let n = text.split([',', ' ']).next().unwrap().parse().unwrap();
    *CELLS.iter().find(|&&cell| cell == (algorithm, n)).unwrap()
}

/// Each line of the summary, with its trials done and planned.
fn lines(sandbox: &Sandbox, dir: &str) -> Vec<(String, u64, u64)> {
    let text = fs::read_to_string(sandbox.path(dir).join("summary.csv")).unwrap_or_default();
    let count = |line: &str, column: usize| line.split(',').nth(column).unwrap().parse().unwrap();
    text.lines().skip(1).map(|line| (line.to_owned(), count(line, 6), count(line, 7))).collect()
}

/// The rows are without the columns that other algorithms in the folder bring.
pub fn finished_rows(sandbox: &Sandbox, dir: &str) -> Rows {
    let measured = |line: &str| line.split(',').take(28).collect::<Vec<_>>().join(",");
    let finished = lines(sandbox, dir).into_iter().filter(|(_, done, planned)| done == planned);
    finished.map(|(line, trials, _)| ((cell_of(&line), trials), measured(&line))).collect()
}

/// A folder whose summary a command has just written.
pub struct Written<'a> {
    pub sandbox: &'a Sandbox,
    pub dir: &'a str,
    pub contents: &'a Contents,
    pub fresh: &'a FreshRuns,
    /// The program's version, if it has the algorithm and did not warn of another.
    pub vouched_version: Option<&'static str>,
    pub rows_before: &'a Rows,
}

impl Written<'_> {
    /// Returns the trials of each cell of the summary.
    pub fn check(&self) -> Counts {
        let counts: Counts = lines(self.sandbox, self.dir).iter().map(|it| (cell_of(&it.0), it.1)).collect();
        for (cell, trials) in &counts {
            let least = self.contents.saved.get(cell).copied().unwrap_or(0);
            assert!((least..=self.contents.asked[cell]).contains(trials), "{trials} trials of {cell:?}");
        }
        self.check_rows();
        self.check_kept(&counts);
        self.check_figures();
        counts
    }

    fn possible_versions(&self) -> Vec<&'static str> {
        self.vouched_version.map_or(VERSIONS.to_vec(), |version| vec![version])
    }

    fn check_rows(&self) {
        let mut versions = self.possible_versions();
        for (&(cell, trials), row) in &finished_rows(self.sandbox, self.dir) {
            versions.retain(|version| self.fresh.get(version, cell, trials).row == *row);
            let before = self.rows_before.get(&(cell, trials));
            assert!(before.is_none_or(|before| before == row), "another version has replaced {cell:?}");
        }
        assert!(!versions.is_empty(), "{} has rows of a version that it should not", self.dir);
    }

    fn check_kept(&self, summarised: &Counts) {
        let dir = self.dir;
        assert!(self.sandbox.kept_columns(dir).len() <= 1, "{:?}", self.sandbox.kept_columns(dir));
        let kept = self.sandbox.kept(dir);
        for (name, trial, bits) in &kept {
            let cell = cell_of(name);
            let versions =
                if summarised.contains_key(&cell) { self.possible_versions() } else { VERSIONS.to_vec() };
            let gives_it =
                |version: &&'static str| self.fresh.get(version, cell, 40).kept[*trial as usize] == *bits;
            assert!(
                versions.iter().any(gives_it),
                "{dir} has trial {trial} of {cell:?} from another version"
            );
        }
        let distinct: BTreeSet<(Cell, u64)> = kept.iter().map(|it| (cell_of(&it.0), it.1 as u64)).collect();
        for &cell in &self.contents.kept {
            assert!(
                (0..KEPT).all(|trial| distinct.contains(&(cell, trial))),
                "{dir} has lost trials of {cell:?}"
            );
        }
        // Only the program that made them can keep overlapping trials once.
        if self.contents.versions.iter().all(|&version| Some(version) == self.vouched_version) {
            assert_eq!(distinct.len(), kept.len(), "{dir} has a trial twice");
        }
    }

    fn check_figures(&self) {
        let dir = self.dir;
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
        // The experiment's figure, and that of the comparison.
        let figures = self.sandbox.files(&format!("{dir}/figures"));
        let files = figures.iter().filter(|path| path.file_stem().unwrap() != "worst").count();
        assert!([0, 3, 6].contains(&files) && (files == 0 || page.is_some()));
    }
}
