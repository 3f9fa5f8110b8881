//! Zippel's sparse interpolation, under both the gcd and the factors in several variables.
//!
//! The wanted polynomials are known in the main variable at a random anchor. The other variables come back one at a
//! time. The terms known so far are taken to be all that there are, so each new coefficient follows from as many
//! images in two variables as there are terms. That holds for nearly all anchors, and callers check the result.

use super::{Monomial, Poly, check_degree};
use crate::algebra::random::Generator;
use crate::algebra::ring::{PrimeField, Remainders, Ring, WordField};
use crate::algebra::univariate::Polynomials;
use crate::halt::{self, effort};
use crate::number::Rational;

/// The terms of a polynomial modulo a prime.
pub type Image = Vec<(Monomial, u64)>;
/// For each power of the main variable, a polynomial in one other.
pub type Plane = Vec<Vec<u64>>;

/// The polynomial must have integer coefficients.
pub fn image(poly: &Poly, field: WordField) -> Image {
    effort::spend(poly.0.len() / 2);
    let terms = poly
        .0
        .iter()
        .map(|(monomial, value)| (monomial.clone(), field.integer(value.numer())));
    terms.collect()
}

/// Values for some variables, with their powers.
pub struct Point {
    field: WordField,
    powers: Vec<(usize, Vec<u64>)>,
}

impl Point {
    /// `values` has an entry for every variable, and `degrees` the most that is asked of each.
    pub fn new(field: WordField, variables: &[usize], values: &[u64], degrees: &Monomial) -> Self {
        let powers = |&variable: &usize| {
            check_degree(degrees.get(variable) as usize);
            (
                variable,
                field.powers(values[variable], degrees.get(variable) as usize),
            )
        };
        Self {
            field,
            powers: variables.iter().map(powers).collect(),
        }
    }

    /// A term's value. Other variables count as 1.
    pub fn term(&self, monomial: &Monomial, coefficient: u64) -> u64 {
        let mut value = coefficient;
        for (variable, powers) in &self.powers {
            value = self
                .field
                .mul(&value, &powers[monomial.get(*variable) as usize]);
        }
        value
    }

    /// What is left as a polynomial in the main variable.
    pub fn line(&self, image: &Image, main: usize) -> Vec<u64> {
        effort::spend(image.len() / 8);
        let mut line = Vec::new();
        for (monomial, coefficient) in image {
            let power = monomial.get(main) as usize;
            if line.len() <= power {
                check_degree(power);
                line.resize(power + 1, 0);
            }
            line[power] = self
                .field
                .add(&line[power], &self.term(monomial, *coefficient));
        }
        Polynomials(self.field).trimmed(line)
    }
}

/// The values of a polynomial at the successive powers of a point, which take one product for each term.
struct Walk {
    terms: Vec<Step>,
    widths: Vec<usize>,
}

struct Step {
    row: usize,
    column: usize,
    value: u64,
    ratio: u64,
}

impl Walk {
    fn new(image: &Image, [main, other]: [usize; 2], fixed: &Point, moving: &Point) -> Self {
        effort::spend(image.len() / 4);
        let step = |(monomial, coefficient): &(Monomial, u64)| Step {
            row: monomial.get(main) as usize,
            column: monomial.get(other) as usize,
            value: fixed.term(monomial, *coefficient),
            ratio: moving.term(monomial, 1),
        };
        let (terms, mut widths): (Vec<_>, _) = (image.iter().map(step).collect(), Vec::new());
        for step in &terms {
            widths.resize(widths.len().max(step.row + 1), 0);
            widths[step.row] = widths[step.row].max(step.column + 1);
        }
        halt::check_items(widths.iter().sum());
        Self { terms, widths }
    }

    fn next(&mut self, field: WordField) -> Plane {
        effort::spend(self.terms.len() / 32 + self.widths.len());
        let mut plane: Plane = self.widths.iter().map(|&width| vec![0; width]).collect();
        for step in &mut self.terms {
            step.value = field.mul(&step.value, &step.ratio);
            let sum = &mut plane[step.row][step.column];
            *sum = field.add(sum, &step.value);
        }
        plane
    }
}

/// The polynomial in the main variable at a value of the other.
pub fn line_at(polys: &Polynomials<WordField>, plane: &Plane, value: u64) -> Vec<u64> {
    polys.trimmed(plane.iter().map(|row| polys.at(row, &value)).collect())
}

pub struct Interpolation<'a> {
    pub field: WordField,
    /// The polynomials from which the wanted ones follow.
    pub sources: &'a [Image],
    /// A bound on the degrees of sources and results.
    pub degrees: &'a Monomial,
    pub main: usize,
    pub others: &'a [usize],
    /// A value for every variable.
    pub anchor: &'a [u64],
}

