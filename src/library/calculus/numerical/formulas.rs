//! Formulas as functions of machine numbers, and machine numbers as results.

use crate::library::prelude::*;
use crate::library::sampler::{Formula, with_plain_switches};
use crate::number::{Decimal, context};
use crate::numeric::search::{Field, Slopes, Trouble, Vector, differences, is_finite};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::{Compiled, Reader, Term};

/// Machine arithmetic gives no more.
const MOST_DIGITS: u64 = 13;

/// Formulas in named variables, with exact derivatives where the functions have records.
pub struct Formulas<'a> {
    ev: &'a mut Evaluator,
    formulas: Vec<Formula>,
    slopes: Option<Vec<Compiled>>,
    pub variables: Vec<Term>,
    /// `None` if one of them is a program.
    pub terms: Option<Vec<Term>>,
    /// The first as a term, even if it is complex or calls a program.
    pub first: Option<Term>,
}

impl<'a> Formulas<'a> {
    /// It fails if a name is neither one of the variables nor has a value.
    pub fn new(ev: &'a mut Evaluator, exprs: &[Expr], names: &[Symbol]) -> Result<Self> {
        for expr in exprs {
            // The unknown functions of a differential equation need no definition.
            let is_solving = expr.any(&mut |part| {
                part.head()
                    .is_some_and(|head| head.name().ends_with("OdeSolve"))
            });
            if let Some(slip) = ev.slip_in(expr).filter(|_| !is_solving) {
                return fail(slip);
            }
        }
        let mut reader = Reader {
            variables: names.to_vec(),
            ..Reader::default()
        };
        let terms: Vec<_> = exprs
            .iter()
            .map(|expr| reader.read(&with_plain_switches(expr)))
            .collect();
        let is_loose = |name: &Symbol| {
            !names.contains(name) && !name.is_constant() && ev.scopes.peek(*name).is_none()
        };
        for term in terms.iter().filter(|term| !term.has_unknown_call()) {
            if let Some(name) = Expr::from(term).variables().into_iter().find(is_loose) {
                return fail(format!(
                    "{} has no value, and a numerical method needs one",
                    name.name()
                ));
            }
        }
        let variables: Vec<_> = names.iter().copied().map(Term::from).collect();
        let first = terms.first().cloned();
        let terms =
            Some(terms).filter(|terms| terms.iter().all(|term| term.compile(&variables).is_some()));
        let slopes = terms.as_ref().and_then(|terms| {
            let pairs = terms
                .iter()
                .flat_map(|term| variables.iter().map(move |x| (term, x)));
            pairs
                .map(|(term, x)| derivative(term, x, &Context::plain()).compile(&variables))
                .collect()
        });
        let formulas = exprs.iter().map(|expr| Formula::new(expr, names)).collect();
        Ok(Self {
            ev,
            formulas,
            slopes,
            variables,
            terms,
            first,
        })
    }

    pub fn note(&mut self, text: String) {
        self.ev.note(text);
    }

    pub fn first_at(&mut self, place: &[f64]) -> f64 {
        self.formulas[0].at(self.ev, place)
    }

    /// The terms, if they and their derivatives can be worked out to any precision.
    pub fn smooth_terms(&self) -> Option<&[Term]> {
        self.terms.as_deref().filter(|_| self.slopes.is_some())
    }

    /// Fails if the user's code did.
    pub fn finish(self) -> Result<()> {
        self.formulas.into_iter().try_for_each(Formula::finish)
    }
}

impl Field for Formulas<'_> {
    fn at(&mut self, place: &Vector) -> Vector {
        Vector::from_iterator(
            self.formulas.len(),
            self.formulas
                .iter_mut()
                .map(|formula| formula.at(self.ev, place.as_slice())),
        )
    }

    fn slopes(&mut self, place: &Vector) -> Slopes {
        let exact = self.slopes.as_ref().map(|slopes| {
            Slopes::from_row_iterator(
                self.formulas.len(),
                place.len(),
                slopes.iter().map(|slope| slope(place.as_slice())),
            )
        });
        exact
            .filter(|exact| is_finite(exact.as_slice()))
            .unwrap_or_else(|| differences(&mut |place| self.at(place), place, 1e-6))
    }
}

/// The exact value of an argument, or its text if it is a program that needs numbers.
pub fn formula_or_program(ev: &mut Evaluator, code: &Node) -> Result<Expr> {
    match ev.attempt(|ev| context::exactly(|| ev.eval(code))) {
        Err(error) if error.kind.can_be_trapped() => Ok(code.source()),
        outcome => outcome,
    }
}

/// As much of a formula or a program in these variables as shows its landmarks.
pub fn visible(ev: &Evaluator, formula: &Expr, variables: &[Symbol]) -> Term {
    let value_of = |part: &Expr| {
        let name = part.symbol().filter(|name| !variables.contains(name))?;
        ev.scopes
            .peek(name)
            .filter(|value| real(value).is_some())
            .cloned()
    };
    Term::from(&with_plain_switches(&formula.replaced(&value_of)))
}

pub fn real(expr: &Expr) -> Option<f64> {
    let value = expr
        .decimal()
        .map(|decimal| decimal.to_f64())
        .or_else(|| Term::from(expr).to_f64());
    value.filter(|value| value.is_finite())
}

/// With the digits that the error leaves. A value within its error is 0.
pub fn supported(value: f64, error: f64) -> Expr {
    let digits =
        ((value.abs() / error).log10() as u64).clamp(1, context::digits().min(MOST_DIGITS));
    Decimal::from_f64(value)
        .filter(|_| value.abs() > error)
        .map_or(Expr::ZERO, |value| value.rounded(digits).into())
}

/// To the working precision.
pub fn rounded(value: &Rational) -> Expr {
    use crate::number::Ball;
    if value.is_zero() {
        return Expr::ZERO;
    }
    Ball::rational(value, Ball::bits_for(context::digits() + 20))
        .to_decimal(context::digits())
        .0
        .into()
}

pub fn short(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    if (1e-4..1e9).contains(&rounded.abs()) || rounded == 0.0 {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The error for a search that ended at this place. `singular` says what a singular matrix means to it.
pub fn failure<T>(
    (trouble, place): (Trouble, Vector),
    names: &[Symbol],
    singular: &str,
) -> Result<T> {
    let cause = match trouble {
        Trouble::NotReal => "there is no finite real value",
        Trouble::Singular => singular,
        Trouble::Unsettled => "the search has not converged, and has stopped",
    };
    let place: Vec<_> = names
        .iter()
        .zip(&place)
        .map(|(name, value)| format!("{} = {}", name.name(), short(*value)))
        .collect();
    fail(format!("{cause} at {}", place.join(", ")))
}
