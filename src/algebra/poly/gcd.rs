//! Greatest common divisors. Images in one variable bound the degrees, and often prove that there is none.
//! Otherwise it is interpolated from such images, and proved by division.

use super::interpolate::{Image, Interpolation, Plane, Point, Reconstruction, image, line_at};
use super::{MAX_DENSE_DEGREE, Monomial, Poly};
use crate::algebra::random::Generator;
use crate::algebra::ring::{PrimeField, Ring, WordField};
use crate::algebra::univariate::{Polynomials, integer};
use crate::number::Rational;

impl Poly {
    /// The primitive greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).primitive();
        }
        if self.is_constant() || other.is_constant() {
            return 1.into();
        }
        let ((own, a), (others, b)) = (self.without_monomial(), other.without_monomial());
        primitive_gcd(&a.primitive(), &b.primitive())
            .times_term(&own.combine(&others, u32::min), &Rational::ONE)
    }

    /// The greatest common divisor, and each polynomial divided by it.
    pub fn cofactors(&self, other: &Self) -> (Self, Self, Self) {
        let gcd = self.gcd(other);
        if gcd.is_constant() {
            return (gcd, self.clone(), other.clone());
        }
        let (own, others) = (self.quotient(&gcd), other.quotient(&gcd));
        (gcd, own, others)
    }

    /// The greatest monomial that divides it, and the rest.
    pub(super) fn without_monomial(&self) -> (Monomial, Self) {
        let mut common = self
            .0
            .last()
            .map(|(monomial, _)| monomial.clone())
            .unwrap_or_default();
        for (monomial, _) in &self.0 {
            if common.0.is_empty() {
                return (common, self.clone());
            }
            common = common.combine(monomial, u32::min);
        }
        let rest = self.quotient(&Self::term(common.clone(), Rational::ONE));
        (common, rest)
    }

    /// The greatest common divisor of the coefficients in one variable, and the primitive rest.
    pub fn split_content(&self, variable: usize) -> (Self, Self) {
        let content = gcd_of_all(self.present_coefficients(variable));
        let rest = if content.is_constant() {
            self.primitive()
        } else {
            self.quotient(&content).primitive()
        };
        (content, rest)
    }

    /// The coefficients in one variable that are not zero.
    fn present_coefficients(&self, variable: usize) -> Vec<Self> {
        let mut by_power = std::collections::BTreeMap::<u32, Self>::new();
        for (monomial, value) in &self.0 {
            let coefficient = by_power.entry(monomial.get(variable)).or_default();
            coefficient
                .0
                .push((monomial.with(variable, 0), value.clone()));
        }
        by_power.into_values().collect()
    }

    /// With each exponent changed. The change must keep the order of the terms.
    fn with_exponents(&self, strides: &Monomial, change: fn(u32, u32) -> u32) -> Self {
        Self(
            self.0
                .iter()
                .map(|(monomial, value)| (monomial.combine(strides, change), value.clone()))
                .collect(),
        )
    }
}

/// The shortest go first, since they end it soonest.
fn gcd_of_all(mut polys: Vec<Poly>) -> Poly {
    polys.sort_by_key(|poly| poly.0.len());
    polys
        .iter()
        .fold(Poly::default(), |gcd, poly| gcd.gcd(poly))
}

/// For primitive polynomials that no variable divides.
fn primitive_gcd(a: &Poly, b: &Poly) -> Poly {
    if a == b {
        return a.clone();
    }
    let (own, others) = (a.variables(), b.variables());
    if !own.iter().any(|variable| others.contains(variable)) {
        return 1.into();
    }
    let mut strides = Monomial::default();
    for (monomial, _) in a.0.iter().chain(&b.0) {
        strides = strides.combine(monomial, num_integer::gcd);
    }
    if strides.powers().any(|(_, stride)| stride > 1) {
        let [a, b] = [a, b]
            .map(|poly| poly.with_exponents(&strides, |exponent, stride| exponent / stride.max(1)));
        return primitive_gcd(&a, &b)
            .with_exponents(&strides, |exponent, stride| exponent * stride);
    }
    let degrees = a.degrees().combine(&b.degrees(), u32::max);
    if let ([variable], [_]) = (&own[..], &others[..]) {
        let gcd = integer::gcd(&a.to_integers(*variable), &b.to_integers(*variable));
        return Poly::from_integers(&gcd, *variable);
    }
    let is_shared = |variable: &usize| own.contains(variable) && others.contains(variable);
    let is_dense = degrees
        .powers()
        .all(|(_, degree)| degree <= MAX_DENSE_DEGREE);
    let bounds = if is_dense {
        degree_bounds(a, b, &degrees)
    } else {
        degrees.clone()
    };
    if bounds.0.is_empty() {
        return 1.into();
    }
    // A divisor that is free of a variable divides each coefficient in it.
    let mut variables = degrees.powers().map(|(variable, _)| variable);
    if let Some(absent) =
        variables.find(|variable| bounds.get(*variable) == 0 || !is_shared(variable))
    {
        return common_content(a, b, absent);
    }
    for (part, whole) in [(a, b), (b, a)] {
        if part.degrees().divides(&bounds) && whole.divide(part).is_some() {
            return part.clone();
        }
    }
    interpolated_gcd(a, b, &degrees, &bounds)
}

