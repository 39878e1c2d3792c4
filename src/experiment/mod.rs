//! From TOML text to a validated plan. Every check of the file is here.

mod edit;
mod figures;
mod grid;
mod homes;
pub mod new_crate;
mod node;
mod range;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod union;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

pub use figures::{
    APPEARANCE_OPTIONS, Appearance, AppearanceOption, Corner, DEFAULT_STATISTIC, Distribution, Figure, Fixed,
    LegendPlace, Panel, PanelKind, PanelRequest, Span, Spelling, comparison as comparison_figure, nameable,
    words,
};

use crate::algorithms::Catalog;
use crate::error::{At, Result};
use crate::model::{Cell, Criterion, Parameter, limits};
use node::Table;
use source::Source;

/// The examples that `init` writes.
pub const EXAMPLES: [(&str, &str); 6] = [
    ("paper", include_str!("../../experiments/paper.toml")),
    ("quick", include_str!("../../experiments/quick.toml")),
    ("bound", include_str!("../../experiments/bound.toml")),
    ("async", include_str!("../../experiments/async.toml")),
    ("limit", include_str!("../../experiments/limit.toml")),
    ("overnight", include_str!("../../experiments/overnight.toml")),
];

/// Values from the command line that replace the file's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overrides {
    pub trials: Option<u64>,
    pub seed: Option<u64>,
    pub max_events: Option<u64>,
}

/// A validated experiment file.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) title: Option<String>,
    pub(crate) seed: u64,
    pub(crate) keep_trials: u64,
    pub(crate) precision: Option<f64>,
    /// The cells, each with its count of trials. Under `precision`, that count is a cap.
    pub(crate) cells: Vec<(Cell, u64)>,
    pub(crate) max_events: Option<u64>,
    declared_figures: Vec<Figure>,
    /// The algorithms that the text may name.
    catalog: Catalog,
    /// The file as plain UTF-8, with the overrides applied. Parsing it gives this experiment again.
    pub(crate) text: String,
    pub(crate) file: Option<ExperimentFile>,
}

/// The file that an experiment was read from.
#[derive(Clone, Debug)]
pub struct ExperimentFile {
    /// Its canonical path.
    pub path: PathBuf,
    /// Whether the experiment is as the file has it, with no value replaced.
    pub is_verbatim: bool,
}

