//! A cell: one combination of algorithm, robots, homes and parameters, whose trials are averaged together.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::number::{compact, decimal, nearest};
use super::signature::{ParameterValue, Variant};
use super::{Fingerprint, MSR, Parameter, Signature, homes_labels, limits};
use crate::error::{Error, Result};

/// Where the robots start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Placement {
    /// The end robots are `d` apart, and the others are drawn anew in each trial.
    Uniform,
    /// Equal gaps.
    Equidistant,
    /// The homes given to [`Cell::explicit`].
    Explicit,
}

impl Placement {
    /// The placements that `n` and `d` describe.
    pub(crate) const GENERATED: [Self; 2] = [Self::Uniform, Self::Equidistant];
    pub(crate) const ALL: [Self; 3] = [Self::Uniform, Self::Equidistant, Self::Explicit];

    /// The name used in files and columns.
    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Equidistant => "equidistant",
            Self::Explicit => "explicit",
        }
    }
}

/// One combination of algorithm, parameters and homes, whose trials are averaged. A cell is always within the
/// limits.
#[derive(Clone, Debug)]
pub struct Cell {
    n: usize,
    d: f64,
    r: f64,
    placement: Placement,
    positions: Option<Arc<[f64]>>,
    /// The hash of the homes. It is kept, so that changing anything else does not hash them again.
    homes_id: Fingerprint,
    /// The explicit cell that this one was scaled from. It only groups cells in figures.
    shape: Option<Arc<Cell>>,
    /// The algorithm and its parameters, or `None` for MSR.
    variant: Option<Arc<Variant>>,
    /// The most events that a trial may have, in place of the default. It changes no result.
    event_limit: Option<u64>,
}

impl Cell {
    /// `n` robots whose outermost homes are `d` apart, searching with expansion radius `r`.
    pub fn new(n: usize, d: f64, r: f64, placement: Placement) -> Result<Self> {
        limits::N.check(n as f64)?;
        let tag = match placement {
            Placement::Uniform => 0,
            Placement::Equidistant => 1,
            Placement::Explicit => return Err(Error::Input("explicit homes need `positions`".into())),
        };
        let homes_id = Fingerprint::of([tag, n as u64, d.to_bits()]);
        Ok(Self {
            n,
            d: limits::D.check(d)?,
            r: limits::R.check(r)?,
            placement,
            positions: None,
            homes_id,
            shape: None,
            variant: None,
            event_limit: None,
        })
    }

    /// Robots at fixed homes. The homes are sorted, and shifted in decimal so that the first is 0.
    pub fn explicit(positions: &[f64], r: f64) -> Result<Self> {
        let wrong = |why: String| Err(Error::Input(format!("`positions` {why}")));
        let n = positions.len();
        if limits::N.check(n as f64).is_err() {
            return wrong(format!("must list from {} to {} homes, not {n}", limits::N.min, limits::N.max));
        }
        if let Some(home) = positions.iter().find(|home| !home.is_finite()) {
            return wrong(format!("must be finite numbers, not {home}"));
        }
        // Adding zero turns -0 into 0.
        let mut given: Vec<f64> = positions.iter().map(|home| home + 0.0).collect();
        given.sort_by(f64::total_cmp);
        let origin = decimal(given[0]);
        let shift = |&home: &f64| if given[0] == 0.0 { home } else { nearest(&(decimal(home) - &origin)) };
        let homes: Arc<[f64]> = given.iter().map(shift).collect();
        if let Some(j) = (1..n).find(|&j| homes[j - 1] == homes[j]) {
            return wrong(format!("has two equal homes at {}: each robot needs its own", compact(given[j])));
        }
        let d = homes[n - 1];
        if limits::D.check(d).is_err() {
            return wrong(format!(
                "must span a distance `d` that is {}, not {}",
                limits::D.in_words(),
                compact(d)
            ));
        }
        let homes_id = Fingerprint::of([2, n as u64].into_iter().chain(homes.iter().map(|x| x.to_bits())));
        let r = limits::R.check(r)?;
        let positions = Some(homes);
        Ok(Self {
            n,
            d,
            r,
            placement: Placement::Explicit,
            positions,
            homes_id,
            shape: None,
            variant: None,
            event_limit: None,
        })
    }

