//! The evaluator: scopes, rule bases, patterns, tracers, errors and limits.
//!
//! Code that fails does not tidy up after itself. Whoever catches an error does so with [`Evaluator::attempt`],
//! which puts locals, streams and modes back as they were.

mod apply;
mod assumptions;
mod case;
mod choice;
mod compiled;
mod debug;
mod define;
mod desk;
mod dispatch;
mod error;
mod expand;
mod explain;
mod functions;
mod gate;
mod hiding;
mod host;
mod knowledge;
mod native;
mod node;
mod notes;
mod origin;
mod panel;
mod pattern;
mod plan;
mod profile;
mod rewrite;
mod scopes;
mod slips;
mod snapshot;
mod streams;
mod sweep;
mod trace;

use std::mem::ManuallyDrop;
use std::rc::Rc;

pub use apply::Callable;
pub use assumptions::{Binding, Reach};
pub use compiled::{Compiled, Failed, Fetch, Operand, Outcome};
pub use debug::{Activation, Observer};
pub use define::Declaration;
pub use desk::Desk;
pub use error::{Error, ErrorKind, Failure, Result, fail, wrong};
pub use functions::{Guard, RuleBase, RuleTable};
pub use gate::Gate;
pub use host::{Bundle, Host};
pub use native::{Args, Manner, Native};
pub use node::{CallNode, Node};
pub use panel::{Panel, Shown, Slider};
pub use pattern::Pattern;
pub use rewrite::RewriteRule;
pub use scopes::Slot;
pub use streams::Sink;

use crate::algebra::random::Generator;
use crate::expr::{Call, Expr, Symbol, sym};
use crate::halt::{self, Halt, interrupt, stack};
use crate::number::context::{self, Context};
use crate::syntax::{Operators, Printer};
use crate::tidy::{self, numeric};

/// Evaluates a call. Each known symbol has one: the general one, or a shortcut while that is safe.
pub type Route = fn(&mut Evaluator, &CallNode) -> Result<Expr>;

pub type Compiler = fn(&mut Evaluator, &Node) -> Operand;

/// Finds a predicate that needs no evaluator, by its name.
pub type Tests = fn(Symbol) -> Option<fn(&Expr) -> bool>;

/// `Vec::push` for the hottest stacks. That one builds the item in memory first, to drop it if growing unwinds, and
/// copying it from there at once stalls the processor.
#[inline(always)]
fn push<T>(items: &mut Vec<T>, item: T) {
    let item = ManuallyDrop::new(item);
    items.reserve(1);
    // SAFETY: there is room for one more, and it is written before it is counted.
    unsafe {
        items
            .as_mut_ptr()
            .add(items.len())
            .write(ManuallyDrop::into_inner(item));
        items.set_len(items.len() + 1);
    }
}

/// What the library remembers between calls.
#[derive(Default)]
pub struct Memory {
    pub error_tableau: Option<Expr>,
    pub global_stack: Vec<Expr>,
    pub trapped_error: String,
    pub constants_made: u64,
    pub linear_match: Option<[Expr; 2]>,
    pub is_verbose: bool,
    pub random: Generator,
    pub is_plain_text: bool,
    /// The functions that show a cell's result, and read a cell, in place of the usual ways.
    pub printer: Option<Expr>,
    pub reader: Option<Expr>,
    /// Beyond this many characters, `PrettyForm` goes on below.
    pub formula_width: Option<usize>,
    /// What `OMDef` has added.
    pub open_math: Vec<crate::render::open_math::Entry>,
    pub tags: crate::expr::tags::Tags,
    /// While `Overlay` runs: what its plots have drawn so far.
    pub overlay: Option<crate::render::plot::chart::Figure>,
    /// The running statement has shown a picture, a table or the like.
    pub has_shown: bool,
    /// What it showed last was a picture.
    pub has_drawn: bool,
    /// The sliders that a front end may still move.
    panels: Vec<std::rc::Weak<Panel>>,
}

pub struct Evaluator {
    routes: [Route; 256],
    compiler: Option<Compiler>,
    /// There is a compiler, and no tracer is on.
    runs_compiled: bool,
    /// The error of the compiled code that has just failed.
    failure: Option<Error>,
    pub scopes: scopes::Scopes,
    /// The evaluated arguments of all running calls.
    stack: Vec<Expr>,
    depth: usize,
    pub max_depth: usize,
    pub functions: functions::Functions,
    pub operators: Operators,
    tracer: trace::Tracer,
    profile: Option<Box<profile::Profile>>,
    debugging: Option<Box<debug::Debugging>>,
    pub streams: streams::Streams,
    pub gate: Gate,
    pub host: Box<dyn Host>,
    pub memory: Memory,
    pub notes: notes::Notes,
    origins: origin::Origins,
    generated: sweep::Generated,
    /// The error behind a [`Halt::Relayed`].
    relayed: Option<Error>,
    pub assumptions: assumptions::Assumptions,
}

impl Evaluator {
    pub fn new(host: Box<dyn Host>) -> Self {
        crate::symbolic::functions::hide_none();
        Callable::forget_recent();
        Self {
            routes: [Self::call_function; 256],
            compiler: None,
            runs_compiled: false,
            failure: None,
            scopes: scopes::Scopes::default(),
            stack: Vec::new(),
            depth: 0,
            max_depth: 1000,
            functions: functions::Functions::default(),
            operators: Operators::standard(),
            tracer: trace::Tracer::default(),
            profile: None,
            debugging: None,
            streams: streams::Streams::default(),
            gate: Gate::default(),
            host,
            memory: Memory::default(),
            notes: notes::Notes::default(),
            origins: origin::Origins::default(),
            generated: sweep::Generated::default(),
            relayed: None,
            assumptions: assumptions::Assumptions::default(),
        }
    }

