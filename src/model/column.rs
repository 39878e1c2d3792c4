//! Columns, declared once for Parquet, CSV, JSON, the terminal and the page.

use std::borrow::Borrow;
use std::collections::BTreeSet;
use std::fmt;

use super::{Cell, Kind, Parameter};

/// One entry of a table.
#[derive(PartialEq)]
pub enum Field {
    Whole(Option<u64>),
    Number(Option<f64>),
    Text(String),
    Flag(bool),
}

impl Field {
    pub fn whole(&self) -> Option<i64> {
        if let Self::Whole(whole) = self { whole.map(|whole| whole as i64) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { *number } else { None }
    }
}

/// Writes a field as CSV has it. A null is empty, and a real number looks real even if it is whole.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(None) | Self::Number(None) => Ok(()),
            Self::Whole(Some(whole)) => whole.fmt(f),
            Self::Number(Some(number)) => write!(f, "{number:?}"),
            Self::Text(text) => text.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
        }
    }
}

/// A named column, which gives a value for each item of a table.
pub struct Column<'a, T, V = Field> {
    pub name: String,
    value: Box<dyn Fn(&T) -> V + 'a>,
}

impl<'a, T: 'a, V: 'a> Column<'a, T, V> {
    pub fn new(name: impl Into<String>, value: impl Fn(&T) -> V + 'a) -> Self {
        Self { name: name.into(), value: Box::new(value) }
    }

    pub fn of(&self, item: &T) -> V {
        (self.value)(item)
    }

    /// Adapts the column to items that each hold a `T`.
    pub fn within<U: 'a>(self, part: fn(&U) -> &T) -> Column<'a, U, V> {
        Column::new(self.name, move |item| (self.value)(part(item)))
    }
}

impl<'a, T: 'a> Column<'a, T> {
    pub fn whole(name: impl Into<String>, value: impl Fn(&T) -> u64 + 'a) -> Self {
        Self::new(name, move |item| Field::Whole(Some(value(item))))
    }

    /// A column of numbers. `value` may return an `f64`, or an `Option` of one.
    pub fn number<N: Into<Option<f64>>>(name: impl Into<String>, value: impl Fn(&T) -> N + 'a) -> Self {
        Self::new(name, move |item| Field::Number(value(item).into()))
    }

    pub fn text<S: Into<String>>(name: impl Into<String>, value: impl Fn(&T) -> S + 'a) -> Self {
        Self::new(name, move |item| Field::Text(value(item).into()))
    }
}

/// A table for people, which the terminal and the page each lay out.
pub struct TextTable {
    pub headings: Vec<String>,
    /// The number of columns, at the start, that say which row it is.
    pub keys: usize,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    /// Makes a row of each item. `keys` are the columns that say which row it is, and `others` follow them.
    pub fn of<T>(
        keys: Vec<Column<T, String>>,
        others: Vec<Column<T, String>>,
        items: impl IntoIterator<Item = impl Borrow<T>>,
    ) -> Self {
        let columns = || keys.iter().chain(&others);
        Self {
            headings: columns().map(|column| column.name.clone()).collect(),
            keys: keys.len(),
            rows: items
                .into_iter()
                .map(|item| columns().map(|column| column.of(item.borrow())).collect())
                .collect(),
        }
    }
}

/// Returns the name for a column of ours. If a parameter has that name, the parameter keeps it, and ours
/// gains a `_`.
pub fn free_name(name: &str, parameters: &[Parameter]) -> String {
    let mut name = name.to_owned();
    while parameters.iter().any(|parameter| parameter.name() == name) {
        name.push('_');
    }
    name
}

/// An item as a JSON object.
pub fn json<T>(columns: &[Column<T>], item: &T) -> serde_json::Value {
    let entry = |column: &Column<T>| {
        let value: serde_json::Value = match column.of(item) {
            Field::Whole(whole) => whole.into(),
            Field::Number(number) => number.into(),
            Field::Text(text) => text.into(),
            Field::Flag(flag) => flag.into(),
        };
        (column.name.clone(), value)
    };
    columns.iter().map(entry).collect()
}

/// Returns a list of homes as CSV has it. Without the spaces, a spreadsheet reads `0,100,200` as one number.
pub fn spaced(homes: &str) -> String {
    homes.replace(',', ", ")
}

/// Returns CSV with a heading, and a line for each item. Only a list of homes has commas, and it is quoted.
pub fn csv<T>(columns: &[Column<T>], items: impl IntoIterator<Item = impl Borrow<T>>) -> String {
    let line = |fields: Vec<String>| fields.join(",") + "\n";
    let quoted = |text: String| if text.contains(',') { format!("\"{}\"", spaced(&text)) } else { text };
    let mut csv = line(columns.iter().map(|column| column.name.clone()).collect());
    for item in items {
        csv += &line(columns.iter().map(|column| quoted(column.of(item.borrow()).to_string())).collect());
    }
    csv
}

/// The columns that name a cell in every table.
pub fn cell_columns<'a>() -> Vec<Column<'a, Cell>> {
    let column = |parameter: Parameter| {
        Column::new(parameter.name(), move |cell| match (parameter.kind(), parameter.of(cell)) {
            (Kind::Number(spec), value) if spec.range.whole => {
                Field::Whole(value.as_number().map(|n| n as u64))
            }
            (Kind::Number(_), value) => Field::Number(value.as_number()),
            (Kind::Placement | Kind::Algorithm, value) => Field::Text(value.to_string()),
        })
    };
    let positions = Column::new("positions", |cell: &Cell| Field::Text(cell.positions_text()));
    Parameter::COMMON.into_iter().map(column).chain([positions]).collect()
}

/// The columns that a table gains, at its end, once it has an algorithm other than MSR.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct AlgorithmColumns(Option<BTreeSet<String>>);

impl AlgorithmColumns {
    pub const NONE: Self = Self(None);

    pub fn of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let all = Parameter::all_of(cells);
        let own = all.iter().filter(|parameter| parameter.is_own()).map(|own| own.name());
        Self(all.contains(&Parameter::Algorithm).then(|| own.chain(["delay"]).map(str::to_owned).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn join(mut self, other: &Self) -> Self {
        if let Some(names) = &other.0 {
            self.0.get_or_insert_default().extend(names.iter().cloned());
        }
        self
    }

    /// Returns the columns of the algorithm and its parameters. A parameter is null where the cell's
    /// algorithm lacks it.
    pub fn columns(&self) -> Vec<Column<'_, Cell>> {
        let Some(names) = &self.0 else { return Vec::new() };
        let algorithm =
            Column::new(Parameter::Algorithm.name(), |cell: &Cell| Field::Text(cell.algorithm().to_owned()));
        let own =
            names.iter().map(|name| Column::new(name, |cell: &Cell| Field::Number(cell.parameter(name))));
        [algorithm].into_iter().chain(own).collect()
    }
}
