//! The tunings of a study: one for each combination of the lists that has a range.

use std::collections::HashSet;

use super::Study;
use crate::error::{Error, Result};
use crate::model::number::significant;
use crate::model::{Cell, Parameter};
use crate::search::{Terms, setting_of, setting_parameters};
use crate::store::Answer;
use crate::sweep::Pool;
use crate::tuning::{Range, Tuned, Tuning};
use crate::workflow::answers::AnswerFolder;
use crate::workflow::{Observer, Place};

/// One value or one range of each parameter.
pub struct Combination {
    /// A cell with the values, and with the low end of each range.
    pub cell: Cell,
    pub ranges: Vec<Range>,
}

pub struct TunedSetting {
    /// A cell that stands for the setting.
    pub cell: Cell,
    pub ranges: Vec<Range>,
    /// The ranges at whose end the setting does as well, though the parameter allows values beyond.
    pub open_ranges: Vec<Range>,
}

impl TunedSetting {
    pub fn flags(&self) -> String {
        self.cell.flags_of(setting_parameters(&self.cell).into_iter())
    }
}

impl Study {
    /// Tunes each setting that has a range, over all its `n` and delays together. A stored tuning is not run again.
    ///
    /// `on_tuned` gets each setting as soon as it is stored, or why all its candidates have lost. The other tunings go
    /// on then.
    pub fn tune(
        combinations: Vec<Combination>,
        terms: Terms,
        pool: &Pool,
        mut folder: Option<&mut AnswerFolder>,
        observer: &dyn Observer,
        mut on_tuned: impl FnMut(Result<&TunedSetting>) -> Result<()>,
    ) -> Result<Self> {
        let mut prototypes = Vec::new();
        let mut tunings = Vec::<Tuning>::new();
        for Combination { cell, ranges } in combinations {
            let is_of =
                |it: &&mut Tuning| it.ranges == ranges && setting_of(&it.cases[0]) == setting_of(&cell);
            match tunings.iter_mut().find(is_of) {
                _ if ranges.is_empty() => prototypes.push(cell),
                Some(tuning) => tuning.cases.push(cell),
                None => tunings.push(Tuning { cases: vec![cell], ranges, terms: &terms }),
            }
        }
        let mut settings = Vec::new();
        for (index, tuning) in tunings.iter().enumerate() {
            let question_id = tuning.question_id()?;
            let tuned = match folder.as_ref().and_then(|folder| folder.answer(question_id)) {
                Some(Answer::Tuning(stored)) => Ok(stored.clone()),
                _ => run(tuning, Place { index, count: tunings.len() }, pool, observer),
            };
            if let Err(all_lost @ Error::Input(_)) = tuned {
                on_tuned(Err(all_lost))?;
                continue;
            }
            let tuned = tuned?;
            let cells = tuning.cells_like(tuned.row.cell())?;
            let mut open_ranges = tuning.ranges.clone();
            open_ranges
                .retain(|range| tuned.record.at_open_end.iter().any(|name| name == range.parameter.name()));
            let setting = TunedSetting { cell: cells[0].clone(), ranges: tuning.ranges.clone(), open_ranges };
            // A setting is shown even if it could not be stored, so that it is not lost.
            let stored = folder.as_mut().map_or(Ok(()), |folder| store(&tuned, folder));
            on_tuned(Ok(&setting))?;
            stored?;
            prototypes.extend(cells);
            settings.push(setting);
        }
        let mut seen = HashSet::new();
        prototypes.retain(|cell| seen.insert(cell.id()));
        Ok(Self { prototypes, tuned: settings, terms })
    }
}

fn run(tuning: &Tuning, place: Place, pool: &Pool, observer: &dyn Observer) -> Result<Tuned> {
    let parameters: Vec<Parameter> = tuning.ranges.iter().map(|range| range.parameter).collect();
    let on_best = |cell: &Cell, score: f64| {
        let setting = Parameter::describe_each(&parameters, cell);
        observer.best_so_far(&format!("about {} at {setting}", significant(score, 3)));
    };
    tuning.run(pool, &on_best, &place.reporter("tuning", observer))
}

fn store(tuned: &Tuned, folder: &mut AnswerFolder) -> Result<()> {
    if folder.answer(tuned.record.question_id).is_none() {
        folder.add(Answer::Tuning(tuned.clone()))?;
    }
    folder.publish_tunings()
}
