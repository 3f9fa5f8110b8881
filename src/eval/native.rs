//! Rules whose bodies are Rust.

use super::error::{Phase, count};
use super::{Error, ErrorKind, Evaluator, Failure, Node, Result};
use crate::expr::{Call, Expr, Span, Symbol, sym};

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// Arguments of the wrong kind or number are an error.
    Strict,
    /// They leave the call unevaluated.
    Rule,
    /// Like `Rule`, and inside `N` it still works on exact values; only its result becomes numerical.
    Exact,
    /// Like `Exact`, and decimals count as the fractions that they are. If there are any, the result is numerical.
    Algebraic,
}

pub struct Native {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// The description, then examples as lines `code ==> result`.
    pub help: &'static str,
    pub fewest: usize,
    pub most: usize,
    /// A bit for each argument that is not evaluated. The last bit stands for all later ones.
    pub held: u64,
    pub manner: Manner,
    /// `None` means that the rule does not apply.
    pub run: fn(&mut Evaluator, &Args) -> Result<Option<Expr>>,
}

/// Where the arguments of a call are.
#[derive(Clone, Copy)]
pub struct Args<'a> {
    pub(super) start: usize,
    pub count: usize,
    /// Empty if the call was not compiled.
    pub(super) nodes: &'a [Node],
    /// The call as it was written, if it was compiled.
    pub(super) source: Option<&'a Call>,
}

impl Native {
    pub fn holds(&self, index: usize) -> bool {
        self.held >> index.min(63) & 1 == 1
    }
}

impl Args<'_> {
    pub fn span(&self) -> Option<std::rc::Rc<Span>> {
        self.source?.span().cloned()
    }
}

impl Evaluator {
    #[inline]
    pub fn values(&self, args: &Args) -> &[Expr] {
        &self.stack[args.start..args.start + args.count]
    }

    /// A held argument, ready to run.
    pub fn code(&self, args: &Args, index: usize) -> Node {
        args.nodes
            .get(index)
            .cloned()
            .unwrap_or_else(|| Node::compile(&self.values(args)[index]))
    }

    #[inline]
    pub(super) fn run_native(
        &mut self,
        name: Symbol,
        native: &Native,
        args: &Args,
    ) -> Result<Option<Expr>> {
        self.guard(|ev| match native.manner {
            Manner::Exact | Manner::Algebraic => ev.run_exactly(native, args),
            _ => (native.run)(ev, args),
        })
        .map_err(|error| self.native_failed(name, native, args, error))
    }

    fn run_exactly(&mut self, native: &Native, args: &Args) -> Result<Option<Expr>> {
        let values = self.values(args).to_vec();
        self.exactly(&values, native.manner == Manner::Algebraic, |ev, values| {
            let exact = Args {
                start: ev.stack.len(),
                ..*args
            };
            ev.stack.extend_from_slice(values);
            let result = (native.run)(ev, &exact)?;
            ev.stack.truncate(exact.start);
            Ok(result)
        })
    }

    #[cold]
    fn native_failed(&self, name: Symbol, native: &Native, args: &Args, mut error: Error) -> Error {
        if let Some(index) = error.argument.take() {
            let parameter = native
                .parameters
                .get(index)
                .or(native.parameters.last())
                .unwrap_or(&"");
            let found = self
                .values(args)
                .get(index)
                .map_or_else(|| "missing".to_owned(), |value| self.excerpt(value));
            let expected = &error.message;
            error.message = format!(
                "{name}: argument {} ({parameter}) must be {expected}, but is {found}",
                index + 1
            );
        } else if error.span.is_none()
            && error.frames.is_empty()
            && error.kind == ErrorKind::Argument
            && !error.message.contains(':')
            && name != sym::Assign
        {
            error.message = format!("{name}: {}", error.message);
        }
        if self.tracer.shows_stack {
            error.through(name, Phase::Native, false)
        } else {
            error
        }
    }
}

/// The error for a call of strict functions with a count of arguments that none of them takes.
pub(super) fn wrong_count(name: Symbol, natives: &[&Native], given: usize) -> Error {
    let fewest = natives
        .iter()
        .map(|native| native.fewest)
        .min()
        .unwrap_or(0);
    let takes = match natives.iter().map(|native| native.most).max().unwrap_or(0) {
        usize::MAX => format!("at least {}", count(fewest)),
        most if most == fewest => count(most),
        most => {
            format!(
                "{fewest} {} {}",
                if most == fewest + 1 || natives.len() == 2 {
                    "or"
                } else {
                    "to"
                },
                count(most)
            )
        }
    };
    Failure::new(
        ErrorKind::Argument,
        format!("{name}: expected {takes}, but got {given}"),
    )
    .with_hint(format!("see ?{name}"))
}
