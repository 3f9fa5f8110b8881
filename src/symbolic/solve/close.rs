//! Roots as numbers, in ball arithmetic: where they can lie, and their digits.

use super::linear::solve_linear;
use crate::halt;
use crate::number::{Ball, ComplexBall, Decimal, Magnitude, Rational};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::Smoothness;
use crate::symbolic::term::{Term, Valuation};

const MOST_CELLS: usize = 100_000;
const CELL_BITS: u64 = 192;
const HIGHEST_ORDER: usize = 5;

/// The short decimals that the machine numbers stand for.
pub fn fractions(place: &[f64]) -> Option<Vec<Rational>> {
    place
        .iter()
        .map(|&value| Some(Decimal::from_f64(value)?.to_rational()))
        .collect()
}

/// The values at a point, if they are all real. One that cannot be told from zero is zero.
pub fn values_at(
    terms: &[Term],
    unknowns: &[Term],
    place: &[Rational],
    bits: u64,
) -> Option<Vec<Rational>> {
    let balls = place
        .iter()
        .map(|value| ComplexBall::from(Ball::rational(value, bits)));
    let given: Vec<_> = unknowns.iter().cloned().zip(balls).collect();
    let mut valuation = Valuation::new(bits, &given);
    let value = |term: &Term| {
        let ball = valuation
            .value(term)
            .filter(|ball| ball.is_finite() && ball.im.sign().unwrap_or(0) == 0)?;
        if !ball.excludes_zero() {
            return (ball.radius().to_f64() < 1e-20).then_some(Rational::ZERO);
        }
        // A size far from 1 would make a fraction of enormous length.
        let is_moderate =
            ball.re.to_f64().is_finite() && ball.re.scaled(40 * bits as i64).to_f64() != 0.0;
        is_moderate.then(|| ball.re.midpoint_as_rational())
    };
    terms.iter().map(value).collect()
}

/// Carries an approximate root on by Newton's method, until its digits stand. `None` if they do not come to.
pub fn refine(
    terms: &[Term],
    unknowns: &[Term],
    mut place: Vec<Rational>,
    digits: u64,
    cx: &Context,
) -> Option<Vec<Rational>> {
    let slopes: Vec<_> = terms
        .iter()
        .flat_map(|term| unknowns.iter().map(|x| derivative(term, x, cx)))
        .collect();
    let tenth_to = |power: u64| Rational::of(1, 10).pow(power as i64);
    let (accuracy, negligible) = (tenth_to(digits + 6), tenth_to(digits + 40));
    let (mut bits, mut last_size, mut setbacks) = (Ball::bits_for(2 * digits + 60), None, 0);
    let most_bits = 8 * bits;
    // A multiple root gains only a fraction of a digit in each step.
    for count in 0..20 * (digits + 40) {
        halt::poll();
        let values = values_at(terms, unknowns, &place, bits)?;
        if values.iter().all(Rational::is_zero) {
            if bits >= most_bits {
                let or_zero = |value: Rational| {
                    if value.abs() < negligible {
                        Rational::ZERO
                    } else {
                        value
                    }
                };
                return Some(place.into_iter().map(or_zero).collect());
            }
            bits *= 2;
            continue;
        }
        let jacobian = values_at(&slopes, unknowns, &place, bits)?;
        let row = |(slopes, value): (&[Rational], &Rational)| {
            slopes
                .iter()
                .chain([value])
                .cloned()
                .map(Term::from)
                .collect()
        };
        let steps = solve_linear(
            jacobian
                .chunks(unknowns.len())
                .zip(&values)
                .map(row)
                .collect(),
            cx,
        )??;
        let steps: Vec<_> = steps
            .iter()
            .map(|step| step.number().cloned())
            .collect::<Option<_>>()?;
        let (mut is_settled, mut is_zeroed) = (true, false);
        for (value, step) in place.iter_mut().zip(&steps) {
            *value = Ball::rational(&(&*value - step), bits).midpoint_as_rational();
            if step.abs() > &accuracy * &value.abs() {
                let is_zero = count >= 8 && value.abs() < negligible && step.abs() < negligible;
                if is_zero {
                    (*value, is_zeroed) = (Rational::ZERO, true);
                }
                is_settled &= is_zero;
            }
        }
        if is_settled {
            // Steps are also short next to a pole, or where the slope is infinite.
            let after = values_at(terms, unknowns, &place, bits)?;
            let largest = |values: &[Rational]| values.iter().map(Rational::abs).max();
            let has_fallen = largest(&after)?
                < if is_zeroed {
                    accuracy
                } else {
                    largest(&values)? * Rational::of(1, 2)
                };
            return (has_fallen || largest(&after)? < negligible).then_some(place);
        }
        let size = steps.iter().map(Rational::abs).max()?;
        setbacks += usize::from(
            last_size.is_some_and(|last: Rational| size > last * Rational::of(99, 100)),
        );
        if setbacks > 8 {
            return None;
        }
        last_size = Some(size);
    }
    None
}

