//! Folders on which leaving out what is missing would turn a verdict around.

use rendezvous::{
    Algorithm, Experiment, Neighbour, ParameterSpec, Parameters, Reaction, Robot, Run, Step, register,
};
use serde_json::Value;

use crate::examples::my_msr::{Memory, MyMsr};
use crate::support::Sandbox;

const RADII: &str = "r = [1.28, 1.5, 2]";

fn spans(to: u32, count: u32) -> String {
    format!("d = {{ from = 100, to = {to}, count = {count}, log = true }}")
}

/// The rows of one algorithm, by the worst and by the mean.
fn rows(sandbox: &Sandbox, algorithm: &str) -> Vec<Value> {
    let mut rows = sandbox.ok("compare out --json").json()["rows"].as_array().unwrap().clone();
    rows.retain(|row| row["algorithm"] == algorithm);
    rows
}

#[track_caller]
fn assert_verdicts(sandbox: &Sandbox, algorithm: &str, want: [&str; 2]) {
    let verdicts: Vec<Value> = rows(sandbox, algorithm).iter().map(|row| row["verdict"].clone()).collect();
    assert_eq!(verdicts, want, "{}", sandbox.ok("compare out").stdout);
}

const OPEN: [&str; 2] = ["not_told_apart"; 2];

#[test]
fn a_copy_is_not_told_apart_after_any_shards() {
    let grid = format!("{{ algorithm = ['msr', 'my-msr'], n = 16, {RADII}, {} }}", spans(400, 80));
    let sandbox = Sandbox::with(&format!("seed = 5\ntrials = 1500\ngrid = {grid}"));
    for shard in [2, 0, 3, 1] {
        sandbox.example("my_msr", "", &format!("run x.toml --out out --shard {shard}/4")).exits(0);
        assert_verdicts(&sandbox, "my-msr", OPEN);
    }
    for row in rows(&sandbox, "my-msr") {
        assert!(
            row["quotient_low"].as_f64() > Some(0.8) && row["quotient_high"].as_f64().unwrap() < 1.25,
            "{row}"
        );
    }
}

#[test]
fn a_copy_is_not_told_apart_if_the_baseline_has_fewer_values_of_d() {
    let [fine, coarse] = [40, 20].map(|count| spans(400, count));
    let copy = format!("{{ algorithm = 'my-msr', n = 16, {RADII}, {fine} }}");
    let grids = format!("[{copy}, {{ n = 16, {fine} }}, {{ n = 16, r = [1.5, 2], {coarse} }}]");
    let sandbox = Sandbox::with(&format!("trials = 1000\ngrid = {grids}"));
    sandbox.example("my_msr", "", "run x.toml --out out --no-report").exits(0);
    assert_verdicts(&sandbox, "my-msr", OPEN);
    assert_eq!(rows(&sandbox, "msr")[1]["r"], 2.0);
}

/// MSR, without a word on its tail.
struct Undeclared(MyMsr);

impl Algorithm for Undeclared {
    const NAME: &'static str = "undeclared";
    const PARAMETERS: &'static [ParameterSpec] = MyMsr::PARAMETERS;
    type Memory = Memory;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        MyMsr::new(parameters).map(Self)
    }

    fn next(&self, robot: &mut Robot<Memory>) -> Step {
        self.0.next(robot)
    }

    fn meet(&self, robot: &mut Robot<Memory>, other: &Neighbour<Memory>) -> Reaction {
        self.0.meet(robot, other)
    }
}

#[test]
fn a_copy_gains_nothing_by_not_declaring_its_tail() {
    register::<Undeclared>().unwrap();
    let grid = format!("{{ algorithm = ['msr', 'undeclared'], n = 3, {RADII}, {} }}", spans(400, 40));
    let experiment = Experiment::parse(&format!("trials = 5000\ngrid = {grid}")).unwrap();
    let sandbox = Sandbox::new();
    Run::new(&experiment, sandbox.path("out")).report(false).execute().unwrap();
    assert_verdicts(&sandbox, "undeclared", OPEN);
    // At r = 2 the mean is infinite, and the copy's largest trials are huge.
    assert!(
        rows(&sandbox, "undeclared")
            .iter()
            .all(|row| row["as_good"] == "" && row["low"].as_f64() > Some(7.0))
    );
    let said = sandbox.ok("compare out").stdout;
    assert!(said.contains("at r = 1.5 (measured") && said.contains("has no declared tail"), "{said}");
}

