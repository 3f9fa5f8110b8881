//! Entries in the order that they came, found by search while few and by hash when many.

use rustc_hash::{FxHashMap, FxHashSet};

const FEW: usize = 12;

pub trait Entry {
    fn fingerprint(&self) -> u64;
    fn is_like(&self, other: &Self) -> bool;
}

#[derive(Clone)]
pub struct Table<T> {
    slots: Vec<Option<T>>,
    /// Covers `slots[..indexed]`.
    index: FxHashMap<u64, Vec<usize>>,
    indexed: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            index: FxHashMap::default(),
            indexed: 0,
        }
    }
}

impl<T: Entry> Table<T> {
    /// The slot of an entry like this one. Emptying it removes the entry.
    pub fn like(&mut self, entry: &T) -> Option<&mut Option<T>> {
        let is_like = |slot: &Option<T>| slot.as_ref().is_some_and(|other| other.is_like(entry));
        if self.slots.len() <= FEW {
            return self.slots.iter_mut().find(|slot| is_like(slot));
        }
        for (at, slot) in self.slots.iter().enumerate().skip(self.indexed) {
            if let Some(entry) = slot {
                self.index.entry(entry.fingerprint()).or_default().push(at);
            }
        }
        self.indexed = self.slots.len();
        let places = self.index.get_mut(&entry.fingerprint())?;
        places.retain(|&at| self.slots[at].is_some());
        let at = *places.iter().find(|&&at| is_like(&self.slots[at]))?;
        Some(&mut self.slots[at])
    }

    pub fn push(&mut self, entry: T) {
        self.slots.push(Some(entry));
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().flatten()
    }

    /// `None` for fewer than `fewest` entries.
    pub fn fingerprints(&self, fewest: usize) -> Option<FxHashSet<u64>> {
        (self.slots.len() >= fewest).then(|| self.iter().map(T::fingerprint).collect())
    }

    pub fn into_vec(self) -> Vec<T> {
        self.slots.into_iter().flatten().collect()
    }
}
