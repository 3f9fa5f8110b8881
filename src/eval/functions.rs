//! The table of functions: for each name, a rule base per arity, each an ordered list of rules.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use super::origin::Origin;
use super::plan::Entry;
use super::{Native, Node, Pattern, Route, Tests};
use crate::expr::{Expr, Span, Symbol};

/// Where the library's Rust rules stand. A user's rule with a lower number goes before them.
pub const LIBRARY_PRECEDENCE: i64 = 100;
/// Beyond this many rules, those on constants are found by hashing.
const MOST_LISTED_CONSTANTS: usize = 24;

pub enum Guard {
    Always,
    /// Applies if it gives `True`.
    Predicate(Node),
    Pattern(Rc<Pattern>),
}

pub enum Body {
    Code(Node),
    Native(&'static Native),
}

pub struct Rule {
    pub precedence: i64,
    pub(super) serial: u64,
    pub guard: Guard,
    pub body: Body,
    pub is_users: bool,
    /// The statement that defined it.
    pub span: Option<Rc<Span>>,
    pub(super) origin: Origin,
}

impl Rule {
    /// Whether two of the user's rules are the same to the letter.
    fn is_copy_of(&self, other: &Self) -> bool {
        let (Body::Code(body), Body::Code(other_body)) = (&self.body, &other.body) else {
            return false;
        };
        if !self.is_users || !other.is_users || self.precedence != other.precedence {
            return false;
        }
        let is_guarded_alike = match (&self.guard, &other.guard) {
            (Guard::Always, Guard::Always) => true,
            (Guard::Predicate(one), Guard::Predicate(other)) => one.source() == other.source(),
            (Guard::Pattern(one), Guard::Pattern(other)) => {
                one.written == other.written && one.sources().eq(other.sources())
            }
            _ => false,
        };
        is_guarded_alike && body.source() == other_body.source()
    }

    /// Of two rules with equal precedence, the later goes first.
    pub(super) fn rank(&self) -> (i64, Reverse<u64>) {
        (self.precedence, Reverse(self.serial))
    }
}

type ConstantRules = FxHashMap<u64, Vec<Rc<Rule>>>;

/// Copied on write, so a running call keeps the rules that it started with.
#[derive(Clone)]
pub struct RuleBase {
    pub name: Symbol,
    pub arity: usize,
    /// The greatest arity that it covers.
    pub(super) most: usize,
    /// The last parameter gets a list of any surplus arguments.
    pub is_listed: bool,
    pub is_macro: bool,
    pub is_fenced: bool,
    pub is_library: bool,
    /// Empty until a declaration names them.
    pub parameters: Vec<Symbol>,
    pub(super) held: u64,
    /// What was running when the user declared it.
    pub(super) origin: Origin,
    pub(super) rules: Vec<Rc<Rule>>,
    /// Shared between copies, so that a function which remembers its values adds one in constant time.
    pub(super) constants: Option<Rc<RefCell<ConstantRules>>>,
}

fn fingerprint(values: &[Expr]) -> u64 {
    let mut state = FxHasher::default();
    values.hash(&mut state);
    state.finish()
}

impl RuleBase {
    pub(super) fn new(name: Symbol, arity: usize) -> Self {
        let (parameters, rules) = (Vec::new(), Vec::new());
        let (is_listed, is_macro, is_fenced, is_library) = (false, false, true, false);
        Self {
            name,
            arity,
            most: arity,
            is_listed,
            is_macro,
            is_fenced,
            is_library,
            parameters,
            held: 0,
            origin: Origin::default(),
            rules,
            constants: None,
        }
    }

    #[inline(always)]
    pub fn holds(&self, index: usize) -> bool {
        self.held >> index.min(63) & 1 == 1
    }

    /// The argument at `index`, counted from 0, will not be evaluated.
    pub fn hold(&mut self, index: usize) {
        let is_open_ended = self.is_listed && index + 1 == self.arity;
        self.held |= if is_open_ended {
            u64::MAX << index.min(63)
        } else {
            1 << index.min(63)
        };
    }

