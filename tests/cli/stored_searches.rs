//! `worst --out` keeps the promises of `run`. `folder_model/` tries random sequences of the same.

use std::fs;

use crate::drawing::legend;
use crate::support::{Finished, Sandbox, wait_until, with_spaced_homes};

const QUICK: &str = "worst --effort 0.01 --metric worst_robot_ratio";

/// The table and the figure of a folder.
fn results(sandbox: &Sandbox, dir: &str) -> Vec<Vec<u8>> {
    let names = ["worst.csv", "worst.parquet", "figures/worst.svg", "figures/worst.png", "figures/worst.pdf"];
    names.map(|name| fs::read(sandbox.path(dir).join(name)).unwrap()).into()
}

fn column(sandbox: &Sandbox, dir: &str, name: &str) -> Vec<String> {
    sandbox.table(&format!("{dir}/worst.csv")).iter().map(|row| row.text(name).to_owned()).collect()
}

#[test]
fn an_appended_table_has_the_same_search_for_each_row_in_whatever_order_they_came() {
    let sandbox = Sandbox::new();
    let searches = ["--n 4", "--n 4 --d 1..1.1", "--algorithm async --n 4,3 --r 1.3", "--n 3 --seed 5,6"];
    for (forth, back) in searches.iter().zip(searches.iter().rev()) {
        sandbox.ok(&format!("{QUICK} {forth} --out forth --append"));
        sandbox.ok(&format!("{QUICK} {back} --out back --append"));
    }
    let all_at_once =
        searches.map(|flags| sandbox.command(&format!("{QUICK} {flags} --out once --append")).spawn());
    for child in all_at_once {
        Finished::of(child.unwrap().wait_with_output().unwrap()).exits(0);
    }
    assert!(["back", "once"].iter().all(|dir| results(&sandbox, dir) == results(&sandbox, "forth")));
    assert_eq!(column(&sandbox, "once", "n"), ["3", "4", "3", "4"]);
    assert_eq!(column(&sandbox, "once", "d_from"), ["1.28", "1.28", "1.3", "1.3"]);
    sandbox.ok("plot once --x n --out a.svg");
    let labels: Vec<String> = legend(&sandbox.read("a.svg")).into_iter().map(|entry| entry.0).collect();
    assert_eq!(labels, ["msr, r = 1.28", "async, r = 1.3, delay = 0"]);
    let said = sandbox.ok(&format!("{QUICK} {} --out once --append", searches[1])).stdout;
    let others = said.split_once("from other searches").unwrap().1;
    assert_eq!(others.matches("positions = ").count(), 4, "{said}");
}

#[test]
fn a_killed_command_goes_on_to_the_bytes_of_an_undisturbed_one_and_repeats_no_search() {
    let sandbox = Sandbox::new();
    let command = "worst --algorithm faulty --n 4,5 --growth 1.1,1.15 --d 5..6 --effort 0.01 --out";
    let undisturbed = sandbox.example("faulty", "", &format!("{command} clean")).exits(0).stdout;
    for stored in [1, 3, 6] {
        let mut child = sandbox.example_command("faulty", "", &format!("{command} out")).spawn().unwrap();
        wait_until("a search is stored", || sandbox.files("out/state/searches").len() >= stored);
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let modified = || -> Vec<_> {
        let files = sandbox.files("out/state/searches").into_iter();
        files.map(|path| (fs::metadata(&path).unwrap().modified().unwrap(), path)).collect()
    };
    let before = modified();
    assert_eq!(sandbox.example("faulty", "", &format!("{command} out")).exits(0).stdout, undisturbed);
    assert!(results(&sandbox, "out") == results(&sandbox, "clean"));
    assert!(before.iter().all(|file| modified().contains(file)));
}

#[test]
fn rows_that_leave_the_table_are_counted_and_come_back() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{QUICK} --n 3,4 --out out"));
    assert!(!sandbox.ok(&format!("{QUICK} --n 3,4 --out out")).stderr.contains("loses"));
    assert!(sandbox.ok(&format!("{QUICK} --n 5 --out out")).stderr.contains("loses 2 rows"));
    assert_eq!(column(&sandbox, "out", "n"), ["5"]);

    assert!(sandbox.ok("worst --effort 0.01 --n 6 --out out").stderr.contains("loses 1 row"));
    sandbox.ok(&format!("{QUICK} --n 5 --out out --append"));
    assert_eq!(column(&sandbox, "out", "n"), ["6", "3", "4", "5"]);
}

#[test]
fn the_searches_of_another_build_are_refused_until_they_are_vouched_for_or_set_aside() {
    let search = "worst --algorithm faulty --d 5..6 --effort 0.01 --out out";
    for (build, flaw, has_state) in [
        ("faulty-2", "edit", true),
        ("faulty-2", "edit", false),
        ("faulty-2", "version", true),
        ("faulty", "edit", true),
    ] {
        let sandbox = Sandbox::new();
        sandbox.example("faulty", "", &format!("{search} --n 4,5")).exits(0);
        let baseline = "worst --n 7 --d 5..6 --effort 0.01 --out out --append";
        sandbox.ok(baseline);
        if !has_state {
            fs::remove_dir_all(sandbox.path("out/state")).unwrap();
        }
        let before = sandbox.contents("out");
        for command in [&format!("{search} --n 5"), &format!("{search} --n 6 --append"), baseline] {
            sandbox.example(build, flaw, command).refuses(&["--fresh"]);
        }
        sandbox.example(build, flaw, &format!("{search} --n 6 --unchanged faulty")).refuses(&["--fresh"]);
        assert!(sandbox.contents("out") == before);
        let said = sandbox.example(build, flaw, "plot out --x n --out a.csv").exits(0).stderr;
        assert_eq!(said.contains("another build"), build != "faulty");

        sandbox.example(build, flaw, &format!("{search} --n 5 --append --fresh")).exits(0);
        sandbox.example(build, flaw, &format!("{search} --n 6 --append --fresh")).exits(0);
        assert_eq!(sandbox.files("out/state/replaced").len(), 2);
        assert_eq!(column(&sandbox, "out", "n"), ["7", "5", "6"]);
    }
}

