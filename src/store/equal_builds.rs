//! `state/builds/`: which builds of an algorithm play alike, as a user has vouched.
//!
//! A file is named by the builds that it lists and never changes, so any number of processes can add to the folder.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Folder, algorithms, create_dir, reading, sealed};
use crate::algorithms::Catalog;
use crate::error::Result;
use crate::model::{Cell, Fingerprint, Signature};

const DIR: &str = "builds";
const SUFFIX: &str = ".builds";

/// A record that is yet to be written.
pub struct EqualBuilds {
    pub path: PathBuf,
    description: Option<String>,
}

impl Folder<'_> {
    pub fn read_equal_builds(&self) -> Result<Vec<Arc<Signature>>> {
        let mut signatures = Vec::new();
        for path in reading::list(&self.state(DIR), |name| name.ends_with(SUFFIX))? {
            let found = self.read_listed(&path, |path| {
                let contents = sealed::read_with::<(), String>(path)?;
                contents.map(|((), description)| algorithms::read(description.as_deref())).transpose()
            })?;
            signatures.extend(found.into_iter().flatten());
        }
        Ok(signatures)
    }

    /// Returns the records that the folder lacks: one for each algorithm of the catalog that has several builds, with
    /// the facts of these cells.
    pub fn new_equal_builds<'a>(
        &self,
        catalog: &Catalog,
        cells: impl Iterator<Item = &'a Cell> + Clone,
    ) -> Vec<EqualBuilds> {
        let record = |signature: &Arc<Signature>| {
            let builds = serde_json::to_string(&signature.builds).expect("builds are plain data");
            let hash = Fingerprint::default().with_text(&builds).bits() as u64;
            let path = self.state(DIR).join(format!("{}-{hash:016x}{SUFFIX}", signature.name));
            if path.exists() {
                return None;
            }
            let own = cells.clone().filter(|cell| cell.algorithm() == signature.name);
            let own: Vec<Cell> = own.map(|cell| cell.redeclared(signature)).collect();
            Some(EqualBuilds { path, description: algorithms::describe(&own) })
        };
        catalog.stored.iter().filter(|signature| signature.builds.len() > 1).filter_map(record).collect()
    }

    pub fn write_equal_builds(&self, records: &[EqualBuilds]) -> Result<()> {
        for EqualBuilds { path, description } in records {
            create_dir(&self.state(DIR))?;
            self.write(path, &sealed::encode_with(path, &(), description.as_ref())?)?;
        }
        Ok(())
    }
}
