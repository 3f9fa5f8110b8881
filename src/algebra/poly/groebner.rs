//! Reduced Gröbner bases, by Buchberger's algorithm with the criteria of Gebauer and Möller.
//!
//! The work is in the graded reverse lexicographic order, where bases are smallest. A finite set of solutions then
//! changes to the lexicographic order by linear algebra, as Faugère, Gianni, Lazard and Mora do.

use std::collections::BTreeMap;

use super::{Monomial, Poly};
use crate::algebra::ring::{Rationals, Ring};
use crate::halt::effort;
use crate::number::Rational;

/// Polynomials are always kept in the lexicographic order. For another, each monomial gets its weights in front.
#[derive(Clone, Copy)]
enum Order {
    Lexicographic,
    /// In so many variables. The weights are the degree, the degree without the last variable, and so on.
    GradedReverse(usize),
}

impl Order {
    fn weighted(self, monomial: &Monomial) -> Monomial {
        let Self::GradedReverse(count) = self else {
            return monomial.clone();
        };
        let weight = |end: usize| {
            let sum = (0..end).try_fold(0u32, |sum, at| sum.checked_add(monomial.get(at)));
            sum.unwrap_or_else(|| crate::halt::too_large("a degree may be at most 4 billion"))
        };
        Monomial::new(
            (1..=count)
                .rev()
                .map(weight)
                .chain(monomial.0.iter().copied()),
        )
    }

    fn plain(self, monomial: &Monomial) -> Monomial {
        match self {
            Self::Lexicographic => monomial.clone(),
            Self::GradedReverse(count) => Monomial::new(monomial.0.iter().skip(count).copied()),
        }
    }

    fn lcm(self, a: &Monomial, b: &Monomial) -> Monomial {
        self.weighted(&self.plain(&a.combine(b, u32::max)))
    }
}

fn renamed(poly: &Poly, change: impl Fn(&Monomial) -> Monomial) -> Poly {
    poly.0
        .iter()
        .map(|(monomial, value)| (change(monomial), value.clone()))
        .collect()
}

fn leader(poly: &Poly) -> &Monomial {
    &poly.0[0].0
}

/// The quotients of a division by several polynomials, and the remainder.
pub fn divide(poly: &Poly, divisors: &[Poly]) -> (Vec<Poly>, Poly) {
    let (mut rest, mut done, mut quotients) =
        (poly.clone(), 0, vec![Poly::default(); divisors.len()]);
    while let Some((monomial, value)) = rest.0.get(done) {
        let mut shifts = divisors
            .iter()
            .map(|divisor| monomial.over(leader(divisor)))
            .enumerate();
        let Some((at, shift)) = shifts.find_map(|(at, shift)| Some((at, shift?))) else {
            done += 1;
            continue;
        };
        let factor = value / divisors[at].leading_coefficient();
        rest = &rest - divisors[at].times_term(&shift, &factor);
        quotients[at].0.push((shift, factor));
    }
    (quotients, rest)
}

/// The primitive part of the remainder by primitive divisors. It scales instead of dividing, to stay in the integers.
fn reduced(poly: &Poly, divisors: &[&Poly]) -> Poly {
    const STEPS_PER_CONTENT: usize = 8;
    let (mut rest, mut done, mut steps) = (poly.primitive(), 0, 0);
    while let Some((monomial, value)) = rest.0.get(done) {
        effort::spend(divisors.len() / 16);
        let fitting = divisors
            .iter()
            .filter(|divisor| leader(divisor).divides(monomial));
        let Some(divisor) =
            fitting.min_by_key(|divisor| divisor.0[0].1.bits() + divisor.0.len() as u64)
        else {
            done += 1;
            continue;
        };
        let (shift, ratio) = (
            monomial.combine(leader(divisor), |a, b| a - b),
            value / divisor.leading_coefficient(),
        );
        rest = rest.scaled(&ratio.denom().clone().into())
            - divisor.times_term(&shift, &ratio.numer().clone().into());
        steps += 1;
        if steps % STEPS_PER_CONTENT == 0 {
            rest = rest.primitive();
        }
    }
    rest.primitive()
}

struct Pair {
    lcm: Monomial,
    members: [usize; 2],
}

struct Buchberger {
    order: Order,
    all: Vec<Poly>,
    /// Those whose leading monomials no later one divides.
    needed: Vec<usize>,
    pairs: Vec<Pair>,
}

