//! A user's function as compiled code calls it: a decision tree, and the closures of each rule's conditions and body.
//!
//! A call site holds the number of an [`Entry`]. Any change to a function empties its entries, and no others.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use smallvec::SmallVec;

use super::case::Case;
use super::choice::Choice;
use super::compiled::{Failed, Outcome, abandon_all};
use super::error::Phase;
use super::functions::Rule;
use super::scopes::{Frame, Slot};
use super::{CallNode, Compiled, Evaluator, Fetch, Guard, Node, Operand, Result, RuleBase};
use crate::expr::{Expr, Symbol};
use crate::halt::stack;

/// A function is planned after this many calls, and one more for each rule, which repays the work.
const CALLS_BEFORE_PLAN: usize = 3;

/// What is known of the calls of a name with some number of arguments.
pub(super) enum Entry {
    Planned(Rc<Plan>),
    /// There are no rules, so a call is its own value.
    Inert,
    /// So many calls were made since the last change.
    Counting(usize),
    /// It is left to the interpreter.
    General,
}

pub(super) struct Plan {
    name: Symbol,
    is_fenced: bool,
    rules: Rules,
}

enum Rules {
    /// One body, which takes any arguments as its parameters.
    Sole(Box<[Slot]>, Compiled),
    Several(Choice<Rc<Case>>),
}

impl Plan {
    fn new(ev: &mut Evaluator, base: &RuleBase) -> Option<Self> {
        let compile = ev.compiler?;
        let has_arity = |rule: &Rc<Rule>| match &rule.guard {
            Guard::Pattern(pattern) => pattern.arity() == base.arity,
            _ => true,
        };
        if !base.is_plain() || base.is_library || !base.rules.iter().all(has_arity) {
            return None;
        }
        let rules = if let Some((names, body)) = base.sole_definition() {
            let parameters = names.iter().map(|&name| ev.scopes.slot(name)).collect();
            Rules::Sole(parameters, compile(ev, body).into_code())
        } else {
            let case = |number| Case::new(ev, compile, base, number).map(Rc::new);
            let cases: Vec<_> = (0..base.rules.len()).map(case).collect::<Option<_>>()?;
            Rules::Several(Choice::new(&cases, base.arity, |case, argument| {
                case.top(argument)
            }))
        };
        Some(Self {
            name: base.name,
            is_fenced: base.is_fenced,
            rules,
        })
    }

    /// Leaves only inline values among the arguments.
    #[inline(always)]
    fn call(&self, ev: &mut Evaluator, values: &mut [Expr]) -> Outcome {
        ev.go_on().map_err(|Failed| abandon_all(values))?;
        ev.depth += 1;
        let frame = ev.scopes.enter(self.is_fenced);
        let (body, number) = match &self.rules {
            Rules::Sole(parameters, body) => {
                let parameters = &parameters[..values.len()];
                for (value, &slot) in values.iter_mut().zip(parameters) {
                    ev.scopes.declare_at(slot, Some(value.take()));
                }
                (body, 0)
            }
            Rules::Several(choice) => {
                let mut cases = choice.candidates(values).iter();
                let case = loop {
                    let Some(case) = cases.next() else {
                        return Ok(ev.come_back(frame, unevaluated(self.name, values)));
                    };
                    match case.try_on(ev, values, frame) {
                        Ok(true) => break case,
                        Ok(false) => {}
                        Err(Failed) => {
                            return Err(self.failed(ev, Phase::Pattern(case.number), values));
                        }
                    }
                };
                (&case.body, case.number)
            }
        };
        match body.fetch(ev) {
            Ok(value) => Ok(ev.come_back(frame, value)),
            Err(Failed) => Err(self.failed(ev, Phase::Body(number), &mut [])),
        }
    }

    #[cold]
    fn failed(&self, ev: &mut Evaluator, phase: Phase, values: &mut [Expr]) -> Failed {
        abandon_all(values);
        ev.amend_failure(|error| error.through(self.name, phase, true))
    }
}

#[inline(never)]
fn unevaluated(name: Symbol, values: &mut [Expr]) -> Expr {
    Expr::call_unpolled(name, values.iter_mut().map(Expr::take).collect())
}

/// A call of a function that may be anything by the time it runs.
struct Site<const N: usize> {
    call: Rc<CallNode>,
    entry: usize,
    operands: [Operand; N],
}

impl<const N: usize> Site<N> {
    #[inline(never)]
    fn run(&self, ev: &mut Evaluator) -> Outcome {
        let plan = match &ev.functions.entries[self.entry] {
            Entry::Planned(plan) if ev.has_room_for_plan() => ManuallyDrop::new(plan.clone()),
            Entry::Inert => return self.construct(ev),
            _ => return self.call_unplanned(ev),
        };
        let outcome = ManuallyDrop::new(Operand::with_values(
            &self.operands,
            ev,
            #[inline(always)]
            |ev, values| plan.call(ev, values),
        ));
        drop(ManuallyDrop::into_inner(plan));
        ManuallyDrop::into_inner(outcome).map_err(|Failed| ev.failed_in(&self.call))
    }