impl Experiment {
    /// Reads an experiment file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path.as_ref(), Overrides::default())
    }

    /// Reads the text of an experiment file.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_among(text, &Catalog::default())
    }

    /// Parses the experiment of a results folder, whose algorithms this program may lack.
    pub(crate) fn parse_among(text: &str, catalog: &Catalog) -> Result<Self> {
        Self::read(&Source::decode("experiment", text.as_bytes())?, Overrides::default(), catalog)
    }

    pub(crate) fn load_among(path: &Path, catalog: &Catalog) -> Result<Self> {
        Self::read_file(path, Overrides::default(), catalog)
    }

    fn read_file(path: &Path, overrides: Overrides, catalog: &Catalog) -> Result<Self> {
        let source = open(path)?;
        let experiment = Self::read(&source, overrides, catalog)?;
        let is_verbatim = experiment.text == source.text;
        Ok(Self {
            file: path.canonicalize().ok().map(|path| ExperimentFile { path, is_verbatim }),
            ..experiment
        })
    }

    /// The seed of the trials.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The cells, in order, each once.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &Cell> + Clone {
        self.cells.iter().map(|(cell, _)| cell)
    }

    pub(crate) fn load_with(path: &Path, overrides: Overrides) -> Result<Self> {
        Self::read_file(path, overrides, &Catalog::default())
    }

    /// The declared figures, or else the paper's five families over whatever varies.
    pub(crate) fn figures(&self) -> Vec<Figure> {
        if self.declared_figures.is_empty() {
            figures::defaults::over(&self.cells().collect::<Vec<_>>())
        } else {
            self.declared_figures.clone()
        }
    }

    pub(crate) fn declares_figures(&self) -> bool {
        !self.declared_figures.is_empty()
    }

    pub(crate) fn draws_distribution_of(&self, cell: &Cell) -> bool {
        self.declared_figures
            .iter()
            .flat_map(|figure| &figure.panels)
            .any(|panel| panel.is_distribution() && panel.shows(cell))
    }

    /// Figures to which every cell contributes.
    pub(crate) fn overview(&self) -> Vec<Figure> {
        figures::overview::over(&self.cells().collect::<Vec<_>>())
    }

    /// The figure of the comparison. Returns `None` unless there are several algorithms.
    pub(crate) fn comparison_figure(&self) -> Option<Figure> {
        if !Parameter::Algorithm.varies_among(self.cells()) {
            return None;
        }
        let template = Panel::new(DEFAULT_STATISTIC, Parameter::N, None);
        let mut figure =
            comparison_figure::over(self.cells(), &Criterion::ALL, &comparison_figure::METRICS, &template);
        // A declared figure keeps its name, also where the file system ignores case.
        while self.declared_figures.iter().any(|declared| declared.name.eq_ignore_ascii_case(&figure.name)) {
            figure.name.push('_');
        }
        Some(figure)
    }

    /// Returns this experiment with the title and the figures of another file. That file's other keys are
    /// ignored.
    pub(crate) fn with_figures_of(&self, path: &Path) -> Result<Self> {
        let source = open(path)?;
        let document = syntax::parse(&source)?;
        let root = Table::root(&source, &document, node::TOP_KEYS)?;
        // The title and the figures are checked in their own file first, so that messages quote its lines.
        root.get("title").map(|node| node.text()).transpose()?;
        figures::tables::read(&root, &self.cells)?;
        Self::parse_among(&edit::with_figures(&self.text, &source.text)?, &self.catalog)
    }

    pub(crate) fn with_seed(self, seed: u64) -> Result<Self> {
        if seed == self.seed {
            return Ok(self);
        }
        Ok(Self {
            seed,
            text: edit::with_overrides(&self.text, Overrides { seed: Some(seed), ..Overrides::default() })?,
            ..self
        })
    }

    fn read(source: &Source, overrides: Overrides, catalog: &Catalog) -> Result<Self> {
        let document = syntax::parse(source)?;
        let work = Self::read_work(source, &document, overrides, catalog)?;
        Ok(Self {
            declared_figures: figures::tables::read(
                &Table::root(source, &document, node::TOP_KEYS)?,
                &work.cells,
            )?,
            ..work
        })
    }

    /// Reads everything but the figures.
    fn read_work(
        source: &Source,
        document: &DeTable,
        overrides: Overrides,
        catalog: &Catalog,
    ) -> Result<Self> {
        let root = Table::root(source, document, node::TOP_KEYS)?;
        let title = root.get("title").map(|node| node.text().map(str::to_owned)).transpose()?;
        let seed = root.get("seed").map(|node| node.seed()).transpose()?;
        let precision = root.get("precision").map(|node| node.within(limits::PRECISION)).transpose()?;
        let keep_trials = match root.get("keep_trials") {
            None => 0.0,
            Some(node) => match node.flag() {
                Ok(all) => f64::from(all) * limits::KEEP_TRIALS.max,
                Err(_) => node.within(limits::KEEP_TRIALS)?,
            },
        };
        let max_events = root.get("max_events").map(|node| node.within(limits::MAX_EVENTS)).transpose()?;
        let max_events = overrides.max_events.or(max_events.map(|limit| limit as u64));
        let cells = grid::read(&root, overrides.trials, catalog)?;
        let cells =
            cells.into_iter().map(|(cell, trials)| (cell.with_max_events(max_events), trials)).collect();
        Ok(Self {
            title,
            seed: overrides.seed.or(seed).unwrap_or(0),
            keep_trials: keep_trials as u64,
            precision,
            max_events,
            catalog: catalog.clone(),
            declared_figures: Vec::new(),
            cells,
            file: None,
            text: edit::with_overrides(&source.text, overrides)?,
        })
    }
}

fn open(path: &Path) -> Result<Source> {
    // One byte past the limit shows that a file is too long, without reading an endless one.
    let file = File::open(path).at("read", path)?;
    let mut bytes = Vec::new();
    file.take(limits::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).at("read", path)?;
    Source::decode(&path.display().to_string(), &bytes)
}
