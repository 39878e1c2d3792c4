//! What legends and axes say, and that a value looks the same in every figure of a folder.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::drawing::{Drawing, Look, legend};
use crate::support::Sandbox;

/// The algorithms share only some of their values, and there are more radii than colours.
const RAGGED: &str = "trials = 20
[[grid]]
n = [8, 12, 16, 24]
d = [50, 75, 100]
r = [1.2, 1.24, 1.28, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 2]
[[grid]]
algorithm = 'async'
n = [12, 24, 32]
d = [75, 100]
r = [1.28, 1.5, 2]
delay = [0, 10]
";

const VALUES: [(&str, &[&str]); 4] = [
    ("algorithm", &["msr", "async"]),
    ("n", &["8", "12", "16", "24"]),
    ("r", &["1.2", "1.28", "1.4", "1.5", "1.8", "2"]),
    ("delay", &["0", "10"]),
];

/// The flags for lines over `d`: some values of one parameter, for one algorithm or both.
fn panel() -> impl Strategy<Value = String> {
    let lines =
        select(&VALUES[..]).prop_flat_map(|(name, all)| (Just(name), subsequence(all, 1..=all.len())));
    let algorithms = select(&["msr", "async", "msr,async"][..]);
    (lines, algorithms, any::<bool>()).prop_map(|((name, values), algorithms, has_facets)| {
        let mut fixed =
            BTreeMap::from([("algorithm", algorithms), ("n", "24"), ("r", "1.5"), ("delay", "0")]);
        let values = values.join(",");
        fixed.insert(name, &values);
        let fixed: Vec<String> = fixed.iter().map(|(name, values)| format!("{name}={values}")).collect();
        let facet = if has_facets && name != "algorithm" { "--facet algorithm" } else { "" };
        format!("--x d --lines {name} {facet} --fixed {} --no-bound", fixed.join(","))
    })
}

#[test]
fn a_value_keeps_its_colour_and_marker_whatever_else_is_shown() {
    let sandbox = Sandbox::with(RAGGED);
    sandbox.ok("run x.toml --out out --no-report");
    // Each with the number of figures that had it.
    let colours = RefCell::new(BTreeMap::<String, (String, usize)>::new());
    let markers = RefCell::new(BTreeMap::<String, String>::new());
    let config =
        Config { cases: 80, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(Config { max_shrink_iters: 0, ..config }).run(&panel(), |flags| {
        if sandbox.run(&format!("plot out {flags} --out a.svg")).status != Some(0) {
            return Ok(());
        }
        let entries = legend(&sandbox.read("a.svg"));
        let looks: BTreeSet<&Look> = entries.iter().map(|(_, look)| look).collect();
        prop_assert_eq!(looks.len(), entries.len(), "two lines look alike");
        for (label, look) in &entries {
            // A delay that is fixed stands beside its algorithm, and tells no lines apart.
            let is_named =
                flags.contains("delay=0,") && !flags.contains("--lines delay") && label.starts_with("async");
            let label = label.strip_suffix(", delay = 0").filter(|_| is_named).unwrap_or(label);
            let values: Vec<&str> = label.split(", ").collect();
            let mut colours = colours.borrow_mut();
            let (colour, count) = colours.entry(values[0].to_owned()).or_insert((look.colour.clone(), 0));
            prop_assert_eq!(&*colour, &look.colour, "{}", label);
            *count += 1;
            // Lines that share a colour have the marker of their last value.
            let sharing = entries.iter().filter(|(_, other)| other.colour == look.colour).count();
            // These would look like another line: there are eight markers, and MSR has no delay.
            let gives_way = label.ends_with(", r = 1.2") && flags.contains(",1.8")
                || label == "msr" && flags.contains("--lines delay --facet");
            if (values.len() == 1 || sharing > 1) && !gives_way {
                let mut markers = markers.borrow_mut();
                let marker =
                    markers.entry(values[values.len() - 1].to_owned()).or_insert(look.marker.clone());
                prop_assert_eq!(&*marker, &look.marker, "{}", label);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(colours.borrow().values().filter(|(_, count)| *count >= 3).count() >= 10, "{colours:?}");
}

#[test]
fn a_legend_has_only_what_tells_lines_apart_and_an_axis_says_what_it_shows() {
    let sandbox = Sandbox::with(RAGGED);
    sandbox.ok("run x.toml --out out --no-report");
    for facet in ["--facet algorithm", ""] {
        let flags = format!("--x r --lines n {facet} --max-over d --fixed delay=0,n=12,24 --plain");
        sandbox.ok(&format!("plot out {flags} --out a.svg"));
        let labels: Vec<String> = legend(&sandbox.read("a.svg")).into_iter().map(|entry| entry.0).collect();
        let starts: &[&str] = if facet.is_empty() { &["msr, ", "async, "] } else { &[""] };
        let wanted = starts.iter().flat_map(|start| [12, 24].map(|n| format!("{start}n = {n}")));
        let wanted =
            wanted.map(|label| if label.starts_with("async") { label + ", delay = 0" } else { label });
        assert_eq!(labels, wanted.collect::<Vec<_>>());
        assert!(Drawing::read(&sandbox.read("a.svg")).has_text("distance ratio, worst over d"));
    }
    sandbox.ok("plot out --x time_ratio --mean-over d --fixed n=24,delay=0 --plain --out a.svg");
    assert!(Drawing::read(&sandbox.read("a.svg")).has_text("time ratio, average over d"));
}

#[test]
fn a_bound_that_is_not_drawn_has_no_symbol_and_facets_share_one_entry_for_theirs() {
    let sandbox = Sandbox::with("trials = 500\ngrid = { n = [3, 4, 8], d = 75, r = [1.28, 1.3] }");
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.ok("plot out --x n --lines r --plain --size 3.5x1.4in --out a.svg");
    let drawing = Drawing::read(&sandbox.read("a.svg"));
    let arrows = drawing.strokes.iter().filter(|stroke| stroke.colour == "#191919" && stroke.width == 3.0);
    assert!(drawing.has_text("bound ≥ 34") && arrows.count() == 0);

    for kind in ["tail", "histogram"] {
        sandbox.ok(&format!("plot out --distribution {kind} --facet n --fixed r=1.28 --plain --out a.svg"));
        let svg = sandbox.read("a.svg");
        assert!(svg.matches("on the mean").count() == 1 && svg.contains("34.6 to 54.7"), "{kind}");
    }
}
