//! Values and files as people type and open them.

use crate::drawing::Drawing;
use crate::support::Sandbox;

#[test]
fn a_printed_command_runs_with_a_tiny_negative_value() {
    let sandbox = Sandbox::with("trials = 9\ngrid = { algorithm = 'faulty', n = 3, d = 9, lean = -0.00002 }");
    let faulty = |command: &str| sandbox.example("faulty", "names", command).exits(0);
    faulty("run x.toml --out out --no-report");
    let replayed = faulty("trace out --trial worst");
    let flags = replayed.stderr.split('`').nth(1).unwrap();
    assert!(flags.contains("--lean -2e-5"), "{flags}");
    assert_eq!(faulty(&format!("trace {flags}")).stdout, replayed.stdout);
}

#[test]
fn a_switch_takes_any_case_and_a_range_is_told_from_a_list() {
    let sandbox = Sandbox::new();
    let switch = |value: &str| {
        sandbox.example("my_msr", "", &format!("trace --algorithm my-msr --n 3 --d 9 --from-meeting={value}"))
    };
    assert_eq!(switch("False").exits(0).stdout, switch("0").stdout);
    switch("no").refuses(&["true or false"]);
    for flags in ["--n 3 --seed 1..5", "--n 3..8"] {
        sandbox.run(&format!("worst {flags}")).refuses(&["write a list"]);
    }
}

#[test]
fn a_csv_has_real_numbers_as_such_and_homes_that_are_no_number() {
    let sandbox = Sandbox::with(
        "trials = 9\nkeep_trials = 1\ngrid = [{ positions = [0, 100, 200] }, { n = 3, d = [10, 120.5] }]",
    );
    sandbox.ok("run x.toml --out out --no-report");
    sandbox.ok("plot out --x d --out p.csv");
    assert!(["p.csv", "out/summary.csv"].iter().all(|name| sandbox.read(name).contains("\"0, 100, 200\"")));
    let rows = sandbox.table("p.csv");
    assert!(
        rows.iter()
            .all(|row| row.text("d").contains('.') && row.text("n") == "3" && row.text("cells") == "1")
    );
    let parquet = std::fs::read(sandbox.path("out/summary.parquet")).unwrap();
    assert!(parquet.windows(9).any(|bytes| bytes == b"0,100,200"));
}

#[test]
fn a_trial_without_rounds_has_round_ticks() {
    let sandbox = Sandbox::new();
    sandbox.example("faulty", "", "trace --algorithm faulty --n 3 --d 75 --plot a.svg").exits(0);
    let drawing = Drawing::read(&sandbox.read("a.svg"));
    assert!(["1000", "2000"].iter().all(|tick| drawing.has_text(tick)));
}
