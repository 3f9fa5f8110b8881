//! Linear programs, by the simplex method in integers, and by branching where variables must be whole.

use super::{Constraint, Optimum, Requirement};
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring, clear_denominators};
use crate::halt::effort::{self, SECOND};
use crate::number::{Integer, Rational};

/// The constant, and then the coefficient of each variable.
type Linear = Vec<Rational>;

fn value_at(linear: &Linear, place: &[Rational]) -> Rational {
    &linear[0] + Rationals.dot(&linear[1..], place)
}

fn negated(linear: &Linear) -> Linear {
    linear.iter().map(|value| -value).collect()
}

/// The order is that of Bland's rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    /// It is added to each row that is negative, and then driven to zero.
    Shortfall,
    /// The value of a row of the program, which must not be negative.
    Slack(usize),
    /// One of the program's own, of either sign.
    Free(usize),
}

/// Each basic variable times `scale`, as a constant and multiples of the others. The entries stay minors of the
/// program, as in Edmonds's pivoting, so no fraction arises.
struct Dictionary {
    basic: Vec<Variable>,
    /// Those that are zero at the present vertex, for the columns from 1 on.
    others: Vec<Variable>,
    /// One for each basic variable, and then the objectives. The last is the one that is being raised.
    rows: Vec<Vec<Integer>>,
    scale: Integer,
}

impl Dictionary {
    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let mut pivot = std::mem::replace(&mut solved[column], -&self.scale);
        let is_negative = pivot.is_negative();
        // The scale stays positive.
        if is_negative {
            pivot = -pivot;
        } else {
            solved.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::replace(&mut other[column], Integer::ZERO);
            if factor.is_zero() && pivot == self.scale {
                continue;
            }
            effort::spend(other.len());
            for (entry, part) in other.iter_mut().zip(&solved) {
                *entry = (&*entry * &pivot + &factor * part) / &self.scale;
            }
        }
        (self.rows[row], self.scale) = (solved, pivot);
        std::mem::swap(&mut self.basic[row], &mut self.others[column - 1]);
    }

    /// Brings each free variable into the basis, by the row with the fewest entries, and drops that row.
    fn eliminate_free(&mut self) {
        for column in 1..=self.others.len() {
            let usable = (0..self.basic.len()).filter(|&row| !self.rows[row][column].is_zero());
            if let Some(row) = usable.min_by_key(|&row| {
                self.rows[row]
                    .iter()
                    .filter(|entry| !entry.is_zero())
                    .count()
            }) {
                self.pivot(row, column);
                self.rows.remove(row);
                self.basic.remove(row);
            }
        }
    }

    /// The row that first reaches zero as the column's variable grows.
    fn leaving(&self, column: usize) -> Option<usize> {
        let falling = (0..self.basic.len()).filter(|&row| self.rows[row][column].is_negative());
        falling.min_by(|&a, &b| {
            let (first, second) = (&self.rows[a], &self.rows[b]);
            (&second[0] * &first[column])
                .cmp(&(&first[0] * &second[column]))
                .then(self.basic[a].cmp(&self.basic[b]))
        })
    }

    /// The gain along the column's edge for each unit of its length, squared.
    fn steepness(&self, column: usize) -> f64 {
        let relative = |entry: &Integer| {
            if entry.is_zero() {
                0.0
            } else {
                (2.0 * (entry.abs().log2() - self.scale.log2())).exp2()
            }
        };
        let length: f64 = self.rows[..self.basic.len()]
            .iter()
            .map(|row| relative(&row[column]))
            .sum();
        relative(&self.rows[self.rows.len() - 1][column]) / (1.0 + length)
    }

    /// Raises the last objective as far as it goes. False if it has no bound.
    ///
    /// The steepest edge is taken while it leads anywhere. Otherwise Bland's rule chooses, which cannot cycle.
    fn climb(&mut self) -> bool {
        loop {
            let objective = &self.rows[self.rows.len() - 1];
            let rising: Vec<_> = (1..objective.len())
                .filter(|&column| objective[column].sign() > 0)
                .collect();
            let slopes = rising
                .iter()
                .map(|&column| (column, self.steepness(column)));
            let Some((mut column, _)) = slopes.max_by(|(_, a), (_, b)| a.total_cmp(b)) else {
                return true;
            };
            if self
                .leaving(column)
                .is_some_and(|row| self.rows[row][0].is_zero())
            {
                column = rising
                    .into_iter()
                    .min_by_key(|&column| self.others[column - 1])
                    .unwrap_or(column);
            }
            let Some(row) = self.leaving(column) else {
                return false;
            };
            self.pivot(row, column);
        }
    }

    /// Goes to a vertex at which no row is negative, if there is one.
    fn make_feasible(&mut self) -> bool {
        let count = self.basic.len();
        let Some(worst) = (0..count)
            .filter(|&row| self.rows[row][0].is_negative())
            .min_by_key(|&row| &self.rows[row][0])
        else {
            return true;
        };
        self.others.push(Variable::Shortfall);
        for row in &mut self.rows[..count] {
            row.push(if row[0].is_negative() {
                self.scale.clone()
            } else {
                Integer::ZERO
            });
        }
        self.rows[count].push(Integer::ZERO);
        self.rows
            .push([vec![Integer::ZERO; self.others.len()], vec![-&self.scale]].concat());
        self.pivot(worst, self.others.len());
        self.climb();
        // The shortfall wins each tie to leave the basis, so it is still there only if it is positive.
        let Some(at) = self
            .others
            .iter()
            .position(|variable| *variable == Variable::Shortfall)
        else {
            return false;
        };
        self.rows.pop();
        self.others.remove(at);
        self.rows
            .iter_mut()
            .for_each(|row| drop(row.remove(at + 1)));
        true
    }
}

