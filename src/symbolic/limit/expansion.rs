//! Series in a small quantity `w`, with real exponents, and with coefficients that vary more slowly than `w`.

use std::cell::Cell;
use std::cmp::Ordering;

use super::Gruntz;
use super::prepare::scaled_erfc;
use crate::algebra::combinatorics::{bernoulli, factorial};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::symbolic::series::taylor;
use crate::symbolic::shape;
use crate::symbolic::simplify::{self, expand, normal};
use crate::tidy::order::compare;
use crate::tidy::{self, functions, numeric};

#[derive(Clone)]
pub(super) struct Series {
    /// Coefficients and exponents, with the exponents rising.
    terms: Vec<(Expr, Expr)>,
    /// The exponent from which terms are unknown. It may be `Infinity`.
    order: Expr,
}

impl Series {
    fn term(coefficient: Expr, exponent: Expr) -> Self {
        Self {
            terms: Vec::from_iter((!coefficient.is_zero()).then_some((coefficient, exponent))),
            order: Expr::INFINITY,
        }
    }

    fn constant(value: Expr) -> Self {
        Self::term(value, Expr::ZERO)
    }

    pub fn leading(&self) -> Option<(Expr, Expr)> {
        self.terms.first().cloned().or_else(|| {
            self.order
                .is(sym::Infinity)
                .then_some((Expr::ZERO, Expr::ONE))
        })
    }

    fn least_exponent(&self) -> &Expr {
        self.terms.first().map_or(&self.order, |term| &term.1)
    }
}

fn least(a: Expr, b: Expr) -> Option<Expr> {
    Some(if compare(&a, &b)?.is_le() { a } else { b })
}

pub(super) struct Expansion<'a> {
    pub gruntz: &'a Gruntz<'a>,
    /// `Ln(w)`.
    pub logarithm: &'a Expr,
    /// The exponentials that are like powers of `w`, with those powers.
    pub powers: &'a [(Expr, Expr)],
    pub length: usize,
    /// The expansion failed only because all known terms cancelled.
    pub lacks_terms: Cell<bool>,
}

