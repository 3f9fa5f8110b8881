//! Level curves of a function of two variables, by marching squares.
//!
//! Each crossing is found on the function itself, so the points lie on the curve, and a pole or a jump is not
//! taken for one. A curve on which the function touches the level without crossing it is not found.

use std::collections::BTreeMap;

use super::axis::round_values;
use super::{Point, Range};
use crate::halt;

pub type Field<'a> = dyn FnMut(Point) -> f64 + 'a;

/// A column and a row of the grid.
type Node = [usize; 2];
/// Two neighbouring nodes, the lesser first.
type Edge = [Node; 2];

const MOST_ROOT_STEPS: usize = 40;

pub struct Grid {
    places: [Vec<f64>; 2],
    /// By column, then row.
    values: Vec<Vec<f64>>,
}

impl Grid {
    pub fn sample(field: &mut Field, ranges: [Range; 2], intervals: [usize; 2]) -> Self {
        let places: [Vec<_>; 2] = [0, 1].map(|axis| ranges[axis].steps(intervals[axis]).collect());
        let column = |&x: &f64| places[1].iter().map(|&y| field([x, y])).collect();
        let values = places[0].iter().map(column).collect();
        Self { places, values }
    }

    fn place(&self, [column, row]: Node) -> Point {
        [self.places[0][column], self.places[1][row]]
    }

    fn value(&self, [column, row]: Node) -> f64 {
        self.values[column][row]
    }

    pub fn has_values(&self) -> bool {
        self.values.iter().flatten().any(|value| value.is_finite())
    }

    /// About `count` round levels, with their labels. The extremes are left out, since they may belong to a pole.
    pub fn levels(&self, count: usize) -> Vec<(f64, String)> {
        let mut sorted: Vec<_> = self
            .values
            .iter()
            .flatten()
            .copied()
            .filter(|value| value.is_finite())
            .collect();
        sorted.sort_by(f64::total_cmp);
        let outliers = sorted.len() / 50;
        let whole = Range::around(sorted.iter().copied());
        let bulk = Range::around(sorted[outliers..sorted.len() - outliers].iter().copied());
        // A hill that is small in area still gets its contours, unless it is endless.
        let range = match (whole, bulk) {
            (Some(whole), Some(bulk))
                if bulk.is_drawable() && whole.length() > 8.0 * bulk.length() =>
            {
                bulk
            }
            (Some(whole), _) if whole.is_drawable() => whole,
            _ => return Vec::new(),
        };
        round_values(Range::new(range.at(0.005), range.at(0.995)), count)
    }

    /// The point on an edge where the function has the level, by bisection and false position in turn.
    fn crossing(&self, field: &mut Field, edge: Edge, level: f64) -> Option<Point> {
        let [from, to] = edge.map(|node| self.place(node));
        let at = |t: f64| [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis]));
        let [mut low, mut high] = [0.0, 1.0];
        let [mut at_low, mut at_high] = edge.map(|node| self.value(node) - level);
        let size = (at_high - at_low).abs();
        for step in 0..MOST_ROOT_STEPS {
            let part = if step % 2 == 0 {
                at_low / (at_low - at_high)
            } else {
                0.5
            };
            let t = low + part * (high - low);
            let residual = field(at(t)) - level;
            if !residual.is_finite() {
                return None;
            } else if residual.abs() <= 1e-7 * size {
                return Some(at(t));
            } else if (residual > 0.0) == (at_low > 0.0) {
                (low, at_low) = (t, residual);
            } else {
                (high, at_high) = (t, residual);
            }
        }
        // A steep root has shrunk the difference by now. A jump has kept it, and a pole has raised it.
        ((at_high - at_low).abs() < 0.1 * size).then(|| at(low))
    }

    /// The pairs of edges of a cell that the curve joins.
    fn joins(&self, field: &mut Field, [column, row]: Node, level: f64) -> Vec<[Edge; 2]> {
        let corners = [
            [column, row],
            [column + 1, row],
            [column + 1, row + 1],
            [column, row + 1],
        ];
        let is_above = |node: Node| self.value(node) > level;
        let crossed: Vec<Edge> = (0..4)
            .map(|side| (corners[side], corners[(side + 1) % 4]))
            .filter(|&(a, b)| {
                is_above(a) != is_above(b) && (self.value(a) - self.value(b)).is_finite()
            })
            .map(|(a, b)| [a.min(b), a.max(b)])
            .collect();
        match crossed[..] {
            [first, second] => vec![[first, second]],
            [bottom, right, top, left] => {
                // At a saddle, the middle tells which two corners are connected.
                let [from, to] = [corners[0], corners[2]].map(|node| self.place(node));
                let middle = field([from[0].midpoint(to[0]), from[1].midpoint(to[1])]);
                if (middle > level) == is_above(corners[0]) {
                    vec![[bottom, right], [top, left]]
                } else {
                    vec![[bottom, left], [top, right]]
                }
            }
            _ => Vec::new(),
        }
    }

    /// The curves on which the function has a level. A closed one ends where it begins.
    pub fn contours(&self, field: &mut Field, level: f64) -> Vec<Vec<Point>> {
        let mut crossings: BTreeMap<Edge, Option<Point>> = BTreeMap::new();
        let mut neighbours: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
        for column in 0..self.places[0].len() - 1 {
            halt::poll();
            for row in 0..self.places[1].len() - 1 {
                for [a, b] in self.joins(field, [column, row], level) {
                    let mut is_real = |edge| {
                        crossings
                            .entry(edge)
                            .or_insert_with(|| self.crossing(field, edge, level))
                            .is_some()
                    };
                    if is_real(a) && is_real(b) {
                        neighbours.entry(a).or_default().push(b);
                        neighbours.entry(b).or_default().push(a);
                    }
                }
            }
        }
        // Open curves are followed from an end. What is left after them are loops.
        let mut starts: Vec<_> = neighbours.keys().copied().collect();
        starts.sort_by_key(|edge| neighbours[edge].len());
        let mut curves = Vec::new();
        for mut edge in starts {
            let mut curve = Vec::from_iter(crossings[&edge]);
            while let Some(next) = neighbours.get_mut(&edge).and_then(Vec::pop) {
                neighbours
                    .entry(next)
                    .or_default()
                    .retain(|other| *other != edge);
                curve.extend(crossings[&next]);
                edge = next;
            }
            curve.dedup();
            if curve.len() > 1 {
                curves.push(curve);
            }
        }
        curves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn zeros(mut field: impl FnMut(Point) -> f64) -> Vec<Vec<Point>> {
        Grid::sample(&mut field, [Range::new(-2.0, 2.0); 2], [41; 2]).contours(&mut field, 0.0)
    }

    #[test]
    fn a_circle_is_one_closed_curve() {
        let curves = zeros(|[x, y]| x * x + y * y - 2.0);
        assert_eq!(curves.len(), 1);
        assert_eq!(curves[0].first(), curves[0].last());
        assert!(
            curves[0]
                .iter()
                .all(|[x, y]| (x * x + y * y - 2.0).abs() < 1e-6)
        );
    }

    #[test]
    fn a_pole_is_no_curve() {
        let curves = zeros(|[x, y]| y - 1.0 / x);
        assert_eq!(curves.len(), 2);
        assert!(
            curves
                .iter()
                .flatten()
                .all(|[x, y]| (x * y - 1.0).abs() < 1e-6)
        );
    }
}
