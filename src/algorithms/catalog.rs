//! The algorithms that an experiment may name: those of this program, and those that a results folder
//! describes.

use std::sync::Arc;

use super::table;
use crate::error::{Error, Result};
use crate::model::{Cell, ParameterSpec, Signature};

/// A set of algorithms, by name. The default has only those of this program.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    /// The algorithms that a folder describes. Each hides the program's algorithm of the same name.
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

    /// Returns the own parameters of all algorithms, each once.
    pub fn parameters(&self) -> Vec<&'static ParameterSpec> {
        let mut all: Vec<_> =
            self.signatures().iter().flat_map(|signature| signature.parameters.clone()).collect();
        all.sort_by_key(|spec| spec.name());
        all.dedup_by_key(|spec| spec.name());
        all
    }

    /// Returns the program's algorithm if that continues the stored one, and else the stored one.
    pub fn resolve(stored: Signature) -> Arc<Signature> {
        table::signatures().into_iter().find(|own| own.continues(&stored)).unwrap_or_else(|| Arc::new(stored))
    }

    /// Adds a stored algorithm. Returns false, and changes nothing, if the catalog has a different one of
    /// that name.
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

    /// Adds the algorithms of these cells. Returns the name of one that conflicts with the catalog, if any.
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
