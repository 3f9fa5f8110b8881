//! Square-free and complete factorization. In several variables, the factors at one point are lifted as power series.

use std::collections::BTreeMap;

use super::zassenhaus::{self, recombine};
use super::{Dense, Monomial, Poly};
use crate::algebra::random::Generator;
use crate::number::Rational;

const POINTS_COMPARED: usize = 3;

/// A number times powers of primitive polynomials.
pub struct Factors {
    pub content: Rational,
    pub powers: Vec<(Poly, u32)>,
}

impl Poly {
    /// By Yun's algorithm. The factors are coprime, and each is primitive in all its variables.
    pub fn square_free_factors(&self) -> Factors {
        let (monomial, mut rest) = self.primitive().without_monomial();
        let mut powers: Vec<_> = monomial
            .powers()
            .map(|(variable, exponent)| (Self::power_of(variable, 1), exponent))
            .collect();
        while let Some(&variable) = rest.variables().first() {
            let (content, primitive) = rest.split_content(variable);
            let (_, mut radical, mut slope) = primitive.cofactors(&primitive.derivative(variable));
            for exponent in 1.. {
                if radical.is_constant() {
                    break;
                }
                let factor;
                (factor, radical, slope) =
                    radical.cofactors(&(slope - radical.derivative(variable)));
                powers.extend((!factor.is_constant()).then_some((factor, exponent)));
            }
            rest = content;
        }
        Factors {
            content: self.content(),
            powers,
        }
    }

    /// Into irreducible polynomials, the simplest first.
    pub fn factors(&self) -> Factors {
        let Factors { content, powers } = self.square_free_factors();
        let split = |(part, exponent): (Self, u32)| {
            irreducible(&part)
                .into_iter()
                .map(move |factor| (factor, exponent))
        };
        let mut powers: Vec<_> = powers.into_iter().flat_map(split).collect();
        let rank = |poly: &Self| {
            (
                poly.0.len() > 1,
                poly.0[0].0.degree(),
                poly.0.len(),
                std::cmp::Reverse(poly.0[0].0.clone()),
            )
        };
        powers.sort_by(|(a, _), (b, _)| rank(a).cmp(&rank(b)).then_with(|| a.0.cmp(&b.0)));
        Factors { content, powers }
    }

    /// The terms whose degree in the variables other than `main` passes the test.
    fn part(&self, main: usize, test: impl Fn(u64) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .filter(|term| test(term.0.degree() - u64::from(term.0.get(main))))
                .cloned()
                .collect(),
        )
    }

    fn moved(&self, point: &[(usize, i64)], direction: i64) -> Self {
        let step = |poly: Self, &(variable, value): &(usize, i64)| {
            poly.substitute(
                variable,
                &(Self::power_of(variable, 1) + Self::from(direction * value)),
            )
        };
        point
            .iter()
            .filter(|coordinate| coordinate.1 != 0)
            .fold(self.clone(), step)
    }
}

/// The factors of a primitive, square-free polynomial.
fn irreducible(poly: &Poly) -> Vec<Poly> {
    let variables = poly.variables();
    let lead_size = |&variable: &usize| {
        (
            poly.degree(variable) > 1,
            poly.coefficient(variable, poly.degree(variable)).0.len(),
            poly.degree(variable),
        )
    };
    let Some(main) = variables.iter().copied().min_by_key(lead_size) else {
        return Vec::new();
    };
    let (content, poly) = poly.split_content(main);
    let own = match poly.variables().len() {
        _ if poly.degree(main) == 1 => vec![poly],
        1 => zassenhaus::factors(&poly, main),
        _ => in_several_variables(&poly, main),
    };
    [irreducible(&content), own].concat()
}

/// Values for the other variables that keep the degree and the square-freeness, and the factors there.
fn good_point(poly: &Poly, main: usize) -> (Vec<(usize, i64)>, Vec<Poly>) {
    let (others, mut random): (Vec<_>, _) = (
        poly.variables()
            .into_iter()
            .filter(|&variable| variable != main)
            .collect(),
        Generator::default(),
    );
    let tried = (0..).filter_map(|size: u64| {
        let point: Vec<_> = others
            .iter()
            .map(|&variable| (variable, random.below(2 * size + 1) as i64 - size as i64))
            .collect();
        let image = point.iter().fold(poly.clone(), |poly, &(variable, value)| {
            poly.substitute(variable, &value.into())
        });
        let is_good = image.degree(main) == poly.degree(main)
            && image.gcd(&image.derivative(main)).is_constant();
        is_good.then(|| {
            (
                point,
                image
                    .factors()
                    .powers
                    .into_iter()
                    .map(|power| power.0.monic())
                    .collect::<Vec<_>>(),
            )
        })
    });
    tried
        .take(POINTS_COMPARED)
        .min_by_key(|(_, factors)| factors.len())
        .unwrap_or_default()
}

fn in_several_variables(poly: &Poly, main: usize) -> Vec<Poly> {
    let (point, mut lifted) = good_point(poly, main);
    if lifted.len() < 2 {
        return vec![poly.clone()];
    }
    let centred = poly.moved(&point, 1);
    let leading = |poly: &Poly| poly.coefficient(main, poly.degree(main));
    let dense = |poly: &Poly| {
        poly.univariate(main)
            .unwrap_or_else(|| Dense::constant(Rational::ZERO))
    };
    let (image, bases): (_, Vec<_>) = (
        dense(&centred.part(main, |degree| degree == 0)),
        lifted.iter().map(dense).collect(),
    );
    let inverse = |base: &Dense<Rational>| {
        Dense::constant(Rational::ONE).over_modulo(&image.div_rem(base).0, base)
    };
    let inverses: Vec<_> = bases.iter().filter_map(inverse).collect();
    let top = centred
        .0
        .iter()
        .map(|term| term.0.degree() - u64::from(term.0.get(main)))
        .max()
        .unwrap_or(0);
    let product = |first: Poly, factors: &[&Poly], most: u64| {
        factors.iter().fold(first, |product, &factor| {
            (product * factor).part(main, |degree| degree <= most)
        })
    };
    for level in 1..=top {
        let error = (&centred
            - product(leading(&centred), &lifted.iter().collect::<Vec<_>>(), level))
        .part(main, |degree| degree == level);
        let mut by_monomial = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, value) in error.0 {
            by_monomial
                .entry(monomial.with(main, 0))
                .or_default()
                .push((Monomial::default().with(main, monomial.get(main)), value));
        }
        let errors: Vec<_> = by_monomial
            .into_iter()
            .map(|(monomial, terms)| (monomial, dense(&Poly::from_iter(terms))))
            .collect();
        for ((factor, base), inverse) in lifted.iter_mut().zip(&bases).zip(&inverses) {
            let correct = |(monomial, error): &(Monomial, Dense<Rational>)| {
                error
                    .times(inverse)
                    .rem(base)
                    .sparse(main)
                    .times_term(monomial, &Rational::ONE)
                    .0
            };
            *factor = &*factor + errors.iter().flat_map(correct).collect::<Poly>();
        }
    }
    let found = recombine(&centred, lifted, |rest, subset| {
        Some(product(leading(rest), subset, top).split_content(main).1)
    });
    found
        .iter()
        .map(|factor| factor.moved(&point, -1).primitive())
        .collect()
}