    /// Whether it takes the values of a fixed number of arguments, and has no rules that are found by hashing.
    pub(super) fn is_plain(&self) -> bool {
        self.held == 0 && !self.is_macro && !self.is_listed && self.constants.is_none()
    }

    /// The names that the arguments get, and the body, if there is one rule and it takes any arguments.
    pub(super) fn sole_definition(&self) -> Option<(&[Symbol], &Node)> {
        let [rule] = &self.rules[..] else {
            return None;
        };
        let (Body::Code(body), true) = (&rule.body, rule.is_users) else {
            return None;
        };
        let names = match &rule.guard {
            Guard::Always => &self.parameters,
            Guard::Pattern(pattern) if self.parameters.is_empty() => pattern.plain_variables()?,
            _ => return None,
        };
        (names.len() == self.arity).then_some((names, body))
    }

    /// A rule that is there already is replaced.
    pub(super) fn add(base: &mut Rc<Self>, rule: Rule) {
        if let Some(copy) = base.rules.iter().position(|old| old.is_copy_of(&rule)) {
            Rc::make_mut(base).rules.remove(copy);
        }
        let key = match &rule.guard {
            Guard::Pattern(pattern)
                if base.rules.len() >= MOST_LISTED_CONSTANTS
                    && !base.is_macro
                    && pattern.is_constant() =>
            {
                Some(fingerprint(&pattern.written))
            }
            _ => None,
        };
        if key.is_some() && base.constants.is_none() {
            Rc::make_mut(base).constants = Some(Rc::default());
        }
        if let (Some(constants), Guard::Pattern(pattern)) = (&base.constants, &rule.guard)
            && let Some(alike) = constants
                .borrow_mut()
                .get_mut(&fingerprint(&pattern.written))
        {
            alike.retain(|old| !old.is_copy_of(&rule));
        }
        let insert = |rules: &mut Vec<Rc<Rule>>| {
            rules.insert(
                rules.partition_point(|other| other.rank() < rule.rank()),
                Rc::new(rule),
            )
        };
        match key.zip(base.constants.clone()) {
            Some((key, constants)) => insert(constants.borrow_mut().entry(key).or_default()),
            None => insert(&mut Rc::make_mut(base).rules),
        }
    }

    fn has_rule_from(&self, is_meant: &impl Fn(&Origin) -> bool) -> bool {
        let is_among = |rules: &Vec<Rc<Rule>>| rules.iter().any(|rule| is_meant(&rule.origin));
        is_among(&self.rules)
            || (self.constants.as_ref())
                .is_some_and(|constants| constants.borrow().values().any(is_among))
    }

    fn drop_rules_from(&mut self, is_meant: &impl Fn(&Origin) -> bool) {
        self.rules.retain(|rule| !is_meant(&rule.origin));
        let Some(shared) = self.constants.take() else {
            return;
        };
        let mut constants = shared.borrow().clone();
        constants.retain(|_, rules| {
            rules.retain(|rule| !is_meant(&rule.origin));
            !rules.is_empty()
        });
        if !constants.is_empty() {
            self.constants = Some(Rc::new(RefCell::new(constants)));
        }
    }

    /// The first of the hashed rules that matches.
    #[inline(always)]
    pub(super) fn constant_rule(&self, values: &[Expr]) -> Option<Rc<Rule>> {
        let constants = self.constants.as_ref()?.borrow();
        let matches = |rule: &&Rc<Rule>| matches!(&rule.guard, Guard::Pattern(pattern) if pattern.written == values);
        constants
            .get(&fingerprint(values))?
            .iter()
            .find(matches)
            .cloned()
    }

