//! Limits along the whole numbers, which may exist where that along the reals does not, as for `Sin(Pi*n)`.

use super::one_sided;
use crate::symbolic::Context;
use crate::symbolic::functions::EXP;
use crate::symbolic::simplify::trigonometric::CIRCULAR;
use crate::symbolic::term::{Domain, Term};

/// So many subsequences are followed at most.
const LONGEST_PERIOD: i64 = 24;

/// A part that comes back to its value when its argument has grown by one turn.
struct Cycle {
    argument: Term,
    turn: Term,
}

fn cycle_of(part: &Term, n: &Term, cx: &Context) -> Option<Cycle> {
    let power = part.as_power();
    let (argument, turn) = match (CIRCULAR.angle(part), part.argument_of(&EXP)) {
        (Some(angle), _) => (angle.clone(), Term::pi() * 2),
        (_, Some(exponent)) if exponent.has(&Term::i()) => {
            (exponent.clone(), Term::pi() * Term::i() * 2)
        }
        _ if power.base == Term::i() => (power.exponent, 4.into()),
        _ if power.exponent.has(n) && cx.facts.sign(&power.base) == Some(-1) => {
            (power.exponent, 2.into())
        }
        _ => return None,
    };
    argument.has(n).then_some(Cycle { argument, turn })
}

struct Sequence<'a> {
    /// A positive dummy.
    n: &'a Term,
    cx: &'a Context<'a>,
}

impl Sequence<'_> {
    fn along_the_reals(&self, term: &Term) -> Option<Term> {
        one_sided(term, self.n, &Term::infinity(), 1, self.cx)
    }

    /// How many turns a cycle makes in one step, far out.
    fn frequency(&self, cycle: &Cycle) -> Option<Term> {
        self.along_the_reals(&(&cycle.argument / (&cycle.turn * self.n)))
            .filter(Term::is_finite)
    }

    /// The same values at the whole numbers, with the whole turns taken out of each cycle and each stair.
    fn unwound(&self, term: &Term) -> Term {
        term.transform(&|part| {
            if part.is_stair() {
                let (function, arguments) = part.call()?;
                let [slope, offset] = arguments[0].linear_in(self.n)?;
                return slope
                    .is_integer()
                    .then(|| slope * self.n + offset.then(function));
            }
            let cycle = cycle_of(part, self.n, self.cx)?;
            let turns = self.frequency(&cycle).filter(Term::is_integer)? * self.n;
            let rest = (&cycle.argument - turns * &cycle.turn).expand();
            Some(match (part.call(), part.as_power().base) {
                (Some((function, _)), _) => rest.then(function),
                (None, base) if base == Term::i() => base.pow(rest),
                (None, base) => (-base).pow(cycle.argument) * Term::from(-1).pow(rest),
            })
        })
    }

    fn cycles(&self, term: &Term) -> Vec<Cycle> {
        let parts = term.parts(&|part| part.has(self.n));
        parts
            .iter()
            .filter_map(|part| cycle_of(part, self.n, self.cx))
            .collect()
    }

    /// The number of steps after which each cycle and each stair has made whole turns, as far as there is one.
    fn period(&self, term: &Term) -> Option<i64> {
        let stairs = term.parts(&Term::is_stair);
        let slopes = stairs
            .iter()
            .filter_map(|stair| stair.children()[0].linear_in(self.n));
        let cycles = self.cycles(term);
        let frequencies = cycles.iter().filter_map(|cycle| self.frequency(cycle));
        let mut rates: Vec<_> = frequencies.chain(slopes.map(|[slope, _]| slope)).collect();
        rates.retain(Term::is_number);
        (1..=LONGEST_PERIOD).find(|period| rates.iter().all(|rate| (rate * *period).is_integer()))
    }

    /// Whether the whole numbers come as near as one likes to each phase, as they do for `Sin(n)`.
    fn meets_every_phase(&self, cycle: &Cycle) -> bool {
        let is_rational = |[slope, _]: [Term; 2]| slope.is_number() && !cycle.turn.is_number();
        let is_at_rest = || {
            self.along_the_reals(&cycle.argument)
                .is_some_and(|end| end.is_finite())
        };
        cycle.argument.linear_in(self.n).is_some_and(is_rational) || is_at_rest()
    }

    fn of_subsequence(&self, term: &Term) -> Option<Term> {
        let term = self.unwound(term);
        let is_sampled_fairly = || {
            let is_stepless = !term.any(&mut |part| part.is_step());
            is_stepless
                && self
                    .cycles(&term)
                    .iter()
                    .all(|cycle| self.meets_every_phase(cycle))
        };
        self.along_the_reals(&term)
            .filter(|end| !end.is_undefined() || is_sampled_fairly())
    }
}

/// The limit as the whole `variable` grows.
pub fn limit(term: &Term, variable: &Term, cx: &Context) -> Option<Term> {
    let n = Term::dummy("n", Domain::Positive);
    let (sequence, term) = (Sequence { n: &n, cx }, term.substitute(variable, &n));
    if let Some(end) = sequence
        .along_the_reals(&term)
        .filter(|end| !end.is_undefined())
    {
        return Some(end);
    }
    let period = sequence.period(&term)?;
    let ends: Vec<_> = (0..period)
        .map(|start| sequence.of_subsequence(&term.substitute(&n, &(&n * period + start))))
        .collect::<Option<_>>()?;
    for end in &ends[1..] {
        if !super::agree(end, &ends[0], cx)? {
            return Some(Term::undefined());
        }
    }
    ends.into_iter().next()
}

#[test]
fn only_the_whole_numbers_count() {
    use crate::symbolic::term::parse;
    let found = |text: &str| limit(&parse(text), &parse("n"), &Context::plain());
    for (text, end) in [
        ("Sin(Pi*Sqrt(n^2+n))^2", "1"),
        ("n*Sin(2*Pi*n+1/n)", "1"),
        ("(-1)^n*Cos(Pi*n)", "1"),
        ("n-2*Floor(n/2)+(-1)^n/2", "1/2"),
        ("Cos(Pi*n/3)", "Undefined"),
        ("Sin(n)", "Undefined"),
    ] {
        assert_eq!(found(text), Some(parse(end)), "{text}");
    }
    assert_eq!(found("Sin(Pi*n^2)"), None);
}
