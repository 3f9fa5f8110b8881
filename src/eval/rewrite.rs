//! `Rewrite`: local rules whose sums and products match in any order, and in part.
//!
//! A sum or a product is taken as the set of its operands. The matcher backtracks over the ways to give each operand
//! of the pattern one of the subject's, and tests the conditions only on a whole match.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Evaluator, Node, Result, fail};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{self, stack};

/// Beyond these, and some for each part of the expression, the rules are taken never to end.
const MOST_PASSES: usize = 1000;
const PASSES_PER_PART: usize = 10;

pub struct RewriteRule {
    /// With each variable as `_name`.
    pattern: Expr,
    conditions: Vec<Node>,
    replacement: Node,
}

#[derive(Clone, Copy, PartialEq)]
enum Chain {
    Sum,
    Product,
}

/// A term that may be subtracted, or a factor that may divide.
#[derive(Clone)]
struct Operand {
    expr: Expr,
    is_inverted: bool,
}

impl Chain {
    fn of(expr: &Expr) -> Option<Self> {
        let call = expr.as_call()?;
        match (call.head(), call.len()) {
            (sym::Plus | sym::Minus, 2) => Some(Self::Sum),
            (sym::Times | sym::Divide, 2) => Some(Self::Product),
            _ => None,
        }
    }

    fn operands(self, expr: &Expr) -> Vec<Operand> {
        let mut operands = Vec::new();
        let mut waiting = vec![Operand {
            expr: expr.clone(),
            is_inverted: false,
        }];
        while let Some(Operand { expr, is_inverted }) = waiting.pop() {
            halt::check_items(operands.len() + waiting.len());
            match expr.parts() {
                Some((head, items)) if Self::of(&expr) == Some(self) => {
                    let inverts = matches!(head, sym::Minus | sym::Divide);
                    waiting.push(Operand {
                        expr: items[1].clone(),
                        is_inverted: is_inverted != inverts,
                    });
                    waiting.push(Operand {
                        expr: items[0].clone(),
                        is_inverted,
                    });
                }
                Some((sym::Minus, items)) if items.len() == 1 => {
                    let is_sum = self == Self::Sum;
                    waiting.push(Operand {
                        expr: items[0].clone(),
                        is_inverted: is_inverted != is_sum,
                    });
                    if !is_sum {
                        operands.push(Operand {
                            expr: Expr::Int(-1),
                            is_inverted: false,
                        });
                    }
                }
                _ if self == Self::Sum
                    && let Some(magnitude) = magnitude(&expr) =>
                {
                    operands.push(Operand {
                        expr: magnitude,
                        is_inverted: !is_inverted,
                    });
                }
                // The 1 of `1/x` is no factor.
                _ if self == Self::Product && expr.small() == Some(1) => {}
                _ => operands.push(Operand { expr, is_inverted }),
            }
        }
        operands
    }

    fn joined<'a>(self, operands: impl IntoIterator<Item = &'a Operand>) -> Expr {
        let (direct, inverse) = if self == Self::Sum {
            (sym::Plus, sym::Minus)
        } else {
            (sym::Times, sym::Divide)
        };
        let mut whole = None;
        for Operand { expr, is_inverted } in operands.into_iter().cloned() {
            whole = Some(match (whole, is_inverted, self) {
                (Some(left), _, _) => {
                    Expr::call(if is_inverted { inverse } else { direct }, [left, expr])
                }
                (None, false, _) => expr,
                (None, true, Self::Sum) => -&expr,
                (None, true, Self::Product) => Expr::call(sym::Divide, [Expr::ONE, expr]),
            });
        }
        whole.unwrap_or(if self == Self::Sum {
            Expr::ZERO
        } else {
            Expr::ONE
        })
    }
}

/// A term without the minus sign of its leading number.
fn magnitude(term: &Expr) -> Option<Expr> {
    match term.parts() {
        Some((head @ (sym::Times | sym::Divide), items)) if items.len() == 2 => {
            let first = term.as_call()?.descend(|| magnitude(&items[0]))?;
            Some(Expr::call(head, [first, items[1].clone()]))
        }
        Some((sym::Minus, items)) if items.len() == 1 => Some(items[0].clone()),
        _ => (term.number_sign()? < 0).then(|| -term),
    }
}

