//! Polynomials whose coefficients are algebraic numbers or hold parameters: factors, Gröbner bases and Bézout's
//! identity.

use super::facts::{Facts, to_algebraic};
use super::matrix::Scalars;
use super::term::{Kernels, Term};
use crate::algebra::algebraic::field::{Element, NumberField};
use crate::algebra::poly::over_field::{self, Sparse};
use crate::algebra::poly::{Dense, Fraction, Monomial, Poly, groebner};
use crate::algebra::ring::Ring;
use crate::algebra::univariate::Polynomials;
use crate::number::Rational;

/// The number field of the algebraic constants in some polynomials.
struct Constants {
    field: NumberField,
    /// The variable that each generator is among the kernels.
    places: Vec<usize>,
}

impl Constants {
    /// The kernels that are algebraic numbers, with the `given` numbers as further generators after them.
    fn of(kernels: &Kernels, given: &[Term]) -> Option<Self> {
        let own = kernels
            .terms()
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, to_algebraic(term)?)));
        let (places, mut numbers): (Vec<_>, Vec<_>) = own.unzip();
        numbers.extend(given.iter().map(to_algebraic).collect::<Option<Vec<_>>>()?);
        Some(Self {
            field: NumberField::new(&numbers),
            places,
        })
    }

    /// As a polynomial in the other kernels, over the field.
    fn read(&self, poly: &Poly) -> Sparse<Element> {
        let (ring, mut sums) = (
            &self.field.ring,
            std::collections::BTreeMap::<Monomial, Element>::new(),
        );
        for (monomial, value) in poly.terms() {
            let power = self.field.power_product(&Monomial::new(
                self.places.iter().map(|&at| monomial.get(at)),
            ));
            let sum = sums
                .entry(
                    self.places
                        .iter()
                        .fold(monomial.clone(), |rest, &at| rest.with(at, 0)),
                )
                .or_default();
            *sum = ring.add(sum, &ring.polys.scaled(&power, value));
        }
        sums.into_iter()
            .rev()
            .filter(|(_, sum)| !sum.is_empty())
            .collect()
    }

    /// Writes polynomials over the field, with the constants as they were given.
    fn writer<'a>(
        &self,
        kernels: &'a Kernels,
        given: &[Term],
    ) -> impl Fn(&Sparse<Element>) -> Term + use<'a> {
        let generators: Vec<_> = self
            .places
            .iter()
            .map(|&at| &kernels.terms()[at])
            .chain(given)
            .cloned()
            .collect();
        let in_generators = self.field.writer();
        move |poly| {
            let mut terms = Vec::new();
            for (monomial, element) in poly {
                let power = kernels.write_poly(&Poly::term(monomial.clone(), 1.into()));
                for (exponents, value) in in_generators(element).terms() {
                    let constant: Term = exponents
                        .powers()
                        .map(|(at, exponent)| generators[at].pow(i64::from(exponent)))
                        .product();
                    terms.push(constant.expand().scaled(value).distribute(&power));
                }
            }
            terms.into_iter().sum()
        }
    }
}

/// The leading coefficient, and the monic irreducible factors over the field of the given algebraic numbers and of
/// those in the polynomial. `None` unless it is a polynomial in plain unknowns over that field.
pub fn factors_over(polynomial: &Term, numbers: &[Term]) -> Option<(Term, Vec<(Term, u32)>)> {
    let (kernels, fraction) = Kernels::of(&[], polynomial)?;
    let constants = Constants::of(&kernels, numbers)?;
    let is_known =
        |(at, term): (usize, &Term)| term.is_variable() || constants.places.contains(&at);
    let (polys, write) = (
        Polynomials(constants.field.ring.clone()),
        constants.writer(&kernels, numbers),
    );
    let [(unit, denom)] = &constants.read(&fraction.denom)[..] else {
        return None;
    };
    if unit.degree() > 0 || !kernels.terms().iter().enumerate().all(is_known) {
        return None;
    }
    let Some((_, leading)) = constants.read(&fraction.numer).into_iter().next() else {
        return Some((Term::zero(), Vec::new()));
    };
    let mut found: Vec<(Sparse<Element>, u32)> = Vec::new();
    // Factors over the rationals come cheaply, and leave less to do.
    for (part, count) in fraction.numer.factors().powers {
        for (factor, times) in over_field::factors(&polys, &constants.read(&part), |line| {
            constants.field.factors(line)
        }) {
            match found.iter_mut().find(|(known, _)| *known == factor) {
                Some((_, total)) => *total += count * times,
                None => found.push((factor, count * times)),
            }
        }
    }
    found.sort_by_key(|(factor, _)| (factor[0].0.degree(), factor.clone()));
    let content = write(&vec![(unit.clone(), polys.0.quotient(&leading, denom))]);
    Some((
        content,
        found
            .iter()
            .map(|(factor, count)| (write(factor), *count))
            .collect(),
    ))
}

