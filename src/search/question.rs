//! All that the answer of a search depends on, beside the algorithm, its setting and `n`.

use serde::{Deserialize, Serialize};

use crate::model::{Cell, DRange, Fingerprint, Objective};

/// The version of the search. Raise it when a question gets another answer, so that stored answers are searched
/// for again.
pub const METHOD: u32 = 2;

#[derive(Clone, PartialEq)]
pub struct Question {
    pub objective: Objective,
    pub seed: u64,
    pub extent: Extent,
}

/// How widely and by which version homes are searched. A table from before version 0.1.5 does not say.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Extent {
    /// The range of `d`.
    pub span: Option<[f64; 2]>,
    /// The factor by which the user has multiplied the work.
    pub effort: Option<f64>,
    pub method: u32,
    /// Whether the range of `d` is the default of this method.
    pub is_default_span: bool,
    /// The homes that the user has given to start from.
    pub starts: Vec<Vec<f64>>,
}

impl Extent {
    /// Returns the range of `d` as it was asked for. `r` is the radius of the question.
    pub fn range(&self, r: f64) -> DRange {
        match self.span {
            _ if self.is_default_span => DRange::Default,
            span if self.method < 2 && span == DRange::EarlierDefault.ends(r) => DRange::EarlierDefault,
            Some(ends) => DRange::Given(ends),
            None => DRange::Unknown,
        }
    }
}

impl Question {
    /// Returns a hash of this question about the algorithm, the setting and the `n` of a cell.
    pub fn id(&self, cell: &Cell) -> Fingerprint {
        self.id_without_seed(cell).with(self.seed)
    }

    /// Returns a hash that the questions share which differ in their seeds alone.
    pub fn id_without_seed(&self, cell: &Cell) -> Fingerprint {
        let Extent { span, effort, method, is_default_span, ref starts } = self.extent;
        let numbers = span.into_iter().flatten().chain(effort).chain(starts.concat()).map(f64::to_bits);
        let numbers = numbers.chain(is_default_span.then_some(1));
        numbers.fold(
            cell.id_without_homes().with_text(self.objective.name()).with(method.into()),
            Fingerprint::with,
        )
    }
}
