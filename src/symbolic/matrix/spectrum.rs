//! Eigenvalues, with their spaces and Jordan chains.
//!
//! The work for all roots of one irreducible factor is done at once, in the field that has one of them adjoined.
//! So it needs no radicals, and the roots are put in only at the end.

use super::Scalars;
use super::eliminate::characteristic;
use crate::algebra::matrix::{Factored, Matrix};
use crate::algebra::poly::{Dense, Fraction, Fractions, Poly};
use crate::algebra::ring::{Extension, Ring};
use crate::algebra::univariate::Polynomials;
use crate::symbolic::Context;
use crate::symbolic::facts::roots_in;
use crate::symbolic::fields::factors_over;
use crate::symbolic::solve::polynomial::{of_factor, roots_of, sort};
use crate::symbolic::term::{Domain, Term};

/// A larger formula for a root is not worth computing with.
const PLAIN_ROOT_SIZE: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Values,
    Vectors,
    /// Vectors that are computed with further, for which `RootOf` serves better than long radicals.
    Basis,
    /// The same, and never a close fraction.
    Function,
}

pub struct Eigenvalue {
    pub value: Term,
    pub multiplicity: usize,
    /// A basis of the eigenspace, or the Jordan chains. Each chain starts with an eigenvector.
    pub chains: Vec<Vec<Vec<Term>>>,
}

/// The roots of an irreducible factor of the characteristic polynomial.
pub(super) struct Family {
    pub field: Extension<Scalars>,
    pub roots: Vec<Term>,
    pub multiplicity: usize,
}

impl Family {
    pub fn coefficients(&self, element: &[Fraction]) -> Option<Vec<Term>> {
        element
            .iter()
            .map(|value| self.field.polys.0.write(value))
            .collect()
    }

    pub fn write(&self, element: &[Fraction], root: &Term) -> Option<Term> {
        let terms = (0i64..)
            .zip(self.coefficients(element)?)
            .map(|(power, value)| value * root.pow(power));
        let value: Term = terms.sum();
        Some(if self.roots.len() == 2 {
            crate::symbolic::simplify::lighter(value.normal(), value)
        } else {
            value
        })
    }
}

pub struct Spectrum {
    pub(super) scalars: Scalars,
    pub(super) matrix: Matrix<Fraction>,
    pub(super) families: Vec<Family>,
    /// Simple eigenvalues as close fractions, each with its vector if that is wanted.
    close: Vec<(Term, Vec<Term>)>,
}

/// Adds to the count of an item, or else adds the item.
fn tally<T>(counts: &mut Vec<(T, usize)>, item: T, count: usize, is_same: impl Fn(&T, &T) -> bool) {
    match counts.iter_mut().find(|(known, _)| is_same(known, &item)) {
        Some((_, total)) => *total += count,
        None => counts.push((item, count)),
    }
}

struct Irreducible {
    coefficients: Vec<Term>,
    roots: Vec<Term>,
    multiplicity: usize,
}

/// One factor for each root as it is written. The judge tells which roots are the same.
fn linear_factors(
    polynomials: &[(Term, usize)],
    x: &Term,
    cx: &Context,
) -> Option<Vec<Irreducible>> {
    let mut roots: Vec<(Term, usize)> = Vec::new();
    for (polynomial, count) in polynomials {
        for root in roots_of(polynomial, x, cx)? {
            let verdicts = roots
                .iter()
                .map(|(known, _)| cx.facts.is_zero(&(known - &root)).known());
            match verdicts
                .collect::<Option<Vec<_>>>()?
                .iter()
                .position(|&is_same| is_same)
            {
                Some(at) => roots[at].1 += count,
                None => roots.push((root, *count)),
            }
        }
    }
    let linear = |(root, multiplicity): (Term, usize)| Irreducible {
        coefficients: vec![-&root, Term::one()],
        roots: vec![root],
        multiplicity,
    };
    Some(roots.into_iter().map(linear).collect())
}

impl Spectrum {
    /// The matrix must be square. `None` if the eigenvalues cannot be written.
    pub fn of(given: &Matrix<Term>, purpose: Purpose, cx: &Context) -> Option<Self> {
        let x = Term::dummy("x", Domain::Complex);
        let (scalars, matrix) = given.over_scalars(std::slice::from_ref(&x), &cx.facts)?;
        let parts: Vec<_> = matrix
            .diagonal_blocks(Fraction::is_zero)
            .iter()
            .map(characteristic)
            .collect();
        let mut spectrum = Self {
            scalars,
            matrix,
            families: Vec::new(),
            close: Vec::new(),
        };
        let is_rounded = purpose != Purpose::Function && given.is_to_be_rounded();
        if spectrum.scalars.is_free() {
            spectrum.split_by_factors(given, &parts, purpose, is_rounded, cx)?;
            return Some(spectrum);
        }
        let mut pending: Vec<_> = parts.into_iter().map(|part| (part, 1)).collect();
        if is_rounded && pending.iter().any(|(part, _)| part.len() > 3) {
            pending = spectrum.take_simple_roots(given, pending, purpose)?;
        }
        spectrum.split_with_relations(given, &pending, &x, cx)
    }

