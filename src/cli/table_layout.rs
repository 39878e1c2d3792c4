//! Fits a table into a width. Numbers are never cut or broken.

use super::terminal::{length, wrap};

const INDENT: &str = "  ";
/// With less room than this, the words of the last column go below their row.
const LEAST_ROOM: usize = 20;

/// The widths of a table's columns. They are right-aligned, except the last, which has words.
#[derive(Clone)]
pub struct TableLayout {
    headings: Vec<String>,
    /// The widths of all columns but the last.
    widths: Vec<usize>,
    /// The spaces between two columns.
    gap: usize,
    width: usize,
}

impl TableLayout {
    /// Fits columns into `width`. `entries` has the length of each column's longest entry. Headings are
    /// broken first, where that saves most, and then the columns move closer.
    pub fn new(headings: &[&str], entries: &[usize], width: usize) -> Self {
        let last = headings.len() - 1;
        let whole = |i: usize| entries[i].max(length(headings[i]));
        let broken = |i: usize| headings[i].split([' ', '_']).map(length).fold(entries[i], usize::max);
        let mut layout = Self {
            headings: headings.iter().map(ToString::to_string).collect(),
            widths: (0..last).map(whole).collect(),
            gap: 2,
            width,
        };
        let mut by_saving: Vec<usize> = (0..last).collect();
        by_saving.sort_by_key(|&i| std::cmp::Reverse(whole(i) - broken(i)));
        for i in by_saving {
            if layout.room() < whole(last) {
                layout.widths[i] = broken(i);
            }
        }
        let close = Self { gap: 1, ..layout.clone() };
        let fit = |layout: &Self| (layout.has_columns(), layout.room() >= whole(last).min(LEAST_ROOM));
        if fit(&close) > fit(&layout) { close } else { layout }
    }

    /// Where the last column starts.
    fn margin(&self) -> usize {
        self.widths.iter().map(|width| width + self.gap).sum()
    }

    /// The width that is left for the last column.
    fn room(&self) -> usize {
        self.width.saturating_sub(self.margin())
    }

    /// Whether the columns fit side by side. If not, each row is a paragraph that names its entries.
    fn has_columns(&self) -> bool {
        self.margin() - self.gap <= self.width
    }

    /// Whether the last column fits beside the others. If not, each of its entries stands below its row,
    /// after the heading.
    fn has_last_heading(&self) -> bool {
        self.room() >= length(&self.headings[self.widths.len()]).min(LEAST_ROOM)
    }

    pub fn heading(&self) -> Vec<String> {
        if !self.has_columns() {
            return Vec::new();
        }
        let mut columns = Vec::new();
        for (heading, &width) in self.headings.iter().zip(&self.widths) {
            let words = if length(heading) > width { heading.replace('_', " ") } else { heading.clone() };
            columns.push(wrap(&words, width));
        }
        let height = columns.iter().map(Vec::len).max().unwrap_or(1);
        for column in &mut columns {
            column.splice(..0, vec![String::new(); height - column.len()]);
        }
        let last = self.headings.last().filter(|_| self.has_last_heading());
        let mut lines = Vec::new();
        for line in 0..height {
            let mut texts: Vec<String> = columns.iter().map(|column| column[line].clone()).collect();
            texts.push(last.filter(|_| line == height - 1).cloned().unwrap_or_default());
            lines.extend(self.row(&texts));
        }
        lines
    }

    pub fn row(&self, texts: &[String]) -> Vec<String> {
        if !self.has_columns() {
            let entries =
                self.headings.iter().zip(texts).filter(|(_, text)| !matches!(text.as_str(), "" | "-"));
            let named: Vec<String> = entries.map(|(heading, text)| format!("{heading}: {text}")).collect();
            return hanging(&named.join("; "), "", INDENT.len(), self.width);
        }
        let padded: String = texts
            .iter()
            .zip(&self.widths)
            .map(|(text, &width)| format!("{text:>width$}") + &" ".repeat(self.gap))
            .collect();
        let words = &texts[self.widths.len()];
        let mut lines = vec![padded.trim_end().to_owned()];
        if words.is_empty() {
            return lines;
        }
        // An entry may be longer than was foreseen, where rows are shown as they come.
        let room = self.width.saturating_sub(length(&padded));
        if self.has_last_heading() && room >= length(words).min(LEAST_ROOM) {
            return hanging(words, &padded, length(&padded), self.width);
        }
        if words != "-" {
            let heading = &self.headings[self.widths.len()];
            lines.extend(wrap(&format!("{INDENT}{INDENT}{heading}: {words}"), self.width));
        }
        lines
    }
}

/// Wraps words so that the first line follows `start`, and the others are indented.
fn hanging(words: &str, start: &str, indent: usize, width: usize) -> Vec<String> {
    let mut lines = wrap(words, width.saturating_sub(indent));
    lines[0].insert_str(0, start);
    for line in &mut lines[1..] {
        line.insert_str(0, &" ".repeat(indent));
    }
    lines
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn a_table_keeps_within_the_width_and_loses_no_entry_or_heading(
            columns in prop::collection::vec(("[a-z]{1,8}([ _][a-z]{1,8}){0,2}", "[0-9]{1,10}"), 1..14),
            words in "[A-Z]{1,12}( [A-Z]{1,12}){0,9}",
            width in 40..160_usize,
        ) {
            let headings: Vec<&str> = columns.iter().map(|column| column.0.as_str()).chain(["as good"]).collect();
            let row: Vec<String> = columns.iter().map(|column| column.1.clone()).chain([words]).collect();
            let entries: Vec<usize> = row.iter().map(String::len).collect();
            let layout = TableLayout::new(&headings, &entries, width);
            let lines = [layout.heading(), layout.row(&row)].concat();
            prop_assert!(lines.iter().all(|line| line.len() <= width), "{lines:#?}");
            let text = lines.join(" ");
            let shown: Vec<&str> = text.split([' ', ';']).filter(|word| word.contains(|c: char| c.is_ascii_digit() || c.is_uppercase())).collect();
            prop_assert_eq!(shown.join(" "), row.join(" "));
            let all_words: Vec<&str> = text.split([' ', '_', ':']).collect();
            let mut of_headings = headings.iter().flat_map(|heading| heading.split([' ', '_']));
            prop_assert!(of_headings.all(|word| all_words.contains(&word)), "{lines:#?}");
        }
    }
}
