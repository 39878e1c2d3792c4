//! The algorithms that this program has: ours, and those that were registered.

use std::any::TypeId;
use std::path::Path;
use std::sync::{Arc, LazyLock, PoisonError, RwLock, RwLockReadGuard};

use super::asynchronous::{self, AsyncMsr};
use super::definition::Definition;
use super::event_based::EventBased;
use super::msr::Msr;
use super::names;
use crate::error::{At, Error, Result};
use crate::model::{Build, Signature};
use crate::sim::event::Algorithm;

#[derive(Clone)]
struct Entry {
    signature: Arc<Signature>,
    definition: &'static dyn Definition,
    implementation: TypeId,
}

static BUILT_IN: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let msr =
        Entry { signature: Signature::msr().clone(), definition: &Msr, implementation: TypeId::of::<Msr>() };
    vec![msr, Entry::of(EventBased::<AsyncMsr>::new(Some(asynchronous::wasted_round)), None)]
});

static TABLE: LazyLock<RwLock<Vec<Entry>>> = LazyLock::new(|| RwLock::new(BUILT_IN.clone()));

impl Entry {
    fn of<A: Algorithm>(definition: EventBased<A>, build: Option<Build>) -> Self {
        let signature = Signature {
            name: A::NAME,
            version: A::VERSION,
            parameters: A::PARAMETERS.iter().collect(),
            // The built-in algorithms, which have no build, play the same in a mirror.
            shares_compass: Some(!A::PRIVATE_DIRECTIONS && build.is_some()),
            builds: build.into_iter().collect(),
            recorded: None,
        };
        let definition = Box::leak(Box::new(definition));
        Self { signature: Arc::new(signature), definition, implementation: TypeId::of::<A>() }
    }
}

pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.iter().any(|entry| entry.signature.name == name)
}

fn table() -> RwLockReadGuard<'static, Vec<Entry>> {
    TABLE.read().unwrap_or_else(PoisonError::into_inner)
}

/// Adds an algorithm to this process, so that experiments and cells can name it. Adding it again does
/// nothing.
///
/// Call it at the start: it hashes the running executable, which a later build may replace.
pub fn register<A: Algorithm>() -> Result<()> {
    let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
    if table.iter().all(|entry| entry.implementation != TypeId::of::<A>()) {
        let build = match table.iter().find_map(|entry| entry.signature.builds.first()) {
            Some(build) => build.clone(),
            None => Build::of_this_program().at("read", Path::new("this program's own file"))?,
        };
        let entry = Entry::of(EventBased::<A>::new(None), Some(build));
        check(&entry.signature, &table)?;
        table.push(entry);
    }
    Ok(())
}

/// Fails unless an algorithm could be added under this name.
pub fn check_new_name(name: &str) -> Result<()> {
    check(&Signature { name: name.to_owned().leak(), ..Signature::default() }, &table())
}

fn check(new: &Signature, table: &[Entry]) -> Result<()> {
    names::check(new, &table.iter().map(|entry| &*entry.signature).collect::<Vec<_>>())
        .map_err(|why| Error::Input(format!("cannot add the algorithm `{}`: {why}", new.name)))
}

pub fn signatures() -> Vec<Arc<Signature>> {
    table().iter().map(|entry| entry.signature.clone()).collect()
}

/// Returns this program's declaration of an algorithm, if it has one of that name.
pub fn own_signature(name: &str) -> Option<Arc<Signature>> {
    signatures().into_iter().find(|signature| signature.name == name)
}

pub fn definition(name: &str) -> Option<&'static dyn Definition> {
    table().iter().find(|entry| entry.signature.name == name).map(|entry| entry.definition)
}

/// Returns the message for an algorithm that this program lacks.
pub fn lacking(name: &str) -> String {
    let names: Vec<&str> = table().iter().map(|entry| entry.signature.name).collect();
    let what = if names.contains(&name) { "has another build of the" } else { "has no" };
    format!("this program {what} algorithm `{name}`, and so cannot simulate it. It has: {}", names.join(", "))
}
