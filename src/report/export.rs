//! From SVG to PNG and PDF, with the bundled font and no system library.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use super::text::lacking;
use crate::error::{Error, Result};

const PNG_SCALE: f32 = 2.0;

type Fonts = Arc<usvg::fontdb::Database>;

static BUNDLED: LazyLock<Fonts> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

/// Only for drawings that need them, so that all others have the same bytes on every machine.
static WITH_THE_SYSTEMS: LazyLock<Fonts> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::clone(&BUNDLED);
    fonts.load_system_fonts();
    Arc::new(fonts)
});

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("pdf") => Ok(Self::Pdf),
            _ => Err(Error::Input(format!(
                "a plot's name must end in .svg, .png or .pdf, and {} does not",
                path.display()
            ))),
        }
    }
}

/// The text of an SVG file.
pub struct Drawing(pub(super) String);

fn failed(why: impl ToString) -> Error {
    Error::Input(format!("cannot convert a figure: {}", why.to_string()))
}

impl Drawing {
    pub fn export(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(self.0.clone().into_bytes()),
            Format::Png => png(&self.tree()?),
            Format::Pdf => self.pdf(&self.tree()?),
        }
    }

    /// As SVG, PNG and PDF.
    pub fn export_all(&self) -> Result<[Vec<u8>; 3]> {
        let tree = self.tree()?;
        Ok([self.export(Format::Svg)?, png(&tree)?, self.pdf(&tree)?])
    }

    /// What to tell the user, if the bundled font lacks some characters.
    pub fn font_warning(&self, name: &str) -> Option<String> {
        let lacking: Vec<String> = lacking(&self.0).into_iter().map(String::from).collect();
        let effect =
            "Look at the PNG and the PDF: a font of this machine stands in if it has one, and else boxes";
        (!lacking.is_empty()).then(|| {
            format!("{name} has characters that the bundled font lacks: {}. {effect}", lacking.join(" "))
        })
    }

    /// Not every font of the system can be embedded.
    fn pdf(&self, tree: &usvg::Tree) -> Result<Vec<u8>> {
        pdf(tree).or_else(|_| pdf(&self.tree_with(&BUNDLED)?))
    }

    fn tree(&self) -> Result<usvg::Tree> {
        self.tree_with(if lacking(&self.0).is_empty() { &BUNDLED } else { &WITH_THE_SYSTEMS })
    }

    fn tree_with(&self, fonts: &Fonts) -> Result<usvg::Tree> {
        usvg::Tree::from_str(&self.0, &usvg::Options { fontdb: fonts.clone(), ..usvg::Options::default() })
            .map_err(failed)
    }
}

fn png(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * PNG_SCALE) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("it has no area"))?;
    pixels.fill(tiny_skia::Color::WHITE);
    resvg::render(tree, tiny_skia::Transform::from_scale(PNG_SCALE, PNG_SCALE), &mut pixels.as_mut());
    pixels.encode_png().map_err(failed)
}

fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>> {
    // Two plots side by side come to 7 inches, the text width of a paper.
    svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), svg2pdf::PageOptions { dpi: 1000.0 / 7.0 })
        .map_err(failed)
}
