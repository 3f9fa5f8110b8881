//! Products and exact quotients. The work is on integer coefficients and packed monomials, by a method that the
//! density picks: Kronecker's substitution, an array of sums, or Johnson's heap.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::monomial::{Layout, Packed, Unpacked};
use super::{Monomial, Poly};
use crate::algebra::ring::{Integers, Ring, clear_denominators, height_bits, kronecker};
use crate::halt::{self, effort};
use crate::number::{Integer, Rational};

/// Up to so many products of terms are simply sorted.
const FEW_PRODUCTS: usize = 24;
/// The array covers so many monomials at a time, so that it stays in the cache.
const WINDOW: u64 = 1 << 14;

/// The terms, greatest first.
struct Terms<K> {
    keys: Vec<K>,
    values: Vec<Integer>,
}

impl<K> Terms<K> {
    const EMPTY: Self = Self {
        keys: Vec::new(),
        values: Vec::new(),
    };

    /// The terms over their common denominator, and that.
    fn of(poly: &Poly, layout: &impl Layout<Key = K>) -> (Self, Integer) {
        let (values, denom) = clear_denominators(poly.0.iter().map(|(_, value)| value));
        let keys = poly
            .0
            .iter()
            .map(|(monomial, _)| layout.pack(monomial))
            .collect();
        (Self { keys, values }, denom)
    }

    fn push(&mut self, key: K, value: Integer) {
        if !value.is_zero() {
            if self.keys.len() == self.keys.capacity() {
                halt::check_items(8 * self.keys.len());
            }
            self.keys.push(key);
            self.values.push(value);
        }
    }

    fn into_poly(self, layout: &impl Layout<Key = K>, scale: &Rational) -> Poly {
        effort::spend(self.keys.len());
        let term = |(key, value): (&K, Integer)| {
            halt::poll();
            (layout.unpack(key), Rational::from(value) * scale)
        };
        Poly(self.keys.iter().zip(self.values).map(term).collect())
    }
}

impl Terms<u64> {
    fn to_dense(&self) -> Vec<Integer> {
        halt::check_items(self.keys[0] as usize);
        let mut dense = vec![Integer::ZERO; self.keys[0] as usize + 1];
        for (&key, value) in self.keys.iter().zip(&self.values) {
            dense[key as usize] = value.clone();
        }
        dense
    }

    fn from_dense(dense: Vec<Integer>) -> Self {
        let mut terms = Self::EMPTY;
        for (key, value) in dense.into_iter().enumerate().rev() {
            terms.push(key as u64, value);
        }
        terms
    }
}

/// A sum of products that stays in machine words while it can.
#[derive(Default)]
struct Accumulator {
    small: i128,
    large: Option<Integer>,
}

impl Accumulator {
    #[inline]
    fn add_product(&mut self, a: &Integer, b: &Integer) {
        if let (Some(a), Some(b)) = (a.small(), b.small())
            && let Some(sum) = self.small.checked_add(i128::from(a) * i128::from(b))
        {
            self.small = sum;
        } else {
            effort::spend(1 + (a.bits() * b.bits() / 400_000) as usize);
            self.large = Some(a * b + self.large.as_ref().unwrap_or(&Integer::ZERO));
        }
    }

    fn total(self) -> Integer {
        self.large.unwrap_or(Integer::ZERO) + Integer::from(self.small)
    }
}

/// For coefficients of one word whose sums fit in two. Each term of `a` keeps its place in `b` between windows.
fn by_array(a: &Terms<u64>, b: &Terms<u64>) -> Terms<u64> {
    let others: Vec<_> = b
        .keys
        .iter()
        .copied()
        .zip(b.values.iter().map(Integer::saturated))
        .collect();
    let (mut places, mut product) = (vec![0; a.keys.len()], Terms::EMPTY);
    let mut end = a.keys[0] + b.keys[0] + 1;
    let mut sums = vec![0i128; end.min(WINDOW) as usize];
    while end > 0 {
        let start = end.saturating_sub(WINDOW);
        for ((&key, value), place) in a.keys.iter().zip(&a.values).zip(&mut places) {
            let (value, first) = (i128::from(value.saturated()), *place);
            for &(other_key, other) in &others[first..] {
                let Some(sum) = sums.get_mut((key + other_key).wrapping_sub(start) as usize) else {
                    break;
                };
                *sum += value * i128::from(other);
                *place += 1;
            }
            effort::spend((*place - first) / 64);
        }
        for (at, sum) in sums
            .iter_mut()
            .enumerate()
            .rev()
            .filter(|(_, sum)| **sum != 0)
        {
            product.push(start + at as u64, std::mem::take(sum).into());
        }
        end = start;
    }
    product
}

