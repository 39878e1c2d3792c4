//! The flag `--fixed` of `plot` and `compare`.

use std::collections::BTreeSet;

use super::args::{named, number};
use crate::error::{Error, Result};
use crate::experiment::{Fixed, nameable, words};
use crate::model::{Cell, Value};

/// Parses the words of `--fixed`. Each is `P=V`, or one more `V` for the last parameter. The algorithms of
/// the cells decide which parameters there are.
pub fn fixed(given: &[String], cells: &[&Cell]) -> Result<Fixed> {
    parse(given, cells).map_err(|why| Error::Input(format!("in --fixed, {why}")))
}

fn parse(given: &[String], cells: &[&Cell]) -> Result<Fixed, String> {
    let parameters: Vec<_> = nameable(cells.iter().copied()).into_iter().map(|it| (it.name(), it)).collect();
    let mut fixed: Vec<_> = parameters.iter().map(|&(_, parameter)| (parameter, BTreeSet::new())).collect();
    let mut current = None;
    for word in given {
        let mut text = word.as_str();
        if let Some((name, value)) = word.split_once('=') {
            current = Some(named(name, &parameters)?);
            text = value;
        }
        let Some((parameter, values)) = fixed.iter_mut().find(|(parameter, _)| Some(*parameter) == current)
        else {
            return Err(format!("`{word}` must be P=V, where P is a parameter"));
        };
        values.insert(match parameter.spec() {
            Some(spec) => Value::number(number(spec.range)(text)?),
            None => named(text, &words(*parameter, cells.iter().copied()))?,
        });
    }
    fixed.retain(|(_, values)| !values.is_empty());
    Ok(Fixed(fixed))
}
