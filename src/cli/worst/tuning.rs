//! The tunings of `worst`: one for each combination of the lists that has a range.

use crate::analysis::comparison::tuned;
use crate::cli::FAILURE;
use crate::cli::algorithm_args::Combination;
use crate::cli::console::Console;
use crate::cli::table;
use crate::error::{Error, Result};
use crate::model::number::compact;
use crate::model::{Cell, Parameter};
use crate::search::{Terms, WorstHomes, setting_of};
use crate::sweep::Pool;
use crate::tuning::{Candidate, Range, Tuning};
use crate::workflow::Place;
use crate::workflow::worst::tune;

#[derive(Default)]
pub struct Tunings {
    /// A cell for each row to search: those of the tuned settings, and those of the combinations without a range.
    pub prototypes: Vec<Cell>,
    /// A cell of each tuned setting, with its ranges.
    settings: Vec<(Cell, Vec<Range>)>,
    pub candidates: Vec<Candidate>,
    pub exit_status: u8,
}

impl Tunings {
    /// Tunes over all `n` and delays together. A tuning in which every setting loses does not stop the others.
    pub fn run(
        combinations: Vec<Combination>,
        terms: &Terms,
        pool: &Pool,
        console: &Console,
    ) -> Result<Self> {
        let mut all = Self::default();
        let mut tunings = Vec::<Tuning>::new();
        for Combination { cell, ranges } in combinations {
            let is_of =
                |it: &&mut Tuning| it.ranges == ranges && setting_of(&it.cases[0]) == setting_of(&cell);
            match tunings.iter_mut().find(is_of) {
                _ if ranges.is_empty() => all.prototypes.push(cell),
                Some(tuning) => tuning.cases.push(cell),
                None => tunings.push(Tuning { cases: vec![cell], ranges, terms }),
            }
        }
        for (index, tuning) in tunings.iter().enumerate() {
            match tune(tuning, Place { index, count: tunings.len() }, pool, console) {
                Ok(found) => {
                    all.settings.push((found.cells[0].clone(), tuning.ranges.clone()));
                    all.prototypes.extend(found.cells);
                    all.candidates.extend(found.candidates);
                }
                Err(all_lost @ Error::Input(_)) => {
                    console.fail(&all_lost);
                    all.exit_status = FAILURE;
                }
                Err(bug) => return Err(bug),
            }
        }
        Ok(all)
    }

    /// The parameters that were tuned.
    pub fn parameters(&self) -> Vec<Parameter> {
        self.settings.iter().flat_map(|(_, ranges)| ranges).map(|range| range.parameter).collect()
    }

    /// The flags of each tuned setting.
    pub fn flags(&self) -> Vec<String> {
        let flags =
            |(cell, _): &(Cell, _)| cell.flags_of([Parameter::Algorithm].into_iter().chain(tuned(cell)));
        self.settings.iter().map(flags).collect()
    }

    /// Prints each tuned setting's ratio and its flags. `rows` are those of all settings.
    pub fn show(&self, rows: &[&WorstHomes], console: &Console) -> Result<()> {
        for ((cell, _), flags) in self.settings.iter().zip(self.flags()) {
            let own = rows.iter().filter(|found| setting_of(found.cell()) == setting_of(cell));
            let ratio = own.map(|found| found.ratio()).reduce(f64::max);
            console.print(format_args!("\nThe tuned setting has {} at its worst:", table::number(ratio)))?;
            console.print_verbatim(format_args!("  {flags}"))?;
        }
        Ok(())
    }

    pub fn warn_of_ends(&self, console: &Console) {
        for (cell, ranges) in &self.settings {
            for range in ranges.iter().filter(|range| range.is_at_open_end(cell)) {
                console.warn(format_args!(
                    "{} lies at an end of its range, {}..{}: a better value may lie beyond",
                    range.parameter.describe(cell),
                    compact(range.low),
                    compact(range.high)
                ));
            }
        }
    }
}
