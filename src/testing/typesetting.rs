//! How results are typeset in a notebook.

use super::Session;
use crate::expr::Expr;
use crate::render::tex;
use crate::syntax::Operators;

/// The formulas of a result, without their spaces.
fn formulas(code: &str) -> Vec<String> {
    let Ok(bundle) = Session::new().run(code) else {
        panic!("{code} fails");
    };
    let latex = bundle.latex.expect("it is typeset");
    let parts = latex.split("$\\displaystyle ").skip(1);
    parts
        .map(|part| part.replace([' ', '\n', '$'], ""))
        .collect()
}

#[test]
fn notation_is_that_of_textbooks() {
    let wrong: Vec<_> = [
        (
            "Deriv(x) f(x)*g(x)",
            r"\frac{d}{dx}\left(f\left(x\right)g\left(x\right)\right)",
        ),
        (
            "Deriv(x) f(x,y)",
            r"\frac{\partial}{\partialx}f\left(x,y\right)",
        ),
        ("Derivative(f,{2},{x^2})", r"{f}''\left(x^{2}\right)"),
        (
            "Deriv(x) Deriv(x) f(x)",
            r"\frac{d^{2}}{dx^{2}}f\left(x\right)",
        ),
        ("{p <- 0.5}", r"\left\{p\leftarrow0.5\right\}"),
        ("0.2688e44", r"2.688\times10^{43}"),
        ("Complex(0,-2)*x", r"-2\mathrm{i}x"),
        ("I*i", r"\mathrm{i}i"),
        ("Exp(1)+e", r"\mathrm{e}+e"),
        ("hbar*varphi", r"\hbar\varphi"),
        ("Erf(x)", r"\operatorname{erf}\left(x\right)"),
        ("BesselJ(n,x)", r"J_{n}\left(x\right)"),
        ("{{x==1,y==2}}", r"\left\{x=1,\;y=2\right\}"),
        (
            "{{1},{2,3}}",
            r"\left\{\left(1\right),\,\left(2,3\right)\right\}",
        ),
        (
            "Piecewise({x,x>0},{0,True})",
            r"\left\{\begin{array}{ll}x&\text{if}x>0\\0&\text{otherwise}\end{array}\right.",
        ),
    ]
    .into_iter()
    .map(|(code, wanted)| (code, wanted, formulas(&format!("Hold({code})"))))
    .filter(|(_, wanted, found)| *found != [*wanted])
    .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_wide_result_is_several_balanced_formulas() {
    let sum = "Add(Table(k*x^k,k,1,40,1))";
    for code in [
        "Table(k^2,k,1,30,1)".to_owned(),
        format!("{sum}/(y+{sum})"),
        format!("Sqrt({sum})"),
        format!("Exp({sum})"),
        format!("{{{{{sum},1}},{{2,3}}}}"),
    ] {
        let parts = formulas(&code);
        assert!(parts.len() > 4, "{code}");
        for part in parts {
            let plain = part.replace(r"\{", "").replace(r"\}", "");
            assert_eq!(
                plain.matches('{').count(),
                plain.matches('}').count(),
                "{part}"
            );
            assert_eq!(
                part.matches(r"\left").count(),
                part.matches(r"\right").count(),
                "{part}"
            );
        }
    }
}

#[test]
fn a_table_that_is_too_wide_has_a_paragraph_for_each_row() {
    let row = |text: &str| vec![Expr::text(text), Expr::ONE];
    let latex = |rows: &[Vec<Expr>]| tex::table(rows, false, &Operators::standard()).unwrap();
    assert!(latex(&[row("a b"), row("c")]).contains("{array}"));
    let wide = latex(&[row(&"word ".repeat(40)), row("c")]);
    assert!(
        !wide.contains("{array}") && wide.ends_with("\n\n$\\displaystyle \\text{c}\\qquad 1$"),
        "{wide}"
    );
}

#[test]
fn words_cannot_become_commands() {
    let wanted =
        r"$\displaystyle \text{a}\ \text{}\$\text{}\backslash\text{input}\{\text{b}\}\text{}$";
    assert_eq!(tex::prose(r"a $\input{b}"), wanted);
}
