//! Writing a term back as a tidy tree.

use std::cmp::Ordering;

use super::{Product, imaginary_unit, power};
use crate::expr::{Expr, Symbol, sym};
use crate::halt;
use crate::number::{Integer, Rational};
use crate::symbolic::simplify::common_factor;
use crate::symbolic::term::{
    Call, Condition, Constant, Factor, Kind, Relation, Root, Spellings, Term,
};

#[derive(Clone, Copy, Default)]
pub struct Writer<'a> {
    /// Sums to be shown as they were typed.
    spellings: Option<&'a Spellings>,
    /// The outermost sum keeps its terms apart, as in `x^2/2+x/2`, and takes the usual order.
    keeps_terms: bool,
}

impl From<&Term> for Expr {
    fn from(term: &Term) -> Self {
        Writer::default().write(term)
    }
}

/// Constants go first, then unknowns by name, sums, roots, exponentials and other functions.
fn compare_factors(a: &Factor, b: &Factor) -> Ordering {
    let class = |factor: &Factor| match factor.base.kind() {
        _ if factor.to_term().is_constant() => 0,
        _ if !factor.exponent.is_number()
            || factor.base.is_call_of(&crate::symbolic::functions::EXP) =>
        {
            4
        }
        Kind::Symbol(_) | Kind::Dummy(_) => 1,
        Kind::Sum(..) if factor.exponent.is_integer() => 2,
        Kind::Sum(..) | Kind::Product(..) => 3,
        _ => 5,
    };
    class(a)
        .cmp(&class(b))
        .then_with(|| match (a.base.kind(), b.base.kind()) {
            (Kind::Symbol(a), Kind::Symbol(b)) => a.text.cmp(&b.text),
            _ => Ordering::Equal,
        })
}

/// A product as it will be written.
struct Layout {
    coefficient: Rational,
    factors: Vec<Factor>,
}

impl Layout {
    /// Joins the roots of numbers: `Sqrt(2)*Sqrt(3)*Sqrt(Pi)` is `Sqrt(6*Pi)`. The second of each pair goes under the root.
    fn join_roots(&mut self) -> Vec<(Factor, Integer)> {
        let is_numeric_root = |factor: &mut Factor| {
            factor.exponent.is_number() && factor.base.integer().is_some_and(|n| n.sign() > 0)
        };
        let mut joined: Vec<(Factor, Integer)> = Vec::new();
        for root in self
            .factors
            .extract_if(.., is_numeric_root)
            .collect::<Vec<_>>()
        {
            match joined
                .iter_mut()
                .find(|(known, _)| known.exponent == root.exponent)
            {
                Some((known, _)) => known.base = &known.base * root.base,
                None => joined.push((root, Integer::ONE)),
            }
        }
        let half = Term::fraction(1, 2);
        let mut others: Vec<_> = self
            .factors
            .drain(..)
            .map(|factor| (factor, Integer::ONE))
            .collect();
        if let Some(at) = joined.iter().position(|(root, _)| root.exponent == half) {
            let radicand = joined[at]
                .0
                .base
                .integer()
                .cloned()
                .expect("the base is an integer");
            let cancels = self.coefficient.denom().div_exact(&radicand).is_some();
            let takes_it = |factor: &Factor| {
                !factor.base.is_sum()
                    && (factor.exponent == half || (cancels && factor.exponent == -&half))
            };
            if let Some((host, inside)) = others.iter_mut().find(|(factor, _)| takes_it(factor)) {
                if host.is_below() {
                    self.coefficient = &self.coefficient * Rational::from(radicand.clone());
                }
                *inside = radicand;
                joined.remove(at);
            }
        }
        others.extend(joined);
        halt::sort_by(&mut others, |(a, _), (b, _)| compare_factors(a, b));
        others
    }

    /// Negates sums so that as few minus signs as can be are written. `may_flip` lets `-1/(x-1)` become `1/(1-x)`.
    fn move_signs(&mut self, may_flip: bool) {
        let is_odd_sum = |factor: &Factor| {
            factor.base.is_sum() && factor.exponent.integer().is_some_and(|n| !n.is_even())
        };
        for factor in self.factors.iter_mut().filter(|factor| {
            is_odd_sum(factor) && factor.base.terms().iter().all(Term::looks_negative)
        }) {
            (factor.base, self.coefficient) = (-&factor.base, -&self.coefficient);
        }
        let is_mixed = |factor: &&mut Factor| {
            is_odd_sum(factor) && factor.base.terms().iter().any(Term::looks_negative)
        };
        if may_flip
            && self.coefficient.sign() < 0
            && let Some(factor) = self
                .factors
                .iter_mut()
                .filter(is_mixed)
                .min_by_key(|factor| !factor.base.looks_negative())
        {
            (factor.base, self.coefficient) = (-&factor.base, -&self.coefficient);
        }
    }
}

