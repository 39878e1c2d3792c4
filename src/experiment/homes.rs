//! The homes of a grid: generated from `n`, `d` and `placement`, or listed in `positions`.

use super::node::{Node, Table};
use super::range::Values;
use crate::error::Result;
use crate::model::{Cell, PAPER_R, Placement, limits};

pub enum Homes<'a> {
    Generated {
        n: Values<'a>,
        d: Values<'a>,
        placements: Vec<Placement>,
    },
    /// Lists of homes. With `d`, each list is a shape that is scaled to each value.
    Explicit {
        lists: Vec<(Node<'a>, Vec<f64>)>,
        d: Option<Values<'a>>,
    },
}

impl<'a> Homes<'a> {
    pub fn read(table: &Table<'a>) -> Result<Self> {
        if let Some(positions) = table.get("positions") {
            if let Some((key, node)) =
                ["n", "placement"].into_iter().find_map(|key| Some((key, table.get(key)?)))
            {
                return Err(node
                    .error(format!("`{key}` cannot stand beside `positions`, which fixes n and placement")));
            }
            let lists = if positions.items()?[0].is_list() { positions.items()? } else { vec![positions] };
            let homes = |list: Node<'a>| {
                list.refuse_decimal_commas()?;
                let allowed = || "a list of finite numbers, or a list of such lists".to_owned();
                let items = if list.is_list() { list.items()? } else { return Err(list.must_be(allowed())) };
                Ok((list, items.iter().map(|home| home.number(allowed)).collect::<Result<_>>()?))
            };
            let d = table.get("d").map(|node| Values::read(node, limits::D)).transpose()?;
            return Ok(Self::Explicit { lists: lists.into_iter().map(homes).collect::<Result<_>>()?, d });
        }
        let values = |range: limits::AllowedRange| {
            let what = format!("{}, a list or a range of them, or else `positions`", range.in_words());
            Values::read(table.require(range.key, what)?, range)
        };
        let placements = match table.get("placement") {
            Some(node) => {
                node.items()?.iter().map(|item| item.choice(Placement::GENERATED, Placement::name)).collect()
            }
            None => Ok(vec![Placement::Uniform]),
        };
        Ok(Self::Generated { n: values(limits::N)?, d: values(limits::D)?, placements: placements? })
    }

    /// The number of cells for one radius.
    pub fn count(&self) -> f64 {
        match self {
            Self::Generated { n, d, placements } => n.count() * d.count() * placements.len() as f64,
            Self::Explicit { lists, d } => lists.len() as f64 * d.as_ref().map_or(1.0, Values::count),
        }
    }

    /// The number of explicit homes in the cells for one radius.
    pub fn explicit_count(&self) -> f64 {
        let Self::Explicit { lists, d } = self else { return 0.0 };
        lists.iter().map(|(_, homes)| homes.len() as f64).sum::<f64>() * d.as_ref().map_or(1.0, Values::count)
    }

    pub fn cells(&self, radii: &[f64]) -> Result<Vec<Cell>> {
        match self {
            Self::Explicit { lists, d } => {
                let spans = d.as_ref().map(Values::expand).transpose()?;
                let mut cells = Vec::new();
                for (node, positions) in lists {
                    let scaled = Cell::explicit(positions, PAPER_R).and_then(|shape| match &spans {
                        Some(spans) => spans.iter().map(|&d| shape.scaled_to(d)).collect(),
                        None => Ok(vec![shape]),
                    });
                    for cell in scaled.map_err(|refusal| node.error(refusal))? {
                        for &r in radii {
                            cells.push(cell.with_r(r)?);
                        }
                    }
                }
                Ok(cells)
            }
            Self::Generated { n, d, placements } => {
                let spans = d.expand()?;
                let mut cells = Vec::new();
                for n in n.expand()? {
                    for &d in &spans {
                        for &r in radii {
                            for &placement in placements {
                                cells.push(Cell::new(n as usize, d, r, placement)?);
                            }
                        }
                    }
                }
                Ok(cells)
            }
        }
    }
}