    fn split_by_factors(
        &mut self,
        given: &Matrix<Term>,
        parts: &[Vec<Fraction>],
        purpose: Purpose,
        is_rounded: bool,
        cx: &Context,
    ) -> Option<()> {
        let mut factors = Vec::new();
        for part in parts {
            for (factor, count) in Dense::from_iter(part.iter().cloned())
                .sparse(0)
                .numer
                .factors()
                .powers
            {
                if factor.degree(0) > 0 {
                    tally(&mut factors, factor, count as usize, Poly::eq);
                }
            }
        }
        for (factor, multiplicity) in factors {
            let field = Extension::new(self.scalars.clone(), factor.dense(0).coefficients());
            if is_rounded && multiplicity == 1 && field.degree() > 2 {
                self.include_close(given, field.modulus(), purpose)?;
                continue;
            }
            let mut roots = of_factor(&factor, 0, &self.scalars.kernels, cx)?;
            if matches!(purpose, Purpose::Basis | Purpose::Function)
                && roots.iter().any(|root| root.size() > PLAIN_ROOT_SIZE)
                && let Some(rational) = factor.univariate(0)
            {
                roots = roots_in(&rational);
            }
            self.families.push(Family {
                field,
                roots,
                multiplicity,
            });
        }
        Some(())
    }

    fn include_close(
        &mut self,
        given: &Matrix<Term>,
        monic: &[Fraction],
        purpose: Purpose,
    ) -> Option<()> {
        let coefficients: Vec<_> = monic
            .iter()
            .map(|value| self.scalars.write(value))
            .collect::<Option<_>>()?;
        self.close
            .extend(given.close_eigenvalues(&coefficients, purpose != Purpose::Values)?);
        Some(())
    }

    /// Finds the simple roots other than 0 as close fractions, and gives the polynomials of the others.
    fn take_simple_roots(
        &mut self,
        given: &Matrix<Term>,
        parts: Vec<(Vec<Fraction>, usize)>,
        purpose: Purpose,
    ) -> Option<Vec<(Vec<Fraction>, usize)>> {
        let polys = Polynomials(self.scalars.clone());
        let mut whole = polys.product(&Vec::from_iter(parts.into_iter().map(|(part, _)| part)));
        let zeros = whole
            .iter()
            .take_while(|value| self.scalars.is_zero(value))
            .count();
        let whole = whole.split_off(zeros);
        let mut others = vec![(vec![0.into(), 1.into()], zeros)];
        // A polynomial is square-free if its norm is, and Euclid's algorithm is much slower than that test.
        let norm = self
            .scalars
            .kernels
            .rationalize(&Dense::from_iter(whole.iter().cloned()).sparse(0).pow(-1)?);
        let is_simple = norm.is_some_and(|norm| {
            let norm = norm.denom;
            norm.variables() == [0]
                && norm.degree(0) as usize + 1 >= whole.len()
                && norm.gcd(&norm.derivative(0)).is_constant()
        });
        let parts = if is_simple {
            vec![(whole, 1)]
        } else {
            polys.square_free_parts(&whole).0
        };
        self.scalars.confirm(())?;
        for (part, count) in parts {
            match count {
                1 => self.include_close(given, &part, purpose)?,
                _ => others.push((part, count as usize)),
            }
        }
        others.retain(|&(_, count)| count > 0);
        Some(others)
    }

    /// The irreducible factors of the parts, if one is beyond a quadratic and all constants are algebraic.
    fn factors_over_constants(
        &self,
        polynomials: &[(Term, usize)],
        x: &Term,
        cx: &Context,
    ) -> Option<Vec<Irreducible>> {
        let constants: Vec<_> = self
            .scalars
            .kernels
            .terms()
            .iter()
            .filter(|term| !term.is_variable())
            .cloned()
            .collect();
        let mut factors = Vec::new();
        for (polynomial, count) in polynomials {
            for (factor, times) in factors_over(polynomial, &constants)?.1 {
                tally(&mut factors, factor, count * times as usize, Term::eq);
            }
        }
        let with_roots = |(factor, multiplicity): (Term, usize)| {
            Some(Irreducible {
                coefficients: factor.coefficients_in(x)?,
                roots: roots_of(&factor, x, cx)?,
                multiplicity,
            })
        };
        factors
            .into_iter()
            .filter(|(factor, _)| factor.has(x))
            .map(with_roots)
            .collect()
    }

