//! Jumps of logarithms whose arguments cross the cut at places that have no short name. Only numbers can show them.

use super::search::Seams;
use crate::number::Ball;
use crate::symbolic::facts::Sample;
use crate::symbolic::functions::LN;
use crate::symbolic::term::Term;

const PARAMETER_SAMPLES: usize = 2;
/// The line is walked in so many steps on each side of 0. They grow longer further out.
const STEPS: i64 = 24;
const HALVINGS: usize = 30;
/// A crossing is known to within much less than `2^-(2*CLOSENESS)`.
const CLOSENESS: i64 = 9;

impl Seams<'_> {
    /// The arguments of logarithms, also of those in a `RootSum`, that may wander about in the complex plane.
    fn wandering_arguments(&self) -> Vec<Term> {
        let is_complex = |part: &Term| part.is_constant() && !self.cx.facts.is_surely_real(part);
        let keeps_its_height = |argument: &Term| {
            (argument.linear_in(self.x)).is_some_and(|[slope, _]| slope.is_plainly_real())
        };
        let wanders = |argument: &Term| {
            argument.has(self.x)
                && !keeps_its_height(argument)
                && argument.any(&mut |part| is_complex(part))
        };
        let written_out = self.primitive.replace(&Term::over_roots);
        let logarithms = written_out.parts(&|part| part.argument_of(&LN).is_some_and(wanders));
        logarithms
            .iter()
            .filter_map(|call| call.argument_of(&LN).cloned())
            .collect()
    }

    /// The places, nearly, at which an argument goes from one side of the real axis to the other.
    fn crossings(&self, argument: &Term, sample: &Sample) -> Vec<Term> {
        let side = |place: &Term| {
            let value = sample.value_with(argument, self.x, place, Ball::MACHINE_BITS)?;
            value.im.sign().filter(|sign| *sign != 0)
        };
        let crossing = |mut low: Term, mut high: Term| {
            let first = side(&low).filter(|first| side(&high) == Some(-first))?;
            for _ in 0..HALVINGS {
                let middle = (&low + &high) / 2;
                if side(&middle) == Some(first) {
                    low = middle
                } else {
                    high = middle
                }
            }
            Some(low)
        };
        let place = |step: i64| Term::fraction(41 * step + 7, 10 * (STEPS + 1 - step.abs()));
        (-STEPS..STEPS)
            .filter_map(|step| crossing(place(step), place(step + 1)))
            .collect()
    }

    /// Whether the formula is seen to jump at such a crossing.
    pub(super) fn jumps_at_a_crossing(&self) -> bool {
        let count = if self.primitive.variables().len() > 1 {
            PARAMETER_SAMPLES
        } else {
            1
        };
        let jumps = |argument: &Term| {
            let mut samples = self
                .cx
                .facts
                .samples(std::slice::from_ref(self.primitive))
                .take(count);
            samples.any(|sample| {
                let mut places = self.crossings(argument, &sample).into_iter();
                places.any(|place| self.jumps_for(&place, &sample, CLOSENESS) == Some(true))
            })
        };
        self.wandering_arguments().iter().any(jumps)
    }
}

#[test]
fn a_jump_within_a_sum_over_roots_is_seen() {
    use crate::symbolic::{Context, term::parse};
    let jumps = |body: &str| {
        let seams = Seams {
            x: &parse("x"),
            integrand: &Term::zero(),
            primitive: &parse(&format!("RootSum(t^3+t+1,t,{body})")),
            cx: &Context::plain(),
            is_kinked: false,
            gaps: &super::search::Gaps::default(),
        };
        seams.jumps_at_a_crossing()
    };
    assert!(jumps("I*Ln(I*x-t)"));
    assert!(!jumps("t*Ln(x^3-t)"));
}
