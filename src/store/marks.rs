//! Marks that say who drew a figure's file, so that we replace and remove only our own.

/// The command that drew a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The report of a run.
    Report,
    /// `worst` or `exact --worst`.
    Search,
}

const PNG_SIGNATURE: &[u8] = b"\x89PNG";
/// The length of the chunk `IEND`, which ends a PNG.
const PNG_END: usize = 12;
const PDF_SIGNATURE: &[u8] = b"%PDF";

impl Author {
    /// Returns this author's mark for a figure with this name. A copy under another name is thus no longer
    /// ours.
    fn mark(self, name: &str, checksum: u32) -> String {
        let (kind, name) = match self {
            Self::Report => ("figure", name),
            Self::Search => ("search", name.trim_end_matches('_')),
        };
        format!("<metadata>rendezvous {kind} {name} crc32:{checksum:08x}</metadata>")
    }

    /// Adds the mark to an SVG, PNG or PDF file that we have just made. No reader shows it.
    pub fn sign(self, name: &str, file: &[u8]) -> Vec<u8> {
        let place = if file.starts_with(PNG_SIGNATURE) {
            file.len().saturating_sub(PNG_END)
        } else if file.starts_with(PDF_SIGNATURE) {
            // The mark goes before `startxref`, as no offset in the file's table points beyond that.
            file.windows(9).rposition(|bytes| bytes == b"startxref").unwrap_or(file.len())
        } else {
            file.iter().position(|&byte| byte == b'>').map_or(0, |end| end + 1)
        };
        let comment = as_comment_in(file, &self.mark(name, crc32fast::hash(file)));
        [&file[..place], &comment, &file[place..]].concat()
    }

    /// Whether a file with this name is as this author drew it. One that was annotated since is the user's.
    pub fn has_drawn(self, name: &str, file: &[u8]) -> bool {
        self.without_mark(name, file).is_some_and(|unsigned| self.sign(name, &unsigned) == file)
    }

    fn without_mark(self, name: &str, file: &[u8]) -> Option<Vec<u8>> {
        // The comments for all checksums have one length, and begin alike.
        let mark = self.mark(name, 0);
        let comment = as_comment_in(file, &mark);
        let beginning = mark.strip_suffix("00000000</metadata>")?;
        let in_file = find(file, beginning)?;
        let in_comment = find(&comment, beginning)?;
        let start = in_file.checked_sub(in_comment)?;
        Some([&file[..start], file.get(start + comment.len()..)?].concat())
    }
}

/// Returns the bytes that hold a text in the format of this file.
fn as_comment_in(file: &[u8], text: &str) -> Vec<u8> {
    if file.starts_with(PNG_SIGNATURE) {
        let chunk = [b"tEXtComment\0", text.as_bytes()].concat();
        let length = chunk.len() as u32 - 4;
        [&length.to_be_bytes(), chunk.as_slice(), &crc32fast::hash(&chunk).to_be_bytes()].concat()
    } else if file.starts_with(PDF_SIGNATURE) {
        format!("%{text}\n").into_bytes()
    } else {
        text.into()
    }
}

fn find(bytes: &[u8], text: &str) -> Option<usize> {
    bytes.windows(text.len()).position(|window| window == text.as_bytes())
}
