//! An algorithm's name, version and parameters, as cells and stored files carry them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::number::compact;
use super::{Build, Cell, Fingerprint, ParameterSpec};

/// The algorithm of the paper, and the default everywhere.
pub const MSR: &str = "msr";

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub name: &'static str,
    pub version: u32,
    /// The algorithm's own parameters, beside those that all algorithms have.
    pub parameters: Vec<&'static ParameterSpec>,
    /// Whether its robots can gain from one left and right for all. Files from before version 0.1.7 do not say.
    pub shares_compass: Option<bool>,
    /// The builds that are known to play alike. A built-in algorithm has none, as its trials never change.
    pub builds: BTreeSet<Build>,
    /// For an algorithm that this build lacks: the facts of each cell, as the build that has it stored them.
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
    /// The algorithm does not say. Intervals then have no upper end.
    Undeclared,
    Variance,
    Mean,
}

impl Signature {
    pub fn msr() -> &'static Arc<Self> {
        static SIGNATURE: LazyLock<Arc<Signature>> = LazyLock::new(|| {
            Arc::new(Signature { name: MSR, shares_compass: Some(false), ..Signature::default() })
        });
        &SIGNATURE
    }

    /// The version of each of these algorithms, by its name.
    pub fn versions<'a>(signatures: impl IntoIterator<Item = &'a Arc<Self>>) -> BTreeMap<&'static str, u32> {
        signatures.into_iter().map(|signature| (signature.name, signature.version)).collect()
    }

    /// Returns the signatures of these cells, each once.
    pub fn distinct<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<&'a Arc<Self>> {
        let mut all: Vec<&Arc<Self>> = Vec::new();
        for signature in cells.into_iter().map(Cell::signature) {
            if !all.iter().any(|seen| Arc::ptr_eq(seen, signature)) {
                all.push(signature);
            }
        }
        all
    }

    pub fn parameter(&self, name: &str) -> Option<&'static ParameterSpec> {
        self.parameters.iter().copied().find(|spec| spec.name() == name)
    }

    /// Returns what keeps this declaration from going on with work that was made under `older`, if anything does.
    /// A new parameter does not.
    pub fn change_since(&self, older: &Self) -> Option<String> {
        if self.version != older.version {
            return Some(format!("its VERSION has changed from {} to {}", older.version, self.version));
        }
        let change = |old: &&ParameterSpec| {
            let name = old.name();
            let Some(new) = self.parameter(name) else {
                return Some(format!("its parameter `{name}` is gone"));
            };
            let [from, to] = [old.default?, new.default?].map(compact);
            (from != to).then(|| {
                format!("the default of `{name}` has changed from {from} to {to}, which changes the random streams")
            })
        };
        older.parameters.iter().find_map(change)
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
