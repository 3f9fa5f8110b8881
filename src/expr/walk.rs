//! Searching and rebuilding whole expressions.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Expr, Items, Object, Symbol};
use crate::halt;

impl Expr {
    /// Whether the test holds for this or for any argument within it, outermost and leftmost first.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        halt::poll();
        test(self)
            || self
                .as_call()
                .is_some_and(|call| call.descend(|| call.items().iter().any(|item| item.any(test))))
    }

    pub fn for_each(&self, visit: &mut impl FnMut(&Self)) {
        self.any(&mut |part| {
            visit(part);
            false
        });
    }

    pub fn contains(&self, part: &Self) -> bool {
        self.any(&mut |candidate| candidate == part)
    }

    /// The number of atoms and calls.
    pub fn size(&self) -> usize {
        let mut count = 0;
        self.for_each(&mut |_| count += 1);
        count
    }

    /// Whether [`Self::size`] is above a limit. It looks no further than that.
    pub fn is_larger_than(&self, limit: usize) -> bool {
        let mut count = 0;
        self.any(&mut |_| {
            count += 1;
            count > limit
        })
    }

    /// The names that stand for unknowns, in the order met.
    pub fn variables(&self) -> Vec<Symbol> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.for_each(&mut |part| {
            found.extend(
                part.symbol()
                    .filter(|name| !name.is_constant() && seen.insert(*name)),
            )
        });
        found
    }

    /// A new call with each argument changed. Anything else stays as it is.
    pub fn map(&self, change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Call(call) => call
                .descend(|| call.rebuilt(call.head(), call.items().iter().map(change).collect())),
            _ => self.clone(),
        }
    }

    /// Changes each item of a list and each side of an equation, at any depth, or else the expression itself.
    pub fn map_members(&self, change: &impl Fn(&Self) -> Self) -> Self {
        if self.is_list_or_equation() {
            self.map(|item| item.map_members(change))
        } else {
            change(self)
        }
    }

    pub fn try_map<E>(&self, change: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let Self::Call(call) = self else {
            return Ok(self.clone());
        };
        let items = call.descend(|| {
            call.items()
                .iter()
                .map(change)
                .collect::<Result<Items, E>>()
        })?;
        Ok(call.rebuilt(call.head(), items))
    }

    pub fn deep_copy(&self) -> Self {
        self.map(Self::deep_copy)
    }

    /// A copy in which parts are replaced from the top down. A head can be replaced by a name.
    pub fn replaced(&self, replacement: &impl Fn(&Self) -> Option<Self>) -> Self {
        replacement(self).unwrap_or_else(|| {
            let copy = self.map(|item| item.replaced(replacement));
            if let Self::Call(call) = &copy
                && let Some(Self::Symbol(head)) = replacement(&call.head().into())
            {
                call.set_head(head);
            }
            copy
        })
    }

    pub fn substituted(&self, from: &Self, to: &Self) -> Self {
        self.replaced(&|part| (part == from).then(|| to.clone()))
    }

    /// Identifies something that can hold other expressions.
    pub fn address(&self) -> Option<*const ()> {
        match self {
            Self::Call(call) => Some(Rc::as_ptr(call).cast()),
            Self::Object(object) => Some(Rc::as_ptr(object).cast()),
            _ => None,
        }
    }

    /// All that a call or an object holds directly.
    pub fn children(&self) -> Vec<Self> {
        match self {
            Self::Call(call) => call.borrow().to_vec(),
            Self::Object(object) => match &**object {
                Object::Array(items) => items.borrow().to_vec(),
                Object::Association(entries) => entries.borrow().parts(),
                Object::Pattern(written, _) => vec![written.clone()],
            },
            _ => Vec::new(),
        }
    }
}
