//! Worked solutions of generated first-year exercises: each step equals the one before, and nearly all are school steps.

use super::{Session, setting};
use crate::algebra::random::Generator;

/// What is the same in each step of a kind of exercise, as a list of numbers.
const VIEWS: &str = r#"
    height(e) := {N(Eval(e) Where x == 7/10, 15)};
    slope(e) := height(Deriv(x) Eval(e));
    members(e) := If(IsList(e) Or Type(e) = "Or", Flatten(MapSingle("members", Tail(Listify(e))), "List"),
        MapSingle(Lambda({root}, N(root[2], 15)), Solve(e, x)));
    roots(e) := HeapSort(RemoveDuplicates(MapSingle(Lambda({root}, Re(root)+Im(root)/7), members(e))), "<");
    turns(e) := HeapSort(RemoveDuplicates(MapSingle(Lambda({root}, Round(N(1000*Sin(root)+3000*Cos(root)))), members(e))), "<");
    rows(e) := Flatten(RowReduce(e), "List");
    agree(a, b) := Length(a) = Length(b) And N(Add(Abs(a-b))) < 10^(-8)*(1+N(Add(Abs(a))));
    unequal(steps, view) := [
        Local(first);
        first := Apply(view, {steps[1][2]});
        Select(Lambda({step}, agree(first, Apply(view, {step[2]})) != True), steps);
    ];
"#;

/// In a pattern, each `#` is a small positive number, each `~` a sign, and each capital after `@` a part from this table.
const PARTS: &[(char, &[&str])] = &[
    ('L', &["x", "x", "(#*x)", "(x+#)", "(#*x+#)", "(x/#)"]),
    (
        'P',
        &[
            "x",
            "x^2",
            "(x~#)",
            "(#*x~#)",
            "(x^2~#*x)",
            "(x^3~#)",
            "(#*x^2~#*x~#)",
        ],
    ),
    ('Q', &["(x^2+#)", "(#*x^2+#)", "(x^2+2*x+1+#)"]),
    ('W', &["Sin", "Cos"]),
    ('F', &["Sin", "Cos", "Exp", "Exp", "Ln", "Sqrt", "ArcTan"]),
    (
        'E',
        &[
            "@P", "@F(@L)", "@F(@Q)", "@W(@P)", "@L^#", "#^x", "Tan(@L)", "@W(@L)^#",
        ],
    ),
    ('N', &["1", "2", "3", "4"]),
    ('S', &["(x~#)", "(x~#)", "(2*x~#)", "x"]),
    ('R', &["{#,-#,#,0~#}", "{0,#,0~#,#}", "{0~#,#,#,#}"]),
];