/// The reduced, monic basis over the field of the coefficients. `None` unless they are polynomials in the variables.
///
/// Algebraic constants become one more variable, with its minimal polynomial among the generators.
pub fn groebner_basis(
    polynomials: &[Term],
    variables: &[Term],
    is_graded: bool,
) -> Option<Vec<Term>> {
    let (count, primitive) = (
        variables.len(),
        Term::dummy("a", super::term::Domain::Complex),
    );
    let mut kernels = Kernels::new(&[variables, &[primitive]].concat(), polynomials);
    let fractions: Vec<_> = polynomials
        .iter()
        .map(|term| kernels.read_reduced(term))
        .collect::<Option<_>>()?;
    let constants = Constants::of(&kernels, &[])?;
    // Any other kernel counts as a parameter, which a root, with its relation to the others, is not.
    let is_parameter = |at: usize| {
        kernels.radicand(at).is_none() && !variables.iter().any(|x| kernels.terms()[at].has(x))
    };
    let is_polynomial = |fraction: &Fraction| (0..count).all(|at| fraction.denom.degree(at) == 0);
    if !fractions.iter().all(is_polynomial)
        || !(count..kernels.terms().len())
            .all(|at| constants.places.contains(&at) || is_parameter(at))
    {
        return None;
    }
    let in_primitive =
        |element: &[_]| Dense::<Rational>::from_iter(element.iter().cloned()).sparse(count);
    let flattened = |fraction: &Fraction| -> Poly {
        constants
            .read(&fraction.numer)
            .iter()
            .flat_map(|(monomial, element)| in_primitive(element).times_term(monomial, &1.into()).0)
            .collect()
    };
    let mut polys: Vec<_> = fractions.iter().map(flattened).collect();
    polys.push(in_primitive(constants.field.ring.modulus()));
    let write = constants.writer(&kernels, &[]);
    let restored = |poly: &Poly| {
        let ring = &constants.field.ring;
        let term = |(monomial, value): &(Monomial, Rational)| {
            (
                monomial.with(count, 0),
                ring.polys.scaled(
                    &ring.pow(&ring.generator(), &i64::from(monomial.get(count)).into()),
                    value,
                ),
            )
        };
        write(&poly.terms().iter().map(term).collect())
    };
    let basis = groebner::basis_over_field(&polys, count + 1, if is_graded { count } else { 0 });
    let written = basis.iter().map(|monic| {
        let mut groups = std::collections::BTreeMap::<Monomial, Vec<_>>::new();
        for term in monic.numer.terms() {
            groups
                .entry(Monomial::new((0..count).map(|at| term.0.get(at))))
                .or_default()
                .push(term.clone());
        }
        let quotients = groups
            .into_values()
            .map(|terms| Fraction::new(&Poly(terms), &monic.denom));
        quotients
            .map(|quotient| restored(&quotient.numer) / kernels.write_poly(&quotient.denom))
            .sum::<Term>()
    });
    // The minimal polynomial has become zero.
    Some(written.filter(|term| !term.is_zero()).collect())
}

/// `[g, s, t]` with `s*a + t*b = g`, which is monic. `None` unless both are polynomials in `x`.
pub fn extended_gcd(a: &Term, b: &Term, x: &Term, facts: &Facts) -> Option<[Term; 3]> {
    let (scalars, read) = Scalars::read(std::slice::from_ref(x), &[a.clone(), b.clone()], facts)?;
    let polys = Polynomials(scalars.clone());
    let dense = |fraction: &Fraction| {
        let dense = fraction
            .dense(0)
            .filter(|_| !scalars.kernels.hides_first(fraction))?;
        Some(polys.trimmed(dense.coefficients().to_vec()))
    };
    let (a, b) = (dense(&read[0])?, dense(&read[1])?);
    let (gcd, s) = polys.gcd_with_weight(&a, &b);
    let t = if b.is_empty() {
        Vec::new()
    } else {
        polys.div_rem(&polys.sub(&gcd, &polys.mul(&s, &a)), &b).0
    };
    let write = |poly: &[Fraction]| {
        (0i64..)
            .zip(poly)
            .map(|(power, value)| Some(scalars.write(value)? * x.pow(power)))
            .sum::<Option<Term>>()
    };
    scalars.confirm([write(&gcd)?, write(&s)?, write(&t)?])
}

/// The sum of a rational function of `x` over the roots of a square-free polynomial `p`.
///
/// It is the sum of the residues of `body*p'/p` at those roots, which is a leading coefficient of `body*p'` modulo `p`.
pub fn sum_over_roots(polynomial: &Term, x: &Term, body: &Term, facts: &Facts) -> Option<Term> {
    let (scalars, read) = Scalars::read(
        std::slice::from_ref(x),
        &[polynomial.clone(), body.clone()],
        facts,
    )?;
    let polys = Polynomials(scalars.clone());
    let dense = |poly: &Poly| polys.trimmed(poly.dense(0).coefficients().to_vec());
    let modulus = polys.monic(&dense(&read[0].numer));
    if let [constant, _] = &modulus[..] {
        return scalars.confirm(body.substitute(x, &-scalars.write(constant)?));
    }
    if modulus.len() < 2
        || read
            .iter()
            .any(|fraction| scalars.kernels.hides_first(fraction))
    {
        return (modulus.len() == 1).then(Term::zero);
    }
    let inverse = polys.inverse_modulo(&dense(&read[1].denom), &modulus)?;
    let rest = polys.rem(
        &polys.product(&[dense(&read[1].numer), inverse, polys.derivative(&modulus)]),
        &modulus,
    );
    scalars.confirm(
        rest.get(modulus.len() - 2)
            .map_or(Some(Term::zero()), |value| scalars.write(value))?,
    )
}
