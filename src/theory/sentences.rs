//! Says each thing once, for all that it is true of.

/// A few sentences of one kind are read, and a hundred are not.
const MOST_SENTENCES: usize = 6;

/// "For SUBJECTS, SENTENCE", once for each sentence.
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

/// Each text with its items, in the order in which the texts first appear.
pub fn by_text<T>(items: impl Iterator<Item = (String, T)>) -> Vec<(String, Vec<T>)> {
    let mut groups = Vec::<(String, Vec<T>)>::new();
    for (text, item) in items {
        match groups.iter_mut().find(|group| group.0 == text) {
            Some(group) => group.1.push(item),
            None => groups.push((text, vec![item])),
        }
    }
    groups
}