/// The maximum where no row is negative.
fn solve(objective: &Linear, rows: &[Linear]) -> Optimum<Rational> {
    let count = objective.len() - 1;
    let mut dictionary = Dictionary {
        basic: (0..rows.len()).map(Variable::Slack).collect(),
        others: (0..count).map(Variable::Free).collect(),
        rows: rows
            .iter()
            .chain([objective])
            .map(|row| clear_denominators(row).0)
            .collect(),
        scale: Integer::ONE,
    };
    dictionary.eliminate_free();
    if !dictionary.make_feasible() {
        return Optimum::Infeasible;
    }
    let mut gains = dictionary
        .others
        .iter()
        .zip(&dictionary.rows[dictionary.basic.len()][1..]);
    if gains.any(|(variable, gain)| matches!(variable, Variable::Free(_)) && !gain.is_zero())
        || !dictionary.climb()
    {
        return Optimum::Unbounded;
    }
    // The vertex is where the variables outside the basis are zero.
    let tight = dictionary.others.iter().map(|variable| match variable {
        Variable::Slack(row) => rows[*row].clone(),
        _ => (0..=count)
            .map(|at| i64::from(at > 0 && *variable == Variable::Free(at - 1)).into())
            .collect(),
    });
    let (left, right) = tight
        .map(|row: Linear| (row[1..].to_vec(), vec![-&row[0]]))
        .unzip();
    let place = Matrix(left)
        .solve_rational(&Matrix(right))
        .expect("a basis is regular")
        .0
        .concat();
    Optimum::Attained {
        value: value_at(objective, &place),
        place,
    }
}

/// The same where some linear forms must be whole, by Land and Doig's branching. The rest must have a bound.
fn branch(objective: &Linear, rows: &[Linear], whole: &[Linear]) -> Optimum<Rational> {
    let (mut best, mut waiting) = (Optimum::Infeasible, vec![Vec::new()]);
    while let Some(cuts) = waiting.pop() {
        let Optimum::Attained { value, place } = solve(objective, &[rows, &cuts].concat()) else {
            continue;
        };
        if matches!(&best, Optimum::Attained { value: known, .. } if *known >= value) {
            continue;
        }
        let Some(form) = whole
            .iter()
            .find(|form| !value_at(form, &place).is_integer())
        else {
            best = Optimum::Attained { value, place };
            continue;
        };
        let floor = Rational::from(value_at(form, &place).floor());
        let (mut above, mut below) = (form.clone(), negated(form));
        above[0] = &above[0] - &floor - 1;
        below[0] = &below[0] + floor;
        waiting.extend([above, below].map(|cut| [&cuts[..], &[cut]].concat()));
    }
    best
}

/// A point at which no row is negative, and those that are strict are positive.
fn inner_point(rows: &[Linear], strict: &[Linear], count: usize) -> Option<Vec<Rational>> {
    // One more variable is a margin, of at most 1, that each strict row keeps.
    let widened = |row: &Linear, weight: i64| [&row[..], &[weight.into()]].concat();
    let zero = vec![Rational::ZERO; count + 1];
    let mut all: Vec<_> = rows
        .iter()
        .map(|row| widened(row, 0))
        .chain(strict.iter().map(|row| widened(row, -1)))
        .collect();
    all.push(widened(&[&[Rational::ONE], &zero[1..]].concat(), -1));
    match solve(&widened(&zero, 1), &all) {
        Optimum::Attained { value, place } if value.sign() > 0 => Some(place[..count].to_vec()),
        _ => None,
    }
}

