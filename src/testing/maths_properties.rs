//! Laws that the mathematics keeps on random inputs.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use super::{seeded, value};

fn built(
    leaves: impl Strategy<Value = String> + 'static,
    forms: &[&'static str],
    depth: u32,
) -> BoxedStrategy<String> {
    let forms = forms.to_vec();
    let combine = move |inner: BoxedStrategy<String>| {
        (select(forms.clone()), inner.clone(), inner).prop_map(|(form, a, b)| {
            form.replace("$a", &format!("({a})"))
                .replace("$b", &format!("({b})"))
        })
    };
    leaves.prop_recursive(depth, 12, 2, combine).boxed()
}

fn one_of(texts: &[&'static str]) -> impl Strategy<Value = String> + use<> {
    select(texts.to_vec()).prop_map(str::to_owned)
}

fn polynomial(variables: &'static [&'static str]) -> impl Strategy<Value = String> {
    let term = (-6..7, select(variables), 0..4, select(variables), 0..2)
        .prop_map(|(c, a, m, b, n)| format!("({c})*{a}^{m}*{b}^{n}"));
    prop::collection::vec(term, 1..5)
        .prop_map(|terms| format!("({}+{}^4)", terms.join("+"), variables[0]))
}

fn formula() -> BoxedStrategy<String> {
    let forms = [
        "$a+$b", "$a-$b", "$a*$b", "$a/$b", "$a^2", "$a^(-1)", "Sqrt($a)", "$a^(2/3)", "Sin($a)",
        "Cos($a)", "Exp($a)", "Ln($a)", "Abs($a)", "Tan($a)",
    ];
    built(
        one_of(&["x", "y", "x", "1", "2", "-3", "1/2", "Pi", "2*x"]),
        &forms,
        3,
    )
}

/// Real and smooth for every real `x`.
fn smooth() -> BoxedStrategy<String> {
    let forms = [
        "$a+$b",
        "$a*$b",
        "$a/(2+$b^2)",
        "$a^2",
        "Sin($a)",
        "Cos($a)",
        "Exp($a)",
        "Sqrt(1+$a^2)",
        "ArcTan($a)",
        "Ln(1+$a^2)",
    ];
    built(one_of(&["x", "x", "2*x", "x+1", "3", "-x"]), &forms, 2)
}

/// Whether a case was answered, and so could be checked.
type Answered = Result<bool, TestCaseError>;

/// Checks a law on random inputs. A feature that gives up breaks no law, so this percentage must be answered too.
fn holds<S: Strategy>(least_percent: u32, inputs: S, law: impl Fn(S::Value) -> Answered) {
    let (answered, tried) = (Cell::new(0), Cell::new(0));
    let counted = |input| {
        answered.set(answered.get() + u32::from(law(input)?));
        tried.set(tried.get() + 1);
        Ok(())
    };
    TestRunner::new(seeded(120)).run(&inputs, counted).unwrap();
    assert!(
        100 * answered.get() >= least_percent * tried.get(),
        "only {} of {} were answered",
        answered.get(),
        tried.get()
    );
}

/// Two expressions must agree to so many digits, if both have finite values.
fn close(a: &str, b: &str, digits: u32) -> Answered {
    let verdict = value(&format!(
        "u := N({a}, 40); v := N({b}, 40); If(IsNumber(N(Abs(u)+Abs(v))), N(Abs(u-v)*10^{digits} <= 1+Abs(u), 40), NoValue)"
    ));
    prop_assert!(
        verdict == "True" || verdict == "NoValue",
        "{a} is {}, but {b} is {}",
        value(&format!("N({a})")),
        value(&format!("N({b})"))
    );
    Ok(verdict == "True")
}

fn at_points(expr: &str) -> [String; 2] {
    [("7/10", "13/7"), ("-9/7", "-3/11")]
        .map(|(x, y)| format!("Eval(Subst(x, {x}) Subst(y, {y}) {expr})"))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn factors_multiply_back(a in polynomial(&["x", "y", "z"]), b in polynomial(&["x", "y"]), c in polynomial(&["x"])) {
        let count = |p: &str| format!("Add(MapSingle(Lambda({{f}}, If(IsConstant(f[1]), 0, f[2])), Factors(Expand({p}))))");
        let product = format!("{a}*{b}^2*{c}");
        prop_assume!(value(&format!("Expand({product})")) != "0");
        prop_assert_eq!(value(&format!("Expand(Factor(Expand({product})))")), value(&format!("Expand({product})")));
        prop_assert_eq!(value(&count(&product)), value(&format!("{}+2*{}+{}", count(&a), count(&b), count(&c))));
    }

    #[test]
    fn a_result_evaluates_to_itself(f in formula(), rewrite in select(vec!["", "Simplify", "Expand", "D(x)"])) {
        prop_assert_eq!(value(&format!("r := {rewrite}({f}); If(Eval(r) = r, True, {{r, Eval(r)}})")), "True");
    }

    #[test]
    fn partial_fractions_keep_the_value(a in polynomial(&["x"]), b in polynomial(&["x"]), c in -4..5) {
        let f = format!("{a}/(({b}+11)*(x+({c}))^2)");
        prop_assert_eq!(value(&format!("r := Apart({f}, x); {{Type(r) = \"Apart\", Simplify(r-{f})}}")), "{False,0}");
    }

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity(entries in prop::collection::vec(one_of(&["0", "1", "-2", "5", "1/3", "a", "Sqrt(2)", "I"]), 9)) {
        let rows: Vec<_> = entries.chunks(3).map(|row| format!("{{{}}}", row.join(","))).collect();
        let code = "If(Determinant(m) = 0, Rank(m) < 3, Simplify(m*Inverse(m)) = Identity(3))";
        prop_assert_eq!(value(&format!("m := {{{}}}; {code}", rows.join(","))), "True");
    }

}

#[test]
fn rewriting_keeps_the_value() {
    let rewritings = select(vec![
        "Eval",
        "Simplify",
        "Together",
        "Expand",
        "Factor",
        "TrigSimpCombine",
    ]);
    holds(90, (formula(), rewritings), |(f, rewrite)| {
        let (before, after) = (
            at_points(&format!("Hold({f})")),
            at_points(&format!("{rewrite}({f})")),
        );
        Ok(close(&before[0], &after[0], 25)? & close(&before[1], &after[1], 25)?)
    });
}

#[test]
fn simplifying_finds_hidden_zeros() {
    let identities = select(vec![
        "(Sin($a)^2+Cos($a)^2)*$b-$b",
        "($a+$b)^2-$a^2-$b^2-2*$a*$b",
        "Exp($a+$b)-Exp($a)*Exp($b)",
    ]);
    holds(90, (smooth(), smooth(), identities), |(a, b, identity)| {
        let simplified = format!(
            "Simplify({})",
            identity
                .replace("$a", &format!("({a})"))
                .replace("$b", &format!("({b})"))
        );
        Ok(close(&at_points(&simplified)[0], "0", 25)? && value(&simplified) == "0")
    });
}

#[test]
fn more_digits_agree_with_fewer() {
    holds(90, (formula(), 1..60u32), |(f, digits)| {
        let constant = &at_points(&format!("Hold({f})"))[0];
        let verdict = value(&format!(
            "u := N({constant}, {digits}); v := N({constant}, {digits}+20); N(Abs(u-v)*10^{digits} > 8*Abs(v), 90)"
        ));
        prop_assert_ne!(&verdict, "True");
        Ok(verdict == "False")
    });
}

#[test]
fn an_integral_has_the_integrand_as_its_derivative() {
    holds(60, smooth(), |f| {
        let slope = format!(
            "[Local(F); F := Integrate(x) {f}; If(HasFunc(F, Integrate), Undefined, D(x) F);]"
        );
        close(&at_points(&slope)[1], &at_points(&f)[1], 25)
    });
}

#[test]
fn definite_integrals_agree_with_quadrature() {
    holds(55, (smooth(), -3..1, 1..3), |(f, from, to)| {
        let exact = format!(
            "NonN([Local(r); r := Integrate(x, {from}, {to}) {f}; If(HasFunc(r, Integrate), Undefined, r);])"
        );
        close(
            &exact,
            &format!("TrapError(NIntegrate(x, {from}, {to}) {f}, Undefined)"),
            7,
        )
    });
}

#[test]
fn series_and_limits_agree_with_nearby_values() {
    holds(98, smooth(), |f| {
        let near = |expr: &str| format!("Eval(Subst(x, 10^(-8)) {expr})");
        let quotient = format!("(({f})-Eval(Subst(x, 0) {f}))/Sin(x)");
        let (series, limit) = (
            format!("Taylor(x, 0, 4) {f}"),
            format!("Limit(x, 0) {quotient}"),
        );
        if value(&series).contains("Taylor") || value(&limit).contains("Limit") {
            return Ok(false);
        }
        Ok(close(&near(&series), &near(&f), 25)? & close(&limit, &near(&quotient), 4)?)
    });
}

#[test]
fn solutions_satisfy_their_equations() {
    let forms = select(vec![
        "x",
        "Sqrt(x+2)",
        "Exp(x)",
        "Sin(x)",
        "Ln(x)",
        "1/(x-1)",
        "Abs(x)",
    ]);
    holds(75, (1..5, -9..9, -9..9, forms), |(a, b, c, form)| {
        let side = format!("{a}*({form})^2+({b})*({form})+({c})");
        let residues = format!("MapSingle(Lambda({{e}}, Abs({side} Where e)), s)");
        let solutions = format!(
            "s := Solve({side} == 0, x); If(IsList(s) And s != {{}}, Add({residues}), Undefined)"
        );
        close(&format!("NonN([Local(s); {solutions};])"), "0", 25)
    });
}