impl Interpolation<'_> {
    /// `lines` are the wanted polynomials at the anchor. `solve` gives them in two variables, from the second of
    /// these, the sources in both, and the wanted ones where the second has its anchor's value.
    pub fn run(
        &self,
        lines: Vec<Vec<u64>>,
        random: &mut Generator,
        solve: impl Fn(usize, &[Plane], &[Vec<u64>]) -> Option<Vec<Plane>>,
    ) -> Option<Vec<Image>> {
        let (field, polys) = (self.field, Polynomials(self.field));
        let terms = |line: Vec<u64>| {
            let present = (0..).zip(line).filter(|&(_, value)| value != 0);
            present
                .map(|(power, value)| (Monomial::default().with(self.main, power), value))
                .collect()
        };
        let mut known: Vec<Image> = lines.into_iter().map(terms).collect();
        for (stage, &variable) in self.others.iter().enumerate() {
            let base: Vec<_> = self.anchor.iter().map(|_| field.random(random)).collect();
            let moving = Point::new(field, &self.others[..stage], &base, self.degrees);
            let fixed = Point::new(field, &self.others[stage + 1..], self.anchor, self.degrees);
            let walk = |image: &Image| Walk::new(image, [self.main, variable], &fixed, &moving);
            let mut sources: Vec<_> = self.sources.iter().map(walk).collect();
            let mut partial: Vec<_> = known.iter().map(walk).collect();
            // One image more than the longest coefficient needs exposes a missing term.
            let longest = known
                .iter()
                .flat_map(|image| self.rows(image))
                .map(<[_]>::len)
                .max()?;
            let mut solutions = Vec::new();
            for _ in 0..longest + usize::from(stage > 0) {
                let planes: Vec<_> = sources.iter_mut().map(|walk| walk.next(field)).collect();
                let lines: Vec<_> = partial
                    .iter_mut()
                    .map(|walk| line_at(&polys, &walk.next(field), 0))
                    .collect();
                solutions.push(solve(variable, &planes, &lines)?);
            }
            for (at, image) in known.iter_mut().enumerate() {
                let planes: Vec<_> = solutions.iter().map(|planes| &planes[at]).collect();
                let rows = self
                    .rows(image)
                    .map(|row| self.extend(row, variable, &moving, &planes));
                *image = rows.collect::<Option<Vec<_>>>()?.concat();
            }
        }
        Some(known)
    }

    /// The terms for each power of the main variable. They stand together.
    fn rows<'b>(&self, image: &'b Image) -> impl Iterator<Item = &'b [(Monomial, u64)]> {
        image.chunk_by(|(a, _), (b, _)| a.get(self.main) == b.get(self.main))
    }

    /// The terms of one row with the new variable, from a transposed Vandermonde system for each of its powers.
    fn extend(
        &self,
        row: &[(Monomial, u64)],
        variable: usize,
        moving: &Point,
        planes: &[&Plane],
    ) -> Option<Image> {
        let (field, polys) = (self.field, Polynomials(self.field));
        let samples: Vec<_> = planes
            .iter()
            .map(|plane| plane.get(row[0].0.get(self.main) as usize))
            .collect::<Option<_>>()?;
        let sequence = |power: usize| {
            Vec::from_iter(
                samples
                    .iter()
                    .map(|poly| poly.get(power).copied().unwrap_or(0)),
            )
        };
        let sequences: Vec<_> = (0..samples.iter().map(|poly| poly.len()).max()?)
            .map(sequence)
            .collect();
        let nodes: Vec<_> = row
            .iter()
            .map(|(monomial, _)| moving.term(monomial, 1))
            .collect();
        let (mut terms, mut predicted) = (Vec::new(), vec![0; sequences.len()]);
        for (((monomial, _), node), basis) in
            row.iter().zip(&nodes).zip(polys.lagrange_basis(&nodes))
        {
            let (basis, inverse) = (basis?, field.divide(&1, node)?);
            let last_power = field.pow(node, &planes.len().into());
            for (power, sequence) in sequences.iter().enumerate() {
                let value = field.mul(&field.dot(&basis, sequence), &inverse);
                if value != 0 {
                    terms.push((monomial.with(variable, power as u32), value));
                    predicted[power] =
                        field.add(&predicted[power], &field.mul(&value, &last_power));
                }
            }
        }
        let fits = sequences
            .iter()
            .zip(&predicted)
            .all(|(sequence, value)| sequence.last() == Some(value));
        (fits && sequences.len() <= self.degrees.get(variable) as usize + 1).then_some(terms)
    }
}

/// Polynomials over the integers, from their images modulo several primes.
pub struct Reconstruction {
    supports: Vec<Vec<Monomial>>,
    found: Remainders,
}

impl Reconstruction {
    pub fn new() -> Self {
        Self {
            supports: Vec::new(),
            found: Remainders::new(0),
        }
    }

    /// Gives the polynomials once they are worth testing. Images with other terms than before start it afresh.
    pub fn include(&mut self, field: WordField, images: Vec<Image>) -> Option<Vec<Poly>> {
        let residues: Vec<_> = images
            .iter()
            .flatten()
            .map(|&(_, residue)| residue)
            .collect();
        let support = |image: Image| image.into_iter().map(|(monomial, _)| monomial).collect();
        let supports: Vec<Vec<_>> = images.into_iter().map(support).collect();
        if supports != self.supports {
            (self.supports, self.found) = (supports, Remainders::new(residues.len()));
        }
        self.found.include(field, &residues);
        let mut values = self.found.values.iter().cloned().map(Rational::from);
        let poly = |support: &Vec<Monomial>| support.iter().cloned().zip(&mut values).collect();
        self.found
            .look_settled()
            .then(|| self.supports.iter().map(poly).collect())
    }
}
