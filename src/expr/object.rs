//! Values that are not calls or atoms: arrays, associations and compiled patterns.

use std::any::Any;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use super::{Association, Call, Expr, Items, Symbol};
use crate::halt::litter;

pub enum Object {
    /// The call holds the items, and is never handed out.
    Array(Rc<Call>),
    Association(RefCell<Association>),
    /// A pattern as it was written, and its matcher, whose type the evaluator knows.
    Pattern(Expr, Rc<dyn Any>),
}

impl Expr {
    #[inline]
    pub fn as_association(&self) -> Option<&RefCell<Association>> {
        match self {
            Self::Object(object) if let Object::Association(entries) = &**object => Some(entries),
            _ => None,
        }
    }
}

impl Object {
    pub fn array(items: Items) -> Self {
        Self::Array(Rc::new(Call::new(super::sym::List, items, None)))
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Array(_) => "Array",
            Self::Association(_) => "Association",
            Self::Pattern(..) => "Pattern",
        }
    }

    /// What it holds, as a new list.
    pub fn contents(&self) -> Expr {
        match self {
            Self::Array(items) => Expr::call(super::sym::List, items.items()),
            Self::Association(entries) => Expr::list(
                entries
                    .borrow()
                    .iter()
                    .map(|(key, value)| Expr::list([key.to_expr(), value])),
            ),
            Self::Pattern(written, _) => written.clone(),
        }
    }

    /// How it prints, as in `Array({1,2})`.
    pub fn appearance(&self) -> Expr {
        Expr::call(Symbol::new(self.type_name()), [self.contents()])
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        if let Self::Association(entries) = self {
            litter::drop_branches(|| entries.take());
        }
    }
}

/// A key of an association, in the order of [`Expr::order`].
pub struct Key(pub(super) Expr);

impl Key {
    /// For storing: a private copy, so that changing the user's list cannot disorder the association.
    pub fn stored(key: &Expr) -> Self {
        Self(key.deep_copy())
    }

    /// For looking up.
    pub fn probe(key: Expr) -> Self {
        Self(key)
    }

    pub fn to_expr(&self) -> Expr {
        self.0.deep_copy()
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.order(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Key {}