/// A root of an analytic term in the complex plane, by Newton's method with halved steps. Otherwise the place at which
/// that stopped.
pub fn complex_root(
    term: &Term,
    x: &Term,
    start: &Term,
    digits: u64,
    cx: &Context,
) -> Option<Result<ComplexBall, ComplexBall>> {
    let (slope, bits) = (derivative(term, x, cx), Ball::bits_for(4 * digits + 60));
    let at = |term: &Term, place: &ComplexBall| {
        Valuation::new(bits, &[(x.clone(), place.clone())])
            .value(term)
            .filter(ComplexBall::is_finite)
            .map(|value| value.midpoint())
    };
    let size = |value: &ComplexBall| {
        if value.is_zero() {
            i64::MIN / 2
        } else {
            value.upper().exponent()
        }
    };
    let mut place = Valuation::new(bits, &[]).value(start)?.midpoint();
    for _ in 0..20 * (digits + 40) {
        halt::poll();
        let (Some(value), Some(rate)) = (at(term, &place), at(&slope, &place)) else {
            break;
        };
        let step = value.clone() * rate.recip();
        if value.is_zero() {
            return Some(Ok(place));
        }
        if !step.is_finite() || size(&place) > 300 {
            break;
        }
        let moved = |halvings: i64| (place.clone() - step.scaled(-halvings)).midpoint();
        let falls = |next: &ComplexBall| {
            at(term, next).is_some_and(|own| {
                own.abs().to_f64() < value.abs().to_f64() || size(&own) < size(&value)
            })
        };
        let Some(next) = (0..40).map(moved).find(falls) else {
            break;
        };
        if size(&step) < size(&place).max(-100) - Ball::bits_for(digits + 10) as i64 {
            return Some(Ok(next.map(|part| part.clone().widened(step.upper()))));
        }
        place = next;
    }
    Some(Err(place))
}

/// A part of a range that may hold a root.
pub struct Cell {
    pub ends: [f64; 2],
    /// Otherwise it is too narrow to halve.
    pub is_monotonic: bool,
}

/// A term and its derivatives over parts of a range.
struct Enclosure<'a> {
    x: &'a Term,
    /// The term first.
    derivatives: Vec<Term>,
    /// Between the zeros of these it is continuous.
    jumps: Vec<Term>,
}

impl<'a> Enclosure<'a> {
    fn new(term: &Term, x: &'a Term, cx: &Context) -> Self {
        let kinks = term.kinks_in(x);
        let is_corner = |part: &&Term| {
            part.call()
                .is_some_and(|(function, _)| matches!(function.smoothness, Smoothness::Corners(_)))
        };
        let slope = |term: &Term| derivative(term, x, cx).without_impulses();
        let mut derivatives = vec![term.clone(), slope(term)];
        while kinks.is_empty()
            && derivatives.len() <= HIGHEST_ORDER
            && let Some(last) = derivatives.last().filter(|last| last.size() < 300)
        {
            derivatives.push(slope(last));
        }
        Self {
            x,
            derivatives,
            jumps: kinks
                .iter()
                .filter(|kink| !is_corner(kink))
                .filter_map(Term::switches)
                .flatten()
                .collect(),
        }
    }