/// For each kind of exercise, its view and its patterns.
const EXERCISES: &[(&str, &[&str])] = &[
    (
        "height",
        &[
            "D(x) @E*@E",
            "D(x) @E/@Q",
            "D(x) @E~#*@E",
            "D(x) @W(@E)",
            "D(x) Exp(@W(@P))*@E",
            "D(x,2) @E*@F(@L)",
            "D(x,3) @E",
            "D(x) @Q^@L",
        ],
    ),
    (
        "slope",
        &[
            "Integrate(x) @P*@P~#/@L",
            "Integrate(x) @P*@W(@L)",
            "Integrate(x) @P*Exp(-@L)",
            "Integrate(x) @P*@F(@L)",
            "Integrate(x) x*@F(x^2+#)",
            "Integrate(x) Exp(@L)*@W(@L)",
            "Integrate(x) @W(x)^@N*@W(x)^@N",
            "Integrate(x) @W(#*x)*@W(#*x)",
            "Integrate(x) Tan(x/#)^@N",
        ],
    ),
    (
        "slope",
        &[
            "Integrate(x) @P/(@S*@S)",
            "Integrate(x) @P/(@S*@Q)",
            "Integrate(x) @P/Sqrt(@L)",
            "Integrate(x) x^@N/Sqrt(@Q)",
            "Integrate(x) x^(@N-1)*Sqrt(#-x^2)",
            "Integrate(x) Ln(x)^@N/x^@N",
            "Integrate(x) Exp(x)^@N/(Exp(x)+#)",
            "Integrate(x) @F(Sqrt(x))",
            "Integrate(x,1,#) @P*@F(@L)",
        ],
    ),
    (
        "height",
        &[
            "Limit(x,1) (x^@N-1)/(@Q*(x^2-1))",
            "Limit(x,Infinity) @P*@P/(@Q*@P)",
            "Limit(x,0) Sin(#*x)/(Exp(#*x)-1)",
            "Limit(x,0) (1-Cos(#*x))/(x*Tan(#*x))",
            "Limit(x,0) (Sqrt(#*x+4)-2)/(#*x)",
            "Limit(x,Infinity) Sqrt(x^2~#*x)-x",
            "Limit(x,Infinity) (1~#/x)^@L",
            "Limit(x,Infinity) @P*Exp(-@L)",
            "Limit(x,0,Right) x^@N*Ln(#*x)",
            "Limit(x,0) 1/x-1/Ln(1+x)+@P",
        ],
    ),
    (
        "roots",
        &[
            "Solve(#*@S~# == @S/#~#*x, x)",
            "Solve(@S*@S == #, x)",
            "Solve(#/@S == #/@S+1, x)",
            "Solve(Sqrt(@L+#) == x~#, x)",
            "Solve(Abs(@S) == #*x~#, x)",
            "Solve(#*Exp(@L)-# == #, x)",
            "Solve(Exp(2*x)~#*Exp(x) == #, x)",
            "Solve(Ln(@L)+Ln(x+#) == Ln(#), x)",
            "Solve(2^@S == 3^@L, x)",
        ],
    ),
    (
        "turns",
        &[
            "Solve(#*@W(x) == 1, x)",
            "Solve(2*Sin(x)^2~Cos(x) == 1, x)",
            "Solve(#*Sin(2*x) == @W(x), x)",
        ],
    ),
    (
        "height",
        &[
            "Apart(@P/(@S*@S*@S), x)",
            "Apart(@P*@P/(@S^2*@Q), x)",
            "Apart(@P/(@Q*@Q), x)",
        ],
    ),
    ("rows", &["RowReduce({@R,@R,@R})", "RowReduce({@R,@R})"]),
];

fn pick<'a, T>(choices: &'a [T], random: &mut Generator) -> &'a T {
    &choices[random.below(choices.len() as u64) as usize]
}

fn filled(pattern: &str, random: &mut Generator) -> String {
    let (mut text, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        match character {
            '#' => text += &(2 + random.below(5)).to_string(),
            '~' => text.push(*pick(&['+', '-'], random)),
            '@' => {
                let letter = characters.next();
                let (_, choices) = PARTS.iter().find(|(own, _)| Some(*own) == letter).unwrap();
                text += &filled(pick::<&str>(choices, random), random);
            }
            _ => text.push(character),
        }
    }
    text
}

#[test]
fn each_step_equals_the_one_before_and_nearly_all_are_school_steps() {
    let (mut random, mut session) = (Generator(setting("YACAS_RS_SEED")), Session::new());
    let patterns: Vec<_> = EXERCISES
        .iter()
        .flat_map(|(view, patterns)| patterns.iter().map(move |pattern| (view, pattern)))
        .collect();
    let (count, mut by_machine, mut wrong) = (
        200 * setting("YACAS_RS_SCALE") as usize,
        Vec::new(),
        Vec::new(),
    );
    session.text(VIEWS);
    for (view, pattern) in patterns.iter().cycle().take(count) {
        let exercise = filled(pattern, &mut random);
        let steps = session.text(&format!("steps := StepList({exercise})"));
        if steps.contains("No school method") || steps.starts_with("error") {
            by_machine.push(exercise);
            continue;
        }
        let unequal = session.text(&format!("unequal(steps, \"{view}\")"));
        if unequal != "{}" {
            wrong.push(format!("{exercise}: {unequal}"));
        }
    }
    println!(
        "{} of {count} need the machine: {by_machine:#?}",
        by_machine.len()
    );
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(20 * by_machine.len() <= count);
}