/// The products of some terms with all of `right`, merged in falling order. Each such term has one heap entry.
struct Merge<'a, L: Layout> {
    layout: &'a L,
    right: &'a Terms<L::Key>,
    /// The product's key, and the places of its two factors.
    heap: BinaryHeap<(L::Key, u32, u32)>,
}

impl<L: Layout> Merge<'_, L> {
    fn start(&mut self, left: &Terms<L::Key>, row: usize, column: usize) {
        let key = self.layout.times(&left.keys[row], &self.right.keys[column]);
        self.heap.push((key, row as u32, column as u32));
    }

    fn next_key(&self) -> Option<L::Key> {
        self.heap.peek().map(|(key, ..)| key.clone())
    }

    /// The sum of the products that have this key, which no waiting one exceeds.
    fn take(&mut self, left: &Terms<L::Key>, key: &L::Key) -> Integer {
        let (mut sum, mut count) = (Accumulator::default(), 0);
        while let Some(mut top) = self.heap.peek_mut().filter(|top| top.0 == *key) {
            let (row, column) = (top.1 as usize, top.2 as usize);
            sum.add_product(&left.values[row], &self.right.values[column]);
            match self.right.keys.get(column + 1) {
                Some(next) => *top = (self.layout.times(&left.keys[row], next), top.1, top.2 + 1),
                None => drop(PeekMut::pop(top)),
            }
            count += 1;
        }
        effort::spend(count / 4 + 1);
        sum.total()
    }
}

fn by_heap<L: Layout>(layout: &L, a: &Terms<L::Key>, b: &Terms<L::Key>) -> Terms<L::Key> {
    let (mut merge, mut product) = (
        Merge {
            layout,
            right: b,
            heap: BinaryHeap::new(),
        },
        Terms::EMPTY,
    );
    (0..a.keys.len()).for_each(|row| merge.start(a, row, 0));
    while let Some(key) = merge.next_key() {
        let sum = merge.take(a, &key);
        product.push(key, sum);
    }
    product
}

/// The size of the product's coefficients, at most.
fn product_bits<K>(a: &Terms<K>, b: &Terms<K>) -> u64 {
    height_bits(&a.values) + height_bits(&b.values) + u64::from(a.values.len().ilog2()) + 1
}

fn packed_product(layout: &Packed, a: &Terms<u64>, b: &Terms<u64>) -> Terms<u64> {
    let (products, size) = ((a.keys.len() * b.keys.len()) as f64, layout.size as f64);
    let bits = product_bits(a, b);
    let fits_array = bits < 127 && height_bits(a.values.iter().chain(&b.values)) < 64;
    // Costs in nanoseconds, roughly.
    let sparse_cost = products
        * if fits_array {
            2.0
        } else {
            100.0 + bits as f64 / 8.0
        };
    if size * (bits as f64 * 3.0 + 50.0) < sparse_cost {
        Terms::from_dense(kronecker::multiply(&a.to_dense(), &b.to_dense()))
    } else if fits_array && size < 24.0 * products {
        by_array(a, b)
    } else {
        by_heap(layout, a, b)
    }
}

fn product_in<L: Layout>(
    layout: &L,
    a: &Poly,
    b: &Poly,
    method: impl Fn(&L, &Terms<L::Key>, &Terms<L::Key>) -> Terms<L::Key>,
) -> Poly {
    let ((a, a_denom), (b, b_denom)) = (Terms::of(a, layout), Terms::of(b, layout));
    method(layout, &a, &b).into_poly(layout, &Rational::from(a_denom * b_denom).recip())
}

fn by_sorting(a: &Poly, b: &Poly) -> Poly {
    a.0.iter()
        .flat_map(|(monomial, value)| b.times_term(monomial, value).0)
        .collect()
}

