//! Where things go: a disc for each cluster, near those it is tied to, and a seat for each vertex.

use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn distance(self, other: Self) -> f64 {
        ((self.x - other.x).powi(2) + (self.y - other.y).powi(2)).sqrt()
    }

    /// The point `share` of the way to `other`.
    pub fn toward(self, other: Self, share: f64) -> Self {
        Self {
            x: self.x + share * (other.x - self.x),
            y: self.y + share * (other.y - self.y),
        }
    }

    fn step(self, angle: f64, length: f64) -> Self {
        Self {
            x: self.x + length * angle.cos(),
            y: self.y + length * angle.sin(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub center: Point,
    pub radius: f64,
}

/// The weighted mean of some points, and their total weight.
pub fn centroid(points: impl Iterator<Item = (Point, f64)>) -> (Point, f64) {
    points.fold((Point::default(), 0.0), |(mean, total), (point, weight)| {
        (
            mean.toward(point, weight / (total + weight)),
            total + weight,
        )
    })
}

/// Packs discs of falling `radii`, each as near as it fits to the earlier discs among its `ties`.
pub fn pack(radii: &[f64], ties: &[Vec<(usize, f64)>]) -> Vec<Disc> {
    let mut discs: Vec<Disc> = Vec::new();
    // The discs that had room beside them when last tried.
    let mut shore: Vec<usize> = Vec::new();
    for (next, &radius) in radii.iter().enumerate() {
        let placed = ties[next].iter().filter(|&&(other, _)| other < next);
        let (wish, _) = centroid(placed.map(|&(other, weight)| (discs[other].center, weight)));
        // A pull to the middle keeps the whole round, and so large on the page.
        let cost = |point: Point| point.distance(wish) + 1.5 * point.distance(Point::default());
        let reach = discs
            .iter()
            .map(|disc| disc.center.distance(Point::default()) + disc.radius)
            .fold(-radius, f64::max);
        let mut best = Point {
            x: reach + radius,
            y: 0.0,
        };
        shore.retain(|&host| {
            let host = discs[host];
            let orbit = host.radius + radius;
            if cost(host.center) - 2.5 * orbit >= cost(best) {
                return true;
            }
            let near: Vec<&Disc> = discs
                .iter()
                .filter(|disc| disc.center.distance(host.center) < orbit + radius + disc.radius)
                .collect();
            let steps = (12.0 * orbit / radius).min(720.0) as usize;
            let spots = (0..steps).map(|step| {
                host.center
                    .step(TAU * step as f64 / steps as f64, orbit * 1.000_001)
            });
            let free = spots.filter(|spot| {
                near.iter()
                    .all(|disc| spot.distance(disc.center) >= radius + disc.radius)
            });
            let found = free.min_by(|a, b| cost(*a).total_cmp(&cost(*b)));
            best = found
                .filter(|&spot| cost(spot) < cost(best))
                .unwrap_or(best);
            found.is_some()
        });
        shore.push(next);
        discs.push(Disc {
            center: best,
            radius,
        });
    }
    discs
}

/// Scales and shifts `discs` to fill the square of the given side whose top left is `corner`.
pub fn fit(discs: &mut [Disc], corner: Point, side: f64) {
    let span = |axis: fn(Point) -> f64| {
        discs
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), disc| {
                (
                    low.min(axis(disc.center) - disc.radius),
                    high.max(axis(disc.center) + disc.radius),
                )
            })
    };
    let ((left, right), (top, bottom)) = (span(|point| point.x), span(|point| point.y));
    let scale = side / (right - left).max(bottom - top);
    for disc in discs {
        disc.center.x = corner.x + side / 2.0 + scale * (disc.center.x - (left + right) / 2.0);
        disc.center.y = corner.y + side / 2.0 + scale * (disc.center.y - (top + bottom) / 2.0);
        disc.radius *= scale;
    }
}

/// `count` points spread evenly over `disc`, like the seeds of a sunflower.
pub fn seats(disc: Disc, count: usize) -> Vec<Point> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    if count == 1 {
        return vec![disc.center];
    }
    let distance =
        |seat: f64| disc.radius * ((seat + 0.5) / (count as f64 + (count as f64).sqrt())).sqrt();
    (0..count)
        .map(|seat| {
            disc.center
                .step(GOLDEN_ANGLE * seat as f64, distance(seat as f64))
        })
        .collect()
}