impl Buchberger {
    fn include(&mut self, poly: &Poly) {
        let new = reduced(
            poly,
            &Vec::from_iter(self.needed.iter().map(|&at| &self.all[at])),
        );
        if new.is_zero() {
            return;
        }
        effort::spend(self.pairs.len() + self.needed.len().pow(2) / 8);
        let (top, all, order) = (leader(&new), &self.all, self.order);
        let with_new = |at: usize| order.lcm(leader(&all[at]), top);
        // The chain criterion: a pair is not needed if two smaller ones, through the new polynomial, link its members.
        self.pairs.retain(|pair| {
            !top.divides(&pair.lcm) || pair.members.iter().any(|&at| with_new(at) == pair.lcm)
        });
        let is_coprime = |pair: &Pair| pair.lcm == leader(&all[pair.members[0]]).times(top);
        let mut fresh: Vec<_> = self
            .needed
            .iter()
            .map(|&at| Pair {
                lcm: with_new(at),
                members: [at, all.len()],
            })
            .collect();
        fresh.sort_by_key(|pair| (pair.lcm.clone(), !is_coprime(pair)));
        let mut least: Vec<Pair> = Vec::new();
        for pair in fresh {
            if !least.iter().any(|kept| kept.lcm.divides(&pair.lcm)) {
                least.push(pair);
            }
        }
        self.pairs
            .extend(least.into_iter().filter(|pair| !is_coprime(pair)));
        self.needed.retain(|&at| !top.divides(leader(&all[at])));
        self.needed.push(all.len());
        self.all.push(new);
    }

    /// The reduced basis, primitive, with the greatest leading monomial first.
    fn run(order: Order, mut polys: Vec<Poly>) -> Vec<Poly> {
        let mut state = Self {
            order,
            all: Vec::new(),
            needed: Vec::new(),
            pairs: Vec::new(),
        };
        polys.retain(|poly| !poly.is_zero());
        polys.sort_by(|a, b| leader(a).cmp(leader(b)));
        polys.iter().for_each(|poly| state.include(poly));
        while let Some(least) = (0..state.pairs.len()).min_by_key(|&at| &state.pairs[at].lcm) {
            let Pair { lcm, members } = state.pairs.swap_remove(least);
            let [a, b] = members.map(|at| &state.all[at]);
            let raised = |own: &Poly, other: &Poly| {
                own.times_term(
                    &lcm.combine(leader(own), |a, b| a - b),
                    &other.leading_coefficient(),
                )
            };
            state.include(&(raised(a, b) - raised(b, a)));
        }
        state.needed.sort_by_key(|&at| leader(&state.all[at]));
        let mut basis = Vec::new();
        for at in state.needed {
            basis.push(reduced(&state.all[at], &Vec::from_iter(&basis)));
        }
        basis.reverse();
        basis
    }
}

/// The lexicographic basis, from a graded one with finitely many solutions. It goes through the monomials in rising
/// order, and each one whose remainder depends on the earlier ones gives a polynomial.
fn change_order(graded: &[Poly], count: usize) -> Vec<Poly> {
    struct Row {
        remainder: Poly,
        /// The weights of the independent monomials that give it.
        weights: Vec<Rational>,
    }
    let order = Order::GradedReverse(count);
    let (mut basis, mut independent, mut rows) = (Vec::new(), Vec::new(), Vec::<Row>::new());
    let mut waiting = BTreeMap::from([(Monomial::default(), Poly::from(1))]);
    while let Some((monomial, congruent)) = waiting.pop_first() {
        if basis.iter().any(|poly| leader(poly).divides(&monomial)) {
            continue;
        }
        let remainder = divide(&congruent, graded).1;
        let mut row = Row {
            remainder: remainder.clone(),
            weights: vec![Rational::ZERO; independent.len()],
        };
        row.weights.push(Rational::ONE);
        while !row.remainder.is_zero()
            && let Some(pivot) = rows
                .iter()
                .find(|pivot| leader(&pivot.remainder) == leader(&row.remainder))
        {
            let factor =
                -row.remainder.leading_coefficient() / pivot.remainder.leading_coefficient();
            row.remainder = &row.remainder + pivot.remainder.scaled(&factor);
            Rationals.add_multiple(&mut row.weights, &factor, &pivot.weights);
        }
        if row.remainder.is_zero() {
            let terms = independent
                .iter()
                .cloned()
                .chain([monomial])
                .zip(row.weights);
            basis.push(Poly::from_iter(terms).primitive());
            continue;
        }
        for variable in 0..count {
            let step = Monomial::default().with(variable, 1);
            waiting.insert(
                monomial.times(&step),
                remainder.times_term(&order.weighted(&step), &Rational::ONE),
            );
        }
        independent.push(monomial);
        rows.push(row);
    }
    basis.reverse();
    basis
}

fn variable_count(polys: &[Poly]) -> usize {
    polys
        .iter()
        .map(|poly| poly.degrees().0.len())
        .max()
        .unwrap_or(0)
}

