//! `figures/`, which reports, searches and users share. One check of a file's author serves both writing and
//! removal.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::marks::Author;
use super::{Folder, atomic, create_dir, reading};
use crate::error::Result;

const DIR: &str = "figures";
const FORMATS: [&str; 3] = ["svg", "png", "pdf"];

impl Folder<'_> {
    fn figures_dir(&self) -> PathBuf {
        self.root().join(DIR)
    }

    fn figure_path(&self, name: &str, format: &str) -> PathBuf {
        self.figures_dir().join(format!("{name}.{format}"))
    }

    /// Whether this author drew the file of this name. Returns `None` if there is no such file.
    fn is_by(&self, author: Author, name: &str, format: &str) -> Result<Option<bool>> {
        let path = self.figure_path(name, format);
        // A pipe or a device is written into, and reading it would wait for ever.
        if !path.is_file() {
            return Ok(None);
        }
        Ok(reading::read(&path)?.map(|file| author.has_drawn(name, &file)))
    }

    /// The files of one author.
    pub(super) fn figures_by(
        &self,
        author: Author,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<PathBuf>> {
        let listed = reading::list(&self.figures_dir(), |_| true)?;
        let names: BTreeSet<&str> = listed.iter().filter_map(|path| path.file_stem()?.to_str()).collect();
        let mut files = Vec::new();
        for name in names.into_iter().filter(|name| is_wanted(name)) {
            for format in FORMATS {
                if self.is_by(author, name, format)? == Some(true) {
                    files.push(self.figure_path(name, format));
                }
            }
        }
        Ok(files)
    }

    /// Removes the figures of reports, except those with these names.
    pub fn remove_figures_except(&self, current: &[&str]) -> Result<()> {
        for path in self.figures_by(Author::Report, |name| !current.contains(&name))? {
            atomic::remove(&path)?;
        }
        Ok(())
    }

    /// Takes away a search's figure before its table changes.
    pub fn withdraw_figure_of_search(&self, name: &str) -> Result<()> {
        self.withdraw_verified(&self.figures_by(Author::Search, |other| other.trim_end_matches('_') == name)?)
    }

    /// Writes a figure's SVG, PNG and PDF. A report's figure keeps its name, so a search's may gain a `_`.
    pub fn write_figure(&self, author: Author, name: &str, files: &[Vec<u8>; 3]) -> Result<()> {
        create_dir(&self.figures_dir())?;
        let mut name = name.to_owned();
        while author == Author::Search && !self.figures_by(Author::Report, |other| other == name)?.is_empty()
        {
            name.push('_');
        }
        for (format, file) in FORMATS.iter().zip(files) {
            let path = self.figure_path(&name, format);
            if self.is_by(author, &name, format)? == Some(false) {
                self.set_aside_beside(&path)?;
            }
            self.write(&path, &author.sign(&name, file))?;
        }
        Ok(())
    }
}
