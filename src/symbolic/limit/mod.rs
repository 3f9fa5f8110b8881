//! Limits, by Gruntz's method: expand in the part that varies most rapidly, and take the leading term.

mod expansion;
mod prepare;

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

use super::{Knowledge, simplify, zero};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::halt::stack;
use crate::symbolic::shape;
use crate::tidy::functions::{self, substitute};
use crate::tidy::infinity_sign;
use crate::tidy::{numeric, order};
use expansion::Expansion;

const DEEPEST: usize = 60;
/// How many terms of each function's series are tried in turn.
const LENGTHS: [usize; 4] = [2, 4, 8, 20];

/// A sine and a cosine whose angle grows without end. They are unknowns between -1 and 1.
struct Oscillator {
    angle: Expr,
    names: [Symbol; 2],
}

/// Limits as `x` goes to infinity.
struct Gruntz<'a> {
    x: Symbol,
    knowledge: &'a dyn Knowledge,
    oscillators: RefCell<Vec<Oscillator>>,
    depth: Cell<usize>,
}

impl Gruntz<'_> {
    fn varies(&self, expr: &Expr) -> bool {
        expr.contains(&self.x.into())
    }

    fn oscillates(&self, expr: &Expr) -> bool {
        self.oscillators
            .borrow()
            .iter()
            .flat_map(|oscillator| oscillator.names)
            .any(|name| expr.contains(&name.into()))
    }

    /// The values that a constant takes over a turn of its only oscillator.
    fn swing(&self, constant: &Expr) -> Option<Vec<f64>> {
        let oscillators = self.oscillators.borrow();
        let mut present = oscillators.iter().filter(|oscillator| {
            oscillator
                .names
                .iter()
                .any(|&name| constant.contains(&name.into()))
        });
        let value = numeric::machine::compile(
            constant,
            &present.next().filter(|_| present.next().is_none())?.names,
        )?;
        Some(
            (0..720)
                .map(|step| f64::from(step) * std::f64::consts::PI / 360.0)
                .map(|angle| value(&[angle.sin(), angle.cos()]))
                .collect(),
        )
    }

    /// The sign that it has from some point on.
    fn sign(&self, expr: &Expr) -> Option<i64> {
        if expr.is(self.x) {
            return Some(1);
        }
        if self.varies(expr) {
            return self.deeper(|| self.sign(&self.leading_term(expr)?.0));
        }
        let by_swing = || {
            let values = self.swing(expr)?;
            let margin = 0.02
                * values
                    .iter()
                    .fold(0.0, |most: f64, value| most.max(value.abs()));
            [1, -1]
                .into_iter()
                .find(|&sign| values.iter().all(|value| value * sign as f64 > margin))
        };
        order::sign(expr).or_else(by_swing).or_else(|| {
            [1, -1]
                .into_iter()
                .find(|&sign| functions::is_nonnegative(&(expr * sign)) && !self.oscillates(expr))
        })
    }

    fn deeper<T>(&self, work: impl FnOnce() -> Option<T>) -> Option<T> {
        effort::spend(200);
        self.depth
            .set(Some(self.depth.get() + 1).filter(|&depth| depth < DEEPEST)?);
        let result = stack::deeper(work);
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// It may still hold oscillators.
    fn limit(&self, expr: &Expr) -> Option<Expr> {
        if !self.varies(expr) || expr.is(self.x) {
            return Some(if expr.is(self.x) {
                Expr::INFINITY
            } else {
                expr.clone()
            });
        }
        self.deeper(|| {
            let (coefficient, exponent) = self.leading_term(expr)?;
            match order::sign(&exponent)? {
                1 => Some(Expr::ZERO),
                0 => self.limit(&coefficient),
                _ => self
                    .sign(&coefficient)
                    .map(|sign| Expr::INFINITY * sign)
                    .or_else(|| {
                        // Between two large values it comes back to zero.
                        let values = self.swing(&coefficient).filter(|_| self.depth.get() == 1)?;
                        (values.iter().any(|value| *value < -1e-9)
                            && values.iter().any(|value| *value > 1e-9))
                        .then_some(Expr::UNDEFINED)
                    }),
            }
        })
    }

    /// Which of `x` and the exponentials varies more rapidly.
    fn compare(&self, a: &Expr, b: &Expr) -> Option<Ordering> {
        let ratio = self
            .limit(&(a.then(sym::Ln) / b.then(sym::Ln)))
            .filter(|ratio| !ratio.is(sym::Undefined) && !self.oscillates(ratio))?;
        Some(if infinity_sign(&ratio).is_some() {
            Ordering::Greater
        } else if ratio.is_zero() {
            Ordering::Less
        } else {
            Ordering::Equal
        })
    }

    /// The parts that vary most rapidly, the smallest first.
    fn most_rapid(&self, expr: &Expr) -> Option<Vec<Expr>> {
        let mut parts = Vec::new();
        expr.for_each(&mut |part| {
            if (part.is(self.x) || (part.has_head(sym::Exp) && self.varies(part)))
                && !parts.contains(part)
            {
                parts.push(part.clone());
            }
        });
        parts.sort_by_key(Expr::size);
        let mut most: Vec<Expr> = Vec::new();
        for part in parts {
            if part.is(self.x)
                || infinity_sign(
                    &self
                        .limit(&part.then(sym::Ln))
                        .filter(|end| !end.is(sym::Undefined))?,
                )
                .is_some()
            {
                match most
                    .first()
                    .map_or(Some(Ordering::Equal), |first| self.compare(&part, first))?
                {
                    Ordering::Greater => most = vec![part],
                    Ordering::Equal => most.push(part),
                    Ordering::Less => {}
                }
            }
        }
        Some(most)
    }

    /// The `(c, e)` for which it behaves as `c*w^e`, where `w` goes to zero faster than `c` varies.
    fn leading_term(&self, expr: &Expr) -> Option<(Expr, Expr)> {
        let (rapid, x) = (self.most_rapid(expr)?, Expr::from(self.x));
        // Putting Exp(x) for x changes no limit, and makes all the rapid parts exponentials.
        let moved = |part: &Expr| {
            if rapid.contains(&x) {
                substitute(part, self.x, &x.then(sym::Exp))
            } else {
                part.clone()
            }
        };
        let (expr, rapid) = (&moved(expr), rapid.iter().map(moved).collect::<Vec<_>>());
        let logarithm = rapid.first()?.then(sym::Ln);
        let logarithm = &logarithm * -self.sign(&logarithm)?;
        let power = |part: &Expr| {
            Some((
                part.clone(),
                simplify::normal(&self.limit(&(part.then(sym::Ln) / &logarithm))?),
            ))
        };
        let powers: Vec<_> = rapid.iter().map(power).collect::<Option<_>>()?;
        for length in LENGTHS {
            let expansion = Expansion {
                gruntz: self,
                logarithm: &logarithm,
                powers: &powers,
                length,
                lacks_terms: Cell::new(false),
            };
            match expansion.of(expr) {
                Some(series) if let Some(term) = series.leading() => return Some(term),
                None if !expansion.lacks_terms.get() => return None,
                _ => {}
            }
        }
        (self.is_zero(expr)?).then_some((Expr::ZERO, Expr::ONE))
    }

    /// Whether it is zero for every large `x`.
    fn is_zero(&self, expr: &Expr) -> Option<bool> {
        if !self.varies(expr) {
            return Some(zero::is_zero(expr) == Some(true));
        }
        let [near, far] = [53, 10_137]
            .map(|tenths| zero::is_zero(&substitute(expr, self.x, &Expr::fraction(tenths, 10))));
        match (near, far) {
            (Some(true), Some(false)) | (Some(false), Some(true)) => None,
            _ => Some(near == Some(true)),
        }
    }
}

