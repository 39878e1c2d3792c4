//! The examples, and the other things that a new user meets first.

use crate::support::Sandbox;

#[test]
fn every_example_is_written_once_and_is_valid() {
    let sandbox = Sandbox::new();
    for name in ["paper", "quick", "bound", "overnight"] {
        sandbox.ok(&format!("init {name}"));
        assert!(sandbox.ok(&format!("run {name}.toml --dry-run")).stdout.starts_with("cells:"));
        sandbox.write(&format!("{name}.toml"), "mine");
        sandbox.run(&format!("init {name}")).refuses(&["already exists"]);
        assert_eq!(sandbox.read(&format!("{name}.toml")), "mine");
    }
}

#[test]
fn every_command_has_an_example_in_its_help_and_a_completion() {
    let sandbox = Sandbox::new();
    let script = sandbox.ok("completions fish").stdout;
    for command in
        ["init", "run", "report", "plot", "check", "trace", "worst", "exact", "status", "merge", "submit"]
    {
        assert!(
            sandbox.ok(&format!("{command} --help")).stdout.contains(&format!("  rendezvous {command} "))
        );
        assert!(script.contains(&format!("-a \"{command}\"")));
    }
    assert!(sandbox.ok("--version").stdout.contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn quiet_keeps_the_results_and_drops_the_rest() {
    let sandbox = Sandbox::with("trials = 1e15\ngrid = { n = 4, d = 75 }");
    let finished = sandbox.run("run x.toml --no-report --max-time 10ms --quiet").exits(3);
    assert!(finished.stderr.is_empty() && finished.stdout.contains("distance_ratio"));
}
