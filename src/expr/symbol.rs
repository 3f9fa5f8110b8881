//! Interned names.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An index into this thread's table of names. It is a whole word so that an `Expr` fits in two registers.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Symbol(usize);

struct Table {
    names: Vec<Rc<str>>,
    symbols: FxHashMap<Rc<str>, Symbol>,
    released: Vec<Symbol>,
}

thread_local! {
    static TABLE: RefCell<Table> = {
        let symbols = FxHashMap::with_capacity_and_hasher(1500, Default::default());
        let mut table = Table { names: Vec::with_capacity(1500), symbols, released: Vec::new() };
        for name in KNOWN_NAMES {
            table.intern(name);
        }
        RefCell::new(table)
    };
}

impl Table {
    fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let name = Rc::<str>::from(name);
        let symbol = self.released.pop().unwrap_or_else(|| {
            self.names.push(name.clone());
            Symbol(self.names.len() - 1)
        });
        self.names[symbol.0] = name.clone();
        self.symbols.insert(name, symbol);
        symbol
    }
}

impl Symbol {
    /// It has no name, and is part of no expression.
    pub const NONE: Self = Self(usize::MAX);

    pub fn new(name: &str) -> Self {
        TABLE.with_borrow_mut(|table| table.intern(name))
    }

    /// Looks a name up without adding it.
    pub fn existing(name: &str) -> Option<Self> {
        TABLE.with_borrow(|table| table.symbols.get(name).copied())
    }

    pub fn name(self) -> Rc<str> {
        TABLE.with_borrow(|table| table.names[self.0].clone())
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0
    }

    #[inline]
    pub fn at_index(index: usize) -> Self {
        Self(index)
    }

    /// Gives the index back for another name. Nothing may refer to this symbol any more.
    pub fn release(self) {
        TABLE.with_borrow_mut(|table| {
            table.symbols.remove(&table.names[self.0]);
            table.released.push(self);
        });
    }

    /// A name that stands for one fixed value, not for an unknown.
    pub fn is_constant(self) -> bool {
        use sym::*;
        self.is_numerical() || matches!(self, True | False | Infinity | Undefined)
    }

    /// A constant that is a number.
    pub fn is_numerical(self) -> bool {
        use sym::*;
        matches!(self, Pi | I | GoldenRatio | Catalan | gamma)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name())
    }
}

macro_rules! known_symbols {
    ($($name:ident $(= $spelling:literal)?),* $(,)?) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }

        const KNOWN_NAMES: &[&str] = &[$([$($spelling,)? stringify!($name)][0]),*];

        /// The symbols that Rust code names. They are constants, so `match` can use them.
        pub mod sym {
            $(pub const $name: super::Symbol = super::Symbol(super::Known::$name as usize);)*
        }
    };
}

known_symbols! {
    True, False, Pi, I, Infinity, Undefined, GoldenRatio, Catalan, gamma, Empty, EndOfFile,
    List, Prog, Nth, Hold, Eval, Lambda, If, While, For, Local, And, Or, Not, Object, Help,
    Plus = "+", Minus = "-", Times = "*", Divide = "/", Power = "^", Factorial = "!", Percent = "%",
    Same = "=", Differs = "!=", Less = "<", Greater = ">", LessOrEqual = "<=", GreaterOrEqual = ">=",
    Equation = "==", Inequation = "!==", Implies = "=>", Assign = ":=", Increment = "++", Decrement = "--",
    Blank = "_", Numbered = "#", Defines = "<--", Rewrites = "<-", Backquote = "`", At = "@", Cons = ":",
    Ellipsis = "...", LowerIf = "if", Else = "else",
    Head, Tail, Length, IsInteger, IsNumber, IsAtom, IsList, Div, Mod, Min, Max,
    IsFunction, IsString, IsEven, IsOdd, IsPositiveInteger, IsNegativeInteger, IsNonNegativeInteger, IsVariable,
    Apply, Append, DestructiveAppend, Replace, ConcatStrings, StringMidSet = "StringMid'Set",
    StringMidGet = "StringMid'Get", CharString, StringOf = "String", ArrayGet = "Array'Get", ArraySet = "Array'Set",
    ShiftLeft = "<<", ShiftRight = ">>", BitAnd = "&", BitOr = "|", BitXor, Until, Take, Drop, Concat, NumericalValue = "N",
    AssociationGet = "Association'Get", AssociationSet = "Association'Set", AssociationContains = "Association'Contains",
    Complex, Re, Im, Conjugate, Arg, Abs, Sign, Floor, Ceil, Round, Sqrt, Exp, Ln,
    Sin, Cos, Tan, ArcSin, ArcCos, ArcTan, Sinh, Cosh, Tanh, ArcSinh, ArcCosh, ArcTanh,
    Gamma, Zeta,
    D, Deriv, Sum, Product, Integrate, AntiDeriv, Limit, Bin,
    Piecewise, Derivative, RootOf, RootSum,
}