    fn over(&self, term: &Term, ball: &Ball) -> ComplexBall {
        let value = Valuation::new(CELL_BITS, &[(self.x.clone(), ball.clone().into())]).value(term);
        value.unwrap_or_else(|| ComplexBall::unknown(CELL_BITS))
    }

    /// A derivative over a cell, by the mean value theorem with so many higher ones. Next to a multiple root that is far
    /// tighter than its formula's own ball.
    fn by_mean_value(&self, order: usize, depth: usize, cell: &Ball) -> ComplexBall {
        let term = &self.derivatives[order];
        if depth == 0 || order + 1 == self.derivatives.len() {
            return self.over(term, cell);
        }
        let spread = self.by_mean_value(order + 1, depth - 1, cell).upper() * cell.radius();
        self.over(term, &cell.midpoint())
            .map(|part| part.clone().widened(spread))
    }

    /// Whether the term is monotonic on a cell, if it may have a root there.
    fn judge(&self, cell: &Ball, depth: usize) -> Option<bool> {
        let value = self.over(&self.derivatives[0], cell);
        if value.excludes_zero() {
            return None;
        }
        let rate = self.over(&self.derivatives[1], cell);
        let is_plain = [&value, &rate]
            .iter()
            .all(|ball| ball.is_finite() && ball.is_real());
        if !is_plain
            || !self
                .jumps
                .iter()
                .all(|switch| self.over(switch, cell).excludes_zero())
        {
            return Some(false);
        }
        if rate.excludes_zero() || self.by_mean_value(1, depth, cell).excludes_zero() {
            return Some(true);
        }
        (!self.by_mean_value(0, depth + 1, cell).excludes_zero()).then_some(false)
    }
}

/// The width at which a cell is no longer halved, at this place in a range of this length.
pub fn narrowest(place: f64, span: f64) -> f64 {
    1e-12 * place.abs().max(span.min(1.0) * 1e-6)
}

/// Cells that hold all the real roots in the range, rising. `None` if there would be too many.
pub fn cells(term: &Term, x: &Term, range: [f64; 2], cx: &Context) -> Option<Vec<Cell>> {
    let (enclosure, span) = (Enclosure::new(term, x, cx), range[1] - range[0]);
    let (mut pending, mut found) = (vec![range], Vec::new());
    for _ in 0..MOST_CELLS {
        halt::poll();
        let Some(ends @ [low, high]) = pending.pop() else {
            return Some(found);
        };
        let middle = low.midpoint(high);
        let cell = Ball::float(middle, CELL_BITS).widened(Magnitude::new((high - low) * 0.501, 0));
        // Higher derivatives cost more than they save on a wide cell.
        match enclosure.judge(
            &cell,
            if high - low < span / 500.0 {
                HIGHEST_ORDER
            } else {
                0
            },
        ) {
            None => {}
            Some(false) if high - low >= narrowest(middle, span) => {
                pending.extend([[middle, high], [low, middle]])
            }
            Some(is_monotonic) => found.push(Cell { ends, is_monotonic }),
        }
    }
    None
}

#[test]
fn cells_are_few_at_a_triple_root_and_hold_a_narrow_peak() {
    use crate::symbolic::term::parse;
    let cells = |text| cells(&parse(text), &parse("x"), [-1.0, 1.1], &Context::plain()).unwrap();
    assert!(cells("Tan(x)-x").len() < 1000);
    let near_peak = |cell: &&Cell| cell.ends.iter().all(|end| (end - 0.3).abs() < 1e-4);
    assert!(
        cells("Heaviside(x)*Exp(-10^10*(x-3/10)^2)-1/2")
            .iter()
            .filter(near_peak)
            .count()
            >= 2
    );
}

#[test]
fn a_double_root_is_refined_and_a_near_miss_is_not() {
    use crate::symbolic::term::parse;
    let refined = |text| {
        refine(
            &[parse(text)],
            &[parse("x")],
            vec![Rational::of(1001, 1000)],
            20,
            &Context::plain(),
        )
    };
    assert!(
        (&refined("x^2-2*x+1").unwrap()[0] - &Rational::ONE).abs() < Rational::of(1, 10).pow(21)
    );
    assert_eq!(refined("x^2-2*x+1+10^(-12)"), None);
}
