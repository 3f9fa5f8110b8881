//! Factors in several variables, by sparse Hensel lifting in the manner of Monagan and Tuncer.
//!
//! The polynomial is factored at a random point. Images of the factors in two variables come from Hensel lifting
//! modulo a prime, and the rest from sparse interpolation. Each factor is scaled to have the leading coefficient of
//! the whole, so its own need not be known.

use super::Poly;
use super::interpolate::{Interpolation, Plane, Point, Reconstruction, image};
use crate::algebra::random::Generator;
use crate::algebra::ring::{Integers, Ring, WordField};
use crate::algebra::univariate::{Polynomials, integer};
use crate::halt::effort;
use crate::number::Integer;

/// A power series in the second variable, with polynomials in the main one as its coefficients.
type Series = Vec<Vec<u64>>;

fn transposed(polys: &Polynomials<WordField>, rows: &[Vec<u64>], count: usize) -> Vec<Vec<u64>> {
    crate::halt::check_items(rows.len() * count);
    let column = |at: usize| {
        polys.trimmed(
            rows.iter()
                .map(|row| row.get(at).copied().unwrap_or(0))
                .collect(),
        )
    };
    (0..count).map(column).collect()
}

/// The monic factors of a monic series that start with these coprime polynomials, one power at a time.
fn lift_series(
    polys: &Polynomials<WordField>,
    target: &Series,
    starts: &[Vec<u64>],
) -> Option<Vec<Series>> {
    let inverse =
        |start: &Vec<u64>| polys.inverse_modulo(&polys.div_rem(&target[0], start).0, start);
    let inverses: Vec<_> = starts.iter().map(inverse).collect::<Option<_>>()?;
    let mut factors: Vec<Series> = starts.iter().map(|start| vec![start.clone()]).collect();
    // The product of the factors up to each one.
    let mut products: Vec<Series> = (1..=starts.len())
        .map(|count| vec![polys.product(&starts[..count])])
        .collect();
    for power in 1..target.len() {
        // What each product gains from coefficients that are already known, and what that makes of the whole.
        let (mut known, mut whole) = (vec![Vec::new()], Vec::new());
        for at in 1..starts.len() {
            let parts = (1..power)
                .map(|lower| polys.mul(&products[at - 1][lower], &factors[at][power - lower]));
            known.push(parts.fold(Vec::new(), |sum, part| polys.add(&sum, &part)));
            whole = polys.add(&polys.mul(&whole, &starts[at]), &known[at]);
        }
        let error = polys.sub(&target[power], &whole);
        for (at, start) in starts.iter().enumerate() {
            let correction = polys.rem(&polys.mul(&polys.rem(&error, start), &inverses[at]), start);
            let product = match at.checked_sub(1).map(|before| &products[before]) {
                None => correction.clone(),
                Some(before) => {
                    let new = polys.add(
                        &polys.mul(&before[power], start),
                        &polys.mul(&before[0], &correction),
                    );
                    polys.add(&new, &known[at])
                }
            };
            products[at].push(product);
            factors[at].push(correction);
        }
    }
    Some(factors)
}

/// The factors of a plane that are these lines at `anchor`. `None` if they are no polynomials.
fn lift_plane(
    field: WordField,
    whole: &Plane,
    lines: &[Vec<u64>],
    anchor: u64,
) -> Option<Vec<Plane>> {
    let polys = Polynomials(field);
    let centred: Plane = whole
        .iter()
        .map(|row| polys.shifted(row, &anchor))
        .collect();
    let leading = centred.last().filter(|leading| leading[0] != 0)?;
    // One power more than a factor can have, which must come out as zero.
    let length = centred.iter().map(Vec::len).max()? + 1;
    let inverse = polys.series_inverse(leading, length);
    let monic: Plane = centred
        .iter()
        .map(|row| polys.series_product(row, &inverse, length))
        .collect();
    let starts: Vec<_> = lines.iter().map(|line| polys.monic(line)).collect();
    let restored = |row: &Vec<u64>| {
        let scaled = polys.trimmed(polys.series_product(row, leading, length));
        (scaled.len() < length).then(|| polys.shifted(&scaled, &field.neg(&anchor)))
    };
    let factors = lift_series(&polys, &transposed(&polys, &monic, length), &starts)?;
    factors
        .iter()
        .map(|series| {
            transposed(&polys, series, series[0].len())
                .iter()
                .map(restored)
                .collect()
        })
        .collect()
}

