//! The user's operators, rules and variables as a program that restores them.
//!
//! An expression is written as it prints only if that text reads back as the very same tree. Any other is written as
//! the calls that build it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::functions::{Body, Rule};
use super::{Evaluator, Guard, RuleBase};
use crate::expr::{Expr, Object, Source, Symbol, sym};
use crate::halt;
use crate::syntax::{Fixity, Operators, Reader, atom_text};

/// Raise the number if a file of the new form would not load in an older release.
const HEADER: &str = "// A yacas-rs session, format 1. Load restores it.\n";
/// Below this depth the parts of an unprintable expression are not tried as text, which keeps the work linear.
const DEEPEST_TRIAL: usize = 4;
const FIXITIES: [(Fixity, &str); 4] = [
    (Fixity::Infix, "Infix"),
    (Fixity::Prefix, "Prefix"),
    (Fixity::Postfix, "Postfix"),
    (Fixity::Bodied, "Bodied"),
];

fn quoted(name: Symbol) -> String {
    atom_text(&Expr::text(&*name.name()))
}

/// Unlike `==`, it tells `1` from `1.`.
fn are_identical(a: &Expr, b: &Expr) -> bool {
    match (a, b) {
        (Expr::Call(one), Expr::Call(other)) => {
            let (items, others) = (one.items(), other.items());
            one.head() == other.head()
                && items.len() == others.len()
                && one.descend(|| {
                    items
                        .iter()
                        .zip(others.iter())
                        .all(|(a, b)| are_identical(a, b))
                })
        }
        _ => std::mem::discriminant(a) == std::mem::discriminant(b) && a == b,
    }
}

struct Writer<'a> {
    ev: &'a Evaluator,
    lines: Vec<String>,
    /// The lists and objects that are reached in several ways, so that a change through one shows through the others.
    /// Each gets a local name once it has been written.
    shared: FxHashMap<*const (), Option<String>>,
    shared_names: Vec<String>,
}

