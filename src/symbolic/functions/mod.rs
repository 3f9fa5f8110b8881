//! One record for each function, with all that the algorithms know of it.
//!
//! Formulas in a record are text in its parameters. The parameter `z` is the one in which it is a function:
//! parity, stretches, poles and cuts speak of that. `tests.rs` checks each claim against the ball method.

mod airy;
mod bessel;
mod circular;
mod elliptic;
mod error;
mod exponential;
pub mod factorials;
mod gamma;
mod hyperbolic;
mod hypergeometric;
mod integrals;
mod other;
mod parts;
mod regularized;
mod steps;
#[cfg(test)]
mod tests;
mod zeta;

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

pub use circular::{ARC_COS, ARC_SIN, ARC_TAN, COS, SIN, TAN};
pub use elliptic::{ELLIPTIC_E, ELLIPTIC_F};
pub use error::{ERF, ERFI};
pub use exponential::{EXP, LAMBERT_W, LN};
pub use gamma::{BINOMIAL, DIGAMMA, FACTORIAL, GAMMA, HARMONIC, POLYGAMMA};
pub use hyperbolic::{ARC_SINH, ARC_TANH, COSH, SINH, TANH};
pub use hypergeometric::hypergeometric;
pub use integrals::{CHI, CI, EI, SHI, SI, UPPER_GAMMA};
pub use parts::{ABS, ARG, CONJUGATE, IM, RE};
pub use regularized::{BETA_REGULARIZED, GAMMA_P, GAMMA_Q};
pub use steps::{CEIL, DIRAC_DELTA, FLOOR, HEAVISIDE, MAX, MIN, SIGN};
pub use zeta::{DIRICHLET_BETA, POLYLOG, ZETA, polylog};

use super::facts::Facts;
use super::term::{Term, formula};
use crate::expr::Symbol;
use crate::number::{Ball, ComplexBall};

static FAMILIES: &[&[&Function]] = &[
    exponential::ALL,
    circular::ALL,
    hyperbolic::ALL,
    parts::ALL,
    steps::ALL,
    gamma::ALL,
    regularized::ALL,
    zeta::ALL,
    error::ALL,
    bessel::ALL,
    airy::ALL,
    integrals::ALL,
    elliptic::ALL,
    hypergeometric::ALL,
    other::ALL,
];

type Rewriting = fn(&[Term], &Facts) -> Option<Term>;

pub struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// Lines of description, and examples as `code ==> result`. With these it is a function of the language.
    pub help: &'static [&'static str],
    /// The parameters as the help calls them.
    pub help_parameters: &'static [&'static str],
    pub notation: Notation,
    /// What C, R and Python have for it, in the form that `render/code/functions.rs` describes.
    pub code: [&'static str; 3],
    /// Values of `z`, each with the function's value there.
    pub values: &'static [(&'static str, &'static str)],
    /// Functions of `z`, each with what this function of it is.
    pub compositions: &'static [(&'static str, &'static str)],
    /// Other values that it takes unasked.
    pub exact: Rewriting,
    /// Further laws that make a term canonical, and that leave the user's trees alone.
    pub canonical: Rewriting,
    pub parity: Option<Parity>,
    /// Its value at `I*z`, for those arguments for which it has no cuts.
    pub turned: Option<&'static str>,
    /// The same function in plainer ones, for all values.
    pub definition: Option<&'static str>,
    /// Parameters, each with the derivative in it.
    pub derivatives: &'static [(&'static str, &'static str)],
    pub antiderivative: Option<&'static str>,
    /// All `w` at which it has the value `z`, up to multiples of the period.
    pub inverses: &'static [&'static str],
    pub period: Option<&'static str>,
    /// The real `z` for which it is real, in adjoining stretches. The other parameters must be real too.
    pub stretches: &'static [Stretch],
    /// Its real values lie between these.
    pub bounds: [&'static str; 2],
    pub is_positive_on_reals: bool,
    pub smoothness: Smoothness,
    /// A formula among whose zeros are all its poles.
    pub poles: Option<&'static str>,
    pub cuts: &'static [Cut],
    /// Whether it has the cuts for these arguments. Without them it is real for all real `z`.
    pub is_branched: fn(&[Term]) -> bool,
    /// What it is near a singular point or at infinity. `None` where it is regular, or not known.
    pub expansion: fn(&Approach) -> Option<Term>,
    /// Its expansion at `Infinity` holds in each direction but that of the negative axis.
    pub expands_off_axis: bool,
    /// For an argument of this size, how many bits the value may share with its limit.
    pub flatness: fn(f64) -> f64,
    pub ball: fn(&[ComplexBall]) -> ComplexBall,
    pub machine: Option<fn(f64) -> f64>,
    /// The same for a function whose balls are long series, unlike those of the elementary ones.
    pub machine_of_special: Option<fn(f64) -> f64>,
    /// The same for a function with an order, where that is whole.
    pub machine_of_whole_order: Option<fn(i32, f64) -> f64>,
}