fn weighted_basis(polys: &[Poly], order: Order) -> Vec<Poly> {
    Buchberger::run(
        order,
        polys
            .iter()
            .map(|poly| renamed(poly, |monomial| order.weighted(monomial)))
            .collect(),
    )
}

/// A polynomial, and the leading coefficient by which it is still to be divided.
pub struct Monic {
    pub numer: Poly,
    pub denom: Poly,
}

/// The reduced basis over the field of the variables from `count` on, with the greatest leading monomial first.
/// The first `graded` variables are in the graded reverse order, and all others in the lexicographic one.
///
/// The parameters come last in the order, so a basis of the polynomials in them is one over their field too.
pub fn basis_over_field(polys: &[Poly], count: usize, graded: usize) -> Vec<Monic> {
    let order = Order::GradedReverse(graded);
    let whole = if graded == 0 {
        basis(polys)
    } else {
        weighted_basis(polys, order)
    };
    let head = |monomial: &Monomial| Monomial::new(monomial.0.iter().take(graded + count).copied());
    let coefficient = |poly: &Poly, wanted: &Monomial| -> Poly {
        let terms = poly
            .0
            .iter()
            .filter(|(monomial, _)| head(monomial) == *wanted);
        terms
            .map(|(monomial, value)| (monomial.combine(wanted, |a, b| a - b), value.clone()))
            .collect()
    };
    let mut kept: Vec<(Monomial, Poly)> = Vec::new();
    for mut poly in whole.into_iter().rev() {
        let top = head(leader(&poly));
        if kept.iter().any(|(other, _)| other.divides(&top)) {
            continue;
        }
        let divisor_of = |monomial: Monomial| {
            kept.iter()
                .find_map(|(top, divisor)| Some((monomial.over(top)?, top, divisor)))
        };
        while let Some((shift, top, divisor)) = poly
            .0
            .iter()
            .find_map(|(monomial, _)| divisor_of(head(monomial)))
        {
            let (_, own, other) =
                coefficient(&poly, &shift.times(top)).cofactors(&coefficient(divisor, top));
            poly = poly * other - (divisor * own).times_term(&shift, &Rational::ONE);
        }
        kept.push((top, poly));
    }
    let plain = |poly: &Poly| renamed(poly, |monomial| order.plain(monomial));
    kept.iter()
        .rev()
        .map(|(top, poly)| Monic {
            numer: plain(poly),
            denom: plain(&coefficient(poly, top)),
        })
        .collect()
}

/// Whether polynomials in so many variables have finitely many common zeros, or none.
pub fn is_finite(polys: &[Poly], count: usize) -> bool {
    has_pure_powers(&weighted_basis(polys, Order::GradedReverse(count)), count)
}

/// Whether, in a graded basis, a power of each variable alone leads some member.
fn has_pure_powers(graded: &[Poly], count: usize) -> bool {
    let leaders: Vec<_> = graded
        .iter()
        .map(|poly| Order::GradedReverse(count).plain(leader(poly)))
        .collect();
    (0..count).all(|variable| {
        leaders
            .iter()
            .any(|leader| leader.powers().all(|(other, _)| other == variable))
    })
}

/// In the lexicographic order, primitive, with the greatest leading monomial first.
pub fn basis(polys: &[Poly]) -> Vec<Poly> {
    let count = variable_count(polys);
    let order = Order::GradedReverse(count);
    let graded = weighted_basis(polys, order);
    if !graded.is_empty() && has_pure_powers(&graded, count) {
        return change_order(&graded, count);
    }
    let plain = graded
        .iter()
        .map(|poly| renamed(poly, |monomial| order.plain(monomial)));
    Buchberger::run(
        Order::Lexicographic,
        plain.chain(polys.iter().cloned()).collect(),
    )
}

#[test]
fn the_basis_meets_buchbergers_criterion_and_that_of_the_direct_method() {
    crate::algebra::samples::for_seeds(60, |random| {
        let (variables, degree, count) = random.pick(&[(2, 3, 2), (3, 1, 3), (3, 1, 2), (2, 2, 3)]);
        let polys: Vec<_> = (0..count)
            .map(|_| random.sparse(variables, degree, 4, 2))
            .collect();
        let found = basis(&polys);
        assert_eq!(found, Buchberger::run(Order::Lexicographic, polys.clone()));
        assert!(polys.iter().all(|poly| divide(poly, &found).1.is_zero()));
        for (a, b) in found.iter().flat_map(|a| found.iter().map(move |b| (a, b))) {
            let lcm = Order::Lexicographic.lcm(leader(a), leader(b));
            let raised = |poly: &Poly| {
                poly.monic()
                    .times_term(&lcm.over(leader(poly)).unwrap(), &Rational::ONE)
            };
            assert!(divide(&(raised(a) - raised(b)), &found).1.is_zero());
        }
    });
}