/// A value for each variable.
fn random_anchor(
    field: WordField,
    Monomial(degrees): &Monomial,
    random: &mut Generator,
) -> Vec<u64> {
    degrees.iter().map(|_| field.random(random)).collect()
}

/// For each variable, a degree that the gcd does not exceed: that of the gcd of images which keep their degrees.
fn degree_bounds(a: &Poly, b: &Poly, degrees: &Monomial) -> Monomial {
    let field = WordField::largest().next().expect("there is a prime");
    let (polys, mut random) = (Polynomials(field), Generator::default());
    let anchor = random_anchor(field, degrees, &mut random);
    let variables: Vec<_> = degrees.powers().map(|(variable, _)| variable).collect();
    let point = Point::new(field, &variables, &anchor, degrees);
    // No variable is left out of the point: that only scales the one which stays, and one image serves all.
    let [a_values, b_values] = [a, b].map(|poly| {
        let mut terms = image(poly, field);
        terms
            .iter_mut()
            .for_each(|(monomial, value)| *value = point.term(monomial, *value));
        terms
    });
    let nowhere = Point::new(field, &[], &anchor, degrees);
    let mut bounds = a.degrees().combine(&b.degrees(), u32::min);
    for (variable, _) in bounds.clone().powers() {
        let (a_line, b_line) = (
            nowhere.line(&a_values, variable),
            nowhere.line(&b_values, variable),
        );
        if a_line.len() > a.degree(variable) as usize && !b_line.is_empty() {
            bounds.set(variable, polys.gcd(&a_line, &b_line).len() as u32 - 1);
        }
    }
    bounds
}

/// The gcd of the first two planes, with the third as its leading coefficient, from so many lines.
fn plane_gcd(
    field: WordField,
    planes: &[Plane],
    length: usize,
    count: usize,
    start: u64,
) -> Option<Plane> {
    let polys = Polynomials(field);
    let nodes: Vec<_> = (1..=count as u64)
        .map(|step| field.add(&start, &step))
        .collect();
    let line = |&node: &u64| {
        let gcd = polys.gcd(
            &line_at(&polys, &planes[0], node),
            &line_at(&polys, &planes[1], node),
        );
        (gcd.len() == length).then(|| polys.scaled(&gcd, &polys.at(&planes[2][0], &node)))
    };
    let lines: Vec<_> = nodes.iter().map(line).collect::<Option<_>>()?;
    Some(polys.interpolate(&nodes, &lines))
}

/// The gcd of all coefficients of two polynomials in one variable.
fn common_content(a: &Poly, b: &Poly, variable: usize) -> Poly {
    gcd_of_all(
        [
            a.present_coefficients(variable),
            b.present_coefficients(variable),
        ]
        .concat(),
    )
}

/// The variable with the shortest leading coefficient, which makes the scaled gcd small, and then the highest degree.
fn main_variable(a: &Poly, b: &Poly, bounds: &Monomial) -> usize {
    let cost = |&variable: &usize| {
        let [Poly(own), Poly(others)] = [a, b].map(|poly| poly.leading_in(variable));
        (
            own.len().min(others.len()),
            std::cmp::Reverse(bounds.get(variable)),
        )
    };
    let variables = a.variables().into_iter();
    variables.min_by_key(cost).expect("there is a variable")
}

/// A gcd times the factor that gives it a known leading coefficient, so that its monic images can be scaled to agree.
struct ScaledGcd<'a> {
    operands: [&'a Poly; 2],
    /// The greater of their degrees in each variable.
    degrees: &'a Monomial,
    main: usize,
    others: Vec<usize>,
    /// The gcd of the leading coefficients in the main variable, which that of the gcd divides.
    leading: Poly,
    /// Degrees that the scaled gcd does not exceed.
    reach: Monomial,
}

