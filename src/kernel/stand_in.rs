//! Answers for an interrupted cell while the interpreter's thread is still unwinding it.
//!
//! Leaving millions of frames takes seconds. None of the cell's code runs meanwhile, so its answer is already known.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::control::Control;
use super::inbox::Entrance;
use super::messages::{Counted, Error, Nothing, Reply};
use super::sockets::Socket;
use super::wire::Request;
use crate::eval::Failure;
use crate::halt::{self, Halt};
use crate::interpreter::{Outcome, Report};

/// The interpreter's own answer names the place, so it gets this long to give it.
const GRACE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Cell {
    pub request: Arc<Request>,
    pub execution_count: u64,
    /// If it fails, the cells that are queued behind it are not run.
    pub stops_queue: bool,
}

pub struct StandIn {
    control: Control,
    replies: Arc<Socket>,
    entrance: Entrance,
    /// Whoever takes the cell out answers for it.
    unanswered: Mutex<Option<Cell>>,
}

impl StandIn {
    pub fn new(control: Control, replies: Arc<Socket>, entrance: Entrance) -> Self {
        Self {
            control,
            replies,
            entrance,
            unanswered: Mutex::default(),
        }
    }

    fn unanswered(&self) -> MutexGuard<'_, Option<Cell>> {
        self.unanswered
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if the cell has had its error, its reply and its `idle`. If it stops the queue, that has a mark.
    pub fn cover<T>(&self, cell: &Cell, work: impl FnOnce() -> Outcome<T>) -> Option<Outcome<T>> {
        *self.unanswered() = Some(cell.clone());
        let outcome =
            halt::catch(work).unwrap_or_else(|halt| Err(Report::new(&Failure::of_halt(halt))));
        self.unanswered().take().map(|_| outcome)
    }

    fn landed_request(&self) -> Option<Arc<Request>> {
        self.unanswered()
            .as_ref()
            .filter(|_| self.control.interrupter.has_landed())
            .map(|cell| cell.request.clone())
    }

    fn answer(&self, request: &Arc<Request>) {
        // The lock is held to the end, so that nothing of the next cell comes between.
        let mut unanswered = self.unanswered();
        let Some(cell) = unanswered.take_if(|cell| Arc::ptr_eq(&cell.request, request)) else {
            return;
        };
        let failure = Failure::of_halt(Halt::Interrupted)
            .with_hint("the next cell starts once its memory is freed");
        let (error, publisher) = (Error::from(Report::new(&failure)), &self.control.publisher);
        publisher.output("error", &error);
        publisher.end_cell();
        if cell.stops_queue {
            self.entrance.mark();
        }
        let reply = Counted {
            execution_count: cell.execution_count,
            content: Reply::<Nothing>::Error(error),
        };
        self.replies
            .send(self.control.session.reply(request, &reply));
        publisher.status(Some(request), "idle");
    }

    /// It polls, since a signal handler can wake nobody.
    pub async fn watch(self: Arc<Self>) {
        let mut landed = None;
        loop {
            tokio::time::sleep(GRACE).await;
            landed.inspect(|request| self.answer(request));
            landed = self.landed_request();
        }
    }
}

#[test]
fn only_a_cell_that_has_stopped_is_answered_for() {
    use super::{Decoder, Interrupter, Publisher, Session, inbox};

    let (session, interrupter) = (Session::new(""), Interrupter::new());
    interrupter.watch();
    let decoder = Arc::new(Decoder::new(session.clone()));
    let frames = [
        "client",
        "<IDS|MSG>",
        "",
        r#"{"msg_type":"execute_request"}"#,
        "{}",
        "{}",
        "{}",
    ];
    let request = Arc::new(decoder.admit(frames.map(Into::into).to_vec()).unwrap());
    let publisher = Arc::new(Publisher::new(session.clone(), Socket::new().0));
    let control = Control {
        session,
        publisher,
        interrupter,
        shutdown: Arc::default(),
    };
    let stand_in = StandIn::new(control, Socket::new().0, inbox::new(decoder).0);
    let cell = Cell {
        request,
        execution_count: 1,
        stops_queue: true,
    };

    let is_answered_for = |has_polled: bool| {
        let work = || {
            interrupter.raise();
            if has_polled {
                assert!(halt::catch(halt::poll).is_err());
            }
            stand_in
                .landed_request()
                .inspect(|request| stand_in.answer(request));
            Ok(())
        };
        stand_in.cover(&cell, work).is_none()
    };
    assert!(!is_answered_for(false));
    assert!(is_answered_for(true));
}
