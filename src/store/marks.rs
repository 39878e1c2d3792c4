//! Marks that say who drew a figure's file, so that we replace and remove only our own.

/// Who drew a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The report of a run.
    Report,
    /// `worst` or `exact --worst`.
    Search,
    /// The user, with `plot` or `trace`.
    User,
}

/// A mark lies within this many bytes of the start of an SVG file, and of the end of the others.
const REACH: usize = 1024;
const PNG_SIGNATURE: &[u8] = b"\x89PNG";
/// The length of the chunk `IEND`, which ends a PNG.
const PNG_END: usize = 12;
const PDF_SIGNATURE: &[u8] = b"%PDF";

impl Author {
    /// Returns this author's mark for a figure with this name. A copy under another name is thus no longer
    /// ours.
    fn mark(self, name: &str) -> String {
        match self {
            Self::Report => format!("<metadata>rendezvous figure {name}</metadata>"),
            Self::Search => format!("<metadata>rendezvous search {}</metadata>", name.trim_end_matches('_')),
            Self::User => "<metadata>rendezvous plot</metadata>".to_owned(),
        }
    }

    /// Adds the mark to an SVG, PNG or PDF file that we have just made. No reader shows it.
    pub fn sign(self, name: &str, file: &[u8]) -> Vec<u8> {
        let mark = self.mark(name).into_bytes();
        let (place, insertion) = if file.starts_with(PNG_SIGNATURE) {
            (file.len() - PNG_END, png_comment(&mark))
        } else if file.starts_with(PDF_SIGNATURE) {
            // The mark goes before `startxref`, as no offset in the file's table points beyond that.
            let keyword = file.windows(9).rposition(|bytes| bytes == b"startxref");
            (keyword.unwrap_or(file.len()), [b"%", mark.as_slice(), b"\n"].concat())
        } else {
            (file.iter().position(|&byte| byte == b'>').map_or(0, |end| end + 1), mark)
        };
        [&file[..place], &insertion, &file[place..]].concat()
    }

    /// Returns the author whose mark a file with this name bears.
    pub fn of(name: &str, file: &[u8]) -> Option<Self> {
        [Self::Report, Self::Search, Self::User]
            .into_iter()
            .find(|author| has_near_an_end(file, &author.mark(name)))
    }
}

fn png_comment(text: &[u8]) -> Vec<u8> {
    let chunk = [b"tEXtComment\0", text].concat();
    let length = chunk.len() as u32 - 4;
    [&length.to_be_bytes(), chunk.as_slice(), &crc32fast::hash(&chunk).to_be_bytes()].concat()
}

/// Whether this program drew a file that has no mark. Every release's files are known by their encoders.
pub fn is_unmarked_drawing(file: &[u8]) -> bool {
    let start = &file[..file.len().min(REACH)];
    if has_near_an_end(file, "<metadata>rendezvous ") {
        false
    } else if file.starts_with(PNG_SIGNATURE) {
        has(start, b"IDAT\x78\x01\xed\xc0\x03\xa0\x24\x59")
    } else if file.starts_with(PDF_SIGNATURE) {
        has(file, b"/Producer (svg2pdf)")
    } else {
        has(start, b" stroke-linejoin=\"round\">\n<rect x=\"0\" y=\"0\" ")
    }
}

fn has_near_an_end(file: &[u8], text: &str) -> bool {
    let ends = [&file[..file.len().min(REACH)], &file[file.len().saturating_sub(REACH)..]];
    ends.iter().any(|end| has(end, text.as_bytes()))
}

fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
