//! A table with any expressions as keys, kept in order.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Expr, Key};

type Slot = Rc<RefCell<Expr>>;

#[derive(Default)]
pub struct Association {
    ordered: BTreeMap<Key, Slot>,
    /// The same slots again, for the keys that are atoms. The hash of a call looks at only a part of it.
    by_atom: FxHashMap<Expr, Slot>,
}

impl Association {
    pub fn len(&self) -> usize {
        self.ordered.len()
    }

    #[inline]
    fn slot(&self, key: &Expr) -> Option<&Slot> {
        if key.is_atom() {
            self.by_atom.get(key)
        } else {
            self.ordered.get(&Key::probe(key.clone()))
        }
    }

    #[inline]
    pub fn get(&self, key: &Expr) -> Option<Expr> {
        self.slot(key).map(|slot| slot.borrow().clone())
    }

    pub fn insert(&mut self, key: &Expr, value: Expr) {
        if let Some(slot) = self.slot(key) {
            slot.replace(value).discard();
            return;
        }
        let slot = Rc::new(RefCell::new(value));
        // Comparing may halt, but hashing an atom does not. So the two tables stay alike.
        self.ordered.insert(Key::stored(key), slot.clone());
        if key.is_atom() {
            self.by_atom.insert(key.clone(), slot);
        }
    }

    /// Whether the key was there.
    pub fn remove(&mut self, key: &Expr) -> bool {
        let was_there = self.ordered.remove(&Key::probe(key.clone())).is_some();
        if key.is_atom() {
            self.by_atom.remove(key);
        }
        was_there
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Key, Expr)> {
        self.ordered
            .iter()
            .map(|(key, slot)| (key, slot.borrow().clone()))
    }
}

impl FromIterator<(Expr, Expr)> for Association {
    fn from_iter<T: IntoIterator<Item = (Expr, Expr)>>(entries: T) -> Self {
        let mut table = Self::default();
        for (key, value) in entries {
            table.insert(&key, value);
        }
        table
    }
}
