//! How many cells become one number.

use super::Parameter;

/// The two ways to make one ratio of all values of `d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Criterion {
    Worst,
    Mean,
}

impl Criterion {
    pub const ALL: [Self; 2] = [Self::Worst, Self::Mean];

    pub fn name(self) -> &'static str {
        match self {
            Self::Worst => "worst",
            Self::Mean => "mean",
        }
    }
}

/// What a largest value or an average runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Over {
    /// The values that the cells have of a parameter, each with the same weight.
    Values(Parameter),
    /// All `d` of one period, of which the cells are a sample.
    Period,
}

impl Over {
    pub fn parameter(self) -> Parameter {
        match self {
            Self::Values(parameter) => parameter,
            Self::Period => Parameter::D,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Values(parameter) => parameter.name(),
            Self::Period => "period",
        }
    }

    /// Returns all that a reduction can run over, given these parameters. A parameter that is called `period`
    /// keeps its name.
    pub fn all(parameters: &[Parameter]) -> Vec<Self> {
        let mut all: Vec<Self> = parameters.iter().copied().map(Self::Values).collect();
        if all.iter().all(|over| over.name() != Self::Period.name()) {
            all.push(Self::Period);
        }
        all
    }
}

/// The largest, over some parameters, of the averages over others. A period is reduced before all else.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reduction {
    pub max_over: Vec<Over>,
    pub mean_over: Vec<Over>,
}

impl Reduction {
    /// Returns the reduction to the worst or to the mean over all of `over`.
    pub fn by(criterion: Criterion, over: Vec<Over>) -> Self {
        match criterion {
            Criterion::Worst => Self { max_over: over, mean_over: Vec::new() },
            Criterion::Mean => Self { max_over: Vec::new(), mean_over: over },
        }
    }

    pub fn all(&self) -> impl Iterator<Item = Over> {
        self.max_over.iter().chain(&self.mean_over).copied()
    }

    /// Returns the reduced parameters of which each single value counts. `d` is not among them if it only
    /// samples a period.
    pub fn by_value(&self) -> Vec<Parameter> {
        self.all().filter(|&over| over != Over::Period).map(Over::parameter).collect()
    }

    pub fn reduces(&self, parameter: Parameter) -> bool {
        self.all().any(|over| over.parameter() == parameter)
    }

    /// Describes the reduction, as in "worst over d and placement", or returns an empty text. `period` has
    /// the words for a period.
    pub fn describe(&self, period: &str) -> String {
        let part = |what: &str, all: &[Over]| {
            let mut all = all.to_vec();
            all.sort_by_key(|over| {
                Parameter::COMMON.iter().position(|&it| it == over.parameter()).ok_or(over.name())
            });
            all.dedup();
            let names: Vec<&str> =
                all.into_iter().map(|over| if over == Over::Period { period } else { over.name() }).collect();
            (!names.is_empty()).then(|| format!("{what} over {}", names.join(" and ")))
        };
        let parts = [part("worst", &self.max_over), part("average", &self.mean_over)];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" of the ")
    }

    /// Returns whether the worst or the mean is taken over a period, or `None` if neither is.
    pub fn of_period(&self) -> Option<Criterion> {
        if self.max_over.contains(&Over::Period) {
            Some(Criterion::Worst)
        } else {
            self.mean_over.contains(&Over::Period).then_some(Criterion::Mean)
        }
    }
}