#[test]
fn a_radius_that_lacks_a_shape_does_not_take_it_out_of_the_question() {
    let spans = spans(225, 40);
    let both =
        format!("{{ algorithm = ['msr', 'async'], positions = [[0, 1, 2, 3], [0, 1, 2, 3000]], {spans} }}");
    let sandbox = Sandbox::with(&format!("trials = 4000\ngrid = {both}"));
    sandbox.ok("run x.toml --out out --no-report");
    let before = rows(&sandbox, "async").remove(0);
    assert_eq!(before["verdict"], "better");

    let one = format!("{{ positions = [0, 1, 2, 3], r = 1.3, {spans} }}");
    sandbox.write("x.toml", format!("trials = 4000\ngrid = [{both}, {one}]"));
    sandbox.ok("run x.toml --out out --no-report");
    let after = rows(&sandbox, "async").remove(0);
    assert!(after["verdict"] == "not_told_apart" && after["quotient"] == before["quotient"], "{after}");
    assert!(sandbox.ok("compare out").stdout.contains("lacks cells (shape [0, 1, 2, 3000])"));
}

#[test]
fn each_algorithm_may_have_its_own_period_and_other_cells_change_nothing() {
    let pair = format!(
        "{{ n = 16, r = 2, {} }}, {{ algorithm = 'async', n = 16, r = 3, {} }}",
        spans(400, 40),
        spans(900, 40)
    );
    let sandbox = Sandbox::with(&format!("trials = 2000\ngrid = [{pair}]"));
    sandbox.ok("run x.toml --out out --no-report");
    let before = rows(&sandbox, "async");
    assert!(before.iter().all(|row| row["over_period"] == true && row["d_to"] == 900.0));
    assert_eq!(before[0]["verdict"], "worse");

    let others =
        "{ algorithm = 'my-msr', n = 16, d = 75 }, { algorithm = 'async', n = 16, d = 100, delay = 9 }";
    sandbox.write("x.toml", format!("trials = 2000\ngrid = [{pair}, {others}]"));
    sandbox.example("my_msr", "", "run x.toml --out out --no-report").exits(0);
    let mut after = rows(&sandbox, "async");
    after.retain(|row| row["delay"] == 0.0);
    for row in &mut after {
        row.as_object_mut().unwrap().shift_remove("from_meeting");
    }
    assert_eq!(after, before);
}

#[test]
fn a_stopped_run_with_some_trials_in_every_cell_gets_its_verdict() {
    let grid = format!("{{ algorithm = ['msr', 'async'], n = 8, r = 1.5, {} }}", spans(225, 20));
    let sandbox = Sandbox::with(&format!("trials = 2000\ngrid = {grid}"));
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.run("run x.toml --out out --no-report --trials 1e12 --max-time 0.1s").exits(3);
    assert_verdicts(&sandbox, "async", ["worse"; 2]);
    assert_eq!(rows(&sandbox, "async")[0]["note"], "incomplete");
}

#[test]
fn shapes_that_begin_and_end_alike_are_told_apart_in_every_note() {
    let shapes = |inner: &[u32]| {
        let shapes: Vec<[u32; 7]> = inner.iter().map(|&inner| [0, 1, 2, inner, 60, 70, 75]).collect();
        format!("positions = {shapes:?}, {}", spans(170, 10))
    };
    let grids = format!(
        "[{{ {} }}, {{ algorithm = 'async', {} }}, {{ r = 1.3, {} }}]",
        shapes(&[10, 20, 30, 40, 50]),
        shapes(&[10, 20, 30]),
        shapes(&[10])
    );
    let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {grids}"));
    sandbox.ok("run x.toml --out out --no-report");
    let compared = sandbox.ok("compare out").stdout;
    let named = |text: &str, start: &str, inner: u32| {
        let shape = format!("shape [0, 1, 2, {inner}, …, 75]");
        text.lines().any(|line| line.split_once(start).is_some_and(|(_, rest)| rest.contains(&shape)))
    };
    assert!([20, 30].iter().all(|&inner| named(&compared, "lacks cells", inner)), "{compared}");
    assert!([40, 50].iter().all(|&inner| named(&compared, "do not share", inner)), "{compared}");
    let plotted = sandbox.ok("plot out --x r --max-over d,placement --out a.csv").stderr;
    assert!([20, 30, 40, 50].iter().any(|&inner| named(&plotted, "lacks", inner)), "{plotted}");
}

