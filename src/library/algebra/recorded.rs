//! The special functions. Each is made from its record in `symbolic/functions`, which holds its help too.

use std::sync::LazyLock;

use super::elementary::value;
use crate::eval::{Args, Manner, Native};
use crate::library::prelude::*;
use crate::symbolic::functions::{self, Function};
use crate::tidy;

type Run = fn(&mut Evaluator, &Args) -> Result<Option<Expr>>;

static RECORDS: LazyLock<Vec<&Function>> = LazyLock::new(|| {
    functions::all()
        .filter(|function| !function.help.is_empty())
        .collect()
});

/// A library function is a plain pointer, so each record has its own copy of this, which knows its place.
fn run<const AT: usize>(ev: &mut Evaluator, args: &Args) -> Result<Option<Expr>> {
    call(ev, args, RECORDS[AT])
}

fn call(ev: &mut Evaluator, args: &Args, function: &Function) -> Result<Option<Expr>> {
    let (head, arguments) = (Symbol::new(function.name), ev.values(args).to_vec());
    match &arguments[..] {
        [only] => value(ev, head, only.clone()),
        _ => Ok(tidy::functions::apply(head, &arguments)),
    }
}

macro_rules! runs {
    ($($tens:literal)*) => { [$(runs!(@row $tens: 0 1 2 3 4 5 6 7 8 9)),*] };
    (@row $tens:literal: $($ones:literal)*) => { [$(run::<{ 10 * $tens + $ones }>),*] };
}

const RUNS: [[Run; 10]; 10] = runs!(0 1 2 3 4 5 6 7 8 9);

fn native((at, function): (usize, &&'static Function)) -> Native {
    Native {
        name: function.name,
        parameters: function.help_parameters,
        help: function.help.join("\n").leak(),
        fewest: function.parameters.len(),
        most: function.parameters.len(),
        held: 0,
        manner: Manner::Rule,
        run: RUNS.as_flattened()[at],
    }
}

pub static CHAPTER: LazyLock<Chapter> = LazyLock::new(|| Chapter {
    title: "Special functions",
    natives: Vec::from_iter(RECORDS.iter().enumerate().map(native)).leak(),
});
