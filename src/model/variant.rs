//! The part of a cell that says which algorithm runs, and with which values of its own parameters.

use std::sync::Arc;

use super::{Fingerprint, ParameterSpec, Signature};

pub type Setting = (&'static ParameterSpec, f64);

#[derive(Clone, Debug)]
pub struct Variant {
    pub signature: Arc<Signature>,
    pub settings: Vec<Setting>,
    pub id: Fingerprint,
}

impl Variant {
    /// A parameter for which `given` has no value gets its default.
    pub fn new(signature: &Arc<Signature>, given: impl Fn(&str) -> Option<f64>) -> Self {
        // Adding zero turns -0 into 0.
        let value = |spec: &ParameterSpec| given(spec.name()).or(spec.default).unwrap_or_default() + 0.0;
        let mut settings: Vec<Setting> =
            signature.parameters.iter().map(|&spec| (spec, value(spec))).collect();
        settings.sort_by_key(|(spec, _)| spec.name());
        // Defaults are left out, so that a new parameter does not change the trials of older cells.
        let changed = settings.iter().filter(|(spec, value)| spec.default != Some(*value));
        let id = changed.fold(Fingerprint::default().with_text(signature.name), |id, (spec, value)| {
            id.with_text(spec.name()).with(value.to_bits())
        });
        Self { signature: signature.clone(), settings, id }
    }
}
