//! Errors, which gather their place and the user's call stack on the way out.

use std::rc::Rc;

use super::{CallNode, Evaluator, Node};
use crate::expr::{Expr, Span, Symbol, sym};
use crate::halt::{Halt, interrupt};
use crate::syntax::SyntaxError;

/// How many of the innermost calls are kept. The outermost is kept too.
const KEPT_FRAMES: usize = 16;

pub type Error = Box<Failure>;
pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum ErrorKind {
    Syntax,
    Argument,
    Evaluation,
    Check,
    Depth,
    Limit,
    File,
    Internal,
    Interrupt,
    /// `Exit()` was called, with the status if it gave one.
    Exit(Option<u8>),
}

impl ErrorKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "SyntaxError",
            Self::Argument => "ArgumentError",
            Self::Evaluation => "EvaluationError",
            Self::Check => "CheckFailed",
            Self::Depth => "DepthError",
            Self::Limit => "LimitError",
            Self::File => "FileError",
            Self::Internal => "InternalError",
            Self::Interrupt => "Interrupted",
            Self::Exit(_) => "Exit",
        }
    }

    pub fn can_be_trapped(self) -> bool {
        !matches!(self, Self::Interrupt | Self::Exit(_))
    }
}

/// What a call was doing. Rules are counted from 0, in the order tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Arguments,
    Pattern(usize),
    Body(usize),
    Native,
}

pub struct Frame {
    pub name: Symbol,
    pub phase: Phase,
    pub is_users: bool,
    /// Where it was called.
    pub span: Option<Rc<Span>>,
}

pub struct Failure {
    pub kind: ErrorKind,
    pub message: String,
    pub hint: Option<String>,
    pub span: Option<Rc<Span>>,
    /// Innermost first.
    pub frames: Vec<Frame>,
    /// How many calls are left out before the last frame.
    pub omitted: usize,
    /// While set, the message says only what this argument should have been. The library's caller completes it.
    pub(super) argument: Option<usize>,
}

pub fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(Failure::new(ErrorKind::Evaluation, message))
}

/// The running library function rejects its argument at `position`, counted from 1.
pub fn wrong(position: usize, expected: impl Into<String>) -> Error {
    Box::new(Failure {
        argument: Some(position - 1),
        ..*Failure::new(ErrorKind::Argument, expected)
    })
}

pub(super) fn count(arguments: usize) -> String {
    format!(
        "{arguments} argument{}",
        if arguments == 1 { "" } else { "s" }
    )
}

impl Failure {
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Box::new(Self {
            kind,
            message,
            hint: None,
            span: None,
            frames: Vec::new(),
            omitted: 0,
            argument: None,
        })
    }

    #[cold]
    pub fn of_halt(halt: Halt) -> Error {
        match halt {
            Halt::Interrupted => Self::new(ErrorKind::Interrupt, "the computation was interrupted"),
            Halt::TooDeep => Self::new(
                ErrorKind::Depth,
                "the nesting is too deep: the stack is full",
            )
            .with_hint("look for a recursion that never ends"),
            Halt::Circular => {
                Self::new(ErrorKind::Depth, "a list contains itself, so it has no end")
            }
            Halt::TooLarge(reason) => Self::new(ErrorKind::Limit, format!("too large: {reason}")),
            Halt::Relayed => Self::new(ErrorKind::Internal, "an error was lost"),
            Halt::Bug(message) => Self::new(
                ErrorKind::Internal,
                format!("a fault in yacas-rs: {message}"),
            )
            .with_hint("your variables and rules are intact; please report this"),
        }
    }

    pub fn with_hint(mut self: Box<Self>, hint: impl Into<String>) -> Error {
        self.hint = Some(hint.into());
        self
    }

    /// Notes the place, unless a more exact one is known.
    #[cold]
    pub fn at(mut self: Box<Self>, span: Option<&Rc<Span>>) -> Error {
        if self.span.is_none() {
            self.span = span.cloned();
        }
        if let Some(frame) = self.frames.last_mut().filter(|frame| frame.span.is_none()) {
            frame.span = span.cloned();
        }
        self
    }

    #[cold]
    pub fn in_call(self: Box<Self>, call: &CallNode) -> Error {
        self.at(call.source.span())
    }

    #[cold]
    pub(super) fn through(
        mut self: Box<Self>,
        name: Symbol,
        phase: Phase,
        is_users: bool,
    ) -> Error {
        if self.frames.len() > KEPT_FRAMES {
            self.frames.pop();
            self.omitted += 1;
        }
        self.frames.push(Frame {
            name,
            phase,
            is_users,
            span: None,
        });
        self
    }
}

impl From<Box<SyntaxError>> for Error {
    fn from(error: Box<SyntaxError>) -> Self {
        let SyntaxError {
            message,
            span,
            hint,
            ..
        } = *error;
        Box::new(Failure {
            hint,
            span: Some(Rc::new(span)),
            ..*Failure::new(ErrorKind::Syntax, message)
        })
    }
}

impl Evaluator {
    #[cold]
    pub(super) fn halted(&mut self, halt: Halt) -> Error {
        interrupt::note_halted();
        self.relayed
            .take()
            .filter(|_| halt == Halt::Relayed)
            .unwrap_or_else(|| Failure::of_halt(halt))
    }

    #[cold]
    pub(super) fn too_deep(&self) -> Error {
        let message = format!(
            "Max evaluation stack depth reached ({}). MaxEvalDepth(n) raises the limit.",
            self.max_depth
        );
        Failure::new(ErrorKind::Depth, message)
    }

    #[cold]
    pub fn undecided(&self, condition: &Node, value: Expr) -> Error {
        let (written, value) = (self.excerpt(&condition.source()), self.excerpt(&value));
        let outcome = if written == value {
            "is undecided".to_owned()
        } else {
            format!("gave {value}")
        };
        let error = Failure::new(
            ErrorKind::Evaluation,
            format!("the condition {written} must give True or False, but {outcome}"),
        );
        match condition.as_call() {
            Some(call) if call.head == sym::Equation => error
                .with_hint("`==` makes an equation; `=` compares")
                .in_call(call),
            Some(call) => error.in_call(call),
            None => error,
        }
    }
}