    /// Reads a cell from the columns `n, d, r, placement, positions`.
    pub(crate) fn from_columns(n: usize, d: f64, r: f64, placement: &str, positions: &str) -> Result<Self> {
        match Placement::ALL.into_iter().find(|known| known.name() == placement) {
            Some(Placement::Explicit) => {
                let homes = positions.split(',').map(|home| home.trim().parse().unwrap_or(f64::NAN));
                Self::explicit(&homes.collect::<Vec<f64>>(), r)
            }
            Some(placement) => Self::new(n, d, r, placement),
            None => Err(Error::Input(format!("unknown placement `{placement}`"))),
        }
    }

    pub(crate) fn with_r(&self, r: f64) -> Result<Self> {
        Ok(Self { r: limits::R.check(r)?, ..self.clone() })
    }

    /// Returns this cell with another value of `r`, or of one of its algorithm's own parameters.
    pub(crate) fn with_value(&self, parameter: Parameter, value: f64) -> Result<Self> {
        if parameter == Parameter::R {
            return self.with_r(value);
        }
        Ok(self.under(self.signature(), |name| {
            if name == parameter.name() { Some(value) } else { self.parameter(name) }
        }))
    }

    /// Returns a cell with these explicit homes, stretched in decimal until the outermost are `d` apart.
    pub(crate) fn scaled_to(&self, d: f64) -> Result<Self> {
        let scale = |&home: &f64| nearest(&(decimal(home) * decimal(d) / decimal(self.d)));
        let homes: Vec<f64> = self.positions().unwrap_or_default().iter().map(scale).collect();
        Ok(Self { shape: Some(Arc::new(self.clone())), ..Self::explicit(&homes, self.r)? })
    }

    pub(crate) fn shape(&self) -> Option<&Self> {
        self.shape.as_deref()
    }

    /// Returns a cell with the same homes and `r` under an algorithm. A parameter that is not `given` gets
    /// its default.
    pub(crate) fn under(&self, signature: &Arc<Signature>, given: impl Fn(&str) -> Option<f64>) -> Self {
        let variant = (signature.name != MSR).then(|| Arc::new(Variant::new(signature, given)));
        Self { variant, ..self.clone() }
    }

    /// Returns this cell under another declaration of its algorithm, with the same values of the parameters.
    pub(crate) fn redeclared(&self, signature: &Arc<Signature>) -> Self {
        self.under(signature, |name| self.parameter(name))
    }

    /// Returns a cell with the same homes and `r`, under the algorithm and parameters of another cell.
    pub(crate) fn under_that_of(self, other: &Self) -> Self {
        Self { variant: other.variant.clone(), event_limit: other.event_limit, ..self }
    }

    /// Returns this cell with a value for a parameter that its algorithm lacks, so that a figure can place it
    /// on that axis.
    pub(crate) fn placed_at(&self, value: ParameterValue) -> Self {
        let mut variant =
            self.variant.as_deref().cloned().unwrap_or_else(|| Variant::new(Signature::msr(), |_| None));
        variant.values.push(value);
        Self { variant: Some(Arc::new(variant)), ..self.clone() }
    }

    /// Sets the most events that a trial may have on the event engine. It changes no result.
    pub fn with_event_limit(self, max_events: u64) -> Self {
        Self { event_limit: Some(max_events), ..self }
    }

    /// Sets the limit on a trial's events, or with `None` the default.
    pub(crate) fn with_max_events(self, max_events: Option<u64>) -> Self {
        Self { event_limit: max_events.or(self.event_limit), ..self }
    }

    pub(crate) fn event_limit(&self) -> Option<u64> {
        self.event_limit
    }

    /// The most events that a trial may have: the limit that was set, or else the default.
    pub(crate) fn most_events(&self) -> u64 {
        self.event_limit.unwrap_or_else(|| self.default_event_limit())
    }

    /// The default limit on events: a million, and 20 for each robot and each factor of `r` in `d`.
    pub(crate) fn default_event_limit(&self) -> u64 {
        let phases = self.phases_until(self.d).ceil() as u64;
        1_000_000 + 20 * self.n as u64 * (phases + 10)
    }

    /// Raises the limit on events to `max_events`, but never lowers it. That is for replaying trials that
    /// have ended before, perhaps under another limit.
    pub(crate) fn allowing_events(&self, max_events: Option<u64>) -> Self {
        Self {
            event_limit: max_events.filter(|&max_events| max_events > self.default_event_limit()),
            ..self.clone()
        }
    }

    /// The name of the algorithm.
    pub fn algorithm(&self) -> &str {
        self.signature().name
    }

