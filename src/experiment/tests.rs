//! What files mean, and how wrong ones are refused.

use proptest::prelude::*;

use super::*;
use crate::model::{Parameter, Placement};

fn grid(body: &str) -> Result<Experiment> {
    Experiment::parse(&format!("trials = 10\n[[grid]]\n{body}\n"))
}

fn from_bytes(bytes: &[u8]) -> Result<Experiment> {
    Experiment::read(&Source::decode("file", bytes)?, Overrides::default(), &Catalog::default())
}

fn values(body: &str, parameter: Parameter) -> Vec<f64> {
    grid(body).unwrap().cells().map(|cell| parameter.of(cell).as_number().unwrap()).collect()
}

#[test]
fn ranges_hold_the_numbers_that_one_would_write() {
    let r = |range: &str| values(&format!("n = 4\nd = 75\nr = {range}"), Parameter::R);
    assert_eq!(r("{ from = 1.24, to = 1.32, step = 0.02 }"), [1.24, 1.26, 1.28, 1.3, 1.32]);
    assert_eq!(r("{ from = 1.1, to = 1.39, step = 0.1 }"), [1.1, 1.2, 1.3]);
    assert_eq!(r("{ from = 1.1, to = 1.331, factor = 1.1 }"), [1.1, 1.21, 1.331]);
    assert_eq!(r("[{ from = 1.1, to = 1.4, count = 4 }, 2]"), [1.1, 1.2, 1.3, 1.4, 2.0]);
    assert_eq!(
        values("n = 4\nd = { from = 1, to = 1e3, count = 4, log = true }", Parameter::D),
        [1.0, 10.0, 100.0, 1e3]
    );
    assert_eq!(
        values("d = 1\nn = { from = 2, to = 5, count = 9, log = true }", Parameter::N),
        [2.0, 3.0, 4.0, 5.0]
    );
}

#[test]
fn cells_come_in_order_and_once_with_the_largest_count() {
    let body = "n = [8, 4]\nd = 75\nplacement = ['uniform', 'Equidistant']\n[[grid]]\nn = 4.0\n\
        d = 75.0\ntrials = 1e3";
    let cells: Vec<_> = grid(body)
        .unwrap()
        .cells
        .iter()
        .map(|(cell, trials)| (cell.n(), cell.placement(), *trials))
        .collect();
    let [uniform, equidistant] = Placement::GENERATED;
    assert_eq!(cells, [(8, uniform, 10), (8, equidistant, 10), (4, uniform, 1000), (4, equidistant, 10)]);
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = "# café\ntrials = 10\n[grid]\nn = 4\nd = 75\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let forms = [
        marked.clone().into_bytes(),
        text.replacen('\n', "\r\n", 2).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ];
    for bytes in forms {
        assert_eq!(from_bytes(&bytes).unwrap().text, text);
    }
    let legacy = from_bytes(b"trials = 1\n# caf\xe9\n").unwrap_err().to_string();
    assert!(legacy.contains("line 2") && legacy.contains("as UTF-8"), "{legacy}");
    let utf32: Vec<u8> = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [utf16("n = 4", u16::to_le_bytes), utf16("n = 4", u16::to_be_bytes), utf32] {
        assert!(from_bytes(&bytes).unwrap_err().to_string().contains("as UTF-8"));
    }
}

#[test]
fn each_fault_is_named_with_its_line() {
    let deep = format!("n = {}", "[".repeat(500));
    let faults = [
        ("n = 1", "`n` must be a whole number from 2 to 100000, not 1"),
        ("n = 4.5", "whole number"),
        ("n = \"4\"", "quoted number"),
        ("n = []", "empty list"),
        ("n = [[4]]", "`n` must be"),
        ("n = { from = 4, to = 9, factor = 1.5, step = 1 }", "exactly one of"),
        ("n = { from = 4, to = 20, factor = 1.5 }", "not 13.5"),
        ("n = { from = 4, to = 8, step = 0 }", "`step` must be a number above 0"),
        ("n = { from = 8, to = 4, step = 1 }", "backward"),
        ("n = { from = 4, to = 8, setp = 1 }", "did you mean `step`?"),
        ("N = 4", "did you mean `n`?"),
        ("r = nan", "`r` must be a number from 1.001 to 16"),
        ("r = 1,28", "decimal comma"),
        ("r = [1,28]", "decimal comma"),
        ("r = [2,5, 3]", "decimal comma"),
        ("r =\u{a0}1.28", "non-breaking space"),
        ("placement = “uniform”", "curly quotes"),
        ("placement = \"unifrom\"", "did you mean `uniform`?"),
        ("placment = \"uniform\"", "did you mean `placement`?"),
        ("trials = 1e16", "from 1 to 1e15"),
        ("seed = 3", "top of the file"),
        ("```", "Markdown"),
        (&deep, "nested too deeply"),
    ];
    for (line, cause) in faults {
        let n = if line.starts_with("n =") { "" } else { "n = 4" };
        let message = grid(&format!("d = 75\n{line}\n{n}")).unwrap_err().to_string();
        assert!(
            message.contains(cause) && message.contains("line 4") && message.contains("\n  4 | "),
            "{message}"
        );
    }
}

