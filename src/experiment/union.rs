//! Joins the experiments of merged folders. Their cells always join, and their figures where they still fit.

use std::collections::HashSet;

use toml_edit::{ArrayOfTables, Table};

use super::source::Source;
use super::{Experiment, Figure, Overrides, edit, figures, node, syntax};
use crate::error::Result;
use crate::model::{Parameter, Value};

impl Experiment {
    /// Returns one experiment with every cell of these, each at its largest count. The order of the
    /// experiments does not matter. `note` is called for each figure that had to change.
    pub(crate) fn union(mut all: Vec<Self>, note: &dyn Fn(&str)) -> Result<Option<Self>> {
        let size = |experiment: &Self| {
            (experiment.cells.len(), experiment.cells.iter().map(|c| u128::from(c.1)).sum::<u128>())
        };
        all.sort_by_cached_key(|experiment| {
            (size(experiment), experiment.keep_trials, experiment.text.clone())
        });
        all.reverse();
        let Some(mut union) = all.first().cloned() else { return Ok(None) };
        for other in &all[1..] {
            let source = Source::decode("experiment", edit::with_work_of(&union, other)?.as_bytes())?;
            union = Self::read_work(&source, &syntax::parse(&source)?, Overrides::default(), &other.catalog)?;
        }

        let mut tables = ArrayOfTables::new();
        let mut names = HashSet::new();
        let mut is_changed = false;
        for (i, experiment) in all.iter().enumerate() {
            for (figure, table) in experiment.declared_figures.iter().zip(edit::figures(&experiment.text)?) {
                if names.insert(figure.name.to_lowercase()) {
                    let fits = union.takes(&tables, &table);
                    is_changed |= i > 0 || !fits;
                    let table = if fits {
                        Some(table)
                    } else {
                        union.adapt(&tables, experiment, figure, table, note)
                    };
                    tables.extend(table);
                }
            }
        }
        let text = if is_changed { edit::with_figure_tables(&union.text, tables)? } else { union.text };
        Self::parse_among(&text, &union.catalog).map(Some)
    }

    /// Whether one more `[[figure]]` is valid for these cells.
    fn takes(&self, earlier: &ArrayOfTables, table: &Table) -> bool {
        let read = || {
            let text = edit::with_figure_tables("", [table.clone()].into_iter().collect())?;
            let source = Source::decode("figure", text.as_bytes())?;
            figures::tables::read(
                &node::Table::root(&source, &syntax::parse(&source)?, node::TOP_KEYS)?,
                &self.cells,
            )
        };
        earlier.len() < figures::tables::MAX_FIGURES && read().is_ok()
    }

    /// Makes a figure fit the joined cells, by fixing each parameter that had one value in the figure's own
    /// experiment. If that fails, the figure is left out.
    fn adapt(
        &self,
        earlier: &ArrayOfTables,
        own: &Self,
        figure: &Figure,
        mut table: Table,
        note: &dyn Fn(&str),
    ) -> Option<Table> {
        let constant = |parameter: Parameter| {
            let value = parameter.of(&own.cells[0].0);
            let is_constant = |experiment: &Self| experiment.cells().all(|cell| parameter.of(cell) == value);
            (value != Value::Absent && is_constant(own) && !is_constant(self)).then_some((parameter, value))
        };
        let constants: Vec<(Parameter, Value)> =
            Parameter::all_of(self.cells()).into_iter().filter_map(constant).collect();
        edit::fix(&mut table, &constants);
        let fits = self.takes(earlier, &table);
        let name = &figure.name;
        let values: Vec<String> =
            constants.iter().map(|(parameter, _)| parameter.describe(&own.cells[0].0)).collect();
        let fate =
            if fits { format!("now shows only {}", values.join(", ")) } else { "is left out".to_owned() };
        note(&format!(
            "figure {name} does not fit the merged cells, and {fate}. To change that, edit the merged \
             folder's experiment.toml and run `report`"
        ));
        fits.then_some(table)
    }
}