    /// The value of one of the algorithm's own parameters, such as `delay`.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.own_values().iter().find(|(spec, _)| spec.name() == name).map(|&(_, value)| value)
    }

    pub(crate) fn signature(&self) -> &Arc<Signature> {
        self.variant.as_ref().map_or(Signature::msr(), |variant| &variant.signature)
    }

    pub(crate) fn own_values(&self) -> &[ParameterValue] {
        self.variant.as_ref().map_or(&[], |variant| &variant.values)
    }

    /// Whether the algorithm is MSR, which ids, columns and labels need not name.
    pub(crate) fn has_default_algorithm(&self) -> bool {
        self.variant.as_ref().is_none_or(|variant| variant.signature.name == MSR)
    }

    /// The number of robots.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The distance between the outermost homes.
    pub fn d(&self) -> f64 {
        self.d
    }

    /// The expansion radius: phase `p` reaches `r^p` from home.
    pub fn r(&self) -> f64 {
        self.r
    }

    /// The number of MSR's phases that pass before the reach has this length.
    pub(crate) fn phases_until(&self, length: f64) -> f64 {
        (libm::log(length) / libm::log(self.r)).max(0.0)
    }

    /// Where the robots start.
    pub fn placement(&self) -> Placement {
        self.placement
    }

    /// The homes of an explicit cell, rising from 0 to `d`.
    pub fn positions(&self) -> Option<&[f64]> {
        self.positions.as_deref()
    }

    /// The text of the `positions` column. It pastes into `trace --positions`, and between a file's brackets.
    pub(crate) fn positions_text(&self) -> String {
        let homes = self.positions().unwrap_or_default();
        homes.iter().map(|&home| compact(home)).collect::<Vec<_>>().join(",")
    }

    /// The placement's name, or the explicit homes cut short.
    pub(crate) fn homes_label(&self) -> String {
        match self.positions() {
            Some(homes) => homes_labels::label(homes, &BTreeSet::new()),
            None => self.placement.name().to_owned(),
        }
    }

    pub(crate) fn homes_id(&self) -> Fingerprint {
        self.homes_id
    }

    pub(crate) fn id(&self) -> Fingerprint {
        let id = self.homes_id.with(self.r.to_bits());
        self.variant_id().map_or(id, |variant| id.with_all(variant))
    }

    /// Returns a hash that the cells share which differ in their homes and `d` alone.
    pub(crate) fn id_without_homes(&self) -> Fingerprint {
        Fingerprint::of([self.n as u64, self.r.to_bits()]).with_all(self.variant_id().unwrap_or_default())
    }

    fn variant_id(&self) -> Option<Fingerprint> {
        self.variant.as_ref().filter(|_| !self.has_default_algorithm()).map(|variant| variant.id)
    }

    /// The flags of `trace` that describe the cell. They name MSR too, to pick it in a folder with other algorithms.
    pub(crate) fn flags(&self) -> String {
        self.flags_of(Parameter::identifying(self))
    }

    /// The flags that give these parameters the cell's values.
    pub(crate) fn flags_of(&self, parameters: impl Iterator<Item = Parameter>) -> String {
        let flag = |parameter: Parameter| match (parameter, &self.positions) {
            (Parameter::N | Parameter::D, Some(_)) => None,
            (Parameter::Placement, Some(_)) => Some(format!("--positions {}", self.positions_text())),
            _ => Some(format!("--{} {}", parameter.name().replace('_', "-"), parameter.of(self).in_full())),
        };
        parameters.filter_map(flag).collect::<Vec<_>>().join(" ")
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        (self.homes_id, self.r, self.variant_id()) == (other.homes_id, other.r, other.variant_id())
    }
}

impl Eq for Cell {}

impl Hash for Cell {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |parameter: Parameter| match parameter.spec() {
            Some(spec) => format!("{} = {}", spec.name(), parameter.of(self).in_full()),
            None if parameter == Parameter::Placement => self.homes_label(),
            None => parameter.describe(self),
        };
        f.write_str(&Parameter::all_of([self]).into_iter().map(part).collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsorted_and_shifted_homes_are_the_same_cell() {
        let cell = Cell::explicit(&[85.3, 10.3, 10.4], 1.28).unwrap();
        assert_eq!(cell.positions().unwrap(), [0.0, 0.1, 75.0]);
        assert_eq!(cell, Cell::explicit(&[-0.0, 0.1, 75.0], 1.28).unwrap());
    }

    #[test]
    fn columns_give_the_cell_back() {
        let cell = Cell::explicit(&[0.0, 1e-9, 1.0 / 3.0, 1e9], 1.5).unwrap();
        assert_eq!(Cell::from_columns(4, 1e9, 1.5, "explicit", &cell.positions_text()).unwrap(), cell);
    }
}
