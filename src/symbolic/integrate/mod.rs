//! Antiderivatives. The methods are heuristic, so each result is differentiated and compared before it is given.

pub mod definite;
mod exponential;
pub mod laplace;
mod quadratic_root;
mod rational;
mod reduction;
mod substitution;
mod trigonometric;

use std::cell::RefCell;

use super::derivative::derivative;
use super::shape::{as_fraction, is_finite, linear, separate};
use super::{Knowledge, simplify, zero};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort::{self, SECOND};
use crate::tidy::functions::substitute;
use crate::tidy::numeric;
use crate::tidy::{self, Product};

const DEEPEST: usize = 7;
/// Values of the variable, in hundredths, at which a result is checked.
const CHECK_POINTS: [i64; 12] = [
    37, 83, 171, -29, -67, -233, 419, 7, 1303, -1709, 25_303, -31_907,
];

struct Integrator<'a> {
    variable: Symbol,
    x: Expr,
    knowledge: &'a dyn Knowledge,
    depth: usize,
    /// The integrands under way or given up, so that none is tried twice.
    tried: &'a RefCell<Vec<Expr>>,
}

type Method<'a> = fn(&Integrator<'a>, &Expr) -> Option<Expr>;

impl<'a> Integrator<'a> {
    fn derivative(&self, expr: &Expr) -> Expr {
        derivative(expr, self.variable, self.knowledge)
    }

    /// An integral that a method leads to.
    fn inner(&self, f: &Expr) -> Option<Expr> {
        (self.depth < DEEPEST).then(|| {
            Integrator {
                depth: self.depth + 1,
                x: self.x.clone(),
                ..*self
            }
            .integrate(f)
        })?
    }

    fn integrate(&self, f: &Expr) -> Option<Expr> {
        effort::spend(50 * f.size());
        if !f.contains(&self.x) {
            return Some(f * &self.x);
        }
        let terms = tidy::terms(f);
        if terms.len() > 1 {
            return terms
                .iter()
                .map(|term| self.integrate(term))
                .sum::<Option<Expr>>()
                .or_else(|| self.by_any_method(f));
        }
        let (constant, rest) = separate(f, &self.x);
        let found = if tidy::terms(&rest).len() > 1 && rest != *f {
            self.integrate(&rest)?
        } else {
            self.by_any_method(&rest)?
        };
        Some(
            tidy::terms(&found)
                .iter()
                .map(|term| term * &constant)
                .sum(),
        )
    }

    fn by_any_method(&self, f: &Expr) -> Option<Expr> {
        if self.tried.borrow().contains(f) {
            return None;
        }
        // A user's rule for a function of their own cannot be checked, and is trusted.
        let is_users = f.any(&mut |part| {
            part.head()
                .is_some_and(|head| !numeric::is_approximable(head))
        });
        if let Some(found) = is_users.then(|| self.by_table(f)).flatten() {
            return Some(found);
        }
        let methods: [Method<'a>; _] = [
            Self::by_table,
            Self::by_inner_derivative,
            Self::by_shift,
            Self::rational,
            Self::exponential,
            Self::wave_times_exponential,
            Self::trigonometric,
            Self::quadratic_root,
            Self::by_inverse,
            Self::by_parts,
            Self::by_rewriting,
        ];
        self.tried.borrow_mut().push(f.clone());
        let found = methods
            .iter()
            .find_map(|method| method(self, f).filter(|found| self.is_antiderivative(found, f)))?;
        self.tried.borrow_mut().retain(|other| other != f);
        Some(found)
    }

    /// Compares at points where the integrand is real, or anywhere if it never is.
    fn is_antiderivative(&self, found: &Expr, f: &Expr) -> bool {
        let slope = self.derivative(found);
        let gap = &slope - f;
        if gap.is_zero() || !is_finite(found) {
            return gap.is_zero();
        }
        effort::spend(100 * gap.size());
        let at = |expr: &Expr, (number, &hundredths): (usize, &i64)| {
            zero::at_sample_point(
                &substitute(expr, self.variable, &Expr::fraction(hundredths, 100)),
                number as u64 % 6,
            )
        };
        let real: Vec<_> = CHECK_POINTS
            .iter()
            .enumerate()
            .filter(|&point| numeric::is_real_constant(&at(f, point)))
            .collect();
        let points = if real.is_empty() {
            CHECK_POINTS.iter().enumerate().take(3).collect()
        } else {
            real
        };
        let mut verdicts = points
            .into_iter()
            .filter_map(|point| numeric::agree(&at(&slope, point), &at(f, point)))
            .peekable();
        verdicts.peek().is_some() && verdicts.all(|agrees| agrees)
    }

    /// Negates the argument of each logarithm that is never positive.
    fn with_real_logarithms(&self, found: &Expr) -> Expr {
        let is_negative = |u: &Expr| {
            let function = numeric::machine::compile(u, &[self.variable]);
            let values = function
                .iter()
                .flat_map(|function| CHECK_POINTS.map(|point| function(&[point as f64 / 100.0])));
            values
                .filter(|value| !value.is_nan())
                .map(|value| value <= 0.0)
                .reduce(|a, b| a && b)
                == Some(true)
        };
        crate::tidy::functions::transform(found, &|part| {
            part.arguments(sym::Ln)
                .filter(|[u]| is_negative(u))
                .map(|[u]| (-u).then(sym::Ln))
        })
    }