pub(super) fn product(a: &Poly, b: &Poly) -> Poly {
    let (short, long) = if a.0.len() <= b.0.len() {
        (a, b)
    } else {
        (b, a)
    };
    if let [(monomial, value)] = &short.0[..] {
        return long.times_term(monomial, value);
    }
    if a.0.len() * b.0.len() <= FEW_PRODUCTS {
        return by_sorting(short, long);
    }
    match Packed::up_to(&a.degrees().times(&b.degrees())) {
        Some(layout) => product_in(&layout, short, long, packed_product),
        None => product_in(&Unpacked, short, long, by_heap),
    }
}

/// By Gauss's lemma, the quotient by a primitive divisor has integer coefficients. Its monomials divide `room`.
fn quotient_in<L: Layout>(
    layout: &L,
    whole: &Poly,
    divisor: &Poly,
    room: &Monomial,
) -> Option<Poly> {
    let ((terms, denom), (right, _)) = (
        Terms::of(whole, layout),
        Terms::of(&divisor.primitive(), layout),
    );
    let least = whole.0.last()?.0.over(&divisor.0.last()?.0)?;
    let mut merge = Merge {
        layout,
        right: &right,
        heap: BinaryHeap::new(),
    };
    let (mut quotient, mut next) = (Terms::EMPTY, 0);
    while let Some(key) = merge.next_key().max(terms.keys.get(next).cloned()) {
        let mut value = -merge.take(&quotient, &key);
        if terms.keys.get(next) == Some(&key) {
            value = value + &terms.values[next];
            next += 1;
        }
        if value.is_zero() {
            continue;
        }
        let monomial = layout.unpack(&key).over(&divisor.0[0].0)?;
        if monomial < least || !monomial.divides(room) {
            return None;
        }
        quotient.push(
            layout.pack(&monomial),
            Integers.divide(&value, &right.values[0])?,
        );
        merge.start(&quotient, quotient.keys.len() - 1, 1);
    }
    Some(quotient.into_poly(layout, &(divisor.content() * Rational::from(denom)).recip()))
}

impl Poly {
    /// The quotient, if nothing remains.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let ((leading, value), others) = divisor.0.split_first()?;
        if others.is_empty() || self.is_zero() {
            effort::spend(self.0.len());
            let inverse = value.recip();
            let terms = self
                .0
                .iter()
                .map(|(monomial, value)| Some((monomial.over(leading)?, value * &inverse)));
            return terms.collect::<Option<_>>().map(Self);
        }
        let degrees = self.degrees();
        let room = degrees.over(&divisor.degrees())?;
        if let [variable] = self.variables()[..]
            && divisor.0.len() > FEW_PRODUCTS
            && (degrees.degree() as usize) < 2 * self.0.len()
        {
            let quotient =
                kronecker::divide(&self.to_integers(variable), &divisor.to_integers(variable))?;
            return Some(
                Self::from_integers(&quotient, variable)
                    .scaled(&(self.content() / divisor.content())),
            );
        }
        match Packed::up_to(&degrees) {
            Some(layout) => quotient_in(&layout, self, divisor, &room),
            None => quotient_in(&Unpacked, self, divisor, &room),
        }
    }

    /// A quotient that is known to be exact.
    pub fn quotient(&self, divisor: &Self) -> Self {
        self.divide(divisor).expect("an exact division failed")
    }
}

#[test]
fn each_method_agrees_with_sorting_and_is_undone_by_division() {
    crate::algebra::samples::for_seeds(80, |random| {
        let (variables, degree) =
            random.pick(&[(1, 90), (1, 9000), (2, 5), (4, 8), (3, 200), (30, 9)]);
        let [a, b] = [0; 2].map(|_| {
            let (terms, bits) = (random.pick(&[1, 4, 7, 150]), random.pick(&[3, 59, 63, 100]));
            random
                .sparse(variables, degree, terms / (1 + variables / 10), bits)
                .scaled(&Rational::of(2, 15))
        });
        let product = &a * &b;
        assert_eq!(product, by_sorting(&a, &b));
        assert_eq!(product.divide(&b), Some(a));
        assert!(b.is_constant() || (product + Poly::from(1)).divide(&b).is_none());
    });
}
