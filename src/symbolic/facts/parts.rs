//! Real and imaginary parts. Plain unknowns count as real here.

use super::Facts;
use crate::symbolic::functions::{ARG, COS, COSH, EXP, LN, SIN, SINH};
use crate::symbolic::term::{Constant, Factor, Kind, Term};

/// Each step of a whole power doubles the size of the parts.
const HIGHEST_POWER: i64 = 24;

#[derive(Clone)]
pub struct Parts {
    pub re: Term,
    pub im: Term,
}

impl Parts {
    fn real(re: Term) -> Self {
        Self {
            re,
            im: Term::zero(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.im.is_zero() || other.im.is_zero() {
            return Self {
                re: &self.re * &other.re,
                im: &self.re * &other.im + &self.im * &other.re,
            };
        }
        Self {
            re: self.re.times_out(&other.re) - self.im.times_out(&other.im),
            im: self.re.times_out(&other.im) + self.im.times_out(&other.re),
        }
    }

    fn norm(&self) -> Term {
        self.re.square() + self.im.square()
    }

    fn whole_power(&self, exponent: i64) -> Self {
        let power = (0..exponent.abs()).fold(Self::real(Term::one()), |power, _| power.times(self));
        if exponent > 0 {
            return power;
        }
        let scale = self.norm().pow(exponent);
        Self {
            re: power.re * &scale,
            im: -power.im * scale,
        }
    }

    fn exp(&self) -> Self {
        let size = self.re.then(&EXP);
        Self {
            re: &size * self.im.then(&COS),
            im: size * self.im.then(&SIN),
        }
    }
}

impl Facts {
    /// `None` where a branch or a function leaves them unknown.
    pub fn parts(&self, term: &Term) -> Option<Parts> {
        let facts = self.with_real_unknowns();
        let has_no_unit = || !term.has(&Term::i());
        if term.infinity_sign().is_some()
            || term.is_plainly_real()
            || (has_no_unit() && facts.is_surely_real(term))
        {
            return Some(Parts::real(term.clone()));
        }
        term.descend(|| facts.split(term))
    }

    /// One step of [`Self::parts`].
    pub(super) fn split(&self, term: &Term) -> Option<Parts> {
        match term.kind() {
            Kind::Constant(Constant::I) => Some(Parts {
                re: Term::zero(),
                im: Term::one(),
            }),
            Kind::Sum(..) => {
                let parts: Vec<_> = term
                    .terms()
                    .iter()
                    .map(|part| self.parts(part))
                    .collect::<Option<_>>()?;
                Some(Parts {
                    re: parts.iter().map(|part| part.re.clone()).sum(),
                    im: parts.into_iter().map(|part| part.im).sum(),
                })
            }
            Kind::Product(..) if !term.as_power().exponent.is_one() => {
                self.parts_of_power(&term.as_power())
            }
            Kind::Product(coefficient, _) => {
                let start = Parts::real(coefficient.clone().into());
                term.children().iter().try_fold(start, |product, factor| {
                    Some(product.times(&self.parts(factor)?))
                })
            }
            Kind::Apply(..) if !term.is_constant() && self.is_surely_real(term) => {
                Some(Parts::real(term.clone()))
            }
            Kind::Apply(function, arguments) => {
                let z = self.parts(&arguments[function.main()])?;
                let (a, b) = (&z.re, &z.im);
                match *function {
                    f if *f == EXP => Some(z.exp()),
                    f if *f == LN => self.logarithm(&z),
                    f if *f == SIN => Some(Parts {
                        re: a.then(&SIN) * b.then(&COSH),
                        im: a.then(&COS) * b.then(&SINH),
                    }),
                    f if *f == COS => Some(Parts {
                        re: a.then(&COS) * b.then(&COSH),
                        im: -a.then(&SIN) * b.then(&SINH),
                    }),
                    f if f.cuts.is_empty() || term.is_constant() => {
                        self.parts(&f.defined(arguments)?)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn logarithm(&self, z: &Parts) -> Option<Parts> {
        let angle = ARG
            .exact_value(&[&z.re + &z.im * Term::i()], self)
            .filter(Term::is_finite)?;
        Some(Parts {
            re: self.refine(&z.norm().sqrt()).then(&LN),
            im: angle,
        })
    }

    fn parts_of_power(&self, Factor { base, exponent }: &Factor) -> Option<Parts> {
        let z = self.parts(base)?;
        if let Some(count) = exponent.small() {
            return match count {
                _ if z.im.is_zero() => Some(Parts::real(z.re.pow(count))),
                _ if count.saturating_abs() <= HIGHEST_POWER => Some(z.whole_power(count)),
                _ => None,
            };
        }
        if let Some(halves) = (exponent * 2)
            .small()
            .filter(|halves| halves.saturating_abs() <= HIGHEST_POWER)
            && let Some(side @ (1 | -1)) = self.sign(&z.im)
        {
            let size = z.norm().sqrt();
            return Some(
                Parts {
                    re: ((&size + &z.re) / 2).sqrt(),
                    im: ((size - z.re) / 2).sqrt() * side,
                }
                .whole_power(halves),
            );
        }
        let exponent = self.parts(exponent)?;
        if z.im.is_zero() && exponent.im.is_zero() && self.is_nonnegative(&z.re) {
            return Some(Parts::real(z.re.pow(exponent.re)));
        }
        Some(self.logarithm(&z)?.times(&exponent).exp())
    }
}
