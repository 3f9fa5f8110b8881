//! The exponential and the powers of a matrix, by Sylvester's formula: a sum over the eigenvalues of the
//! function's Taylor coefficients there, each times a polynomial in the matrix.

use super::spectrum::Family;
use super::{Purpose, Spectrum};
use crate::algebra::matrix::{Matrix, spectral};
use crate::algebra::poly::Fraction;
use crate::algebra::ring::Ring;
use crate::symbolic::Context;
use crate::symbolic::facts::Parts;
use crate::symbolic::functions::{ARG, COS, EXP, IM, RE, SIN};
use crate::symbolic::term::{Condition, Piece, Relation, Term};

enum Function {
    /// Of the matrix times this.
    Exp(Term),
    Power(Term),
}

impl Function {
    /// The Taylor coefficient of this order, over the value. For a power it is still to be divided by the
    /// eigenvalue so many times.
    fn weight(&self, order: usize) -> Term {
        let factor = |step: i64| match self {
            Self::Exp(scale) => scale / (step + 1),
            Self::Power(exponent) => (exponent - step) / (step + 1),
        };
        (0..order as i64).map(factor).product()
    }

    fn at(&self, value: &Term) -> Term {
        match self {
            Self::Exp(scale) => value.times_out(scale).then(&EXP),
            Self::Power(exponent) => value.pow(exponent),
        }
    }

    /// The size and the angle of its value at a complex point.
    fn polar(&self, Parts { re, im }: &Parts, root: &Term) -> (Term, Term) {
        match self {
            Self::Exp(scale) => (re.times_out(scale).then(&EXP), im * scale),
            Self::Power(exponent) => (
                (re.square() + im.square()).normal().pow(exponent / 2),
                root.then(&ARG) * exponent,
            ),
        }
    }
}

/// The Taylor coefficient of a power at 0. `None` if there is none.
fn power_at_zero(exponent: &Term, order: usize, cx: &Context) -> Option<Term> {
    let gap = exponent - order as i64;
    if exponent.is_constant() {
        return (cx.facts.sign(&gap) == Some(1)).then(Term::zero);
    }
    let pieces = vec![
        Piece {
            value: Term::one(),
            condition: Condition::Is(gap, Relation::Zero),
        },
        Piece {
            value: Term::zero(),
            condition: Condition::Is(exponent.clone(), Relation::NonNegative),
        },
    ];
    Some(Term::piecewise(pieces, &cx.facts))
}

fn parts_of(term: &Term, cx: &Context) -> Option<Parts> {
    let unevaluated = || Parts {
        re: term.then(&RE),
        im: term.then(&IM),
    };
    cx.facts
        .parts(term)
        .or_else(|| term.is_constant().then(unevaluated))
}

/// The terms of Sylvester's formula that belong to one family of eigenvalues.
struct Share<'a> {
    family: &'a Family,
    function: &'a Function,
    /// Of each root, if the result is to be written without complex numbers.
    parts: Option<Vec<Parts>>,
    cx: &'a Context<'a>,
}

