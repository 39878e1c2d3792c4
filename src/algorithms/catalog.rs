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
    pub stored: Vec<Arc<Signature>>,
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

    /// Returns the cell under this catalog's declaration of its algorithm.
    pub fn declare(&self, cell: &Cell) -> Cell {
        match self.stored.iter().find(|stored| stored.name == cell.algorithm()) {
            Some(stored) if !Arc::ptr_eq(stored, cell.signature()) => cell.redeclared(stored),
            _ => cell.clone(),
        }
    }
}
