//! A table with any expressions as keys. It is hashed, and its keys are put in order only when that is asked for.

use std::cell::{Ref, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Expr, Text};

/// A key with the hash of all of it. That of an [`Expr`] looks at only a part, and may halt while a table is moved.
#[derive(PartialEq, Eq)]
struct Hashed {
    hash: u64,
    key: Expr,
}

impl Hashed {
    fn new(key: Expr) -> Self {
        fn feed(expr: &Expr, state: &mut FxHasher) {
            let Expr::Call(call) = expr else {
                return expr.hash(state);
            };
            (call.head(), call.len()).hash(state);
            call.descend(|| call.borrow().iter().for_each(|item| feed(item, state)));
        }
        let mut state = FxHasher::default();
        feed(&key, &mut state);
        let hash = state.finish();
        Self { hash, key }
    }
}

impl Hash for Hashed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

/// A key in the order of [`Expr::order`].
#[derive(PartialEq, Eq)]
struct Ordered(Expr);

impl Ord for Ordered {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.order(&other.0)
    }
}

impl PartialOrd for Ordered {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Its keys are private copies, so that changing the user's list cannot disorder it.
#[derive(Default)]
pub struct Association {
    by_text: FxHashMap<Text, Expr>,
    by_atom: FxHashMap<Expr, Expr>,
    by_other: FxHashMap<Hashed, Expr>,
    ordered: RefCell<BTreeSet<Ordered>>,
    /// The keys that are not among the ordered ones yet.
    newcomers: RefCell<Vec<Expr>>,
}

impl Association {
    pub fn len(&self) -> usize {
        self.by_text.len() + self.by_atom.len() + self.by_other.len()
    }

    #[inline(always)]
    pub fn get(&self, key: &Expr) -> Option<&Expr> {
        match key {
            Expr::Text(text) => self.by_text.get(&**text),
            _ if key.is_atom() => self.by_atom.get(key),
            _ => self.by_other.get(&Hashed::new(key.clone())),
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, key: &Expr, value: Expr) {
        let place = match key {
            Expr::Text(text) => self.by_text.get_mut(&**text),
            _ if key.is_atom() => self.by_atom.get_mut(key),
            _ => None,
        };
        match place {
            Some(place) => std::mem::replace(place, value).discard(),
            None => self.insert_copy(key.deep_copy(), value),
        }
    }

    fn insert_copy(&mut self, key: Expr, value: Expr) {
        let old = match &key {
            Expr::Text(text) => self.by_text.insert(Text::clone(text), value),
            _ if key.is_atom() => self.by_atom.insert(key.clone(), value),
            _ => self.by_other.insert(Hashed::new(key.clone()), value),
        };
        if old.is_none() {
            self.newcomers.get_mut().push(key);
        }
    }

    /// Whether the key was there.
    pub fn remove(&mut self, key: &Expr) -> bool {
        if self.get(key).is_none() {
            return false;
        }
        // All that may halt comes first, so that the tables stay alike.
        drop(self.keys_in_order());
        let hashed = Hashed::new(key.clone());
        let own = self.ordered.get_mut().take(&Ordered(key.clone()));
        let Ordered(own) = own.expect("each key has its place in the order");
        let value = match own {
            Expr::Text(text) => self.by_text.remove(&*text),
            _ if own.is_atom() => self.by_atom.remove(&own),
            _ => self.by_other.remove(&Hashed { key: own, ..hashed }),
        };
        value.is_some()
    }

    fn keys_in_order(&self) -> Ref<'_, BTreeSet<Ordered>> {
        let mut newcomers = self.newcomers.borrow_mut();
        // Comparing may halt, so a key stays a newcomer until it has its place.
        while let Some(key) = newcomers.last() {
            self.ordered.borrow_mut().insert(Ordered(key.clone()));
            newcomers.pop();
        }
        self.ordered.borrow()
    }

    /// Copies of the keys, in order.
    pub fn keys(&self) -> Vec<Expr> {
        let keys = self.keys_in_order();
        keys.iter().map(|Ordered(key)| key.deep_copy()).collect()
    }

    /// The least so many keys, each as a list `{key,value}`.
    pub fn entries(&self, count: usize) -> Vec<Expr> {
        let entry = |Ordered(key): &Ordered| {
            let value = self.get(key).expect("an ordered key has a value");
            Expr::list([key.deep_copy(), value.clone()])
        };
        self.keys_in_order().iter().take(count).map(entry).collect()
    }

    /// The values and the keys that are no strings, in no order.
    pub(super) fn parts(&self) -> Vec<Expr> {
        let others = self.by_other.iter().map(|(own, value)| (&own.key, value));
        let entries = self.by_atom.iter().chain(others);
        let parts = entries.flat_map(|(key, value)| [key, value]);
        parts.chain(self.by_text.values()).cloned().collect()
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
