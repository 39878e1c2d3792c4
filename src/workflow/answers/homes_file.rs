//! The experiment file with an algorithm's worst homes, from which anyone can measure them again.

use crate::model::Parameter;
use crate::model::column::spaced;
use crate::model::number::compact;
use crate::search::WorstHomes;

pub fn name(algorithm: &str) -> String {
    format!("homes-{algorithm}.toml")
}

/// Returns the file for some rows of one algorithm.
pub fn text(rows: &[&WorstHomes]) -> String {
    let algorithm = rows[0].cell().algorithm();
    let mut text = format!(
        "# The worst homes that were found for {algorithm}. `run` measures them again, with any --seed and --trials.\n\
         # The worst robot's ratio lies between its robot_distance_ratio and its distance_ratio.\n\
         title = \"The worst homes found for {algorithm}\"\n\
         trials = {}\n",
        rows.iter().map(|found| found.row.trials).max().unwrap_or(1)
    );
    for found in rows {
        let cell = found.cell();
        let metric = found.question.objective.name();
        text += &format!(
            "\n# The largest {metric} for n = {}, with {}.\n[[grid]]\n",
            cell.n(),
            found.found().ranges
        );
        text += &format!("algorithm = \"{algorithm}\"\nr = {}\n", compact(cell.r()));
        for parameter in Parameter::identifying(cell).filter(Parameter::is_own) {
            text += &format!("{} = {}\n", parameter.name(), parameter.of(cell).in_full());
        }
        text += &format!("positions = [{}]\n", spaced(&cell.positions_text()));
    }
    text
}