impl Expansion<'_> {
    /// Sorts and merges terms, and keeps only the first few.
    fn series(&self, mut terms: Vec<(Expr, Expr)>, mut order: Expr) -> Option<Series> {
        effort::spend(20 * terms.len());
        let keys: Vec<_> = terms
            .iter()
            .map(|term| numeric::to_f64(&term.1))
            .collect::<Option<_>>()?;
        let mut keyed: Vec<_> = keys.into_iter().zip(terms.drain(..)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        for group in keyed.chunk_by(|a, b| compare(&a.1.1, &b.1.1) == Some(Ordering::Equal)) {
            let exponent = &group[0].1.1;
            if compare(exponent, &order)?.is_ge() {
                break;
            }
            if terms.len() > self.length {
                order = exponent.clone();
                break;
            }
            let coefficient = simplify::merge_exponentials(&normal(
                &group.iter().map(|term| term.1.0.clone()).sum(),
            ));
            if !self.gruntz.is_zero(&coefficient)? {
                terms.push((coefficient, exponent.clone()));
            }
        }
        Some(Series { terms, order })
    }

    fn plus(&self, a: &Series, b: &Series) -> Option<Series> {
        self.series(
            [&a.terms[..], &b.terms].concat(),
            least(a.order.clone(), b.order.clone())?,
        )
    }

    fn times(&self, a: &Series, b: &Series) -> Option<Series> {
        let products = a
            .terms
            .iter()
            .flat_map(|(c, e)| b.terms.iter().map(move |(d, f)| (c * d, e + f)));
        self.series(
            products.collect(),
            least(&a.order + b.least_exponent(), &b.order + a.least_exponent())?,
        )
    }

    /// A power series, with its first coefficients given, at a series that goes to zero.
    fn compose(&self, coefficients: &[Expr], small: &Series) -> Option<Series> {
        let unknown = Series {
            terms: Vec::new(),
            order: Expr::ZERO,
        };
        coefficients
            .iter()
            .rev()
            .try_fold(unknown, |sum, coefficient| {
                self.plus(
                    &self.times(&sum, small)?,
                    &Series::constant(coefficient.clone()),
                )
            })
    }

    fn compose_with(&self, coefficient: impl Fn(i64) -> Expr, small: &Series) -> Option<Series> {
        self.compose(
            &(0..=self.length as i64)
                .map(coefficient)
                .collect::<Vec<_>>(),
            small,
        )
    }

    /// The `c`, `e` and small `r` in `c*w^e*(1+r)`.
    fn factored(&self, series: &Series) -> Option<(Expr, Expr, Series)> {
        self.lacks_terms.set(series.terms.is_empty());
        let ((coefficient, exponent), rest) = series.terms.split_first()?;
        if self.gruntz.oscillates(coefficient) {
            self.gruntz
                .sign(coefficient)
                .filter(|_| !self.gruntz.varies(coefficient))?;
        }
        let terms = rest
            .iter()
            .map(|(other, power)| (other / coefficient, power - exponent))
            .collect();
        Some((
            coefficient.clone(),
            exponent.clone(),
            Series {
                terms,
                order: &series.order - exponent,
            },
        ))
    }

    /// The constant term and the small rest.
    fn centred(&self, series: &Series) -> Option<(Expr, Series)> {
        self.lacks_terms
            .set(compare(&series.order, &Expr::ZERO)?.is_le());
        let (mut small, side) = (
            series.clone(),
            compare(series.least_exponent(), &Expr::ZERO)?,
        );
        (side.is_ge() && !self.lacks_terms.get()).then(|| {
            (
                if side.is_eq() {
                    small.terms.remove(0).0
                } else {
                    Expr::ZERO
                },
                small,
            )
        })
    }

    fn power(&self, base: &Series, exponent: &Expr) -> Option<Series> {
        if let Some(count @ 1..=6) = exponent.small() {
            return (1..count).try_fold(base.clone(), |power, _| self.times(&power, base));
        }
        let (coefficient, own, small) = self.factored(base)?;
        let binomial = |k: i64| (0..k).map(|step| (exponent - step) / (step + 1)).product();
        self.times(
            &Series::term(coefficient.pow(exponent.clone()), own * exponent),
            &self.compose_with(binomial, &small)?,
        )
    }

    fn ln(&self, series: &Series) -> Option<Series> {
        let (coefficient, exponent, small) = self.factored(series)?;
        let rest = self.compose_with(
            |k| {
                if k == 0 {
                    Expr::ZERO
                } else {
                    Expr::fraction(2 * (k % 2) - 1, k)
                }
            },
            &small,
        )?;
        self.plus(
            &Series::constant(coefficient.then(sym::Ln) + exponent * self.logarithm),
            &rest,
        )
    }

    fn exp(&self, call: &Expr, argument: &Series) -> Option<Series> {
        let (centre, small) = self.centred(argument)?;
        let power = self
            .powers
            .iter()
            .find(|power| power.0 == *call)
            .map_or(Expr::ZERO, |power| power.1.clone());
        let leading = Series::term(
            expand(&normal(&(centre - &power * self.logarithm))).then(sym::Exp),
            power,
        );
        self.times(
            &leading,
            &self.compose_with(|k| Expr::ONE / Expr::from(factorial(k as u64)), &small)?,
        )
    }

    /// Stirling's series, and that of the scaled error function.
    fn at_infinity(&self, head: Symbol, u: &Series) -> Option<Series> {
        let inverse = self.power(u, &Expr::Int(-1))?;
        let odd = |coefficient: &dyn Fn(i64) -> Expr| {
            self.compose_with(
                |k| {
                    if k % 2 == 1 {
                        coefficient(k)
                    } else {
                        Expr::ZERO
                    }
                },
                &inverse,
            )
        };
        if head != sym::LnGamma {
            return odd(&|k| {
                (0..k / 2)
                    .map(|step| Expr::fraction(-2 * step - 1, 2))
                    .product::<Expr>()
                    / tidy::sqrt(&Expr::PI)
            });
        }
        let main = self.times(
            &self.plus(u, &Series::constant(Expr::fraction(-1, 2)))?,
            &self.ln(u)?,
        )?;
        let main = self.plus(&main, &self.times(u, &Series::constant(Expr::Int(-1)))?)?;
        let main = self.plus(
            &main,
            &Series::constant((Expr::Int(2).then(sym::Ln) + Expr::PI.then(sym::Ln)) / 2),
        )?;
        self.plus(
            &main,
            &odd(&|k| (bernoulli(k as usize + 1) / (k * (k + 1))).into())?,
        )
    }

    /// By the Taylor series in the one argument that varies.
    fn smooth(&self, head: Symbol, items: &[Expr]) -> Option<Series> {
        let at = items
            .iter()
            .position(|item| self.is_rapid(item))
            .filter(|&at| !items[at + 1..].iter().any(|item| self.is_rapid(item)))?;
        let argument = self.of(&items[at])?;
        if (head == sym::LnGamma || head == scaled_erfc())
            && compare(argument.least_exponent(), &Expr::ZERO)?.is_lt()
        {
            return self.at_infinity(head, &argument);
        }
        let ((centre, small), t) = (self.centred(&argument)?, Symbol::new("$t"));
        let with = |value: Expr| {
            functions::call(head, &[&items[..at], &[value], &items[at + 1..]].concat())
        };
        let coefficients = taylor(
            &with(t.into()),
            t,
            &centre,
            self.length,
            self.gruntz.knowledge,
        );
        self.compose(
            &coefficients
                .or_else(|| Some(vec![with(centre)]).filter(|value| shape::is_finite(&value[0])))?,
            &small,
        )
    }

    fn is_rapid(&self, expr: &Expr) -> bool {
        self.powers.iter().any(|power| expr.contains(&power.0))
    }

    pub fn of(&self, expr: &Expr) -> Option<Series> {
        let Some(call) = expr.as_call().filter(|_| self.is_rapid(expr)) else {
            return self.series(vec![(expr.clone(), Expr::ZERO)], Expr::INFINITY);
        };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (sym::Minus, [a]) => self.times(&self.of(a)?, &Series::constant(Expr::Int(-1))),
            (sym::Plus | sym::Minus, _) => tidy::terms(expr)
                .iter()
                .try_fold(Series::constant(Expr::ZERO), |sum, term| {
                    self.plus(&sum, &self.of(term)?)
                }),
            (sym::Complex, [re, im]) => self.plus(
                &self.of(re)?,
                &self.times(&self.of(im)?, &Series::constant(tidy::imaginary_unit()))?,
            ),
            (sym::Times, [a, b]) => self.times(&self.of(a)?, &self.of(b)?),
            (sym::Divide, [a, b]) => {
                self.times(&self.of(a)?, &self.power(&self.of(b)?, &Expr::Int(-1))?)
            }
            (sym::Sqrt, [base]) => self.power(&self.of(base)?, &Expr::fraction(1, 2)),
            (sym::Power, [base, exponent]) => self.power(
                &self.of(base)?,
                Some(exponent).filter(|exponent| !self.gruntz.varies(exponent))?,
            ),
            (sym::Exp, [u]) => self.exp(expr, &self.of(u)?),
            (sym::Ln, [u]) => self.ln(&self.of(u)?),
            (head, items) => self.smooth(head, items),
        })
    }
}
