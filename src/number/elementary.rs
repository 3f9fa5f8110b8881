//! Elementary functions of real balls: reduce the argument, sum a Taylor series, undo the reduction.
//!
//! Each is computed at the midpoint, then widened by the radius times a bound on the derivative.

use super::decimal::exponent_out_of_range;
use super::exponential::{BURST_BITS, by_bursts, by_rectangles};
use super::{Ball, Magnitude};
use crate::halt;

/// The platform's `exp`, `sin` and so on are trusted to within eight units of the last place.
const MACHINE_ERROR: Magnitude = Magnitude::power_of_two(-49);

/// The precision from which a logarithm is found by way of the exponential.
const NEWTON_BITS: u64 = 600;

/// How small an argument is made before its series is summed, as a power of two.
fn reduction(bits: u64) -> i64 {
    (bits as f64).sqrt() as i64 / 2 + 2
}

/// Sums terms that shrink by half or more each time, until they no longer count.
fn sum_series(first: Ball, mut next: impl FnMut(i64) -> Ball) -> Ball {
    let negligible = first.upper().scaled(-(first.bits() as i64));
    let mut sum = first;
    for index in 1.. {
        halt::poll();
        let term = next(index);
        if term.upper() <= negligible || !term.is_finite() {
            return sum.widened(term.upper().scaled(1));
        }
        sum = sum + term;
    }
    sum
}

/// `x + r x/3 + r^2 x/5 + ...`, which is the arctangent for `r = -x^2` and its hyperbolic twin for `r = x^2`.
fn odd_series(x: &Ball, ratio: &Ball) -> Ball {
    let mut power = x.clone();
    sum_series(x.clone(), |index| {
        power = &power * ratio;
        &power / (2 * index + 1)
    })
}

impl Ball {
    fn by_machine(&self, function: fn(f64) -> f64) -> Option<Self> {
        if self.bits() > Self::MACHINE_BITS {
            return None;
        }
        let argument = self.to_f64();
        let value = function(argument);
        let is_safe = |x: f64| (1e-290..1e290).contains(&x.abs());
        (is_safe(argument) && is_safe(value)).then(|| {
            Self::float(value, self.bits()).widened(Magnitude::new(value, 0) * MACHINE_ERROR)
        })
    }

    fn one(&self) -> Self {
        Self::integer(1i64, self.bits())
    }

    pub fn exp(&self) -> Self {
        if self.radius() >= Magnitude::ONE {
            // A wide ball far to the left still has a small exponential.
            let (middle, radius) = (self.midpoint().to_f64(), self.radius().to_f64());
            let top = middle + radius + 1e-9 * (middle.abs() + radius);
            return if top < 0.0 {
                Self::integer(0i64, self.bits()).widened(Magnitude::new(1.0, top.max(-1e6) as i64))
            } else {
                Self::unknown(self.bits())
            };
        }
        let value = self
            .by_machine(f64::exp)
            .unwrap_or_else(|| self.midpoint().exp_of_point());
        let spread = value.upper() * self.radius().scaled(1);
        value.widened(spread)
    }

    fn exp_of_point(&self) -> Self {
        if self.is_zero() {
            return self.one();
        }
        if self.upper().exponent() > 50 {
            exponent_out_of_range();
        }
        let is_long = self.bits() >= BURST_BITS;
        let smallness = if is_long {
            8
        } else {
            (self.bits() as f64).cbrt() as i64 + 4
        };
        let halvings = (self.upper().exponent() + smallness).max(0);
        let x = self
            .with_bits(self.bits() + halvings as u64 + 24)
            .scaled(-halvings);
        let small = if is_long {
            by_bursts(&x)
        } else {
            by_rectangles(&x)
        };
        (0..halvings)
            .fold(small, |value, _| value.square())
            .with_bits(self.bits())
    }

    /// Unknown unless the ball is positive.
    pub fn ln(&self) -> Self {
        if !self.is_positive() {
            return Self::unknown(self.bits());
        }
        let value = self
            .by_machine(f64::ln)
            .unwrap_or_else(|| self.midpoint().ln_of_point());
        value.widened(self.radius() / self.lower())
    }

