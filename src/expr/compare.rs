//! Equality, order and hashing. All three take numbers by value, so `1` is `1.0`.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHasher;

use super::Expr;
use crate::halt;

/// How many nodes a hash looks at, which keeps it cheap on huge and on circular expressions.
const HASHED_NODES: usize = 96;

impl PartialEq for Expr {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.equals_at_a_glance(other)
            .unwrap_or_else(|| self.equals_deeply(other))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Int(n) => return n.hash(state),
            Self::Text(text) => return text.hash(state),
            Self::Call(_) => halt::poll(),
            _ => {}
        }
        self.hash_nodes(state, &mut { HASHED_NODES });
    }
}

impl Expr {
    /// Equality, where it takes no call.
    #[inline(always)]
    fn equals_at_a_glance(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a == b),
            (Self::Symbol(a), Self::Symbol(b)) => Some(a == b),
            (Self::Symbol(_), _) | (_, Self::Symbol(_)) => Some(false),
            _ => None,
        }
    }

    #[inline(never)]
    fn equals_deeply(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Call(a), Self::Call(b)) if a.len() != b.len() => false,
            (Self::Call(a), Self::Call(b)) => {
                halt::poll();
                Rc::ptr_eq(a, b)
                    || (a.head() == b.head() && a.descend(|| **a.borrow() == **b.borrow()))
            }
            (Self::Big(a), Self::Big(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => Rc::ptr_eq(a, b),
            _ if self.is_decimal() || other.is_decimal() => {
                if let (Some(a), Some(b)) = (self.short_value(), other.short_value()) {
                    return a.compare(b).is_eq();
                }
                self.is_number() && other.is_number() && self.decimal() == other.decimal()
            }
            _ => false,
        }
    }

    fn hash_nodes(&self, state: &mut impl Hasher, budget: &mut usize) {
        *budget -= 1;
        match self {
            Self::Int(n) => n.hash(state),
            Self::Symbol(symbol) => (!symbol.index()).hash(state),
            Self::Text(text) => text.hash(state),
            Self::Object(object) => Rc::as_ptr(object).hash(state),
            Self::Big(_) | Self::Short(_) | Self::Long(_) => {
                let Some(value) = self.decimal() else { return };
                let whole = (value.exponent() >= 0 && value.point() < 20)
                    .then(|| value.floor().small())
                    .flatten();
                match whole {
                    Some(n) => n.hash(state),
                    None => value.hash(state),
                }
            }
            Self::Call(call) => {
                let items = call.borrow();
                (call.head(), items.len()).hash(state);
                // Last first, because chains of operators lean to the left.
                for item in items.iter().rev() {
                    if *budget > 0 {
                        item.hash_nodes(state, budget);
                    }
                }
            }
        }
    }

    pub fn fingerprint(&self) -> u64 {
        let mut state = FxHasher::default();
        self.hash(&mut state);
        state.finish()
    }

    /// The order of `StrictTotalOrder`: numbers, strings, names, calls, objects.
    pub fn order(&self, other: &Self) -> Ordering {
        halt::poll();
        let rank = |expr: &Self| match expr {
            Self::Int(_) | Self::Big(_) | Self::Short(_) | Self::Long(_) => 0,
            Self::Text(_) => 1,
            Self::Symbol(_) => 2,
            Self::Call(_) => 3,
            Self::Object(_) => 4,
        };
        let by_name = |a: super::Symbol, b: super::Symbol| {
            if a == b {
                Ordering::Equal
            } else {
                a.name().cmp(&b.name())
            }
        };
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            (Self::Text(a), Self::Text(b)) => a.as_str().cmp(b.as_str()),
            (Self::Symbol(a), Self::Symbol(b)) => by_name(*a, *b),
            (Self::Object(a), Self::Object(b)) => Rc::as_ptr(a).cmp(&Rc::as_ptr(b)),
            (Self::Call(a), Self::Call(b)) if Rc::ptr_eq(a, b) => Ordering::Equal,
            (Self::Call(a), Self::Call(b)) => by_name(a.head(), b.head()).then_with(|| {
                let (own, others) = (a.borrow(), b.borrow());
                let mut orders = own.iter().zip(others.iter()).map(|(x, y)| x.order(y));
                a.descend(|| orders.find(|order| order.is_ne()))
                    .unwrap_or(own.len().cmp(&others.len()))
            }),
            _ if self.is_integer() && other.is_integer() => self.integer().cmp(&other.integer()),
            _ => rank(self)
                .cmp(&rank(other))
                .then_with(|| self.decimal().cmp(&other.decimal())),
        }
    }
}