impl<'a> ScaledGcd<'a> {
    fn new(a: &'a Poly, b: &'a Poly, degrees: &'a Monomial, bounds: &Monomial) -> Self {
        let (main, mut others) = (main_variable(a, b, bounds), a.variables());
        others.retain(|&variable| variable != main);
        let (a_leading, b_leading) = (a.leading_in(main), b.leading_in(main));
        let number = a_leading.content().numer().gcd(b_leading.content().numer());
        let leading = a_leading.gcd(&b_leading).scaled(&number.into());
        Self {
            operands: [a, b],
            degrees,
            main,
            others,
            reach: bounds.times(&leading.degrees()).combine(degrees, u32::min),
            leading,
        }
    }

    /// Its image modulo a prime, grown from the line through a random point. `None` if the point is unlucky.
    fn image(&self, field: WordField, random: &mut Generator) -> Option<Vec<Image>> {
        let (polys, [a, b]) = (Polynomials(field), self.operands);
        let sources = [a, b, &self.leading].map(|poly| image(poly, field));
        let anchor = random_anchor(field, self.degrees, random);
        let point = Point::new(field, &self.others, &anchor, self.degrees);
        let [a_line, b_line, scale] = sources
            .each_ref()
            .map(|source| point.line(source, self.main));
        let line = polys.mul(&polys.gcd(&a_line, &b_line), &scale);
        let length = line.len();
        if length == 0 {
            return None; // the leading coefficient vanishes there
        }
        let interpolation = Interpolation {
            field,
            sources: &sources,
            degrees: self.degrees,
            main: self.main,
            others: &self.others,
            anchor: &anchor,
        };
        interpolation.run(vec![line], random, |variable, planes, _| {
            let count = self.reach.get(variable) as usize + 1;
            Some(vec![plane_gcd(
                field,
                planes,
                length,
                count,
                anchor[variable],
            )?])
        })
    }
}

/// Joins images modulo more and more primes, until what they give divides both.
fn interpolated_gcd(a: &Poly, b: &Poly, degrees: &Monomial, bounds: &Monomial) -> Poly {
    let wanted = ScaledGcd::new(a, b, degrees, bounds);
    let (mut random, mut joined) = (Generator::default(), Reconstruction::new());
    for field in WordField::largest() {
        let Some(images) = wanted.image(field, &mut random) else {
            continue;
        };
        let Some(scaled) = joined.include(field, images) else {
            continue;
        };
        // It has the degree of an image in the main variable, so if it divides, only a content can be missing.
        let (_, candidate) = scaled[0].split_content(wanted.main);
        if let Some(a_rest) = a.divide(&candidate)
            && let Some(b_rest) = b.divide(&candidate)
        {
            if candidate.degrees() == *bounds {
                return candidate;
            }
            return candidate * common_content(&a_rest, &b_rest, wanted.main);
        }
    }
    unreachable!("the primes do not end")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The primitive remainder sequence.
    fn by_remainders(a: &Poly, b: &Poly) -> Poly {
        let Some(&variable) = [a.variables(), b.variables()].concat().first() else {
            return 1.into();
        };
        let content = |poly: &Poly| {
            poly.present_coefficients(variable)
                .into_iter()
                .reduce(|a, b| by_remainders(&a, &b))
        };
        let part = |poly: &Poly| {
            content(poly).map_or_else(Poly::default, |content| poly.quotient(&content).primitive())
        };
        let common = by_remainders(&content(a).unwrap(), &content(b).unwrap());
        let (mut a, mut b) = (part(a), part(b));
        while !b.is_zero() {
            while !a.is_zero() && a.degree(variable) >= b.degree(variable) {
                let shift = Poly::power_of(variable, a.degree(variable) - b.degree(variable));
                a = &a * b.leading_in(variable) - &b * a.leading_in(variable) * shift;
            }
            (a, b) = (b, part(&a));
        }
        (a * common).primitive()
    }

    #[test]
    fn it_agrees_with_the_remainder_sequence() {
        crate::algebra::samples::for_seeds(150, |random| {
            let (variables, bits) = (random.pick(&[1, 2, 3]), random.pick(&[1, 5, 70]));
            let [a, b, common] = [0; 3].map(|_| random.sparse(variables, 2, 3, bits));
            let common = common * random.sparse(variables - 1, 1, 2, bits);
            let (a, b) = (a * &common, b * &common);
            assert_eq!(a.gcd(&b), by_remainders(&a, &b));
        });
    }

    #[test]
    fn it_finds_a_planted_divisor_in_many_variables() {
        crate::algebra::samples::for_seeds(20, |random| {
            let [rest, common] = [0; 2].map(|_| random.sparse(7, 4, 12, 40));
            assert_eq!(
                (&rest * &common).gcd(&((rest + Poly::from(1)) * &common)),
                common.primitive()
            );
        });
    }
}