#[test]
fn one_word_of_the_user_serves_the_run_and_the_searches_of_a_build() {
    let sandbox = Sandbox::with("trials = 20\ngrid = { algorithm = 'faulty', n = 4, d = 75 }");
    let search = "worst --algorithm faulty --n 5 --d 5..6 --effort 0.01 --out out";
    let run = "run x.toml --out out --no-report";
    let first = sandbox.example("faulty", "", search).exits(0).stdout;
    sandbox.example("faulty", "", run).exits(0);
    sandbox.example("faulty-2", "", search).refuses(&["--unchanged faulty", "--fresh"]);
    // The edit shows only in the search.
    sandbox.example("faulty-2", "edit", &format!("{run} --unchanged faulty")).refuses(&["n = 5"]);
    let stored = sandbox.contents("out/state/searches");
    sandbox.example("faulty-2", "", &format!("{run} --unchanged faulty")).exits(0);
    assert_eq!(sandbox.example("faulty-2", "", search).exits(0).stdout, first);
    sandbox.example("faulty-3", "", &format!("{search} --unchanged faulty")).exits(0);
    sandbox.example("faulty-3", "", run).exits(0);
    assert!(sandbox.contents("out/state/searches") == stored);
}

#[test]
fn searches_and_runs_share_a_folder_whatever_their_seeds_and_builds() {
    let sandbox = Sandbox::with("trials = 20\ngrid = { algorithm = 'faulty', n = 5, d = 75 }");
    let search = "worst --algorithm faulty --d 5..6 --effort 0.01 --out out --append";
    sandbox.example("faulty", "", &format!("{search} --n 5 --seed 9")).exits(0);
    for flags in ["--seed 1", "--seed 2 --fresh"] {
        sandbox.example("faulty-2", "edit", &format!("run x.toml --out out --no-report {flags}")).exits(0);
    }
    fs::remove_file(sandbox.path("out/worst.csv")).unwrap();
    fs::remove_file(sandbox.path("out/worst.parquet")).unwrap();
    sandbox.example("faulty", "", &format!("{search} --n 4 --seed 3")).exits(0);
    assert_eq!(column(&sandbox, "out", "seed"), ["3", "9"]);
}

#[test]
fn a_damaged_search_or_table_is_set_aside_and_made_again() {
    let sandbox = Sandbox::new();
    let command = format!("{QUICK} --n 3,4 --out out --append");
    sandbox.ok(&command);
    let whole = results(&sandbox, "out");
    for path in [sandbox.files("out/state/searches").remove(0), sandbox.path("out/worst.parquet")] {
        fs::write(&path, &fs::read(&path).unwrap()[..500]).unwrap();
        assert!(sandbox.ok(&command).stderr.contains("is damaged"));
        assert!(results(&sandbox, "out") == whole && sandbox.files("out/state/searches").len() == 2);
    }
    sandbox.write("other/worst.csv", "mine");
    sandbox.ok(&format!("{QUICK} --n 3 --out other"));
    assert_eq!(sandbox.read("other/worst_.csv"), "mine");
}

/// Release 0.1.5 wrote the folder `worst-table`. It has rows of `random-pause`, timed from the first move.
#[test]
fn a_table_of_an_earlier_release_is_plotted_and_gains_only_other_algorithms() {
    let sandbox = Sandbox::with_stored("worst-table");
    let answers = || -> Vec<String> {
        let names =
            ["positions", "r", "seed", "trials", "time_mean", "worst_robot_ratio", "worst_robot_ratio_low"];
        sandbox.table("old/worst.csv").iter().map(|row| names.map(|name| row.text(name)).join(" ")).collect()
    };
    let earlier = answers();
    sandbox.ok("plot old --x n --out a.csv");
    assert_eq!(sandbox.table("a.csv").len(), 8);
    let pause = format!("{QUICK} --algorithm random-pause --n 5 --r 3 --out old --append");
    // The table is written anew in between, which must not pass it off as one with the new clock.
    for n in [5, 6] {
        sandbox.example("faulty", "copied", &pause).refuses(&["another build"]);
        sandbox
            .example("faulty", "copied", &format!("{pause} --unchanged random-pause"))
            .refuses(&["no witness"]);
        sandbox.ok(&format!("{QUICK} --n {n} --out old --append"));
    }
    let table = answers();
    assert!(table.len() == 10 && earlier.iter().all(|row| table.contains(row)), "{table:?}");
}

/// Version 0.1.6 wrote the folder `searches`, and derived `searches.csv` from it.
#[test]
fn searches_of_an_earlier_release_are_taken_as_they_are() {
    let sandbox = Sandbox::with_stored("searches");
    let stored = sandbox.contents("old/state/searches");
    sandbox.ok(&format!("{QUICK} --algorithm async --n 9 --delay 10 --out old --append"));
    let table = sandbox.read("old/worst.csv");
    for earlier in with_spaced_homes(include_str!("../data/searches.csv")).lines() {
        assert!(table.lines().any(|line| line.starts_with(&format!("{earlier},"))), "{earlier}");
    }
    let now = sandbox.contents("old/state/searches");
    assert!(stored.len() == 5 && stored.iter().all(|file| now.contains(file)));
    assert!(column(&sandbox, "old", "ranges").contains(&"d from 75 to 75·r²".to_owned()));
}
