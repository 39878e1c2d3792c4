//! Which build of each user's algorithm made some stored work. The work of two builds is never joined.
//!
//! Each file lists builds that play alike: the one that wrote it, and those that it knew to be equal. Lists that
//! share a build add up to one class, and all work of an algorithm must lie in one class.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Observer;
use crate::algorithms::{Catalog, is_built_in, own_signature};
use crate::error::{Error, Result, quote_path, this_program};
use crate::model::{Build, Cell, Signature};
use crate::store::Folder;

/// What one file says of one algorithm.
struct Record {
    signature: Arc<Signature>,
    builds: BTreeSet<Build>,
    folder: PathBuf,
    /// The file, if it holds trials.
    work: Option<PathBuf>,
}

impl Record {
    fn has_unknown(&self) -> bool {
        self.builds.iter().any(Build::is_unknown)
    }
}

/// The records of each user's algorithm, in the order in which they were read.
#[derive(Default)]
pub struct BuildRecords(BTreeMap<&'static str, Vec<Record>>);

/// What a command lets its user do about the work of another build.
#[derive(Clone, Copy, Debug)]
pub struct Remedies {
    /// What goes before the names of the algorithms that play as before.
    pub unchanged: &'static str,
    /// How to start again, as an instruction.
    pub afresh: &'static str,
}

/// Returns the builds that a file of this folder lists.
pub fn builds_in(folder: &Folder, signature: &Signature) -> BTreeSet<Build> {
    let root = || folder.root().canonicalize().unwrap_or_else(|_| folder.root().to_owned());
    let placed = |build: &Build| if build.is_unknown() { Build::Unknown(root()) } else { build.clone() };
    signature.builds.iter().map(placed).collect()
}

impl BuildRecords {
    /// Adds a file that holds trials of these cells.
    pub fn add_work<'a>(&mut self, folder: &Folder, file: &Path, cells: impl IntoIterator<Item = &'a Cell>) {
        for signature in Signature::distinct(cells) {
            self.add(folder, signature, Some(file));
        }
    }

    /// Adds what a file without trials describes. Its build may differ from that of the work.
    pub fn add_descriptions(&mut self, folder: &Folder, signatures: &[Arc<Signature>]) {
        for signature in signatures {
            self.add(folder, signature, None);
        }
    }

    fn add(&mut self, folder: &Folder, signature: &Arc<Signature>, work: Option<&Path>) {
        if !is_built_in(signature.name) {
            self.0.entry(signature.name).or_default().push(Record {
                signature: signature.clone(),
                builds: builds_in(folder, signature),
                folder: folder.root().to_owned(),
                work: work.map(Path::to_owned),
            });
        }
    }

    /// Takes the user's word that all work of these algorithms plays alike, and as this program does.
    pub fn declare_equal(&mut self, names: &[String]) -> Result<()> {
        for name in names {
            let Some(records) = self.0.get_mut(name.as_str()) else {
                Catalog::default().get(name)?;
                continue;
            };
            let mut all = own_signature(name).map(|own| own.builds.clone()).unwrap_or_default();
            all.extend(records.iter().filter(|it| it.work.is_some()).flat_map(|it| it.builds.clone()));
            let has_unknown = all.iter().any(Build::is_unknown);
            for record in records.iter_mut().filter(|it| it.work.is_some() || has_unknown && it.has_unknown())
            {
                record.builds.extend(all.clone());
            }
        }
        Ok(())
    }

    /// Returns each algorithm as this program has it, if the work is this build's, and else as it is described. It
    /// refuses work of two builds.
    pub fn catalog(&self) -> Result<Catalog> {
        let mut stored = Vec::new();
        for (name, records) in &self.0 {
            stored.extend(match records.iter().find(|record| record.work.is_some()) {
                Some(first) => Some(of_work(first, records)?),
                None if own_signature(name).is_some() => None,
                None => records.last().map(|record| record.signature.clone()),
            });
        }
        Ok(Catalog { stored })
    }

    /// Returns the files that hold work of an algorithm, but not by this build.
    pub fn files_of_other_builds(&self, own: &Signature) -> Vec<PathBuf> {
        let records = self.0.get(own.name).map_or(&[][..], Vec::as_slice);
        let class = class_of(&own.builds, records);
        let is_other =
            |it: &&Record| it.builds.is_disjoint(&class) || own.change_since(&it.signature).is_some();
        records.iter().filter(is_other).filter_map(|record| record.work.clone()).collect()
    }
}

/// Returns all builds that some chain of records shows to be equal to these.
fn class_of(builds: &BTreeSet<Build>, records: &[Record]) -> BTreeSet<Build> {
    let mut class = builds.clone();
    while let Some(link) =
        records.iter().find(|it| !it.builds.is_disjoint(&class) && !it.builds.is_subset(&class))
    {
        class.extend(link.builds.clone());
    }
    class
}