/// A form that is the same for expressions that differ only in the order of terms and factors.
fn unordered(expr: &Expr) -> Expr {
    let (Some(chain), Some(call)) = (Chain::of(expr), expr.as_call()) else {
        return expr.map(unordered);
    };
    let entry =
        |operand: Operand| Expr::list([unordered(&operand.expr), operand.is_inverted.into()]);
    let mut entries: Vec<_> =
        call.descend(|| chain.operands(expr).into_iter().map(entry).collect());
    halt::sort_by(&mut entries, Expr::order);
    Expr::call(
        if chain == Chain::Sum {
            sym::Plus
        } else {
            sym::Times
        },
        [Expr::from(entries)],
    )
}

fn variable_of(pattern: &Expr) -> Option<Symbol> {
    pattern
        .arguments(sym::Blank)
        .and_then(|[name]| name.symbol())
}

/// Moves the predicates out of a pattern.
fn without_conditions(pattern: &Expr, conditions: &mut Vec<Node>) -> Expr {
    match pattern.arguments(sym::Blank) {
        Some([name @ Expr::Symbol(_), predicate]) => {
            let (head, mut items) = predicate
                .parts()
                .unwrap_or_else(|| (predicate.name().unwrap_or(sym::Blank), [].into()));
            items.push(name.clone());
            conditions.push(Node::compile(&Expr::call(head, items)));
            Expr::call(sym::Blank, [name])
        }
        Some([inner, condition]) => {
            let inner = stack::deeper(|| without_conditions(&inner, conditions));
            conditions.push(Node::compile(&condition));
            inner
        }
        None => pattern.map(|item| without_conditions(item, conditions)),
    }
}

impl RewriteRule {
    /// Reads `pattern <- replacement`, or the same as a list, with a condition between them if need be.
    pub fn new(written: &Expr) -> Option<Self> {
        let (head, parts) = written.parts()?;
        let (pattern, condition, replacement) = match (head, &parts[..]) {
            (sym::Rewrites | sym::List, [pattern, replacement]) => (pattern, None, replacement),
            (sym::List, [pattern, condition, replacement]) => {
                (pattern, Some(condition), replacement)
            }
            _ => return None,
        };
        let mut conditions = Vec::new();
        let pattern = without_conditions(pattern, &mut conditions);
        conditions.extend(condition.map(Node::compile));
        Some(Self {
            pattern,
            conditions,
            replacement: Node::compile(replacement),
        })
    }
}

/// What is left to do once a part has matched. It gives the rewritten expression, or `None` to try another way.
type Next<'a, 'b> = &'a mut dyn FnMut(&mut Matcher<'b>) -> Result<Option<Expr>>;
/// The same, given which of the subject's operands are taken.
type NextWithTaken<'a, 'b> = &'a mut dyn FnMut(&mut Matcher<'b>, &[bool]) -> Result<Option<Expr>>;

struct Matcher<'a> {
    ev: &'a mut Evaluator,
    bindings: Vec<(Symbol, Expr)>,
}

/// The operands of a pattern and of its subject.
struct Pairing {
    chain: Chain,
    patterns: Vec<Operand>,
    subjects: Rc<[Operand]>,
    /// Otherwise a variable that comes last takes all that is left.
    may_leave_some: bool,
}

impl Pairing {
    fn new(chain: Chain, pattern: &Expr, subject: &Expr, may_leave_some: bool) -> Self {
        let mut patterns = chain.operands(pattern);
        // The choosiest go first, which keeps the search small.
        patterns
            .sort_by_key(|operand| (variable_of(&operand.expr).is_some(), !operand.is_inverted));
        Self {
            chain,
            patterns,
            subjects: chain.operands(subject).into(),
            may_leave_some,
        }
    }
}

