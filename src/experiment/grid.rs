//! From `[[grid]]` tables to the list of cells.

use std::collections::HashMap;
use std::sync::Arc;

use super::homes::Homes;
use super::node::{Node, Table, grid_keys};
use super::range::Values;
use crate::algorithms::Catalog;
use crate::error::Result;
use crate::model::limits::{self, MAX_CELLS, MAX_EXPLICIT_HOMES};
use crate::model::number::{compact, grouped};
use crate::model::{Cell, PAPER_R, Parameter, Signature};

/// An algorithm of a grid, with the values that the grid gives its own parameters.
struct Variants<'a> {
    signature: Arc<Signature>,
    given: Vec<(&'static str, Values<'a>)>,
}

struct Grid<'a> {
    node: Node<'a>,
    algorithms: Vec<Variants<'a>>,
    homes: Homes<'a>,
    r: Option<Values<'a>>,
    trials: u64,
}

/// Returns the cells of all grids. Each comes once, where it is first named, with the largest count of trials
/// that any grid gives it.
pub fn read(root: &Table, forced_trials: Option<u64>, catalog: &Catalog) -> Result<Vec<(Cell, u64)>> {
    let file_trials = trials(root)?;
    let keys = grid_keys(catalog);
    let mut grids = Vec::new();
    let mut named = 0.0;
    let mut homes = 0.0;
    for node in
        root.require("grid", "at least one [[grid]] table with `n` and `d`, or `positions`")?.items()?
    {
        // The algorithms are read first, since the parameters of an unknown one would be reported as unknown
        // keys.
        let signatures = signatures(node, catalog)?;
        let table = node.table(&keys)?;
        let trials = forced_trials.or(trials(&table)?).or(file_trials).ok_or_else(|| {
            table.error(format!(
                "`trials` is missing: give {}, here or at the top of the file",
                limits::TRIALS.in_words()
            ))
        })?;
        let r = table.get("r").map(|node| Values::read(node, limits::R)).transpose()?;
        let algorithms = Variants::read(&table, signatures, catalog)?;
        let grid = Grid { node, homes: Homes::read(&table)?, algorithms, r, trials };
        let each = grid.r.as_ref().map_or(1.0, Values::count)
            * grid.algorithms.iter().map(Variants::count).sum::<f64>();
        named += each * grid.homes.count();
        homes += each * grid.homes.explicit_count();
        check_size(&table, named, homes)?;
        grids.push(grid);
    }
    distinct_cells(&grids)
}

/// Refuses too large an experiment. `named` and `homes` count the cells and their explicit homes, up to and
/// including this grid.
fn check_size(grid: &Table, named: f64, homes: f64) -> Result<()> {
    let too_many =
        |what: String, limit: usize| Err(grid.error(format!("{what}, and the limit is {}", grouped(limit))));
    if named > MAX_CELLS as f64 {
        return too_many(format!("with this `grid` the file names {} cells", compact(named)), MAX_CELLS);
    }
    if homes > MAX_EXPLICIT_HOMES as f64 {
        return too_many(
            format!("`positions` come to {} homes over all cells", compact(homes)),
            MAX_EXPLICIT_HOMES,
        );
    }
    Ok(())
}

fn distinct_cells(grids: &[Grid]) -> Result<Vec<(Cell, u64)>> {
    let mut cells = Vec::<(Cell, u64)>::new();
    let mut places = HashMap::new();
    for grid in grids {
        for cell in grid.cells()? {
            let place = *places.entry(cell.id()).or_insert(cells.len());
            match cells.get_mut(place) {
                Some((known, trials)) => {
                    *trials = grid.trials.max(*trials);
                    if known.shape().is_none() {
                        *known = cell;
                    }
                }
                None => cells.push((cell, grid.trials)),
            }
        }
    }
    Ok(cells)
}

fn trials(table: &Table) -> Result<Option<u64>> {
    table.get("trials").map(|node| Ok(node.within(limits::TRIALS)? as u64)).transpose()
}

fn signatures(grid: Node, catalog: &Catalog) -> Result<Vec<Arc<Signature>>> {
    let Some(node) = grid.peek(Parameter::Algorithm.name()) else {
        return Ok(vec![Signature::msr().clone()]);
    };
    node.items()?
        .iter()
        .map(|item| catalog.get(item.text()?).map_err(|lacking| item.error(lacking)))
        .collect()
}

impl<'a> Variants<'a> {
    fn read(table: &Table<'a>, signatures: Vec<Arc<Signature>>, catalog: &Catalog) -> Result<Vec<Self>> {
        for name in catalog.parameters().iter().map(|spec| spec.name()) {
            let names = |signatures: &[Arc<Signature>]| {
                signatures.iter().map(|it| it.name).collect::<Vec<_>>().join(", ")
            };
            let takes = |signature: &Arc<Signature>| signature.parameter(name).is_some();
            if let Some(node) = table.get(name)
                && !signatures.iter().any(takes)
            {
                let others: Vec<_> = catalog.signatures().into_iter().filter(takes).collect();
                return Err(node.error(format!(
                    "no algorithm of this grid ({}) takes `{name}`: remove it, or add one that does to \
                     `algorithm`: {}",
                    names(&signatures),
                    names(&others)
                )));
            }
        }
        let variants = |signature: Arc<Signature>| {
            let given = signature.parameters.iter().filter_map(|spec| Some((spec, table.get(spec.name())?)));
            let given = given
                .map(|(spec, node)| Ok((spec.name(), Values::read(node, spec.range)?)))
                .collect::<Result<_>>()?;
            Ok(Self { signature, given })
        };
        signatures.into_iter().map(variants).collect()
    }

    fn count(&self) -> f64 {
        self.given.iter().map(|(_, values)| values.count()).product()
    }

    /// Returns a copy of the cell for each combination of the parameters' values.
    fn apply(&self, cell: &Cell) -> Result<Vec<Cell>> {
        let mut combinations = vec![Vec::new()];
        for (name, values) in &self.given {
            let values = values.expand()?;
            let longer = |start: &Vec<(&'static str, f64)>| {
                values.iter().map(|&value| [&start[..], &[(*name, value)]].concat()).collect::<Vec<_>>()
            };
            combinations = combinations.iter().flat_map(longer).collect();
        }
        let under = |given: &Vec<(&str, f64)>| {
            cell.under(&self.signature, |name| given.iter().find(|it| it.0 == name).map(|it| it.1))
        };
        Ok(combinations.iter().map(under).collect())
    }
}

impl Grid<'_> {
    fn cells(&self) -> Result<Vec<Cell>> {
        let radii = match &self.r {
            Some(r) => r.expand()?,
            None => vec![PAPER_R],
        };
        let plain = self.homes.cells(&radii)?;
        let mut cells = Vec::new();
        for algorithm in &self.algorithms {
            let variants = algorithm.apply(&plain[0])?;
            for cell in &plain {
                cells.extend(variants.iter().map(|variant| cell.clone().under_that_of(variant)));
            }
        }
        for cell in &cells {
            cell.definition().admit(cell).map_err(|refusal| self.node.error(refusal))?;
        }
        Ok(cells)
    }
}