    /// Every rule, in the order tried.
    pub fn all_rules(&self) -> Vec<Rc<Rule>> {
        let mut rules = self.rules.clone();
        if let Some(constants) = &self.constants {
            rules.extend(constants.borrow().values().flatten().cloned());
            rules.sort_by_key(|rule| rule.rank());
        }
        rules
    }
}

/// Library rules that are written in Yacas, and read when one of their functions is first used.
pub struct RuleTable {
    /// Separated by spaces.
    pub names: &'static str,
    pub text: &'static str,
}

#[derive(Clone)]
pub(super) enum Pending {
    Table(&'static RuleTable),
    /// A file named to `DefLoad`.
    File(Rc<str>),
}

#[derive(Default)]
pub(super) struct Function {
    /// Those of one exact arity come first.
    pub bases: Vec<Rc<RuleBase>>,
    pub pending: Option<Pending>,
    /// The library's definitions of this name, which its help comes from.
    pub natives: Vec<&'static Native>,
    pub shortcut: Option<Route>,
    pub is_changed: bool,
    /// For each arity that compiled code calls it with, a place among [`Functions::entries`].
    entries: Vec<(usize, usize)>,
}

/// For each route, whether the user has changed its function.
pub(super) struct ChangedRoutes([bool; 256]);

impl Default for ChangedRoutes {
    fn default() -> Self {
        Self([false; 256])
    }
}

impl ChangedRoutes {
    #[inline(always)]
    pub fn has(&self, route: u8) -> bool {
        self.0[usize::from(route)]
    }

    pub fn add(&mut self, route: u8) {
        self.0[usize::from(route)] = true;
    }
}

#[derive(Default)]
pub struct Functions {
    pub(super) changed_routes: ChangedRoutes,
    pub(super) tests: Option<Tests>,
    /// By the index of the symbol.
    table: Vec<Function>,
    pub(super) entries: Vec<Entry>,
    pub(super) rules_made: u64,
    pub(super) chain_shortcut: Option<Route>,
    /// The user has given rules to an arithmetic operator.
    pub is_arithmetic_changed: bool,
    /// The same for any mathematical function.
    pub(super) is_maths_changed: bool,
}

impl Functions {
    #[inline(always)]
    pub(super) fn get(&self, name: Symbol) -> Option<&Function> {
        self.table.get(name.index())
    }

    fn make_room(&mut self, name: Symbol) {
        if name.index() >= self.table.len() {
            self.table.resize_with(name.index() + 1, Function::default);
        }
    }

    /// A function, for a change. That ends its plans.
    pub(super) fn slot(&mut self, name: Symbol) -> &mut Function {
        self.make_room(name);
        let function = &mut self.table[name.index()];
        for &(_, entry) in &function.entries {
            self.entries[entry] = Entry::Counting(0);
        }
        function
    }

    /// The place among the entries for calls with so many arguments.
    #[inline]
    pub(super) fn entry(&mut self, name: Symbol, arity: usize) -> usize {
        self.make_room(name);
        let own = &mut self.table[name.index()].entries;
        if let Some(&(_, entry)) = own.iter().find(|&&(known, _)| known == arity) {
            return entry;
        }
        own.push((arity, self.entries.len()));
        self.entries.push(Entry::Counting(0));
        self.entries.len() - 1
    }

    pub(super) fn forget_plans(&mut self) {
        self.entries.fill_with(|| Entry::Counting(0));
    }

    /// For a name that is released. The next one with its index takes over its entries.
    pub(super) fn forget(&mut self, name: Symbol) {
        let function = self.slot(name);
        *function = Function {
            entries: std::mem::take(&mut function.entries),
            ..Function::default()
        };
    }

    pub fn bases(&self, name: Symbol) -> &[Rc<RuleBase>] {
        self.get(name).map_or(&[], |function| &function.bases)
    }

    pub fn natives(&self, name: Symbol) -> &[&'static Native] {
        self.get(name).map_or(&[], |function| &function.natives)
    }

    pub fn is_defined(&self, name: Symbol) -> bool {
        self.get(name)
            .is_some_and(|function| !function.bases.is_empty() || function.pending.is_some())
    }

    /// Whether it has only the rules that it had at the start.
    #[inline(always)]
    pub fn is_untouched(&self, name: Symbol) -> bool {
        self.get(name).is_some_and(Function::is_untouched)
    }

