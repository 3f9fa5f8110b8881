//! A sum under construction.

use super::growing::{self, Chain, Kind, Row, link};
use super::product::{Factor, Product};
use super::table::{Entry, Table};
use super::{complex, complex_parts, without_minus};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{self, stack};
use crate::tidy::numeric;
use crate::tidy::scalar::{self, is_scalar};

/// `coefficient` times the product of `factors`.
struct Term {
    /// A scalar or a complex number.
    coefficient: Expr,
    factors: Vec<Factor>,
    /// The term as it came, without its sign, while nothing has been added to it.
    written: Option<Expr>,
}

impl Entry for Term {
    fn fingerprint(&self) -> u64 {
        let mixed = |factor: &Factor| {
            (factor.fingerprint() ^ factor.exponent.fingerprint().rotate_left(17))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                >> 7
        };
        self.factors.iter().map(mixed).fold(0, u64::wrapping_add)
    }

    /// The order of the factors does not count.
    fn is_like(&self, other: &Self) -> bool {
        self.factors.len() == other.factors.len()
            && (self.factors == other.factors
                || self
                    .factors
                    .iter()
                    .all(|factor| other.factors.contains(factor)))
    }
}

impl Term {
    /// The sum that the term is, or is the negative of.
    fn bare_sum(&self) -> Option<&Expr> {
        let [factor] = &self.factors[..] else {
            return None;
        };
        let is_unit = self.coefficient.is_one() || self.coefficient == Expr::Int(-1);
        (is_unit && factor.is_plain() && is_sum(&factor.base)).then_some(&factor.base)
    }

    /// Whether it is subtracted, and the rest.
    fn into_signed(self) -> (bool, Expr) {
        if let Some(written) = self.written {
            return (scalar::is_negative(&self.coefficient), written);
        }
        signed(Product::from_parts(self.coefficient, self.factors).finish())
    }
}

fn signed(expr: Expr) -> (bool, Expr) {
    without_minus(&expr).map_or((false, expr), |rest| (true, rest))
}

fn operator(is_negated: bool) -> Symbol {
    if is_negated { sym::Minus } else { sym::Plus }
}

/// The terms and the number of a tidy sum.
fn row_of(sum: &Expr) -> Row {
    let (mut number, mut terms) = (Expr::ZERO, Vec::new());
    for_each_term(sum, false, &mut |term, is_negated| match is_scalar(&term) {
        true if is_negated => number = scalar::negate(&term),
        true => number = term,
        false => terms.push((operator(is_negated), term)),
    });
    Row::new(number, terms)
}

/// Moves an added term to the front where [`Sum::chain`] would, and tells how the sum then starts.
fn put_first_in_place(row: &mut Row, is_all_subtracted: bool) -> Option<Kind> {
    let mut rest = row.clone();
    let mut passed = vec![rest.pop_front()?];
    let is_added = |(operator, _): &(Symbol, Expr)| *operator == sym::Plus;
    if is_added(&passed[0]) {
        return Some(Kind::Added);
    }
    if scalar::sign(&row.number) == Some(1) {
        return Some(Kind::NumberFirst);
    }
    if is_all_subtracted {
        return Some(Kind::Subtracted);
    }
    while !passed.last().is_some_and(is_added) {
        passed.push(rest.pop_front()?);
    }
    passed.rotate_right(1);
    rest.prepend(passed);
    *row = rest;
    Some(Kind::Added)
}

pub(super) fn is_sum(expr: &Expr) -> bool {
    expr.as_call()
        .is_some_and(|call| matches!(call.head(), sym::Plus | sym::Minus) && call.len() == 2)
}

/// Visits the terms of a chain from left to right, with whether each is subtracted.
fn for_each_term(expr: &Expr, is_negated: bool, visit: &mut impl FnMut(Expr, bool)) {
    let Some(call) = expr
        .as_call()
        .filter(|call| matches!(call.head(), sym::Plus | sym::Minus))
    else {
        return visit(expr.clone(), is_negated);
    };
    let last_is_negated = is_negated != (call.head() == sym::Minus);
    call.descend(|| match &call.items()[..] {
        [only] => for_each_term(only, last_is_negated, visit),
        [left, right] => {
            for_each_term(left, is_negated, visit);
            for_each_term(right, last_is_negated, visit);
        }
        _ => visit(expr.clone(), is_negated),
    });
}

/// The terms of a sum, each with its sign.
pub fn terms(expr: &Expr) -> Vec<Expr> {
    let mut terms = Vec::new();
    for_each_term(expr, false, &mut |term, is_negated| {
        terms.push(if is_negated { -term } else { term })
    });
    terms
}

#[derive(Default)]
pub struct Sum {
    terms: Table<Term>,
    /// A scalar or a complex number.
    number: Option<Expr>,
    is_undefined: bool,
}

