//! Elliptic integrals, from Carlson's symmetric forms by his duplication theorem.

use super::{Z, integer, is_negligible, pi, widened};
use crate::halt;
use crate::number::{Ball, Magnitude};

/// `RF(x, y, z)` and `RD(x, y, z)`. Each step brings the arguments four times nearer to each other, and once they
/// are near, each integral is its value at their mean, up to the square of the spread.
fn symmetric(mut arguments: [Z; 3]) -> [Z; 2] {
    let bits = arguments[2].bits();
    let mut sum = integer(0i64, bits);
    for step in 0..bits as i64 + 200 {
        halt::poll();
        let [x, y, z] = &arguments;
        let (mean, weighted) = ((x + y + z) / 3, (x + y + z * 3) / 5);
        if !mean.is_finite() {
            break;
        }
        let spread =
            ((x - z).upper() + (y - z).upper()) / (mean.re.lower() + mean.im.lower()).scaled(-1);
        // The radii of the arguments may keep the spread from ever becoming negligible.
        let wanted = if step > bits as i64 / 4 + 60 {
            8
        } else {
            bits / 2
        };
        if is_negligible(spread, Magnitude::ONE, wanted) {
            let near = |value: Z| {
                let (error, is_real) = (
                    value.upper() * spread * spread.scaled(2),
                    arguments.iter().all(Z::is_real),
                );
                widened(value, error, is_real)
            };
            return [
                near(mean.sqrt().recip()),
                near((&weighted * weighted.sqrt()).recip().scaled(-2 * step)) + sum * 3,
            ];
        }
        let [a, b, c] = arguments.each_ref().map(Z::sqrt);
        let shift = &a * &b + (a + b) * &c;
        sum = sum + (c * (z + &shift)).recip().scaled(-2 * step);
        arguments = arguments.map(|value| (value + &shift).scaled(-2));
    }
    [Z::unknown(bits), Z::unknown(bits)]
}

/// The integrals of the first and the second kind, up to the angle with this sine and this squared cosine.
fn up_to(sine: &Z, cosine_squared: Z, m: &Z) -> [Z; 2] {
    let weight = m * sine.square();
    let [first, third] = symmetric([cosine_squared, -&weight + 1, integer(1i64, m.bits())]);
    [sine * &first, sine * (first - weight * third / 3)]
}

/// `K` and `E`.
pub fn complete_elliptic(m: &Z) -> [Z; 2] {
    up_to(&integer(1i64, m.bits()), integer(0i64, m.bits()), m)
}

/// `F` and `E`. Each half turn of the angle adds twice the complete integral.
pub fn incomplete_elliptic(angle: &Z, m: &Z) -> [Z; 2] {
    let bits = angle.bits();
    if !angle.is_finite() {
        return [Z::unknown(bits), Z::unknown(bits)];
    }
    let turns = Z::from(Ball::integer(
        (&angle.re / Ball::pi(bits)).nearest_integer(),
        bits,
    ));
    let (sine, cosine) = (angle - &turns * pi(bits)).sin_cos();
    let [first, second] = up_to(&sine, cosine.square(), m);
    if turns.is_zero() {
        return [first, second];
    }
    let [k, e] = complete_elliptic(m);
    [first + k * turns.scaled(1), second + e * turns.scaled(1)]
}
