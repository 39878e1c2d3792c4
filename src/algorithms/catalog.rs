//! The algorithms that an experiment may name: those of this program, and those that a results folder
//! describes.

use std::sync::Arc;

use super::table;
use crate::error::{Error, Result};
use crate::model::{Cell, ParameterSpec, Signature};

/// By default it has just the program's.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    /// These hide any of the program's with the same name.
    stored: Vec<Arc<Signature>>,
}

impl Catalog {
    pub fn signatures(&self) -> Vec<Arc<Signature>> {
        let mut all = table::signatures();
        all.retain(|own| self.stored.iter().all(|stored| stored.name != own.name));
        all.extend(self.stored.iter().cloned());
        all
    }

    pub fn get(&self, name: &str) -> Result<Arc<Signature>> {
        let found =
            self.signatures().into_iter().find(|signature| signature.name.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| Error::Input(table::lacking(name)))
    }

    /// The own parameters of all algorithms, each once.
    pub fn parameters(&self) -> Vec<&'static ParameterSpec> {
        let mut all: Vec<_> =
            self.signatures().iter().flat_map(|signature| signature.parameters.clone()).collect();
        all.sort_by_key(|spec| spec.name());
        all.dedup_by_key(|spec| spec.name());
        all
    }

    /// The program's own algorithm if it continues a stored one, and else that as it is.
    pub fn resolve(stored: Signature) -> Arc<Signature> {
        table::signatures().into_iter().find(|own| own.continues(&stored)).unwrap_or_else(|| Arc::new(stored))
    }

    /// Takes note of a stored algorithm. Returns false, and changes nothing, if it has another by that name.
    pub fn learn(&mut self, new: &Arc<Signature>) -> bool {
        let Some(known) = self.stored.iter_mut().find(|known| known.name == new.name) else {
            self.stored.push(new.clone());
            return true;
        };
        let (Some(_), Some(facts)) = (&known.recorded, &new.recorded) else { return Arc::ptr_eq(known, new) };
        let is_newer = new.continues(known);
        if !(is_newer || known.continues(new)) {
            return false;
        }
        let known = Arc::make_mut(known);
        known.recorded.get_or_insert_default().extend(facts);
        if is_newer {
            known.parameters.clone_from(&new.parameters);
        }
        true
    }

    /// The same for the cells of one file. Returns the name of an algorithm that it could not take.
    pub fn learn_from<'a>(&mut self, cells: impl IntoIterator<Item = &'a Cell>) -> Option<&'static str> {
        let mut signatures: Vec<&Arc<Signature>> = Vec::new();
        for signature in cells.into_iter().filter(|cell| !cell.has_default_algorithm()).map(Cell::signature) {
            if !signatures.iter().any(|seen| Arc::ptr_eq(seen, signature)) {
                signatures.push(signature);
            }
        }
        let mut refused = None;
        for signature in signatures {
            if !self.learn(signature) {
                refused = Some(signature.name);
            }
        }
        refused
    }
}