/// Adds two scalars or complex numbers.
fn add_numbers(a: &Expr, b: &Expr) -> Expr {
    if is_scalar(a) && is_scalar(b) {
        return scalar::add(a, b);
    }
    let ((a_re, a_im), (b_re, b_im)) = (complex_parts(a), complex_parts(b));
    stack::deeper(|| complex(a_re + b_re, a_im + b_im))
}

fn negate_number(number: &Expr) -> Expr {
    let (re, im) = complex_parts(number);
    stack::deeper(|| complex(-re, -im))
}

impl Sum {
    pub fn include(&mut self, operand: &Expr, is_negated: bool) {
        if let (Expr::Int(n), Some(Expr::Int(total)), false) =
            (operand, &mut self.number, is_negated)
            && let Some(next) = total.checked_add(*n)
        {
            *total = next;
            return;
        }
        for_each_term(operand, is_negated, &mut |term, is_negated| {
            self.include_term(term, is_negated)
        });
    }

    /// `a+b` or `a-b`.
    pub(super) fn of_pair(a: &Expr, b: &Expr, is_difference: bool) -> Expr {
        if let Some(grown) = Self::grown(a, b, is_difference) {
            return grown;
        }
        if !is_difference && let Some(grown) = Self::grown_in_front(a, b) {
            return grown;
        }
        let mut sum = Self::default();
        sum.include_pair(a, b, is_difference);
        // Where the number stands, and whether it swallows terms, must not depend on the terms to come.
        let is_steady = sum.number.as_ref().is_none_or(is_scalar)
            && sum.terms.iter().all(|term| is_scalar(&term.coefficient));
        let fingerprints = sum
            .terms
            .fingerprints(growing::SHORTEST)
            .filter(|_| is_steady);
        let is_all_subtracted = sum
            .terms
            .iter()
            .all(|term| scalar::is_negative(&term.coefficient));
        let starts_with_number = sum.number.as_ref().and_then(scalar::sign) == Some(1)
            && sum
                .terms
                .iter()
                .next()
                .is_some_and(|term| scalar::is_negative(&term.coefficient));
        let result = sum.finish();
        if let Some(fingerprints) = fingerprints.filter(|_| is_sum(&result)) {
            let kind = match (starts_with_number, is_all_subtracted) {
                (true, _) => Kind::NumberFirst,
                (false, true) => Kind::Subtracted,
                (false, false) => Kind::Added,
            };
            Chain::begin(kind, &result, fingerprints);
        }
        result
    }

    /// The same, if `a` is a remembered sum that only has to be continued.
    fn grown(a: &Expr, b: &Expr, is_difference: bool) -> Option<Expr> {
        let mut chain = Chain::take(Some(a).filter(|a| is_sum(a))?, |kind| kind != Kind::Product)?;
        let (head, operands) = a.parts()?;
        let (mut whole, mut number) = match &operands[..] {
            [terms, last] if is_scalar(last) && head == sym::Minus => {
                (terms.clone(), scalar::negate(last))
            }
            [terms, last] if is_scalar(last) => (terms.clone(), last.clone()),
            _ => (a.clone(), Expr::ZERO),
        };
        let mut added = Self::default();
        added.include(b, is_difference);
        if let Some(other) = &added.number {
            // In the other kinds, the number's sign decides what stands first.
            if chain.kind != Kind::Added || !is_scalar(other) {
                return None;
            }
            number = scalar::add(&number, other);
        }
        if added.is_undefined {
            return None;
        }
        for term in added.terms.into_vec() {
            let is_usual =
                is_scalar(&term.coefficient) && term.factors.iter().all(|factor| factor.base != *a);
            let fingerprint = term.fingerprint();
            let (is_negated, written) = term.into_signed();
            if !is_usual
                || (chain.kind == Kind::Subtracted && !is_negated)
                || !chain.admits(fingerprint, &written)
            {
                return None;
            }
            whole = link(operator(is_negated), [whole, written]);
        }
        if !number.is_zero() {
            let (is_negated, size) = signed(number);
            whole = link(operator(is_negated), [whole, size]);
        }
        chain.put_continued(&whole);
        Some(whole)
    }

