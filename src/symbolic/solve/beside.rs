//! Roots that are nearer to a singular point than cells of machine numbers reach, as that of `Ln(x)+50` is to 0.

use super::located::Curve;
use crate::number::{Ball, Rational};

/// The least distance that is looked at is 2 to the minus this.
const CLOSEST: i64 = 4096;
/// More changes of sign than this are taken to go on without end.
const MOST_ROOTS: usize = 3;

/// One side of a point: above it for 1, and below it for -1.
pub(super) struct Approach<'a> {
    pub curve: &'a Curve<'a>,
    pub centre: &'a Rational,
    pub side: i64,
}

fn distance(closeness: i64) -> Rational {
    Rational::from(2).pow(-closeness)
}

impl Approach<'_> {
    fn value(&self, distance: &Rational, digits: u64) -> Option<Rational> {
        // The distance must still show when it is added to a number near 1.
        let bits = Ball::bits_for(digits) + 128 + 2 * distance.bits();
        self.curve
            .value(&(self.centre + distance * self.side), bits)
    }

    /// The root between two closenesses at which the signs differ. `None` if it is a pole.
    fn bisected(&self, [mut far, mut near]: [i64; 2], digits: u64) -> Option<Rational> {
        let outer = self.value(&distance(far), digits)?;
        let is_outside =
            |distance: &Rational| Some(self.value(distance, digits)?.sign() == outer.sign());
        while near - far > 1 {
            let middle = far.midpoint(near);
            if is_outside(&distance(middle))? {
                far = middle
            } else {
                near = middle
            }
        }
        let (mut far, mut near) = (distance(far), distance(near));
        for _ in 0..Ball::bits_for(digits + 5) {
            let middle = (&far + &near) / 2;
            if is_outside(&middle)? {
                far = middle
            } else {
                near = middle
            }
        }
        (self.value(&far, digits)?.abs() < outer.abs()).then(|| self.centre + far * self.side)
    }

    /// The roots within a reach at which the sign changes. `None` if they crowd towards the point.
    pub fn roots(&self, reach: f64, digits: u64) -> Option<Vec<Rational>> {
        let first = (-reach.log2() as i64).max(8);
        let closenesses = std::iter::successors(Some(first), |last| Some(last + last / 8));
        let sign =
            |closeness: i64| Some((closeness, self.value(&distance(closeness), digits)?.sign()));
        let signs = closenesses
            .take_while(|closeness| *closeness <= CLOSEST)
            .map_while(sign);
        let signs: Vec<_> = signs.filter(|(_, sign)| *sign != 0).collect();
        let changes: Vec<_> = signs
            .windows(2)
            .filter(|pair| pair[0].1 != pair[1].1)
            .collect();
        let root = |pair: &&[(i64, i64)]| self.bisected([pair[0].0, pair[1].0], digits);
        (changes.len() <= MOST_ROOTS).then(|| changes.iter().filter_map(root).collect())
    }
}

#[test]
fn roots_beside_a_singular_point_are_found_unless_they_crowd() {
    use crate::symbolic::term::parse;
    let roots = |text: &str| {
        let curve = Curve {
            term: &parse(text),
            x: &parse("x"),
        };
        Approach {
            curve: &curve,
            centre: &Rational::ZERO,
            side: 1,
        }
        .roots(1e-15, 10)
    };
    let found = roots("(Ln(x)+50)*(Ln(x)+300)").unwrap();
    let logarithms = found
        .iter()
        .map(|root| Ball::rational(root, 64).to_f64().ln());
    assert!(
        found.len() == 2
            && logarithms
                .zip([50.0, 300.0])
                .all(|(found, size)| (found + size).abs() < 1e-11)
    );
    assert_eq!(roots("1/(x-10^(-30)/3)"), Some(Vec::new()));
    assert_eq!(roots("Sin(Ln(x))"), None);
}
