//! Searching and rebuilding terms.

use super::{Call, Dummy, Kind, Piece, Term};
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::facts::Facts;

impl Term {
    /// Visits the parts one level down: the terms of a sum and the factors of a product without their coefficients,
    /// the base and the exponent of a power, and the arguments of a call.
    fn for_each_child(&self, mut visit: impl FnMut(&Self)) {
        match self.kind() {
            Kind::Product(coefficient, factors)
                if factors.len() > 1 || *coefficient != Rational::ONE =>
            {
                factors.iter().for_each(|factor| visit(&factor.to_term()));
            }
            kind => kind.for_each_operand(visit),
        }
    }

    pub fn children(&self) -> Vec<Self> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child.clone()));
        children
    }

    /// Whether the test holds for this term or for any part within it, outermost first.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        effort::spend(1);
        let mut is_found = test(self);
        if !is_found {
            self.descend(|| self.for_each_child(|child| is_found = is_found || child.any(test)));
        }
        is_found
    }

    /// Each different part that passes the test, with inner parts before those that hold them.
    pub fn parts(&self, test: &impl Fn(&Self) -> bool) -> Vec<Self> {
        fn gather(term: &Term, test: &impl Fn(&Term) -> bool, found: &mut Vec<Term>) {
            effort::spend(1);
            term.descend(|| term.for_each_child(|child| gather(child, test, found)));
            if test(term) && !found.contains(term) {
                found.push(term.clone());
            }
        }
        let mut found = Vec::new();
        gather(self, test, &mut found);
        found
    }

    fn may_have(&self, part: &Self) -> bool {
        part.0.variable_bits & !self.0.variable_bits == 0
            && part.0.constant_bits & !self.0.constant_bits == 0
            && part.0.size <= self.0.size
    }

    pub fn has(&self, part: &Self) -> bool {
        if self == part {
            return true;
        }
        if !self.may_have(part) {
            return false;
        }
        let mut is_found = false;
        let search = |child: &Self| is_found = is_found || child.has(part);
        self.descend(|| {
            if part.is_variable() {
                self.kind().for_each_operand(search)
            } else {
                self.for_each_child(search)
            }
        });
        is_found
    }

    /// The free variables, in their order.
    pub fn variables(&self) -> Vec<Self> {
        if self.is_constant() {
            return Vec::new();
        }
        let mut found = self.parts(&|part| part.is_variable() && !part.is_bound());
        found.sort();
        found
    }

    pub fn is_bound(&self) -> bool {
        matches!(self.kind(), Kind::Dummy(Dummy { serial: 0, .. }))
    }

    /// The variable that it binds in its last argument, if it is an integral, a sum or the like.
    pub fn bound_variable(&self) -> Option<&Self> {
        match self.kind() {
            Kind::Unknown(Call {
                name, arguments, ..
            }) if super::read::binds(name.symbol, arguments.len()) => {
                arguments.first().filter(|first| first.is_bound())
            }
            _ => None,
        }
    }

    /// The canonical term that has each part one level down changed.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        self.descend(|| match self.kind() {
            Kind::Sum(constant, summands) => {
                let terms = summands
                    .iter()
                    .map(|summand| change(&summand.term).scaled(&summand.coefficient));
                terms.chain([constant.clone().into()]).sum()
            }
            Kind::Product(coefficient, factors) => match &factors[..] {
                [only] if *coefficient == Rational::ONE => {
                    change(&only.base).pow(change(&only.exponent))
                }
                _ => factors
                    .iter()
                    .map(|factor| change(&factor.to_term()))
                    .product::<Self>()
                    .scaled(coefficient),
            },
            Kind::Apply(function, arguments) => {
                let changed: Vec<_> = arguments.iter().map(change).collect();
                if changed == *arguments {
                    self.clone()
                } else {
                    Self::apply(function, changed)
                }
            }
            Kind::Unknown(call) => Self::unknown(Call {
                arguments: call.arguments.iter().map(change).collect(),
                ..call.clone()
            }),
            Kind::Piecewise(pieces) => {
                let changed = |piece: &Piece| Piece {
                    value: change(&piece.value),
                    condition: piece.condition.map(&mut change),
                };
                Self::piecewise(pieces.iter().map(changed), &Facts::none())
            }
            _ => self.clone(),
        })
    }

    /// Like [`Self::map`], where a part may have no result.
    pub fn try_map(&self, mut change: impl FnMut(&Self) -> Option<Self>) -> Option<Self> {
        let mut has_failed = false;
        let changed = self.map(|part| {
            let changed = if has_failed { None } else { change(part) };
            has_failed = changed.is_none();
            changed.unwrap_or_else(|| part.clone())
        });
        if has_failed { None } else { Some(changed) }
    }

    /// Replaces parts from the top down. What has been put in is not searched again.
    pub fn replace(&self, replacement: &impl Fn(&Self) -> Option<Self>) -> Self {
        replacement(self).unwrap_or_else(|| self.map(|part| part.replace(replacement)))
    }

    /// Changes parts from the inside out.
    pub fn transform(&self, change: &impl Fn(&Self) -> Option<Self>) -> Self {
        let inner = self.map(|part| part.transform(change));
        change(&inner).unwrap_or(inner)
    }

    pub fn substitute(&self, part: &Self, value: &Self) -> Self {
        if self == part {
            return value.clone();
        }
        if !self.may_have(part) || self.bound_variable() == Some(part) {
            return self.clone();
        }
        self.map(|inner| inner.substitute(part, value))
    }

    /// Puts in all the values at once.
    pub fn substitute_all(&self, parts: &[Self], values: &[Self]) -> Self {
        if let Some(at) = parts.iter().position(|part| part == self) {
            return values[at].clone();
        }
        if !parts.iter().any(|part| self.may_have(part)) {
            return self.clone();
        }
        self.map(|inner| inner.substitute_all(parts, values))
    }

    /// Whether it holds a call that has no record.
    pub fn has_unknown_call(&self) -> bool {
        self.any(&mut |part| matches!(part.kind(), Kind::Unknown(_)))
    }

    /// Whether `x` stands in a call that need not be a smooth function of it, or a function of its value at all.
    pub fn hides(&self, x: &Self) -> bool {
        self.any(&mut |part| {
            matches!(part.kind(), Kind::Unknown(Call { orders: None, .. })) && part.has(x)
        })
    }
}
