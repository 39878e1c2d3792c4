//! Typed access to the parsed file, where every refusal knows its key and line.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::source::Source;
use super::syntax::DECIMAL_COMMA;
use crate::algorithms::Catalog;
use crate::error::{Error, Result};
use crate::model::Parameter;
use crate::model::limits::{AllowedRange, MAX_SEED};

/// The keys at the top of a file. These and a grid's keys are known everywhere, so that a misplaced one can
/// be explained.
pub const TOP_KEYS: &[&str] =
    &["title", "seed", "trials", "keep_trials", "precision", "max_events", "grid", "figure"];

pub fn grid_keys(catalog: &Catalog) -> Vec<&'static str> {
    let common = Parameter::COMMON.map(Parameter::name).into_iter().chain([
        "positions",
        "trials",
        Parameter::Algorithm.name(),
    ]);
    common.chain(catalog.parameters().iter().map(|spec| spec.name())).collect()
}

/// A table all of whose keys are known.
pub struct Table<'a> {
    source: &'a Source,
    at: usize,
    entries: &'a DeTable<'a>,
}

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    source: &'a Source,
    key: &'static str,
    value: &'a Spanned<DeValue<'a>>,
}

/// Returns the end of a message about an unknown word: the nearest known word, and a list of all.
pub fn suggest(word: &str, known: &[&str]) -> String {
    let word: String = word.to_lowercase().chars().take(40).collect();
    let distance = |known: &str| {
        let abbreviated =
            word.len() > 2 && known.len() > 2 && (known.starts_with(&word) || word.starts_with(known));
        strsim::osa_distance(&word, known).min(if abbreviated { 2 } else { usize::MAX })
    };
    let near =
        known.iter().filter(|known| distance(known) <= known.len().div_ceil(3).max(known.len().min(3) - 1));
    let hint = near.min_by_key(|known| distance(known)).map(|known| format!("did you mean `{known}`? "));
    format!("{}Allowed here: {}", hint.unwrap_or_default(), known.join(", "))
}

fn clipped(text: &str) -> String {
    let line = text.lines().next().unwrap_or("");
    let shown: String = line.chars().take(40).filter(|c| !c.is_control()).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}

impl<'a> Table<'a> {
    pub fn root(source: &'a Source, entries: &'a DeTable<'a>, keys: &[&str]) -> Result<Self> {
        Self::new(source, 0, entries, keys)
    }

    fn new(source: &'a Source, at: usize, entries: &'a DeTable<'a>, keys: &[&str]) -> Result<Self> {
        let Some(unknown) = entries.keys().find(|key| !keys.contains(&key.get_ref().as_ref())) else {
            return Ok(Self { source, at, entries });
        };
        let key = clipped(unknown.get_ref());
        let help = match key.as_str() {
            known if TOP_KEYS.contains(&known) => {
                "it belongs at the top of the file, before any [table]".to_owned()
            }
            known if keys == TOP_KEYS && grid_keys(&Catalog::default()).contains(&known) => {
                "it belongs under [[grid]]".to_owned()
            }
            _ => suggest(&key, keys),
        };
        Err(source.error(unknown.span().start, format!("unknown key `{key}`; {help}")))
    }

    pub fn get(&self, key: &'static str) -> Option<Node<'a>> {
        self.entries.get(key).map(|value| Node { source: self.source, key, value })
    }

    pub fn require(&self, key: &'static str, what: impl Display) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing: give {what}")))
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.source.error(self.at, message)
    }
}

impl<'a> Node<'a> {
    pub fn error(&self, message: impl Display) -> Error {
        self.source.error(self.value.span().start, message)
    }

    /// Returns the error "`key` must be …, not …".
    pub fn must_be(&self, allowed: impl Display) -> Error {
        self.error(format!("`{}` must be {allowed}, not {}", self.key, clipped(self.written())))
    }

