//! Joins notes, so that each sentence is said once for all that it is true of.

use std::collections::HashMap;

/// The most sentences of one kind that are shown. The rest are only counted.
const MOST_SENTENCES: usize = 6;
const MOST_NAMES: usize = 4;

/// Joins the first few names with commas, and counts the rest.
pub fn first_few(names: &[String]) -> String {
    let shown = names[..names.len().min(MOST_NAMES)].join(", ");
    if names.len() > MOST_NAMES { format!("{shown} and {} more", names.len() - MOST_NAMES) } else { shown }
}

/// Returns "For SUBJECTS, SENTENCE" once for each distinct sentence.
pub fn joined_after<T>(
    sentences: impl Iterator<Item = (T, String)>,
    subjects: impl Fn(&[T]) -> String,
) -> Vec<String> {
    let groups = by_text(sentences.map(|(subject, sentence)| (sentence, subject)));
    let shown = groups.iter().take(MOST_SENTENCES);
    let mut lines: Vec<String> =
        shown.map(|(sentence, all)| format!("For {}, {sentence}", subjects(all))).collect();
    if groups.len() > MOST_SENTENCES {
        lines.push(format!("There are {} more notes of this kind.", groups.len() - MOST_SENTENCES));
    }
    lines
}

/// Groups the items by their text, in the order in which the texts first appear.
pub fn by_text<T>(items: impl Iterator<Item = (String, T)>) -> Vec<(String, Vec<T>)> {
    let mut groups = Vec::<(String, Vec<T>)>::new();
    let mut indices = HashMap::new();
    for (text, item) in items {
        let index = *indices.entry(text.clone()).or_insert(groups.len());
        if index == groups.len() {
            groups.push((text, Vec::new()));
        }
        groups[index].1.push(item);
    }
    groups
}