    pub(super) fn has_shortcut(&self, name: Symbol) -> bool {
        self.get(name)
            .is_some_and(|function| function.shortcut.is_some())
    }

    /// Whether the user has defined it, or added to it.
    pub fn is_changed(&self, name: Symbol) -> bool {
        self.get(name).is_some_and(|function| function.is_changed)
    }

    pub(super) fn has_rule_from(&self, name: Symbol, is_meant: impl Fn(&Origin) -> bool) -> bool {
        let mut bases = self.bases(name).iter();
        bases.any(|base| base.has_rule_from(&is_meant))
    }

    /// The functions that have a rule or a declaration from one of the origins.
    pub(super) fn given_by(&self, is_meant: impl Fn(&Origin) -> bool) -> Vec<Symbol> {
        let is_given =
            |base: &Rc<RuleBase>| is_meant(&base.origin) || base.has_rule_from(&is_meant);
        self.names()
            .filter(|&name| self.is_changed(name) && self.bases(name).iter().any(is_given))
            .collect()
    }

    /// Drops a function's rules from some origins, and their declarations that no other rule needs.
    pub(super) fn drop_given(&mut self, name: Symbol, is_meant: impl Fn(&Origin) -> bool) {
        self.slot(name).bases.retain_mut(|base| {
            let had_rules = base.has_rule_from(&is_meant);
            if had_rules {
                Rc::make_mut(base).drop_rules_from(&is_meant);
            }
            let is_empty = base.rules.is_empty() && base.constants.is_none();
            let is_undeclared = base.parameters.is_empty() && !base.is_library;
            !(is_empty && (is_meant(&base.origin) || (had_rules && is_undeclared)))
        });
    }

    /// The file that `DefLoad` will read for it, or else the one that defined it.
    pub fn file_of(&self, name: Symbol) -> Option<String> {
        if let Some(Pending::File(file)) = &self.get(name)?.pending {
            return Some(file.to_string());
        }
        self.bases(name)
            .iter()
            .flat_map(|base| &base.rules)
            .find_map(|rule| Some(rule.span.as_ref()?.source.name.clone()))
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        let defined = self
            .table
            .iter()
            .enumerate()
            .filter(|(_, function)| !function.bases.is_empty() || function.pending.is_some());
        defined.map(|(index, _)| Symbol::at_index(index))
    }

    pub fn add_native(&mut self, name: Symbol, native: &'static Native) {
        let (guard, body) = (Guard::Always, Body::Native(native));
        let rules = vec![Rc::new(Rule {
            precedence: LIBRARY_PRECEDENCE,
            serial: 0,
            guard,
            body,
            is_users: false,
            span: None,
            origin: Origin::default(),
        })];
        let base = RuleBase {
            most: native.most,
            held: native.held,
            is_library: true,
            rules,
            ..RuleBase::new(name, native.fewest)
        };
        let function = self.slot(name);
        function.natives.push(native);
        function.insert(base);
    }

    pub fn add_table(&mut self, table: &'static RuleTable) {
        for name in table.names.split(' ') {
            self.slot(Symbol::new(name)).pending = Some(Pending::Table(table));
        }
    }

    pub fn load_later(&mut self, name: Symbol, file: Rc<str>) {
        self.slot(name).pending.get_or_insert(Pending::File(file));
    }
}

impl Function {
    #[inline(always)]
    pub fn is_untouched(&self) -> bool {
        !self.is_changed && self.pending.is_none()
    }

    #[inline(always)]
    pub fn position(&self, arity: usize) -> Option<usize> {
        self.bases
            .iter()
            .position(|base| base.arity <= arity && arity <= base.most)
    }

    /// The user's rule bases go before the library's ranges, so that they take the arities that they name.
    pub fn insert(&mut self, base: RuleBase) -> usize {
        let rank = |base: &RuleBase| (base.most > base.arity, base.is_library);
        let position = self
            .bases
            .partition_point(|other| rank(other) <= rank(&base));
        self.bases.insert(position, Rc::new(base));
        position
    }
}
