//! Integers, rationals, decimals and balls. The only module that names a big-number crate.

/// Derives an operator's forms on owned values from its form on two references.
macro_rules! owned_operators {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl std::ops::$operator<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(&self, &other)
            }
        }
        impl std::ops::$operator<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$operator::$method(&self, other)
            }
        }
        impl std::ops::$operator<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(self, &other)
            }
        }
    )*};
}

/// Derives an operator's forms with an `i64` on the right, and negation of an owned value.
macro_rules! small_operators {
    ($type:ty: $($operator:ident $method:ident),*) => {
        $(
            impl std::ops::$operator<i64> for &$type {
                type Output = $type;
                #[inline]
                fn $method(self, other: i64) -> $type {
                    std::ops::$operator::$method(self, &<$type>::from(other))
                }
            }
            impl std::ops::$operator<i64> for $type {
                type Output = $type;
                #[inline]
                fn $method(self, other: i64) -> $type {
                    std::ops::$operator::$method(&self, &<$type>::from(other))
                }
            }
        )*
        impl std::ops::Neg for $type {
            type Output = $type;
            #[inline]
            fn neg(self) -> $type {
                -&self
            }
        }
    };
}

pub(crate) use {owned_operators, small_operators};

mod ball;
mod complex;
mod constants;
pub mod context;
mod decimal;
mod elementary;
mod estimate;
mod euclid;
mod exponential;
mod floating;
mod guarded;
mod heavy;
mod integer;
mod magnitude;
mod rational;
mod short;
mod twofold;

pub use ball::Ball;
pub use complex::ComplexBall;
pub use decimal::Decimal;
pub use estimate::Estimate;
pub use floating::{Floating, Hint};
pub use guarded::{GUARD_DIGITS, Guarded};
pub use integer::{Big, Integer, check_bits};
pub use magnitude::Magnitude;
pub use rational::Rational;
pub use short::{Scaled, Short};
pub use twofold::Twofold;