#[test]
fn a_verdict_that_heavy_tails_alone_leave_open_gives_the_command_that_settles_it() {
    let msr = format!("{{ n = [3, 8], r = [1.2, 1.28, 1.5, 1.6], {} }}", spans(256, 60));
    let pause = "{ algorithm = 'random-pause', n = [3, 8], r = 3, d = [100, 256] }";
    let sandbox = Sandbox::with(&format!("trials = 20_000\ngrid = [{msr}, {pause}]"));
    sandbox.example("random_pause", "", "run x.toml --out out --no-report").exits(0);
    assert_eq!(rows(&sandbox, "random-pause")[1]["verdict"], "not_told_apart");
    let said = sandbox.ok("compare out").stdout;
    let command = said.split('`').nth(1).unwrap();
    assert_eq!(command, "compare --fixed n=3,r=1.2,1.28,3", "{said}");
    assert_eq!(sandbox.ok(&format!("{command} out --json")).json()["rows"][3]["verdict"], "better");
}

#[test]
fn each_fact_is_said_once_and_names_only_what_varies() {
    let grid = format!("{{ algorithm = ['msr', 'my-msr'], n = 3, r = [1.28, 1.5], {} }}", spans(225, 30));
    let sandbox = Sandbox::with(&format!("trials = 500\ngrid = {grid}"));
    sandbox.example("my_msr", "", "run x.toml --out out --no-report").exits(0);
    let notes = [
        "Each setting is judged on 30 values of d from 100 to 225, with uniform homes.",
        "The ratio has only a lower bound at r = 1.5, which has a heavy tail.",
        "The best r is at the edge of its values: a better one may lie beyond.",
    ];
    assert_eq!(sandbox.ok("compare out --json").json()["notes"], serde_json::json!(notes));
}

/// The mean robot walks exactly 704.2 at d = 167.75, and 675.0 at 168.75.
#[test]
fn a_copy_is_not_told_apart_where_a_larger_d_costs_less() {
    let grid = |algorithm: &str, count: u32| {
        let homes = "positions = [0, 0.262, 0.855, 1], r = 1.4";
        format!("{{ algorithm = '{algorithm}', {homes}, {} }}", spans(200, count))
    };
    for counts in [[40, 41], [41, 40]] {
        let grids = [grid("msr", counts[0]), grid("my-msr", counts[1])].join(", ");
        let sandbox = Sandbox::with(&format!("trials = 20_000\ngrid = [{grids}]"));
        sandbox.example("my_msr", "", "run x.toml --out out --no-report").exits(0);
        let compared = sandbox.ok("compare out --metric robot_distance_ratio --json").json();
        assert!([1, 3].iter().all(|&i| compared["rows"][i]["verdict"] == "not_told_apart"), "{compared}");
        assert!(compared["notes"].to_string().contains("larger d costs up to"), "{compared}");
    }
}

#[test]
fn a_copy_is_not_told_apart_on_a_range_of_its_own_nor_while_it_has_only_that() {
    let grid = |algorithm: &str, from: f64| {
        let spans = format!("{{ from = {from}, to = {}, count = 20, log = true }}", from * 164.0 / 100.0);
        format!("{{ algorithm = {algorithm}, n = 16, d = {spans} }}")
    };
    let apart = [grid("'msr'", 1000.0), grid("'my-msr'", 20.0)].join(", ");
    let sandbox = Sandbox::with(&format!("trials = 20_000\ngrid = [{apart}]"));
    sandbox.example("my_msr", "", "run x.toml --out out --no-report").exits(0);
    assert_verdicts(&sandbox, "my-msr", OPEN);

    let both = [1000.0, 20.0].map(|from| grid("['msr', 'my-msr']", from)).join(", ");
    sandbox.write("out/experiment.toml", format!("trials = 20_000\ngrid = [{both}]"));
    assert_verdicts(&sandbox, "my-msr", OPEN);
    assert!(sandbox.ok("compare out").stdout.contains("needs five trials in each cell"));
}
