//! What an algorithm works in: the facts, the user's rules, and the cases that it splits into.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use super::facts::{Facts, Verdict};
use super::functions::{EXP, LN};
use super::term::{Condition, Term};

/// The rules that a user has added to the library's.
pub trait Rules {
    fn derivative(&self, _term: &Term, _x: &Term) -> Option<Term> {
        None
    }

    fn antiderivative(&self, _term: &Term, _x: &Term) -> Option<Term> {
        None
    }

    /// The integral from 0 to infinity.
    fn integral_from_zero(&self, _term: &Term, _x: &Term) -> Option<Term> {
        None
    }

    /// Whether there are rules for derivatives at all.
    fn has_derivatives(&self) -> bool {
        false
    }
}

struct NoRules;

impl Rules for NoRules {}

/// What a method comes to.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome<T> {
    /// The value, which holds if all the provisos do.
    Found {
        value: T,
        provisos: Vec<Condition>,
    },
    /// A proof that there is no value: a limit that does not exist, an equation without solutions.
    Impossible,
    GaveUp,
}

impl<T> Outcome<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Found { value, provisos } => Outcome::Found {
                value: change(value),
                provisos,
            },
            Self::Impossible => Outcome::Impossible,
            Self::GaveUp => Outcome::GaveUp,
        }
    }
}

/// Parameters are real here, unless they are dummies of another domain.
#[derive(Clone)]
pub struct Context<'a> {
    pub facts: Facts,
    pub rules: &'a dyn Rules,
    /// The terms in the parameters whose signs were needed and are not known.
    questions: Rc<RefCell<Vec<Term>>>,
    /// A positive variable that is as small as is needed.
    negligible: Option<Term>,
    /// A term that is meant to be positive, such as the length of a range. Its other sign is tried second.
    expected: Option<Term>,
}

impl<'a> Context<'a> {
    pub fn new(facts: &Facts, rules: &'a dyn Rules) -> Self {
        Self {
            facts: facts.with_real_unknowns(),
            rules,
            negligible: None,
            expected: None,
            questions: Rc::default(),
        }
    }

    /// Without assumptions or rules.
    pub fn plain() -> Self {
        Self::new(&Facts::none(), &NoRules)
    }

    pub fn assuming(&self, condition: &Condition) -> Self {
        Self {
            facts: self.facts.assuming(condition),
            ..self.clone()
        }
    }

    /// Where this positive variable is so small that each sign is as at 0.
    pub fn with_negligible(&self, variable: &Term) -> Self {
        Self {
            negligible: Some(variable.clone()),
            ..self.clone()
        }
    }

    pub fn expecting_positive(&self, term: Term) -> Self {
        Self {
            expected: Some(term),
            ..self.clone()
        }
    }

    /// The sign that a question is meant to have, if that is known.
    pub(super) fn expected_sign(&self, question: &Term) -> Option<i64> {
        Some(
            (self.expected.as_ref()? / question)
                .normal()
                .number()?
                .sign(),
        )
    }

    /// Runs a method, and gives the first question that it left open.
    pub(super) fn with_question<T>(&self, method: impl FnOnce(&Self) -> T) -> (T, Option<Term>) {
        let own = Self {
            questions: Rc::default(),
            ..self.clone()
        };
        let result = method(&own);
        (result, own.questions.take().into_iter().next())
    }

    /// Notes that a method needs the sign of this term, so that [`super::cases`] can try it again for each sign.
    pub fn ask(&self, term: &Term) {
        let is_parameter =
            |variable: &Term| matches!(variable.kind(), super::term::Kind::Symbol(_));
        let variables = term.variables();
        if variables.is_empty() || !variables.iter().all(is_parameter) || !term.is_finite() {
            return;
        }
        if !self.facts.is_surely_real(term) {
            // It may be real for one sign of what stands under a root or in a logarithm.
            let within = |part: &Term| {
                part.argument_of(&LN).cloned().or_else(|| {
                    Some(part.as_power())
                        .filter(|power| !power.exponent.is_integer())
                        .map(|power| power.base)
                })
            };
            let open = term
                .parts(&|part| within(part).is_some_and(|inner| self.facts.sign(&inner).is_none()));
            return open
                .iter()
                .filter_map(within)
                .take(1)
                .for_each(|inner| self.ask(&inner));
        }
        let factored = term.factored();
        let open = factored
            .factors()
            .into_iter()
            .filter(|factor| self.facts.sign(&factor.to_term()).is_none());
        // An even power is zero only for isolated values, which is settled once its base has a sign.
        let question = open
            .map(|factor| factor.base)
            .next()
            .unwrap_or_else(|| term.clone());
        let question = question
            .argument_of(&LN)
            .map_or(question.clone(), |inner| inner - 1);
        let exponent_in = |one: i64| (&question * one + 1).argument_of(&EXP).cloned();
        let question = exponent_in(1).or(exponent_in(-1)).unwrap_or(question);
        let question = if question.looks_negative() {
            -question
        } else {
            question
        };
        if self.facts.sign(&question).is_none() {
            self.questions.borrow_mut().push(question);
        }
    }

    /// The sign for all values of the parameters but isolated ones. If it is not known, it is asked for.
    pub fn sign(&self, term: &Term) -> Option<i64> {
        if let Some(small) = self.negligible.as_ref().filter(|small| term.has(small))
            && let Some(sign @ (1 | -1)) = self.facts.sign(&term.substitute(small, &Term::zero()))
        {
            return Some(sign);
        }
        let found =
            self.facts
                .signs(term)
                .and_then(|signs| match (signs.negative, signs.positive) {
                    _ if signs.single().is_some() => signs.single(),
                    (true, false) | (false, true)
                        if self.facts.is_generically_zero(term).is_no() =>
                    {
                        Some(if signs.positive { 1 } else { -1 })
                    }
                    _ => None,
                });
        if found.is_none() {
            if self.facts.is_zero(term).is_yes() {
                return Some(0);
            }
            self.ask(term);
        }
        found
    }

    /// The order of two real terms or infinities, by [`Self::sign`].
    pub fn compare(&self, a: &Term, b: &Term) -> Option<Ordering> {
        match (a.number(), b.number()) {
            (Some(a), Some(b)) => Some(a.cmp(b)),
            _ if a.is_finite() && b.is_finite() => Some(self.sign(&(a - b))?.cmp(&0)),
            _ => self.facts.compare(a, b),
        }
    }

    /// Whether it is zero, or else zero only for isolated values. If that depends on a sign, the sign is asked for.
    pub fn is_zero(&self, term: &Term) -> Option<bool> {
        let verdict = self.facts.is_generically_zero(term);
        if verdict == Verdict::Unknown {
            let is_parameter =
                |variable: &&Term| matches!(variable.kind(), super::term::Kind::Symbol(_));
            term.variables()
                .iter()
                .filter(is_parameter)
                .for_each(|parameter| self.ask(parameter));
        }
        verdict.known()
    }
}
