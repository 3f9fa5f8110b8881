//! Sums and multiples of angles, products of sines and cosines, and the same for the hyperbolic functions.

use crate::algebra::poly::{Fraction, Poly};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::number::{Integer, Rational};
use crate::symbolic::bridge::Generators;
use crate::tidy::functions::{self, transform};
use crate::tidy::{self, Product};

const HIGHEST_MULTIPLE: i64 = 40;

/// The odd function, the even one, their quotient, and the sign in `even^2 = 1+sign*odd^2`.
type Kind = (Symbol, Symbol, Symbol, i64);

const KINDS: [Kind; 2] = [
    (sym::Sin, sym::Cos, sym::Tan, -1),
    (sym::Sinh, sym::Cosh, sym::Tanh, 1),
];

/// The function and the argument of a trigonometric or hyperbolic call.
fn wave(expr: &Expr) -> Option<(Symbol, Expr, Kind)> {
    let head = expr.head()?;
    let kind = KINDS
        .into_iter()
        .find(|kind| [kind.0, kind.1, kind.2].contains(&head))?;
    expr.arguments(head).map(|[angle]| (head, angle, kind))
}

pub fn occurs_in(expr: &Expr) -> bool {
    expr.any(&mut |part| wave(part).is_some())
}

pub fn without_tangents(expr: &Expr) -> Expr {
    transform(expr, &|part| {
        wave(part)
            .filter(|(head, _, kind)| *head == kind.2)
            .map(|(_, angle, kind)| angle.then(kind.0) / angle.then(kind.1))
    })
}

/// Writes each sine as a tangent times a cosine, where that makes the cosines cancel.
pub fn with_tangents(expr: &Expr) -> Expr {
    super::normal(&transform(expr, &|part| {
        wave(part)
            .filter(|(head, _, kind)| *head == kind.0)
            .map(|(_, angle, kind)| angle.then(kind.2) * angle.then(kind.1))
    }))
}

pub fn hyperbolic_as_exponential(expr: &Expr) -> Expr {
    transform(expr, &|part| {
        let (head, x, _) = wave(part).filter(|wave| wave.2.0 == sym::Sinh)?;
        let (up, down) = (x.then(sym::Exp), (-x).then(sym::Exp));
        Some(match head {
            sym::Sinh => (up - down) / 2,
            sym::Cosh => (up + down) / 2,
            _ => (&up - &down) / (up + down),
        })
    })
}

/// Takes a multiple of `Pi/2` out of an angle.
pub fn shifted(call: &Expr) -> Option<Expr> {
    let (head, angle, _) = wave(call).filter(|wave| wave.2.0 == sym::Sin)?;
    let (shift, quarters) = tidy::terms(&angle)
        .into_iter()
        .find_map(|term| Some((term.clone(), (term * 2 / Expr::PI).integer()?)))?;
    let rest = angle - shift;
    let sine = |extra: i64| match (&quarters + extra).modulo(&4i64.into()).saturated() {
        turn @ (0 | 2) => rest.then(sym::Sin) * (1 - turn),
        turn => rest.then(sym::Cos) * (2 - turn),
    };
    Some(match head {
        sym::Sin => sine(0),
        sym::Cos => sine(1),
        _ if quarters.is_even() => rest.then(sym::Tan),
        _ => Expr::Int(-1) / rest.then(sym::Tan),
    })
}

/// Each term of an angle, as a rational number and the rest. A multiple of `Pi` stays whole.
fn multiples(angle: &Expr) -> Vec<(Rational, Expr)> {
    let split = |term: Expr| {
        let (coefficient, factors) = Product::of(&term).into_parts();
        let stem = Product::from_parts(Expr::ONE, factors).finish();
        coefficient
            .rational()
            .filter(|_| !stem.variables().is_empty())
            .map_or((Rational::ONE, term), |number| (number, stem))
    };
    tidy::terms(&super::expand(angle))
        .into_iter()
        .map(split)
        .collect()
}

pub fn common_measure(a: &Rational, b: &Rational) -> Rational {
    Rational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
}

/// In sines and cosines of the largest angles of which all others are sums and multiples.
pub fn expand(expr: &Expr) -> Expr {
    expand_within(expr, &Rational::ZERO)
}

/// The same, with angles that also go into `measure` times each stem.
pub fn expand_within(expr: &Expr, measure: &Rational) -> Expr {
    let mut units: Vec<(Rational, Expr)> = Vec::new();
    expr.for_each(&mut |part| {
        for (number, stem) in wave(part).iter().flat_map(|wave| multiples(&wave.1)) {
            match units.iter_mut().find(|unit| unit.1 == stem) {
                Some(unit) => unit.0 = common_measure(&unit.0, &number),
                None => units.push((common_measure(measure, &number), stem)),
            }
        }
    });
    functions::replace(expr, &|part| {
        let (head, angle, (odd, even, _, sign)) = wave(part)?;
        let (mut sine, mut cosine) = (Expr::ZERO, Expr::ONE);
        for (number, stem) in multiples(&angle) {
            let unit = &units.iter().find(|unit| unit.1 == stem)?.0;
            let count = (number / unit)
                .numer()
                .small()
                .filter(|count| count.abs() <= HIGHEST_MULTIPLE)?;
            let angle = Expr::from(unit.clone()) * stem;
            let (s, c) = (angle.then(odd) * count.signum(), angle.then(even));
            for _ in 0..count.abs() {
                (sine, cosine) = (
                    super::expand(&(&sine * &c + &cosine * &s)),
                    super::expand(&(cosine * &c + sine * &s * sign)),
                );
            }
        }
        Some(if head == odd {
            sine
        } else if head == even {
            cosine
        } else {
            sine / cosine
        })
    })
}

