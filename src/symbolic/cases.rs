//! Problems whose answer depends on the signs of parameters.
//!
//! A method that needs a sign asks for it and gives up. It is then run again for each sign, and the results are
//! joined: into one formula if there is one, or else into the value where the problem converges, or else into that
//! where the parameters are positive or the value is real. The range that was chosen is a proviso.

use super::facts::Facts;
use super::functions::{ABS, SIGN};
use super::simplify::{simplify, trigonometric};
use super::term::{Condition, Kind, Piece, Relation, Term};
use super::{Context, Outcome};
use crate::halt::effort;

/// After this many questions, only the case that is preferred is followed.
const MOST_FULL_SPLITS: usize = 4;
const MOST_SPLITS: usize = 8;

type Method<'m> = &'m dyn Fn(&Context) -> Option<Term>;

#[derive(Clone)]
struct Case {
    value: Term,
    provisos: Vec<Condition>,
}

impl Case {
    fn provided(mut self, condition: Condition) -> Self {
        self.provisos.insert(0, condition);
        self
    }
}

/// The method gives `Undefined` for what it has proved not to exist, and `None` where it gives up.
pub fn explore(cx: &Context, allowance: u64, method: Method) -> Outcome<Term> {
    let found = effort::bounded(3 * allowance, || {
        split(cx, &|cx| effort::bounded(allowance, || method(cx)), 0)
    });
    match found {
        Some(Case { value, provisos }) if value.is_undefined() && provisos.is_empty() => {
            Outcome::Impossible
        }
        Some(Case { value, provisos }) => Outcome::Found {
            value,
            provisos: without_implied(provisos, &cx.facts),
        },
        None => Outcome::GaveUp,
    }
}

pub(super) fn without_implied(mut provisos: Vec<Condition>, facts: &Facts) -> Vec<Condition> {
    for at in (0..provisos.len()).rev() {
        let mut others = provisos.clone();
        let proviso = others.remove(at);
        if facts
            .assuming(&Condition::All(others.clone()))
            .holds(&proviso)
            .is_yes()
        {
            provisos = others;
        }
    }
    provisos
}

/// The sign that the question has where all its parameters are positive, as far as the facts let them be.
pub(super) fn sign_for_positive_parameters(question: &Term, facts: &Facts) -> Option<i64> {
    let mut facts = facts.clone();
    for variable in question
        .variables()
        .into_iter()
        .filter(|variable| matches!(variable.kind(), Kind::Symbol(_)))
    {
        if facts.sign(&variable).is_none() {
            facts = facts.assuming(&Condition::positive(variable));
        }
    }
    facts.sign(question).filter(|sign| *sign != 0)
}

fn looks_complex(value: &Term) -> bool {
    value.any(&mut |part| {
        *part == Term::i() || (part.as_power().base.small() == Some(-1) && !part.is_number())
    })
}

fn split(cx: &Context, method: Method, depth: usize) -> Option<Case> {
    let question = match cx.with_question(method) {
        (Some(value), _) => {
            return Some(Case {
                value,
                provisos: Vec::new(),
            });
        }
        (None, question) => question.filter(|_| depth < MOST_SPLITS)?,
    };
    let preferred = sign_for_positive_parameters(&question, &cx.facts);
    let first_side = preferred
        .or(cx.expected_sign(&question))
        .filter(|side| *side != 0)
        .unwrap_or(1);
    let conditions = [1, -1].map(|side| Condition::positive(&question * (side * first_side)));
    let first = split(&cx.assuming(&conditions[0]), method, depth + 1);
    let is_enough =
        depth >= MOST_FULL_SPLITS && first.as_ref().is_some_and(|case| case.value.is_finite());
    let second = if is_enough {
        None
    } else {
        split(&cx.assuming(&conditions[1]), method, depth + 1)
    };
    if let (Some(first), Some(second)) = (&first, &second)
        && let Some(joined) = join(cx, &conditions, [first, second], preferred.is_none())
    {
        return Some(joined);
    }
    let [first_condition, second_condition] = conditions;
    let converges = |case: &Option<Case>| case.as_ref().is_some_and(|case| case.value.is_finite());
    let is_complex =
        |case: &Option<Case>| case.as_ref().is_some_and(|case| looks_complex(&case.value));
    if preferred.is_none() && converges(&second) && is_complex(&first) && !is_complex(&second) {
        second.map(|case| case.provided(second_condition))
    } else if converges(&first) || (first.is_some() && !converges(&second)) {
        // Where one case was given up, a divergence in the other says too little.
        first
            .filter(|case| case.value.is_finite() || second.is_some())
            .map(|case| case.provided(first_condition))
    } else {
        second
            .filter(|case| case.value.is_finite())
            .map(|case| case.provided(second_condition))
    }
}

