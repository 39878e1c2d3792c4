//! `state/claim`: whose work a folder holds. It settles between rivals without a lock.
//!
//! The first writer creates it, and those with the same origin join. `--fresh` replaces it and then clears
//! the folder, while every writer looks at it after placing a file. So whichever comes second removes that file.

use super::atomic::{self, Staging};
use super::provenance::unique_name;
use super::{Folder, Origin, sealed};
use crate::error::{Error, Result};

/// The name makes each `--fresh` differ from the claim before it.
type Claim = (Origin, String);

impl Folder<'_> {
    /// Becomes one of the folder's writers, or returns the origin of the rival that has it.
    pub fn claim(&self, origin: Origin) -> Result<Option<Origin>> {
        let (staging, path) = (self.make_staging()?, self.state("claim"));
        for _ in 0..8 {
            match self.read_or_set_aside(&path, sealed::read::<Claim>)? {
                None => staging.write_new(&path, &sealed::encode(&path, &(origin, unique_name()))?)?,
                Some(claim) if claim.0 == origin => return self.hold(staging, &claim).map(|()| None),
                // A `--fresh` was cut short, or was the first release's, which knows no claims.
                Some(_) if self.read_plan()?.is_some_and(|plan| plan.origin == origin) => {
                    return self.take_over(origin).map(|()| None);
                }
                Some((rival, _)) => return Ok(Some(rival)),
            }
        }
        Err(Error::Folder(format!("{} does not read back as it was written", path.display())))
    }

    /// Discards all results and saved work, and nothing that anyone else put here. Other writers then stop.
    pub fn start_afresh(&self, origin: Origin) -> Result<()> {
        self.take_over(origin)?;
        let staging = self.staging();
        for path in self.our_files()? {
            staging.confirm_claim()?;
            atomic::remove(&path)?;
        }
        self.remove_figures_except(&[])
    }

    fn take_over(&self, origin: Origin) -> Result<()> {
        let (staging, path, claim) = (self.make_staging()?, self.state("claim"), (origin, unique_name()));
        staging.write(&path, &sealed::encode(&path, &claim)?)?;
        self.hold(staging, &claim)
    }

    fn hold(&self, staging: Staging, claim: &Claim) -> Result<()> {
        let path = self.state("claim");
        let bytes = sealed::encode(&path, claim)?;
        self.staging.get_or_init(|| Staging { claim: Some((path, bytes)), ..staging });
        Ok(())
    }
}
