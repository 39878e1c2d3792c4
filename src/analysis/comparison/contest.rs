//! The verdict on an algorithm against the baseline, and what would settle an open one.

use super::narrowing::narrowing;
use super::setting::{Ranges, Rating, tuned};
use super::standing::{BestSetting, OpenSetting, Ratios, Standing};
use crate::analysis::Caveat;
use crate::model::{Cell, Value};
use crate::stats::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Better,
    Worse,
    NotToldApart,
}

/// What it would take to tell two algorithms apart.
pub enum Need {
    OneRange,
    Trials,
    ValuesOfD,
    /// A larger `d` can cost less by more than the two differ, and no finer grid shrinks the allowance for that.
    RisingCost,
    /// Neither algorithm has an upper end. The setting is the one that measured lowest for one of them.
    UpperEnd(OpenSetting),
    /// This setting has no upper end, and its lower end reaches the other algorithm's interval.
    RulingOut(OpenSetting),
    /// Heavy tails alone leave the verdict open, and these words of `--fixed` leave them out.
    Narrowing(String),
}

pub struct Contest {
    pub verdict: Verdict,
    /// The best setting's ratios over the baseline's. `None` if either has no trials, or an infinite mean.
    pub quotients: Option<Ratios>,
    /// Whether both best settings have an upper end, so that the quotients are estimates.
    pub is_firm: bool,
    /// An interval for the quotient of the two truly best settings.
    pub interval: Interval,
    /// What would settle the verdict. It is empty unless the two algorithms are not told apart.
    pub needs: Vec<Need>,
    /// Each setting without an upper end that measured lower than its algorithm's best, with the quotient that
    /// it would give in the place of that.
    pub lower: Vec<(OpenSetting, f64)>,
    /// How the ranges of `d` of the two best settings lie to each other.
    pub ranges: Ranges,
    /// If just one of the two has a shared compass: that algorithm, and the other.
    pub compass: Option<[&'static str; 2]>,
}

impl Contest {
    /// Sets two algorithms against each other. `fall` is the fall of the cost that their intervals allow for.
    pub fn of(ours: &Standing, baseline: &Standing, fall: f64) -> Self {
        let is_finite = |best: &BestSetting| best.caveat != Some(Caveat::InfiniteMean);
        let bests = ours.best().filter(is_finite).zip(baseline.best().filter(is_finite));
        // An infinite mean is the same on any range.
        let shown = ours.shown().zip(baseline.shown()).filter(|_| bests.is_some());
        let ranges =
            shown.map_or(Ranges::Equal, |(ours, theirs)| ours.setting.ranges_against(theirs.setting));
        let interval = match ranges {
            Ranges::Disjoint => Interval { low: 0.0, high: f64::INFINITY },
            Ranges::Equal | Ranges::Different => ours.interval.over(baseline.interval),
        };
        let verdict = if interval.high < 1.0 {
            Verdict::Better
        } else if interval.low > 1.0 {
            Verdict::Worse
        } else {
            Verdict::NotToldApart
        };
        let mut by_upper_end = [ours, baseline];
        by_upper_end.sort_by_key(|standing| Value::number(standing.interval.high));
        let [leader, rival] = by_upper_end;
        let is_open = verdict == Verdict::NotToldApart;
        let mut pair = [ours, baseline].map(|standing| standing.ratings[0].setting.cell.signature());
        pair.sort_by_key(|signature| signature.shares_compass);
        let [without, with] = pair;
        let has_advantage = (without.shares_compass, with.shares_compass) == (Some(false), Some(true));
        Self {
            compass: has_advantage.then_some([with.name, without.name]),
            verdict,
            quotients: bests.as_ref().map(|(ours, theirs)| ours.ratios.over(theirs.ratios)),
            is_firm: bests.as_ref().is_some_and(|(ours, theirs)| ours.has_upper_end && theirs.has_upper_end),
            interval,
            lower: bests.as_ref().map(|(ours, theirs)| lower_settings(ours, theirs)).unwrap_or_default(),
            needs: match ranges {
                Ranges::Disjoint => vec![Need::OneRange],
                _ if is_open => needs(leader, rival, fall),
                _ => Vec::new(),
            },
            ranges,
        }
    }
}

/// Returns what would settle an open verdict. `leader` has the lesser upper end, so it would win if the lower
/// ends of `rival` rose above that.
fn needs(leader: &Standing, rival: &Standing, fall: f64) -> Vec<Need> {
    let leading = &leader.ratings[0];
    if leading.estimate.is_none() {
        let lowest = [leader.open(leading), rival.open(&rival.ratings[0])];
        return lowest.into_iter().flatten().map(Need::UpperEnd).collect();
    }
    let reaching = || rival.ratings.iter().filter(|rating| rating.interval.low <= leader.interval.high);
    let closest = reaching().find(|rating| rating.estimate.is_some());
    let mut needs = closest.map(|closest| narrower_intervals(leading, closest, fall)).unwrap_or_default();
    needs.extend(reaching().find_map(|rating| rival.open(rating)).map(Need::RulingOut));
    if reaching().all(|rating| rating.setting.caveat == Some(Caveat::HeavyTail)) {
        let heavy: Vec<&Cell> = reaching().map(|rating| rating.setting.cell).collect();
        let all: Vec<&Cell> = leader.settings().chain(rival.settings()).map(|setting| setting.cell).collect();
        let bests = [leading, &rival.ratings[0]].map(|rating| rating.setting.cell);
        let fixed =
            tuned(bests[1]).into_iter().find_map(|parameter| narrowing(parameter, &all, &bests, &heavy));
        needs.extend(fixed.map(Need::Narrowing));
    }
    needs
}

fn lower_settings(ours: &BestSetting, baseline: &BestSetting) -> Vec<(OpenSetting, f64)> {
    let measured = |best: &BestSetting| best.lower.clone().and_then(|open| Some((open.measured?, open)));
    let of_ours = measured(ours).map(|(ratio, open)| (open, ratio / baseline.ratios.compared));
    let of_baseline = measured(baseline).map(|(ratio, open)| (open, ours.ratios.compared / ratio));
    of_ours.into_iter().chain(of_baseline).collect()
}

/// Returns which margins must shrink to separate two settings: those of the trials, of the gaps in `d`, or
/// both. A margin is named if it spans their difference on its own. If neither does, the larger is named.
fn narrower_intervals(one: &Rating, other: &Rating, fall: f64) -> Vec<Need> {
    let (lower, higher) = if one.measured <= other.measured { (one, other) } else { (other, one) };
    let (Some(a), Some(b)) = (lower.estimate, higher.estimate) else { return Vec::new() };
    if libm::log(b.value / a.value) < fall {
        return vec![Need::RisingCost];
    }
    if !(lower.setting.is_finished() && higher.setting.is_finished()) {
        return vec![Need::Trials];
    }
    let of_gaps = a.gaps.above + b.gaps.below;
    let of_trials = (lower.interval.high - a.value) + (b.value - higher.interval.low) - of_gaps;
    let too_wide = (b.value - a.value).min(of_gaps.max(of_trials));
    let margins = [(of_trials, Need::Trials), (of_gaps, Need::ValuesOfD)];
    margins.into_iter().filter(|&(margin, _)| margin > 0.0 && margin >= too_wide).map(|it| it.1).collect()
}
