//! How a library function is declared: its help, its parameters and its body in one place.

use std::ops::Deref;
use std::rc::Rc;

use crate::eval::{Args, Callable, Evaluator, Native, Node, Result};
use crate::expr::{Call, Expr, Items, Object, Symbol, Text, sym};
use crate::number::{Decimal, Integer, Rational};
use crate::tidy::scalar;

/// One section of the reference.
pub struct Chapter {
    pub title: &'static str,
    pub natives: &'static [Native],
}

/// Declares a `CHAPTER`.
/// Each function is `fn`, `rule`, `exact` or `algebraic`, which are the manners of [`crate::eval::Manner`].
///
/// A parameter's type says what it accepts, and whether it is held. The body gives any [`Outcome`], and may use `?`.
macro_rules! functions {
    (
        $title:literal, $ev:ident;
        $($(#[doc = $help:literal])+ $manner:ident $name:tt ($($parameter:ident: $type:ty),*) $body:block)*
    ) => {
        pub static CHAPTER: Chapter = Chapter {
            title: $title,
            natives: &[$(crate::eval::Native {
                name: functions!(@name $name),
                parameters: &[$(stringify!($parameter)),*],
                help: concat!($($help, "\n"),+),
                fewest: 0 $(+ <$type as Parameter>::FEWEST)*,
                most: 0usize$(.saturating_add(<$type as Parameter>::MOST))*,
                held: held_bits(&[$((<$type as Parameter>::IS_HELD, <$type as Parameter>::MOST)),*]),
                manner: functions!(@manner $manner),
                run: |$ev, _args| {
                    let mut _next = 0;
                    $(let Some($parameter) = <$type as Parameter>::take($ev, _args, &mut _next)? else {
                        return refuse(functions!(@manner $manner), _next, <$type as Parameter>::EXPECTED);
                    };)*
                    let _ = &$ev;
                    let value = $body;
                    give(value)
                },
            }),*],
        };
    };
    (@name $name:ident) => { stringify!($name) };
    (@name $name:literal) => { $name };
    (@manner fn) => { crate::eval::Manner::Strict };
    (@manner rule) => { crate::eval::Manner::Rule };
    (@manner algebraic) => { crate::eval::Manner::Algebraic };
    (@manner exact) => { crate::eval::Manner::Exact };
}

/// The value in an `Option`. Without one, the call stays unevaluated.
macro_rules! need {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

pub(super) use {functions, need};

pub const fn held_bits(parameters: &[(bool, usize)]) -> u64 {
    let (mut bits, mut index) = (0, 0);
    while index < parameters.len() {
        if parameters[index].0 {
            bits |= if parameters[index].1 > 1 {
                u64::MAX << index
            } else {
                1 << index
            };
        }
        index += 1;
    }
    bits
}

pub fn refuse(
    manner: crate::eval::Manner,
    position: usize,
    expected: &str,
) -> Result<Option<Expr>> {
    if manner == crate::eval::Manner::Strict {
        Err(crate::eval::wrong(position, expected))
    } else {
        Ok(None)
    }
}

/// What a body may give. Nothing is `True`, and `None` leaves the call unevaluated.
pub trait Outcome {
    fn outcome(self) -> Option<Expr>;
}

pub fn give(value: impl Outcome) -> Result<Option<Expr>> {
    Ok(value.outcome())
}

macro_rules! outcomes {
    ($($type:ty),*) => {$(
        impl Outcome for $type {
            fn outcome(self) -> Option<Expr> {
                Some(self.into())
            }
        }
    )*};
}

outcomes!(
    Expr,
    bool,
    i64,
    usize,
    Symbol,
    Integer,
    Rational,
    Decimal,
    String,
    Object,
    crate::algebra::matrix::Matrix<Expr>
);

impl Outcome for () {
    fn outcome(self) -> Option<Expr> {
        Some(Expr::TRUE)
    }
}

impl Outcome for Items {
    fn outcome(self) -> Option<Expr> {
        Some(Expr::call(sym::List, self))
    }
}

impl<T: Into<Expr>> Outcome for Vec<T> {
    fn outcome(self) -> Option<Expr> {
        Some(self.into())
    }
}

impl<T: Outcome> Outcome for Option<T> {
    fn outcome(self) -> Option<Expr> {
        self?.outcome()
    }
}

pub trait Parameter: Sized {
    /// Completes "argument 1 must be".
    const EXPECTED: &'static str;
    const IS_HELD: bool = false;
    const FEWEST: usize = 1;
    const MOST: usize = 1;

    /// Moves `next` past what it reads. `None` if the last of that is of the wrong kind.
    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>>;
}

/// Makes types into parameters that are read from one evaluated argument.
macro_rules! parameters {
    ($($type:ty, $expected:literal, |$value:ident| $read:expr;)*) => {$(
        impl Parameter for $type {
            const EXPECTED: &'static str = $expected;

            #[inline]
            fn take(ev: &mut Evaluator, args: &crate::eval::Args, next: &mut usize) -> Result<Option<Self>> {
                let $value = &ev.values(args)[*next];
                *next += 1;
                Ok($read)
            }
        }
    )*};
}

pub(super) use parameters;

macro_rules! wrappers {
    ($($(#[$doc:meta])* $name:ident($inner:ty);)*) => {$(
        $(#[$doc])*
        pub struct $name(pub $inner);

        impl Deref for $name {
            type Target = $inner;
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    )*};
}

wrappers! {
    /// An argument as it was written.
    Held(Expr);
    /// An argument as it was written, ready to run.
    Code(Node);
    /// A name, or a string that holds one.
    Name(Symbol);
    /// The same, which is not looked up as a variable.
    HeldName(Symbol);
    /// An integer, a fraction or a decimal.
    Scalar(Expr);
    /// The items of a list.
    List(Items);
    /// The arguments of any call.
    Parts(Items);
    Positive(Integer);
}

pub struct Str(Rc<Text>);

impl Str {
    pub fn text(&self) -> &Text {
        &self.0
    }
}

impl Deref for Str {
    type Target = str;
    fn deref(&self) -> &str {
        self.0.as_str()
    }
}

parameters! {
    Expr, "an expression", |value| Some(value.clone());
    bool, "True or False", |value| value.truth();
    Integer, "an integer", |value| value.integer();
    Positive, "a positive integer", |value| value.integer().filter(|n| n.sign() > 0).map(Positive);
    i64, "an integer", |value| value.integer().map(|n| n.saturated());
    usize, "an integer that is not negative", |value| value.integer().and_then(|n| n.saturated().try_into().ok());
    Rational, "a number", |value| scalar::to_rational(value);
    Scalar, "a number", |value| scalar::is_scalar(value).then(|| Scalar(value.clone()));
    Symbol, "a variable", |value| value.symbol().filter(|&name| !name.is_constant() || name == sym::gamma);
    Name, "a name or a string", |value| value.name().map(Name);
    Str, "a string", |value| if let Expr::Text(text) = value { Some(Str(text.clone())) } else { None };
    List, "a list", |value| value.items_of(sym::List).map(List);
    Parts, "a list or a call", |value| value.as_call().map(|call| Parts(call.items()));
    Rc<Call>, "a list or a call", |value| value.as_call().cloned();
    Callable, "a function's name or a pure function", |value| Callable::new(value);
}

impl Parameter for Held {
    const EXPECTED: &'static str = "an expression";
    const IS_HELD: bool = true;

    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>> {
        Ok(<Expr as Parameter>::take(ev, args, next)?.map(Self))
    }
}

impl Parameter for Code {
    const EXPECTED: &'static str = "an expression";
    const IS_HELD: bool = true;

    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>> {
        *next += 1;
        Ok(Some(Self(ev.code(args, *next - 1))))
    }
}

impl Parameter for HeldName {
    const EXPECTED: &'static str = "a name";
    const IS_HELD: bool = true;

    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>> {
        *next += 1;
        Ok(match ev.values(args)[*next - 1].name() {
            Some(name) => Some(Self(name)),
            None => ev.eval(&ev.code(args, *next - 1))?.name().map(Self),
        })
    }
}

/// Where the call was typed. It takes no argument, and stands last.
pub struct Place(pub Option<Rc<crate::expr::Span>>);

impl Parameter for Place {
    const EXPECTED: &'static str = "";
    const FEWEST: usize = 0;
    const MOST: usize = 0;

    fn take(_: &mut Evaluator, args: &Args, _: &mut usize) -> Result<Option<Self>> {
        Ok(Some(Self(args.span())))
    }
}

impl<T: Parameter> Parameter for Option<T> {
    const EXPECTED: &'static str = T::EXPECTED;
    const IS_HELD: bool = T::IS_HELD;
    const FEWEST: usize = 0;

    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>> {
        Ok(if *next < args.count {
            T::take(ev, args, next)?.map(Some)
        } else {
            Some(None)
        })
    }
}

/// All remaining arguments.
impl<T: Parameter> Parameter for Vec<T> {
    const EXPECTED: &'static str = T::EXPECTED;
    const IS_HELD: bool = T::IS_HELD;
    const FEWEST: usize = 0;
    const MOST: usize = usize::MAX;

    fn take(ev: &mut Evaluator, args: &Args, next: &mut usize) -> Result<Option<Self>> {
        (*next..args.count)
            .map(|_| T::take(ev, args, next))
            .collect()
    }
}
