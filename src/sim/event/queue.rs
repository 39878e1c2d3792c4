//! The event queue: a tournament tree with a leaf for each robot, which holds that robot's next event.

/// A time later than any event. It is finite, so that its last bits are free.
pub const NEVER: f64 = 1e300;
const FAN_OUT: usize = 4;
const ROOT_WIDTH: usize = 16;

/// A robot's next event: the end of its step, or a contact with one of its neighbours.
#[derive(Clone, Copy)]
pub struct Due(u32);

impl Due {
    #[inline(always)]
    pub fn new(robot: usize, is_contact: bool, is_on_left: bool) -> Self {
        Self((robot as u32) << 2 | u32::from(is_on_left) << 1 | u32::from(is_contact))
    }

    #[inline(always)]
    pub fn robot(self) -> usize {
        (self.0 >> 2) as usize
    }

    #[inline(always)]
    pub fn is_on_left(self) -> bool {
        self.0 & 2 != 0
    }

    #[inline(always)]
    pub fn is_contact(self) -> bool {
        self.0 & 1 != 0
    }
}

/// A node of the tree, with the earliest event below each child. The last bits of a time are its slot, so
/// that a minimum names its winner without a branch. That moves a time by far less than the tolerance for
/// ties.
#[derive(Clone)]
struct TreeNode<const WIDTH: usize> {
    times: [f64; WIDTH],
    events: [Due; WIDTH],
}

#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl<const WIDTH: usize> TreeNode<WIDTH> {
    const EMPTY: Self = Self { times: [NEVER; WIDTH], events: [Due(0); WIDTH] };

    #[inline(always)]
    fn set(&mut self, child: usize, (time, event): (f64, Due)) {
        let slot = child % WIDTH;
        self.times[slot] = f64::from_bits(time.to_bits() & !(WIDTH as u64 - 1) | slot as u64);
        self.events[slot] = event;
    }

    #[inline(always)]
    fn earliest(&self) -> (f64, Due) {
        let fours = self.times.as_chunks::<4>().0;
        let [a, b, c, d] =
            fours[1..].iter().fold(fours[0], |least, four| std::array::from_fn(|i| min(least[i], four[i])));
        let time = min(min(a, c), min(b, d));
        (time, self.events[time.to_bits() as usize % WIDTH])
    }
}

#[derive(Clone)]
pub struct EventQueue {
    root: TreeNode<ROOT_WIDTH>,
    /// The levels below the root, from the leaves up. A few robots need none.
    levels: Vec<Vec<TreeNode<FAN_OUT>>>,
}

impl EventQueue {
    pub fn new(robots: usize) -> Self {
        let children = std::iter::successors(Some(robots), |count| Some(count.div_ceil(FAN_OUT)));
        let level = |children: usize| vec![TreeNode::EMPTY; children.div_ceil(FAN_OUT)];
        Self {
            root: TreeNode::EMPTY,
            levels: children.take_while(|&count| count > ROOT_WIDTH).map(level).collect(),
        }
    }

    /// Replaces a robot's event.
    #[inline(always)]
    pub fn set(&mut self, time: f64, event: Due) {
        let mut child = event.robot();
        let mut entry = (time, event);
        for level in &mut self.levels {
            let node = &mut level[child / FAN_OUT];
            node.set(child, entry);
            child /= FAN_OUT;
            entry = node.earliest();
        }
        self.root.set(child, entry);
    }

    #[inline(always)]
    pub fn earliest(&self) -> (f64, Due) {
        self.root.earliest()
    }
}
