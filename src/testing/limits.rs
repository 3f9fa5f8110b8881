//! Whatever stops a cell, the next one finds the state as it was.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::Session;
use crate::eval::{ErrorKind, Manner, Native};
use crate::expr::{Call, Expr, Symbol};
use crate::halt::interrupt::Interrupter;
use crate::halt::{self, Halt};
use crate::interpreter::Settings;

/// A session that has one more function.
fn session_with(interrupter: Interrupter, name: &str, native: &'static Native) -> Session {
    let mut session = Session::with(interrupter, Settings::default());
    session
        .evaluator()
        .functions
        .add_native(Symbol::new(name), native);
    session
}

fn failure_of(run: &'static Native) -> (ErrorKind, String) {
    let mut session = session_with(Interrupter::new(), "Faulty", run);
    let report = session
        .run("kept := 5; f(kept) := ToString() Faulty(); f(6)")
        .err()
        .unwrap();
    assert_eq!(session.text("Write(kept)"), "True");
    assert_eq!(session.output.take(), "5");
    (report.kind, report.message)
}

const FAULTY: Native = Native {
    name: "Faulty",
    parameters: &[],
    help: "",
    fewest: 0,
    most: 0,
    held: 0,
    manner: Manner::Strict,
    run: |_, _| panic!("on purpose"),
};

#[test]
fn a_panic_is_an_error_of_its_cell() {
    assert_eq!(
        failure_of(&FAULTY),
        (
            ErrorKind::Internal,
            "a fault in yacas-rs: on purpose".to_owned()
        )
    );
}

#[test]
fn a_recursion_that_never_asks_for_stack_is_stopped() {
    fn careless(depth: u64) -> Expr {
        let list = Expr::list([]);
        if depth == u64::MAX {
            list
        } else {
            Expr::list([careless(std::hint::black_box(depth + 1)), list])
        }
    }
    static CARELESS: Native = Native {
        run: |_, _| Ok(Some(careless(0))),
        ..FAULTY
    };
    assert_eq!(failure_of(&CARELESS).0, ErrorKind::Depth);
}

#[test]
fn what_an_interrupted_cell_built_is_freed_after_its_answer() {
    thread_local! {
        static INTERRUPTER: Interrupter = Interrupter::new();
        static MADE: RefCell<Vec<Weak<Call>>> = const { RefCell::new(Vec::new()) };
    }
    fn make_and_interrupt_at_the_hundredth() -> Expr {
        let Expr::Call(call) = Expr::list([]) else {
            unreachable!()
        };
        MADE.with_borrow_mut(|made| made.push(Rc::downgrade(&call)));
        if MADE.with_borrow(Vec::len) == 100 {
            INTERRUPTER.with(|interrupter| interrupter.raise());
        }
        Expr::Call(call)
    }
    static MAKE: Native = Native {
        run: |_, _| Ok(Some(make_and_interrupt_at_the_hundredth())),
        ..FAULTY
    };
    let mut session = session_with(INTERRUPTER.with(|interrupter| *interrupter), "Make", &MAKE);
    for code in [
        "Table(Make(), i, 1, 200, 1)",
        "MapSingle(Lambda({i}, Make()), 1 .. 200)",
        "[Local(l); l := {}; While(True) l := {Make(), l};]",
    ] {
        assert_eq!(session.run(code).err().unwrap().kind, ErrorKind::Interrupt);
        let made = MADE.take();
        assert!(made[0].strong_count() > 0, "{code}");
        assert_eq!(session.text("1+1"), "2");
        assert!(made.iter().all(|call| call.strong_count() == 0), "{code}");
    }
}

#[test]
fn no_handler_runs_for_an_error_that_an_interrupt_overtook() {
    thread_local! {
        static INTERRUPTER: Interrupter = Interrupter::new();
    }
    fn fail_and_interrupt() -> ! {
        INTERRUPTER.with(|interrupter| interrupter.raise());
        halt::raise(Halt::TooDeep)
    }
    static FAIL: Native = Native {
        run: |_, _| fail_and_interrupt(),
        ..FAULTY
    };
    let mut session = session_with(INTERRUPTER.with(|interrupter| *interrupter), "Fail", &FAIL);
    assert_eq!(
        session
            .run("kept := 1; TrapError(Fail(), kept := 2)")
            .err()
            .unwrap()
            .kind,
        ErrorKind::Interrupt
    );
    assert_eq!(session.text("kept"), "1");
}

#[test]
fn any_depth_is_freed_on_a_small_stack() {
    let build_and_free =
        || halt::catch(|| drop((0..2_000_000).fold(Expr::ONE, |inner, _| Expr::list([inner]))));
    let thread = std::thread::Builder::new()
        .stack_size(400 << 10)
        .spawn(build_and_free)
        .unwrap();
    assert_eq!(thread.join().unwrap(), Ok::<_, Halt>(()));
}

#[test]
fn a_table_that_is_first_needed_at_the_greatest_depth_is_not_lost() {
    for depth in 1..12 {
        let mut session = Session::new();
        let _ = session.run(&format!(
            "f(n) := If(n = 0, D(x) Sin(x), f(n-1)); MaxEvalDepth({depth}); f(3)"
        ));
        assert_eq!(session.text("MaxEvalDepth(1000); D(x) Sin(x)"), "Cos(x)");
    }
}
