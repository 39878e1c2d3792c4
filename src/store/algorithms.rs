//! How a file of format 2 describes its algorithms, so that a program that lacks them can still read it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::{Unusable, damaged};
use crate::algorithms::{is_built_in, own_signature};
use crate::model::limits::AllowedRange;
use crate::model::{Build, Cell, Facts, Fingerprint, ParameterSpec, Signature};

/// An algorithm as a file describes it. It is stored as JSON, so that later versions can add fields.
#[derive(Serialize, Deserialize)]
struct AlgorithmRecord {
    name: String,
    version: u32,
    parameters: Vec<ParameterRecord>,
    shares_compass: Option<bool>,
    #[serde(default = "unknown_build")]
    builds: BTreeSet<Build>,
    cells: Vec<(Fingerprint, Facts)>,
}

fn unknown_build() -> BTreeSet<Build> {
    BTreeSet::from([Build::Unknown(PathBuf::new())])
}

#[derive(Serialize, Deserialize)]
struct ParameterRecord {
    name: String,
    label: String,
    default: Option<f64>,
    min: f64,
    max: f64,
    whole: bool,
}

/// Whether a cell can be stored in format 1, which has no place for the name of an algorithm.
pub fn fits_format_1(cell: &Cell) -> bool {
    cell.has_default_algorithm()
}

/// Returns the description of these cells' algorithms, or `None` if all cells fit format 1.
pub fn describe<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Option<String> {
    let mut all = BTreeMap::<&str, Vec<&Cell>>::new();
    for cell in cells.into_iter().filter(|cell| !fits_format_1(cell)) {
        all.entry(cell.algorithm()).or_default().push(cell);
    }
    let parameter = |spec: &&ParameterSpec| {
        let AllowedRange { key, min, max, whole } = spec.range;
        ParameterRecord {
            name: key.to_owned(),
            label: spec.label.to_owned(),
            default: spec.default,
            min,
            max,
            whole,
        }
    };
    let record = |mut cells: Vec<&Cell>| {
        cells.sort_by_cached_key(|cell| cell.id());
        let signatures = Signature::distinct(cells.iter().copied());
        // Builds that play alike may still differ by a new parameter.
        let newest = signatures.iter().max_by_key(|signature| signature.parameters.len())?;
        Some(AlgorithmRecord {
            name: newest.name.to_owned(),
            version: newest.version,
            parameters: newest.parameters.iter().map(parameter).collect(),
            shares_compass: signatures.iter().find_map(|signature| signature.shares_compass),
            builds: signatures.iter().flat_map(|signature| signature.builds.clone()).collect(),
            cells: cells.iter().map(|cell| (cell.id(), cell.facts())).collect(),
        })
    };
    let records: Vec<_> = all.into_values().filter_map(record).collect();
    (!records.is_empty()).then(|| serde_json::to_string(&records).expect("records are plain data"))
}

/// The entry of a table's metadata that names each algorithm's version, for people who cite it.
pub fn versions<'a>(signatures: impl IntoIterator<Item = &'a Arc<Signature>>) -> (&'static str, String) {
    (
        "algorithm_versions",
        serde_json::to_string(&Signature::versions(signatures)).expect("versions are plain data"),
    )
}

/// The algorithms of one file. Whether this program can play a user's algorithm depends on the whole folder, so
/// that is only described.
pub fn read(description: Option<&str>) -> Result<Vec<Arc<Signature>>, Unusable> {
    let records: Vec<AlgorithmRecord> = serde_json::from_str(description.unwrap_or("[]")).map_err(damaged)?;
    let parameter = |ParameterRecord { name, label, default, min, max, whole }| {
        let range = AllowedRange { key: lasting(name), min, max, whole };
        lasting_spec(ParameterSpec { range, default, label: lasting(label) })
    };
    let signature = |AlgorithmRecord { name, version, parameters, shares_compass, builds, cells }| {
        own_signature(&name).filter(|own| is_built_in(own.name)).unwrap_or_else(|| {
            Arc::new(Signature {
                name: lasting(name),
                version,
                parameters: parameters.into_iter().map(parameter).collect(),
                shares_compass,
                builds,
                recorded: Some(cells.into_iter().collect()),
            })
        })
    };
    Ok(records.into_iter().map(signature).collect())
}

/// Interns a name, so that it lasts as long as the process, as the names of the program's own algorithms do.
fn lasting(text: String) -> &'static str {
    static TEXTS: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut texts = TEXTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = texts.get(text.as_str()) {
        return known;
    }
    let text = text.leak();
    texts.insert(text);
    text
}

fn lasting_spec(spec: ParameterSpec) -> &'static ParameterSpec {
    static SPECS: Mutex<Vec<&'static ParameterSpec>> = Mutex::new(Vec::new());
    let mut specs = SPECS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = specs.iter().find(|known| ***known == spec) {
        return known;
    }
    let spec = Box::leak(Box::new(spec));
    specs.push(spec);
    spec
}

/// What format 2 adds to a stored cell that is not MSR's.
#[derive(Serialize, Deserialize)]
pub struct VariantRecord {
    algorithm: String,
    parameters: BTreeMap<String, f64>,
}

impl VariantRecord {
    pub fn of(cell: &Cell) -> Option<Self> {
        let parameters = cell.own_values().iter().map(|&(spec, value)| (spec.name().to_owned(), value));
        (!fits_format_1(cell))
            .then(|| Self { algorithm: cell.algorithm().to_owned(), parameters: parameters.collect() })
    }

    pub fn apply(record: Option<&Self>, cell: Cell, algorithms: &[Arc<Signature>]) -> Result<Cell, Unusable> {
        let Some(Self { algorithm, parameters }) = record else { return Ok(cell) };
        Ok(cell.under(find(algorithms, algorithm)?, |name| parameters.get(name).copied()))
    }
}

pub fn find<'a>(algorithms: &'a [Arc<Signature>], name: &str) -> Result<&'a Arc<Signature>, Unusable> {
    let found = algorithms.iter().chain([Signature::msr()]).find(|signature| signature.name == name);
    found.ok_or_else(|| damaged(format!("it does not describe its algorithm `{name}`")))
}