impl Writer<'_> {
    /// The text of an expression, if `Hold` of it reads back as the same.
    fn printed(&self, expr: &Expr) -> Option<String> {
        let is_shared = |part: &Expr| {
            part.address()
                .is_some_and(|address| self.shared.contains_key(&address))
        };
        if expr.any(&mut |part| {
            matches!(part, Expr::Object(_)) || (is_shared(part) && part.address() != expr.address())
        }) {
            return None;
        }
        let text = self.ev.print(expr);
        let mut reader = Reader::new(Source::new("", &format!("Hold({text});")));
        let (statement, _) = reader.statement(&self.ev.operators).ok()??;
        let [read] = statement.arguments(sym::Hold)?;
        (reader.is_at_end() && are_identical(expr, &read)).then_some(text)
    }

    /// Code whose value is the expression.
    fn value(&mut self, expr: &Expr, depth: usize) -> String {
        let Some(address) = expr
            .address()
            .filter(|address| self.shared.contains_key(address))
        else {
            return self.built(expr, depth);
        };
        if let Some(name) = &self.shared[&address] {
            return name.clone();
        }
        let code = self.built(expr, 0);
        let name = format!("shared'{}", self.shared_names.len() + 1);
        self.lines.push(format!("  Set({name}, {code});"));
        self.shared.insert(address, Some(name.clone()));
        self.shared_names.push(name.clone());
        name
    }

    fn built(&mut self, expr: &Expr, depth: usize) -> String {
        if (depth < DEEPEST_TRIAL || expr.is_atom())
            && let Some(text) = self.printed(expr)
        {
            let is_literal = expr.is_number() || expr.as_text().is_some();
            return if is_literal {
                text
            } else {
                format!("Hold({text})")
            };
        }
        let values = |writer: &mut Self, items: &[Expr]| {
            let codes: Vec<_> = items
                .iter()
                .map(|item| writer.value(item, depth + 1))
                .collect();
            halt::check_text(codes.iter().map(String::len).sum());
            codes.join(",")
        };
        match expr {
            Expr::Call(call) => {
                let items = call.descend(|| values(self, &call.items()));
                match call.head() {
                    sym::List => format!("{{{items}}}"),
                    head => format!(
                        "UnList({{Atom({}){}{items}}})",
                        quoted(head),
                        if items.is_empty() { "" } else { "," }
                    ),
                }
            }
            Expr::Object(object) => {
                let contents = values(self, &object.contents().items_or_itself());
                match **object {
                    Object::Pattern(..) => format!("Pattern'Create({contents})"),
                    _ => format!("{}'CreateFromList({{{contents}}})", object.type_name()),
                }
            }
            Expr::Symbol(name) => format!("Atom({})", quoted(*name)),
            // A carriage return would be read as a line end.
            Expr::Text(text) => {
                let parts: Vec<_> = text
                    .as_str()
                    .split('\r')
                    .map(|part| atom_text(&Expr::text(part)))
                    .collect();
                format!("ConcatStrings({})", parts.join(",CharString(13),"))
            }
            _ if let Some(value) = expr.decimal().filter(|_| expr.is_decimal()) => {
                format!("Atom(\"{}e{}\")", value.mantissa(), value.exponent())
            }
            _ => format!("Atom(\"{}\")", atom_text(expr)),
        }
    }

    fn statement(&mut self, statement: &Expr) {
        let code = self
            .printed(statement)
            .unwrap_or_else(|| format!("Eval({})", self.built(statement, 1)));
        self.lines.push(code + ";");
    }

    fn operators(&mut self) {
        let standard = Operators::standard();
        for name in sorted(self.ev.operators.names()) {
            for (fixity, declarer) in FIXITIES {
                let Some(own) = self.ev.operators.get(name, fixity) else {
                    continue;
                };
                let traits = |operator: crate::syntax::Operator| {
                    (
                        operator.precedence,
                        operator.left,
                        operator.right,
                        operator.groups_right,
                    )
                };
                let original = standard.get(name, fixity);
                if original.map(traits) == Some(traits(own))
                    && original.is_some_and(|old| old.is_provisional == own.is_provisional)
                {
                    continue;
                }
                let name = quoted(name);
                self.lines
                    .push(format!("{declarer}({name}, {});", own.precedence));
                if own.groups_right {
                    self.lines.push(format!("RightAssociative({name});"));
                }
                for (side, precedence) in [("Left", own.left), ("Right", own.right)] {
                    if precedence != own.precedence {
                        self.lines
                            .push(format!("{side}Precedence({name}, {precedence});"));
                    }
                }
            }
        }
    }

    fn rule(&mut self, base: &RuleBase, rule: &Rule) {
        let Body::Code(body) = &rule.body else { return };
        let (name, arity) = (Expr::text(&*base.name.name()), Expr::from(base.arity));
        let with_predicate = |predicate: Expr| {
            Expr::call(
                Symbol::new("Rule"),
                vec![
                    name,
                    arity,
                    rule.precedence.into(),
                    predicate,
                    body.source(),
                ],
            )
        };
        let statement = match &rule.guard {
            Guard::Always => with_predicate(Expr::TRUE),
            Guard::Predicate(predicate) => with_predicate(predicate.source()),
            Guard::Pattern(pattern) => {
                let mut left = Expr::call(base.name, pattern.written.clone());
                if let Some(condition) = pattern
                    .sources()
                    .last()
                    .filter(|condition| !condition.is(sym::True))
                {
                    left = Expr::call(sym::Blank, [left, condition]);
                }
                Expr::call(
                    sym::Defines,
                    [
                        Expr::call(sym::Numbered, [rule.precedence.into(), left]),
                        body.source(),
                    ],
                )
            }
        };
        self.statement(&statement);
    }

    fn rule_base(&mut self, base: &RuleBase) {
        let (name, arity, rules) = (quoted(base.name), base.arity, base.all_rules());
        // What the user has only added to stays the library's.
        if rules.iter().all(|rule| rule.is_users) {
            self.lines.push(format!("Retract({name}, {arity});"));
            if !base.is_library && base.parameters.len() == arity {
                let declarer = match (base.is_macro, base.is_listed) {
                    (false, false) => "RuleBase",
                    (false, true) => "RuleBaseListed",
                    (true, false) => "DefMacroRuleBase",
                    (true, true) => "DefMacroRuleBaseListed",
                };
                let arguments = [
                    Expr::text(&*base.name.name()),
                    base.parameters.clone().into(),
                ];
                self.statement(&Expr::call(Symbol::new(declarer), arguments));
            }
        }
        // Of rules with equal precedence the later goes first, so they are given in the order in which they were.
        let mut own: Vec<_> = rules.iter().filter(|rule| rule.is_users).collect();
        own.sort_by_key(|rule| rule.serial);
        own.into_iter().for_each(|rule| self.rule(base, rule));
        if base.is_macro || base.is_library {
            return;
        }
        for position in (1..=arity).filter(|position| base.holds(position - 1)) {
            self.lines
                .push(format!("HoldArgNr({name}, {arity}, {position});"));
        }
        if !base.is_fenced {
            self.lines.push(format!("UnFence({name}, {arity});"));
        }
    }

    /// Halts if one contains itself.
    fn find_shared(&mut self, values: &[Expr]) {
        let mut visits: FxHashMap<*const (), ()> = FxHashMap::default();
        let mut waiting = values.to_vec();
        if let Some(all) = Expr::from(values.to_vec()).as_call() {
            all.refuse_if_circular();
        }
        while let Some(expr) = waiting.pop() {
            halt::poll();
            let Some(address) = expr.address() else {
                continue;
            };
            match visits.entry(address) {
                Entry::Vacant(first) => {
                    first.insert(());
                    waiting.extend(expr.children());
                }
                Entry::Occupied(_) if expr.is_list() || expr.as_call().is_none() => {
                    self.shared.insert(address, None);
                }
                Entry::Occupied(_) => {}
            }
        }
    }

    fn variables(&mut self) {
        let scopes = &self.ev.scopes;
        let names = sorted(scopes.globals().filter(|&name| name != sym::Percent));
        let values: Vec<_> = names
            .iter()
            .filter_map(|&name| scopes.peek(name).cloned())
            .collect();
        self.find_shared(&values);
        let start = self.lines.len();
        for (&name, value) in names.iter().zip(&values) {
            let code = self.value(value, 0);
            let setter = if scopes.get(name).is_some() {
                "Set"
            } else {
                "SetGlobalLazyVariable"
            };
            let target = self.printed(&name.into()).unwrap_or_else(|| quoted(name));
            let indent = if self.shared.is_empty() { "" } else { "  " };
            self.lines
                .push(format!("{indent}{setter}({target}, {code});"));
        }
        if !self.shared_names.is_empty() {
            self.lines.insert(
                start,
                format!("[\n  Local({});", self.shared_names.join(", ")),
            );
            self.lines.push("];".to_owned());
        }
        self.shared.clear();
    }
}