    /// `a+b`, if `b` is a remembered sum that only has to get new terms in front.
    fn grown_in_front(a: &Expr, b: &Expr) -> Option<Expr> {
        let mut chain = Chain::take(Some(b).filter(|b| is_sum(b))?, |kind| kind != Kind::Product)?;
        let mut row = chain.take_row(|| row_of(b))?;
        let mut added = Self::default();
        added.include(a, false);
        if let Some(number) = &added.number {
            row.number = is_scalar(number).then(|| scalar::add(number, &row.number))?;
        }
        if added.is_undefined {
            return None;
        }
        let mut front = Vec::new();
        for term in added.terms.into_vec() {
            // A multiple of a long sum may be one of `b` itself.
            let is_long = |factor: &Factor| {
                is_sum(&factor.base) && factor.base.is_larger_than(growing::SHORTEST_DEFERRED)
            };
            let is_usual = is_scalar(&term.coefficient)
                && !matches!(&term.factors[..], [only] if only.is_plain() && is_long(only));
            let fingerprint = term.fingerprint();
            let (is_negated, written) = term.into_signed();
            if !is_usual || !chain.admits(fingerprint, &written) {
                return None;
            }
            front.push((operator(is_negated), written));
        }
        let is_all_subtracted = chain.kind == Kind::Subtracted
            && front.iter().all(|&(operator, _)| operator == sym::Minus);
        row.prepend(front);
        chain.kind = put_first_in_place(&mut row, is_all_subtracted)?;
        let head = match chain.kind == Kind::NumberFirst || row.number.is_zero() {
            true => row.last_operator(),
            false => operator(scalar::is_negative(&row.number)),
        };
        Some(chain.defer((head, 2), row, |row| {
            let number = row.number.clone();
            let signed = |(operator, term)| (operator == sym::Minus, term);
            Self::chain(row.into_parts().map(signed).collect(), number)
        }))
    }

    /// Like two calls of [`Self::include`], but `2*(x+y)-(x+y)` counts as like terms.
    fn include_pair(&mut self, a: &Expr, b: &Expr, is_difference: bool) {
        let is_multiple = |multiple: &Expr, sum: &Expr| {
            is_sum(sum)
                && matches!(multiple.head(), Some(sym::Times | sym::Divide))
                && matches!(&Product::of(multiple).into_parts().1[..], [factor] if factor.is_plain() && factor.base == *sum)
        };
        if is_multiple(a, b) || is_multiple(b, a) {
            self.include_term(a.clone(), false);
            self.include_term(b.clone(), is_difference);
        } else {
            self.include(a, false);
            self.include(b, is_difference);
        }
    }

    fn include_term(&mut self, written: Expr, is_negated: bool) {
        halt::poll();
        let (mut coefficient, factors) = Product::of(&written).into_parts();
        let is_reusable = scalar::sign(&coefficient) == Some(1);
        if is_negated {
            coefficient = negate_number(&coefficient);
        }
        if factors.is_empty() {
            self.number = Some(
                self.number
                    .as_ref()
                    .map_or(coefficient.clone(), |sum| add_numbers(sum, &coefficient)),
            );
            return;
        }
        let term = Term {
            coefficient,
            factors,
            written: is_reusable.then_some(written),
        };
        let Some(slot @ Some(_)) = self.terms.like(&term) else {
            return self.terms.push(term);
        };
        let Some(mut earlier) = slot.take() else {
            return;
        };
        if term
            .factors
            .iter()
            .any(|factor| factor.base.is(sym::Infinity))
        {
            self.is_undefined |=
                scalar::sign(&earlier.coefficient) != scalar::sign(&term.coefficient);
        }
        (earlier.coefficient, earlier.written) =
            (add_numbers(&earlier.coefficient, &term.coefficient), None);
        match earlier.bare_sum() {
            Some(sum) => self.include(sum, !earlier.coefficient.is_one()),
            None if earlier.coefficient.is_zero() => {}
            None => *slot = Some(earlier),
        }
    }

    pub fn finish(self) -> Expr {
        if self.is_undefined {
            return Expr::UNDEFINED;
        }
        let mut number = self.number.unwrap_or(Expr::ZERO);
        let mut terms: Vec<_> = self
            .terms
            .into_vec()
            .into_iter()
            .map(Term::into_signed)
            .collect();
        if number.has_head(sym::Complex) {
            for (is_negated, term) in
                terms.extract_if(.., |(_, term)| numeric::is_real_constant(term))
            {
                number = add_numbers(&number, &if is_negated { -term } else { term });
            }
        }
        Self::chain(terms, number)
    }

    /// The sum of a number and of unlike terms, each with whether it is subtracted.
    pub fn chain(mut terms: Vec<(bool, Expr)>, number: Expr) -> Expr {
        if terms.is_empty() {
            return number;
        }
        let is_subtracted = |&(is_negated, _): &(bool, Expr)| is_negated;
        // A sum starts with a minus sign only if all its terms have one: 7-x and y-x, but -x-y.
        if is_subtracted(&terms[0]) && scalar::sign(&number) == Some(1) {
            terms.insert(0, (false, number));
        } else {
            if let Some(first_added) = terms.iter().position(|term| !is_subtracted(term)) {
                terms[..=first_added].rotate_right(1);
            }
            terms.extend((!number.is_zero()).then(|| signed(number)));
        }
        let mut terms = terms.into_iter();
        let first = terms.next().map(|(is_negated, term)| {
            if is_negated {
                Expr::call(sym::Minus, [term])
            } else {
                term
            }
        });
        terms.fold(first.unwrap_or(Expr::ZERO), |sum, (is_negated, term)| {
            Expr::call(operator(is_negated), [sum, term])
        })
    }
}