    /// A function of `a*x+b` that the rules for `AntiDeriv` know.
    fn by_table(&self, f: &Expr) -> Option<Expr> {
        let look_up = |f: &Expr| {
            Some(
                self.knowledge
                    .apply(sym::AntiDeriv, &[self.x.clone(), f.clone()]),
            )
            .filter(|found| !found.has_head(sym::AntiDeriv))
        };
        let (base, exponent) = match &Product::of(f).into_parts().1[..] {
            [only] => (only.base.clone(), only.signed_exponent()),
            _ => return look_up(f),
        };
        if let Some([slope, _]) = linear(&base, &self.x).filter(|_| !exponent.contains(&self.x)) {
            return Some(if (&exponent + 1).is_zero() {
                base.then(sym::Ln) / slope
            } else {
                base.pow(&exponent + 1) / (slope * (exponent + 1))
            });
        }
        look_up(f).or_else(|| {
            let argument = if base.contains(&self.x) {
                base.children()
                    .into_iter()
                    .find(|item| item.contains(&self.x))?
            } else {
                exponent
            };
            let [slope, _] = linear(&argument, &self.x).filter(|_| argument != self.x)?;
            let t = Expr::named("$argument");
            let plain =
                Some(f.substituted(&argument, &t)).filter(|plain| !plain.contains(&self.x))?;
            let found = substitute(
                &look_up(&plain.substituted(&t, &self.x))?,
                self.variable,
                &argument,
            );
            Some(tidy::terms(&found).iter().map(|term| term / &slope).sum())
        })
    }

    /// Differentiates logarithms and inverse functions, or else a polynomial, and integrates the rest.
    fn by_parts(&self, f: &Expr) -> Option<Expr> {
        use sym::*;
        let factors = Product::of(f).into_parts().1;
        let simplifies = |base: &Expr| {
            matches!(
                base.head(),
                Some(
                    Ln | ArcSin | ArcCos | ArcTan | ArcSinh | ArcCosh | ArcTanh | Erf | Erfc | Erfi
                )
            )
        };
        let is_polynomial = |base: &Expr| {
            as_fraction(base, &self.x).is_some_and(|(_, fraction)| fraction.denom.degree(0) == 0)
        };
        let choices: [&dyn Fn(&Expr) -> bool; 2] = [&simplifies, &is_polynomial];
        choices.into_iter().find_map(|is_chosen| {
            let chosen = factors.iter().filter(|factor| {
                !factor.is_below && factor.exponent.is_integer() && is_chosen(&factor.base)
            });
            let u = Some(chosen.map(|factor| factor.to_expr()).product::<Expr>())
                .filter(|u| u.contains(&self.x))?;
            let v = self.inner(&(f / &u))?;
            let rest = self.derivative(&u) * &v;
            // Where the integral itself comes back, it is solved for.
            let ratio = Some(simplify::normal(&(&rest / f)))
                .filter(|ratio| !ratio.contains(&self.x) && !(ratio + 1).is_zero());
            Some(match ratio {
                Some(ratio) => u * v / (ratio + 1),
                None => tidy::terms(&-self.inner(&rest)?)
                    .into_iter()
                    .fold(u * v, |sum, term| sum + term),
            })
        })
    }

    fn by_rewriting(&self, f: &Expr) -> Option<Expr> {
        let without_absolute = |f: &Expr| {
            let mut found = None;
            f.for_each(&mut |part| {
                found = found.take().or_else(|| {
                    part.arguments(sym::Abs)
                        .filter(|[inner]| linear(inner, &self.x).is_some())
                })
            });
            found.map(|[inner]| inner)
        };
        if let Some(inner) = without_absolute(f) {
            return self.across_a_corner(f, &inner);
        }
        let forms: [&dyn Fn(&Expr) -> Expr; 5] = [
            &simplify::expand,
            &simplify::trigonometric::hyperbolic_as_exponential,
            &simplify::merge_exponentials,
            &simplify::normal,
            &simplify::simplify,
        ];
        forms
            .into_iter()
            .find_map(|rewrite| self.inner(&Some(rewrite(f)).filter(|form| form != f)?))
    }

    /// With the absolute value of a linear part: each side is integrated, and the two are joined without a jump.
    fn across_a_corner(&self, f: &Expr, inner: &Expr) -> Option<Expr> {
        let ([slope, offset], absolute) = (
            linear(inner, &self.x)?,
            Expr::call(sym::Abs, [inner.clone()]),
        );
        let side = |sign: i64| {
            let found = self.inner(&crate::tidy::functions::replace(f, &|part| {
                (*part == absolute).then(|| inner * sign)
            }))?;
            Some(&found - substitute(&found, self.variable, &(-&offset / &slope)))
        };
        let (above, below) = (side(1)?, side(-1)?);
        Some(
            simplify::simplify(&((&above + &below) / 2))
                + simplify::simplify(&((above - below) / (inner * 2))) * absolute,
        )
    }
}

/// Without a constant. It is continuous wherever the integrand is, except that tangents of half angles jump.
pub fn antiderivative(f: &Expr, variable: Symbol, knowledge: &dyn Knowledge) -> Option<Expr> {
    let integrator = Integrator {
        variable,
        x: variable.into(),
        knowledge,
        depth: 0,
        tried: &RefCell::default(),
    };
    let found = effort::bounded(2 * SECOND, || integrator.integrate(f)).filter(is_finite)?;
    let found = Some(integrator.with_real_logarithms(&found))
        .filter(|real| *real == found || integrator.is_antiderivative(real, f))
        .unwrap_or(found);
    Some(
        tidy::terms(&found)
            .into_iter()
            .filter(|term| term.contains(&integrator.x))
            .sum(),
    )
}
