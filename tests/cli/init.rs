//! The examples, and the other things that a new user meets first.

#[allow(dead_code, reason = "it is here for its own test")]
#[path = "../../templates/main.rs"]
mod template;

use crate::support::{Finished, Sandbox};

#[test]
fn every_example_is_written_once_and_is_valid() {
    let sandbox = Sandbox::new();
    for name in ["paper", "quick", "bound", "async", "limit", "overnight"] {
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
    for command in [
        "init", "run", "report", "plot", "check", "compare", "trace", "worst", "exact", "status", "merge",
        "submit",
    ] {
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

#[test]
fn a_new_crate_has_our_profile_and_an_experiment_that_its_algorithm_runs() {
    let sandbox = Sandbox::new();
    let checkout = shlex::try_quote(env!("CARGO_MANIFEST_DIR")).unwrap();
    sandbox.ok(&format!("init algorithm my-search --path {checkout}"));
    let manifest: toml::Table = sandbox.read("my-search/Cargo.toml").parse().unwrap();
    let level = |name: &str| manifest["profile"]["release"]["package"][name]["opt-level"].as_integer();
    assert_eq!(["*", "rendezvous", "rand_pcg"].map(level), [0, 3, 3].map(Some));
    assert_eq!(manifest["dependencies"]["rendezvous"]["path"].as_str(), Some(env!("CARGO_MANIFEST_DIR")));
    sandbox.example("template", "", "run my-search/experiment.toml --trials 100 --out out").exits(0);
    assert!(sandbox.read("out/figures/beside-msr.svg").contains("my-search, first_reach = 10"));

    sandbox.ok("init algorithm other --git https://example.org/rendezvous");
    assert!(
        sandbox.read("other/src/main.rs").contains("\"other\"")
            && sandbox.read("other/Cargo.toml").contains("git = ")
    );
    for (arguments, cause) in [
        ("other --git x", "already exists"),
        ("async --git x", "has that name"),
        ("a --path .", "checkout"),
        ("a", "--git"),
        ("a --git nowhere", "must be a URL"),
        ("deps --git .", "another name"),
    ] {
        sandbox.run(&format!("init algorithm {arguments}")).refuses(&[cause]);
    }
}

fn cargo_reads(sandbox: &Sandbox, dir: &str) -> String {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(sandbox.path(dir));
    Finished::of(cargo.output().unwrap()).exits(0).stdout
}

#[test]
fn a_repository_is_named_by_a_url() {
    let sandbox = Sandbox::new();
    sandbox.ok("init algorithm a --git ssh://git@example.org/me/x.git");
    assert!(cargo_reads(&sandbox, "a").contains("git+ssh://git@example.org/me/x.git"));
    for place in ["git@example.org:me/x.git", "work:me/repo", ".", r"'\\server\share'"] {
        sandbox.run(&format!("init algorithm b --git {place}")).refuses(&["ssh://USER@HOST/PATH"]);
    }
}

#[test]
fn a_workspace_that_would_take_the_new_crate_is_not_broken() {
    let sandbox = Sandbox::new();
    sandbox.write("Cargo.toml", "[workspace]\nmembers = ['*']\n");
    sandbox.run("init algorithm a --git .").refuses(&["exclude = [\"a\"]"]);
    sandbox.write("Cargo.toml", "[workspace]\nmembers = ['*']\nexclude = ['a']\n");
    sandbox.ok("init algorithm a --git https://example.org/x");
    assert!(
        cargo_reads(&sandbox, "a").contains("src/main.rs")
            && !cargo_reads(&sandbox, "").contains("src/main.rs")
    );
}
