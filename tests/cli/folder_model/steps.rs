//! What can happen to a folder, and random sequences of that.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

pub const FOLDERS: [&str; 3] = ["a", "b", "c"];
/// Each is a build of the program `faulty`, named by its flaw. An edit changes its cells of five robots, a comment
/// nothing, and a rare edit only such trials of 200 robots as no witness has.
pub const VERSIONS: [&str; 5] = ["", "edit", "version", "comment", "rare edit"];
pub const KEPT: u64 = 20;

/// An algorithm and a number of robots.
pub type Cell = (&'static str, u32);
pub const CELLS: [Cell; 7] =
    [("msr", 4), ("msr", 500), ("async", 3), ("async", 500), ("faulty", 4), EDITED, RARELY_EDITED];
pub const EDITED: Cell = ("faulty", 5);
const RARELY_EDITED: Cell = ("faulty", 200);

pub fn program(version: &str) -> String {
    format!("faulty-{}", 1 + VERSIONS.iter().position(|&it| it == version).unwrap()).replace("-1", "")
}

/// The first version that plays as this one does.
pub fn play_of(version: &str) -> &str {
    if version == "comment" { "" } else { version }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub cells: Vec<Cell>,
    pub trials: u64,
    pub keeps_trials: bool,
    pub has_room_for_figure: bool,
}

#[derive(Clone, Debug)]
pub enum Step {
    Run {
        out: &'static str,
        plan: Plan,
        flags: &'static str,
    },
    Merge {
        inputs: Vec<&'static str>,
        out: &'static str,
    },
    Report {
        dir: &'static str,
        has_algorithm: bool,
    },
    Copy {
        from: &'static str,
        to: &'static str,
        with_state: bool,
    },
    LoseState(&'static str),
    LoseSummary(&'static str),
    Edit(&'static str),
    /// A report with `--unchanged`.
    Vouch(&'static str),
    Search(SearchCommand),
    ReportSearches {
        dir: &'static str,
        has_algorithm: bool,
    },
}

#[derive(Clone, Debug)]
pub struct SearchCommand {
    pub out: &'static str,
    pub algorithm: &'static str,
    pub robots: Vec<u32>,
    pub seed: u64,
    pub manner: Manner,
    pub is_fresh: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    Replace,
    KillAndRepeat,
    Append,
    AppendTwoAtOnce,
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
        2 => folder().prop_map(Step::Vouch),
        1 => folder().prop_map(Step::LoseState),
        1 => folder().prop_map(Step::LoseSummary),
        1 => select(VERSIONS.to_vec()).prop_map(Step::Edit),
    ]
}

/// Two versions fill a folder each. Then `a` gets something of `b` or loses something, and is used again.
fn two_versions() -> impl Strategy<Value = Vec<Step>> {
    let edited_plan = plan().prop_map(|mut plan| {
        plan.cells.retain(|cell| ![EDITED, RARELY_EDITED].contains(cell));
        plan.cells.extend([EDITED, RARELY_EDITED]);
        Plan { trials: 40, keeps_trials: true, ..plan }
    });
    let copy = |with_state| Step::Copy { from: "b", to: "a", with_state };
    let mishaps = vec![
        vec![copy(false)],
        vec![copy(false), Step::LoseSummary("a")],
        vec![copy(true)],
        vec![Step::LoseState("a")],
        vec![Step::LoseState("a"), Step::LoseSummary("a")],
    ];
    let versions = (select(VERSIONS[1..].to_vec()), select(vec!["", "edit", "comment", "rare edit"]));
    (edited_plan, versions, select(mishaps), 0..4).prop_map(|(plan, (second, last), mishap, command)| {
        let run = |out| Step::Run { out, plan: plan.clone(), flags: "--no-report" };
        let again = match command {
            0 | 1 => Step::Report { dir: "a", has_algorithm: command == 0 },
            _ => run("a"),
        };
        [vec![run("a"), Step::Edit(second), run("b")], mishap, vec![Step::Edit(last), again]].concat()
    })
}

/// One build fills a folder, and the user vouches for another.
fn vouching() -> impl Strategy<Value = Vec<Step>> {
    (plan(), select(vec!["comment", "comment", "edit", "version"])).prop_map(|(plan, second)| {
        let plan = Plan { cells: vec![CELLS[0], EDITED], ..plan };
        vec![Step::Run { out: "a", plan, flags: "--no-report" }, Step::Edit(second), Step::Vouch("a")]
    })
}

/// Two folders get their own cells, and are merged.
fn two_plans() -> impl Strategy<Value = Vec<Step>> {
    (plan(), plan(), select(FOLDERS.to_vec())).prop_map(|(first, second, out)| {
        let run = |out, plan| Step::Run { out, plan, flags: "--no-report" };
        vec![run("a", first), run("b", second), Step::Merge { inputs: vec!["a", "b"], out }]
    })
}

pub fn steps() -> impl Strategy<Value = Vec<Step>> {
    let start = prop_oneof![4 => two_versions(), 1 => vouching(), 1 => two_plans(), 1 => Just(Vec::new())];
    (start, prop::collection::vec(step(), 3..10)).prop_map(|(start, rest)| [start, rest].concat())
}

/// Searches in two folders, between edits and any other steps.
pub fn steps_with_searches() -> impl Strategy<Value = Vec<Step>> {
    use Manner::{Append, AppendTwoAtOnce, KillAndRepeat, Replace};
    let search = (
        select(vec!["a", "a", "a", "b"]),
        select(vec!["faulty", "faulty", "msr"]),
        subsequence(vec![4, 5], 1..=2),
        0..3_u64,
        select(vec![Replace, KillAndRepeat, Append, AppendTwoAtOnce]),
        prop::bool::weighted(0.45),
    );
    let search = search.prop_map(|(out, algorithm, robots, seed, manner, is_fresh)| {
        Step::Search(SearchCommand { out, algorithm, robots, seed, manner, is_fresh })
    });
    let edit = select(VERSIONS.to_vec()).prop_map(Step::Edit);
    let merge = select(FOLDERS.to_vec()).prop_map(|out| Step::Merge { inputs: vec!["a"], out });
    let report = (select(vec!["a", "a", "b", "c"]), any::<bool>())
        .prop_map(|(dir, has_algorithm)| Step::ReportSearches { dir, has_algorithm });
    prop::collection::vec(prop_oneof![6 => search, 3 => edit, 4 => step(), 1 => merge, 1 => report], 10..16)
}

impl Plan {
    pub fn text(&self) -> String {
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
