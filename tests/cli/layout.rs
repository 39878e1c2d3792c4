//! Whatever is drawn at whatever size, it is legible, or a warning says what does not fit.
//! `PROPTEST_CASES=2000 cargo test --release layout` runs it long.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::drawing::{Drawing, Text, legend};
use crate::support::Sandbox;

const ROBOTS: [usize; 12] = [4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64];
const LINES: [usize; 5] = [1, 2, 5, 8, 12];

/// The flags of each kind of panel, and whether it has a line for each `n`.
const KINDS: [(&str, bool); 10] = [
    ("--x r --lines n --max-over d", true),
    ("--x d --lines n --fixed r=1.28 --limit", true),
    ("--x d --lines n --fixed r=1.5 --metric time --y-scale log", true),
    ("--x d --lines n --facet r", true),
    ("--x time_ratio --lines n --fixed d=1000", false),
    ("--distribution histogram --fixed r=1.28,d=1000", true),
    ("--distribution tail --fixed r=1.28,d=1000", true),
    ("--x d --y r --max-over n", false),
    ("--x r --y d --facet n", false),
    ("--table comparison --max-over d", false),
];

#[derive(Debug)]
struct Case {
    /// A trace has none.
    kind: Option<(&'static str, bool)>,
    lines: usize,
    inches: (u32, u32),
    font_size: u32,
    is_plain: bool,
    labels: Vec<Option<String>>,
    legend: &'static str,
}

fn case() -> impl Strategy<Value = Case> {
    let kind = prop::option::weighted(0.9, select(&KINDS[..]));
    let tenths = prop_oneof![(30..45_u32, 20..32_u32), (30..80_u32, 20..60_u32)];
    let label = prop::option::weighted(0.3, "[a-zWM√λ]{1,12}( [a-zWM√λ]{1,12}){0,7}");
    let legend = select(&["below", "below", "below", "top-left", "bottom-right"][..]);
    let labels = prop::collection::vec(label, 3);
    (kind, select(&LINES[..]), tenths, 6..=11_u32, prop::bool::weighted(0.7), labels, legend).prop_map(
        |(kind, lines, inches, font_size, is_plain, labels, legend)| Case {
            kind,
            lines,
            inches,
            font_size,
            is_plain,
            labels,
            legend,
        },
    )
}

impl Case {
    fn arguments(&self) -> String {
        let (width, height) = (f64::from(self.inches.0) / 10.0, f64::from(self.inches.1) / 10.0);
        let plain = if self.is_plain { "--plain" } else { "" };
        let page = format!("--size {width}x{height}in --font-size {} {plain}", self.font_size);
        let Some((kind, _)) = self.kind else {
            return format!("trace --n {} --d 50 --plot a.svg {page}", self.lines + 2);
        };
        let mut arguments = format!("plot {} {kind} --out a.svg {page}", self.lines);
        if !kind.contains("--y") {
            arguments += &format!(" --legend {}", self.legend);
        }
        for (flag, label) in ["--x-label", "--y-label", "--title"].iter().zip(&self.labels) {
            if let Some(label) = label.as_ref().filter(|_| !(self.is_plain && *flag == "--title")) {
                arguments += &format!(" {flag} '{label}'");
            }
        }
        arguments
    }

