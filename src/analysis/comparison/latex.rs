//! The table of a comparison as one `tabular`, which needs no package.

use super::Comparison;

impl Comparison {
    /// Returns the table. Comments above it have what a caption needs.
    pub fn latex(&self) -> String {
        let table = self.table_of_ratios();
        let row = |texts: &Vec<String>| {
            texts.iter().map(|text| escaped(text)).collect::<Vec<_>>().join(" & ") + r" \\"
        };
        let alignment = |heading: &String| {
            if ["by", "algorithm", "verdict"].contains(&heading.as_str()) { 'l' } else { 'r' }
        };
        let comments =
            [self.title() + "."].into_iter().chain(self.notes()).chain(self.conclusions(usize::MAX));
        let mut lines: Vec<String> = comments.map(|sentence| format!("% {sentence}")).collect();
        lines.push(format!(
            r"\begin{{tabular}}{{{}}}",
            table.headings.iter().map(alignment).collect::<String>()
        ));
        lines.extend([r"\hline".to_owned(), row(&table.headings)]);
        for of_one_n in table.rows.chunk_by(|a, b| a[0] == b[0]) {
            lines.push(r"\hline".to_owned());
            lines.extend(of_one_n.iter().map(row));
        }
        lines.extend([r"\hline", r"\end{tabular}", ""].map(str::to_owned));
        lines.join("\n")
    }
}

/// Escapes an entry. Names have only letters, digits, `-` and `_`, and two hyphens must not become a dash.
fn escaped(text: &str) -> String {
    if text == "-" {
        return "--".to_owned();
    }
    text.replace('_', r"\_").replace('%', r"\%").replace("--", "-{}-{}")
}
