//! Compiled code against the interpreter, which is all that runs under a tracer.

use proptest::prelude::*;
use proptest::sample::select;

use super::{Session, seeded, value};

/// One of the forms, with a part put in for each `?`.
fn filled(
    forms: &'static [&'static str],
    part: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    (select(forms), prop::collection::vec(part, 3)).prop_map(|(form, parts)| {
        parts
            .iter()
            .fold(form.to_owned(), |text, part| text.replacen('?', part, 1))
    })
}

fn formulas() -> impl Strategy<Value = String> {
    const LEAVES: &[&str] = &[
        "0",
        "1",
        "2",
        "3",
        "(-7)",
        "9223372036854775807",
        "0.5",
        "2.0",
        "1.234567891",
        "(1/3.)",
        "(2/3)",
        "a",
        "b",
        "i",
        "i",
        "x",
        "l[2]",
        "Length(l)",
        "Length(t)",
    ];
    const FORMS: &[&str] = &[
        "(?+?)",
        "(?-?)",
        "(?*Min(?,9))",
        "(?/?)",
        "(Min(?,9)^2)",
        "(-?)",
        "Abs(?)",
        "Div(?,3)",
        "Mod(?,5)",
        "Max(?,?)",
        "If(?<?,?,4)",
        "If(? = ? Or IsEven(?),1,2)",
        "If(Not ? >= ? And IsInteger(?),1,2)",
        "(if (? > 1) (?) else (?))",
        "f(?)",
        "g(?,?)",
        "g(p(?),?)",
        "Head({?,?})",
        "Tail({?,?})[1]",
        "Apply(pure,{?})",
        "N(Sin(?)+?/7)",
        "N(half(?)*Pi)",
        "[Local(a); a := ?; seen(?);]",
        "Twice(?)",
        "Floor(?)",
        "Div(?,-2)",
        "((? & 6) | (? >> 1))",
        "BitXor(?,i << 60)",
        "Min(?,?)",
        "Apply(\"g\",{?,?})",
        "Add(MapSingle(pure,{?,?}))",
        "Length(Select(Lambda({u},u>2),{?,?}))",
        "q(?,?,?)",
        "`(@i*@a-b)",
        "`half(@b+1)",
        "`g(@a,?)",
        "N([Local(u); u := ?; Exp(-u^2)+Sqrt(i)/3-?;])",
        "row[i]",
    ];
    select(LEAVES)
        .prop_map(str::to_owned)
        .prop_recursive(3, 8, 3, |part| filled(FORMS, part))
}

fn statements() -> impl Strategy<Value = String> {
    const FORMS: &[&str] = &[
        "a := Min(?,50)",
        "b := ?",
        "Echo({?})",
        "Echo({?})",
        "Echo({?})",
        "a++",
        "b--",
        "l[1] := ?",
        "kept := l",
        "kept := t",
        "l := Append(l,?)",
        "l := ? : l",
        "l := Replace(l,i,?)",
        "l := Tail(l)",
        "DestructiveAppend(l,?)",
        "t := t : \"é\"",
        "t := ConcatStrings(\"<\",t,\">\")",
        "t := StringMid'Set(i,\"€\",t)",
        "[Local(k); k := 0; Until(k >= 2) [k++; Echo({?});];]",
        "{a, l[2]} := {Min(?,50), a}",
        "{b, kept} := l",
        "row[i] := ?",
        "Array'Set(row, i, Array'Get(row, i-1))",
        "long := Replace(Replace(long,i,?),1,long[i])",
        "kept := long",
        "long[2] := ?",
        "l := Concat(Drop(l,1), {?}, Take(l,1))",
        "t := ConcatStrings(t, String(i))",
        "t := t[i] : t : CharString(96+i)",
        "Echo(StringMid'Get(i, 2, t), t[i] = \"e\")",
        "Association'Set(table, ?, Association'Get(table, ?))",
        "Echo(Association'Contains(table, ?))",
        "[MaxEvalDepth(3); TrapError(Echo(f(?)), Echo(deep)); MaxEvalDepth(1000);]",
        "[Local(k); k := 0; While(k < 2) [k++; Echo({?});];]",
    ];
    const CHANGES: &[&str] = &[
        "5 # f(2) <-- 99",
        "5 # g(p(_u), v_IsPositiveInteger) <-- u",
        "Retract(\"g\",2)",
        "p(_u) <-- u",
        "half(u) := u/3",
        "1 # (u_IsInteger + 3) <-- 0",
        "1 # (_u * 2) <-- u",
        "1 # IsEven(3) <-- True",
        "1 # IsInteger(2) <-- False",
        "1 # (_u < 2) <-- False",
        "1 # Append(_u, 1) <-- u",
        "1 # Sin(_u) <-- 1/4",
        "1 # Abs(_u) <-- 5",
        "pure[2][0] := Atom(\"-\")",
        "Builtin'Precision'Set(6)",
        "Builtin'Precision'Set(20)",
        "UnFence(\"half\",1)",
        "HoldArg(\"half\",u)",
        "Rule(\"q\",3,1,u = 2) w",
        "1 # Take(_u, 1) <-- {7}",
    ];
    let change = (select(CHANGES), 2..11)
        .prop_map(|(change, round)| format!("If(i = {round}, [{change};])"));
    prop_oneof![4 => filled(FORMS, formulas()), 1 => change]
}