impl Share<'_> {
    /// What the roots add to one entry, for one order. In a real matrix the imaginary parts that conjugate roots
    /// add cancel, so each adds just its real part.
    fn of_entry(&self, element: &[Fraction], order: usize) -> Option<Term> {
        let (family, function, mut terms) = (self.family, self.function, Vec::new());
        for (at, root) in family.roots.iter().enumerate() {
            let coefficient = family.write(element, root)?;
            if let Function::Power(exponent) = function
                && family.field.generator().is_empty()
            {
                return Some(coefficient * power_at_zero(exponent, order, self.cx)?);
            }
            let Some(z) = self
                .parts
                .as_ref()
                .map(|parts| &parts[at])
                .filter(|z| !z.im.is_zero())
            else {
                terms.push(coefficient * function.at(root));
                continue;
            };
            let (Parts { re, im }, (size, angle)) =
                (parts_of(&coefficient, self.cx)?, function.polar(z, root));
            terms.extend([
                re.normal() * angle.then(&COS) * &size,
                -im.normal() * angle.then(&SIN) * size,
            ]);
        }
        Some(
            terms
                .into_iter()
                .sum::<Term>()
                .distribute(&function.weight(order)),
        )
    }

    /// Adds to each entry. `powers` holds, for each, that entry of the powers of the matrix.
    fn add_to(
        &self,
        sums: &mut Matrix<Term>,
        powers: &Matrix<Vec<Fraction>>,
        characteristic: &[Fraction],
    ) -> Option<()> {
        let (field, value) = (&self.family.field, self.family.field.generator());
        let components = spectral::components(
            field,
            &field.embed(characteristic),
            &value,
            self.family.multiplicity,
        );
        let mut scale = field.one();
        for (order, component) in components.iter().enumerate() {
            for (sum, powers) in sums.0.iter_mut().flatten().zip(powers.entries()) {
                let element = field.mul(&field.dot(component, &field.embed(powers)), &scale);
                if !field.is_zero(&element) {
                    *sum = &*sum + self.of_entry(&element, order)?;
                }
            }
            if matches!(self.function, Function::Power(_)) && !field.is_zero(&value) {
                scale = field.quotient(&scale, &value);
            }
        }
        Some(())
    }
}

impl Matrix<Term> {
    fn apply(&self, function: &Function, cx: &Context) -> Option<Self> {
        let spectrum = Spectrum::of(self, Purpose::Function, cx)?;
        let (scalars, size) = (&spectrum.scalars, self.height());
        let mut powers = vec![Matrix::identity_in(scalars, size)];
        while powers.len() < size {
            powers.push(powers[powers.len() - 1].times_in(scalars, &spectrum.matrix));
        }
        let powers = Matrix::build(size, size, |row, column| {
            Vec::from_iter(powers.iter().map(|power| power[(row, column)].clone()))
        });
        let (Function::Exp(parameter) | Function::Power(parameter)) = function;
        let is_real = self
            .entries()
            .chain([parameter])
            .all(|entry| cx.facts.is_surely_real(entry));
        let has_angle =
            |root: &&Term| is_real && (root.is_constant() || matches!(function, Function::Exp(_)));
        let parts_in = |family: &Family| {
            family
                .roots
                .iter()
                .map(|root| parts_of(Some(root).filter(has_angle)?, cx))
                .collect()
        };
        let mut parts: Vec<Option<Vec<Parts>>> = spectrum.families.iter().map(parts_in).collect();
        // With relations between the entries, conjugate roots are in different families, and must be treated alike.
        if !scalars.is_free() && parts.iter().any(Option::is_none) {
            parts.fill(None);
        }
        let (characteristic, mut sums) = (
            spectrum.characteristic(),
            Self::build(size, size, |_, _| Term::zero()),
        );
        for (family, parts) in spectrum.families.iter().zip(parts) {
            Share {
                family,
                function,
                parts,
                cx,
            }
            .add_to(&mut sums, &powers, &characteristic)?;
        }
        scalars.confirm(sums)
    }

    /// The matrix must be square.
    pub fn exp(&self, cx: &Context) -> Option<Self> {
        if self.is_to_be_rounded() {
            return self.close_exp();
        }
        // A variable that is a factor of the whole matrix, as time is, stays out of the eigenvalues.
        let (mut matrix, mut scale) = (self.clone(), Term::one());
        for variable in self
            .entries()
            .find(|entry| !entry.is_zero())
            .map(Term::variables)
            .unwrap_or_default()
        {
            if let Some(rest) = matrix.try_map(|entry| {
                Some((entry / &variable).normal()).filter(|rest| !rest.has(&variable))
            }) {
                (matrix, scale) = (rest, scale * variable);
            }
        }
        matrix.apply(&Function::Exp(scale), cx)
    }

    /// The principal power of a square matrix.
    pub fn power(&self, exponent: &Term, cx: &Context) -> Option<Self> {
        self.apply(&Function::Power(exponent.clone()), cx)
    }
}
