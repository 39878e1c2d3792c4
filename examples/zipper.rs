//! Zipper: robots find their first neighbour by zigzags with random pauses. Those that have met form a
//! segment, whose two ends look outward in both directions at once, and then close in and gather the rest.
//!
//! Like MSR, it needs a common start and the number of robots. It needs no compass. The rules are ours.

use rendezvous::{
    Algorithm, Cell, Neighbour, ParameterSpec, Parameters, Program, Reaction, Robot, Side, Step, pow,
};

/// The rules, with the parameters of one cell.
pub struct Zipper {
    n: usize,
    r: f64,
    rest: f64,
    look: f64,
}

/// What one robot remembers: its role, and all that it needs for that role.
#[derive(Clone, Copy, Default)]
pub enum Role {
    /// It has not taken its first step.
    #[default]
    New,
    /// It has met nobody yet.
    Single(Single),
    /// It is the outermost robot on one side of a segment.
    End(End),
    /// It stands inside a segment, until an end picks it up.
    Internal,
}

/// A single's zigzag.
#[derive(Clone, Copy)]
pub struct Single {
    next_leg: Leg,
    trips: u32,
    /// Where this trip turns, measured from home. Its size is the reach, and its sign the side.
    turn: f64,
}

#[derive(Clone, Copy)]
enum Leg {
    Rest,
    Out,
    Back,
}

/// What an end knows of its segment.
#[derive(Clone, Copy)]
pub struct End {
    /// The side on which the rest of the segment lies.
    inward: Side,
    /// The segment has at least so many robots.
    count: usize,
    /// Its next step is outward. After that step it closes in.
    will_look_out: bool,
}

impl Algorithm for Zipper {
    const NAME: &'static str = "zipper";
    const VERSION: u32 = 1;
    const PARAMETERS: &'static [ParameterSpec] = &[
        ParameterSpec::number("rest", 2.2, 1e-3..=1e3).label("longest rest, in reaches"),
        ParameterSpec::number("look", 0.8, 1e-3..=1e3).label("length of a look, in clocks"),
    ];
    const PRIVATE_DIRECTIONS: bool = true;
    type Memory = Role;

    fn new(parameters: &Parameters) -> Result<Self, String> {
        Ok(Self {
            n: parameters.n(),
            r: parameters.r(),
            rest: parameters.get("rest")?,
            look: parameters.get("look")?,
        })
    }

    fn next(&self, robot: &mut Robot<Role>) -> Step {
        match robot.memory {
            Role::New => {
                // With a random first reach, no length is special to the zigzag.
                let side = robot.flip_coin();
                let reach = pow(self.r, robot.uniform() - 1.0);
                self.zigzag(robot, Single { next_leg: Leg::Rest, trips: 0, turn: side * reach })
            }
            Role::Single(single) => self.zigzag(robot, single),
            Role::End(end) => self.look_out_or_close_in(robot, end),
            Role::Internal => Step::Stay,
        }
    }

    fn meet(&self, robot: &mut Robot<Role>, other: &Neighbour<Role>) -> Reaction {
        let become_end = |count: usize| {
            // Once the segment has all robots, there is nobody to look for.
            Role::End(End { inward: other.side, count, will_look_out: count < self.n })
        };
        robot.memory = match (robot.memory, *other.memory) {
            // Two singles start a segment.
            (Role::Single(_), Role::Single(_)) => become_end(2),

            // A single takes the place of the end that finds it. If it was the last, the two close in together.
            (Role::Single(_), Role::End(end)) => become_end(end.count + 1),
            (Role::End(end), Role::Single(_)) if end.count + 1 == self.n => return Reaction::Follow,
            (Role::End(_), Role::Single(_)) => Role::Internal,

            // The ends of one segment have closed in, and now carry all its robots.
            (Role::End(end), Role::End(_)) if other.side == end.inward => {
                become_end(2 + robot.followers() + other.followers)
            }
            // Two segments join, and their two other ends remain.
            (Role::End(_), Role::End(_)) => Role::Internal,

            // An end that closes in picks up the internal robots on its way.
            (Role::Internal, Role::End(_)) => return Reaction::Follow,
            _ => return Reaction::GoOn,
        };
        Reaction::NewStep
    }

    /// This holds for these rules alone. Once the reaches dwarf `d`, singles miss each other only if their timing
    /// agrees to within about `d`. That gets less likely with every trip. A segment needs no luck at all.
    fn has_heavy_tail(_cell: &Cell) -> Option<bool> {
        Some(false)
    }

    /// A tight pair forms before its random reaches have spread, and each look then multiplies its clock by this
    /// factor. That leaves a slight sawtooth at clustered homes. Two robots are done once they meet, and never look.
    fn period(cell: &Cell) -> f64 {
        if cell.n() == 2 { 1.0 } else { 1.0 + 2.0 * cell.parameter("look").unwrap_or_default() }
    }

    fn state(role: &Role) -> &'static str {
        match role {
            Role::New | Role::Single(_) => "single",
            Role::End(_) => "end",
            Role::Internal => "internal",
        }
    }
}

impl Zipper {
    /// A single rests at home, walks one reach to its side, and returns. Its next trip is longer, and to the
    /// other side.
    fn zigzag(&self, robot: &mut Robot<Role>, single: Single) -> Step {
        match single.next_leg {
            Leg::Rest => {
                robot.begin_round(single.trips);
                robot.memory = Role::Single(Single { next_leg: Leg::Out, ..single });
                // The cube makes most rests short, and a few long enough to break the symmetry.
                let u = robot.uniform();
                let rest = self.rest * u * u * u * single.turn.abs();
                Step::WaitUntil(robot.clock() + rest)
            }
            Leg::Out => {
                robot.memory = Role::Single(Single { next_leg: Leg::Back, ..single });
                Step::WalkTo(single.turn)
            }
            Leg::Back => {
                let turn = -self.r * single.turn;
                robot.memory = Role::Single(Single { next_leg: Leg::Rest, trips: single.trips + 1, turn });
                Step::WalkTo(0.0)
            }
        }
    }

    /// An end walks outward for `look` times its clock, and then inward until it meets someone.
    fn look_out_or_close_in(&self, robot: &mut Robot<Role>, end: End) -> Step {
        let inward = if end.inward == Side::Right { 1.0 } else { -1.0 };
        if end.will_look_out {
            robot.memory = Role::End(End { will_look_out: false, ..end });
            return Step::WalkTo(robot.place() - inward * self.look * robot.clock());
        }
        // No step is endless, so it closes in by one step after another. Their length does not matter.
        Step::WalkTo(robot.place() + inward * robot.clock())
    }
}

fn main() -> std::process::ExitCode {
    Program::new().with::<Zipper>().run()
}
