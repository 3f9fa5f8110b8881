//! Limits at infinity by the method in Gruntz's thesis (1996): expand in the part that varies most rapidly, and go
//! on with the leading coefficient.
//!
//! An angle that grows without end becomes a dummy, its phase. The remainder of an asymptotic series becomes a dummy
//! too. Both stand for something bounded, by which nothing may be divided unless it keeps away from zero.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::halt::{effort, stack};
use crate::symbolic::Context;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::series::{Coefficients, Expansion, Memory, Monomial, Precision, leading_term};
use crate::symbolic::term::{Domain, Factor, Term};

const DEEPEST: usize = 60;
/// How many terms of each asymptotic series are tried in turn.
const LENGTHS: [usize; 3] = [1, 3, 7];

/// A dummy, and the part that it was made for.
pub(super) struct StandIn {
    pub dummy: Term,
    pub origin: Term,
}

pub(super) struct Gruntz<'a> {
    pub x: Term,
    pub cx: &'a Context<'a>,
    pub length: usize,
    pub phases: RefCell<Vec<StandIn>>,
    pub remainders: RefCell<Vec<StandIn>>,
    depth: Cell<usize>,
    known: RefCell<FxHashMap<Term, Option<Monomial>>>,
}

fn holds_any(term: &Term, stand_ins: &RefCell<Vec<StandIn>>) -> bool {
    stand_ins
        .borrow()
        .iter()
        .any(|known| term.has(&known.dummy))
}

impl Coefficients for Gruntz<'_> {
    fn sign(&self, term: &Term) -> Option<i64> {
        if self.is_bounded_unknown(term) && !term.has(&self.x) {
            return self
                .cx
                .facts
                .range(term)
                .filter(|range| range.avoids_zero())?
                .signs()
                .single();
        }
        if !term.has(&self.x) {
            return self.cx.sign(term);
        }
        if term.is_plainly_positive() && !self.is_bounded_unknown(term) {
            return Some(1);
        }
        self.deeper(|| self.sign(&self.leading_term(term)?.coefficient))
    }

    fn is_zero(&self, term: &Term) -> Option<bool> {
        if !term.has(&self.x) {
            return self.cx.is_zero(term);
        }
        self.cx
            .facts
            .is_generically_zero(term)
            .known()
            .or_else(|| Some(self.leading_term(term)?.coefficient.is_zero()))
    }

    fn is_invertible(&self, term: &Term) -> bool {
        let is_invertible = |base: &Term| {
            !self.is_bounded_unknown(base)
                || base.is_call_of(&EXP)
                || self.sign(base).is_some_and(|sign| sign != 0)
        };
        !self.is_bounded_unknown(term)
            || term
                .factors()
                .iter()
                .all(|factor| is_invertible(&factor.base))
    }

    fn is_tame(&self, _: &Term) -> bool {
        true
    }
}

