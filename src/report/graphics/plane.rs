//! Places on the page, and the plane between two axes: where values fall in it, and how lines leave it.

use super::axis::Axis;

pub struct Plane {
    pub x: Axis,
    pub y: Axis,
    /// The top left corner and the bottom right.
    pub corners: [Pixel; 2],
}

impl Plane {
    fn pixel(&self, [x, y]: [f64; 2]) -> Pixel {
        let [(left, top), (right, bottom)] = self.corners;
        (
            left + (f64::from(right - left) * x).round() as i32,
            bottom + (f64::from(top - bottom) * y).round() as i32,
        )
    }

    /// Returns the pixel of a point. A point outside the plane is put on the nearest edge.
    pub fn at(&self, x: f64, y: f64) -> Pixel {
        self.pixel([self.x.share(x), self.y.share(y)])
    }

    /// The stretches of a line that lie inside, each with its true slope.
    pub fn clip(&self, points: impl Iterator<Item = (f64, f64)>) -> Vec<Vec<Pixel>> {
        let points: Vec<[f64; 2]> = points.map(|(x, y)| [self.x.reach(x), self.y.reach(y)]).collect();
        let mut stretches = Vec::<Vec<Pixel>>::new();
        for &[from, to] in points.array_windows() {
            // As in Liang and Barsky's clipping, these are the shares of the way at which the segment enters
            // and leaves.
            let mut enters = 0.0_f64;
            let mut leaves = 1.0_f64;
            for (from, to) in from.into_iter().zip(to) {
                if from != to {
                    let [low, high] = [0.0, 1.0].map(|edge| (edge - from) / (to - from));
                    enters = enters.max(low.min(high));
                    leaves = leaves.min(low.max(high));
                } else if !(0.0..=1.0).contains(&from) {
                    leaves = -1.0;
                }
            }
            let [first, last] =
                [enters, leaves].map(|share| self.pixel([0, 1].map(|i| from[i] + share * (to[i] - from[i]))));
            match stretches.last_mut() {
                _ if enters >= leaves => {}
                Some(stretch) if enters == 0.0 && stretch.last() == Some(&first) => stretch.push(last),
                _ => stretches.push(vec![first, last]),
            }
        }
        stretches
    }
}

pub type Pixel = (i32, i32);

/// A rectangle, by its top left and its bottom right corner.
#[derive(Clone, Copy)]
pub struct Rectangle(pub [Pixel; 2]);

impl Rectangle {
    pub fn around((x, y): Pixel, (width, height): Pixel) -> Self {
        Self([(x - width / 2, y - height / 2), (x + width / 2, y + height / 2)])
    }

    /// Returns the rectangle with a margin of `across` on the left and right, and of `down` above and below.
    pub fn grown(self, (across, down): Pixel) -> Self {
        let [(left, top), (right, bottom)] = self.0;
        Self([(left - across, top - down), (right + across, bottom + down)])
    }

    pub fn overlaps(self, Self([(left, top), (right, bottom)]): Self) -> bool {
        let [(own_left, own_top), (own_right, own_bottom)] = self.0;
        own_left < right && left < own_right && own_top < bottom && top < own_bottom
    }

    pub fn is_within(self, Self([(left, top), (right, bottom)]): Self) -> bool {
        let [(own_left, own_top), (own_right, own_bottom)] = self.0;
        left <= own_left && own_right <= right && top <= own_top && own_bottom <= bottom
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_leaves_with_its_own_slope_and_comes_back_apart() {
        let axis = Axis::linear([0.0, 10.0].into_iter(), 0.0, 2);
        let plane = Plane { x: axis.clone(), y: axis, corners: [(0, 0), (100, 100)] };
        let stretches = plane
            .clip([(0.0, 0.0), (2.0, 20.0), (4.0, 90.0), (6.0, 20.0), (8.0, 0.0), (20.0, 0.0)].into_iter());
        assert_eq!(stretches, [vec![(0, 100), (10, 0)], vec![(70, 0), (80, 100), (100, 100)]]);
    }
}