    fn assert_is_legible(&self, drawing: &Drawing) {
        for text in &drawing.texts {
            let ink = text.ink;
            let is_on_page = ink.left().min(ink.top()) >= 0.0
                && f64::from(ink.right()) <= drawing.size.0
                && f64::from(ink.bottom()) <= drawing.size.1;
            assert!(is_on_page, "{text:?} leaves the page");
        }
        for &(x, y) in drawing.strokes.iter().flat_map(|stroke| &stroke.points) {
            assert!(
                (0.0..=drawing.size.0).contains(&x) && (0.0..=drawing.size.1).contains(&y),
                "a line leaves the page"
            );
        }
        assert!(!drawing.frames().is_empty());
        let is_over_one_n = self.lines == 1 && self.arguments().contains("--table comparison");
        for axis in drawing.axes.iter().filter(|axis| axis.is_vertical || !is_over_one_n) {
            assert!(axis.ticks.len() >= 2, "{axis:?}");
        }
        if self.kind.is_some_and(|(_, has_lines)| has_lines) && self.lines > 1 {
            for n in &ROBOTS[..self.lines] {
                assert!(drawing.has_text(&format!("n = {n}")), "n = {n} is not in the legend");
            }
        }
        // A plain page has nothing but its panels.
        if self.is_plain {
            let rows: BTreeMap<i64, f64> =
                drawing.frames().iter().map(|(_, y)| (y.ends[0] as i64, y.ends[1] - y.ends[0])).collect();
            let share = rows.values().sum::<f64>() / drawing.size.1;
            assert!(share >= 0.495, "the data has {share} of the height");
        }
    }
}

/// Two texts that touch, or that stand side by side without a gap. Numbers need a wider one, or they read as one.
fn colliding_texts(drawing: &Drawing) -> Option<(&Text, &Text)> {
    let collide = |(a, b): &(&Text, &Text)| {
        let are_numbers = [a, b].iter().all(|text| text.words.parse::<f64>().is_ok());
        let gap = if are_numbers { 12.0 } else { 4.0 };
        let across = (a.ink.left() - b.ink.right()).max(b.ink.left() - a.ink.right());
        let down = (a.ink.top() - b.ink.bottom()).max(b.ink.top() - a.ink.bottom());
        across < gap && down < 0.0
    };
    let texts = &drawing.texts;
    texts.iter().enumerate().flat_map(|(i, a)| texts[..i].iter().map(move |b| (a, b))).find(collide)
}

#[test]
fn a_figure_is_legible_or_says_what_does_not_fit() {
    let sandbox = Sandbox::new();
    for lines in LINES {
        let robots = &ROBOTS[..lines];
        sandbox.write(
            "x.toml",
            format!(
                "trials = 200\ngrid = {{ n = {robots:?}, d = [50, 75, 1000, 20_000], r = [1.28, 1.5, 2.5] }}"
            ),
        );
        sandbox.ok(&format!("run x.toml --out {lines} --no-report"));
    }
    let cases = std::env::var("PROPTEST_CASES").map_or(160, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let legible = RefCell::new(BTreeMap::<&str, u32>::new());
    let collisions = Cell::new(0);
    let outcome = TestRunner::new(config).run(&case(), |case| {
        println!("{}", case.arguments());
        let finished = sandbox.run(&case.arguments());
        if finished.status != Some(0) {
            finished.refuses(&["too small"]);
            return Ok(());
        }
        let drawing = Drawing::read(&sandbox.read("a.svg"));
        if let Some(texts) = colliding_texts(&drawing) {
            assert!(finished.stderr.contains("overlap"), "no warning names {texts:?}");
            collisions.set(collisions.get() + 1);
        }
        if !finished.stderr.contains("warning: in the figure") {
            case.assert_is_legible(&drawing);
            *legible.borrow_mut().entry(case.kind.map_or("trace", |kind| kind.0)).or_default() += 1;
        }
        Ok(())
    });
    outcome.unwrap();
    let legible = legible.into_inner();
    println!(
        "{} of {cases} have texts that collide, and these have no warning: {legible:#?}",
        collisions.get()
    );
    assert!(collisions.get() > 0, "the warning about overlaps is not put to the test");
    assert_eq!(legible.len(), KINDS.len() + 1);
    assert!(legible.values().all(|&count| 80 * count >= cases), "some kind nearly always has a warning");
}

#[test]
fn the_labels_of_a_crowded_trade_off_keep_apart_and_have_the_colours_of_their_lines() {
    let radii = "r = { from = 1.2, to = 2, step = 0.1 }";
    let sandbox = Sandbox::with(&format!(
        "trials = 200\ngrid = {{ algorithm = ['msr', 'async'], n = 16, d = 75, {radii} }}"
    ));
    sandbox.ok("run x.toml --out out --no-report");
    for width in 7..15 {
        let said =
            sandbox.ok(&format!("plot out --x time_ratio --plain --size {width}x6cm --out a.svg")).stderr;
        let svg = sandbox.read("a.svg");
        assert!(
            !said.contains("warning") && colliding_texts(&Drawing::read(&svg)).is_none(),
            "{width}: {said}"
        );
        for (label, look) in legend(&svg) {
            let is_its_label = |line: &&str| line.starts_with("<text") && line.contains(&look.colour);
            assert!(svg.lines().filter(is_its_label).count() >= 3, "{label}");
        }
    }
}
