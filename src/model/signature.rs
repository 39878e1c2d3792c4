//! An algorithm's name, version and parameters, as cells and stored files carry them.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::{Fingerprint, ParameterSpec};

/// The algorithm of the paper, and the default everywhere.
pub const MSR: &str = "msr";

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: &'static str,
    pub version: u32,
    /// The algorithm's own parameters, beside those that all algorithms have.
    pub parameters: Vec<&'static ParameterSpec>,
    /// For an algorithm that this program lacks: the facts of each cell, as the program that has it stored
    /// them.
    pub recorded: Option<HashMap<Fingerprint, Facts>>,
}

/// What is known of a cell without simulating it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    /// A proved bound on a robot's expected distance ratio.
    pub bound: Option<f64>,
    pub tail: Tail,
    /// The factor by which `d` grows before the ratio repeats.
    pub period: f64,
}

/// The first moment of distance and time that is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tail {
    Light,
    /// The fourth moment may be infinite. The variance is finite, but may be slow to show itself.
    FourthMoment,
    /// The algorithm does not say. Intervals assume a finite variance.
    Undeclared,
    Variance,
    Mean,
}

impl Signature {
    pub fn msr() -> &'static Arc<Self> {
        static SIGNATURE: LazyLock<Arc<Signature>> = LazyLock::new(|| {
            Arc::new(Signature { name: MSR, version: 0, parameters: Vec::new(), recorded: None })
        });
        &SIGNATURE
    }

    /// The version of each of these algorithms, by its name.
    pub fn versions<'a>(signatures: impl IntoIterator<Item = &'a Arc<Self>>) -> BTreeMap<&'static str, u32> {
        signatures.into_iter().map(|signature| (signature.name, signature.version)).collect()
    }

    pub fn parameter(&self, name: &str) -> Option<&'static ParameterSpec> {
        self.parameters.iter().copied().find(|spec| spec.name() == name)
    }

    /// Whether work made under `older` is this algorithm's too. Parameters may have been added since.
    pub fn continues(&self, older: &Self) -> bool {
        let is_kept =
            |old: &&ParameterSpec| self.parameter(old.name()).is_some_and(|new| new.default == old.default);
        (self.name, self.version) == (older.name, older.version) && older.parameters.iter().all(is_kept)
    }
}

pub type ParameterValue = (&'static ParameterSpec, f64);

/// The part of a cell that says which algorithm runs, and with which values of its own parameters.
#[derive(Clone, Debug)]
pub struct Variant {
    pub signature: Arc<Signature>,
    pub values: Vec<ParameterValue>,
    pub id: Fingerprint,
}

impl Variant {
    /// Gives each of the algorithm's parameters its value from `given`, or else its default.
    pub fn new(signature: &Arc<Signature>, given: impl Fn(&str) -> Option<f64>) -> Self {
        // Adding zero turns -0 into 0.
        let value = |spec: &ParameterSpec| given(spec.name()).or(spec.default).unwrap_or_default() + 0.0;
        let mut values: Vec<ParameterValue> =
            signature.parameters.iter().map(|&spec| (spec, value(spec))).collect();
        values.sort_by_key(|(spec, _)| spec.name());
        // Defaults are left out, so that a new parameter does not change the trials of older cells.
        let mut id = Fingerprint::default().with_text(signature.name);
        for (spec, value) in &values {
            if spec.default != Some(*value) {
                id = id.with_text(spec.name()).with(value.to_bits());
            }
        }
        Self { signature: signature.clone(), values, id }
    }
}
