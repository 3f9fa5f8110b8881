//! The functions that users call. They check and convert arguments; the algorithms are in the modules below.

mod algebra;
mod applied;
mod calculus;
mod compile;
pub mod help;
mod language;
mod legacy;
mod notebook;
mod sampler;
mod shortcuts;
mod signature;

use crate::eval::{Evaluator, Native, RuleTable};
use crate::expr::{Symbol, sym};
pub use language::{patch, present};
pub use notebook::{asks_for_truth, present_result, run_panel};
use signature::Chapter;

/// What every chapter needs.
mod prelude {
    pub(super) use super::signature::*;
    pub(super) use crate::eval::{Callable, Evaluator, Node, Result, fail, wrong};
    pub(super) use crate::expr::{Expr, Items, Symbol, sym};
    pub(super) use crate::halt;
    pub(super) use crate::number::{Integer, Rational};
}

/// Other names of functions: the alias, then what it stands for.
const ALIASES: &[(&str, &str)] = &[
    ("PreFix", "Prefix"),
    ("PostFix", "Postfix"),
    ("InFix", "Infix"),
    ("IsPreFix", "IsPrefix"),
    ("IsPostFix", "IsPostfix"),
    ("IsInFix", "IsInfix"),
    ("TryRetract", "Retract"),
    ("Uses", "Use"),
    ("Tracerule", "TraceRule"),
    ("ApplyPure", "Apply"),
    ("Equals", "="),
    ("MathAnd", "And"),
    ("MathOr", "Or"),
    ("ShiftLeft", "<<"),
    ("ShiftRight", ">>"),
    ("BitAnd", "&"),
    ("BitOr", "|"),
    ("Factorize", "Multiply"),
    ("Precision", "Builtin'Precision'Set"),
    ("Internal'LnNum", "MathLog"),
    ("Internal'Pi", "MathPi"),
    ("Taylor1", "Taylor"),
    ("Taylor2", "Taylor"),
    ("Taylor3", "Taylor"),
    ("FastLog", "MathLog"),
    ("FastPower", "MathPower"),
    ("FastArcSin", "MathArcSin"),
    ("SinNum", "MathSin"),
    ("CosNum", "MathCos"),
    ("TanNum", "MathTan"),
    ("ExpNum", "MathExp"),
    ("ArcSinNum", "MathArcSin"),
    ("ArcTanNum", "MathArcTan"),
];

static TABLES: &[RuleTable] = &[
    RuleTable {
        names: "+",
        text: include_str!("tables/addition.ys"),
    },
    RuleTable {
        names: "AntiDeriv'FromZero",
        text: include_str!("tables/integrals.ys"),
    },
];

fn chapters() -> impl Iterator<Item = &'static Chapter> {
    [
        language::CHAPTERS,
        notebook::CHAPTERS,
        algebra::CHAPTERS,
        calculus::CHAPTERS,
        applied::CHAPTERS,
        legacy::CHAPTERS,
    ]
    .into_iter()
    .flatten()
    .flat_map(|&chapter| {
        let is_of_relatives = std::ptr::eq(chapter, &algebra::special::CHAPTER);
        is_of_relatives
            .then(|| &*algebra::recorded::CHAPTER)
            .into_iter()
            .chain([chapter])
    })
}

pub fn natives() -> impl Iterator<Item = &'static Native> {
    chapters().flat_map(|chapter| chapter.natives)
}

pub fn install(ev: &mut Evaluator) {
    for native in natives() {
        ev.functions.add_native(Symbol::new(native.name), native);
    }
    for (alias, name) in ALIASES {
        for native in ev.functions.natives(Symbol::new(name)).to_vec() {
            ev.functions.add_native(Symbol::new(alias), native);
        }
    }
    for table in TABLES {
        ev.functions.add_table(table);
    }
    for name in [
        sym::True,
        sym::False,
        sym::Pi,
        sym::I,
        sym::Infinity,
        sym::Undefined,
    ] {
        ev.scopes.set_protected(name, true);
    }
    shortcuts::install(ev);
    ev.set_compiler(compile::compile, language::predicates::test_named);
}