    fn ln_of_point(&self) -> Self {
        let target = reduction(self.bits());
        let mut x = self.with_bits(self.bits() + target as u64 + 80);
        if self.bits() > NEWTON_BITS && (&x - 1).upper().exponent() >= -target {
            // A shorter logarithm leaves a number so close to 1 that the series needs few terms.
            let guess = x
                .with_bits(x.bits() / 12)
                .midpoint()
                .ln()
                .midpoint()
                .with_bits(x.bits());
            let rest = x * (-&guess).exp();
            let ratio = (&rest - 1) / (rest + 1);
            return (guess + odd_series(&ratio, &ratio.square()).scaled(1)).with_bits(self.bits());
        }
        let mut roots = 0;
        while (&x - 1).upper().exponent() >= -target {
            (x, roots) = (x.sqrt(), roots + 1);
        }
        let ratio = (&x - 1) / (&x + 1);
        odd_series(&ratio, &ratio.square())
            .scaled(roots + 1)
            .with_bits(self.bits())
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        if self.radius() >= Magnitude::ONE {
            let anything = if self.is_finite() {
                Magnitude::ONE
            } else {
                Magnitude::INFINITE
            };
            return (
                Self::around_zero(anything, self.bits()),
                Self::around_zero(anything, self.bits()),
            );
        }
        let by_machine = self.by_machine(f64::sin).zip(self.by_machine(f64::cos));
        let (sin, cos) = by_machine.unwrap_or_else(|| self.midpoint().sin_cos_of_point());
        (sin.widened(self.radius()), cos.widened(self.radius()))
    }

    fn sin_cos_of_point(&self) -> (Self, Self) {
        if self.is_zero() {
            return (self.clone(), self.one());
        }
        let size = self.upper().exponent().max(0) as u64;
        super::check_bits(size as f64 * 8.0);
        let target = 2 * reduction(self.bits());
        let bits = self.bits() + 2 * target as u64 + 24;
        let (mut x, mut quarter_turns) = (self.with_bits(bits + size), 0);
        if x.upper() > Magnitude::ONE {
            let right_angle = Self::pi(x.bits()).scaled(-1);
            let count = (&x / &right_angle).nearest_integer();
            quarter_turns = count.modulo(&4i64.into()).saturated();
            x = (&x - right_angle * Self::integer(count, x.bits())).with_bits(bits);
        }
        // The versine 1-cos keeps its relative accuracy under doubling, with one product a step.
        let halvings = (x.upper().exponent() + target).max(0);
        let square = x.scaled(-halvings).square();
        let mut term = square.scaled(-1);
        let small = sum_series(term.clone(), |index| {
            term = -(&term * &square) / ((2 * index + 1) * (2 * index + 2));
            term.clone()
        });
        let versine = (0..halvings).fold(small, |v, _| v.scaled(2) - v.square().scaled(1));
        let sin = match x.sign() {
            Some(sign) => (versine.scaled(1) - versine.square()).sqrt() * sign,
            None => Self::around_zero(x.upper(), bits),
        };
        let (sin, cos) = (
            sin.with_bits(self.bits()),
            (-versine + 1).with_bits(self.bits()),
        );
        match quarter_turns {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    pub fn atan(&self) -> Self {
        let value = self
            .by_machine(f64::atan)
            .unwrap_or_else(|| self.midpoint().atan_of_point());
        value.widened(self.radius() / (self.lower() * self.lower() + Magnitude::ONE).scaled(-1))
    }

    fn atan_of_point(&self) -> Self {
        let target = reduction(self.bits());
        let mut x = self.with_bits(self.bits() + 2 * target as u64 + 24);
        let mut halvings = 0;
        while x.upper().exponent() >= -target {
            (x, halvings) = (&x / ((x.square() + 1).sqrt() + 1), halvings + 1);
        }
        odd_series(&x, &-x.square())
            .scaled(halvings)
            .with_bits(self.bits())
    }

    /// The angle of the point `(x, self)`, in `(-pi, pi]`. Unknown where the ball lies across the cut.
    pub fn atan2(&self, x: &Self) -> Self {
        let bits = self.bits().max(x.bits());
        match (x.sign(), self.sign()) {
            (Some(1), _) => (self / x).atan(),
            (Some(-1), Some(0)) => Self::pi(bits),
            (_, Some(side @ (1 | -1))) => Self::pi(bits).scaled(-1) * side - (x / self).atan(),
            _ => Self::unknown(bits),
        }
    }

    pub fn sinh_cosh(&self) -> (Self, Self) {
        let grown = self.exp();
        let shrunk = grown.recip();
        ((&grown - &shrunk).scaled(-1), (grown + shrunk).scaled(-1))
    }
}

#[test]
fn a_logarithm_undoes_the_exponential_on_both_sides_of_each_threshold() {
    for bits in [
        64,
        NEWTON_BITS,
        NEWTON_BITS + 1,
        BURST_BITS - 200,
        BURST_BITS,
    ] {
        for shift in [-40, -3, 0, 30] {
            let x = (Ball::integer(-3i64, bits) / 7).scaled(shift);
            let back = x.exp().ln();
            assert!(back.is_accurate(bits - 50) && (back - x).sign().unwrap_or(0) == 0);
        }
    }
}
