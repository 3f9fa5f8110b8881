//! Values that are not calls or atoms: arrays, associations and compiled patterns.

use std::any::Any;
use std::cell::RefCell;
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
    /// What holds the items of a call or an array.
    #[inline(always)]
    pub fn holder(&self) -> Option<&Rc<Call>> {
        match self {
            Self::Call(call) => Some(call),
            Self::Object(object) if let Object::Array(items) = &**object => Some(items),
            _ => None,
        }
    }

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
            Self::Association(entries) => entries.borrow().entries(usize::MAX).into(),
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
