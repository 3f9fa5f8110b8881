//! The interpreter's thread, which answers the requests of the shell socket in order.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use super::control::Control;
use super::debugger::{Debugger, Inspector, Watcher};
use super::history::History;
use super::host::{Current, Keyboard, Notebook};
use super::inbox::{Inbox, News};
use super::log::dropped_message;
use super::messages::*;
use super::sockets::Socket;
use super::stand_in::{Cell, StandIn};
use super::widgets::CommMessage;
use super::wire::Request;
use crate::eval::{Bundle, Failure, Observer};
use crate::halt::{self, Halt};
use crate::interpreter::{Completeness, Interpreter, Outcome, Report, Settings};

/// After an error, cells that arrive with no longer a gap count as queued behind it.
const QUEUE_GAP: Duration = Duration::from_millis(25);

pub struct Shell {
    interpreter: Interpreter,
    control: Control,
    inbox: Inbox,
    replies: Arc<Socket>,
    stand_in: Arc<StandIn>,
    debugger: Arc<Debugger>,
    inspector: Inspector,
    is_debugging: bool,
    /// The stand-in has answered the request under way.
    is_answered: bool,
    current: Rc<Current>,
    /// What was queued behind a cell that failed.
    behind_error: VecDeque<Request>,
    history: History,
    execution_count: u64,
}

impl Shell {
    pub fn new(
        control: Control,
        keyboard: Keyboard,
        inbox: Inbox,
        replies: Arc<Socket>,
        stand_in: Arc<StandIn>,
        debugger: Arc<Debugger>,
        settings: Settings,
    ) -> Self {
        let current = Rc::<Current>::default();
        let host = Notebook::new(control.publisher.clone(), keyboard, current.clone());
        let interpreter = Interpreter::new(Box::new(host), control.interrupter, settings);
        let (is_answered, behind_error, history, execution_count) = Default::default();
        Self {
            interpreter,
            control,
            inbox,
            replies,
            stand_in,
            debugger,
            inspector: Inspector::default(),
            is_debugging: false,
            is_answered,
            current,
            behind_error,
            history,
            execution_count,
        }
    }

    pub fn serve(mut self) {
        loop {
            self.answer_debugger();
            let is_behind_error = !self.behind_error.is_empty();
            let request = match self
                .behind_error
                .pop_front()
                .map(News::Request)
                .or_else(|| self.inbox.next())
            {
                Some(News::Request(request)) => Arc::new(request),
                Some(News::Wake) => continue,
                None => return,
            };
            // An interrupt that came while idle is for no cell. One that comes after `busy` is for this one.
            self.control.interrupter.lower();
            self.debugger.set_running(true);
            self.control.publisher.status(Some(&request), "busy");
            self.set_debugging(self.debugger.is_started());
            let answered = halt::catch(|| self.answer(&request, is_behind_error));
            self.debugger.set_running(false);
            match answered {
                Ok(answered) => answered.unwrap_or_else(dropped_message),
                Err(halt) => self.give_up(&request, halt),
            }
            if !std::mem::take(&mut self.is_answered) {
                self.control.publisher.status(Some(&request), "idle");
            }
            if self.behind_error.is_empty() {
                self.interpreter.tidy_up();
            }
        }
    }

    fn set_debugging(&mut self, is_debugging: bool) {
        if std::mem::replace(&mut self.is_debugging, is_debugging) != is_debugging {
            let watcher = || Box::new(Watcher::new(self.debugger.clone())) as Box<dyn Observer>;
            self.interpreter.set_observer(is_debugging.then(watcher));
        }
    }

    /// Between cells. Code that the debugger itself runs is not stopped.
    fn answer_debugger(&mut self) {
        if !Inspector::has_work(&self.debugger) {
            return;
        }
        self.set_debugging(false);
        self.control.interrupter.lower();
        self.interpreter
            .aside(|ev| self.inspector.answer_all(&self.debugger, ev, &[]));
    }

    fn move_widget(&mut self, request: &Request, message: &CommMessage) {
        let mut widgets = self.current.widgets.borrow_mut();
        widgets.receive(
            &self.control.publisher,
            request,
            message,
            |panel, positions| self.interpreter.run_panel(panel, positions),
        );
    }

    /// Whatever went wrong outside a cell's own code, the client gets its reply and the thread lives on.
    fn give_up(&mut self, request: &Request, halt: Halt) {
        let error = Error::from(Report::new(&Failure::of_halt(halt)));
        self.control.publisher.output("error", &error);
        self.control.publisher.end_cell();
        self.reply(request, &self.counted(Reply::<Nothing>::Error(error)));
    }

    fn reply(&self, request: &Request, content: &impl Serialize) {
        self.replies
            .send(self.control.session.reply(request, content));
    }

    fn counted<T>(&self, content: T) -> Counted<T> {
        Counted {
            execution_count: self.execution_count,
            content,
        }
    }

