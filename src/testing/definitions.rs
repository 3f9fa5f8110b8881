//! Definitions that are given again, and definitions of names that the library has too.

use super::{Session, value};

fn run(session: &mut Session, cell: &str, code: &str) -> String {
    match session.run_as(Some(cell), code) {
        Ok(bundle) => bundle.text,
        Err(report) => format!("error: {}", report.message),
    }
}

#[test]
fn a_rule_given_again_is_tried_once() {
    let code = "n := 0; ForEach(k, 1 .. 5) [10 # f(_x)_([n++; False;]) <-- 1;]; f(1); n";
    assert_eq!(value(code), "1");
    let code = r#"n := 0; RuleBase("f", {x}); ForEach(k, 1 .. 5) Rule("f", 1, 1, [n++; False;]) 1; f(1); n"#;
    assert_eq!(value(code), "1");
}

#[test]
fn a_rule_among_many_constants_is_replaced_too() {
    let mut session = Session::new();
    session.text("ForEach(round, 1 .. 3) ForEach(k, 1 .. 60) `(f(@k) <-- 0)");
    assert!(session.printed("?f").contains("has 60 of your rules"));
}

#[test]
fn a_cell_run_again_replaces_only_its_own_rules() {
    let session = &mut Session::new();
    run(
        session,
        "a",
        r#"RuleBase("f", {x}); 10 # f(_x) <-- 12; g(0) <-- 1"#,
    );
    run(session, "b", "5 # f(0) <-- 0");
    let edited =
        r#"RuleBase("f", {x}); 20 # f(_x) <-- 6; 15 # f(1) <-- 7; {f(5), f(0), f(1), g(0)}"#;
    assert_eq!(run(session, "a", edited), "{6,0,7,1}");
    assert_eq!(run(session, "b", "5 # f(2) <-- 2; {f(0), f(2)}"), "{6,2}");
}

#[test]
fn a_cell_run_again_keeps_the_rules_of_the_library() {
    let session = &mut Session::new();
    run(session, "a", "Sin(u) <-- 1");
    assert_eq!(
        run(session, "a", "Sin(v) <-- 2; {Sin(u), Sin(v), Sin(0)}"),
        "{Sin(u),2,0}"
    );
}

#[test]
fn loading_again_says_what_reloading_would_drop() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new();
    session.text(&format!("file := {:?}", folder.path().join("rules.ys")));
    let load = |rule: &str| format!("ToFile(file) WriteString({rule:?}); Load(file)");
    assert_eq!(session.printed(&load("10 # f(_x) <-- 1;")), "");
    assert_eq!(session.printed("Load(file)"), "");
    assert!(
        session
            .printed(&load("20 # f(_x) <-- 2;"))
            .contains("Reload")
    );
    assert_eq!(session.printed("Notes(False); Load(file)"), "");
    assert_eq!(
        session.text("5 # f(0) <-- 0; {f(3), Reload(file), f(3), f(0)}"),
        "{1,True,2,0}"
    );
}

#[test]
fn a_definition_hides_a_newer_function_altogether() {
    assert_eq!(
        value("200 # Notes(0) <-- zero; {Notes(0), Notes(True), Notes(1, 2)}"),
        "{zero,Notes(True),Notes(1,2)}"
    );
    assert_eq!(value("Sin(u) <-- 1; Sin(0)"), "0");
}

#[test]
fn a_newer_bodied_name_can_be_a_plain_function() {
    for program in [
        "Series(a, b) := a*b; Series(2, 3) - 1",
        "g() := Series(2, 3) - 1; Series(a, b) := a*b; g()",
        "[ Series(_a, _b)_(a > 0) <-- a*b; Series(2, 3) - 1; ]",
        r#"Function("Series", {n}) If(n = 0, 0, Series(n-1) + 1); Series(5)"#,
        "10 # Residue(_a) <-- {a}\nResidue(5)[1]",
        r#"Bodied("Series"); (Series(a) b) := a+b; Series(2) 3"#,
    ] {
        assert_eq!(value(program), "5", "{program}");
    }
    assert_eq!(value("Length(Hold(Series(x, 0, 2) -x))"), "4");
}
