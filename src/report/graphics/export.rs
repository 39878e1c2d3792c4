//! From SVG to PNG and PDF, with the bundled font and no system library.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use super::text::lacking;
use crate::error::{Error, Result};

/// An SVG has this many of its own pixels to the inch.
const SVG_DPI: f32 = 96.0;
pub const MOST_PIXELS: f64 = 2e8;
/// The length of a PNG's signature and header, after which the resolution must stand.
const PNG_START: usize = 33;

type Fonts = Arc<usvg::fontdb::Database>;

static BUNDLED: LazyLock<Fonts> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

/// The bundled font and the system's. Only a drawing that needs those uses them, so that all others have the
/// same bytes on every machine.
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

pub struct Drawing {
    pub svg: String,
    pub inches: [f64; 2],
    pub dpi: f64,
    /// Remarks on what did not fit.
    pub remarks: Vec<String>,
}

fn failed(why: impl ToString) -> Error {
    Error::Input(format!("cannot convert a figure: {}", why.to_string()))
}

impl Drawing {
    pub fn export(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(self.svg.clone().into_bytes()),
            Format::Png => self.png(&self.tree()?),
            Format::Pdf => self.pdf(&self.tree()?),
        }
    }

    /// Returns the drawing as SVG, PNG and PDF.
    pub fn export_all(&self) -> Result<[Vec<u8>; 3]> {
        let tree = self.tree()?;
        Ok([self.export(Format::Svg)?, self.png(&tree)?, self.pdf(&tree)?])
    }

    /// What the user should know of the figure with this name.
    pub fn warnings(&self, name: &str) -> Vec<String> {
        self.remarks
            .iter()
            .map(|remark| format!("in {name}, {remark}"))
            .chain(self.font_warning(name))
            .collect()
    }

    fn png(&self, tree: &usvg::Tree) -> Result<Vec<u8>> {
        let [width, height] = self.inches.map(|side| (side * self.dpi).round());
        if width * height > MOST_PIXELS {
            return Err(failed(format!(
                "a PNG of {width} by {height} pixels is too large: lower its dpi or its size"
            )));
        }
        let mut pixels =
            tiny_skia::Pixmap::new(width as u32, height as u32).ok_or_else(|| failed("it has no area"))?;
        pixels.fill(tiny_skia::Color::WHITE);
        let scale = tiny_skia::Transform::from_scale(
            width as f32 / tree.size().width(),
            height as f32 / tree.size().height(),
        );
        resvg::render(tree, scale, &mut pixels.as_mut());
        let mut bytes = pixels.encode_png().map_err(failed)?;
        // PNG counts pixels to the metre. Rounded up, 300 dpi does not read back as 299.
        let per_metre = ((self.dpi / 0.0254).ceil() as u32).to_be_bytes();
        let chunk = [b"pHYs".as_slice(), &per_metre, &per_metre, &[1]].concat();
        bytes.splice(
            PNG_START..PNG_START,
            [&9u32.to_be_bytes(), chunk.as_slice(), &crc32fast::hash(&chunk).to_be_bytes()].concat(),
        );
        Ok(bytes)
    }

    fn font_warning(&self, name: &str) -> Option<String> {
        let lacking: Vec<String> = lacking(&self.svg).into_iter().map(String::from).collect();
        let effect =
            "Look at the PNG and the PDF: a font of this machine stands in if it has one, and else boxes";
        (!lacking.is_empty()).then(|| {
            format!("{name} has characters that the bundled font lacks: {}. {effect}", lacking.join(" "))
        })
    }

    /// Converts the drawing to PDF. If a font of the system cannot be embedded, it uses the bundled one
    /// alone.
    fn pdf(&self, tree: &usvg::Tree) -> Result<Vec<u8>> {
        pdf(tree).or_else(|_| pdf(&self.tree_with(&BUNDLED)?))
    }

    fn tree(&self) -> Result<usvg::Tree> {
        self.tree_with(if lacking(&self.svg).is_empty() { &BUNDLED } else { &WITH_THE_SYSTEMS })
    }

    fn tree_with(&self, fonts: &Fonts) -> Result<usvg::Tree> {
        usvg::Tree::from_str(&self.svg, &usvg::Options { fontdb: fonts.clone(), ..usvg::Options::default() })
            .map_err(failed)
    }
}

fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: SVG_DPI };
    let mut bytes = svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), page).map_err(failed)?;
    suit_pdflatex(&mut bytes);
    Ok(bytes)
}

/// pdflatex warns of a version above 1.5, and of several page groups on one of its pages. Our figures need
/// neither: nothing in them is transparent, and their newest part, a colour profile, is of 1.5. No byte
/// moves, so the file's table of offsets stays right.
fn suit_pdflatex(pdf: &mut [u8]) {
    let find = |pdf: &[u8], from: usize, text: &[u8]| {
        Some(from + pdf[from..].windows(text.len()).position(|window| window == text)?)
    };
    pdf[..8].copy_from_slice(b"%PDF-1.5");
    if let Some(page) = find(pdf, 0, b"/MediaBox")
        && let Some(group) = find(pdf, page, b"/Group <<")
        && let Some(end) = find(pdf, group, b">>")
    {
        pdf[group..end + 2].fill(b' ');
    }
}
