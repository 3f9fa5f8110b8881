//! `Profile`: how often each of the user's rules is tried and applies, and how long it takes.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::functions::Rule;
use super::{Evaluator, Node, Result, RuleBase};
use crate::expr::{Expr, Symbol};

struct Account {
    function: Symbol,
    text: String,
    place: String,
    calls: u64,
    matches: u64,
    /// With all that the rule calls. A call within a call of the same rule is not counted twice.
    time: Duration,
    running: usize,
}

/// By the serial number of the rule.
#[derive(Default)]
pub(super) struct Profile(FxHashMap<u64, Account>);

impl Evaluator {
    /// Evaluates the code, and prints a line for each rule that it tried, the slowest first.
    pub fn profile(&mut self, code: &Node) -> Result<Expr> {
        self.functions.forget_plans();
        let outer = self.profile.replace(Box::default());
        let value = self.guard(|ev| ev.eval(code));
        let profile = std::mem::replace(&mut self.profile, outer).unwrap_or_default();
        let value = value?;
        let mut accounts: Vec<_> = profile.0.into_values().collect();
        accounts.sort_by_key(|account| std::cmp::Reverse(account.time));
        let width = accounts
            .iter()
            .map(|account| account.function.name().chars().count());
        let width = width.fold("function".len(), usize::max).min(40);
        self.write(&format!(
            "{:width$}     calls   matches    misses   seconds  rule\n",
            "function"
        ))?;
        for account in accounts {
            let Account {
                function,
                text,
                place,
                calls,
                matches,
                time,
                ..
            } = account;
            let (misses, seconds) = (calls - matches, time.as_secs_f64());
            let text = text.lines().next().unwrap_or_default();
            self.write(&format!(
                "{:width$} {calls:9} {matches:9} {misses:9} {seconds:9.4}  {text}    [{place}]\n",
                function.name()
            ))?;
        }
        Ok(value)
    }

    /// Tries a rule by `attempt`, and enters that in its account.
    pub(super) fn accounted(
        &mut self,
        base: &RuleBase,
        rule: &Rc<Rule>,
        attempt: impl FnOnce(&mut Self) -> Result<Option<Expr>>,
    ) -> Result<Option<Expr>> {
        let Some(mut profile) = self.profile.take_if(|_| rule.is_users) else {
            return attempt(self);
        };
        let account = profile.0.entry(rule.serial).or_insert_with(|| {
            let (text, place) = self.describe_rule(base, rule);
            let (calls, matches, time, running) = Default::default();
            Account {
                function: base.name,
                text,
                place,
                calls,
                matches,
                time,
                running,
            }
        });
        account.calls += 1;
        account.running += 1;
        self.profile = Some(profile);
        let start = Instant::now();
        let result = attempt(self);
        if let Some(account) = self
            .profile
            .as_mut()
            .and_then(|profile| profile.0.get_mut(&rule.serial))
        {
            account.matches += u64::from(!matches!(result, Ok(None)));
            account.running -= 1;
            if account.running == 0 {
                account.time += start.elapsed();
            }
        }
        result
    }
}