const DEFINITIONS: &str = r#"
    10 # f(0) <-- 1; 10 # f(x) <-- 2; 20 # f(n_IsPositiveInteger)_(n < 6) <-- n*f(n-1); 30 # f(_u/_v) <-- u; 40 # f(n_IsNumber) <-- -n;
    10 # g(_u, _u) <-- 0; 20 # g(p(_u), 1) <-- u; 20 # g(2, _v) <-- v; 30 # g(p(u_IsEven), _v) <-- v; 40 # g(u_IsAtom, v_IsInteger) <-- u;
    half(u) := u/2+i; seen(u) := u+a; UnFence("seen", 1); Macro(Twice, {u}) @u+@u; pure := Lambda({u}, u+i);
    RuleBase("q", {u, v, w}); Rule("q", 3, 10, u < v) u; 20 # q(1, _k, _m) <-- k+w;
    row := Array'Create(10, 0); long := 1 .. 70; table := Association'Create();
    a := 1; b := 2.5; l := 1 .. 14; t := "some text"; kept := 0;
"#;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_program_does_the_same_under_a_tracer(body in prop::collection::vec(statements(), 1..8)) {
        let body: String = body.iter().map(|statement| format!("TrapError({statement}, Echo(GetCoreError()));")).collect();
        let program = format!("[ For(i := 1, i <= 12, i++) [{body}]; Echo({{a, b, l, t, kept, row, long, table, \"done\"}}); ]");
        let run = |code: &str| {
            let mut session = Session::new();
            assert!(session.run(DEFINITIONS).is_ok());
            session.printed(code)
        };
        let plain = run(&program);
        prop_assert!(plain.contains("done"), "{}", plain);
        prop_assert_eq!(plain, run(&format!("TraceRule(neverCalled()) {program}")));
    }

    #[test]
    fn machine_floats_give_the_digits_that_balls_do(x in -9999..9999i64, digits in 1..13u8, formula in select(&[
        "Sin(u)*Exp(-u/7)", "Sqrt(u*u+1)-u", "Ln(Abs(u)+2)/Pi", "Tan(u)^3", "ArcTan(1/u)+Tanh(u)", "(u*u+0.5)^(1/3)", "1-Cos(u)", "u/8",
    ][..])) {
        let mut session = Session::new();
        session.text(&format!("Builtin'Precision'Set({digits}); u := {x}/97.;"));
        // `NonN` keeps the formula from single floats, and 40 digits keep it from pairs of them too.
        let by_balls = session.text(&format!("v := Rationalize(u*1.); N(N({}, 40))", formula.replace('u', "v")));
        prop_assert_eq!(session.text(&format!("N({formula})")), session.text(&format!("N({formula}+NonN(0))")));
        prop_assert_eq!(session.text(&format!("N({}+NonN(0))", formula.replace('u', "v"))), by_balls);
    }
}

#[test]
fn a_value_that_another_name_holds_is_not_changed_in_place() {
    let program = r#"l := {0}; s := "a"; all := {};
        For(i := 1, i <= 2, i++) [ all := Append(all, {l, s}); l := Replace(l, 1, i); s := s : "b"; ]; all"#;
    assert_eq!(value(program), r#"{{{0},"a"},{{1},"ab"}}"#);
}

#[test]
fn a_long_loop_inside_n_has_every_digit_right() {
    for (code, expected) in [
        // The next terms of the tail are 1/(6*n^3) and less, so 14 digits cancel.
        (
            "n := 30000; N([ s := 0; For(k := 1, k <= n, k++) s := s+1/k^2; Zeta(2)-s-1/n+1/(2*n^2); ])",
            "0.6172839505e-14",
        ),
        (
            "N([ u := 1/3; For(k := 1, k <= 200, k++) u := 4*u*(1-u); u; ]) = N(Sin(2^200*ArcSin(Sqrt(1/3)))^2)",
            "True",
        ),
    ] {
        assert_eq!(value(code), expected, "{code}");
    }
}

#[test]
fn a_long_sum_notices_a_change_made_in_place() {
    let program = "s := 0; For(i := 1, i <= 10, i++) s := s+f(i); s[2][1] := 11; s := s-f(11); s = Add(MapSingle(\"f\", 1 .. 9))";
    assert_eq!(value(program), "True");
}

#[test]
fn many_equations_give_what_they_do_in_turn() {
    let many = "many := Table(c[k] == k, k, 1, 30, 1);";
    for (code, expected) in [
        ("Add(Table(c[k], k, 1, 30, 1)) Where many", "465"),
        ("c[1] Where Append(many, c[1] == 5)", "1"),
        ("y Where (y == c[3]) : many", "3"),
        ("y Where Append(many, y == c[3])", "c[3]"),
        ("y/z Where Concat({y == 0, z == 0}, many)", "0"),
    ] {
        assert_eq!(value(&format!("{many} {code}")), expected, "{code}");
    }
}

#[test]
fn guard_digits_serve_arithmetic_and_nothing_else() {
    for (code, expected) in [
        (
            "{1/3.*3, 1/3.*3 = 1, Floor(1/3.*3), 1/3.*3 < 1}",
            "{1.,True,1,False}",
        ),
        ("N(Pi) = 3.141592654", "True"),
        ("N(Pi, 3)*100", "314."),
        (
            "a := 1/3.; Builtin'Precision'Set(20); {a, 3*a}",
            "{0.3333333333,0.9999999999}",
        ),
        (
            "a := 1.; b := 2.; n := 0; While(b-a > 10^(-10) And n < 99) [ m := (a+b)/2; If(m*m > 2, b := m, a := m); n++; ]; n",
            "34",
        ),
    ] {
        assert_eq!(value(code), expected, "{code}");
    }
}
