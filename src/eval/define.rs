//! Declaring rule bases, and adding and retracting rules.

use std::rc::Rc;

use super::functions::{Body, Pending, Rule};
use super::origin::Origin;
use super::{
    CallNode, ErrorKind, Evaluator, Failure, Guard, Node, Pattern, Result, Route, RuleBase,
    RuleTable, fail,
};
use crate::expr::{Expr, Span, Symbol, sym};
use crate::syntax::{Operators, Reader};
use crate::tidy::numeric;

/// The precedence of a body given with `:=`, `Function` or `Macro`.
const DEFINITION_PRECEDENCE: i64 = 1025;

pub struct Declaration {
    pub name: Symbol,
    pub parameters: Vec<Symbol>,
    pub is_listed: bool,
    pub is_macro: bool,
}

fn is_arithmetic(name: Symbol) -> bool {
    matches!(
        name,
        sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::Power | sym::Sqrt | sym::Complex
    )
}

impl Evaluator {
    /// The rule base that a call with so many arguments uses.
    #[inline(always)]
    pub fn rule_base(&mut self, name: Symbol, arity: usize) -> Result<Option<Rc<RuleBase>>> {
        self.load_pending(name)?;
        Ok(self
            .functions
            .get(name)
            .and_then(|function| Some(function.bases[function.position(arity)?].clone())))
    }

