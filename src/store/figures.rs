//! `figures/`, which reports, searches and users share. One check of a file's author serves both writing and
//! removal.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::marks::{Author, is_unmarked_drawing};
use super::{Folder, atomic, create_dir, reading};
use crate::error::{At, Result};
use crate::experiment::comparison_figure;

const DIR: &str = "figures";
/// The formats of a figure. Earlier releases marked only the SVG, for all three files, so it is removed last
/// and written first.
const FORMATS: [&str; 3] = ["pdf", "png", "svg"];
/// The figures of searches, each with the table that it shows.
const OF_SEARCHES: [(&str, &str); 3] = [("worst", "worst"), ("exact", "exact"), ("gaps", "exact")];

/// Whose file lies under a figure's name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupant {
    Nothing,
    By(Author),
    /// A file that this program drew, but perhaps for an earlier release's `plot`. It is replaced, but never
    /// removed.
    Unmarked,
}

/// Writes a figure that the user has asked for by its path. Among a folder's figures, it is marked as theirs.
pub fn write_plot(path: &Path, file: &[u8]) -> Result<()> {
    let dir = std::path::absolute(path).ok().and_then(|path| path.parent()?.canonicalize().ok());
    if dir.is_some_and(|dir| dir.ends_with(DIR)) {
        return atomic::write(path, &Author::User.sign("", file));
    }
    atomic::write(path, file)
}

impl Folder<'_> {
    fn figures_dir(&self) -> PathBuf {
        self.root().join(DIR)
    }

    fn figure_path(&self, name: &str, format: &str) -> PathBuf {
        self.figures_dir().join(format!("{name}.{format}"))
    }

    fn occupant(&self, name: &str, format: &str) -> Result<Occupant> {
        let path = self.figure_path(name, format);
        // A pipe or a device is written into, and reading it would wait for ever.
        if !path.is_file() {
            return Ok(Occupant::Nothing);
        }
        let Some(file) = reading::read(&path)? else { return Ok(Occupant::Nothing) };
        if !is_unmarked_drawing(&file) {
            return Ok(Occupant::By(Author::of(name, &file).unwrap_or(Author::User)));
        }
        let shows_a_table = |&(figure, table): &(&str, &str)| figure == name && self.has_table(table);
        let of_svg = if format == "svg" { Occupant::Unmarked } else { self.occupant(name, "svg")? };
        Ok(match of_svg {
            Occupant::By(author @ (Author::Report | Author::Search)) => Occupant::By(author),
            _ if OF_SEARCHES.iter().any(shows_a_table) => Occupant::By(Author::Search),
            // No release drew a figure of this name unasked, and then left it unmarked.
            _ if name == comparison_figure::NAME => Occupant::By(Author::User),
            // People keep a figure's PNG alone, as in git. A PDF on its own comes from `plot`.
            Occupant::Nothing if format == "pdf" => Occupant::By(Author::User),
            _ => Occupant::Unmarked,
        })
    }

    /// The files of one author, in the order in which they can be removed.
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
                if self.occupant(name, format)? == Occupant::By(author) {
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
        self.withdraw(&self.figures_by(Author::Search, |other| other.trim_end_matches('_') == name)?)
    }

    /// Writes a figure's SVG, PNG and PDF. A report's figure keeps its name, so a search's may gain a `_`.
    pub fn write_figure(&self, author: Author, name: &str, [svg, png, pdf]: &[Vec<u8>; 3]) -> Result<()> {
        create_dir(&self.figures_dir())?;
        let mut name = name.to_owned();
        while author == Author::Search && !self.figures_by(Author::Report, |other| other == name)?.is_empty()
        {
            name.push('_');
        }
        self.make_way(author, &name)?;
        for (format, file) in FORMATS.iter().zip([pdf, png, svg]).rev() {
            self.write(&self.figure_path(&name, format), &author.sign(&name, file))?;
        }
        Ok(())
    }

    /// Renames the files of other authors that have this name, and says so.
    fn make_way(&self, author: Author, name: &str) -> Result<()> {
        let mut free = format!("{name}_");
        while FORMATS.iter().any(|format| self.figure_path(&free, format).symlink_metadata().is_ok()) {
            free.push('_');
        }
        for format in FORMATS {
            if matches!(self.occupant(name, format)?, Occupant::By(other) if other != author) {
                let [from, to] = [name, &free].map(|name| self.figure_path(name, format));
                reading::if_present(fs::rename(&from, &to)).at("move", &from)?;
                self.note(&format!(
                    "{} is another figure than the one that is now drawn, and is set aside as {}",
                    from.display(),
                    to.display()
                ));
            }
        }
        Ok(())
    }
}
