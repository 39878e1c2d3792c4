//! The figures and the page. The page is written last, and bears the stamp of the summary that all of them
//! show.

use std::path::PathBuf;

use super::reading::beginning;
use super::{Folder, atomic, create_dir, reading};
use crate::error::Result;

const FIGURE_FORMATS: [&str; 3] = ["svg", "png", "pdf"];
const STAMP: &str = "rendezvous summary ";

/// A checksum of `summary.csv`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u32);

impl Stamp {
    pub(super) fn of(csv: &[u8]) -> Self {
        Self(crc32fast::hash(csv))
    }

    /// Stands near the top of the page, which shows the experiment's text too.
    pub fn for_page(self, experiment: &str) -> String {
        format!("{STAMP}{:08x}, experiment {:08x}", self.0, crc32fast::hash(experiment.as_bytes()))
    }

    fn within(text: &str) -> Option<Self> {
        let (_, rest) = text.split_once(STAMP)?;
        u32::from_str_radix(rest.get(..8)?, 16).ok().map(Self)
    }
}

/// Stands near the top of an SVG file that was drawn under this name, and may be replaced or removed.
pub fn figure_mark(name: &str) -> String {
    format!("<metadata>rendezvous figure {name}</metadata>")
}

impl Folder<'_> {
    pub fn report_path(&self) -> PathBuf {
        self.root().join("report.html")
    }

    fn figure_path(&self, name: &str, format: &str) -> PathBuf {
        self.root().join("figures").join(format!("{name}.{format}"))
    }

    /// That of `summary.csv` as it is now.
    pub fn stamp(&self) -> Result<Option<Stamp>> {
        Ok(reading::read(&self.summary_path("csv"))?.map(|csv| Stamp::of(&csv)))
    }

    /// Writes a figure as SVG, PNG and PDF.
    pub fn write_figure(&self, name: &str, files: &[Vec<u8>; 3]) -> Result<()> {
        create_dir(&self.root().join("figures"))?;
        for (format, bytes) in FIGURE_FORMATS.iter().zip(files) {
            self.write(&self.figure_path(name, format), bytes)?;
        }
        Ok(())
    }

    /// The names of the figures that a report has drawn.
    fn our_figures(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for svg in reading::list(&self.root().join("figures"), |name| name.ends_with(".svg"))? {
            let name = svg.file_stem().unwrap_or_default().to_string_lossy();
            if beginning(&svg)?.contains(&figure_mark(&name)) {
                names.push(name.into_owned());
            }
        }
        Ok(names)
    }

    /// The SVG comes last, as it shows that the others are ours.
    fn files_of_figure(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        FIGURE_FORMATS.iter().rev().map(|format| self.figure_path(name, format))
    }

    pub fn remove_figures_except(&self, current: &[&str]) -> Result<()> {
        for name in self.our_figures()?.iter().filter(|name| !current.contains(&name.as_str())) {
            for path in self.files_of_figure(name) {
                atomic::remove(&path)?;
            }
        }
        Ok(())
    }

    /// The figures and the page, if they show another summary than this. Without a stamp, they show
    /// `unstamped`.
    pub fn outdated(&self, current: Stamp, unstamped: Option<Stamp>) -> Result<Vec<PathBuf>> {
        let page = beginning(&self.report_path())?;
        if Stamp::within(&page).or(unstamped) == Some(current) {
            return Ok(Vec::new());
        }
        let mut files = Vec::new();
        for name in self.our_figures()? {
            files.extend(self.files_of_figure(&name));
        }
        if !page.is_empty() {
            files.push(self.report_path());
        }
        Ok(files)
    }

    /// Whether a report of this experiment has been written to its end, from the summary as it is now.
    pub fn has_report_of(&self, experiment: &str) -> Result<bool> {
        let page = beginning(&self.report_path())?;
        Ok(self.stamp()?.is_some_and(|stamp| page.contains(&stamp.for_page(experiment))))
    }

    /// Removes those files, and returns whether there were any.
    pub fn remove_outdated(&self, current: Stamp, unstamped: Option<Stamp>) -> Result<bool> {
        let files = self.outdated(current, unstamped)?;
        for path in &files {
            atomic::remove(path)?;
        }
        Ok(!files.is_empty())
    }
}