/// Lets the square of each cosine be written with its sine, or the other way round.
pub fn relate_squares(generators: &mut Generators, keeps_sine: bool) {
    for (_, angle, (odd, even, _, sign)) in generators.exprs().to_vec().iter().filter_map(wave) {
        let (kept, removed) = if keeps_sine { (odd, even) } else { (even, odd) };
        let square = Fraction::from(Poly::power_of(
            generators.index(&Expr::call(kept, [angle.clone()])),
            2,
        ));
        generators.relate(
            &Expr::call(removed, [angle]),
            2,
            if keeps_sine {
                square * sign + 1
            } else {
                (square - 1) * sign
            },
        );
    }
}

/// The expression simplified, and then in the sines or the cosines of half angles, where a square may show.
pub fn in_half_angles(expr: &Expr) -> Vec<Expr> {
    let halves = |keeps_sine: bool| {
        let expanded = expand_within(expr, &Rational::of(1, 2));
        let mut generators = Generators::canonical(&[], std::slice::from_ref(&expanded));
        let fraction = generators.read(&expanded)?;
        relate_squares(&mut generators, keeps_sine);
        Some(generators.write(&generators.reduce(&fraction)?))
    };
    [super::simplify(expr)]
        .into_iter()
        .chain(
            [true, false]
                .into_iter()
                .filter(|_| occurs_in(expr))
                .filter_map(halves),
        )
        .collect()
}

/// A sum of `weight*Sin(angle)` and `weight*Cos(angle)`.
type Waves = Vec<(Rational, Symbol, Expr)>;

fn times_wave(waves: &Waves, head: Symbol, angle: &Expr) -> Waves {
    let mut product = Waves::new();
    for (weight, own, first) in waves {
        let (result, signs) = match (*own, head) {
            (sym::Cos, sym::Cos) => (sym::Cos, [1, 1]),
            (sym::Sin, sym::Sin) => (sym::Cos, [-1, 1]),
            (sym::Sin, _) => (sym::Sin, [1, 1]),
            _ => (sym::Sin, [1, -1]),
        };
        for (angle, sign) in [first + angle, first - angle]
            .iter()
            .map(super::expand)
            .zip(signs)
        {
            effort::spend(product.len());
            let opposite = super::expand(&-&angle);
            let is_flipped = functions::negated(&angle).is_some()
                || (functions::negated(&opposite).is_none() && opposite.order(&angle).is_lt());
            let weight = weight
                * Rational::of(
                    if is_flipped && result == sym::Sin {
                        -sign
                    } else {
                        sign
                    },
                    2,
                );
            let angle = if is_flipped { opposite } else { angle };
            match product
                .iter_mut()
                .find(|wave| wave.1 == result && wave.2 == angle)
            {
                Some(wave) => wave.0 = &wave.0 + weight,
                None => product.push((weight, result, angle)),
            }
        }
    }
    product
}

/// Turns products and powers of sines and cosines into sums.
pub fn combine(expr: &Expr) -> Expr {
    let combine_term = |term: &Expr| -> Vec<Expr> {
        let (coefficient, factors) = Product::of(term).into_parts();
        let (mut waves, mut others) = (vec![(Rational::ONE, sym::Cos, Expr::ZERO)], Vec::new());
        for factor in factors {
            match (
                wave(&factor.base),
                factor
                    .signed_exponent()
                    .integer()
                    .filter(|n| *n > Integer::ZERO),
            ) {
                (Some((head @ (sym::Sin | sym::Cos), angle, _)), Some(count)) => {
                    (0..count.saturated()).for_each(|_| waves = times_wave(&waves, head, &angle))
                }
                _ if factor.is_below
                    && factor.exponent.is_one()
                    && occurs_in(&factor.base)
                    && wave(&factor.base).is_none() =>
                {
                    others.push(Expr::ONE / combine(&factor.base))
                }
                _ => others.push(factor.to_expr()),
            }
        }
        let rest = coefficient * others.into_iter().product::<Expr>();
        waves
            .into_iter()
            .map(|(weight, head, angle)| Expr::from(weight) * &rest * angle.then(head))
            .collect()
    };
    tidy::terms(&super::expand(expr))
        .iter()
        .flat_map(combine_term)
        .sum()
}
