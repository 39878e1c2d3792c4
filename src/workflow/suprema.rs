//! Solves for the worst homes exactly, and stores what was found.

use super::answers::AnswerFolder;
use super::{Observer, Place};
use crate::error::Result;
use crate::exact::SupremumProblem;
use crate::model::{Fingerprint, SupremumRow};
use crate::store::{Answer, AnswerTable};
use crate::sweep::Pool;

fn question_id(problem: &SupremumProblem) -> Fingerprint {
    SupremumRow::question_id(problem.n, problem.r, [problem.from, problem.to])
}

/// Returns the supremum of each problem that can be solved. A stored one is not computed again.
///
/// `on_solved` gets each as soon as it is stored, or why the problem is refused.
pub fn solve_all(
    problems: &[SupremumProblem],
    pool: &Pool,
    mut folder: Option<&mut AnswerFolder>,
    observer: &dyn Observer,
    mut on_solved: impl FnMut(Result<&SupremumRow>) -> Result<()>,
) -> Result<Vec<SupremumRow>> {
    if let Some(folder) = &folder {
        folder.warn_of_leaving_rows(AnswerTable::Exact, &problems.iter().map(question_id).collect());
    }
    let mut rows = Vec::new();
    let answers = |rows: &[SupremumRow]| rows.iter().cloned().map(Answer::Supremum).collect::<Vec<_>>();
    for (index, problem) in problems.iter().enumerate() {
        if let Some(Answer::Supremum(row)) =
            folder.as_ref().and_then(|folder| folder.answer(question_id(problem)))
        {
            on_solved(Ok(row))?;
            rows.push(row.clone());
            continue;
        }
        let advanced = Place { index, count: problems.len() }.reporter("pieces", observer);
        let row = match pool.install(|| problem.run(&advanced)) {
            Ok(supremum) => supremum.row(),
            Err(refusal) => {
                on_solved(Err(refusal))?;
                continue;
            }
        };
        rows.push(row.clone());
        let stored = folder.as_mut().map_or(Ok(()), |folder| {
            folder.add(Answer::Supremum(row.clone()))?;
            folder.publish(AnswerTable::Exact, &answers(&rows))
        });
        // A row is shown even if it could not be stored, so that it is not lost.
        let shown = on_solved(Ok(&row));
        stored?;
        shown?;
    }
    if let Some(folder) = folder {
        folder.publish(AnswerTable::Exact, &answers(&rows))?;
    }
    Ok(rows)
}