    #[inline(always)]
    pub fn eval(&mut self, node: &Node) -> Result<Expr> {
        let outcome = self.run(node);
        self.result_of(outcome)
    }

    /// [`Self::eval`] for compiled code.
    #[inline(always)]
    pub fn run(&mut self, node: &Node) -> Outcome {
        if let Node::Call(call) = node
            && let Some(code) = call.compiled.get()
            && self.runs_compiled
            && !stack::may_be_low()
        {
            return code.fetch(self);
        }
        self.run_uncompiled(node)
    }

    #[inline(never)]
    fn run_uncompiled(&mut self, node: &Node) -> Outcome {
        self.guarded(|ev| match node {
            Node::Call(call) => ev.eval_call(call),
            _ if ev.tracer.shows_all => ev.eval_traced_atom(node),
            Node::Int(n) => Ok(Expr::Int(*n)),
            Node::Variable(name) => ev.variable(*name),
            Node::Constant(value) => Ok(Expr::clone(value)),
        })
    }

    #[inline(always)]
    fn eval_call(&mut self, call: &CallNode) -> Result<Expr> {
        if self.runs_compiled
            && !stack::is_low()
            && let Some(twin) = call.twin_if_hot()
            && let Some(compile) = self.compiler
        {
            let build = || compile(self, &Node::Call(twin)).into_code();
            let outcome = call.compiled.get_or_init(build).fetch(self);
            return self.result_of(outcome);
        }
        self.interpret(call)
    }

    /// Evaluates a call by its route, whether or not it is compiled.
    #[inline]
    pub fn interpret(&mut self, call: &CallNode) -> Result<Expr> {
        if stack::is_low() {
            return self.eval_on_new_stack(call);
        }
        self.routes[usize::from(call.route)](self, call)
    }

    #[cold]
    fn eval_on_new_stack(&mut self, call: &CallNode) -> Result<Expr> {
        // A halt is caught at each segment, since an error returns through many calls far sooner than it unwinds them.
        self.guard(|ev| {
            if stack::has_doubled() {
                call.source.refuse_if_circular();
            }
            stack::extend(|| ev.interpret(call))
        })
    }

    /// Evaluates an expression that was made at run time.
    pub fn evaluate(&mut self, expr: &Expr) -> Result<Expr> {
        self.nested(|ev| ev.eval(&Node::compile(expr)))
    }

    #[inline(always)]
    pub fn variable(&mut self, name: Symbol) -> Result<Expr> {
        match self.scopes.get(name) {
            Some(value) => Ok(value.clone()),
            None => self.apart(move |ev| ev.unbound(name)),
        }
    }

    #[inline]
    fn unbound(&mut self, name: Symbol) -> Result<Expr> {
        if let Some(lazy) = self.scopes.take_lazy(name) {
            // While it is being evaluated, the variable stands for what it was set to.
            self.scopes.set_global(name, lazy.clone());
            let value = self
                .evaluate(&lazy)
                .inspect_err(|_| self.scopes.set_lazy(name, lazy))?;
            self.scopes.set_global(name, value.clone());
            return Ok(value);
        }
        match name {
            sym::I => Ok(tidy::imaginary_unit()),
            _ if name.is_numerical() && context::is_numeric() => {
                self.guard(|_| Ok(numeric::settle(name.into())))
            }
            _ => Ok(name.into()),
        }
    }

    /// Counts one level against `MaxEvalDepth`.
    #[inline(always)]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= self.max_depth {
            return Err(self.too_deep());
        }
        self.poll()?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    #[inline(always)]
    pub fn poll(&mut self) -> Result<()> {
        if interrupt::is_raised() {
            Err(self.halted(Halt::Interrupted))
        } else {
            Ok(())
        }
    }

    /// Runs `work` as a block, whose locals end with it.
    #[inline(always)]
    pub fn block<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let frame = self.scopes.enter(false);
        let result = work(self);
        self.scopes.leave(frame);
        result
    }

    /// Turns a halt into an error.
    #[inline]
    pub fn guard<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        halt::catch(|| work(self)).unwrap_or_else(|halt| Err(self.halted(halt)))
    }

    /// One level of a walk that evaluates. A halt becomes an error here, which returns far sooner than it would unwind.
    pub fn descend<T>(
        &mut self,
        call: &Rc<Call>,
        walk: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        call.descend(|| self.guard(walk))
    }

    /// Runs `work`, and if it fails, restores all that it had changed for the time being.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (frame, streams, gate) = (
            self.scopes.enter(false),
            self.streams.mark(),
            self.gate.mark(),
        );
        let (height, depth, tracer) = (self.stack.len(), self.depth, self.tracer.clone());
        let origin = self.origins.current.clone();
        self.guard(work).inspect_err(|_| {
            self.origins.current = origin;
            self.scopes.leave(frame);
            self.streams.restore(streams);
            self.gate.restore(gate);
            self.stack.truncate(height);
            self.depth = depth;
            self.set_tracer(tracer);
        })
    }

    /// Evaluates a condition that has to be `True` or `False`.
    #[inline(always)]
    pub fn decide(&mut self, condition: &Node) -> Result<bool> {
        let value = self.eval(condition)?;
        let Some(truth) = value.truth() else {
            return Err(self.undecided(condition, value));
        };
        value.discard();
        Ok(truth)
    }

    /// Runs `work` with the working precision and numeric mode changed.
    pub fn in_context<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        context::within(context, || work(self))
    }

    pub fn print(&self, expr: &Expr) -> String {
        Printer::new(&self.operators).print(expr)
    }

    /// Short enough for a message.
    pub fn excerpt(&self, expr: &Expr) -> String {
        Printer::new(&self.operators).excerpt(expr, 100)
    }
}
