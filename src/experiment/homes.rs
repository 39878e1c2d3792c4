//! The homes of a grid: generated from `n`, `d` and `placement`, or listed in `positions`.

use super::node::{Node, Table};
use super::range::Values;
use crate::error::Result;
use crate::model::{Cell, PAPER_R, Placement, limits};

pub enum Homes<'a> {
    Generated { n: Values<'a>, d: Values<'a>, placements: Vec<Placement> },
    Explicit(Node<'a>, Vec<f64>),
}

impl<'a> Homes<'a> {
    pub fn read(table: &Table<'a>) -> Result<Self> {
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

    /// The cells for one radius.
    pub fn count(&self) -> f64 {
        match self {
            Self::Generated { n, d, placements } => n.count() * d.count() * placements.len() as f64,
            Self::Explicit(..) => 1.0,
        }
    }

    /// The homes that those cells list.
    pub fn explicit_count(&self) -> f64 {
        if let Self::Explicit(_, positions) = self { positions.len() as f64 } else { 0.0 }
    }

    pub fn cells(&self, radii: &[f64]) -> Result<Vec<Cell>> {
        match self {
            Self::Explicit(node, positions) => {
                let cell = Cell::explicit(positions, PAPER_R).map_err(|refusal| node.error(refusal))?;
                radii.iter().map(|&r| cell.with_r(r)).collect()
            }
            Self::Generated { n, d, placements } => {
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