    fn answer(&mut self, request: &Arc<Request>, is_behind_error: bool) -> Result<(), String> {
        match request.kind.as_str() {
            "execute_request" if is_behind_error => {
                self.reply(request, &self.counted(Reply::<Nothing>::Aborted))
            }
            "execute_request" => self.execute(request, request.content()?),
            "complete_request" => {
                self.reply(request, &Reply::Ok(self.complete(&request.content()?)))
            }
            "inspect_request" => self.reply(request, &Reply::Ok(self.inspect(&request.content()?))),
            "is_complete_request" => self.reply(request, &self.is_complete(&request.content()?)),
            "history_request" => {
                self.reply(request, &Reply::Ok(self.history.find(&request.content()?)))
            }
            "comm_info_request" => self.reply(
                request,
                &self.current.widgets.borrow().describe(&request.content()?),
            ),
            "comm_open" => self.control.publisher.send(
                Some(request),
                "comm_close",
                &request.content::<Comm>()?,
            ),
            "comm_msg" => self.move_widget(request, &request.content()?),
            "comm_close" => self
                .current
                .widgets
                .borrow_mut()
                .forget(&request.content()?),
            _ => self.control.answer(request, &self.replies)?,
        }
        Ok(())
    }

    fn execute(&mut self, request: &Arc<Request>, cell: Execute) {
        let (publisher, is_recorded) = (
            self.control.publisher.clone(),
            cell.store_history && !cell.silent,
        );
        self.execution_count += u64::from(is_recorded);
        self.current
            .asker
            .replace(cell.allow_stdin.then(|| request.clone()));
        self.current.bytes_shown.set(0);
        self.current
            .widgets
            .borrow_mut()
            .close_those_of(&publisher, request);
        if !cell.silent {
            publisher.begin_cell(request.clone());
        }
        let input = self.counted(Code { code: cell.code });
        publisher.output("execute_input", &input);
        let (execution_count, stops_queue) =
            (self.execution_count, cell.stop_on_error && !cell.silent);
        let running = Cell {
            request: request.clone(),
            execution_count,
            stops_queue,
        };
        let name = format!("cell {execution_count}");
        let outcome = self.covered(&running, |interpreter| {
            interpreter.run_notebook_cell(request.cell_id.as_deref(), &name, &input.content.code)
        });
        if is_recorded {
            let result = outcome
                .as_ref()
                .and_then(|outcome| outcome.as_ref().ok()?.as_ref());
            self.history.add(
                execution_count,
                &input.content.code,
                result.map(|bundle| bundle.text.as_str()),
            );
        }
        let Some(outcome) = outcome else { return };
        let outcome = outcome
            .map_err(Error::from)
            .inspect_err(|error| publisher.output("error", error))
            .map(|result| {
                result.into_iter().for_each(|bundle| {
                    publisher.output("execute_result", &self.counted(Display::from(bundle)))
                });
            });
        for note in self.interpreter.take_notes() {
            publisher.output("display_data", &Display::from(note));
        }
        publisher.end_cell();
        // The queue is taken before the reply leaves, so a cell that the client sends in answer to it runs.
        if outcome.is_err() && stops_queue {
            self.behind_error.extend(self.inbox.take_queued(QUEUE_GAP));
        }
        let reply = outcome.map_or_else(
            |error| Some(Reply::Error(error)),
            |()| {
                let expressions = cell.user_expressions.into_iter().flatten();
                let values =
                    expressions.map(|(name, code)| Some((name, self.evaluate(&running, &code)?)));
                Some(Reply::Ok(Executed {
                    user_expressions: values.collect::<Option<_>>()?,
                    payload: [],
                }))
            },
        );
        if let Some(reply) = reply {
            self.reply(request, &self.counted(reply));
        }
    }

    /// `None` if the stand-in has answered for the cell.
    fn covered<T>(
        &mut self,
        cell: &Cell,
        work: impl FnOnce(&mut Interpreter) -> Outcome<T>,
    ) -> Option<Outcome<T>> {
        let outcome = self.stand_in.cover(cell, || work(&mut self.interpreter));
        self.is_answered = outcome.is_none();
        if self.is_answered && cell.stops_queue {
            self.behind_error.extend(self.inbox.take_until_mark());
        }
        outcome
    }

    fn evaluate(&mut self, cell: &Cell, code: &str) -> Option<Reply<Display>> {
        let outcome = self.covered(cell, |interpreter| interpreter.evaluate(code))?;
        Some(outcome.map_or_else(
            |report| Reply::Error(report.into()),
            |bundle| Reply::Ok(bundle.into()),
        ))
    }

    fn complete(&self, question: &Question) -> Completed {
        let cursor = question.cursor_in_bytes();
        let found = self.interpreter.complete(&question.code, cursor);
        let [start, end] = [found.start, cursor].map(|at| question.code[..at].chars().count());
        let kinds = found
            .matches
            .iter()
            .map(|(text, kind)| CompletionKind {
                start,
                end,
                text: text.clone(),
                kind,
            })
            .collect();
        Completed {
            matches: found.matches.into_keys().collect(),
            cursor_start: start,
            cursor_end: end,
            metadata: CompletionKinds { kinds },
        }
    }

    fn inspect(&self, question: &Question) -> Inspected {
        let text = self
            .interpreter
            .inspect(&question.code, question.cursor_in_bytes());
        Inspected {
            found: text.is_some(),
            help: text
                .map(|text| {
                    Bundle {
                        text,
                        ..Bundle::default()
                    }
                    .into()
                })
                .unwrap_or_default(),
        }
    }

    fn is_complete(&self, Code { code }: &Code) -> IsComplete {
        match self.interpreter.completeness(code) {
            Completeness::Complete => IsComplete::Complete,
            Completeness::Incomplete => IsComplete::Incomplete { indent: "  " },
            Completeness::Invalid => IsComplete::Invalid,
        }
    }
}