/// What a record does not say.
const PLAIN: Function = Function {
    name: "",
    parameters: &["z"],
    help: &[],
    help_parameters: &["x"],
    notation: Notation::Name,
    code: [""; 3],
    values: &[],
    compositions: &[],
    exact: |_, _| None,
    canonical: |_, _| None,
    parity: None,
    turned: None,
    definition: None,
    derivatives: &[],
    antiderivative: None,
    inverses: &[],
    period: None,
    stretches: &[anyhow("-Infinity", "Infinity")],
    bounds: ["-Infinity", "Infinity"],
    is_positive_on_reals: false,
    smoothness: Smoothness::Analytic,
    poles: None,
    cuts: &[],
    is_branched: |_| true,
    expansion: |_| None,
    expands_off_axis: false,
    flatness: |_| 0.0,
    ball: |arguments| ComplexBall::unknown(arguments[0].bits()),
    machine: None,
    machine_of_special: None,
    machine_of_whole_order: None,
};

/// How textbooks set a function.
#[derive(Clone, Copy)]
pub enum Notation {
    Name,
    /// An upright word.
    Word(&'static str),
    /// A letter in TeX, and which argument is its index.
    Letter(&'static str, Option<usize>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parity {
    Even,
    Odd,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Smoothness {
    Analytic,
    /// For real arguments it is continuous, and analytic between the zeros of the formula.
    Corners(&'static str),
    /// For real arguments it is constant between the zeros of the formula.
    Jumps(&'static str),
    /// It is a part of a complex number.
    Nowhere,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Trend {
    Rising,
    Falling,
    Any,
}

pub struct Stretch {
    pub from: &'static str,
    pub to: &'static str,
    /// Rising and falling are strict, and leave no room for a pole inside.
    pub trend: Trend,
}

const fn rising(from: &'static str, to: &'static str) -> Stretch {
    Stretch {
        from,
        to,
        trend: Trend::Rising,
    }
}

const fn falling(from: &'static str, to: &'static str) -> Stretch {
    Stretch {
        from,
        to,
        trend: Trend::Falling,
    }
}

const fn anyhow(from: &'static str, to: &'static str) -> Stretch {
    Stretch {
        from,
        to,
        trend: Trend::Any,
    }
}

const RISING: &[Stretch] = &[rising("-Infinity", "Infinity")];

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Real,
    Imaginary,
}

/// A part of an axis across which the function jumps. Its finite ends are branch points.
pub struct Cut {
    pub axis: Axis,
    pub from: &'static str,
    pub to: &'static str,
    /// On the cut it has the values from above or from the right for 1, and those from the other side for -1.
    /// For 0 it has the mean of the two.
    pub side: i64,
}

const fn cut(axis: Axis, from: &'static str, to: &'static str, side: i64) -> Cut {
    Cut {
        axis,
        from,
        to,
        side,
    }
}

const NEGATIVE_AXIS: &[Cut] = &[cut(Axis::Real, "-Infinity", "0", 1)];

/// A call whose argument `z` comes near a place.
pub struct Approach<'a> {
    pub arguments: &'a [Term],
    pub z: &'a Term,
    /// A finite value, `Infinity` or `-Infinity`.
    pub place: &'a Term,
    /// How many terms of a series are wanted.
    pub length: i64,
    /// Stands for something that stays bounded.
    pub remainder: &'a Term,
}

impl Approach<'_> {
    fn is_at_infinity(&self) -> bool {
        self.place.infinity_sign() == Some(1)
    }

    /// The series in `step` with these coefficients from the power 0 on, and its remainder.
    fn series(&self, step: &Term, coefficient: impl Fn(i64) -> Term) -> Term {
        let terms = (0..self.length).map(|power| coefficient(power) * step.pow(power));
        terms.sum::<Term>() + self.remainder * step.pow(self.length)
    }

    /// The series that starts with 1, and whose coefficient `k` is `ratio(k)` times the one before.
    fn hypergeometric(&self, step: &Term, ratio: impl Fn(i64) -> Term) -> Term {
        self.series(step, |power| (1..=power).map(&ratio).product())
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Function {
    /// The position of `z`.
    pub fn main(&self) -> usize {
        self.parameters
            .iter()
            .position(|name| *name == "z")
            .expect("each record has the parameter z")
    }

    /// One of the record's formulas, at these arguments.
    pub fn at(&self, text: &'static str, arguments: &[Term]) -> Term {
        let names: Vec<_> = self.parameters.iter().map(|name| formula(name)).collect();
        formula(text).substitute_all(&names, arguments)
    }

    /// The arguments with another `z`.
    pub fn with_main(&self, arguments: &[Term], z: Term) -> Vec<Term> {
        let mut changed = arguments.to_vec();
        changed[self.main()] = z;
        changed
    }

    /// The value that it takes unasked, if there is one.
    pub fn exact_value(&self, arguments: &[Term], facts: &Facts) -> Option<Term> {
        if arguments.iter().any(Term::is_undefined) {
            return Some(Term::undefined());
        }
        let z = &arguments[self.main()];
        if z.is_constant()
            && let Some((_, value)) = self.values.iter().find(|(place, _)| formula(place) == *z)
        {
            return Some(self.at(value, arguments));
        }
        if let Some((inner, [u])) = z.call()
            && let Some((_, value)) = self
                .compositions
                .iter()
                .find(|(name, _)| *name == inner.name)
        {
            return Some(self.at(value, std::slice::from_ref(u)));
        }
        (self.exact)(arguments, facts)
    }

    /// The canonical form of the call, unless that is the call itself.
    pub fn value(&'static self, arguments: &[Term], facts: &Facts) -> Option<Term> {
        if let Some(value) = self.exact_value(arguments, facts) {
            return Some(value);
        }
        let z = &arguments[self.main()];
        match self.parity {
            Some(parity) if z.looks_negative() => {
                let mirrored = facts.apply(self, self.with_main(arguments, -z));
                Some(if parity == Parity::Odd {
                    -mirrored
                } else {
                    mirrored
                })
            }
            _ => (self.canonical)(arguments, facts),
        }
    }

    pub fn defined(&self, arguments: &[Term]) -> Option<Term> {
        Some(self.at(self.definition?, arguments))
    }

    /// The derivative in the argument at this position.
    pub fn derivative(&self, position: usize, arguments: &[Term]) -> Option<Term> {
        let (_, text) = self
            .derivatives
            .iter()
            .find(|(name, _)| *name == self.parameters[position])?;
        Some(self.at(text, arguments))
    }

    pub fn cuts_for(&self, arguments: &[Term]) -> &'static [Cut] {
        if (self.is_branched)(arguments) {
            self.cuts
        } else {
            &[]
        }
    }

    pub fn stretches_for(&self, arguments: &[Term]) -> &'static [Stretch] {
        if (self.is_branched)(arguments) {
            self.stretches
        } else {
            PLAIN.stretches
        }
    }

    pub fn is_real_everywhere(&self) -> bool {
        self.stretches
            .first()
            .is_some_and(|first| first.from == "-Infinity")
            && self
                .stretches
                .last()
                .is_some_and(|last| last.to == "Infinity")
    }

    pub fn is_piecewise(&self) -> bool {
        matches!(
            self.smoothness,
            Smoothness::Corners(_) | Smoothness::Jumps(_)
        )
    }

    pub fn has_jumps(&self) -> bool {
        matches!(self.smoothness, Smoothness::Jumps(_))
    }

    /// The term at whose zeros it has its corners or jumps.
    pub fn kinks(&self, arguments: &[Term]) -> Option<Term> {
        match self.smoothness {
            Smoothness::Corners(text) | Smoothness::Jumps(text) => Some(self.at(text, arguments)),
            _ => None,
        }
    }

    /// What it is as `z` comes near the place, in functions that are regular there or that are plainer.
    pub fn near(
        &self,
        arguments: &[Term],
        place: &Term,
        length: usize,
        remainder: &Term,
    ) -> Option<Term> {
        if let (Some(parity), Some(-1)) = (self.parity, place.infinity_sign()) {
            let mirrored = self.near(
                &self.with_main(arguments, -&arguments[self.main()]),
                &-place,
                length,
                remainder,
            )?;
            return Some(if parity == Parity::Odd {
                -mirrored
            } else {
                mirrored
            });
        }
        let z = &arguments[self.main()];
        (self.expansion)(&Approach {
            arguments,
            z,
            place,
            length: length as i64,
            remainder,
        })
    }

    /// How many bits of the value may say nothing but that it is near its limit.
    pub fn hidden_bits(&self, arguments: &[ComplexBall]) -> u64 {
        (self.flatness)(arguments[self.main()].upper().to_f64()).min(1e15) as u64
    }

    /// By the ball method, unless machines have it. A value that is not real is NaN.
    pub fn machine_value(&self, arguments: &[f64]) -> f64 {
        if let (Some(machine), &[x]) = (self.machine_of_special, arguments) {
            return machine(x);
        }
        if let (Some(machine), &[order, x]) = (self.machine_of_whole_order, arguments)
            && order.fract() == 0.0
            && order.abs() < 1e4
        {
            return machine(order as i32, x);
        }
        crate::halt::effort::spend(1000);
        let balls: Vec<_> = arguments
            .iter()
            .map(|&x| Ball::float(x, 80).into())
            .collect();
        match crate::halt::effort::bounded(u64::MAX, || Some((self.ball)(&balls))) {
            Some(value) if value.is_real() => value.re.to_f64(),
            _ => f64::NAN,
        }
    }
}

pub fn all() -> impl Iterator<Item = &'static Function> {
    FAMILIES.iter().flat_map(|family| family.iter().copied())
}

/// The records in the same file as those of this name.
pub fn family_of(name: &str) -> impl Iterator<Item = &'static Function> {
    let holds_name =
        move |family: &&&[&Function]| family.iter().any(|function| function.name == name);
    FAMILIES
        .iter()
        .filter(holds_name)
        .flat_map(|family| family.iter().copied())
}

thread_local! {
    /// The records of each name that has been looked up.
    static RECORDS: RefCell<FxHashMap<Symbol, Vec<&'static Function>>> = RefCell::default();
    static HIDDEN: RefCell<Vec<Symbol>> = const { RefCell::new(Vec::new()) };
}

/// Notes that the user has taken this name for a function of their own.
pub fn hide(name: Symbol) {
    HIDDEN.with_borrow_mut(|hidden| hidden.push(name));
}

pub fn hide_none() {
    HIDDEN.take();
}

pub fn is_hidden(name: Symbol) -> bool {
    HIDDEN.with_borrow(|hidden| hidden.contains(&name))
}

/// Runs `work` with each name as the library's.
pub(super) fn with_none_hidden<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(Vec<Symbol>);
    impl Drop for Restore {
        fn drop(&mut self) {
            HIDDEN.set(std::mem::take(&mut self.0));
        }
    }
    let _restore = Restore(HIDDEN.take());
    work()
}

/// The first record of this name that passes the test.
fn record(name: Symbol, test: impl Fn(&Function) -> bool) -> Option<&'static Function> {
    let named = || {
        let text = name.name();
        all().filter(|function| *function.name == *text).collect()
    };
    let found = RECORDS.with_borrow_mut(|records| {
        let records = records.entry(name).or_insert_with(named);
        records.iter().copied().find(|function| test(function))
    });
    found.filter(|_| !is_hidden(name))
}

pub fn find(name: Symbol, arity: usize) -> Option<&'static Function> {
    record(name, |function| function.parameters.len() == arity)
}

pub fn has_record(name: Symbol) -> bool {
    record(name, |_| true).is_some()
}