/// The two factors of a result such as `(-x-1)*Exp(-x)`, whose terms keep their own signs.
fn negative_sum_times_exponential(term: &Term) -> Option<(Term, Term)> {
    let (exponential, rest) =
        term.partition_factors(|factor| factor.base.is_call_of(&crate::symbolic::functions::EXP));
    let is_negative_sum = rest.is_sum()
        && rest.terms().iter().all(Term::looks_negative)
        && common_factor(&rest).is_none_or(|factor| factor.abs() == Rational::ONE);
    (is_negative_sum && !exponential.is_one()).then_some((rest, exponential))
}

impl<'a> Writer<'a> {
    /// Sums that were typed come back as they were.
    pub fn as_typed(spellings: &'a Spellings) -> Self {
        Self {
            spellings: Some(spellings),
            keeps_terms: false,
        }
    }

    pub fn keeping_terms(self) -> Self {
        Self {
            keeps_terms: true,
            ..self
        }
    }

    pub fn write(&self, term: &Term) -> Expr {
        let inner = Self {
            keeps_terms: false,
            ..*self
        };
        term.descend(|| match term.kind() {
            Kind::Number(number) => number.clone().into(),
            Kind::Constant(Constant::I) => imaginary_unit(),
            Kind::Constant(constant) => constant.name().into(),
            Kind::Symbol(name) => name.symbol.into(),
            Kind::Dummy(dummy) => Expr::named(&dummy.label),
            Kind::Sum(..) if self.keeps_terms => inner.terms(term),
            Kind::Sum(..) => self.sum(term),
            Kind::Product(..)
                if self.keeps_terms
                    && let Some((sum, exponential)) = negative_sum_times_exponential(term) =>
            {
                inner.terms(&sum) * inner.write(&exponential)
            }
            Kind::Product(..) => inner.product(term, true),
            Kind::Apply(function, arguments) if let Some(uppers) = function.uppers() => {
                let (upper, lower) = arguments[..function.main()].split_at(uppers);
                let [upper, lower] = [upper, lower].map(|list| Expr::list(inner.all(list)));
                Expr::call(
                    Symbol::new("Hypergeometric"),
                    [upper, lower, inner.write(&arguments[function.main()])],
                )
            }
            Kind::Apply(function, arguments) => {
                Expr::call(Symbol::new(function.name), inner.all(arguments))
            }
            Kind::Unknown(call) => inner.unknown(term, call),
            Kind::Root(root) => write_root(root),
            Kind::Piecewise(pieces) => {
                let pieces = pieces.iter().map(|piece| {
                    Expr::list([inner.write(&piece.value), inner.condition(&piece.condition)])
                });
                Expr::call(sym::Piecewise, pieces.collect::<Vec<_>>())
            }
            Kind::Verbatim(expr) => expr.clone(),
        })
    }

