//! Quantiles: by a formula, by a search among the integers, or as close decimals.

use super::families::Quantile;
use super::tails::in_closed_form;
use super::{Distribution, Side, close_decimal, refined, wanted_bits};
use crate::number::{Ball, Integer, Magnitude};
use crate::numeric::monotone::zero_of_rising;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::LN;
use crate::symbolic::term::{Domain, Term};

/// The smaller tail at the quantile, and its probability.
fn smaller_tail(p: &Term, facts: &Facts) -> Option<(Side, Term)> {
    Some(if facts.sign(&(p * 2 - 1))? > 0 {
        (Side::Above, -p + 1)
    } else {
        (Side::AtMost, p.clone())
    })
}

impl Distribution {
    /// The least `x` at which the probability of at most `x` reaches `p`, which must be from 0 to 1.
    /// `None` where there is no closed form, unless the result will be rounded.
    pub fn quantile(&self, p: &Term, facts: &Facts) -> Option<Term> {
        let [least, most] = self.support();
        if p.is_zero() || (self.is_discrete() && self.at(self.family.variance, &[]).is_zero()) {
            return Some(if p.is_zero() {
                least
            } else {
                self.at(self.family.mean, &[])
            });
        }
        match self.family.quantile {
            _ if p.is_one() => Some(most),
            Quantile::Formula(text) => Some(self.at(text, &[("q", p)])),
            Quantile::Counted => self.counted(p, facts).map(Term::from),
            Quantile::Searched(path) => self.searched(path, smaller_tail(p, facts)?, facts),
            Quantile::Mirrored { centre, .. } if (p * 2).is_one() => Some(self.at(centre, &[])),
            Quantile::Mirrored { centre, above } => {
                let (side, share) = smaller_tail(p, facts)?;
                let found = self.searched(above, (Side::Above, share), facts)?;
                Some(if side == Side::Above {
                    found
                } else {
                    self.at(centre, &[]) * 2 - found
                })
            }
        }
    }

    /// The logarithm of a tail is close to linear along the path, so few steps find where it has this share.
    fn searched(
        &self,
        path: &'static str,
        (side, share): (Side, Term),
        facts: &Facts,
    ) -> Option<Term> {
        let at_start = self.at(path, &[("u", &Term::zero())]);
        if self.plain_tail(side, &at_start, facts)? == share {
            return Some(at_start);
        }
        if !self.is_numerical(&share) {
            return None;
        }
        let u = Term::dummy("u", Domain::Real);
        let x = self.at(path, &[("u", &u)]);
        let excess = (self.plain_tail(side, &x, facts)? / share).then(&LN)
            * if side == Side::Above { -1 } else { 1 };
        let tolerance = Magnitude::power_of_two(-(wanted_bits() as i64) - 16);
        let is_settled =
            |value: &Ball| value.radius() < tolerance || value.is_accurate(wanted_bits());
        let place = zero_of_rising(wanted_bits(), |place| {
            refined(&excess, &[(u.clone(), place.clone())], is_settled)
        })?;
        close_decimal(&x, &[(u, place)])
    }

    /// Whether the probability of at most `x` reaches `p`.
    fn reaches(&self, x: &Integer, p: &Term, facts: &Facts) -> Option<bool> {
        let (side, share) = smaller_tail(p, facts)?;
        let excess = (self.plain_tail(side, &x.clone().into(), facts)? - share)
            * if side == Side::Above { -1 } else { 1 };
        // Balls cannot show a tie.
        let by_balls = refined(&excess, &[], |_| true).and_then(|value| value.sign());
        Some(by_balls.or_else(|| facts.sign(&in_closed_form(&excess)))? >= 0)
    }

    fn counted(&self, p: &Term, facts: &Facts) -> Option<Integer> {
        let [least, most] = self.support();
        if !self.parameters.iter().all(Term::is_constant)
            || !self.at(self.family.mean, &[]).is_finite()
        {
            return None;
        }
        let reaches = |x: &Integer| {
            if most.integer().is_some_and(|most| x >= most) {
                Some(true)
            } else {
                self.reaches(x, p, facts)
            }
        };
        let (mut short, mut step) = (least.integer()? - 1, Integer::ONE);
        while !reaches(&(&short + &step))? {
            short = short + &step;
            step = step * 2;
        }
        // From here on `short` falls short, and `short+step` reaches.
        while !step.is_one() {
            step = step / 2;
            if !reaches(&(&short + &step))? {
                short = short + &step;
            }
        }
        Some(short + 1)
    }
}
