//! The scans that decide, in all lanes at once. A *cluster* is a run of leaders with one end point.

use fearless_simd::Simd;

use super::batch::{Marks, SlotMasks, States};
use super::bits::Bits;
use super::lanes::Masks;

/// The lanes that need the optional parts of the main scans.
pub struct Needs<const V: usize> {
    /// A single and a boundary robot face each other.
    pub turns: Bits<V>,
    /// Some slot is dead or internal.
    pub followers: Bits<V>,
}

/// Works out who goes where, and which singles face each other.
#[inline(always)]
pub fn steer<S: Simd, const V: usize, const HALF: usize>(
    marks: &mut [Marks<V>],
    masks: &mut [SlotMasks<V>],
) -> Needs<V> {
    let [mut previous_yields, mut previous_pushes, mut turns, mut followers] = [Bits::NONE; 4];
    for (mark, masks) in marks.iter_mut().zip(&mut *masks) {
        let States { alive, single, left, right, right_first } = mark.kind;
        let moves = single | left | right;
        let goes_right = if HALF == 0 { right_first } else { !right_first };
        mark.rightward = moves & goes_right;
        mark.yields = single & goes_right;

        masks.alive = Masks::of::<S>(alive);
        masks.moves = Masks::of::<S>(moves);
        masks.rightward = Masks::of::<S>(goes_right);
        masks.yields = Masks::of::<S>(mark.yields);
        mark.faces = single & !goes_right & previous_yields;

        mark.touches = Bits::NONE;
        mark.beyond = Bits::NONE;
        followers |= !moves;
        turns |= !goes_right & ((single & previous_pushes) | ((left | right) & previous_yields));
        // A single carries nobody, so no dead slot lies between it and the next leader.
        previous_yields = mark.yields;
        previous_pushes = alive.select((left | right) & goes_right, previous_pushes);
    }
    let mut next_faces = Bits::NONE;
    for (mark, masks) in marks.iter_mut().zip(masks).rev() {
        mark.faced = mark.yields & next_faces;
        masks.blocks = Masks::of::<S>(mark.kind.left | mark.kind.right | mark.faces | mark.faced);
        next_faces = mark.faces;
    }
    Needs { turns, followers }
}

/// The lanes whose clusters need more than the main scans.
pub struct Clusters<const V: usize> {
    /// All leaders ended together: the rendezvous.
    pub just_one: Bits<V>,
    /// A cluster has an L and then an R going the same way, so the order in time matters.
    pub order_matters: Bits<V>,
    /// An L and an R met around internals, and must share those out.
    pub shared: Bits<V>,
}

/// Left to right: finds each R that met its L and was not then reached by an R from further left.
#[inline(always)]
pub fn pair<const V: usize, const HALF: usize>(marks: &mut [Marks<V>]) -> Clusters<V> {
    let [mut one_ended, mut two_ended, mut order_matters, mut shared, mut previous_touches] = [Bits::NONE; 5];
    // These describe the cluster so far: it has an internal, it has an L, that L went right, and an R came in
    // from the left.
    let [mut has_internal, mut has_left, mut left_went_right, mut pushed] = [Bits::NONE; 4];
    for mark in marks {
        let States { alive, single, left, right, .. } = mark.kind;
        mark.touches &= alive;
        let ends = alive & !mark.touches;
        mark.faces &= previous_touches;
        mark.faced &= mark.touches;
        let mut met_its_left = mark.faces;
        if HALF == 1 {
            let closes = right & has_left;
            order_matters |= closes & !(left_went_right ^ mark.rightward);
            met_its_left |= closes;
            shared |= closes & has_internal;
            has_internal = (has_internal | (alive & !(single | left | right))) & !ends;
            left_went_right = left.select(mark.rightward, left_went_right);
            has_left = (has_left | left) & !ends;
        }
        mark.apart = met_its_left & !pushed;
        pushed = (pushed | (right & mark.rightward)) & !ends;
        previous_touches = alive.select(mark.touches, previous_touches);
        two_ended |= one_ended & ends;
        one_ended |= ends;
    }
    Clusters { just_one: !two_ended, order_matters, shared }
}

/// Right to left: turns each cluster into one leader, or an L and an R.
/// Each slot gets the kind of its leader as gathered so far, so the leftmost has the final one.
/// Returns the lanes in which an L or an R moves to another slot.
#[inline(always)]
pub fn group<S: Simd, const V: usize, const HALF: usize>(
    marks: &mut [Marks<V>],
    masks: &mut [SlotMasks<V>],
) -> Bits<V> {
    let mut leader = States::default();
    let mut moving = Bits::NONE;
    // The leader is an R that stays apart, and takes only the internals that it passed on its way.
    let mut closed = Bits::NONE;
    for (mark, masks) in marks.iter_mut().zip(masks).rev() {
        let States { alive, single, right_first, .. } = mark.kind;
        let left = mark.kind.left | mark.faced;
        let right = mark.kind.right | mark.faces;
        let joins = mark.touches & if HALF == 0 { !closed } else { !closed | mark.beyond };
        let cancels = joins & right & leader.left;
        let carries = joins & (left | right) & !leader.right & !cancels;
        let own = (alive & !joins) | carries;
        leader = States {
            alive,
            single: single & !joins & !mark.faces & !mark.faced,
            left: own.select(left, leader.left & !cancels),
            right: own.select(right, leader.right),
            right_first: own.select(right_first, leader.right_first),
        };
        closed = own.select(mark.apart, closed);
        mark.kind = leader;
        mark.joins = joins | !alive;
        masks.inherits = Masks::of::<S>(!own);
        moving |= alive & !own & (leader.left | leader.right);
    }
    moving
}

/// Left to right: kills the slots whose leaders moved into the one before, and all finished lanes.
/// Returns the lanes that still have a single.
#[inline(always)]
pub fn mark_dead<const V: usize>(marks: &mut [Marks<V>], running: Bits<V>) -> Bits<V> {
    let [mut previous_joins, mut singles] = [Bits::NONE; 2];
    for Marks { kind, joins, .. } in marks {
        let alive = kind.alive & !previous_joins & running;
        previous_joins = kind.alive.select(*joins, previous_joins);
        *kind = kind.within(alive);
        singles |= kind.single;
    }
    singles
}
