//! The stamp by which a page says which summary it and the figures show. The page is written last.

use std::path::PathBuf;

use super::reading::beginning;
use super::{Author, Folder, reading};
use crate::error::Result;

const STAMP: &str = "rendezvous summary ";

/// A checksum of `summary.csv`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u32);

impl Stamp {
    pub(super) fn of(csv: &[u8]) -> Self {
        Self(crc32fast::hash(csv))
    }

    /// Returns the text that stands near the top of the page. It covers the experiment too, as the page shows
    /// that.
    pub fn for_page(self, experiment: &str) -> String {
        format!("{STAMP}{:08x}, experiment {:08x}", self.0, crc32fast::hash(experiment.as_bytes()))
    }

    fn within(text: &str) -> Option<Self> {
        let (_, rest) = text.split_once(STAMP)?;
        u32::from_str_radix(rest.get(..8)?, 16).ok().map(Self)
    }
}

impl Folder<'_> {
    pub fn report_path(&self) -> PathBuf {
        self.root().join("report.html")
    }

    /// Returns the stamp of `summary.csv` as it is now.
    pub fn stamp(&self) -> Result<Option<Stamp>> {
        Ok(reading::read(&self.summary_path("csv"))?.map(|csv| Stamp::of(&csv)))
    }

    /// Whether there are figures or a page that show another summary than `current`. A page without a stamp is taken
    /// to show `unstamped`.
    pub fn has_outdated(&self, current: Stamp, unstamped: Option<Stamp>) -> Result<bool> {
        let page = beginning(&self.report_path())?;
        let is_outdated = Stamp::within(&page).or(unstamped) != Some(current);
        Ok(is_outdated && !(page.is_empty() && self.figures_by(Author::Report, |_| true)?.is_empty()))
    }

    /// Takes away the figures and the page of a report.
    pub fn withdraw_report(&self) -> Result<()> {
        self.withdraw_verified(&self.figures_by(Author::Report, |_| true)?)?;
        self.withdraw(&[self.report_path()])
    }

    /// Whether a report of this experiment has been written to its end, from the summary as it is now.
    pub fn has_report_of(&self, experiment: &str) -> Result<bool> {
        let page = beginning(&self.report_path())?;
        Ok(self.stamp()?.is_some_and(|stamp| page.contains(&stamp.for_page(experiment))))
    }
}
