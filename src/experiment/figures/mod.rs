//! What to draw: the figures that a file declares or gets by default, and the panels that `plot` is asked
//! for.

mod appearance;
pub mod comparison;
pub mod defaults;
pub mod overview;
mod panel;
mod request;
pub mod tables;

pub use appearance::{APPEARANCE_OPTIONS, Appearance, AppearanceOption, Corner, LegendPlace, Span};
pub use panel::{DEFAULT_STATISTIC, Distribution, Fixed, Panel, PanelKind, nameable, words};
pub use request::{PanelRequest, Spelling};

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// The figure's name, which is safe as the stem of a file name.
    pub name: String,
    pub title: Option<String>,
    /// Whether to leave out heading and footnotes, for a paper that has its own captions.
    pub plain: bool,
    pub panels: Vec<Panel>,
}
