//! The sum over all coins, phase by phase: the states of the robots still to be simulated, each with its
//! probability.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::domain::Domain;
use super::instance::{Instance, MOST_PLAYS_AT_ONCE, MOST_POSITIONS, WorkLimitExceeded};
use super::position::Position;
use super::sums::Sums;
use crate::model::Fingerprint;
use crate::sim::Phase;

/// Positions less likely than this are dropped. Within the limits on work, they add up to no more than
/// rounding.
const NEGLIGIBLE: f64 = 1e-20;
/// Two places are merged if they differ by under this share of a tie's tolerance. That is well above
/// rounding, and too little to decide a contact.
const GRAIN: f64 = 0.25;

type Chances<T> = BTreeMap<Fingerprint, (Position<T>, f64)>;

/// A phase that cannot be played until the domain is cut.
#[derive(Clone)]
struct Waiting<T, Doubt> {
    phase: usize,
    position: Position<T>,
    chance: f64,
    doubt: Doubt,
}

#[derive(Clone)]
pub struct Frontier<D: Domain> {
    pub sums: Sums<D::Length>,
    /// The chance that all are still single when the sum hands over to the tail.
    pub lingering: f64,
    /// The positions with their chances, by the index of their next phase.
    tables: BTreeMap<usize, Chances<D::Length>>,
    waiting: Vec<Waiting<D::Length, D::Doubt>>,
}

impl<D: Domain> Frontier<D> {
    /// Returns the frontier at the start of a trial, moved past the rounds in which no gap can close.
    pub fn of_start(instance: &mut Instance<D::Length>) -> Result<Self, WorkLimitExceeded> {
        let n = instance.n();
        let mut sums = Sums::zero(n);
        let mut round = 0;
        loop {
            let first = instance.phase(2 * round);
            let second = instance.phase(2 * round + 1);
            if 2.0 * (second.reach + second.tie) >= instance.narrowest {
                break;
            }
            // Each round's coin is fair, so a robot starts on the side that it heads for as often as on the
            // other.
            let walk = 2.0 * first.reach + second.reach;
            sums.count(1.0, repeat_n(walk.into(), n), (second.end - first.start).into(), 1.0);
            round += 1;
        }
        let sides: u64 = if round == 0 { 1 } else { 1 << n };
        if sides << n > MOST_PLAYS_AT_ONCE {
            return Err(WorkLimitExceeded);
        }
        Ok(Self { sums, ..Self::of_singles(instance, round, &Vec::from_iter(0..sides)) })
    }

    /// Returns the frontier at the start of a round, after one in which all coins agreed.
    pub fn of_agreement(instance: &mut Instance<D::Length>, round: usize) -> Self {
        Self::of_singles(instance, round, &[0, u64::MAX])
    }

    fn of_singles(instance: &mut Instance<D::Length>, round: usize, sides: &[u64]) -> Self {
        let mut frontier = Self {
            sums: Sums::zero(instance.n()),
            lingering: 0.0,
            tables: BTreeMap::new(),
            waiting: Vec::new(),
        };
        let reach = if round == 0 { 0.0 } else { instance.phase(2 * round - 1).reach };
        for &side in sides {
            let position = Position::of_singles(&instance.homes, reach, side);
            frontier.add(&instance.phase(2 * round), position, 1.0 / sides.len() as f64);
        }
        frontier
    }

    /// Returns the comparison along which the domain must be cut for the sum to go on, or `None` if `advance`
    /// has finished.
    pub fn doubt(&self) -> Option<&D::Doubt> {
        self.waiting.first().map(|waiting| &waiting.doubt)
    }

    /// Plays all positions that the domain decides. Those whose robots are all single at `tail_round` are
    /// left to the tail, as `lingering`.
    pub fn advance(
        &mut self,
        instance: &mut Instance<D::Length>,
        domain: &D,
        tail_round: usize,
    ) -> Result<(), WorkLimitExceeded> {
        let released: Vec<_> =
            self.waiting.extract_if(.., |waiting| domain.settles(&waiting.doubt)).collect();
        for Waiting { phase, position, chance, .. } in released {
            self.play(instance, domain, phase, &position, chance);
        }
        // Playing on past a doubt is work that all parts of the domain share. Before the decisive round it
        // is wasted, as the waiting positions would lead to the same ones again.
        while let Some(next) = self.tables.first_entry()
            && (self.waiting.is_empty() || *next.key() >= 2 * instance.decisive_round)
        {
            let (phase, table) = next.remove_entry();
            // Each phase is summed by itself, so that rounding does not pile up.
            let before = std::mem::replace(&mut self.sums, Sums::zero(instance.n()));
            self.play_table(instance, domain, phase, table, phase >= 2 * tail_round)?;
            self.sums.add(1.0, &before);
        }
        Ok(())
    }

    fn play_table(
        &mut self,
        instance: &mut Instance<D::Length>,
        domain: &D,
        phase: usize,
        mut table: Chances<D::Length>,
        in_tail: bool,
    ) -> Result<(), WorkLimitExceeded> {
        let begins_round = phase.is_multiple_of(2);
        let flips = |position: &Position<_>| if begins_round { 1_u64 << position.singles() } else { 1 };
        table.retain(|_, (position, chance)| {
            let lingers = in_tail && begins_round && position.singles() == instance.n();
            self.lingering += if lingers { *chance } else { 0.0 };
            !lingers && *chance >= NEGLIGIBLE
        });
        instance.spend(table.values().map(|(position, _)| flips(position)).sum())?;
        for (mut position, chance) in table.into_values() {
            let flips = flips(&position);
            for coins in 0..flips {
                if begins_round {
                    position.flip(coins);
                }
                self.play(instance, domain, phase, &position, chance / flips as f64);
            }
            if self.tables.get(&(phase + 1)).is_some_and(|next| next.len() > MOST_POSITIONS) {
                return Err(WorkLimitExceeded);
            }
        }
        Ok(())
    }

    fn play(
        &mut self,
        instance: &mut Instance<D::Length>,
        domain: &D,
        index: usize,
        position: &Position<D::Length>,
        chance: f64,
    ) {
        let phase = instance.phase(index);
        match domain.play(position, &instance.homes, &phase) {
            Ok(step) => {
                let walks = position.carriers().map(|leader| step.walks[leader]);
                self.sums.count(chance, walks, step.time, f64::from(!phase.is_second()));
                if let Some(next) = step.next {
                    self.add(&instance.phase(index + 1), next, chance);
                }
            }
            Err(doubt) => {
                self.waiting.push(Waiting { phase: index, position: position.clone(), chance, doubt });
            }
        }
    }

    fn add(&mut self, phase: &Phase, position: Position<D::Length>, chance: f64) {
        let key = position.key(|key, place| D::key(key, place, GRAIN * phase.tie));
        self.tables.entry(phase.index).or_default().entry(key).or_insert((position, 0.0)).1 += chance;
    }
}
