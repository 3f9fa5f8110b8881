//! A function's rules as a decision tree on the tops of its arguments. It leaves the few rules that may match.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

use super::{Guard, RuleBase};
use crate::expr::{Expr, Symbol};

/// Up to this many cases are searched, and more are hashed.
const MOST_SEARCHED: usize = 8;
/// A rule that takes any top stands in every branch. So the tree stops at this many copies of each rule on average.
const COPIES_PER_RULE: usize = 16;

/// What a pattern can ask of the top of an argument: a kind, and a number that tells those of the kind apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Top {
    kind: usize,
    which: i64,
}

impl Top {
    pub fn of_call(head: Symbol, arity: usize) -> Self {
        Self {
            kind: 2 + arity,
            which: head.index() as i64,
        }
    }

    /// `None` for a kind of value that the tree does not tell apart. A decimal may equal an integer.
    #[inline(always)]
    pub fn of(value: &Expr) -> Option<Self> {
        match value {
            Expr::Int(n) => Some(Self { kind: 0, which: *n }),
            Expr::Symbol(name) => Some(Self {
                kind: 1,
                which: name.index() as i64,
            }),
            Expr::Call(call) => Some(Self::of_call(call.head(), call.len())),
            _ => None,
        }
    }
}

pub(super) struct Choice {
    /// The numbers of the rules that may match, in the order tried.
    rules: Box<[usize]>,
    switch: Option<Box<Switch>>,
}

struct Switch {
    argument: usize,
    cases: Vec<(Top, Choice)>,
    /// The places of the cases, if they are many.
    places: FxHashMap<Top, usize>,
    otherwise: Choice,
}

impl Choice {
    fn new(base: &RuleBase, rules: Vec<usize>, first_argument: usize, budget: &mut usize) -> Self {
        let switch = Switch::new(base, &rules, first_argument, budget).map(Box::new);
        Self {
            rules: rules.into(),
            switch,
        }
    }

    #[inline(always)]
    pub fn candidates(&self, values: &[Expr]) -> &[usize] {
        let mut choice = self;
        while let Some(switch) = &choice.switch
            && let Some(top) = Top::of(&values[switch.argument])
        {
            let case = if switch.cases.len() <= MOST_SEARCHED {
                switch.cases.iter().find(|(known, _)| *known == top)
            } else {
                switch.hashed(top)
            };
            choice = case.map_or(&switch.otherwise, |(_, next)| next);
        }
        &choice.rules
    }
}

impl Switch {
    /// Asks about the first argument, from `first_argument` on, of which some rule wants a certain top.
    fn new(
        base: &RuleBase,
        rules: &[usize],
        first_argument: usize,
        budget: &mut usize,
    ) -> Option<Self> {
        let wanted = |number: usize, argument: usize| match &base.rules[number].guard {
            Guard::Pattern(pattern) => pattern.top(argument),
            _ => None,
        };
        let is_asked = |&argument: &usize| {
            rules
                .iter()
                .any(|&number| wanted(number, argument).is_some())
        };
        let argument = (first_argument..base.arity.min(MOST_SEARCHED)).find(is_asked)?;
        let (mut places, mut groups, mut general) = (FxHashMap::default(), Vec::new(), Vec::new());
        for &number in rules {
            let Some(top) = wanted(number, argument) else {
                general.push(number);
                continue;
            };
            let place = *places.entry(top).or_insert_with(|| {
                groups.push((top, Vec::new()));
                groups.len() - 1
            });
            groups[place].1.push(number);
        }
        *budget = budget.checked_sub(rules.len() + groups.len() * general.len())?;
        let mut cases = Vec::new();
        for (top, mut group) in groups {
            group.extend(&general);
            group.sort_unstable();
            cases.push((top, Choice::new(base, group, argument + 1, budget)));
        }
        let otherwise = Choice::new(base, general, argument + 1, budget);
        Some(Self {
            argument,
            cases,
            places,
            otherwise,
        })
    }

    #[inline(never)]
    fn hashed(&self, top: Top) -> Option<&(Top, Choice)> {
        self.cases.get(*self.places.get(&top)?)
    }
}

/// The place of a rule base's tree. A copy is empty, since it is made to be changed.
#[derive(Default)]
pub(super) struct Tree {
    choice: OnceCell<Choice>,
    calls: Cell<usize>,
}

impl Clone for Tree {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Tree {
    #[inline(always)]
    pub fn built(&self) -> Option<&Choice> {
        self.choice.get()
    }

    /// Counts a call. Only the user's own rules get a tree, and not while some are found by hashing.
    #[inline(never)]
    pub fn build_in_time(&self, base: &RuleBase) -> Option<&Choice> {
        let count = base.rules.len();
        if base.is_library || base.constants.is_some() {
            return None;
        }
        self.calls.set(self.calls.get() + 1);
        if self.calls.get() != count + 1 || !base.rules.iter().all(|rule| rule.is_users) {
            return None;
        }
        let build = || {
            Choice::new(
                base,
                (0..count).collect(),
                0,
                &mut (COPIES_PER_RULE * count),
            )
        };
        Some(self.choice.get_or_init(build))
    }
}
