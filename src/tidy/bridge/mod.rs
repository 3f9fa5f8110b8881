//! From expressions to polynomials and back. Whatever is not arithmetic, such as `Sin(x)`, becomes a variable.

mod expand;
mod read;
mod write;

use rustc_hash::FxHashMap;

pub use expand::expand;

use crate::algebra::poly::{Fraction, Poly};
use crate::expr::{Expr, Symbol};
use crate::halt;
use crate::symbolic::term::Term;
use crate::tidy::forms::is_formula;
use crate::tidy::imaginary_unit;

#[derive(Clone, Copy, PartialEq, Default)]
enum Reading {
    /// Denominators with unknowns are variables too.
    Polynomial,
    #[default]
    Rational,
}

#[derive(Default)]
pub struct Generators {
    reading: Reading,
    exprs: Vec<Expr>,
    places: FxHashMap<Expr, usize>,
    /// Calls by their arguments as terms, so that `f(x+y)` and `f(y+x)` are one variable.
    calls: FxHashMap<(Symbol, Vec<Term>), usize>,
}

/// Unknowns go first, and among them `x`, `y` and `z`, so that results have one order, and the usual one.
fn rank(expr: &Expr) -> u8 {
    match expr
        .symbol()
        .filter(|name| !name.is_constant())
        .and_then(|name| name.name().chars().next())
    {
        Some('x'..='z') => 0,
        Some('p'..='w') => 1,
        Some(_) => 2,
        None => 3 + u8::from(expr.variables().is_empty()),
    }
}

impl Generators {
    /// Reads the expressions once to find their variables, and puts those in order after the `first` ones.
    fn new(reading: Reading, first: &[Expr], exprs: &[Expr]) -> Self {
        let mut scout = Self {
            reading,
            ..Self::default()
        };
        exprs.iter().for_each(|expr| scout.survey(expr));
        let mut found = std::mem::take(&mut scout.exprs);
        halt::sort_by(&mut found, |a, b| {
            rank(a).cmp(&rank(b)).then_with(|| a.order(b))
        });
        let mut generators = Self {
            reading,
            ..Self::default()
        };
        for expr in first.iter().chain(&found) {
            generators.index(expr);
        }
        generators
    }

    pub fn polynomial(first: &[Expr], exprs: &[Expr]) -> Self {
        Self::new(Reading::Polynomial, first, exprs)
    }

    pub fn rational(first: &[Expr], exprs: &[Expr]) -> Self {
        Self::new(Reading::Rational, first, exprs)
    }

    pub fn exprs(&self) -> &[Expr] {
        &self.exprs
    }

    /// Whether a variable is a name that stands for no fixed value.
    pub fn is_unknown(&self, variable: usize) -> bool {
        self.exprs[variable]
            .symbol()
            .is_some_and(|name| !name.is_constant())
    }

    pub fn index(&mut self, expr: &Expr) -> usize {
        if let Some(&place) = self.places.get(expr) {
            return place;
        }
        let mut place = self.exprs.len();
        if let Some((head, arguments)) = expr
            .parts()
            .filter(|(_, arguments)| arguments.iter().all(is_formula))
        {
            place = *self
                .calls
                .entry((head, arguments.iter().map(Term::from).collect()))
                .or_insert(place);
        }
        if place == self.exprs.len() {
            self.exprs.push(expr.clone());
        }
        self.places.insert(expr.clone(), place);
        place
    }

    /// The variables of a polynomial whose expressions hold this part.
    pub fn holding(&self, poly: &Poly, part: &Expr) -> Vec<usize> {
        poly.variables()
            .into_iter()
            .filter(|&variable| self.exprs[variable].contains(part))
            .collect()
    }

    /// Whether a variable other than the first depends on the first.
    pub fn hides_first(&self, fraction: &Fraction) -> bool {
        [&fraction.numer, &fraction.denom].iter().any(|poly| {
            self.holding(poly, &self.exprs[0])
                .iter()
                .any(|&variable| variable > 0)
        })
    }

    /// Lowers each power of the imaginary unit below 2. `None` if the denominator turns out to be zero.
    pub fn reduce(&self, fraction: &Fraction) -> Option<Fraction> {
        let is_raised =
            |&&at: &&usize| fraction.numer.degree(at).max(fraction.denom.degree(at)) > 1;
        let Some(&unit) = self.places.get(&imaginary_unit()).filter(is_raised) else {
            return Some(fraction.clone());
        };
        let lowered = |poly: &Poly| {
            let terms = poly.terms().iter().map(|(monomial, value)| {
                let power = monomial.get(unit);
                (
                    monomial.with(unit, power % 2),
                    if power % 4 < 2 { value.clone() } else { -value },
                )
            });
            Fraction::from(Poly::from_iter(terms))
        };
        Some(lowered(&fraction.numer) * lowered(&fraction.denom).pow(-1)?)
    }

    pub fn read_reduced(&mut self, expr: &Expr) -> Option<Fraction> {
        let fraction = self.read(expr)?;
        self.reduce(&fraction)
    }

    /// `None` unless it is a rational function of the first variable.
    pub fn read_in_first(&mut self, expr: &Expr) -> Option<Fraction> {
        self.read_reduced(expr)
            .filter(|fraction| !self.hides_first(fraction))
    }
}