/// The polynomial in the main variable at a point, which has a value for every variable.
fn integer_line(poly: &Poly, main: usize, point: &[Integer]) -> Vec<Integer> {
    super::check_degree(poly.degree(main) as usize);
    let mut line = vec![Integer::ZERO; poly.degree(main) as usize + 1];
    for (monomial, value) in &poly.0 {
        effort::spend(point.len());
        let powers = monomial.powers().filter(|&(variable, _)| variable != main);
        let term = powers.fold(value.numer().clone(), |term, (variable, power)| {
            term * point[variable].pow(power.into())
        });
        let sum = &mut line[monomial.get(main) as usize];
        *sum = term + &*sum;
    }
    line
}

/// The factors that the image at a point leads to. `None` if the point is a bad one.
fn factors_from(
    poly: &Poly,
    main: usize,
    point: &[Integer],
    random: &mut Generator,
) -> Option<Vec<Poly>> {
    let line = integer_line(poly, main, point);
    if line.last()?.is_zero()
        || integer::gcd(&line, &Polynomials(Integers).derivative(&line)).len() > 1
    {
        return None;
    }
    let parts = integer::factors(&integer::primitive(&line));
    if parts.len() == 1 {
        return Some(vec![poly.clone()]);
    }
    let (degrees, mut found) = (poly.degrees(), Reconstruction::new());
    let others: Vec<_> = poly
        .variables()
        .into_iter()
        .filter(|&variable| variable != main)
        .collect();
    // No coefficient of a scaled factor is longer, by Gelfond's inequality.
    let height = poly.0.iter().map(|(_, value)| value.bits()).max()?;
    let most_bits = 2 * height + 4 * degrees.degree();
    for field in WordField::largest()
        .skip(random.below(4) as usize)
        .take(most_bits as usize / 59 + 3)
    {
        let (polys, sources) = (Polynomials(field), [image(poly, field)]);
        let anchor: Vec<_> = point.iter().map(|value| field.integer(value)).collect();
        let whole = Point::new(field, &others, &anchor, &degrees).line(&sources[0], main);
        let leading = whole.get(line.len() - 1)?;
        let lines = parts
            .iter()
            .map(|part| polys.scaled(&polys.monic(&polys.image(part)), leading))
            .collect();
        let interpolation = Interpolation {
            field,
            sources: &sources,
            degrees: &degrees,
            main,
            others: &others,
            anchor: &anchor,
        };
        let images = interpolation.run(lines, random, |variable, planes, lines| {
            lift_plane(field, &planes[0], lines, anchor[variable])
        })?;
        if let Some(scaled) = found.include(field, images) {
            let factors: Vec<_> = scaled
                .iter()
                .map(|factor| factor.split_content(main).1)
                .collect();
            if factors
                .iter()
                .fold(Poly::from(1), |product, factor| product * factor)
                == *poly
            {
                return Some(factors);
            }
        }
    }
    None
}

/// The polynomial must be square-free, and primitive in the main variable.
/// Each factor is irreducible, since its image of the same degree is.
pub(super) fn factors(poly: &Poly, main: usize) -> Vec<Poly> {
    let (mut random, mut reach) = (Generator::default(), Integer::from(200i64));
    loop {
        let point: Vec<_> = poly
            .degrees()
            .0
            .iter()
            .map(|_| random.integer_below(&reach) + 2)
            .collect();
        if let Some(factors) = factors_from(poly, main, &point, &mut random) {
            return factors;
        }
        // By Hilbert's irreducibility theorem, bad points grow rare as the range grows.
        reach = reach * 8;
    }
}