    fn written(&self) -> &'a str {
        self.source.text.get(self.value.span()).unwrap_or("")
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        let entries = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.must_be(format!("a table of {}", keys.join(", "))))?;
        Table::new(self.source, self.value.span().start, entries, keys)
    }

    /// Returns the value of a key, without checking the table's other keys.
    pub fn peek(&self, key: &'static str) -> Option<Self> {
        self.value.get_ref().as_table()?.get(key).map(|value| Self { key, value, ..*self })
    }

    /// The items of a list, or the value itself if it is no list.
    pub fn items(&self) -> Result<Vec<Self>> {
        match self.value.get_ref().as_array() {
            Some(items) if items.is_empty() => {
                Err(self.error(format!("`{}` is an empty list: give at least one value", self.key)))
            }
            Some(items) => Ok(items.iter().map(|value| Self { value, ..*self }).collect()),
            None => Ok(vec![*self]),
        }
    }

    /// Refuses a list such as `[50,5, 75]`, which is valid TOML but most likely has a decimal comma.
    pub fn refuse_decimal_commas(&self) -> Result<()> {
        let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_pair = |group: &str| group.split_once(',').is_some_and(|(a, b)| digits(a) && digits(b));
        for line in self.written().lines().map(|line| line.split('#').next().unwrap_or("")) {
            let groups: Vec<&str> = line.trim_matches(['[', ']', ',', ' ', '\t']).split(", ").collect();
            if let Some(pair) = groups.iter().find(|group| groups.len() > 1 && is_pair(group)) {
                let help = "If they are two values, put a space after the comma";
                return Err(self.error(format!("`{}` has `{pair}`, and {DECIMAL_COMMA}. {help}", self.key)));
            }
        }
        Ok(())
    }

    pub fn text(&self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    /// Returns a text, a number or the two ends of a range in the form that a flag would give them.
    pub fn as_flag_value(&self) -> String {
        match self.value.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Array(ends) if ends.len() == 2 => {
                ends.iter().map(|value| Self { value, ..*self }.written()).collect::<Vec<_>>().join("..")
            }
            _ => self.written().to_owned(),
        }
    }

    pub fn flag(&self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    /// Returns the option that this value names, in upper or lower case.
    pub fn choice<T: Copy>(
        &self,
        options: impl IntoIterator<Item = T>,
        name: impl Fn(T) -> &'static str,
    ) -> Result<T> {
        let (options, names): (Vec<T>, Vec<&str>) =
            options.into_iter().map(|option| (option, name(option))).unzip();
        let word =
            self.text().map_err(|_| self.must_be(format!("one of {}, in quotes", names.join(", "))))?.trim();
        match names.iter().position(|name| name.eq_ignore_ascii_case(word)) {
            Some(i) => Ok(options[i]),
            None => Err(self.error(format!(
                "unknown `{}` \"{}\"; {}",
                self.key,
                clipped(word),
                suggest(word, &names)
            ))),
        }
    }

    fn integer(&self) -> Option<i128> {
        let integer = self.value.get_ref().as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    /// Returns the value as a finite number. `allowed` words the error if it is not one.
    pub fn number(&self, allowed: impl FnOnce() -> String) -> Result<f64> {
        let number = match self.value.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::String(text) if text.trim().replace(',', ".").parse::<f64>().is_ok() => {
                let comma = if text.contains(',') { ", and write a decimal comma as a point" } else { "" };
                let key = self.key;
                let text = clipped(self.written());
                return Err(
                    self.error(format!("`{key}` has the quoted number {text}: remove the quotes{comma}"))
                );
            }
            _ => self.integer().map(|integer| integer as f64),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| self.must_be(allowed()))
    }

    pub fn within(&self, range: AllowedRange) -> Result<f64> {
        if let Some(on) = self.value.get_ref().as_bool()
            && range.is_switch()
        {
            return Ok(on.into());
        }
        let number = self.number(|| range.in_words())?;
        range.check(number).map_err(|refusal| {
            let (_, rest) = self.source.around(self.value.span().end);
            let glued =
                rest.strip_prefix(',').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            let hint = if glued && !range.whole { format!("; {DECIMAL_COMMA}") } else { String::new() };
            self.error(format!("{refusal}{hint}"))
        })
    }

    pub fn seed(&self) -> Result<u64> {
        let allowed = || format!("a whole number from 0 to {MAX_SEED}");
        let number = self.number(allowed)?;
        // A float is taken only where it is certain to be the number that was written.
        let whole =
            self.integer().or((number.fract() == 0.0 && number.abs() < 9e15).then_some(number as i128));
        whole
            .and_then(|seed| u64::try_from(seed).ok())
            .filter(|&seed| seed <= MAX_SEED)
            .ok_or_else(|| self.must_be(allowed()))
    }
}
