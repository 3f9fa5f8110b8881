//! Problems whose solutions depend on the signs of parameters. One range of those is chosen, and becomes a proviso.

use crate::halt::effort::{self, SECOND};
use crate::symbolic::cases::{sign_for_positive_parameters, without_implied};
use crate::symbolic::functions::LAMBERT_W;
use crate::symbolic::stretches::stretches;
use crate::symbolic::term::{Condition, Relation, Term};
use crate::symbolic::{Context, Outcome};

const MOST_SPLITS: usize = 7;
/// After this many questions, only the sign that is preferred is followed.
const MOST_FULL_SPLITS: usize = 3;

/// Whether it holds a lower branch of Lambert's function, which is real only in some range of the parameters.
pub fn has_doubtful_branch(root: &Term) -> bool {
    root.any(&mut |part| {
        part.call().is_some_and(|(function, arguments)| {
            function.name == LAMBERT_W.name && arguments.len() == 2 && !part.is_constant()
        })
    })
}

/// The terms of the equations in a proviso. Such a proviso only says that a root holds where it does.
fn equations_in(proviso: &Condition) -> Vec<Term> {
    match proviso {
        Condition::Is(term, Relation::Zero | Relation::NonZero) => vec![term.clone()],
        Condition::Is(..) => Vec::new(),
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().flat_map(equations_in).collect()
        }
    }
}

/// A method that gives a list of solutions, and asks its context for the signs that it needs.
pub struct Search<'a, T> {
    pub unknowns: &'a [Term],
    pub method: &'a dyn Fn(&Context) -> Outcome<Vec<T>>,
    /// Whether a solution would be better given for one range.
    pub is_doubtful: fn(&T) -> bool,
}

struct Case<T> {
    solutions: Vec<T>,
    provisos: Vec<Condition>,
}

impl<T: PartialEq> Search<'_, T> {
    /// Positive parameters are preferred, and then the range with more solutions.
    pub fn run(&self, cx: &Context) -> Outcome<Vec<T>> {
        match self.split(cx, 0).unwrap_or_else(|doubtful| doubtful) {
            Outcome::Found { value, provisos } => Outcome::Found {
                value,
                provisos: plainer(provisos, cx),
            },
            other => other,
        }
    }

    /// An outcome that is left with doubts is the error.
    fn split(&self, cx: &Context, depth: usize) -> Result<Outcome<Vec<T>>, Outcome<Vec<T>>> {
        let (outcome, question) = cx.with_question(self.method);
        let is_clean = |solutions: &[T], provisos: &[Condition]| {
            (question.is_none() || !solutions.iter().any(self.is_doubtful))
                && provisos
                    .iter()
                    .all(|proviso| equations_in(proviso).is_empty())
        };
        let open_parameters = match &outcome {
            Outcome::Impossible => return Ok(outcome),
            Outcome::Found { value, provisos } if is_clean(value, provisos) => return Ok(outcome),
            Outcome::Found { provisos, .. } => provisos
                .iter()
                .flat_map(equations_in)
                .flat_map(|term| term.variables())
                .collect(),
            Outcome::GaveUp => Vec::new(),
        };
        let is_open = |term: &Term| {
            !self.unknowns.iter().any(|unknown| term.has(unknown)) && cx.facts.sign(term).is_none()
        };
        let question = question.into_iter().chain(open_parameters).find(is_open);
        match question
            .filter(|_| depth < MOST_SPLITS)
            .and_then(|question| self.answer(&question, cx, depth))
        {
            Some(Case {
                solutions,
                provisos,
            }) => Ok(Outcome::Found {
                value: solutions,
                provisos,
            }),
            None => Err(outcome),
        }
    }

    /// The solutions where a term is positive, if there are such parameters, and the solutions are clean there.
    fn where_positive(&self, term: &Term, cx: &Context, depth: usize) -> Option<Case<T>> {
        let within = cx.assuming(&Condition::positive(term.clone()));
        effort::bounded(SECOND / 4, || {
            within.facts.samples(std::slice::from_ref(term)).next()?;
            match self.split(&within, depth + 1) {
                Ok(Outcome::Found { value, provisos }) => Some(Case {
                    solutions: value,
                    provisos,
                }),
                _ => None,
            }
        })
    }

    fn answer(&self, question: &Term, cx: &Context, depth: usize) -> Option<Case<T>> {
        let preferred = sign_for_positive_parameters(question, &cx.facts);
        let positive = question * preferred.unwrap_or(1);
        let first = self.where_positive(&positive, cx, depth);
        let second = if first.is_some() && depth >= MOST_FULL_SPLITS {
            None
        } else {
            self.where_positive(&-&positive, cx, depth)
        };
        let (mut case, positive) = match (first, second) {
            (Some(first), Some(second))
                if first.solutions == second.solutions && first.provisos == second.provisos =>
            {
                return Some(first);
            }
            (Some(first), Some(second))
                if preferred.is_none() && second.solutions.len() > first.solutions.len() =>
            {
                (second, -positive)
            }
            (Some(first), _) => (first, positive),
            (None, second) => (second?, -positive),
        };
        case.provisos.insert(0, Condition::positive(positive));
        Some(case)
    }
}