/// The limit as the variable goes to the point, from above if `side` is 1 and from below if it is -1.
pub fn one_sided(
    expr: &Expr,
    variable: Symbol,
    point: &Expr,
    side: i64,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let x = Symbol::new("$limit");
    let path = infinity_sign(point).map_or_else(
        || point + Expr::Int(side) / Expr::from(x),
        |sign| Expr::from(x) * sign,
    );
    let gruntz = Gruntz {
        x,
        knowledge,
        oscillators: RefCell::default(),
        depth: Cell::new(0),
    };
    let moved = Some(substitute(expr, variable, &path))
        .filter(|moved| shape::is_finite(moved) && !point.is(sym::Undefined))?;
    let value = gruntz.limit(&gruntz.prepare(&moved)?)?;
    if !gruntz.oscillates(&value) {
        return Some(simplify::simplify(&value));
    }
    let (re, im) = functions::real_and_imaginary(&value)?;
    let is_flat = |part: Expr| {
        !gruntz.oscillates(&part)
            || gruntz
                .swing(&part)
                .is_some_and(|values| values.iter().all(|value| (value - values[0]).abs() < 1e-9))
    };
    gruntz.swing(&(&re + &im))?;
    let is_steady = is_flat(re) && is_flat(im);
    let start = |value: Expr, oscillator: &Oscillator| {
        substitute(
            &substitute(&value, oscillator.names[0], &Expr::ZERO),
            oscillator.names[1],
            &Expr::ONE,
        )
    };
    Some(if is_steady {
        gruntz.oscillators.borrow().iter().fold(value, start)
    } else {
        Expr::UNDEFINED
    })
}

/// `Undefined` if the sides differ.
pub fn two_sided(
    expr: &Expr,
    variable: Symbol,
    point: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let above = one_sided(expr, variable, point, 1, knowledge)?;
    if infinity_sign(point).is_some() || above.is(sym::Undefined) {
        return Some(above);
    }
    let below = one_sided(expr, variable, point, -1, knowledge)?;
    let agree = above == below
        || (shape::is_finite(&(&above - &below)) && zero::is_zero(&(&above - &below))?);
    Some(if agree { above } else { Expr::UNDEFINED })
}
