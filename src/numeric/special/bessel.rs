//! Bessel's and Airy's functions: by power series near the origin, and by Hankel's series far from it.

use super::gamma::gamma_of_thirds;
use super::generalized::{asymptotic, entire};
use super::{
    Z, exact_integer, integer, perturbed, pi, power, real_if, reciprocal_gamma, size, with_bits,
};

fn far_k(order: &Z, z: &Z) -> Option<Z> {
    let half = integer(1i64, z.bits()).scaled(-1);
    Some(
        asymptotic(&(&half + order), &(half - order), &z.scaled(1))?
            * pi(z.bits()).scaled(-1).sqrt()
            / z.sqrt()
            * (-z).exp(),
    )
}

/// `J` and `Y` for a large argument on the right, from Hankel's functions.
fn far_j_and_y(order: &Z, z: &Z) -> Option<[Z; 2]> {
    if !super::is_on_the_right(z) {
        return None;
    }
    let turn = (order * pi(z.bits())).scaled(-1).times_i().exp();
    let (first, second) = (
        far_k(order, &-z.times_i())? / &turn,
        far_k(order, &z.times_i())? * turn,
    );
    let values =
        [-(&first - &second).times_i(), -(first + second)].map(|value| value / pi(z.bits()));
    Some(values.map(|value| real_if(order.is_real() && z.is_real(), value)))
}

fn by_series(order: &Z, z: &Z, sign: i64) -> Z {
    let half = z.scaled(-1);
    entire(&[], &[order + 1], &(half.square() * sign))
        * power(&half, order)
        * reciprocal_gamma(&(order + 1))
}

/// `J` if `sign` is -1, and `I` if it is 1.
pub fn bessel(order: &Z, z: &Z, sign: i64) -> Z {
    match exact_integer(order) {
        Some(n) if n.is_negative() => {
            return bessel(&-order, z, sign) * if n.is_even() { 1 } else { sign };
        }
        Some(n) if z.re.sign() == Some(-1) => {
            return bessel(order, &-z, sign) * if n.is_even() { 1 } else { -1 };
        }
        _ => {}
    }
    // The argument is turned by so many right angles onto the right, where Hankel's series holds.
    let quarters = match (sign, z.im.sign()) {
        (-1, _) if super::is_on_the_right(z) => 0,
        (-1, Some(side)) if side != 0 => -2 * side,
        (1, Some(1)) => -1,
        (1, Some(-1)) => 1,
        (1, Some(0)) if z.re.is_positive() => 1,
        _ => return by_series(order, z, sign),
    };
    let turned = (0..quarters.rem_euclid(4)).fold(z.clone(), |z, _| z.times_i());
    let far = far_j_and_y(order, &turned).map(|[j, _]| {
        let turn = (order * pi(z.bits()) * quarters).scaled(-1).times_i().exp();
        real_if(z.is_real() && order.is_real(), j / turn)
    });
    far.unwrap_or_else(|| by_series(order, z, sign))
}

/// `Y` if `sign` is -1, and `K` if it is 1.
pub fn bessel_second_kind(order: &Z, z: &Z, sign: i64) -> Z {
    let far = if sign < 0 {
        far_j_and_y(order, z).map(|[_, y]| y)
    } else {
        far_k(order, z)
    };
    if let Some(value) = far {
        return value;
    }
    let value = perturbed(order, [order, z], |inputs| {
        let [order, z] =
            inputs.map(|value| with_bits(&value, value.bits() + (3.0 * size(z).min(1e5)) as u64));
        let (sine, cosine) = (&order * pi(z.bits())).sin_cos();
        let (own, mirrored) = (by_series(&order, &z, sign), by_series(&-&order, &z, sign));
        if sign < 0 {
            (own * cosine - mirrored) / sine
        } else {
            (mirrored - own) * pi(z.bits()).scaled(-1) / sine
        }
    });
    with_bits(&value, z.bits())
}

/// `Ai`, or `Bi` if `is_growing`, or the derivative of either.
pub fn airy(z: &Z, is_growing: bool, is_derivative: bool) -> Z {
    let bits = z.bits();
    let phase_size = size(z).powf(1.5);
    if phase_size > 2.0 * bits as f64 {
        return far_airy(z, is_growing, is_derivative);
    }
    let z = with_bits(z, bits + 16 + (2.0 * phase_size.min(1e5)) as u64);
    let (three, step) = (integer(3i64, z.bits()), z.square() * &z / 9);
    let third = |n: i64| integer(n, z.bits()) / 3;
    let (even, odd) = match is_derivative {
        true => (
            entire(&[], &[third(5)], &step) * z.square().scaled(-1),
            entire(&[], &[third(1)], &step),
        ),
        false => (
            entire(&[], &[third(2)], &step),
            entire(&[], &[third(4)], &step) * &z,
        ),
    };
    let [of_one_third, of_two_thirds] = gamma_of_thirds(z.bits());
    let (even, odd) = (
        even / (three.pow(&third(2)) * of_two_thirds),
        odd / (three.pow(&third(1)) * of_one_third),
    );
    with_bits(
        &if is_growing {
            (even + odd) * three.sqrt()
        } else {
            even - odd
        },
        bits,
    )
}

/// For a large argument, by Bessel functions of the orders 1/3 and 2/3. The formula for each real half-axis holds in
/// the whole half-plane around it.
fn far_airy(x: &Z, is_growing: bool, is_derivative: bool) -> Z {
    let bits = x.bits();
    let distance = if x.re.is_positive() { x.clone() } else { -x };
    let (order, phase) = (
        integer(1 + i64::from(is_derivative), bits) / 3,
        (&distance * distance.sqrt()).scaled(1) / 3,
    );
    let root = integer(3i64, bits).sqrt();
    let scale = if is_derivative {
        distance
    } else {
        distance.sqrt()
    } / &root;
    let turn = if is_derivative { -1 } else { 1 };
    let pair = |sign: i64, weight: i64| {
        bessel(&-&order, &phase, sign) + bessel(&order, &phase, sign) * weight
    };
    scale
        * match (x.re.is_positive(), is_growing) {
            (true, false) => bessel_second_kind(&order, &phase, 1) * turn / pi(bits),
            (true, true) => pair(1, 1),
            (false, false) => pair(-1, turn) * turn / root,
            (false, true) => pair(-1, -turn),
        }
}