    #[inline(never)]
    fn construct(&self, ev: &mut Evaluator) -> Outcome {
        Operand::construct(self.call.head, &self.operands, ev)
            .map_err(|Failed| ev.failed_in(&self.call))
    }

    #[inline(never)]
    fn call_unplanned(&self, ev: &mut Evaluator) -> Outcome {
        ev.guarded(|ev| {
            ev.count_call(self.entry, self.call.head, N);
            ev.interpret(&self.call)
        })
    }
}

impl Operand {
    /// A call with their values as its arguments.
    #[inline(always)]
    pub fn construct<const N: usize>(
        head: Symbol,
        operands: &[Self; N],
        ev: &mut Evaluator,
    ) -> Outcome {
        Self::with_values(
            operands,
            ev,
            #[inline(always)]
            |_, values| {
                let items = std::mem::replace(values, [const { Expr::ZERO }; N]);
                Ok(Expr::call_unpolled(head, items.into()))
            },
        )
    }
}

impl Evaluator {
    /// At the end of the stack or of `MaxEvalDepth`, a call is left to the interpreter.
    #[inline(always)]
    fn has_room_for_plan(&self) -> bool {
        self.depth < self.max_depth && !stack::may_be_low()
    }

    /// Ends the level and the frame of a call that has its value.
    #[inline(always)]
    fn come_back(&mut self, frame: Frame, value: Expr) -> Expr {
        let value = ManuallyDrop::new(value);
        self.scopes.leave(frame);
        self.depth -= 1;
        ManuallyDrop::into_inner(value)
    }

    #[cold]
    pub fn park_undecided(&mut self, condition: &Node, value: Expr) -> Failed {
        let Err(failed) =
            self.guarded::<std::convert::Infallible>(|ev| Err(ev.undecided(condition, value)));
        failed
    }

    /// The code for a call of any function, given that for its arguments.
    pub fn call_site<const N: usize>(
        &mut self,
        call: &Rc<CallNode>,
        operands: [Operand; N],
    ) -> Compiled {
        let site = Site {
            call: call.clone(),
            entry: self.functions.entry(call.head, N),
            operands,
        };
        if self.functions.is_defined(call.head) {
            return Compiled::new(move |ev| site.run(ev));
        }
        Compiled::new(move |ev| match ev.functions.entries[site.entry] {
            Entry::Inert => site.construct(ev),
            _ => site.run(ev),
        })
    }

    /// Counts a call towards a plan. There is none while a profile needs to see each rule.
    fn count_call(&mut self, entry: usize, name: Symbol, arity: usize) {
        let Entry::Counting(calls) = self.functions.entries[entry] else {
            return;
        };
        let function = self
            .functions
            .get(name)
            .expect("a name with an entry has a place");
        if function.pending.is_some() || stack::is_low() {
            return;
        }
        let base = function
            .position(arity)
            .map(|at| function.bases[at].clone());
        self.functions.entries[entry] = match base {
            None if function.natives.is_empty() => Entry::Inert,
            None => Entry::General,
            Some(base)
                if calls < CALLS_BEFORE_PLAN + base.rules.len() || self.profile.is_some() =>
            {
                Entry::Counting(calls + 1)
            }
            Some(base) => {
                Plan::new(self, &base).map_or(Entry::General, |plan| Entry::Planned(plan.into()))
            }
        };
    }

    /// Whether a call is known to begin by evaluating all its arguments.
    pub fn takes_values(&mut self, name: Symbol, arity: usize) -> bool {
        let entry = self.functions.entry(name, arity);
        self.count_call(entry, name, arity);
        matches!(
            self.functions.entries[entry],
            Entry::Planned(_) | Entry::Inert
        )
    }

    /// Calls one of the user's functions on values, if it has a plan.
    pub(super) fn call_if_planned(
        &mut self,
        name: Symbol,
        values: &[Expr],
    ) -> Option<Result<Expr>> {
        if !self.runs_compiled || !self.functions.is_changed(name) || !self.has_room_for_plan() {
            return None;
        }
        let entry = self.functions.entry(name, values.len());
        let Entry::Planned(plan) = &self.functions.entries[entry] else {
            self.count_call(entry, name, values.len());
            return None;
        };
        let mut values: SmallVec<[Expr; 4]> = values.iter().cloned().collect();
        let outcome = plan.clone().call(self, &mut values);
        Some(self.result_of(outcome))
    }
}
