//! The canonical form on which the symbolic algorithms work.
//!
//! Sums and products are flat and sorted, like terms and like factors are combined, and each function has taken its
//! exact values. Only laws that hold on the principal branches are used, with plain unknowns as real numbers.

mod columns;
mod condition;
mod constants;
mod display;
mod expand;
mod kernels;
mod kinks;
mod order;
mod power;
mod product;
mod read;
mod sum;
mod value;
mod walk;

use std::cell::{Cell, OnceCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHasher;

pub use columns::Columns;
pub use condition::{Condition, Piece, Relation};
pub use constants::Constants;
pub use kernels::Kernels;
pub use power::common_measure;
pub use read::{Reader, Spellings, formula};
pub use value::{Compiled, Valuation, power_of_ball};

#[cfg(test)]
pub use read::parse;

use super::facts::Facts;
use super::functions::{Function, LN};
use crate::expr::{Expr, Symbol};
use crate::halt::{effort, stack};
use crate::number::{Integer, Rational};

/// An immutable, shared formula. Equal terms are the same formula, whatever order they were typed in.
#[derive(Clone)]
pub struct Term(Rc<Node>);

struct Node {
    kind: Kind,
    hash: u64,
    /// One bit for each variable within, so that most searches for a variable end at once.
    variable_bits: u64,
    /// The same for the named constants.
    constant_bits: u8,
    size: u32,
    is_finite: bool,
    form: Form,
}

/// What the form of a term shows of its values, without any reasoning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Complex,
    Real,
    Positive,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    Number(Rational),
    Constant(Constant),
    Symbol(Name),
    Dummy(Dummy),
    /// A constant and sorted summands. It has at least two parts that are not zero.
    Sum(Rational, Vec<Summand>),
    /// A coefficient and sorted powers of different bases.
    Product(Rational, Vec<Factor>),
    Apply(&'static Function, Vec<Term>),
    Unknown(Call),
    Root(Root),
    Piecewise(Vec<Piece>),
    /// A decimal, a string or an object, which is carried through as it is.
    Verbatim(Expr),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Constant {
    Pi,
    EulerGamma,
    Catalan,
    GoldenRatio,
    I,
    Infinity,
    Undefined,
}

/// A symbol with its spelling, on which its order and its hash depend.
#[derive(Clone, PartialEq, Eq)]
pub struct Name {
    pub symbol: Symbol,
    pub text: Rc<str>,
}

impl From<Symbol> for Name {
    fn from(symbol: Symbol) -> Self {
        Self {
            symbol,
            text: symbol.name(),
        }
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

/// A variable that no user can name: one that is bound, or one that an algorithm brings in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Dummy {
    /// Zero for a variable that is bound by an integral, a sum or a limit which is not worked out.
    pub serial: u64,
    pub label: Rc<str>,
    pub domain: Domain,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Domain {
    Complex,
    Real,
    Positive,
    Whole,
}

/// The term is neither a number nor a sum, and has no coefficient of its own.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Summand {
    pub term: Term,
    pub coefficient: Rational,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Factor {
    pub base: Term,
    pub exponent: Term,
}

/// A call of a function that has no record.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub name: Name,
    pub arguments: Vec<Term>,
    /// How often it is differentiated in each argument. `None` unless it stands for an arbitrary smooth function,
    /// as `f(x)` does and `Mod(x,2)` does not.
    pub orders: Option<Vec<u32>>,
}

/// A root of an irreducible polynomial, counted from 0: the real ones rising, then the others.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Root {
    /// From the constant one up.
    pub coefficients: Vec<Integer>,
    pub index: usize,
}

impl Kind {
    fn for_each_operand(&self, mut visit: impl FnMut(&Term)) {
        match self {
            Self::Sum(_, summands) => summands.iter().for_each(|summand| visit(&summand.term)),
            Self::Product(_, factors) => {
                for factor in factors {
                    visit(&factor.base);
                    visit(&factor.exponent);
                }
            }
            Self::Apply(_, arguments) | Self::Unknown(Call { arguments, .. }) => {
                arguments.iter().for_each(visit)
            }
            Self::Piecewise(pieces) => {
                for piece in pieces {
                    visit(&piece.value);
                    piece.condition.terms().iter().for_each(&mut visit);
                }
            }
            _ => {}
        }
    }

    fn form(&self) -> Form {
        let of_number = |number: &Rational| {
            if number.sign() > 0 {
                Form::Positive
            } else {
                Form::Real
            }
        };
        match self {
            Self::Number(number) => of_number(number),
            Self::Constant(constant) if *constant < Constant::I => Form::Positive,
            Self::Symbol(_) => Form::Real,
            Self::Dummy(dummy) => match dummy.domain {
                Domain::Complex => Form::Complex,
                Domain::Real | Domain::Whole => Form::Real,
                Domain::Positive => Form::Positive,
            },
            Self::Sum(constant, summands) => {
                let start = if constant.sign() < 0 {
                    Form::Real
                } else {
                    Form::Positive
                };
                summands.iter().fold(start, |form, summand| {
                    form.min(summand.term.0.form)
                        .min(of_number(&summand.coefficient))
                })
            }
            Self::Product(coefficient, factors) => {
                factors.iter().fold(of_number(coefficient), |form, factor| {
                    form.min(factor.form())
                })
            }
            Self::Apply(function, arguments) => match &arguments[..] {
                [only] if only.is_plainly_positive() && **function == LN => Form::Real,
                [only] if only.is_plainly_real() && function.is_real_everywhere() => {
                    if function.is_positive_on_reals {
                        Form::Positive
                    } else {
                        Form::Real
                    }
                }
                _ => Form::Complex,
            },
            _ => Form::Complex,
        }
    }
}

impl Factor {
    fn form(&self) -> Form {
        match self.base.0.form {
            Form::Positive if self.exponent.is_plainly_real() => Form::Positive,
            Form::Real if self.exponent.is_integer() => Form::Real,
            _ => Form::Complex,
        }
    }
}

/// A larger term may be deep enough to need care for the stack.
const SHALLOW_SIZE: u32 = 48;

impl Term {
    /// The kind must be canonical already.
    fn new(kind: Kind) -> Self {
        effort::spend(2);
        debug_assert!(
            kind.is_canonical(),
            "a term was built that is not canonical"
        );
        let mut hasher = FxHasher::default();
        kind.hash(&mut hasher);
        let hash = hasher.finish();
        let mut variable_bits = match kind {
            Kind::Symbol(_) | Kind::Dummy(_) => 1 << (hash % 64),
            _ => 0,
        };
        let mut constant_bits = match kind {
            Kind::Constant(constant) => 1 << constant as u8,
            _ => 0,
        };
        let mut size = 1u32;
        let mut is_finite = !matches!(
            kind,
            Kind::Constant(Constant::Infinity | Constant::Undefined)
        );
        kind.for_each_operand(|operand| {
            variable_bits |= operand.0.variable_bits;
            constant_bits |= operand.0.constant_bits;
            size = size.saturating_add(operand.0.size);
            is_finite &= operand.0.is_finite;
        });
        // `Infinity` may be an end of an integral whose value is finite.
        is_finite |= matches!(
            &kind,
            Kind::Unknown(Call { orders: None, .. }) | Kind::Piecewise(_)
        );
        let form = kind.form();
        Self(Rc::new(Node {
            kind,
            hash,
            variable_bits,
            constant_bits,
            size,
            is_finite,
            form,
        }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn zero() -> Self {
        0.into()
    }

    pub fn one() -> Self {
        1.into()
    }

    pub fn fraction(numer: i64, denom: i64) -> Self {
        Rational::of(numer, denom).into()
    }

    pub fn pi() -> Self {
        Constant::Pi.into()
    }

    pub fn i() -> Self {
        Constant::I.into()
    }

    pub fn infinity() -> Self {
        Constant::Infinity.into()
    }

    pub fn undefined() -> Self {
        Constant::Undefined.into()
    }

    /// A new variable, different from all others.
    pub fn dummy(label: &str, domain: Domain) -> Self {
        thread_local! {
            static MADE: Cell<u64> = const { Cell::new(0) };
        }
        MADE.set(MADE.get() + 1);
        Self::new(Kind::Dummy(Dummy {
            serial: MADE.get(),
            label: label.into(),
            domain,
        }))
    }

    /// The function's value, which is the call itself unless the record knows a plainer form.
    pub fn apply(function: &'static Function, arguments: Vec<Self>) -> Self {
        match function.value(&arguments, &Facts::none()) {
            Some(value) => value,
            None => Self::new(Kind::Apply(function, arguments)),
        }
    }

    /// The value of a function of one argument at this term.
    pub fn then(&self, function: &'static Function) -> Self {
        Self::apply(function, vec![self.clone()])
    }

    pub fn unknown(call: Call) -> Self {
        Self::new(Kind::Unknown(call))
    }

    /// A call about which nothing is known, not even that it is smooth.
    pub fn opaque(name: Symbol, arguments: Vec<Self>) -> Self {
        Self::unknown(Call {
            name: name.into(),
            arguments,
            orders: None,
        })
    }

    pub fn root(root: Root) -> Self {
        Self::new(Kind::Root(root))
    }

    pub fn number(&self) -> Option<&Rational> {
        match self.kind() {
            Kind::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn integer(&self) -> Option<&Integer> {
        self.number()
            .filter(|number| number.is_integer())
            .map(Rational::numer)
    }

    pub fn small(&self) -> Option<i64> {
        self.integer()?.small()
    }

    pub fn is_number(&self) -> bool {
        self.number().is_some()
    }

    pub fn is_integer(&self) -> bool {
        self.integer().is_some()
    }

    /// Whether it is the number 0. The judge finds the zeros that are hidden.
    pub fn is_zero(&self) -> bool {
        self.number().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.small() == Some(1)
    }

    pub fn is(&self, constant: Constant) -> bool {
        matches!(self.kind(), Kind::Constant(own) if *own == constant)
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.kind(), Kind::Symbol(_) | Kind::Dummy(_))
    }

    pub fn is_sum(&self) -> bool {
        matches!(self.kind(), Kind::Sum(..))
    }

    /// Whether it holds no variable.
    pub fn is_constant(&self) -> bool {
        self.0.variable_bits == 0
    }

    /// Whether it holds neither `Infinity` nor `Undefined`.
    pub fn is_finite(&self) -> bool {
        self.0.is_finite
    }

    pub fn is_undefined(&self) -> bool {
        self.is(Constant::Undefined)
    }

    /// 1 for `Infinity`, -1 for `-Infinity`.
    pub fn infinity_sign(&self) -> Option<i64> {
        match self.kind() {
            Kind::Constant(Constant::Infinity) => Some(1),
            Kind::Product(coefficient, factors) if !self.is_finite() => match &factors[..] {
                [only] if only.base.is(Constant::Infinity) && only.exponent.is_one() => {
                    Some(coefficient.sign())
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn is_plainly_real(&self) -> bool {
        self.0.form >= Form::Real
    }

    pub fn is_plainly_positive(&self) -> bool {
        self.0.form == Form::Positive
    }

    /// Whether it is written with a minus sign in front. Of a term and its negative, just one is.
    pub fn looks_negative(&self) -> bool {
        match self.kind() {
            Kind::Number(coefficient) | Kind::Product(coefficient, _) => coefficient.sign() < 0,
            Kind::Sum(_, summands) => summands[0].coefficient.sign() < 0,
            _ => false,
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The record and the arguments of a call.
    pub fn call(&self) -> Option<(&'static Function, &[Self])> {
        match self.kind() {
            Kind::Apply(function, arguments) => Some((function, arguments)),
            _ => None,
        }
    }

    /// The first argument, if it is a call of this function.
    pub fn argument_of(&self, function: &Function) -> Option<&Self> {
        match self.call()? {
            (own, arguments) if own == function => arguments.first(),
            _ => None,
        }
    }

    pub fn is_call_of(&self, function: &Function) -> bool {
        self.argument_of(function).is_some()
    }

    /// One level of a recursion into this term.
    pub fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.size > SHALLOW_SIZE {
            stack::deeper(work)
        } else {
            work()
        }
    }
}

impl Kind {
    fn is_canonical(&self) -> bool {
        match self {
            Self::Sum(constant, summands) => {
                let is_bare = |summand: &Summand| {
                    !summand.coefficient.is_zero()
                        && !summand.term.is_sum()
                        && !summand.term.is_number()
                };
                summands.len() + usize::from(!constant.is_zero()) > 1
                    && summands.iter().all(is_bare)
            }
            Self::Product(coefficient, factors) => {
                !coefficient.is_zero()
                    && !factors.is_empty()
                    && factors.iter().all(|factor| !factor.exponent.is_zero())
            }
            _ => true,
        }
    }
}

/// A deep term is freed on a stack that grows.
impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SHALLOW_SIZE {
            let kind = std::mem::replace(&mut self.kind, Kind::Constant(Constant::Undefined));
            stacker::maybe_grow(64 << 10, 1 << 20, || drop(kind));
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.descend(|| self.kind() == other.kind()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl From<Rational> for Term {
    fn from(number: Rational) -> Self {
        // Exponents and small coefficients come again and again, so each is made once.
        const LARGEST_SHARED: i64 = 64;
        const COUNT: usize = 2 * LARGEST_SHARED as usize + 1;
        thread_local! {
            static SHARED: [OnceCell<Term>; COUNT] = const { [const { OnceCell::new() }; COUNT] };
        }
        match number.numer().small() {
            Some(n) if number.is_integer() && (-LARGEST_SHARED..=LARGEST_SHARED).contains(&n) => {
                SHARED.with(|shared| {
                    let slot = &shared[(n + LARGEST_SHARED) as usize];
                    slot.get_or_init(|| Self::new(Kind::Number(number))).clone()
                })
            }
            _ => Self::new(Kind::Number(number)),
        }
    }
}

impl From<Integer> for Term {
    fn from(n: Integer) -> Self {
        Rational::from(n).into()
    }
}

impl From<i64> for Term {
    fn from(n: i64) -> Self {
        Rational::from(n).into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

impl From<Constant> for Term {
    fn from(constant: Constant) -> Self {
        Self::new(Kind::Constant(constant))
    }
}

impl From<Symbol> for Term {
    fn from(symbol: Symbol) -> Self {
        Self::new(Kind::Symbol(symbol.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn equal_formulas_are_one_term() {
        for (a, b) in [
            ("f(x+y)*b*a", "a*f(y+x)*b"),
            ("2*(x+1)-x", "x+2"),
            ("Exp(x)*Exp(y)/Exp(x)", "Exp(y)"),
            ("Sqrt(12)*Sqrt(6)", "6*Sqrt(2)"),
            ("Sin(y-x)", "-Sin(x-y)"),
            ("I^3*Sqrt(-4)", "2"),
            ("Sqrt(x)^3/x", "x^(1/2)"),
            ("Infinity-Infinity", "1/0"),
            ("0^a/0^a", "1/0"),
        ] {
            assert_eq!(parse(a), parse(b));
        }
    }

    #[test]
    fn laws_that_fail_on_some_branch_are_not_used() {
        for (a, b) in [
            ("Sqrt(x^2)", "x"),
            ("Sqrt(x*y)", "Sqrt(x)*Sqrt(y)"),
            ("Sqrt(1/x)", "1/Sqrt(x)"),
            ("Ln(Exp(10*I))", "10*I"),
        ] {
            assert_ne!(parse(a), parse(b));
        }
    }
}
