//! Tracing, timing, help and leaving.

use std::time::Instant;

use crate::eval::{ErrorKind, Failure};
use crate::library::help;
use crate::library::prelude::*;
use crate::number::Decimal;

fn timed(ev: &mut Evaluator, body: &Node) -> Result<(Expr, Expr)> {
    let start = Instant::now();
    let value = ev.eval(body)?;
    Ok((
        value,
        Decimal::new(Integer::from(start.elapsed().as_micros() as u64), -6).into(),
    ))
}

functions! { "Tracing, timing and help", ev;
    /// Evaluates an expression, and writes each step.
    /// TraceExp(2+3) ==> 5
    fn TraceExp(body: Code) { ev.trace_all(&body)? }

    /// `TraceRule(f(x)) body` evaluates the body, and writes each call of that function.
    /// TraceRule(x*y) 1+2*3 ==> 7
    fn TraceRule(template: Held, body: Code) {
        let (name, parameters) = template.parts().ok_or_else(|| wrong(1, "a call such as f(x)"))?;
        ev.trace_function(name, parameters.len(), &body)?
    }

    /// Evaluates an expression. If that fails, it writes the calls that were running.
    /// TraceStack(1+2) ==> 3
    fn TraceStack(body: Code) { ev.trace_stack(&body)? }

    /// Evaluates a call, and writes which rules are tried, and why each does or does not apply.
    /// [ f(n_IsInteger) <-- 1; Explain(f(x)); ] ==> f(x)
    fn Explain(call: Code) { ev.explain(call.as_call().ok_or_else(|| wrong(1, "a call such as f(1)"))?)? }

    /// Evaluates an expression, and writes how often each of your rules was tried and applied, and the time that it took.
    /// [ f(x) := x^2; Profile(f(2)+f(3)); ] ==> 13
    fn Profile(body: Code) { ev.profile(&body)? }

    /// Evaluates an expression, and writes how long that took.
    /// Time(2+2) ==> 4
    fn Time(body: Code) {
        let (value, seconds) = timed(ev, &body)?;
        super::output::echo(ev, &[seconds, Expr::text("seconds taken")])?;
        value
    }

    /// The seconds that it takes to evaluate an expression.
    /// GetTime(2+2) >= 0 ==> True
    fn GetTime(body: Code) { timed(ev, &body)?.1 }

    /// Evaluates an expression in verbose mode.
    /// V(InVerboseMode()) ==> True
    fn V(body: Code) {
        let before = std::mem::replace(&mut ev.memory.is_verbose, true);
        let value = ev.guard(|ev| ev.eval(&body));
        ev.memory.is_verbose = before;
        value?
    }

    /// Whether the code runs inside `V`.
    /// InVerboseMode() ==> False
    fn InVerboseMode() { ev.memory.is_verbose }

    /// Switches the notes beside results on or off.
    /// Notes(False) ==> True
    fn Notes(is_on: bool) { ev.notes.is_off = !is_on }

    /// Whether the console shows its prompts.
    /// IsBoolean(IsPromptShown()) ==> True
    fn IsPromptShown() { ev.host.shows_prompts() }

    /// Does nothing, since memory is released as soon as it is unused.
    /// GarbageCollect() ==> True
    fn GarbageCollect() {}

    /// Shows a function's help, or the index. Any other word, such as `eigen`, is searched for. `?name` and `??` are short for it.
    /// Help("Sin") ==> True
    fn Help(name: Option<HeldName>) { help::show(ev, name.map(|name| name.0))? }

    /// Names the program with which the console opens help.
    /// SetHelpBrowser("less") ==> "less"
    fn SetHelpBrowser(program: Str) {
        ev.set_help_browser(&program)?;
        program.to_string()
    }

    /// The version of yacas-rs.
    /// IsString(Version()) ==> True
    fn Version() { env!("CARGO_PKG_VERSION").to_owned() }

    /// Leaves the console, with an exit status. In a notebook it only stops the cell.
    /// Hold(Exit()) ==> Exit()
    fn Exit(status: Option<usize>) {
        let status = status.map(u8::try_from).transpose().map_err(|_| wrong(1, "from 0 to 255"))?;
        Err::<Expr, _>(Failure::new(ErrorKind::Exit(status), "Exit() was called"))?
    }
}
