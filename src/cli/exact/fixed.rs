//! `rendezvous exact` for one set of homes.

use serde_json::{Value, json};

use crate::cli::console::Console;
use crate::cli::table::aligned;
use crate::error::Result;
use crate::exact::Expectation;
use crate::model::Cell;
use crate::model::number::{brief, significant};
use crate::sim::fixed_homes;

const INFINITE: &str = "The expected distances and time are infinite, since r² ≥ 2^(n-1).";

pub fn execute(cell: &Cell, json: bool, console: &Console) -> Result<()> {
    let expected = Expectation::of(cell)?;
    if !json {
        return console.print(as_text(cell, &expected));
    }
    if expected.time.is_infinite() {
        console.warn(INFINITE);
    }
    console.print_verbatim(as_json(cell, &expected))
}

/// Returns the expectations as JSON. That has no infinity, so an infinite value becomes null.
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
    format!(
        "Expectations over all coins at {cell}. A ratio is a distance or a time over d/2.\n\n{robots}\n\n{}{end}",
        totals.join("\n")
    )
}
