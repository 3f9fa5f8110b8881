//! A function's rules as a decision tree on the tops of its arguments. It leaves the few rules that may match.

use rustc_hash::FxHashMap;

use crate::expr::{Expr, Symbol};

/// Up to this many cases are searched, and more are hashed.
const MOST_SEARCHED: usize = 8;
/// Later arguments are not asked about.
const MOST_ARGUMENTS: usize = 8;
/// A rule that takes any top stands in every branch. So the tree stops at this many copies of each rule on average.
const COPIES_PER_RULE: usize = 16;

/// What a pattern can ask of the top of an argument: an integer, a name or a head.
/// Different tops may be one word by chance, which only leaves more rules to be tried.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Top(i64);

impl Top {
    #[inline(always)]
    pub fn of_call(head: Symbol) -> Self {
        Self(head.index() as i64)
    }

    /// `None` for a kind of value that the tree does not tell apart. A decimal may equal an integer.
    #[inline(always)]
    pub fn of(value: &Expr) -> Option<Self> {
        match value {
            Expr::Int(n) => Some(Self(*n)),
            Expr::Symbol(name) => Some(Self(name.index() as i64)),
            Expr::Call(call) => Some(Self::of_call(call.head())),
            _ => None,
        }
    }
}

pub(super) struct Choice<Rule> {
    /// Those that may match, in the order tried.
    rules: Box<[Rule]>,
    switch: Option<Box<Switch<Rule>>>,
}

struct Switch<Rule> {
    argument: usize,
    searched: Vec<(Top, Choice<Rule>)>,
    hashed: FxHashMap<Top, Choice<Rule>>,
    otherwise: Choice<Rule>,
}

impl<Rule: Clone> Choice<Rule> {
    /// `wanted` gives the top that a rule asks of an argument, if any.
    pub fn new(rules: &[Rule], arity: usize, wanted: fn(&Rule, usize) -> Option<Top>) -> Self {
        let mut builder = Builder {
            rules,
            wanted,
            arity: arity.min(MOST_ARGUMENTS),
            budget: COPIES_PER_RULE * rules.len(),
        };
        builder.choice(&Vec::from_iter(0..rules.len()), 0)
    }

    #[inline(always)]
    pub fn candidates(&self, values: &[Expr]) -> &[Rule] {
        let mut choice = self;
        while let Some(switch) = &choice.switch
            && let Some(top) = values.get(switch.argument).and_then(Top::of)
        {
            choice = switch.branch(top);
        }
        &choice.rules
    }
}

impl<Rule> Switch<Rule> {
    #[inline(always)]
    fn branch(&self, top: Top) -> &Choice<Rule> {
        for (known, next) in &self.searched {
            if *known == top {
                return next;
            }
        }
        if self.hashed.is_empty() {
            &self.otherwise
        } else {
            self.hashed_branch(top)
        }
    }

    #[inline(never)]
    fn hashed_branch(&self, top: Top) -> &Choice<Rule> {
        self.hashed.get(&top).unwrap_or(&self.otherwise)
    }
}

/// It names rules by their numbers, in rising order.
struct Builder<'a, Rule> {
    rules: &'a [Rule],
    wanted: fn(&Rule, usize) -> Option<Top>,
    arity: usize,
    /// How many more copies of rules the tree may hold.
    budget: usize,
}

impl<Rule: Clone> Builder<'_, Rule> {
    fn choice(&mut self, numbers: &[usize], first_argument: usize) -> Choice<Rule> {
        Choice {
            rules: numbers.iter().map(|&at| self.rules[at].clone()).collect(),
            switch: self.switch(numbers, first_argument).map(Box::new),
        }
    }

    /// Asks about the first argument, from `first_argument` on, of which some rule wants a certain top.
    fn switch(&mut self, numbers: &[usize], first_argument: usize) -> Option<Switch<Rule>> {
        if numbers.len() < 2 {
            return None; // a single pattern is as quick to try as to choose
        }
        let wanted = |number: usize, argument| (self.wanted)(&self.rules[number], argument);
        let is_asked = |&argument: &usize| numbers.iter().any(|&at| wanted(at, argument).is_some());
        let argument = (first_argument..self.arity).find(is_asked)?;

        let (mut places, mut groups, mut general) = (FxHashMap::default(), Vec::new(), Vec::new());
        for &number in numbers {
            let Some(top) = wanted(number, argument) else {
                general.push(number);
                continue;
            };
            let place = *places.entry(top).or_insert(groups.len());
            if place == groups.len() {
                groups.push((top, Vec::new()));
            }
            let (_, group) = &mut groups[place];
            group.push(number);
        }
        self.budget = (self.budget).checked_sub(numbers.len() + groups.len() * general.len())?;

        let mut cases = Vec::new();
        for (top, mut group) in groups {
            group.extend(&general);
            group.sort_unstable();
            cases.push((top, self.choice(&group, argument + 1)));
        }
        let (searched, hashed) = match cases.len() {
            ..=MOST_SEARCHED => (cases, FxHashMap::default()),
            _ => (Vec::new(), cases.into_iter().collect()),
        };
        Some(Switch {
            argument,
            searched,
            hashed,
            otherwise: self.choice(&general, argument + 1),
        })
    }
}