impl Gruntz<'_> {
    pub fn is_bounded_unknown(&self, term: &Term) -> bool {
        holds_any(term, &self.phases) || holds_any(term, &self.remainders)
    }

    /// One level of any recursion of the method. A coefficient need not be simpler than its term, so each may be endless.
    fn deeper<T>(&self, work: impl FnOnce() -> Option<T>) -> Option<T> {
        let depth = Some(self.depth.get()).filter(|depth| *depth < DEEPEST)?;
        self.depth.set(depth + 1);
        let found = stack::deeper(work);
        self.depth.set(depth);
        found
    }

    /// It may still hold phases and remainders.
    pub fn limit(&self, term: &Term) -> Option<Term> {
        if !term.has(&self.x) {
            return Some(term.clone());
        }
        if *term == self.x {
            return Some(Term::infinity());
        }
        let Monomial {
            coefficient,
            exponent,
        } = self.leading_term(term)?;
        match self.cx.sign(&exponent)? {
            1 => Some(Term::zero()),
            0 => self.deeper(|| self.limit(&coefficient)),
            _ => Some(Term::infinity() * self.sign(&coefficient)?),
        }
    }

    fn logarithm(&self, rapid: &Term) -> Term {
        rapid
            .argument_of(&EXP)
            .cloned()
            .unwrap_or_else(|| rapid.then(&LN))
    }

    /// The limit of the ratio of the logarithms of two rapid parts.
    fn ratio(&self, a: &Term, b: &Term) -> Option<Term> {
        let ratio = self.limit(&(self.logarithm(a) / self.logarithm(b)))?;
        if self.is_bounded_unknown(&ratio) {
            None
        } else {
            Some(ratio.normal())
        }
    }

    /// Of `x` and the exponentials, those that vary most rapidly, the smallest first.
    fn most_rapid(&self, term: &Term) -> Option<Vec<Term>> {
        let mut parts =
            term.parts(&|part| *part == self.x || (part.is_call_of(&EXP) && part.has(&self.x)));
        parts.sort_by_key(Term::size);
        let mut most: Vec<Term> = Vec::new();
        for part in parts {
            if part != self.x && self.limit(&self.logarithm(&part))?.is_finite() {
                continue;
            }
            let order = match most.first() {
                None => Ordering::Equal,
                Some(first) => match self.ratio(&part, first)? {
                    ratio if !ratio.is_finite() => Ordering::Greater,
                    ratio if ratio.is_zero() => Ordering::Less,
                    _ => Ordering::Equal,
                },
            };
            match order {
                Ordering::Greater => most = vec![part],
                Ordering::Equal => most.push(part),
                Ordering::Less => {}
            }
        }
        Some(most)
    }

    /// The `c*w^e` that it behaves as, where `w` goes to zero faster than `c` varies. The coefficient is in terms of an
    /// `x` that may stand for a logarithm of the first, which changes neither its limit nor its sign.
    fn leading_term(&self, term: &Term) -> Option<Monomial> {
        if let Some(known) = self.known.borrow().get(term) {
            return known.clone();
        }
        effort::spend(200);
        let found = self.deeper(|| self.expand(term));
        self.known.borrow_mut().insert(term.clone(), found.clone());
        found
    }

    fn expand(&self, term: &Term) -> Option<Monomial> {
        let rapid = self.most_rapid(term)?;
        let first = rapid.first()?;
        if *first != self.x {
            let unit = -self.sign(&self.logarithm(first))?;
            let power = |part: &Term| {
                Some(Factor {
                    base: part.clone(),
                    exponent: self.ratio(part, first)? * unit,
                })
            };
            return self.in_powers(
                term,
                &rapid.iter().map(power).collect::<Option<Vec<_>>>()?,
                &(self.logarithm(first) * unit),
            );
        }
        // `Ln(x)` varies slowly, and is the `x` of the coefficients.
        if rapid.len() == 1 {
            let w = Term::dummy("w", Domain::Positive);
            return self.in_powers(
                &term.substitute(&self.x, &w.recip()),
                &[Factor {
                    base: w,
                    exponent: Term::one(),
                }],
                &-&self.x,
            );
        }
        // With `Exp(x)` in place of `x`, all the rapid parts are exponentials.
        let moved = term.substitute(&self.x, &self.x.then(&EXP));
        if moved.has(&self.x) {
            self.leading_term(&moved)
        } else {
            Some(Monomial {
                coefficient: moved,
                exponent: Term::zero(),
            })
        }
    }

    fn in_powers(&self, term: &Term, powers: &[Factor], logarithm: &Term) -> Option<Monomial> {
        let expansion = Expansion {
            cx: self.cx,
            coefficients: self,
            powers,
            logarithm,
            precision: Precision {
                reach: None,
                most_terms: 0,
            },
            trusts_unknown_functions: false,
            memory: &Memory::default(),
        };
        Some(leading_term(term, &expansion)?.unwrap_or(Monomial {
            coefficient: Term::zero(),
            exponent: Term::one(),
        }))
    }

    /// The values at some phases, if one phase is all that varies in the term.
    fn at_phases(&self, term: &Term) -> Option<Vec<Term>> {
        let phases = self.phases.borrow();
        let mut present = phases.iter().filter(|phase| term.has(&phase.dummy));
        let (Some(phase), None) = (present.next(), present.next()) else {
            return None;
        };
        if term.has(&self.x) || holds_any(term, &self.remainders) {
            return None;
        }
        let values = (0..12).map(|step| {
            term.substitute(
                &phase.dummy,
                &(Term::pi() * step / 6 + Term::fraction(step % 2, 7)),
            )
        });
        Some(values.filter(Term::is_finite).collect())
    }

    /// The last of the leading coefficients, which is free of `x`.
    fn last_coefficient(&self, term: &Term) -> Option<Term> {
        if !term.has(&self.x) {
            return Some(term.clone());
        }
        self.deeper(|| self.last_coefficient(&self.leading_term(term)?.coefficient))
    }

    /// That coefficient, if the size of the term grows without end.
    fn coefficient_of_growth(&self, term: &Term) -> Option<Term> {
        let leading = term.has(&self.x).then(|| self.leading_term(term))??;
        match self.cx.sign(&leading.exponent)? {
            0 => self.deeper(|| self.coefficient_of_growth(&leading.coefficient)),
            -1 => self.last_coefficient(&leading.coefficient),
            _ => None,
        }
    }

    /// Whether it is large with both signs again and again.
    fn swings_widely(&self, term: &Term) -> bool {
        let values = self
            .coefficient_of_growth(term)
            .and_then(|coefficient| self.at_phases(&coefficient))
            .unwrap_or_default();
        let is_opposite =
            |a: &Term, b: &Term| !b.is_zero() && self.cx.facts.sign(&(a / b).normal()) == Some(-1);
        values
            .iter()
            .any(|a| values.iter().any(|b| is_opposite(a, b)))
    }

    /// The limit itself, with no phase or remainder.
    fn finish(&self, term: &Term) -> Option<Term> {
        let prepared = self.prepare(term)?;
        let Some(value) = self.limit(&prepared) else {
            return self.swings_widely(&prepared).then(Term::undefined);
        };
        if !self.is_bounded_unknown(&value) {
            return Some(value);
        }
        // An angle that is continuous and grows without end passes each phase again and again.
        let values = self.at_phases(&value)?;
        let first = values.first()?;
        if values
            .iter()
            .any(|other| self.cx.facts.is_zero(&(other - first)).is_no())
        {
            return Some(Term::undefined());
        }
        self.cx
            .facts
            .is_zero(&(&value - first))
            .is_yes()
            .then(|| first.clone())
    }
}

pub(super) fn limit(
    term: &Term,
    variable: &Term,
    point: &Term,
    side: i64,
    cx: &Context,
) -> Option<Term> {
    if term.hides(variable) {
        return None;
    }
    let x = Term::dummy("x", Domain::Positive);
    let path = point
        .infinity_sign()
        .map_or_else(|| point + x.recip() * side, |sign| &x * sign);
    let moved = Some(term.substitute(variable, &path)).filter(Term::is_finite)?;
    for length in LENGTHS {
        let gruntz = Gruntz {
            x: x.clone(),
            cx,
            length,
            phases: RefCell::default(),
            remainders: RefCell::default(),
            depth: Cell::new(0),
            known: RefCell::default(),
        };
        let found = gruntz.finish(&moved);
        if found.is_some() || gruntz.remainders.borrow().is_empty() {
            return found;
        }
    }
    None
}