/// Returns the one signature of all work of an algorithm. `first` is a record with work.
fn of_work(first: &Record, records: &[Record]) -> Result<Arc<Signature>> {
    let class = class_of(&first.builds, records);
    let (mut inside, outside): (Vec<&Record>, Vec<&Record>) =
        records.iter().partition(|record| record.builds.is_subset(&class));
    // A merge puts all unknown builds into one folder, which could no longer tell them apart.
    let has_unknown = class.iter().any(Build::is_unknown);
    if outside.iter().any(|it| it.work.is_some() || has_unknown && it.has_unknown()) {
        return Err(two_builds(&inside, &outside, None));
    }
    let with_work = || inside.iter().copied().filter(|record| record.work.is_some());
    let newest = &with_work()
        .max_by_key(|it| (it.signature.version, it.signature.parameters.len()))
        .unwrap_or(first)
        .signature;
    let (same, changed): (Vec<&Record>, Vec<&Record>) =
        with_work().partition(|record| newest.change_since(&record.signature).is_none());
    if let Some(older) = changed.first() {
        return Err(two_builds(&same, &changed, newest.change_since(&older.signature)));
    }
    let is_ours = |own: &Arc<Signature>| own.builds.is_subset(&class) && own.change_since(newest).is_none();
    if let Some(own) = own_signature(newest.name).filter(is_ours) {
        return Ok(Arc::new(Signature { builds: class, ..Signature::clone(&own) }));
    }
    inside.retain(|record| record.signature.change_since(newest).is_none() || record.work.is_some());
    // The record that knows the most builds is the latest, so its facts count.
    inside.sort_by_key(|record| record.signature.builds.len());
    let facts = inside.iter().flat_map(|record| record.signature.recorded.iter().flatten());
    let facts: HashMap<_, _> = facts.map(|(&cell, &facts)| (cell, facts)).collect();
    let parameters = inside.iter().map(|record| &record.signature.parameters).max_by_key(|all| all.len());
    let parameters = parameters.cloned().unwrap_or_default();
    Ok(Arc::new(Signature {
        name: newest.name,
        version: newest.version,
        parameters,
        shares_compass: inside.iter().find_map(|record| record.signature.shares_compass),
        builds: class,
        recorded: Some(facts),
    }))
}

/// The error for two kinds of work that cannot be joined. Neither list is empty.
fn two_builds(one: &[&Record], other: &[&Record], change: Option<String>) -> Error {
    let name = one[0].signature.name;
    let folders: BTreeSet<&PathBuf> = one.iter().chain(other).map(|record| &record.folder).collect();
    let files = |records: &[&Record]| records.iter().filter_map(|it| it.work.clone()).collect::<Vec<_>>();
    let example =
        |records: &[&Record]| files(records).first().unwrap_or(&records[0].folder).display().to_string();
    let mut lines = vec![format!(
        "{} and {} hold work of two builds of the algorithm `{name}`, which is never joined{}. Nothing is changed.",
        example(one),
        example(other),
        change.as_ref().map_or(String::new(), |change| format!(": {change}"))
    )];
    if change.is_none() {
        lines.push(format!(
            "If both play alike, give `run`, `report`, `merge` or `worst` the flag --unchanged {name}"
        ));
    }
    if folders.len() > 1 {
        lines.push("Otherwise keep each build's work in a folder of its own".to_owned());
    } else {
        let removal = |records| files(records).iter().map(quote_path).collect::<Vec<_>>().join(" ");
        lines.push("To start again, give `run` or `worst` the flag --fresh".to_owned());
        lines.push(format!("To keep the first:   rm {}", removal(other)));
        lines.push(format!("To keep the second:  rm {}", removal(one)));
    }
    Error::Folder(lines.join("\n  "))
}

/// The algorithms that this program has, but whose stored work is by another build.
pub struct OtherBuilds {
    names: Vec<&'static str>,
    /// A change of a declaration, which no user's word can overrule.
    change: Option<String>,
}

impl OtherBuilds {
    /// Returns those of the `wanted` algorithms, or `None` if there are none.
    pub fn among(catalog: &Catalog, wanted: impl Fn(&str) -> bool) -> Option<Self> {
        let described =
            catalog.stored.iter().filter(|stored| stored.recorded.is_some() && wanted(stored.name));
        let pairs: Vec<_> =
            described.filter_map(|stored| Some((own_signature(stored.name)?, stored))).collect();
        let names: Vec<&str> = pairs.iter().map(|(own, _)| own.name).collect();
        let change = pairs.iter().find_map(|(own, stored)| {
            let subject = if names.len() > 1 { format!("for `{}`, ", own.name) } else { String::new() };
            Some(subject + &own.change_since(stored)?)
        });
        (!names.is_empty()).then_some(Self { names, change })
    }

    fn holding(&self, folder: &Folder) -> String {
        let change = self.change.as_ref().map_or(String::new(), |change| format!(": {change}"));
        format!(
            "{} holds work of another build of `{}`{change}",
            folder.root().display(),
            self.names.join("` and `")
        )
    }

    pub fn refusal(&self, folder: &Folder, Remedies { unchanged, afresh }: Remedies) -> Error {
        let remedies = match self.change {
            Some(_) => format!(" To start again, {afresh}"),
            None => format!(
                "\n  If the algorithm plays as before, add {unchanged} {}\n  If not, {afresh}",
                self.names.join(",")
            ),
        };
        Error::Folder(format!(
            "{}. The trials of two builds are never joined, so it is left as it is.{remedies}",
            self.holding(folder)
        ))
    }
}

/// Refuses to add to a folder that has another build's work of any of this program's algorithms.
pub fn refuse_other_builds(catalog: &Catalog, folder: &Folder, remedies: Remedies) -> Result<()> {
    OtherBuilds::among(catalog, |_| true).map_or(Ok(()), |other| Err(other.refusal(folder, remedies)))
}

/// Tells a user who only reads a folder that its work is by another build. `table_flag` picks that work for
/// `report`.
pub fn note_other_builds(catalog: &Catalog, folder: &Folder, table_flag: &str, observer: &dyn Observer) {
    let Some(other) = OtherBuilds::among(catalog, |_| true) else { return };
    let remedy = match other.change {
        Some(_) => "For this build's results, run it again with --fresh".to_owned(),
        None => format!(
            "If it plays as before, run `{} report {}{table_flag} --unchanged {}`",
            this_program(),
            quote_path(folder.root()),
            other.names.join(",")
        ),
    };
    observer.note(&format!(
        "{}. The results, bounds and tails are that build's. {remedy}",
        other.holding(folder)
    ));
}
