//! The seed, simulator and random streams of some results, which must agree before results may be joined.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::model::Cell;
use crate::sim::{Kernel, STREAM_VERSION};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub(super) streams: u32,
    pub seed: u64,
    /// Whether the results were made by the reference simulator, which rounds differently from the vector
    /// kernel.
    pub(super) reference: bool,
}

impl Origin {
    pub fn new(seed: u64, kernel: Kernel) -> Self {
        Self { streams: STREAM_VERSION, seed, reference: kernel == Kernel::Reference }
    }

    /// A kernel that gives the same bits as this work.
    pub fn kernel(self) -> Kernel {
        if self.reference { Kernel::Reference } else { Kernel::Auto }
    }

    pub(super) fn simulator(self) -> &'static str {
        if self.reference { "reference" } else { "vector" }
    }

    /// Returns how two origins differ, as a phrase for each, or `None` if they are equal.
    pub fn difference(self, other: Self) -> Option<[String; 2]> {
        let traits = |origin: Self| {
            let version = format!("version {} of the random streams", origin.streams);
            [version, format!("seed {}", origin.seed), format!("the {} kernel", origin.simulator())]
        };
        traits(self).into_iter().zip(traits(other)).find(|(a, b)| a != b).map(Into::into)
    }
}

/// A filter that picks some work out of a folder that has several origins. The default picks all.
#[derive(Clone, Copy, Default)]
pub struct OriginFilter {
    pub seed: Option<u64>,
    pub kernel: Option<Kernel>,
}

impl OriginFilter {
    pub fn takes(self, origin: Origin) -> bool {
        self.seed.is_none_or(|seed| seed == origin.seed)
            && self.kernel.is_none_or(|kernel| (kernel == Kernel::Reference) == origin.reference)
    }
}

/// A cell as it is stored.
#[derive(Serialize, Deserialize)]
pub struct CellRecord {
    n: usize,
    d: f64,
    r: f64,
    placement: String,
    positions: String,
}

impl CellRecord {
    pub fn of(cell: &Cell) -> Self {
        let placement = cell.placement().name().to_owned();
        let positions = cell.positions_text();
        Self { n: cell.n(), d: cell.d(), r: cell.r(), placement, positions }
    }

    pub fn cell(&self) -> Result<Cell> {
        Cell::from_columns(self.n, self.d, self.r, &self.placement, &self.positions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_join_and_stream_versions_do_not() {
        let ours = Origin::new(1, Kernel::Portable);
        assert_eq!(ours.difference(Origin::new(1, Kernel::Avx512)), None);
        let [theirs, _] = Origin { streams: 2, ..ours }.difference(ours).unwrap();
        assert_eq!(theirs, "version 2 of the random streams");
    }
}
