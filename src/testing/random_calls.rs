//! Every function, with random and wrong arguments, gives a result or an error, and stops when it is interrupted.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::{Session, setting};
use crate::algebra::random::Generator;
use crate::eval::ErrorKind;
use crate::halt::interrupt::Interrupter;
use crate::halt::stack::SEGMENT;
use crate::interpreter::Settings;
use crate::library::natives;

const CALLS: u64 = 30_000;
const CALLS_PER_INTERPRETER: u64 = 200;
const BEFORE_INTERRUPT: Duration = Duration::from_millis(30);
/// Generous, so that a busy machine does not fail the test. A loop that never polls still does.
const BEFORE_GIVING_UP: Duration = Duration::from_secs(30);

const RINGS: &str =
    "ring := {1}; ring[1] := ring; sumRing := UnList({Atom(\"+\"), 1, 1}); sumRing[1] := sumRing;";

#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "0", "1", "2", "3", "-1", "-7", "12", "1000", "10^30", "-10^30", "9223372036854775807", "(-9223372036854775807-1)",
    "4294967296", "1/2", "-7/3", "0.5", "-2.75", "1e400", "1e-400", "0.0", "Pi", "I", "1+2*I", "Sqrt(2)", "Infinity",
    "-Infinity", "Undefined", "True", "False", "x", "x", "x", "y", "x+1", "x^2-2", "x*y+y^2", "1/x", "Sin(x)",
    "Exp(-x)/(x-1)", "Sqrt(1-x^2)", "Ln(x)", "Abs(x)", "x^(10^12)", "x!", "x == 1", "y' == y", "x < y", "p And q",
    "f(x)", "f()", "Hold(1/0)", "Hold(Sin(1,2))", "Hold(Plus(x))", "\"\"", "\"f\"", "\"+\"", "\"größe\"",
    "\"<a b='c'>\"", "{}", "{{}}", "{0}", "{1,2}", "{1,2,3}", "{x,y}", "{x,x}", "{0,0}", "{\"a\",{}}", "{{1,2},{3,4}}",
    "{{1,2},{2,4}}", "{{0,0},{0,0}}", "{{x,1},{1,y}}", "{{1,2,3}}", "{{1},{2,3}}", "{{Infinity,1},{0.5,I}}", "{{x},x}",
    "Lambda({a,b}, a)", "{f(_a) <- a}", "0:1", "Array'Create(2, 0)", "Association'Create()",
    "Pattern'Create({_a}, True)", "Graph({1->2, 2<->3})", "NormalDistribution(0, 1)", "BinomialDistribution(1/2, 4)",
    "PoissonDistribution(x)", "{x >= 0, x+y <= 1}", "0 < x < 1", "If(x > 1, x, 0)", "{1->2}", "Hold({$, _1}_(_1 = x) | $(_2))",
    "ring", "UnList({Atom(\"+\"), x, y, 1})", "UnList({Atom(\"*\")})", "UnList({Sqrt, x, x})", "UnList({Complex, x})",
    "UnList({Atom(\"^\"), x})", "UnList({Exp})", "sumRing",
];

#[test]
fn no_call_panics_or_ignores_an_interrupt() {
    let (interrupter, (sender, receiver)) = (Interrupter::new(), channel::<String>());
    let work = move || {
        let (mut random, natives) = (
            Generator(setting("YACAS_RS_SEED")),
            natives().collect::<Vec<_>>(),
        );
        let mut faults = Vec::new();
        for _ in 0..CALLS * setting("YACAS_RS_SCALE") / CALLS_PER_INTERPRETER {
            let mut session = Session::with(
                interrupter,
                Settings {
                    is_secure: true,
                    memory_budget: None,
                },
            );
            for _ in 0..CALLS_PER_INTERPRETER {
                let native = natives[random.below(natives.len() as u64) as usize];
                let count = native.fewest as u64
                    + random.below((native.most - native.fewest).min(2) as u64 + 1);
                let arguments: Vec<_> = (0..count)
                    .map(|_| ARGUMENTS[random.below(ARGUMENTS.len() as u64) as usize])
                    .collect();
                let call = format!(
                    "Eval(UnList(Atom(\"{}\") : Tail(Listify(Hold(f({}))))))",
                    native.name,
                    arguments.join(", ")
                );
                let code = format!(
                    "Clear(x, y); {RINGS} {}({call})",
                    if random.below(5) == 0 { "N" } else { "" }
                );
                sender.send(code.clone()).unwrap();
                faults.extend(
                    session
                        .run(&code)
                        .err()
                        .filter(|report| report.kind == ErrorKind::Internal)
                        .map(|report| format!("{code}: {}", report.message)),
                );
            }
        }
        faults
    };
    let worker = std::thread::Builder::new()
        .stack_size(SEGMENT)
        .spawn(work)
        .unwrap();
    let (mut running, mut waited) = (String::new(), Duration::ZERO);
    loop {
        match receiver.recv_timeout(BEFORE_INTERRUPT) {
            Ok(code) => (running, waited) = (code, Duration::ZERO),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                interrupter.raise();
                waited += BEFORE_INTERRUPT;
                assert!(waited < BEFORE_GIVING_UP, "this does not stop: {running}");
            }
        }
    }
    let faults = worker.join().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