    /// Where the entries have relations, a factor over the rationals may split further.
    fn split_with_relations(
        mut self,
        given: &Matrix<Term>,
        parts: &[(Vec<Fraction>, usize)],
        x: &Term,
        cx: &Context,
    ) -> Option<Self> {
        let write = |(part, count): &(Vec<Fraction>, usize)| {
            (
                self.scalars
                    .kernels
                    .write_dense(&part.iter().cloned().collect(), x),
                *count,
            )
        };
        let polynomials: Vec<_> = parts.iter().map(write).collect();
        let has_long_radicals = parts.iter().any(|(part, _)| part.len() > 3);
        let factored = has_long_radicals
            .then(|| self.factors_over_constants(&polynomials, x, cx))
            .flatten();
        let factors = factored.or_else(|| linear_factors(&polynomials, x, cx))?;
        let terms: Vec<_> = given
            .entries()
            .chain(factors.iter().flat_map(|factor| &factor.coefficients))
            .cloned()
            .collect();
        let (scalars, elements) = Scalars::read(&[], &terms, &cx.facts)?;
        let mut elements = elements.into_iter();
        self.matrix = given.try_map(|_| elements.next())?;
        for Irreducible {
            coefficients,
            roots,
            multiplicity,
        } in factors
        {
            let modulus: Vec<_> = elements.by_ref().take(coefficients.len()).collect();
            self.families.push(Family {
                field: Extension::new(scalars.clone(), &modulus),
                roots,
                multiplicity,
            });
        }
        self.scalars = scalars;
        Some(self)
    }

    pub(super) fn characteristic(&self) -> Vec<Fraction> {
        let parts: Vec<_> = self
            .matrix
            .diagonal_blocks(Fraction::is_zero)
            .iter()
            .map(characteristic)
            .collect();
        let whole = Polynomials(Fractions).product(&parts);
        whole
            .iter()
            .map(|value| self.scalars.add(value, &0.into()))
            .collect()
    }

    /// `find` gives the chains of a family. Real constants go first, rising.
    fn gather(
        &self,
        find: impl Fn(&Family) -> Option<Vec<Vec<Vec<Vec<Fraction>>>>>,
    ) -> Option<Vec<Eigenvalue>> {
        let simple = |(value, vector): &(Term, Vec<Term>)| Eigenvalue {
            value: value.clone(),
            multiplicity: 1,
            chains: vec![vec![vector.clone()]],
        };
        let mut found: Vec<_> = self.close.iter().map(simple).collect();
        for family in &self.families {
            let chains: Vec<_> = find(family)?.into_iter().map(Matrix).collect();
            for root in &family.roots {
                let written = chains
                    .iter()
                    .map(|chain| Some(chain.try_map(|entry| family.write(entry, root))?.0));
                found.push(Eigenvalue {
                    value: root.clone(),
                    multiplicity: family.multiplicity,
                    chains: written.collect::<Option<_>>()?,
                });
            }
        }
        let mut order: Vec<_> = found
            .iter()
            .map(|eigenvalue| eigenvalue.value.clone())
            .collect();
        sort(&mut order);
        found.sort_by_cached_key(|eigenvalue| {
            order.iter().position(|value| *value == eigenvalue.value)
        });
        self.scalars.confirm(found)
    }

    fn embedded(&self, family: &Family) -> Matrix<Vec<Fraction>> {
        Matrix(
            self.matrix
                .rows()
                .map(|row| family.field.embed(row))
                .collect(),
        )
    }

    /// Each as often as it occurs.
    pub fn values(&self) -> Option<Vec<Term>> {
        let distinct = self.gather(|_| Some(Vec::new()))?.into_iter();
        Some(
            distinct
                .flat_map(|eigenvalue| vec![eigenvalue.value; eigenvalue.multiplicity])
                .collect(),
        )
    }

    /// Each chain is just one eigenvector.
    pub fn spaces(&self) -> Option<Vec<Eigenvalue>> {
        self.gather(|family| {
            let (field, matrix) = (&family.field, self.embedded(family));
            let shifted = matrix.shifted_in(field, &field.generator());
            let basis = Factored::up_to_rank(field, &shifted, matrix.height() - 1).null_space();
            Some(basis.into_iter().map(|vector| vec![vector]).collect())
        })
    }

    pub fn chains(&self) -> Option<Vec<Eigenvalue>> {
        self.gather(|family| {
            self.embedded(family).jordan_chains(
                &family.field,
                &family.field.generator(),
                family.multiplicity,
            )
        })
    }
}

impl Eigenvalue {
    /// `[P, J]`, from the chains of all eigenvalues.
    pub fn jordan_form(eigenvalues: &[Self]) -> [Matrix<Term>; 2] {
        let (mut columns, mut diagonal) = (Vec::new(), Vec::new());
        for eigenvalue in eigenvalues {
            for (place, vector) in eigenvalue
                .chains
                .iter()
                .flat_map(|chain| chain.iter().enumerate())
            {
                columns.push(vector.clone());
                diagonal.push((&eigenvalue.value, place > 0));
            }
        }
        let entry = |row: usize, column: usize| match diagonal[column] {
            (value, _) if row == column => value.clone(),
            (_, is_linked) => i64::from(is_linked && row + 1 == column).into(),
        };
        [
            Matrix(columns).transposed(),
            Matrix::build(diagonal.len(), diagonal.len(), entry),
        ]
    }
}
