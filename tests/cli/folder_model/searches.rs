//! What `worst` must leave in a folder, against searches that are run alone.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::World;
use super::steps::{Manner, SearchCommand, program};
use crate::support::{Finished, Sandbox, wait_until};

/// One search, with the build that made it. Those of MSR have the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Search {
    algorithm: &'static str,
    n: u32,
    seed: u64,
    version: &'static str,
}

impl Search {
    fn under(self, version: &'static str) -> Self {
        Self { version: if self.algorithm == "faulty" { version } else { "" }, ..self }
    }

    pub fn build(&self) -> Option<&'static str> {
        (self.algorithm == "faulty").then_some(self.version)
    }
}

fn arguments(algorithm: &str, robots: &[u32], seed: u64) -> String {
    let robots: Vec<String> = robots.iter().map(u32::to_string).collect();
    format!("worst --algorithm {algorithm} --n {} --seed {seed} --d 3..4 --effort 0.01", robots.join(","))
}

/// The ratio and the score of each search, which is run once.
#[derive(Default)]
pub struct FreshSearches(RefCell<BTreeMap<Search, [f64; 2]>>);

impl FreshSearches {
    fn answer(&self, search: Search) -> [f64; 2] {
        let run = || {
            let command = arguments(search.algorithm, &[search.n], search.seed) + " --json";
            let json = Sandbox::new().example("faulty", search.version, &command).json();
            ["mean", "score"].map(|key| json["results"][0][key].as_f64().unwrap())
        };
        *self.0.borrow_mut().entry(search).or_insert_with(run)
    }

    fn ratio(&self, search: Search) -> f64 {
        self.answer(search)[0]
    }

    /// The search with the highest score for each algorithm and `n`.
    fn table(&self, searches: &BTreeSet<Search>) -> BTreeSet<Search> {
        let mut rising: Vec<Search> = searches.iter().copied().collect();
        rising.sort_by(|&a, &b| self.answer(a)[1].total_cmp(&self.answer(b)[1]));
        rising
            .into_iter()
            .map(|it| ((it.algorithm, it.n), it))
            .collect::<BTreeMap<_, _>>()
            .into_values()
            .collect()
    }
}

impl World<'_> {
    pub fn search(&mut self, command: &SearchCommand) {
        let &SearchCommand { out, algorithm, ref robots, seed, manner, is_fresh } = command;
        let appends = manner != Manner::Replace && manner != Manner::KillAndRepeat;
        let seeds = if manner == Manner::AppendTwoAtOnce { vec![seed, seed + 1] } else { vec![seed] };
        let mut stored = self.folders[out].all_searches();
        let is_other = |it: &Search| it.build().is_some_and(|build| build != self.version);
        let is_edited = stored.iter().any(is_other);
        // Which copies still have the user's word is beyond this model.
        if is_edited && self.folders[out].has_equal_builds {
            return;
        }

        let before = self.sandbox.contents(out);
        let spawn = |&seed: &u64| {
            let flags = [(appends, " --append"), (is_fresh, " --fresh")]
                .map(|(is_set, flag)| if is_set { flag } else { "" });
            let arguments = format!("{} --out {out}{}", arguments(algorithm, robots, seed), flags.concat());
            self.sandbox.example_command(&program(self.version), self.version, &arguments).spawn().unwrap()
        };
        if manner == Manner::KillAndRepeat {
            let searches = || self.sandbox.files(&format!("{out}/state/searches"));
            let earlier = searches();
            let mut child = spawn(&seed);
            wait_until("the searches change", || {
                searches() != earlier || child.try_wait().unwrap().is_some()
            });
            child.kill().unwrap();
            child.wait().unwrap();
        }
        let children: Vec<_> = seeds.iter().map(spawn).collect();
        let finished = children.into_iter().map(|child| Finished::of(child.wait_with_output().unwrap()));
        if is_edited && !is_fresh {
            for finished in finished {
                finished.refuses(&["build", "--fresh"]);
            }
            assert!(self.sandbox.contents(out) == before, "{out} has changed");
            return self.count("refused searches");
        }
        for finished in finished {
            finished.exits(0);
        }

        stored.retain(|it| !is_other(it));
        let new = robots
            .iter()
            .flat_map(|&n| seeds.iter().map(move |&seed| Search { algorithm, n, seed, version: "" }));
        let new: BTreeSet<Search> = new.map(|it| it.under(self.version)).collect();
        stored.extend(&new);
        let table = self.fresh_searches.table(if appends { &stored } else { &new });
        self.count(if is_edited { "searches after an edit" } else { "searches" });
        self.folder(out).searches = stored;
        self.folder(out).worst_table = table;
        self.check_searches(out);
    }

    /// After a merge, the table has all searches of the inputs and of the folder itself.
    pub fn merge_searches(&mut self, out: &'static str, all: BTreeSet<Search>) {
        self.folder(out).worst_table = self.fresh_searches.table(&all);
        self.folder(out).searches = all;
        self.check_searches(out);
        self.count("merged searches");
    }

    pub fn report_searches(&mut self, dir: &'static str, has_algorithm: bool) {
        let all = self.folders[dir].all_searches();
        let command = format!("report {dir} --table worst");
        if self.attempt(&command, dir, has_algorithm, all.is_empty() || has_two_builds(&all)).is_none() {
            return;
        }
        if self.folders[dir].worst_table.is_empty() {
            self.folder(dir).worst_table = self.fresh_searches.table(&all);
        }
        self.folder(dir).searches = all;
        self.check_searches(dir);
        self.count("reports of searches");
    }

    /// The table has the model's rows, and every reader and every derived file agrees with it.
    fn check_searches(&self, dir: &str) {
        let table = &self.folders[dir].worst_table;
        let rows = self.sandbox.table(&format!("{dir}/worst.csv"));
        let shown =
            rows.iter().map(|row| ["n", "seed", "distance_ratio_mean"].map(|it| row.number(it).to_bits()));
        let wanted = table
            .iter()
            .map(|&it| [it.n.into(), it.seed as f64, self.fresh_searches.ratio(it)].map(f64::to_bits));
        assert_eq!(shown.collect::<BTreeSet<_>>(), wanted.collect(), "{table:?}");
        assert!(self.sandbox.path(dir).join("figures/worst.svg").exists());

        let read = |command: &str| self.sandbox.ok(&format!("{command} {dir} --table worst --json")).json();
        assert_eq!(read("status")["searches"], self.folders[dir].searches.len());
        assert_eq!(read("check")["cells"].as_array().unwrap().len(), table.len());
        let compared = read("compare");
        let compared =
            compared["rows"].as_array().unwrap().iter().map(|row| row["ratio"].as_f64().unwrap().to_bits());
        let wanted = table.iter().map(|&it| self.fresh_searches.ratio(it).to_bits());
        assert_eq!(compared.collect::<BTreeSet<_>>(), wanted.collect());
        let page = self.sandbox.read(&format!("{dir}/worst.html"));
        for Search { algorithm, n, seed, .. } in table {
            assert!(page.contains(&format!("--n {n} --metric distance_ratio --seed {seed} ")));
            assert!(
                self.sandbox
                    .read(&format!("{dir}/homes-{algorithm}.toml"))
                    .contains(&format!("for n = {n},"))
            );
        }
    }
}

pub fn has_two_builds(searches: &BTreeSet<Search>) -> bool {
    searches.iter().filter_map(Search::build).collect::<BTreeSet<_>>().len() > 1
}
