//! Records who has followed whom, to work out each robot's own distance. A trial itself keeps only the
//! distances of whole groups.

use super::leader::Leader;
use super::trial::Watcher;

struct Ride {
    follower: usize,
    carrier: usize,
    /// How much farther the follower had walked than its carrier when they met.
    extra: f64,
}

#[derive(Default)]
pub struct Rides(Vec<Ride>);

impl<M> Watcher<M> for Rides {
    fn followed(&mut self, carrier: usize, follower: usize, leaders: &[Leader<M>], now: f64) {
        let extra = leaders[follower].odometer(now) - leaders[carrier].odometer(now);
        self.0.push(Ride { follower, carrier, extra });
    }
}

impl Rides {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// What each robot has walked by the end.
    pub fn distances<M>(&self, leaders: &[Leader<M>], end: f64) -> Vec<f64> {
        let mut distances: Vec<f64> = leaders.iter().map(|leader| leader.odometer(end)).collect();
        // The latest ride goes first, as a carrier may be carried later.
        for ride in self.0.iter().rev() {
            distances[ride.follower] = distances[ride.carrier] + ride.extra;
        }
        distances
    }
}
