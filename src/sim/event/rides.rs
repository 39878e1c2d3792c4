//! Who has followed whom, from which each robot's own distance follows. A trial keeps only those of whole
//! groups.

use super::leader::Leader;
use super::trial::Watcher;

struct Ride {
    follower: usize,
    carrier: usize,
    /// What the follower had walked beyond its carrier.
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
        // Latest first, as carriers get carried too.
        for ride in self.0.iter().rev() {
            distances[ride.follower] = distances[ride.carrier] + ride.extra;
        }
        distances
    }
}
