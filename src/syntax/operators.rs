//! The operator table, which programs can extend. A lower precedence binds tighter.

use rustc_hash::FxHashMap;

use crate::expr::{Symbol, sym};

pub const LOOSEST: i64 = 60_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fixity {
    Infix,
    Prefix,
    Postfix,
    Bodied,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub precedence: i64,
    /// The loosest operands that print without brackets.
    pub left: i64,
    pub right: i64,
    pub groups_right: bool,
    /// Whether brackets that only change the grouping are printed. They are, unless the operator is associative.
    pub shows_grouping: bool,
    /// It is one of [`PROVISIONAL`], as the library declared it.
    pub is_provisional: bool,
}

#[derive(Clone, Default)]
pub struct Operators(FxHashMap<(Symbol, Fixity), Operator>);

const STANDARD: &[(Fixity, i64, &str)] = &[
    (Fixity::Infix, 0, "_"),
    (Fixity::Infix, 10, "<< >>"),
    (Fixity::Infix, 20, "^"),
    (Fixity::Infix, 30, "/ . X o"),
    (Fixity::Infix, 40, "*"),
    (Fixity::Infix, 50, "% & | ***"),
    (Fixity::Infix, 70, "+ - :"),
    (Fixity::Infix, 90, "= != < > <= >= == !== <> <=> -> <->"),
    (Fixity::Infix, 600, "@ /@ .."),
    (Fixity::Infix, 1000, "And"),
    (Fixity::Infix, 1010, "Or"),
    (Fixity::Infix, 2000, "AddTo"),
    (Fixity::Infix, 9900, "#"),
    (Fixity::Infix, 10_000, ":= <-- <- =>"),
    (Fixity::Infix, 11_000, "Where"),
    (Fixity::Infix, 20_000, "/: /::"),
    (Fixity::Infix, LOOSEST, "else"),
    (Fixity::Prefix, 0, "_ @ `"),
    (Fixity::Prefix, 50, "- +"),
    (Fixity::Prefix, 100, "Not"),
    (Fixity::Postfix, 5, "++ --"),
    (Fixity::Postfix, 30, "! !!"),
    (Fixity::Bodied, 5, "if"),
    (
        Fixity::Bodied,
        LOOSEST,
        "While Until For ForEach Function Macro TemplateFunction LocalSymbols Subst Assert",
    ),
    (
        Fixity::Bodied,
        LOOSEST,
        "Rule MacroRule RulePattern MacroRulePattern TraceRule Tracerule",
    ),
    (
        Fixity::Bodied,
        LOOSEST,
        "FromFile FromString ToFile ToString ToStdout",
    ),
    (
        Fixity::Bodied,
        LOOSEST,
        "D Deriv Integrate NIntegrate Limit Taylor InverseTaylor",
    ),
];

/// Bodied functions that are newer than the first release. A program may use these names for plain functions of its own.
const PROVISIONAL: &str = "AppendToFile Assuming FourierSeries Interact Residue Series TD TExplicitSum TSum Taylor1 Taylor2 Taylor3";

impl Operators {
    pub fn standard() -> Self {
        let mut table = Self::default();
        for &(fixity, precedence, names) in STANDARD {
            for name in names.split(' ').map(Symbol::new) {
                let operator = table.declare(name, fixity, precedence);
                operator.groups_right = matches!(
                    name,
                    sym::Power | sym::Cons | sym::And | sym::Assign | sym::Else
                );
                operator.shows_grouping =
                    !matches!(name, sym::Plus | sym::Times | sym::And | sym::Or);
                if name == sym::Minus && fixity == Fixity::Infix {
                    operator.right = 40;
                }
            }
        }
        for name in PROVISIONAL.split(' ').map(Symbol::new) {
            // `TD(i) v(j) * w(j)` is a product.
            let precedence = if &*name.name() == "TD" { 5 } else { LOOSEST };
            table
                .declare(name, Fixity::Bodied, precedence)
                .is_provisional = true;
        }
        table
    }

    /// The user has defined a function of this name.
    pub fn withdraw_if_provisional(&mut self, name: Symbol) {
        let operator = self.get(name, Fixity::Bodied);
        if operator.is_some_and(|operator| operator.is_provisional) {
            self.0.remove(&(name, Fixity::Bodied));
        }
    }

    pub fn declare(&mut self, name: Symbol, fixity: Fixity, precedence: i64) -> &mut Operator {
        let (left, right) = (precedence, precedence);
        let operator = Operator {
            precedence,
            left,
            right,
            groups_right: false,
            shows_grouping: true,
            is_provisional: false,
        };
        self.0
            .entry((name, fixity))
            .insert_entry(operator)
            .into_mut()
    }

    pub fn get(&self, name: Symbol, fixity: Fixity) -> Option<Operator> {
        self.0.get(&(name, fixity)).copied()
    }

    pub fn spelled(&self, name: &str, fixity: Fixity) -> Option<(Symbol, Operator)> {
        let name = Symbol::existing(name)?;
        Some((name, self.get(name, fixity)?))
    }

    /// Its first meaning, of infix, prefix, postfix and bodied.
    pub fn any(&self, name: Symbol) -> Option<Operator> {
        [
            Fixity::Infix,
            Fixity::Prefix,
            Fixity::Postfix,
            Fixity::Bodied,
        ]
        .iter()
        .find_map(|&fixity| self.get(name, fixity))
    }

    pub fn infix_mut(&mut self, name: Symbol) -> Option<&mut Operator> {
        self.0.get_mut(&(name, Fixity::Infix))
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.0.keys().map(|&(name, _)| name)
    }
}
