//! From `[[grid]]` tables to the list of cells.

use std::collections::HashMap;

use super::keys;
use super::node::{Node, Table};
use super::range::Values;
use crate::error::Result;
use crate::model::limits::{self, MAX_CELLS, MAX_EXPLICIT_HOMES};
use crate::model::number::{compact, grouped};
use crate::model::{Cell, PAPER_R, Placement};

enum Homes<'a> {
    Generated { n: Values<'a>, d: Values<'a>, placements: Vec<Placement> },
    Explicit(Node<'a>, Vec<f64>),
}

struct Grid<'a> {
    homes: Homes<'a>,
    r: Option<Values<'a>>,
    trials: u64,
}

/// Each cell once, where it is first named, with the largest count that any grid gives it.
pub fn read(root: &Table, forced_trials: Option<u64>) -> Result<Vec<(Cell, u64)>> {
    let file_trials = trials(root)?;
    let (mut grids, mut named, mut homes) = (Vec::new(), 0.0, 0.0);
    for node in
        root.require("grid", "at least one [[grid]] table with `n` and `d`, or `positions`")?.items()?
    {
        let table = node.table(keys::GRID)?;
        let trials = forced_trials.or(trials(&table)?).or(file_trials).ok_or_else(|| {
            table.error(format!(
                "`trials` is missing: give {}, here or at the top of the file",
                limits::TRIALS.allowed()
            ))
        })?;
        let r = table.get("r").map(|node| Values::read(node, limits::R)).transpose()?;
        let grid = Grid { homes: Homes::read(&table)?, r, trials };
        let radii = grid.r.as_ref().map_or(1.0, Values::count);
        match &grid.homes {
            Homes::Generated { n, d, placements } => {
                named += n.count() * d.count() * placements.len() as f64 * radii
            }
            Homes::Explicit(_, positions) => {
                (named, homes) = (named + radii, homes + radii * positions.len() as f64)
            }
        }
        if named > MAX_CELLS as f64 {
            let (named, limit) = (compact(named), grouped(MAX_CELLS));
            return Err(table
                .error(format!("with this `grid` the file names {named} cells, and the limit is {limit}")));
        }
        if homes > MAX_EXPLICIT_HOMES as f64 {
            let (homes, limit) = (compact(homes), grouped(MAX_EXPLICIT_HOMES));
            return Err(table.error(format!(
                "`positions` come to {homes} homes over all cells, and the limit is {limit}"
            )));
        }
        grids.push(grid);
    }

    let (mut cells, mut places) = (Vec::<(Cell, u64)>::new(), HashMap::new());
    for grid in grids {
        for cell in grid.cells()? {
            let place = *places.entry(cell.id()).or_insert(cells.len());
            match cells.get_mut(place) {
                Some((_, trials)) => *trials = grid.trials.max(*trials),
                None => cells.push((cell, grid.trials)),
            }
        }
    }
    Ok(cells)
}

fn trials(table: &Table) -> Result<Option<u64>> {
    table.get("trials").map(|node| Ok(node.within(limits::TRIALS)? as u64)).transpose()
}

impl<'a> Homes<'a> {
    fn read(table: &Table<'a>) -> Result<Self> {
        if let Some(positions) = table.get("positions") {
            if let Some((key, node)) =
                ["n", "d", "placement"].into_iter().find_map(|key| Some((key, table.get(key)?)))
            {
                return Err(node.error(format!(
                    "`{key}` cannot stand beside `positions`, which fixes n, d and placement"
                )));
            }
            positions.refuse_decimal_commas()?;
            let items = positions.items()?;
            let homes = items.iter().map(|home| home.number(|| "a list of finite numbers".into()));
            return Ok(Self::Explicit(positions, homes.collect::<Result<_>>()?));
        }
        let values = |limit: limits::Limit| {
            let what = format!("{}, a list or a range of them, or else `positions`", limit.allowed());
            Values::read(table.require(limit.key, what)?, limit)
        };
        let placements = match table.get("placement") {
            Some(node) => {
                node.items()?.iter().map(|item| item.choice(Placement::GENERATED, Placement::name)).collect()
            }
            None => Ok(vec![Placement::Uniform]),
        };
        Ok(Self::Generated { n: values(limits::N)?, d: values(limits::D)?, placements: placements? })
    }
}

impl Grid<'_> {
    fn cells(&self) -> Result<Vec<Cell>> {
        let radii = self.r.as_ref().map_or(Ok(vec![PAPER_R]), Values::expand)?;
        match &self.homes {
            Homes::Explicit(node, positions) => {
                let cell = Cell::explicit(positions, PAPER_R).map_err(|refusal| node.error(refusal))?;
                radii.iter().map(|&r| cell.with_r(r)).collect()
            }
            Homes::Generated { n, d, placements } => {
                let (spans, mut cells) = (d.expand()?, Vec::new());
                for n in n.expand()? {
                    for (&d, &r) in spans.iter().flat_map(|d| radii.iter().map(move |r| (d, r))) {
                        for &placement in placements {
                            cells.push(Cell::new(n as usize, d, r, placement)?);
                        }
                    }
                }
                Ok(cells)
            }
        }
    }
}