    #[inline(always)]
    fn load_pending(&mut self, name: Symbol) -> Result<()> {
        if self
            .functions
            .get(name)
            .is_some_and(|function| function.pending.is_some())
        {
            self.load_now(name)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn load_now(&mut self, name: Symbol) -> Result<()> {
        match self.functions.slot(name).pending.clone() {
            Some(Pending::Table(table)) => self.load_table(table),
            Some(Pending::File(file)) => {
                self.functions.slot(name).pending = None;
                // Unless the file got as far as the function, the next call tries again.
                self.attempt(|ev| ev.use_file(&file)).inspect_err(|_| {
                    if !self.functions.is_changed(name) {
                        self.functions.load_later(name, file);
                    }
                })
            }
            None => Ok(()),
        }
    }

    /// All rules are read before any is added, so that a halt leaves the table to be loaded whole.
    fn load_table(&mut self, table: &RuleTable) -> Result<()> {
        let (operators, mut reader, mut rules) = (
            Operators::standard(),
            Reader::without_spans(table.text),
            Vec::new(),
        );
        while let Some((statement, _)) = reader.statement(&operators)? {
            let Some([left, body]) = statement.arguments(sym::Defines) else {
                return fail("a library table holds only rules");
            };
            let (name, precedence, pattern) = self.parse_rule(&left)?;
            rules.push((
                name,
                pattern.arity(),
                self.new_rule(precedence, Guard::Pattern(pattern), &body, None, false),
            ));
        }
        for name in table.names.split(' ') {
            self.functions.slot(Symbol::new(name)).pending = None;
        }
        for (name, arity, rule) in rules {
            RuleBase::add(self.own_base(name, arity), rule);
        }
        Ok(())
    }

    /// The rule base for exactly this arity. A new one starts from what the library has for it.
    fn own_base(&mut self, name: Symbol, arity: usize) -> &mut Rc<RuleBase> {
        let function = self.functions.slot(name);
        let position = match function.position(arity) {
            Some(at)
                if function.bases[at].is_listed
                    || function.bases[at].most == function.bases[at].arity =>
            {
                at
            }
            Some(at) => function.insert(RuleBase {
                arity,
                most: arity,
                ..RuleBase::clone(&function.bases[at])
            }),
            None => function.insert(RuleBase::new(name, arity)),
        };
        &mut function.bases[position]
    }

    /// Comes before any change that a user makes to a function. It ends the function's shortcut.
    fn begin_change(&mut self, name: Symbol) -> Result<()> {
        self.scopes.check_unprotected(name)?;
        self.load_pending(name)?;
        self.hide_if_newer(name);
        self.functions.is_maths_changed |= numeric::is_approximable(name);
        self.functions.changed_routes.add(CallNode::route_of(name));
        let function = self.functions.slot(name);
        function.is_changed = true;
        if function.shortcut.take().is_some() || is_arithmetic(name) {
            self.functions.is_arithmetic_changed |= is_arithmetic(name);
            self.reroute();
        }
        Ok(())
    }

    pub fn add_shortcut(&mut self, name: Symbol, route: Route) {
        self.functions.slot(name).shortcut = Some(route);
        self.routes[usize::from(CallNode::route_of(name))] = route;
    }

    /// For long chains of `+` and `-`, or `*` and `/`.
    pub fn add_chain_shortcut(&mut self, route: Route) {
        self.functions.chain_shortcut = Some(route);
        self.reroute();
    }

    pub fn set_compiler(&mut self, compiler: super::Compiler, tests: super::Tests) {
        (self.compiler, self.functions.tests) = (Some(compiler), Some(tests));
        self.reroute();
    }

    /// Shortcuts hold while no tracer is on, and their function is as the library left it.
    pub(super) fn reroute(&mut self) {
        self.runs_compiled = self.compiler.is_some() && !self.tracer.is_on();
        if self.tracer.is_on() {
            let route = if self.tracer.is_debugging {
                Self::call_debugged
            } else {
                Self::call_traced
            };
            self.routes = [route; 256];
            return;
        }
        let functions = &self.functions;
        self.routes = std::array::from_fn(|index| {
            let shortcut = match index as u8 {
                CallNode::GENERAL_ROUTE => None,
                CallNode::CHAIN_ROUTE => functions
                    .chain_shortcut
                    .filter(|_| !functions.is_arithmetic_changed),
                _ => functions
                    .get(Symbol::at_index(index))
                    .and_then(|function| function.shortcut),
            };
            shortcut.unwrap_or(Self::call_function)
        });
    }

    fn new_rule(
        &mut self,
        precedence: i64,
        guard: Guard,
        body: &Expr,
        span: Option<Rc<Span>>,
        is_users: bool,
    ) -> Rule {
        self.functions.rules_made += 1;
        Rule {
            precedence,
            serial: self.functions.rules_made,
            guard,
            body: Body::Code(Node::compile(body)),
            is_users,
            span,
            origin: if is_users {
                self.origins.current.clone()
            } else {
                Origin::default()
            },
        }
    }

    /// Takes apart the left side of `<--`.
    fn parse_rule(&mut self, left: &Expr) -> Result<(Symbol, i64, Rc<Pattern>)> {
        let (precedence, left) = match left.arguments(sym::Numbered) {
            Some([Expr::Int(precedence), left]) => (precedence, left),
            Some([number, left]) => match self.evaluate(&number)? {
                Expr::Int(precedence) => (precedence, left),
                other => {
                    return fail(format!(
                        "the precedence of a rule must be an integer, but is {}",
                        self.excerpt(&other)
                    ));
                }
            },
            None => (0, left.clone()),
        };
        let [call, condition] = left.arguments(sym::Blank).unwrap_or([left, Expr::TRUE]);
        let Some((name, patterns)) = call.parts() else {
            let message = format!(
                "the left side of <-- must be a call such as f(_x), but is {}",
                self.excerpt(&call)
            );
            return Err(Failure::new(ErrorKind::Evaluation, message)
                .with_hint("to give a variable a value, write `:=`"));
        };
        Ok((name, precedence, Pattern::new(&patterns, Some(&condition))))
    }

    /// `left <-- body`.
    pub fn define_rule(&mut self, left: &Expr, body: &Expr, span: Option<Rc<Span>>) -> Result<()> {
        let (name, precedence, pattern) = self.parse_rule(left)?;
        self.renew(name)?;
        self.begin_change(name)?;
        let arity = pattern.arity();
        let rule = self.new_rule(precedence, Guard::Pattern(pattern), body, span, true);
        let base = self.own_base(name, arity);
        if base.arity != arity {
            return fail(format!(
                "{name} collects its surplus arguments in a list, so its rules have {} patterns",
                base.arity
            ));
        }
        RuleBase::add(base, rule);
        Ok(())
    }

    /// Adds a rule to a rule base that exists.
    pub fn add_rule(
        &mut self,
        (name, arity): (Symbol, usize),
        precedence: i64,
        guard: Guard,
        body: &Expr,
        span: Option<Rc<Span>>,
    ) -> Result<()> {
        self.renew(name)?;
        let needs_names = self
            .rule_base(name, arity)?
            .is_some_and(|base| base.parameters.len() != base.arity);
        if needs_names {
            let base = self.change_base(name, arity)?;
            base.parameters = base.parameter_names();
        }
        self.check_declared(name, arity)?;
        self.begin_change(name)?;
        let rule = self.new_rule(precedence, guard, body, span, true);
        RuleBase::add(self.own_base(name, arity), rule);
        Ok(())
    }

    fn check_declared(&mut self, name: Symbol, arity: usize) -> Result<()> {
        self.rule_base(name, arity)?.map(drop).ok_or_else(|| {
            Failure::new(
                ErrorKind::Evaluation,
                format!("{name} has no rule base for {}", super::error::count(arity)),
            )
            .with_hint("define the function first, or declare it with RuleBase")
        })
    }

    /// A rule base that exists, for a change to its settings.
    pub fn change_base(&mut self, name: Symbol, arity: usize) -> Result<&mut RuleBase> {
        self.check_declared(name, arity)?;
        self.begin_change(name)?;
        Ok(Rc::make_mut(self.own_base(name, arity)))
    }

    /// `false` if the user already has a rule base that covers any of the same arities. One of the library's gives way.
    pub fn declare(
        &mut self,
        Declaration {
            name,
            parameters,
            is_listed,
            is_macro,
        }: Declaration,
    ) -> Result<bool> {
        self.load_pending(name)?;
        self.renew(name)?;
        let arity = parameters.len();
        let most = if is_listed { usize::MAX } else { arity };
        let overlaps = |base: &RuleBase| base.arity <= most && arity <= base.most;
        // A cell or a file that is run again may repeat its declaration, and keeps the rules that others gave.
        let origin = self.origins.current.clone();
        let is_repeated = |base: &RuleBase| {
            (base.arity, base.most) == (arity, most) && base.origin.is_replaced_by(&origin)
        };
        let bases = self.functions.bases(name);
        let kept = match bases.iter().find(|base| !base.is_library && overlaps(base)) {
            Some(base) if is_repeated(base) => RuleBase::clone(base),
            Some(_) => return Ok(false),
            None => RuleBase::new(name, arity),
        };
        self.begin_change(name)?;
        let function = self.functions.slot(name);
        function
            .bases
            .retain(|base| !overlaps(base) || (base.is_library && base.most > base.arity));
        let held = if is_macro { u64::MAX } else { 0 };
        function.insert(RuleBase {
            most,
            is_listed,
            is_macro,
            is_fenced: !is_macro,
            parameters,
            held,
            origin,
            ..kept
        });
        Ok(true)
    }

    /// Replaces all rules of this arity by one body.
    pub fn define_function(
        &mut self,
        declaration: Declaration,
        body: &Expr,
        span: Option<Rc<Span>>,
    ) -> Result<()> {
        let (name, arity) = (declaration.name, declaration.parameters.len());
        self.retract(name, arity)?;
        if !self.declare(declaration)? {
            return fail(format!(
                "{name} already has a definition that covers some of these numbers of arguments"
            ));
        }
        self.add_rule(
            (name, arity),
            DEFINITION_PRECEDENCE,
            Guard::Always,
            body,
            span,
        )
    }

    pub fn retract(&mut self, name: Symbol, arity: usize) -> Result<()> {
        self.begin_change(name)?;
        let function = self.functions.slot(name);
        function
            .bases
            .retain(|base| base.arity != arity || (base.is_library && base.most > arity));
        if function
            .position(arity)
            .is_some_and(|at| function.bases[at].is_library)
        {
            function.insert(RuleBase {
                is_library: true,
                ..RuleBase::new(name, arity)
            });
        }
        Ok(())
    }
}

impl RuleBase {
    /// The declared names, or `arg1`, `arg2` and so on.
    pub fn parameter_names(&self) -> Vec<Symbol> {
        let name = |index: usize| {
            self.parameters
                .get(index)
                .copied()
                .unwrap_or_else(|| Symbol::new(&format!("arg{}", index + 1)))
        };
        (0..self.arity).map(name).collect()
    }
}
