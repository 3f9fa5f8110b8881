//! The stairs that cancel jumps which come back in each period. Their height is the sum of the jumps so far.

use super::super::definite::moved_by_periods;
use super::search::{Seams, Taken};
use crate::symbolic::Context;
use crate::symbolic::functions::{CEIL, FLOOR};
use crate::symbolic::simplify::simplify;
use crate::symbolic::simplify::trigonometric::CIRCULAR;
use crate::symbolic::solve::periodic::{common_period, waves};
use crate::symbolic::solve::real::insert_in_order;
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Relation, Term};

/// Jumps at `place+k*period` for each whole `k`.
#[derive(Clone)]
struct Flight {
    place: Term,
    period: Term,
    /// In `k`.
    height: Term,
    /// How much of a jump the formula has taken at its very place.
    share_taken: Term,
}

impl Flight {
    /// One flight with a shorter period, if these take turns in it.
    fn merged(flights: Vec<Self>, k: &Term, cx: &Context) -> Vec<Self> {
        let (count, Some(first)) = (flights.len() as i64, flights.first()) else {
            return flights;
        };
        let follows = |(at, flight): (i64, &Self)| {
            let part = Term::fraction(at, count);
            let gaps = [
                &first.place + &first.period * &part - &flight.place,
                first.height.substitute(k, &(k + &part)) - &flight.height,
                &first.share_taken - &flight.share_taken,
            ];
            gaps.iter().all(|gap| cx.facts.is_zero(gap).is_yes())
        };
        if !(0..).zip(&flights).all(follows) {
            return flights;
        }
        vec![Self {
            period: &first.period / count,
            height: first.height.substitute(k, &(k / count)).expand(),
            ..first.clone()
        }]
    }

    /// What has the opposite jumps, and is constant between them.
    fn stairs(&self, x: &Term, k: &Term, cx: &Context) -> Option<Term> {
        let n = Term::dummy("n", Domain::Whole);
        let from_first = cx.assuming(&Condition::Is(n.clone(), Relation::NonNegative));
        let climbed = sum(&self.height, k, &Term::one(), &n, &from_first)?;
        // The formula of the sum must hold for the steps before the first too.
        let rise = &climbed - climbed.substitute(&n, &(&n - 1));
        if !cx
            .facts
            .is_zero(&(rise - self.height.substitute(k, &n)))
            .is_yes()
        {
            return None;
        }
        let turns = (x - &self.place) / &self.period;
        let after = climbed.substitute(&n, &turns.then(&FLOOR)) * &self.share_taken;
        let before =
            climbed.substitute(&n, &(turns.then(&CEIL) - 1)) * (Term::one() - &self.share_taken);
        let (varying, _) = (-after - before)
            .expand()
            .partition_terms(|term| term.has(x));
        Some(varying)
    }
}

impl Seams<'_> {
    /// The stairs for places that come back in each period. They are sought with an angle as the variable.
    pub(super) fn stairs(&self) -> Option<Term> {
        let hazards = self.hazards()?;
        let Some(first) = hazards.iter().find(|hazard| self.is_periodic(&hazard.term)) else {
            return Some(Term::zero());
        };
        let angle = CIRCULAR.angle(waves(&first.term, self.x).first()?)?.clone();
        let ([slope, offset], u) = (angle.linear_in(self.x)?, Term::dummy("u", Domain::Real));
        let in_angle = |term: &Term| {
            term.substitute(self.x, &((&u - &offset) / &slope))
                .transform(&|part| part.call().map(|_| part.map(Term::expand)))
        };
        let seams = Seams {
            x: &u,
            // A few periods cannot show that it is real in none, so the stairs of a kink are added in any case.
            integrand: &if self.is_kinked {
                Term::zero()
            } else {
                in_angle(self.integrand)
            },
            primitive: &in_angle(self.primitive),
            ..*self
        };
        let stairs = seams.stairs_in_angle()?.substitute(&u, &angle);
        Some(stairs.transform(&|part| part.is_step().then(|| part.map(Term::expand))))
    }

    fn stairs_in_angle(&self) -> Option<Term> {
        let mut hazards = self.hazards()?;
        hazards.retain(|hazard| self.is_periodic(&hazard.term));
        let all = hazards.iter().map(|hazard| hazard.term.square()).sum();
        let period = common_period(&all, self.x)?;
        // No common zero lies at the ends of this period.
        let from = &period / -1009;
        let mut places = Vec::new();
        for place in self.places(&hazards, &from, &(&from + &period))? {
            let mut turns = [0, 1, -2].into_iter();
            if turns.any(|turn| self.may_jump(&(&place + &period * turn))) {
                insert_in_order(&mut places, place, self.cx)?;
            }
        }
        let k = Term::dummy("k", Domain::Whole);
        let waving = self.primitive.terms().into_iter().filter(|term| {
            term.any(&mut |part| {
                part.has(self.x) && (part.is_step() || CIRCULAR.angle(part).is_some())
            })
        });
        let moved = moved_by_periods(&waving.sum(), self.x, &k, &period, self.cx);
        let flights: Vec<_> = places
            .into_iter()
            .map(|place| self.flight(&moved, place, &period, &k))
            .collect::<Option<_>>()?;
        Flight::merged(flights, &k, self.cx)
            .iter()
            .map(|flight| flight.stairs(self.x, &k, self.cx))
            .sum()
    }

    /// `moved` is the antiderivative, `k` periods further on.
    fn flight(&self, moved: &Term, place: Term, period: &Term, k: &Term) -> Option<Flight> {
        let sides @ [left, right] = &self.sides(moved, &place)?;
        let share_taken = match self.value_taken(moved, &place, sides) {
            Taken::Right | Taken::None => Term::one(),
            Taken::Left => Term::zero(),
            Taken::Mean => Term::fraction(1, 2),
        };
        let height = simplify(&(right - left), &self.cx.facts);
        (height.is_finite() && !height.hides(k)).then(|| Flight {
            place,
            period: period.clone(),
            height,
            share_taken,
        })
    }
}