impl<'b> Matcher<'b> {
    fn part(&mut self, pattern: &Expr, subject: &Expr, next: Next<'_, 'b>) -> Result<Option<Expr>> {
        self.ev.poll()?;
        if let Some(name) = variable_of(pattern) {
            return self.variable(name, subject, next);
        }
        if let Some(chain) = Chain::of(pattern) {
            let pairing = Pairing::new(chain, pattern, subject, false);
            let mut taken = vec![false; pairing.subjects.len()];
            return self.operands(&pairing, 0, &mut taken, &mut |matcher, _| next(matcher));
        }
        match (pattern.parts(), subject.parts()) {
            (Some((head, patterns)), Some((other, subjects)))
                if head == other && patterns.len() == subjects.len() =>
            {
                self.in_order(&patterns, &subjects, next)
            }
            _ if pattern == subject => next(self),
            // A negative number may be written as a minus sign and a number.
            _ if let (Some([inner]), Some(magnitude)) =
                (pattern.arguments(sym::Minus), magnitude(subject)) =>
            {
                self.part(&inner, &magnitude, next)
            }
            _ => Ok(None),
        }
    }

    fn variable(&mut self, name: Symbol, value: &Expr, next: Next<'_, 'b>) -> Result<Option<Expr>> {
        if let Some((_, bound)) = self.bindings.iter().find(|(bound, _)| *bound == name) {
            let is_same = bound == value || unordered(bound) == unordered(value);
            return if is_same { next(self) } else { Ok(None) };
        }
        self.bindings.push((name, value.clone()));
        let result = next(self);
        self.bindings.pop();
        result
    }

    fn in_order(
        &mut self,
        patterns: &[Expr],
        subjects: &[Expr],
        next: Next<'_, 'b>,
    ) -> Result<Option<Expr>> {
        let ([pattern, patterns @ ..], [subject, subjects @ ..]) = (patterns, subjects) else {
            return next(self);
        };
        stack::deeper(|| {
            self.part(pattern, subject, &mut |matcher| {
                matcher.in_order(patterns, subjects, next)
            })
        })
    }

    /// Matches the pattern's operands from `index` on.
    fn operands(
        &mut self,
        pairing: &Pairing,
        index: usize,
        taken: &mut [bool],
        next: NextWithTaken<'_, 'b>,
    ) -> Result<Option<Expr>> {
        let Pairing {
            chain,
            patterns,
            subjects,
            may_leave_some,
        } = pairing;
        let free: Vec<_> = (0..subjects.len()).filter(|&at| !taken[at]).collect();
        let Some(pattern) = patterns.get(index) else {
            return if *may_leave_some || free.is_empty() {
                next(self, taken)
            } else {
                Ok(None)
            };
        };
        if free.len() < patterns.len() - index {
            return Ok(None);
        }
        let is_open = variable_of(&pattern.expr).is_some() && !pattern.is_inverted;
        if is_open && !may_leave_some && index + 1 == patterns.len() {
            let rest = chain.joined(free.iter().map(|&at| &subjects[at]));
            return self.part(&pattern.expr, &rest, &mut |matcher| next(matcher, taken));
        }
        for at in free {
            let subject = &subjects[at];
            // A variable takes a term with its sign, and so does a coefficient such as that of `_c*x`.
            let takes_sign =
                is_open || (*chain == Chain::Sum && Chain::of(&pattern.expr).is_some());
            let value = match (pattern.is_inverted, subject.is_inverted) {
                (false, true) if takes_sign => chain.joined([subject]),
                (wanted, found) if wanted == found => subject.expr.clone(),
                _ => continue,
            };
            taken[at] = true;
            let rest = &mut |matcher: &mut Self| matcher.operands(pairing, index + 1, taken, next);
            let result = stack::deeper(|| self.part(&pattern.expr, &value, rest))?;
            taken[at] = false;
            if result.is_some() {
                return Ok(result);
            }
        }
        Ok(None)
    }