/// `None` if the branching does not end in good time.
pub fn maximize(
    objective: &Poly,
    constraints: &[Constraint],
    count: usize,
) -> Option<Optimum<Rational>> {
    let linear = |poly: &Poly| {
        let mut row = vec![Rational::ZERO; count + 1];
        for (monomial, value) in poly.terms() {
            row[monomial
                .powers()
                .next()
                .map_or(0, |(variable, _)| variable + 1)] = value.clone();
        }
        row
    };
    let having = |wanted| {
        constraints
            .iter()
            .filter(|given| given.requirement == wanted)
            .map(|given| linear(&given.poly))
            .collect::<Vec<_>>()
    };
    let [equal, weak, strict, whole] = [
        Requirement::Zero,
        Requirement::NotNegative,
        Requirement::Positive,
        Requirement::Whole,
    ]
    .map(having);
    let (objective, opposite) = (linear(objective), equal.iter().map(negated).collect());
    let mut rows = [equal, opposite, weak, strict.clone()].concat();
    if !whole.is_empty() {
        // A strict row that is a sum of whole variables is at least 1.
        for row in &strict {
            let cleared: Linear = clear_denominators(row)
                .0
                .into_iter()
                .map(Rational::from)
                .collect();
            let is_whole = |at: usize| whole.contains(&linear(&Poly::power_of(at, 1)));
            if (0..count).any(|at| !cleared[at + 1].is_zero() && !is_whole(at)) {
                return None;
            }
            rows.push([&[&cleared[0] - 1], &cleared[1..]].concat());
        }
        return effort::bounded(30 * SECOND, || match solve(&objective, &rows) {
            // With rational data, one whole point is enough for there to be no bound (Meyer, 1974).
            Optimum::Unbounded
                if branch(&linear(&Poly::default()), &rows, &whole) != Optimum::Infeasible =>
            {
                Some(Optimum::Unbounded)
            }
            _ => Some(branch(&objective, &rows, &whole)),
        });
    }
    Some(match solve(&objective, &rows) {
        found if strict.is_empty() => found,
        _ if inner_point(&rows, &strict, count).is_none() => Optimum::Infeasible,
        Optimum::Attained { value, .. } => {
            rows.push([&[&objective[0] - &value], &objective[1..]].concat());
            match inner_point(&rows, &strict, count) {
                Some(place) => Optimum::Attained { value, place },
                None => Optimum::Approached(value),
            }
        }
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::random::Generator;

    fn row(values: &[i64]) -> Linear {
        values.iter().map(|&value| value.into()).collect()
    }

    #[test]
    fn it_agrees_with_trying_every_vertex() {
        let mut random = Generator(20);
        for _ in 0..300 {
            let mut draw = || row(&[(); 3].map(|()| random.below(7) as i64 - 3));
            let (objective, mut rows) = (draw(), vec![draw(), draw(), draw(), draw()]);
            rows.extend([[9, 1, 0], [9, -1, 0], [9, 0, 1], [9, 0, -1]].map(|values| row(&values)));
            let vertex = |a: &Linear, b: &Linear| {
                Matrix(vec![a[1..].to_vec(), b[1..].to_vec()])
                    .solve_rational(&Matrix(vec![vec![-&a[0]], vec![-&b[0]]]))
            };
            let vertices = rows.iter().flat_map(|a| {
                rows.iter()
                    .filter_map(move |b| Some(vertex(a, b)?.0.concat()))
            });
            let feasible =
                vertices.filter(|place| rows.iter().all(|row| value_at(row, place).sign() >= 0));
            match (
                solve(&objective, &rows),
                feasible.map(|place| value_at(&objective, &place)).max(),
            ) {
                (Optimum::Attained { value, .. }, best) => assert_eq!(Some(value), best),
                (found, best) => assert_eq!((found, best), (Optimum::Infeasible, None)),
            }
        }
    }

    /// On Beale's program, the rule of the largest coefficient cycles.
    #[test]
    fn a_degenerate_program_ends() {
        let mut rows = vec![
            row(&[0, -1, 32, 4, -36]),
            row(&[0, -1, 24, 1, -6]),
            row(&[1, 0, 0, -1, 0]),
        ];
        rows.extend((1..5).map(|at| {
            (0..5)
                .map(|column| i64::from(column == at).into())
                .collect()
        }));
        assert_eq!(
            solve(&row(&[0, 3, -80, 2, -24]), &rows),
            Optimum::Attained {
                value: 5.into(),
                place: row(&[1, 0, 1, 0])
            }
        );
    }
}