fn sorted(names: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let mut names: Vec<_> = names.collect();
    names.sort_by_key(|name| name.name());
    names.dedup();
    names
}

impl Evaluator {
    /// `first` are statements to run before any variable gets its value.
    pub fn snapshot(&mut self, first: &[Expr]) -> String {
        // Behind a fence, locals do not hide the globals.
        let fence = self.scopes.enter(true);
        let mut writer = Writer {
            ev: self,
            lines: Vec::new(),
            shared: FxHashMap::default(),
            shared_names: Vec::new(),
        };
        let changed = sorted(
            self.functions
                .names()
                .filter(|&name| self.functions.is_changed(name)),
        );
        let protected = self
            .scopes
            .globals()
            .chain(changed.iter().copied())
            .filter(|&name| self.scopes.is_protected(name));
        let protected = sorted(protected);
        writer.lines.extend(
            protected
                .iter()
                .map(|&name| format!("UnProtect({});", quoted(name))),
        );
        writer.operators();
        first
            .iter()
            .for_each(|statement| writer.statement(statement));
        for base in changed.iter().flat_map(|&name| self.functions.bases(name)) {
            writer.rule_base(base);
        }
        writer.variables();
        writer.lines.extend(
            protected
                .iter()
                .map(|&name| format!("Protect({});", quoted(name))),
        );
        let text = writer
            .lines
            .iter()
            .fold(HEADER.to_owned(), |text, line| text + line + "\n");
        self.scopes.leave(fence);
        text
    }
}
