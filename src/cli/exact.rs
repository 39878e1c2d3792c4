//! `rendezvous exact`.

use serde_json::{Value, json};

use super::args::{count, homes, number};
use super::console::Console;
use super::table::aligned;
use crate::error::Result;
use crate::exact::Expectation;
use crate::model::number::{brief, significant};
use crate::model::{Cell, PAPER_R, Placement, limits};
use crate::sim::fixed_homes;

const INFINITE: &str = "The expected distances and time are infinite, since r² ≥ 2^(n-1).";

/// Compute expectations without sampling
///
/// It sums over all coins, for fixed homes of up to about ten robots. Heavy tails do no harm.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  rendezvous exact --positions 0,1,3 --r 1.5 --json
  rendezvous exact --n 6 --d 75"
)]
pub struct Args {
    /// The number of robots, at equidistant homes
    #[arg(long, value_parser = count(limits::N), required_unless_present = "positions")]
    n: Option<usize>,
    /// The distance between the outermost homes
    #[arg(long, value_parser = number(limits::D), required_unless_present = "positions")]
    d: Option<f64>,
    /// The expansion radius
    #[arg(long, default_value_t = PAPER_R, value_parser = number(limits::R))]
    r: f64,
    /// The homes, in place of --n and --d
    #[arg(long, value_name = "X,X,…", conflicts_with_all = ["n", "d"], allow_hyphen_values = true)]
    positions: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let cell = match &args.positions {
        Some(positions) => Cell::explicit(&homes(positions)?, args.r)?,
        None => {
            Cell::new(args.n.unwrap_or_default(), args.d.unwrap_or_default(), args.r, Placement::Equidistant)?
        }
    };
    let expected = Expectation::of(&cell)?;
    if args.json {
        console.print(as_json(&cell, &expected))?;
        if expected.time.is_infinite() {
            console.warn(INFINITE);
        }
    } else {
        console.print(as_text(&cell, &expected))?;
    }
    Ok(0)
}

/// JSON has no infinity, so that becomes null.
fn as_json(cell: &Cell, expected: &Expectation) -> Value {
    json!({
        "n": cell.n(),
        "d": cell.d(),
        "r": cell.r(),
        "positions": fixed_homes(cell),
        "distances": expected.distances,
        "time": expected.time,
        "rounds": expected.rounds,
        "robot_distance": expected.robot_distance(),
        "worst_robot_ratio": expected.worst_robot_ratio(),
        "robot_distance_ratio": expected.robot_distance_ratio(),
        "time_ratio": expected.time_ratio(),
        "bound": cell.bound(),
        "infinite_mean": expected.time.is_infinite(),
    })
}

fn as_text(cell: &Cell, expected: &Expectation) -> String {
    let text = |value: f64| if value.is_finite() { significant(value, 10) } else { "infinite".to_owned() };
    let robots = fixed_homes(cell).into_iter().flatten().zip(&expected.distances).enumerate();
    let robots = robots.map(|(j, (home, &distance))| vec![j.to_string(), brief(home), text(distance)]);
    let totals = [
        ("time", Some(expected.time)),
        ("rounds", Some(expected.rounds)),
        ("robot_distance", Some(expected.robot_distance())),
        ("worst_robot_ratio", Some(expected.worst_robot_ratio())),
        ("robot_distance_ratio", Some(expected.robot_distance_ratio())),
        ("time_ratio", Some(expected.time_ratio())),
        ("bound", cell.bound()),
    ];
    let totals = totals.map(|(name, value)| format!("{name:<22}{}", value.map_or("-".to_owned(), text)));
    let end = if expected.time.is_infinite() { format!("\n\n{INFINITE}") } else { String::new() };
    let robots = aligned(&["robot", "home", "distance"], robots);
    format!("Expectations at {cell}:\n\n{robots}\n\n{}{end}", totals.join("\n"))
}
