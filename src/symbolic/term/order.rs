//! The order of terms. It is the order in which polynomials are usually written, and depends only on names.

use std::cmp::Ordering;

use super::{Call, Kind, Name, Term};
use crate::number::Rational;

impl Name {
    /// `x`, `y` and `z` go first, and then the other letters that usually stand for variables.
    fn key(&self) -> (u8, &str) {
        let class = match self.text.bytes().next() {
            Some(b'x'..=b'z') => 0,
            Some(b'p'..=b'w') => 1,
            _ => 2,
        };
        (class, &self.text)
    }
}

impl Call {
    fn key(&self) -> (&str, &[Term], &Option<Vec<u32>>) {
        (&self.name.text, &self.arguments, &self.orders)
    }
}

impl Term {
    fn rank(&self) -> (bool, u8) {
        let of_kind = match self.kind() {
            Kind::Dummy(_) => 0,
            Kind::Symbol(_) => 1,
            Kind::Sum(..) => 2,
            Kind::Apply(..) => 3,
            Kind::Unknown(_) => 4,
            Kind::Piecewise(_) => 5,
            Kind::Verbatim(_) => 6,
            Kind::Root(_) => 7,
            Kind::Constant(_) => 8,
            Kind::Number(_) | Kind::Product(..) => 9,
        };
        (self.is_constant(), of_kind)
    }

    /// The base and the exponent of a factor, where what is no product or number is its own only factor.
    fn factor_at(&self, index: usize) -> Option<(&Self, Option<&Self>)> {
        match self.kind() {
            Kind::Product(_, factors) => factors
                .get(index)
                .map(|factor| (&factor.base, Some(&factor.exponent))),
            Kind::Number(_) => None,
            _ if index == 0 => Some((self, None)),
            _ => None,
        }
    }

    /// Factor by factor, with higher powers and longer products first.
    fn compare_as_products(&self, other: &Self) -> Ordering {
        for index in 0.. {
            let order = match (self.factor_at(index), other.factor_at(index)) {
                (None, None) => break,
                (None, Some(_)) => Ordering::Greater,
                (Some(_), None) => Ordering::Less,
                (Some((own_base, own)), Some((other_base, other))) => {
                    own_base.cmp(other_base).then_with(|| match (own, other) {
                        (Some(own), Some(other)) => own.cmp(other),
                        (Some(own), None) => own.cmp(&Self::one()),
                        (None, Some(other)) => Self::one().cmp(other),
                        (None, None) => Ordering::Equal,
                    })
                }
            };
            if order.is_ne() {
                return order;
            }
        }
        other.coefficient().cmp(&self.coefficient())
    }

    /// The rational factor of a product, and 1 for what is neither a product nor a number.
    pub fn coefficient(&self) -> Rational {
        match self.kind() {
            Kind::Number(coefficient) | Kind::Product(coefficient, _) => coefficient.clone(),
            _ => Rational::ONE,
        }
    }
}

/// A function of one number goes by the rising number, as in `Ln(2)+Ln(3)`. Those calls must stay together, apart from
/// the ones with more arguments, or the order would have cycles.
fn compare_arguments(own: &[Term], others: &[Term]) -> Ordering {
    match (own, others) {
        ([a], [b]) if a.is_number() && b.is_number() => b.cmp(a),
        ([a, ..], [b, ..]) if a.is_number() && b.is_number() && own.len() != others.len() => {
            own.len().cmp(&others.len())
        }
        _ => own.cmp(others),
    }
}

/// Greater numbers go first, so that higher powers do.
impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        if std::rc::Rc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.descend(|| match (self.kind(), other.kind()) {
            (Kind::Number(a), Kind::Number(b)) => b.cmp(a),
            (Kind::Product(..), _) | (_, Kind::Product(..)) => self.compare_as_products(other),
            _ if self.rank() != other.rank() => self.rank().cmp(&other.rank()),
            (Kind::Constant(a), Kind::Constant(b)) => a.cmp(b),
            (Kind::Symbol(a), Kind::Symbol(b)) => a.key().cmp(&b.key()),
            (Kind::Dummy(a), Kind::Dummy(b)) => {
                (a.serial, &a.label, a.domain as u8).cmp(&(b.serial, &b.label, b.domain as u8))
            }
            (Kind::Sum(a, own), Kind::Sum(b, others)) => own.cmp(others).then_with(|| a.cmp(b)),
            (Kind::Apply(f, own), Kind::Apply(g, others)) => f
                .name
                .cmp(g.name)
                .then_with(|| compare_arguments(own, others)),
            (Kind::Unknown(a), Kind::Unknown(b)) => a.key().cmp(&b.key()),
            (Kind::Root(a), Kind::Root(b)) => a.cmp(b),
            (Kind::Piecewise(a), Kind::Piecewise(b)) => a.cmp(b),
            (Kind::Verbatim(a), Kind::Verbatim(b)) => a.order(b),
            _ => unreachable!("terms of one rank are of one kind"),
        })
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[test]
fn the_order_has_no_cycle() {
    let mut terms = [
        "Gamma(1/3)",
        "Gamma(2/3)",
        "Gamma(2/3,1)",
        "Gamma(1/3,2)",
        "Gamma(Pi)",
        "Gamma(Pi,1)",
        "Gamma(2/3,x)",
        "Gamma(x)",
        "2",
        "Sqrt(2)",
        "x",
        "-x",
        "Sqrt(-x)",
        "x*y",
        "x+1",
        "Pi",
    ]
    .map(super::parse);
    terms.sort();
    for (at, first) in terms.iter().enumerate() {
        for later in &terms[at + 1..] {
            assert!(first < later, "{first:?} and {later:?}");
        }
    }
}
