//! The homes on which the algorithms are compared for one `n`, and the settings that have them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Contender;
use crate::model::{Cell, Fingerprint, Metric, Parameter};
use crate::stats::{Confidence, Row};
use crate::theory::selection::{Candidate, HOMES, Obstacle, Selection};
use crate::theory::series::{Series, differing_in};

type Homes = BTreeSet<Fingerprint>;

pub struct SharedHomes<'a> {
    pub candidates: Vec<Candidate<'a>>,
    pub is_over_period: bool,
    pub left_out: Vec<(Cell, Obstacle)>,
}

impl<'a> SharedHomes<'a> {
    /// A period of `d` if every contender has a setting that covers one, and else whichever homes there are.
    pub fn of(rows: &[&'a Row]) -> Self {
        let mut of_contenders = BTreeMap::<Contender, Homes>::new();
        for row in rows.iter().filter(|row| is_usable(row)) {
            of_contenders.entry(Contender::of(&row.cell)).or_default().insert(row.cell.homes_id());
        }
        let shared = common(of_contenders.values());
        let at_shared: Vec<&Row> =
            rows.iter().copied().filter(|row| shared.contains(&row.cell.homes_id())).collect();

        let Selection { ranked, unranked } = Selection::of(&at_shared, 1);
        let has_period: BTreeSet<Contender> =
            ranked.iter().map(|setting| Contender::of(setting.cell())).collect();
        let is_over_period = !ranked.is_empty() && has_period.len() == of_contenders.len();
        let candidates = if is_over_period { ranked } else { on_common_homes(&at_shared) };

        let setting = |cell: &Cell| Parameter::all_but(&HOMES, cell);
        let taking_part: BTreeSet<_> = candidates.iter().map(|candidate| setting(candidate.cell())).collect();
        let obstacles: BTreeMap<_, _> = unranked.iter().map(|(it, why)| (setting(it.cell()), *why)).collect();
        let mut left_out = Vec::new();
        for (setting, rows) in differing_in(&HOMES, rows.iter().copied()) {
            if !taking_part.contains(&setting) {
                let over_period = obstacles.get(&setting).copied().filter(|_| is_over_period);
                left_out.push((rows[0].cell.clone(), over_period.unwrap_or_else(|| obstacle(&rows))));
            }
        }
        Self { candidates, is_over_period, left_out }
    }
}

fn is_usable(row: &Row) -> bool {
    row.interval(Metric::DistanceRatio, Confidence::NINETY_FIVE).is_some()
}

fn common<'a>(all: impl Iterator<Item = &'a Homes>) -> Homes {
    all.cloned().reduce(|a, b| &a & &b).unwrap_or_default()
}

/// Why a setting is left out where no period is asked of it.
fn obstacle(rows: &[&Row]) -> Obstacle {
    let otherwise =
        if rows.iter().all(|row| is_usable(row)) { Obstacle::OtherCells } else { Obstacle::FewTrials };
    Obstacle::of_tail(rows).unwrap_or(otherwise)
}

/// Takes the homes of all settings, or those of each contender's fullest one, whichever compares more cells.
fn on_common_homes<'a>(rows: &[&'a Row]) -> Vec<Candidate<'a>> {
    let usable = rows.iter().copied().filter(|row| is_usable(row));
    let with_homes = |rows: Vec<&'a Row>| (rows.iter().map(|row| row.cell.homes_id()).collect(), rows);
    let mut settings: Vec<(Homes, Vec<&Row>)> =
        differing_in(&HOMES, usable).into_values().map(with_homes).collect();
    let mut fullest = BTreeMap::<Contender, &Homes>::new();
    for (homes, rows) in &settings {
        let known = fullest.entry(Contender::of(&rows[0].cell)).or_insert(homes);
        if homes.len() > known.len() {
            *known = homes;
        }
    }
    let options = [common(settings.iter().map(|setting| &setting.0)), common(fullest.into_values())];
    let cells = |homes: &Homes| {
        let having = settings.iter().filter(|setting| setting.0.is_superset(homes)).count();
        (having > 1 && !homes.is_empty(), having * homes.len())
    };
    let chosen = options.into_iter().min_by_key(|homes| Reverse(cells(homes))).unwrap_or_default();
    settings.retain(|setting| !chosen.is_empty() && setting.0.is_superset(&chosen));

    let candidate = |(_, rows): (Homes, Vec<&'a Row>)| {
        let at_chosen = rows.into_iter().filter(|row| chosen.contains(&row.cell.homes_id()));
        Candidate(differing_in(&[Parameter::D], at_chosen).into_values().map(Series::new).collect())
    };
    settings.into_iter().map(candidate).collect()
}