/// Provisos on one parameter, as the ends of the range in which they hold.
fn as_bounds(provisos: &[Condition], cx: &Context) -> Option<Vec<Condition>> {
    let all = Condition::All(provisos.to_vec());
    let mut parameters: Vec<_> = all.terms().iter().flat_map(Term::variables).collect();
    parameters.dedup();
    let [parameter] = &parameters[..] else {
        return None;
    };
    let [range] = &stretches(
        &all,
        parameter,
        [&-Term::infinity(), &Term::infinity()],
        &Context::plain(),
    )?[..] else {
        return None;
    };
    let bound = |gap: Term, is_closed: bool| {
        gap.is_finite().then(|| {
            Condition::Is(
                gap,
                if is_closed {
                    Relation::NonNegative
                } else {
                    Relation::Positive
                },
            )
        })
    };
    let bounds: Vec<_> = [
        bound(parameter - &range.from, range.has_from),
        bound(&range.to - parameter, range.has_to),
    ]
    .into_iter()
    .flatten()
    .collect();
    let within = cx.facts.assuming(&Condition::All(bounds.clone()));
    let is_confirmed = within
        .samples(&parameters)
        .all(|sample| sample.may_meet(&all));
    (range.from != range.to && is_confirmed).then_some(bounds)
}

fn plainer(provisos: Vec<Condition>, cx: &Context) -> Vec<Condition> {
    let provisos = effort::bounded(SECOND / 20, || as_bounds(&provisos, cx)).unwrap_or(provisos);
    let mut unscaled = |term: &Term| {
        let (_, rest) = term.partition_factors(|factor| factor.to_term().is_plainly_positive());
        if rest.is_constant() {
            term.clone()
        } else {
            rest.scaled(&rest.coefficient().abs().recip())
        }
    };
    without_implied(
        provisos
            .iter()
            .map(|proviso| proviso.map(&mut unscaled))
            .collect(),
        &cx.facts,
    )
}

#[test]
fn an_inverse_step_carries_the_range_in_which_it_holds() {
    use crate::symbolic::term::parse;
    for (equation, root, positive) in [
        ("x^a-b", "b^(1/a)", &["b"][..]),
        ("ArcTan(x)-a", "Tan(a)", &["a+Pi/2", "Pi/2-a"]),
        ("x*Exp(x)-a", "LambertW(a)", &["a"]),
    ] {
        let x = parse("x");
        let search = Search {
            unknowns: std::slice::from_ref(&x),
            method: &|cx| super::solve(&parse(equation), &x, cx),
            is_doubtful: has_doubtful_branch,
        };
        let provisos = positive
            .iter()
            .map(|text| Condition::positive(parse(text)))
            .collect();
        assert_eq!(
            search.run(&Context::plain()),
            Outcome::Found {
                value: vec![parse(root)],
                provisos
            }
        );
    }
}