#[test]
fn faults_of_homes_sizes_and_figures_are_named_with_their_lines() {
    let figure = |rest: &str| format!("n = 4\nd = 75\n[[figure]]\n{rest}");
    let panel = |rest: &str| figure(&format!("name = 'a'\n[[figure.panel]]\nx = 'n'\n{rest}"));
    assert!(grid(&panel("fixed.d = [75, 76]")).is_ok());
    let faults = [
        ("positions = [0, 5, 5.0]".to_owned(), "line 3: `positions` has two equal homes at 5"),
        ("positions = [0, 5]\nn = 2".to_owned(), "line 4: `n` cannot stand beside `positions`"),
        ("n = 4".to_owned(), "line 2: `d` is missing"),
        (
            "n = { from = 2, to = 1e5, step = 1 }\nd = { from = 1, to = 1e10, step = 1 }".to_owned(),
            "limit is 1,000,000",
        ),
        (figure("name = '../x'\npanel.x = 'n'"), "line 6: `name` must be"),
        (
            figure("name = 'a'\n[[figure.panel]]\nx = 'n'\nfixed = { d = 76 }"),
            "line 9: `fixed` matches no cell",
        ),
        (panel("lines = 'n'"), "line 9: n has two roles: write either `x = \"n\"` or `lines = \"n\"`"),
        (panel("max_over = ['d', 'r']\nmean_over = 'd'"), "line 10: d has two roles"),
        (panel("max_over = 'r'\nfixed.d = [75, 76]"), "the nearest is `fixed = { d = 75 }`"),
        (panel("y = 'd'\n[[grid]]\nn = 4\nd = 9\nr = 2"), "r still has 2: write `max_over = \"r\"`"),
        (panel("y = 'd'\nbound = true"), "line 10: a heat map has no place for the bound"),
        (figure("name = 'a'\nmetric = 'distance_ration'"), "did you mean `distance_ratio`?"),
    ];
    for (body, cause) in faults {
        let message = grid(&body).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn overrides_reach_every_count_and_the_stored_text() {
    for grids in [
        "[grid]\nn = 4\nd = 75\ntrials = 5",
        "grid = [{ n = 4, d = 75, trials = 5 }]",
        "grid.n = 4\ngrid.d = 75",
    ] {
        let source = Source::decode("file", grids.as_bytes()).unwrap();
        let run = Experiment::read(
            &source,
            Overrides { trials: Some(7), seed: Some(3), max_events: None },
            &Catalog::default(),
        )
        .unwrap();
        let stored = Experiment::parse(&run.text).unwrap();
        assert_eq!((stored.seed, stored.cells[0].1, &stored.cells), (3, 7, &run.cells));
    }
}

#[test]
fn a_union_has_every_cell_at_its_largest_count_in_either_order() {
    let a = Experiment::parse("trials = 9\ngrid = { n = [4, 8], d = 75 }").unwrap();
    let b = Experiment::parse("trials = 20\nkeep_trials = 3\n[[grid]]\nn = [8, 16]\nd = 75").unwrap();
    let union = Experiment::union(vec![a.clone(), b.clone()], &|_| {}).unwrap().unwrap();
    assert_eq!(
        union.cells.iter().map(|(cell, trials)| (cell.n(), *trials)).collect::<Vec<_>>(),
        [(8, 20), (16, 20), (4, 9)]
    );
    assert_eq!(
        (union.keep_trials, union.text),
        (3, Experiment::union(vec![b, a], &|_| {}).unwrap().unwrap().text)
    );
}

#[test]
fn default_figures_on_the_papers_grid_are_the_papers() {
    let [paper, quick] = [0, 1].map(|i| Experiment::parse(EXAMPLES[i].1).unwrap());
    assert_eq!(paper.cells.len(), 45);
    assert!(paper.cells().eq(quick.cells()) && quick.declared_figures.is_empty());
    let panels = |experiment: &Experiment| {
        experiment.figures().into_iter().map(|f| (f.name, f.panels)).collect::<Vec<_>>()
    };
    assert_eq!(panels(&paper)[..5], panels(&quick));
}

const SPLINTERS: [&str; 20] = [
    "[",
    "]",
    "{",
    "}",
    "=",
    ",",
    ".",
    "\"",
    "\n",
    "#",
    "-",
    "0",
    "e300",
    "nan",
    "é",
    "\u{a0}",
    "\0",
    "[[grid]]\n",
    "true",
    "positions = [0, 1e-300, 1]\n",
];

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn a_mutated_file_is_read_or_refused_with_a_line(
        example in 0..EXAMPLES.len(),
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..4usize, 0..SPLINTERS.len() + 2, any::<u8>()),
            1..4,
        ),
    ) {
        let lines = EXAMPLES[example].1.lines().filter(|line| !line.starts_with('#'));
        let mut bytes = lines.collect::<Vec<_>>().join("\n").into_bytes();
        for (at, removed, splinter, byte) in edits {
            let at = at.index(bytes.len() - removed);
            let added = SPLINTERS.get(splinter).map_or(vec![byte], |text| text.as_bytes().to_vec());
            bytes.splice(at..at + removed, added);
        }
        let overrides = Overrides { trials: Some(7), seed: Some(3), max_events: None };
        match Source::decode("file", &bytes).and_then(|source| Experiment::read(&source, overrides, &Catalog::default())) {
            Ok(read) => {
                let stored = Experiment::parse(&read.text).unwrap();
                prop_assert_eq!((stored.figures(), stored.cells), (read.figures(), read.cells));
            }
            Err(error) => prop_assert!(error.to_string().starts_with("file, line "), "{}", error),
        }
    }
}