    /// The replacement for the present bindings, if the conditions hold and it differs from what it replaces.
    fn replacement(&mut self, rule: &RewriteRule, replaced: &Expr) -> Result<Option<Expr>> {
        let value = self.ev.block(|ev| {
            for (name, value) in &self.bindings {
                ev.scopes.declare(*name, Some(value.clone()));
            }
            for condition in &rule.conditions {
                // Most candidates are symbolic, so a condition that stays undecided only means no.
                if !ev.eval(condition)?.is(sym::True) {
                    return Ok(None);
                }
            }
            ev.nested(|ev| ev.eval(&rule.replacement)).map(Some)
        })?;
        Ok(value.filter(|value| unordered(value) != unordered(replaced)))
    }

    /// Applies a rule to an expression as a whole, or to some of its terms or factors.
    fn apply(&mut self, rule: &RewriteRule, subject: &Expr) -> Result<Option<Expr>> {
        let Some(chain) = Chain::of(&rule.pattern) else {
            return self.part(&rule.pattern, subject, &mut |matcher| {
                matcher.replacement(rule, subject)
            });
        };
        let pairing = Pairing::new(chain, &rule.pattern, subject, true);
        let subjects = pairing.subjects.clone();
        self.operands(
            &pairing,
            0,
            &mut vec![false; subjects.len()],
            &mut |matcher, taken| {
                let chosen = |is_taken: bool| {
                    subjects
                        .iter()
                        .zip(taken)
                        .filter(move |(_, taken)| **taken == is_taken)
                        .map(|(operand, _)| operand)
                };
                let Some(expr) = matcher.replacement(rule, &chain.joined(chosen(true)))? else {
                    return Ok(None);
                };
                // The replacement stands where the last of the operands that it replaces stood.
                let mut kept: Vec<_> = chosen(false).cloned().collect();
                let after = taken.iter().rev().take_while(|taken| !**taken).count();
                kept.insert(
                    kept.len() - after,
                    Operand {
                        expr,
                        is_inverted: false,
                    },
                );
                Ok(Some(chain.joined(&kept)))
            },
        )
    }

    /// One pass from the top down. `None` if no rule applied. `within` is the chain of which this is a link.
    fn pass(
        &mut self,
        expr: &Expr,
        rules: &[RewriteRule],
        within: Option<Chain>,
    ) -> Result<Option<Expr>> {
        let own = Chain::of(expr);
        for rule in rules {
            // What matches in a part of a chain has been tried on the whole of it.
            let is_tried = own.is_some() && own == within && own == Chain::of(&rule.pattern);
            if !is_tried && let Some(result) = self.apply(rule, expr)? {
                return Ok(Some(result));
            }
        }
        let Some(call) = expr.as_call() else {
            return Ok(None);
        };
        let (mut items, mut is_changed) = (call.items(), false);
        for index in 0..items.len() {
            let within = own.filter(|_| index == 0);
            if let Some(new) = call.descend(|| self.pass(&items[index], rules, within))? {
                items.make_mut()[index] = new;
                is_changed = true;
            }
        }
        Ok(is_changed.then(|| Expr::call(call.head(), items)))
    }
}

impl Evaluator {
    /// Applies the rules and evaluates, until nothing changes.
    pub fn rewrite_in_any_order(&mut self, expr: &Expr, rules: &[RewriteRule]) -> Result<Expr> {
        let mut current = self.evaluate(expr)?;
        let mut seen = FxHashSet::from_iter([current.clone()]);
        for _ in 0..MOST_PASSES + PASSES_PER_PART * expr.size() {
            let mut matcher = Matcher {
                ev: self,
                bindings: Vec::new(),
            };
            let Some(next) = matcher.pass(&current, rules, None)? else {
                return Ok(current);
            };
            let next = self.evaluate(&next)?;
            if next == current {
                return Ok(current);
            }
            if !seen.insert(next.clone()) {
                return fail(format!(
                    "Rewrite: the rules undo each other, and lead back to {}",
                    self.excerpt(&next)
                ));
            }
            current = next;
        }
        fail(format!(
            "Rewrite: the rules never come to an end; they have reached {}",
            self.excerpt(&current)
        ))
    }
}