    fn all(&self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.write(term)).collect()
    }

    fn terms(&self, sum: &Term) -> Expr {
        let write = |term: &Term| {
            if matches!(term.kind(), Kind::Product(..)) {
                self.product(term, false)
            } else {
                self.write(term)
            }
        };
        let mut terms = sum.terms();
        if let Some(first_added) = terms
            .iter()
            .position(|term| !term.looks_negative() && !term.is_number())
        {
            terms[..=first_added].rotate_right(1);
        }
        terms.iter().map(write).sum()
    }

    fn sum(&self, sum: &Term) -> Expr {
        let written = match common_factor(sum).filter(|_| !sum.has(&Term::i())) {
            Some(factor) if sum.terms().iter().all(Term::looks_negative) => {
                self.terms(&sum.scaled(&-factor.recip())) * Expr::from(-factor)
            }
            Some(factor) => self.terms(&sum.scaled(&factor.recip())) * Expr::from(factor),
            None => self.terms(sum),
        };
        match self.spellings.and_then(|spellings| spellings.get(sum)) {
            Some(typed)
                if typed.size() <= written.size() + 2
                    && super::terms(typed).len() == sum.terms().len() =>
            {
                super::terms(typed).into_iter().sum()
            }
            _ => written,
        }
    }

    fn product(&self, term: &Term, may_flip: bool) -> Expr {
        if !term.is_finite() {
            return term
                .children()
                .iter()
                .map(|factor| self.write(factor))
                .chain([term.coefficient().into()])
                .product();
        }
        let mut layout = Layout {
            coefficient: term.coefficient(),
            factors: term.factors(),
        };
        let is_typed = |factor: &Factor| {
            self.spellings
                .is_some_and(|spellings| spellings.contains_key(&factor.base))
        };
        layout.move_signs(may_flip && !layout.factors.iter().any(is_typed));
        let factors = layout.join_roots();
        let mut product = Product::of(&layout.coefficient.into());
        for (Factor { base, exponent }, inside) in &factors {
            let is_below = exponent.terms().iter().all(Term::looks_negative)
                && (exponent.is_number() || factors.len() > 1);
            let base = if inside.is_one() {
                self.write(base)
            } else {
                Expr::from(inside.clone()) * self.write(base)
            };
            product.include(
                &power(
                    &base,
                    &self.write(&(exponent * if is_below { -1 } else { 1 })),
                ),
                is_below,
            );
        }
        product.finish()
    }

    fn unknown(&self, term: &Term, call: &Call) -> Expr {
        let head = call.name.symbol;
        if let Some(dummy) = term.bound_variable() {
            let name = Term::from(unused_name(dummy, term));
            let mut arguments = self.all(
                &call
                    .arguments
                    .iter()
                    .map(|argument| argument.substitute(dummy, &name))
                    .collect::<Vec<_>>(),
            );
            if head == sym::RootSum {
                arguments.swap(0, 1);
            }
            return Expr::call(head, arguments);
        }
        let arguments = self.all(&call.arguments);
        let Some(orders) = call
            .orders
            .as_ref()
            .filter(|orders| orders.iter().any(|order| *order > 0))
        else {
            return Expr::call(head, arguments);
        };
        let is_lone_variable = |at: usize| {
            let variable = &call.arguments[at];
            variable.is_variable()
                && call
                    .arguments
                    .iter()
                    .filter(|other| other.has(variable))
                    .count()
                    == 1
        };
        if !(0..orders.len()).all(|at| orders[at] == 0 || is_lone_variable(at)) {
            let orders = Expr::list(orders.iter().map(|order| i64::from(*order).into()));
            return Expr::call(
                sym::Derivative,
                [head.into(), orders, Expr::list(arguments)],
            );
        }
        let variables = orders
            .iter()
            .zip(&arguments)
            .flat_map(|(order, variable)| std::iter::repeat_n(variable, *order as usize));
        variables
            .rev()
            .fold(Expr::call(head, arguments.clone()), |inner, variable| {
                Expr::call(sym::Deriv, [variable.clone(), inner])
            })
    }

    pub fn condition(&self, condition: &Condition) -> Expr {
        let joined = |head: Symbol, parts: &[Condition]| {
            let parts = parts.iter().map(|part| self.condition(part));
            parts
                .reduce(|left, right| Expr::call(head, [left, right]))
                .unwrap_or((head == sym::And).into())
        };
        let (term, relation) = match condition {
            Condition::All(parts) => return joined(sym::And, parts),
            Condition::Any(parts) => return joined(sym::Or, parts),
            Condition::Is(term, relation) => (term, relation),
        };
        let is_turned = term.looks_negative();
        let head = match relation {
            Relation::Real => return Expr::call(Symbol::new("IsReal"), [self.write(term)]),
            Relation::Whole => return Expr::call(sym::IsInteger, [self.write(term)]),
            Relation::Positive => {
                if is_turned {
                    sym::Less
                } else {
                    sym::Greater
                }
            }
            Relation::NonNegative => {
                if is_turned {
                    sym::LessOrEqual
                } else {
                    sym::GreaterOrEqual
                }
            }
            Relation::Zero => sym::Equation,
            Relation::NonZero => sym::Inequation,
        };
        let (varying, _) = term.partition_terms(|part| !part.is_constant());
        let size = if varying.is_zero() {
            Rational::ONE
        } else {
            varying.content()
        };
        let (left, right) = term
            .scaled(&(size.recip() * if is_turned { -1 } else { 1 }))
            .partition_terms(|part| !part.is_constant() && !part.looks_negative());
        Expr::call(head, [self.write(&left), self.write(&-right)])
    }
}

/// The dummy's own name, or one with a number if that is free in the term.
fn unused_name(dummy: &Term, term: &Term) -> Symbol {
    let Kind::Dummy(dummy) = dummy.kind() else {
        unreachable!("a bound variable is a dummy")
    };
    let mut names = (0..).map(|number| {
        Symbol::new(&if number == 0 {
            dummy.label.to_string()
        } else {
            format!("{}{number}", dummy.label)
        })
    });
    names
        .find(|name| !term.has(&(*name).into()))
        .expect("a term holds finitely many names")
}

fn write_root(root: &Root) -> Expr {
    let x = Expr::named("x");
    let terms = root
        .coefficients
        .iter()
        .enumerate()
        .rev()
        .map(|(power, value)| Expr::from(value.clone()) * x.nth_power(power));
    Expr::call(sym::RootOf, [terms.sum(), x, (root.index + 1).into()])
}
