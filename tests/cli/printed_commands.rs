//! Each command that the program prints, in the terminal or on the page, runs as it stands.

use crate::support::Sandbox;

/// Grids whose cells are told apart in every way: by the algorithm alone, by its parameters, and by their homes.
const GRIDS: [&str; 5] = [
    "{ n = [4, 8], d = 75 }",
    "{ algorithm = ['msr', 'async'], n = 4, d = 75 }",
    "{ algorithm = ['msr', 'async'], n = 4, d = 75, delay = [0, 5], placement = ['uniform', 'equidistant'] }",
    "[{ positions = [0, 1, 30] }, { positions = [0, 29, 30] }, { n = 3, d = 30 }]",
    "{ algorithm = ['msr', 'async'], positions = [0, 1, 3], d = { from = 50, to = 90, count = 30, log = true } }",
];

/// The arguments of the commands that stand between backticks, or on lines of their own. A command without
/// arguments only names itself.
fn commands_in(text: &str) -> Vec<String> {
    let pieces = text.split(['`', '\n']).filter_map(|piece| piece.trim().strip_prefix("rendezvous "));
    pieces.filter(|arguments| arguments.contains(' ')).map(str::to_owned).collect()
}

#[test]
fn the_commands_of_the_page_give_its_numbers_again_and_replay_a_trial() {
    for grid in GRIDS {
        let figure = "figure = { name = 'a', dpi = 36, panel.x = 'r' }";
        let sandbox = Sandbox::with(&format!("trials = 20\n{figure}\ngrid = {grid}"));
        sandbox.ok("run x.toml --out out");
        let page = sandbox.read("out/report.html");
        let text_of = |block: &str| block.split_once("</pre>").unwrap().0.replace("&quot;", "\"");
        let blocks: Vec<String> = page.split("<pre>").skip(1).map(text_of).collect();

        let reader = Sandbox::new();
        reader.write("experiment.toml", &blocks[1]);
        let commands = commands_in(&blocks[0]);
        assert_eq!(commands.len(), 2);
        for command in commands {
            reader.ok(&command);
        }
        assert_eq!(reader.read("results/summary.csv"), sandbox.read("out/summary.csv"));
        assert!(reader.path("trial.png").exists());
    }
}

#[test]
fn each_choice_that_trace_offers_picks_one_cell() {
    for grid in GRIDS {
        let sandbox = Sandbox::with(&format!("trials = 20\ngrid = {grid}"));
        sandbox.ok("run x.toml --out out --no-report");
        let said = sandbox.run("trace out").exits(2).stderr;
        let choices: Vec<&str> = said.lines().map(str::trim).filter(|line| line.starts_with("--")).collect();
        assert!(choices.len() > 1, "{said}");
        for flags in choices {
            sandbox.ok(&format!("trace out {flags} --trial worst"));
        }
    }
}

#[test]
fn the_commands_in_conclusions_and_warnings_run_in_a_folder_whose_name_needs_quotes() {
    let grid = "grid = { n = [4, 8], d = { from = 50, to = 80, step = 1 } }";
    let sandbox =
        Sandbox::with(&format!("trials = 20\nfigure = {{ name = 'a', dpi = 36, panel.x = 'n' }}\n{grid}"));
    sandbox.write("fewer.toml", sandbox.read("x.toml").replace("[4, 8]", "4"));
    let mut commands = Vec::new();
    for arguments in [
        "run x.toml --out 'my results'",
        "run x.toml --out 'my results' --trials 30 --no-report",
        "run x.toml --out 'my results' --trials 40 --shard 0/2",
        "status 'my results'",
        "run fewer.toml --out 'my results' --trials 40 --no-report",
    ] {
        let finished = sandbox.ok(arguments);
        commands.extend(commands_in(&(finished.stdout + &finished.stderr)));
    }
    commands.sort();
    commands.dedup();
    let names: Vec<&str> = commands.iter().map(|command| command.split(' ').next().unwrap()).collect();
    assert_eq!(names, ["check", "exact", "report", "run"], "{commands:?}");
    for command in commands {
        sandbox.ok(&command);
    }
}
