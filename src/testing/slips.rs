//! Habits from other languages get a hint that is right, and sound code gets none.

use super::Session;

/// All that a cell prints, with the whole text of its error.
fn said(code: &str) -> String {
    let mut session = Session::new();
    let error = session.run(code).err().map(|report| report.text(false));
    session.output.take() + &error.unwrap_or_default()
}

#[test]
fn each_slip_gets_its_hint() {
    let slips = [
        ("Sin x", "as in Sin(x)"),
        ("x /. x->1", "e Where x == 1"),
        ("|x|", "Abs(x)"),
        ("(* why *) 1", "/* ... */"),
        ("l[[1]]", "an item is l[i]"),
        ("Integrate(x^2, x)", "Integrate(x, 0, 1) x^2"),
        (
            "Solve(x^2 == 4)",
            "Solve does not take 1 argument; see ?Solve",
        ),
        ("Sum(k, {k, 1, 3})", "Sum does not take 2 arguments"),
        ("p And q <=> r", "`<=>` binds tighter"),
        (
            "BinomialDistribution(10, 0.3)",
            "argument 1 must be from 0 to 1",
        ),
        (
            "ChiSquareTest({5, 9}, {3, 4})",
            "add up to 14, and the expected ones to 7",
        ),
        ("x**2", "written with `^`"),
        ("n := 1; n += 2", "n := n+step"),
        ("n := 1; n -= 2", "n := n-step"),
        ("a && b", "`And`"),
        ("If(a and b, 1)", "`And`"),
        ("a || b", "`Or`"),
        ("not a", "`Not`"),
        ("!a", "`Not`"),
        ("7 mod 2", "Mod(a, b)"),
        ("f(x) := [ return x; ]", "there is no return"),
        ("f(x) := [ If(x < 0, Return(1)); 2; ]", "there is no return"),
        ("Return(1)", "there is no return"),
        ("def f(x): x", "f(x) := x^2"),
        ("for k in l: k", "ForEach"),
        ("# comment", "starts with `//`"),
        ("a := 1 # the count", "starts with `//`"),
        ("a := 1\n# comment", "starts with `//`"),
        ("a := 1; # it's one, I think", "starts with `//`"),
        ("f(x) = x^2", "to assign, write `:=`"),
        ("x := 3; if (x==3) 1", "to compare, write `=`"),
        ("x := 2; if (x>1) a:=1", "put the body in brackets"),
        ("if (c) a:=1", "put the body in brackets"),
        ("if (1>0) a:=1 else a:=2", "put the body in brackets"),
        ("if (1<0) 2+3", "put the body in brackets"),
        ("sin(1)", "function is Sin"),
        ("1+N(sqrt(2))", "function is Sqrt"),
        ("print(1); 2", "function is Echo"),
        ("Simplfy(x)", "function is Simplify"),
        ("Sin[Pi]", "write Sin(Pi)"),
        ("Mod[7, 2]", "Mod(a, b)"),
        ("f[x_] := x^2", "f(x) := x^2"),
        ("my_name", "myName"),
        ("my_long_name := 1", "myName"),
        ("my_f(x) := 1", "myName"),
        ("f(my_x) := 1", "myName"),
        ("Echo(\"hello);\na := 1;\nEcho(\"done\");", "closing quote"),
        ("s := \"hello;\nt := \"\";", "closing quote"),
        (
            "b := x\n(x+1)^2",
            "line 2 was read as part of the line before",
        ),
        ("a := 5\n-1", "line 2 was read as part of the line before"),
        ("w := x^2 Where x==3", "`:=` binds tighter than `Where`"),
    ];
    let missed: Vec<_> = slips
        .iter()
        .filter(|(code, hint)| !said(code).contains(hint))
        .map(|(code, _)| format!("{code}\n{}", said(code)))
        .collect();
    assert!(missed.is_empty(), "{}", missed.join("\n\n"));
}

#[test]
fn sound_code_gets_no_note() {
    for code in [
        "f(x)+gamma(x)+delta(t)+area(r)",
        "D[1]+v[k]",
        "Li(t,u)+Gamma(i,j,k)",
        "(p <=> q) And (q <=> r)",
        "Hold(x_IsInteger)",
        "10 # f(_x) <-- 1",
        "size(sum(_l)) <-- Length(l); sum({1})",
        "Return(x) := x; Return(1)",
        "a := 5\n  -1",
        "a := 5\n- 1",
        "a := 5;\n-1",
        "While(False)\n[1;]",
        "w := (x^2 Where x==3)",
        "(if (1>0) 2)+3",
        "if (1>0) 2 else 3+4",
        "f(x) = f(y)",
        "s := \"two\nlines\"; 1",
    ] {
        assert_eq!(said(code), "", "{code}");
    }
}
