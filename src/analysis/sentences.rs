//! Joins the notes on a table, so that each fact is said once for all rows that it is true of.

use std::collections::{BTreeSet, HashMap};

use crate::model::number::listed;
use crate::model::{Parameter, Value};

/// The most sentences of one kind that are shown. The rest are only counted.
const MOST_SENTENCES: usize = 6;
const MOST_NAMES: usize = 4;
/// The most characters with which a note lists its rows. A longer list is only counted.
const LONGEST_SUBJECT: usize = 70;

/// Joins the first few names with commas, and counts the rest.
pub fn first_few(names: &[String]) -> String {
    let shown = names[..names.len().min(MOST_NAMES)].join(", ");
    if names.len() > MOST_NAMES { format!("{shown} and {} more", names.len() - MOST_NAMES) } else { shown }
}

/// The rows of a table that notes are about. Each is known by its values of some parameters.
pub struct Subjects {
    /// The parameters: `n`, the algorithm, and then the algorithm's own.
    keys: Vec<Parameter>,
    rows: BTreeSet<Vec<Value>>,
}

impl Subjects {
    pub fn new(keys: &[Parameter], rows: impl Iterator<Item = Vec<Value>>) -> Self {
        Self { keys: keys.to_vec(), rows: rows.collect() }
    }

    /// Returns a sentence for each distinct fact. A fact is given for each of its rows, and begins in lower
    /// case. Unless it is true of all rows, its sentence begins by naming them.
    pub fn sentences(&self, facts: impl Iterator<Item = (String, Vec<Value>)>) -> Vec<String> {
        let groups = by_text(facts);
        let sentence = |(fact, rows): &(String, Vec<Vec<Value>>)| {
            let rows: BTreeSet<&[Value]> = rows.iter().map(Vec::as_slice).collect();
            if rows.len() == self.rows.len() {
                format!("{}{}", fact[..1].to_uppercase(), &fact[1..])
            } else {
                format!("For {}, {fact}", self.name(&rows))
            }
        };
        let mut sentences: Vec<String> = groups.iter().take(MOST_SENTENCES).map(sentence).collect();
        if groups.len() > MOST_SENTENCES {
            sentences.push(format!("There are {} more notes of this kind.", groups.len() - MOST_SENTENCES));
        }
        sentences
    }

    /// Names some rows by what tells them from the others: "n = 4, 8", or "msr with n = 4; async, delay = 0
    /// with n = 4, 8".
    fn name(&self, rows: &BTreeSet<&[Value]>) -> String {
        let mut telling = self.telling_keys(rows);
        let listed_key = telling.remove(if telling[0] == 0 { 0 } else { telling.len() - 1 });
        let others = |row: &[Value]| {
            let parts = telling.iter().filter_map(|&key| self.describe(key, &[row[key]].into()));
            parts.collect::<Vec<_>>().join(", ")
        };
        let part = |(others, values): (String, Vec<Value>)| {
            let list = self.describe(listed_key, &values.into_iter().collect());
            let parts = [Some(others).filter(|others| !others.is_empty()), list];
            parts.into_iter().flatten().collect::<Vec<_>>().join(" with ")
        };
        let groups = by_text(rows.iter().map(|row| (others(row), row[listed_key])));
        let name = groups.into_iter().map(part).collect::<Vec<_>>().join("; ");
        if name.len() <= LONGEST_SUBJECT {
            name
        } else {
            format!("{} of the {} cases", rows.len(), self.rows.len())
        }
    }

    /// Returns the indices of the keys that it takes to tell some rows from all others.
    fn telling_keys(&self, rows: &BTreeSet<&[Value]>) -> Vec<usize> {
        let suffice = |keys: &[usize]| {
            let project = |row: &[Value]| keys.iter().map(|&key| row[key]).collect::<Vec<_>>();
            let named: BTreeSet<Vec<Value>> = rows.iter().map(|row| project(row)).collect();
            // A row that lacks a parameter can only be named by its algorithm.
            let has_algorithm = keys.iter().any(|&key| self.keys[key] == Parameter::Algorithm);
            let can_be_named = has_algorithm || named.iter().flatten().all(|&value| value != Value::Absent);
            can_be_named && self.rows.iter().filter(|row| named.contains(&project(row))).count() == rows.len()
        };
        let mut keys: Vec<usize> = (0..self.keys.len()).collect();
        for key in (0..self.keys.len()).rev() {
            let fewer: Vec<usize> = keys.iter().copied().filter(|&other| other != key).collect();
            if suffice(&fewer) {
                keys = fewer;
            }
        }
        keys
    }

    /// Lists some values of one key: "n = 4, 8", or "msr and async".
    fn describe(&self, key: usize, values: &BTreeSet<Value>) -> Option<String> {
        let parameter = self.keys[key];
        if parameter == Parameter::Algorithm {
            return Some(values.iter().map(Value::to_string).collect::<Vec<_>>().join(" and "));
        }
        let numbers: Vec<f64> = values.iter().filter_map(|value| value.as_number()).collect();
        (!numbers.is_empty()).then(|| format!("{} = {}", parameter.name(), listed(&numbers)))
    }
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
