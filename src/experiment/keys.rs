//! The keys of a file and of a grid. Both are known everywhere, so that a misplaced one can be explained.

use crate::algorithms::Catalog;
use crate::model::Parameter;

pub const TOP: &[&str] =
    &["title", "seed", "trials", "keep_trials", "precision", "max_events", "grid", "figure"];

pub fn of_grid(catalog: &Catalog) -> Vec<&'static str> {
    let common = Parameter::COMMON.map(Parameter::name).into_iter().chain([
        "positions",
        "trials",
        Parameter::Algorithm.name(),
    ]);
    common.chain(catalog.parameters().iter().map(|spec| spec.name())).collect()
}
