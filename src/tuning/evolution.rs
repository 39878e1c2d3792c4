//! An evolution strategy that minimises a noisy function on the unit cube.
//!
//! Each generation is drawn from a normal distribution. Its mean moves to the better half of the generation, and its
//! covariance toward that half's steps, so that it learns to follow a narrow valley. This is a simplified rank-μ
//! update, as in CMA-ES. Only the ranks of the scores count.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

/// A point, with a coordinate from 0 to 1 for each parameter.
pub type Point = Vec<f64>;

/// The standard deviation of the first distribution in each coordinate.
const FIRST_DEVIATION: f64 = 0.25;

pub struct Evolution {
    random: Pcg64Mcg,
    dimensions: usize,
    population: usize,
    /// The mean after each generation that had a finite score.
    means: Vec<Point>,
    covariance: Vec<Vec<f64>>,
}

impl Evolution {
    /// Plans a search, and returns it with the number of its generations. `breadth` multiplies that and the
    /// population.
    pub fn new(dimensions: usize, breadth: f64, random: Pcg64Mcg) -> (Self, usize) {
        let size = dimensions as f64;
        let population = 2 * ((breadth * (4.0 + size)).round() as usize).max(2);
        let generations = ((breadth * (4.0 + 3.0 * size)).round() as usize).max(3);
        let variance = |row: usize, column: usize| if row == column { FIRST_DEVIATION.powi(2) } else { 0.0 };
        let covariance = (0..dimensions)
            .map(|row| (0..dimensions).map(|column| variance(row, column)).collect())
            .collect();
        (Self { random, dimensions, population, means: Vec::new(), covariance }, generations)
    }

    /// The number of a generation's best points that decide the next. The scores of the others need only be higher.
    pub fn parents(&self) -> usize {
        self.population / 2
    }

    /// Draws a generation. A point may lie outside the cube, and then stands for the nearest one within.
    pub fn draw(&mut self) -> Vec<Point> {
        let Some(mean) = self.means.last().cloned() else { return self.spread(2 * self.population) };
        let root = cholesky(&self.covariance);
        let mut points = Vec::new();
        for _ in 0..self.population / 2 {
            let normal: Vec<f64> = (0..self.dimensions).map(|_| self.normal()).collect();
            // Points in opposite pairs do not move the mean by chance.
            for sign in [1.0, -1.0] {
                points.push(
                    mean.iter().zip(&root).map(|(centre, row)| centre + sign * dot(row, &normal)).collect(),
                );
            }
        }
        points
    }

    /// Returns a Latin hypercube. In each coordinate, one point lies at each end, which may be all that is finite. The
    /// others lie in equal parts between those.
    fn spread(&mut self, count: usize) -> Vec<Point> {
        let mut points = vec![Point::new(); count];
        for _ in 0..self.dimensions {
            points.shuffle(&mut self.random);
            for (part, point) in points.iter_mut().enumerate() {
                let share = (part as f64 - 1.0 + self.random.random::<f64>()) / (count - 2) as f64;
                point.push(share.clamp(0.0, 1.0));
            }
        }
        points
    }

    /// Draws a standard normal number, by the method of Box and Muller.
    fn normal(&mut self) -> f64 {
        let radius = (-2.0 * libm::log(1.0 - self.random.random::<f64>())).sqrt();
        radius * libm::cos(std::f64::consts::TAU * self.random.random::<f64>())
    }

    /// Moves the distribution toward the best of a generation. A point with an infinite score is never among those.
    pub fn update(&mut self, points: &[Point], scores: &[f64]) {
        let mut order: Vec<usize> = (0..points.len()).filter(|&index| scores[index].is_finite()).collect();
        order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let parents: Vec<&Point> = order.iter().take(self.parents()).map(|&index| &points[index]).collect();
        if parents.is_empty() {
            return;
        }
        let weights: Vec<f64> =
            (1..=parents.len()).map(|rank| libm::log((parents.len() as f64 + 0.5) / rank as f64)).collect();
        let average = |of: &dyn Fn(&Point) -> f64| {
            parents.iter().zip(&weights).map(|(point, weight)| weight * of(point)).sum::<f64>()
                / weights.iter().sum::<f64>()
        };
        let mean: Point = (0..self.dimensions).map(|i| average(&|point| point[i]).clamp(0.0, 1.0)).collect();
        let origin = self.means.last().unwrap_or(&mean);
        // One or two parameters get few generations, so their distribution has to narrow faster.
        let rate = if self.dimensions <= 2 { 0.6 } else { 0.4 };
        for (i, row) in self.covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let of_steps = average(&|point| (point[i] - origin[i]) * (point[j] - origin[j]));
                *entry += rate * (of_steps - *entry);
            }
        }
        self.means.push(mean);
    }

    /// Returns the average of the last means, which is less noisy than any one. Returns `None` if no score has been
    /// finite.
    pub fn estimate(&self) -> Option<Point> {
        let last = self.means.rchunks(self.means.len().div_ceil(5).max(1)).next()?;
        Some(
            (0..self.dimensions)
                .map(|i| last.iter().map(|mean| mean[i]).sum::<f64>() / last.len() as f64)
                .collect(),
        )
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Returns the rows of the lower triangular root of a covariance, each without its zeros.
fn cholesky(covariance: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut root = Vec::<Vec<f64>>::new();
    for (i, entries) in covariance.iter().enumerate() {
        let mut row = Vec::new();
        for (j, above) in root.iter().enumerate() {
            row.push((entries[j] - dot(&row, above)) / above[j]);
        }
        // Rounding must not leave a variance of zero or less.
        row.push((entries[i] - dot(&row, &row)).max(1e-12).sqrt());
        root.push(row);
    }
    root
}
