//! Printing reads back, and tracing changes no value.

use proptest::prelude::*;
use proptest::sample::select;

use super::{seeded, value};
use crate::expr::{Expr, Symbol};
use crate::syntax::{Fixity, Operators, Printer, Reader};

fn operators(fixity: Fixity) -> impl Strategy<Value = Symbol> {
    let table = Operators::standard();
    let mut names: Vec<_> = table
        .names()
        .filter(|&name| table.get(name, fixity).is_some())
        .map(|name| name.to_string())
        .collect();
    names.sort();
    select(names).prop_map(|name| Symbol::new(&name))
}

/// An expression that proptest can show.
#[derive(Clone, Debug)]
enum Tree {
    Atom(&'static str),
    Call(Symbol, Vec<Tree>),
}

impl Tree {
    fn expr(&self) -> Expr {
        match self {
            Self::Atom(text) => Reader::without_spans(text).token().ok().unwrap(),
            Self::Call(head, items) => {
                Expr::call(*head, items.iter().map(Self::expr).collect::<Vec<_>>())
            }
        }
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let atoms = select(vec![
        "x",
        "y'",
        "α1",
        "0",
        "12",
        "1.50",
        "2.",
        "1e-7",
        "\"a \\\"b\\\\\"",
        "123456789012345678901234567890",
    ]);
    atoms
        .prop_map(Tree::Atom)
        .prop_recursive(5, 40, 3, |inner| {
            let plain = select(vec!["f", "List", "Prog", "Nth"]).prop_map(Symbol::new);
            let call = |heads: BoxedStrategy<Symbol>, count: std::ops::Range<usize>| {
                (heads, prop::collection::vec(inner.clone(), count))
                    .prop_map(|(head, items)| Tree::Call(head, items))
            };
            prop_oneof![
                4 => call(operators(Fixity::Infix).boxed(), 2..3),
                2 => call(operators(Fixity::Prefix).boxed(), 1..2),
                1 => call(operators(Fixity::Postfix).boxed(), 1..2),
                1 => call(operators(Fixity::Bodied).boxed(), 1..4),
                2 => call(plain.boxed(), 0..4),
            ]
        })
}

/// As in Yacas, `a+(b+c)` prints as `a+b+c`. No evaluation gives such a tree.
fn hides_grouping(expr: &Expr, operators: &Operators) -> bool {
    let infix = |expr: &Expr| {
        expr.as_call()
            .filter(|call| call.len() == 2)
            .and_then(|call| operators.get(call.head(), Fixity::Infix))
    };
    infix(expr).is_some_and(|outer| {
        let against_the_grain = &expr.children()[usize::from(!outer.groups_right)];
        !outer.shows_grouping
            && infix(against_the_grain).is_some_and(|inner| inner.precedence == outer.precedence)
    })
}

fn programs() -> impl Strategy<Value = String> {
    let atoms = select(vec![
        "0",
        "1",
        "2",
        "-3",
        "7",
        "1/2",
        "2.5",
        "x",
        "n",
        "9223372036854775807",
        "{1,x}",
        "{}",
        "True",
        "l",
    ]);
    atoms
        .prop_map(str::to_owned)
        .prop_recursive(4, 24, 3, |inner| {
            let forms = select(vec![
                "($a)+($b)",
                "($a)-($b)",
                "($a)*($b)",
                "($a)/($b)",
                "($a)^2",
                "-($a)",
                "Div($a,$b)",
                "Mod($a,$b)",
                "Max($a,$b)",
                "Min($a,$b)",
                "($a)<($b)",
                "($a)>=($b)",
                "($a)=($b)",
                "($a)!=($b)",
                "Not ($a)",
                "($a) And ($b)",
                "($a) Or ($b)",
                "If(($a)=($b),$a,$b)",
                "{$a,$b}",
                "($a)[$b]",
                "Head($a)",
                "Tail($a)",
                "Length($a)",
                "IsInteger($a)",
                "IsNumber($a)",
                "IsAtom($a)",
                "IsList($a)",
                "($a):($b)",
                "[Local(n); n := $a; n++; n+($b);]",
                "[Local(k,s); s := $a; For(k := 0, k < 2, k++) s := s+($b); s;]",
                "[Local(n); n := 2; While(n > 0) n--; $a;]",
                "twice($a)",
                "kind($a)",
                "N($a)",
                "x+($a)+y-1+($b)-x+2*y+($a)+3-z+x+4+z+($b)",
                "x*2*y*x/3*z*($a)*y/x*5*z/y*x*7",
            ]);
            (forms, inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace("$a", &a).replace("$b", &b))
        })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn what_is_printed_reads_back(tree in trees()) {
        let (expr, operators) = (tree.expr(), Operators::standard());
        prop_assume!(!expr.any(&mut |part| hides_grouping(part, &operators)));
        let text = Printer::new(&operators).print(&expr);
        let read = Reader::without_spans(&text).statement(&operators).ok().flatten();
        prop_assert!(read.is_some_and(|(read, _)| read == expr), "{text}");
    }

    #[test]
    fn a_long_chain_has_the_value_of_its_steps(terms in prop::collection::vec(select(vec!["+x", "-x", "+2*y", "-3", "+1/2", "-x*y"]), 40..60)) {
        let chain = format!("z{}", terms.concat());
        prop_assert_eq!(value(&format!("Expand({chain})")), value(&format!("Expand(TraceStack({chain}))")));
    }

    #[test]
    fn a_tracer_sees_the_value_that_the_shortcuts_give(program in programs()) {
        let prelude = "n := 5; l := {3,4,5}; twice(v) := v+v; kind(v_IsInteger) <-- whole; kind(_a+_b) <-- sum;";
        let run = |code: String| value(&format!("{prelude} TrapError({code}, failed)"));
        prop_assert_eq!(run(format!("TraceExp({program})")), run(program));
    }
}
