//! How a figure looks. Each option is declared once, and is both a flag of `plot` and a key of a figure or
//! panel.

use crate::model::limits::AllowedRange;

const DPI: AllowedRange = AllowedRange { key: "dpi", min: 36.0, max: 2400.0, whole: true };
const FONT_SIZE: AllowedRange = AllowedRange { key: "font_size", min: 3.0, max: 72.0, whole: false };
const UNITS: [(&str, f64); 3] = [("in", 1.0), ("cm", 2.54), ("mm", 25.4)];

/// The range of an axis. Either end may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

impl Span {
    pub fn holds(self, value: f64) -> bool {
        self.from.is_none_or(|from| from <= value) && self.to.is_none_or(|to| value <= to)
    }

    pub fn is_positive(self) -> bool {
        [self.from, self.to].iter().flatten().all(|&end| end > 0.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LegendPlace {
    #[default]
    Below,
    Inside(Corner),
    Nowhere,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub is_top: bool,
    pub is_left: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Appearance {
    /// The size of the page, in inches. This, the font size in points and the resolution apply to the whole
    /// page.
    pub size: Option<[f64; 2]>,
    pub font_size: Option<f64>,
    pub dpi: Option<f64>,

    pub x_range: Span,
    pub y_range: Span,
    pub colour_range: Span,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub legend: LegendPlace,
}

pub struct AppearanceOption {
    /// The key, and any other spelling of it.
    pub keys: &'static [&'static str],
    pub value_name: &'static str,
    pub help: &'static str,
    /// Parses a value into the appearance. The error says what the value must be.
    pub set: fn(&mut Appearance, &str) -> Result<(), String>,
}

pub static APPEARANCE_OPTIONS: [AppearanceOption; 9] = [
    AppearanceOption {
        keys: &["size"],
        value_name: "WxH",
        help: "The exact size of the page, such as 3.5x2.5in, 9x6cm or 90x60mm [default: 3.5 inches for \
               each plot across]",
        set: |it, text| {
            it.size = Some(size(text)?);
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["font_size"],
        value_name: "PT",
        help: "The size of the axes' labels, in points; all other text follows it [default: 7.5]",
        set: |it, text| {
            it.font_size = Some(number(FONT_SIZE, text.trim().trim_end_matches("pt"))?);
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["dpi"],
        value_name: "N",
        help: "The resolution of a PNG [default: 300]",
        set: |it, text| {
            it.dpi = Some(number(DPI, text)?);
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["x_range"],
        value_name: "FROM..TO",
        help: "The ends of the horizontal axis; either may be left out",
        set: |it, text| {
            it.x_range = span(text)?;
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["y_range"],
        value_name: "FROM..TO",
        help: "The ends of the vertical axis; either may be left out",
        set: |it, text| {
            it.y_range = span(text)?;
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["colour_range", "color_range"],
        value_name: "FROM..TO",
        help: "The ends of a heat map's colours; either may be left out",
        set: |it, text| {
            it.colour_range = span(text)?;
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["x_label"],
        value_name: "TEXT",
        help: "The words along the horizontal axis",
        set: |it, text| {
            it.x_label = Some(text.to_owned());
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["y_label"],
        value_name: "TEXT",
        help: "The words along the vertical axis",
        set: |it, text| {
            it.y_label = Some(text.to_owned());
            Ok(())
        },
    },
    AppearanceOption {
        keys: &["legend"],
        value_name: "PLACE",
        help: "below, top-left, top-right, bottom-left, bottom-right or none [default: below]",
        set: |it, text| {
            it.legend = legend(text)?;
            Ok(())
        },
    },
];

impl Appearance {
    /// The options of the whole page, from whichever of its panels gives them.
    pub fn of_page<'a>(panels: impl Iterator<Item = &'a Self>) -> Self {
        let mut page = Self::default();
        for panel in panels {
            page.size = page.size.or(panel.size);
            page.font_size = page.font_size.or(panel.font_size);
            page.dpi = page.dpi.or(panel.dpi);
        }
        page
    }

    /// Returns the options of the whole page in which this panel differs from its page, and so is overruled.
    pub fn overruled_by(&self, page: &Self) -> impl Iterator<Item = &'static str> + use<> {
        let differences = [
            ("size", self.size.is_some() && self.size != page.size),
            ("font_size", self.font_size.is_some() && self.font_size != page.font_size),
            ("dpi", self.dpi.is_some() && self.dpi != page.dpi),
        ];
        differences.into_iter().filter_map(|(key, differs)| differs.then_some(key))
    }
}

fn number(range: AllowedRange, text: &str) -> Result<f64, String> {
    range.parse(text).map_err(|_| range.in_words())
}

fn size(text: &str) -> Result<[f64; 2], String> {
    let text = text.to_lowercase().replace(' ', "");
    let read = |&(unit, per_inch): &(&str, f64)| {
        let (width, height) = text.strip_suffix(unit)?.split_once(['x', '×'])?;
        let inches = |side: &str| {
            Some(side.parse::<f64>().ok()? / per_inch).filter(|side| (0.5..=50.0).contains(side))
        };
        Some([inches(width.trim_end_matches(unit))?, inches(height)?])
    };
    let allowed =
        "a width, a height and their unit, such as 3.5x2.5in, 9x6cm or 90x60mm, each from 0.5 to 50 inches";
    UNITS.iter().find_map(read).ok_or_else(|| allowed.to_owned())
}

fn span(text: &str) -> Result<Span, String> {
    let wrong = || "a rising range such as 5..12, 5.. or ..12".to_owned();
    let end = |text: &str| match text.trim().parse::<f64>() {
        Ok(end) if end.abs() < 1e150 => Ok(Some(end)),
        _ if text.trim().is_empty() => Ok(None),
        _ => Err(wrong()),
    };
    if text.contains("...") {
        return Err(wrong());
    }
    let (from, to) = text.split_once("..").ok_or_else(wrong)?;
    let span = Span { from: end(from)?, to: end(to)? };
    match (span.from, span.to) {
        (Some(from), Some(to)) if to - from <= 1e-12 * to.abs().max(1e-100) => Err(wrong()),
        _ => Ok(span),
    }
}

fn legend(text: &str) -> Result<LegendPlace, String> {
    let words = text
        .trim()
        .to_lowercase()
        .replace([' ', '_'], "-")
        .replace("upper", "top")
        .replace("lower", "bottom");
    match words.split_once('-').unwrap_or((&words, "")) {
        ("below", "") => Ok(LegendPlace::Below),
        ("none", "") => Ok(LegendPlace::Nowhere),
        (level @ ("top" | "bottom"), side @ ("left" | "right")) => {
            Ok(LegendPlace::Inside(Corner { is_top: level == "top", is_left: side == "left" }))
        }
        _ => Err("below, top-left, top-right, bottom-left, bottom-right or none".to_owned()),
    }
}