/// One case for both signs. Where neither sign is preferred, its value may be piecewise.
fn join(
    cx: &Context,
    conditions: &[Condition; 2],
    cases: [&Case; 2],
    may_be_piecewise: bool,
) -> Option<Case> {
    let sides = conditions
        .clone()
        .map(|condition| cx.facts.assuming(&condition));
    // The provisos of each case are kept, so they must cost the other case nothing.
    let costs_nothing = |at: usize| {
        cases[at].provisos.iter().all(|proviso| {
            cases[1 - at].provisos.contains(proviso) || sides[1 - at].holds(proviso).is_yes()
        })
    };
    if !costs_nothing(0) || !costs_nothing(1) {
        return None;
    }
    let mut provisos = cases[0].provisos.clone();
    provisos.extend(
        cases[1]
            .provisos
            .iter()
            .filter(|proviso| !cases[0].provisos.contains(proviso))
            .cloned(),
    );
    let (first, second) = (&cases[0].value, &cases[1].value);
    if first == second {
        return Some(Case {
            value: first.clone(),
            provisos,
        });
    }
    let question = conditions[0].terms().remove(0);
    if !first.is_finite() || !second.is_finite() {
        let is_odd = first.infinity_sign().is_some() && *first == -second;
        // The zeros of a wave are the very values that are meant, such as the whole numbers.
        if trigonometric::occurs_in(&question) {
            provisos.push(Condition::Is(question.clone(), Relation::NonZero));
        }
        return is_odd.then(|| Case {
            value: first * question.then(&SIGN),
            provisos,
        });
    }
    let fits = |formula: &Term| {
        (0..2).all(|at| {
            let facts = sides[at].assuming(&Condition::All(provisos.clone()));
            facts
                .is_zero(&facts.refine(&(formula - &cases[at].value)))
                .is_yes()
        })
    };
    let (size, sign) = (question.then(&ABS), question.then(&SIGN));
    let even = if question.is_variable() {
        first.substitute(&question, &size)
    } else {
        first * &size / &question
    };
    let mut formulas = vec![
        first.clone(),
        second.clone(),
        cx.facts.refine(&even),
        first * &sign,
        cx.facts.refine(&even) * sign,
    ];
    if may_be_piecewise {
        formulas.push(Term::piecewise(
            [
                Piece {
                    value: first.clone(),
                    condition: conditions[0].clone(),
                },
                Piece {
                    value: second.clone(),
                    condition: Condition::TRUE,
                },
            ],
            &cx.facts,
        ));
    }
    let value = formulas.into_iter().find(fits)?;
    Some(Case {
        value: if matches!(value.kind(), Kind::Piecewise(_)) {
            value
        } else {
            simplify(&value, &cx.facts)
        },
        provisos,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    fn by_sign(question: &str, positive: &str, negative: &str) -> Outcome<Term> {
        explore(&Context::plain(), effort::SECOND, &|cx| {
            Some(parse(if cx.sign(&parse(question))? > 0 {
                positive
            } else {
                negative
            }))
        })
    }

    #[test]
    fn cases_are_joined_or_become_a_proviso() {
        let found = |value: &str, provisos: &[&str]| Outcome::Found {
            value: parse(value),
            provisos: provisos
                .iter()
                .map(|text| Condition::positive(parse(text)))
                .collect(),
        };
        assert_eq!(by_sign("a", "Pi/a", "-Pi/a"), found("Pi/Abs(a)", &[]));
        assert_eq!(
            by_sign("s-2", "Infinity", "1/(2-s)"),
            found("1/(2-s)", &["2-s"])
        );
        assert_eq!(by_sign("a", "1", "Exp(a)"), found("1", &["a"]));
        assert_eq!(by_sign("a", "Undefined", "Undefined"), Outcome::Impossible);
    }
}
