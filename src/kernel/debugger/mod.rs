//! The Debug Adapter Protocol, as Jupyter carries it.
//!
//! Requests come on the control socket. Those about values wait for the interpreter's thread, which takes them
//! while it is idle, while it is paused, and at each line that it reaches.

mod inspector;
mod sources;
mod watcher;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

use super::inbox::Entrance;
use super::log::dropped_message;
use super::publisher::Publisher;
use super::sockets::Socket;
use super::wire::{Request, Session};
pub use inspector::Inspector;
use sources::Sources;
pub use watcher::Watcher;

const THREAD: u32 = 1;
const MOST_WAITING_QUESTIONS: usize = 1000;

/// A response's body, or why there is none.
type Answer = Result<Value, String>;

#[derive(Deserialize)]
struct Command {
    #[serde(default)]
    seq: Value,
    #[serde(default)]
    command: String,
    #[serde(default)]
    arguments: Value,
}

impl Command {
    fn text(&self, pointer: &str) -> Result<&str, String> {
        let found = self.arguments.pointer(pointer).and_then(Value::as_str);
        found.ok_or_else(|| format!("{} needs the text arguments{pointer}", self.command))
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.arguments[name].as_u64()?.try_into().ok()
    }
}

struct Question {
    request: Request,
    command: Command,
}

/// When to stop, apart from breakpoints.
#[derive(Clone, Copy, Default)]
enum Motion {
    #[default]
    Continue,
    Pause,
    StepIn,
    /// At a line of this activation or of one that called it, by its serial number.
    StepWithin(u64),
}

#[derive(Default)]
struct State {
    is_started: bool,
    is_running: bool,
    /// The serial number of the activation that is paused.
    paused_in: Option<u64>,
    motion: Motion,
    sources: Sources,
    questions: VecDeque<Question>,
    /// As last listed. A front end asks for them after every output, and a running cell should not be held up for that.
    globals: Vec<Value>,
}

pub struct Debugger {
    session: Session,
    publisher: Arc<Publisher>,
    replies: Arc<Socket>,
    entrance: Entrance,
    sent: AtomicU64,
    state: Mutex<State>,
    has_news: Condvar,
}

impl Debugger {
    pub fn new(
        session: Session,
        publisher: Arc<Publisher>,
        replies: Arc<Socket>,
        entrance: Entrance,
    ) -> Self {
        Self {
            session,
            publisher,
            replies,
            entrance,
            sent: AtomicU64::new(1),
            state: Mutex::default(),
            has_news: Condvar::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_started(&self) -> bool {
        self.state().is_started
    }

    /// A step does not carry over from one cell to the next.
    pub fn set_running(&self, is_running: bool) {
        let mut state = self.state();
        (state.is_running, state.motion) = (is_running, Motion::Continue);
    }

    fn event(&self, event: &str, body: Value) {
        let content = json!({"type": "event", "seq": self.sent.fetch_add(1, Relaxed), "event": event, "body": body});
        self.publisher.send(None, "debug_event", &content);
    }

    fn respond(&self, Question { request, command }: &Question, answer: Answer) {
        let mut response = json!({
            "type": "response",
            "seq": self.sent.fetch_add(1, Relaxed),
            "request_seq": command.seq,
            "command": command.command,
            "success": answer.is_ok(),
            "body": {},
        });
        match answer {
            Ok(body) => response["body"] = body,
            Err(message) => response["message"] = message.into(),
        }
        self.replies.send(self.session.reply(request, &response));
        self.publisher.status(Some(request), "idle");
    }

    pub fn serve(&self, request: Request) {
        self.publisher.status(Some(&request), "busy");
        let Ok(command) = request.content::<Command>().map_err(dropped_message) else {
            return self.publisher.status(Some(&request), "idle");
        };
        let question = Question { request, command };
        // The lock is held until the response has left, so that it comes before the events that the request leads to.
        let mut state = self.state();
        match question.command.command.as_str() {
            "inspectVariables" if state.is_running && state.paused_in.is_none() => {
                self.respond(&question, Ok(json!({"variables": state.globals})));
            }
            name if !Inspector::COMMANDS.contains(&name) => {
                self.respond(&question, self.answer(&mut state, &question.command));
            }
            _ if state.questions.len() >= MOST_WAITING_QUESTIONS => {
                self.respond(&question, Err("the interpreter is busy".to_owned()));
            }
            _ => {
                state.questions.push_back(question);
                if state.paused_in.is_none() {
                    self.entrance.wake();
                }
            }
        }
        self.has_news.notify_one();
    }

    fn answer(&self, state: &mut State, command: &Command) -> Answer {
        match command.command.as_str() {
            "debugInfo" => return Ok(describe(state)),
            "initialize" => {
                return Ok(
                    json!({"supportsConfigurationDoneRequest": true, "exceptionBreakpointFilters": []}),
                );
            }
            "threads" => return Ok(json!({"threads": [{"id": THREAD, "name": "interpreter"}]})),
            "dumpCell" => {
                return Ok(json!({"sourcePath": state.sources.add_cell(command.text("/code")?)}));
            }
            "source" => {
                let path = command.text("/source/path")?;
                let text = state
                    .sources
                    .text(path)
                    .ok_or_else(|| format!("the debugger has not met {path}"))?;
                return Ok(json!({"content": text, "mimeType": super::messages::EDITOR_MIME_TYPE}));
            }
            "setBreakpoints" => {
                let wanted = command.arguments["breakpoints"]
                    .as_array()
                    .into_iter()
                    .flatten();
                let lines =
                    wanted.filter_map(|breakpoint| breakpoint["line"].as_u64()?.try_into().ok());
                return Ok(
                    json!({"breakpoints": state.sources.set_breakpoints(command.text("/source/path")?, lines)}),
                );
            }
            "attach" => {
                state.is_started = true;
                self.event("initialized", json!({}));
            }
            "disconnect" => {
                (state.is_started, state.sources) = Default::default();
                self.resume(state, Motion::Continue);
                self.event("terminated", json!({}));
            }
            "configurationDone" | "setExceptionBreakpoints" => {}
            "pause" => state.motion = Motion::Pause,
            "continue" => self.resume(state, Motion::Continue),
            step @ ("next" | "stepIn" | "stepOut") => {
                let serial = state.paused_in.ok_or("nothing is paused")?;
                let motion = match step {
                    "next" => Motion::StepWithin(serial),
                    "stepOut" => Motion::StepWithin(serial - 1),
                    _ => Motion::StepIn,
                };
                self.resume(state, motion);
            }
            other => return Err(format!("the command {other:?} is unknown")),
        }
        Ok(json!({}))
    }

    fn resume(&self, state: &mut State, motion: Motion) {
        state.motion = motion;
        if state.paused_in.take().is_some() {
            self.event(
                "continued",
                json!({"threadId": THREAD, "allThreadsContinued": true}),
            );
        }
    }
}

fn describe(state: &State) -> Value {
    json!({
        "isStarted": state.is_started,
        "hashMethod": "Murmur2",
        "hashSeed": sources::HASH_SEED,
        "tmpFilePrefix": sources::CELL_PREFIX,
        "tmpFileSuffix": sources::CELL_SUFFIX,
        "breakpoints": state.sources.describe_breakpoints(),
        "stoppedThreads": Vec::from_iter(state.paused_in.map(|_| THREAD)),
        "richRendering": true,
        "exceptionPaths": [],
        "copyToGlobals": true,
    })
}
