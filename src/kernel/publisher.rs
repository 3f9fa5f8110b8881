//! Everything that goes to all clients. Stream text is gathered, and sent before any other message, so order is kept.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;
use tokio::sync::Notify;

use super::frames::Frames;
use super::messages::{Display, Status, Stream, Transient};
use super::sockets::Socket;
use super::wire::{Request, Session, new_id};
use crate::eval::Bundle;
use crate::halt::progress;

const GATHERING_TIME: Duration = Duration::from_millis(20);

/// The cell that is running, unless it is silent.
struct Cell {
    request: Arc<Request>,
    started: Instant,
    /// The display that says that the cell is still running.
    notice: Option<String>,
}

#[derive(Default)]
struct State {
    cell: Option<Cell>,
    stream: &'static str,
    gathered: String,
}

pub struct Publisher {
    session: Session,
    socket: Arc<Socket>,
    state: Mutex<State>,
    has_text: Notify,
}

impl Publisher {
    pub fn new(session: Session, socket: Arc<Socket>) -> Self {
        Self {
            session,
            socket,
            state: Mutex::default(),
            has_text: Notify::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn send(&self, parent: Option<&Request>, kind: &str, content: &impl Serialize) {
        self.socket
            .send(self.session.broadcast(parent, kind, content));
    }

    pub fn send_with_metadata(
        &self,
        parent: &Request,
        kind: &str,
        metadata: &impl Serialize,
        content: &impl Serialize,
    ) {
        self.socket.send(self.session.broadcast_with_metadata(
            Some(parent),
            kind,
            metadata,
            content,
        ));
    }

    pub fn welcome(&self, topics: Frames) {
        for welcome in topics
            .into_iter()
            .filter_map(|topic| self.session.welcome(topic))
        {
            self.socket.send(welcome);
        }
    }

    /// The request of the running cell, unless that is silent.
    pub fn running_cell(&self) -> Option<Arc<Request>> {
        self.state().cell.as_ref().map(|cell| cell.request.clone())
    }

    pub fn status(&self, parent: Option<&Request>, execution_state: &'static str) {
        self.send(parent, "status", &Status { execution_state });
    }

    fn flush(&self, state: &mut State) {
        let text = std::mem::take(&mut state.gathered);
        if let Some(cell) = state.cell.as_ref().filter(|_| !text.is_empty()) {
            self.send(
                Some(&cell.request),
                "stream",
                &Stream {
                    name: state.stream,
                    text: &text,
                },
            );
        }
    }

    pub fn begin_cell(&self, request: Arc<Request>) {
        self.state().cell = Some(Cell {
            request,
            started: Instant::now(),
            notice: None,
        });
    }

    pub fn end_cell(&self) {
        let mut state = self.state();
        self.flush(&mut state);
        if let Some(cell) = state
            .cell
            .take()
            .as_mut()
            .filter(|cell| cell.notice.is_some())
        {
            self.show_notice(cell, String::new());
        }
    }

    /// Gives whether that began a new message.
    pub fn write(&self, stream: &'static str, text: &str) -> bool {
        let mut state = self.state();
        if state.stream != stream {
            self.flush(&mut state);
            state.stream = stream;
        }
        let is_first = state.gathered.is_empty();
        state.gathered.push_str(text);
        if is_first {
            self.has_text.notify_one();
        }
        is_first
    }

    /// An output of the running cell.
    pub fn output(&self, kind: &str, content: &impl Serialize) {
        let mut state = self.state();
        self.flush(&mut state);
        if let Some(cell) = &state.cell {
            self.send(Some(&cell.request), kind, content);
        }
    }

    /// Sends what has gathered. The time spent waiting for the user does not count as running.
    pub fn restart_clock(&self, from: Instant) {
        let mut state = self.state();
        self.flush(&mut state);
        if let Some(cell) = &mut state.cell {
            cell.started = from;
        }
    }

    fn show_notice(&self, cell: &mut Cell, text: String) {
        let kind = if cell.notice.is_some() {
            "update_display_data"
        } else {
            "display_data"
        };
        let transient = Some(Transient {
            display_id: cell.notice.get_or_insert_with(new_id).clone(),
        });
        self.send(
            Some(&cell.request),
            kind,
            &Display {
                transient,
                ..Bundle {
                    text,
                    ..Bundle::default()
                }
                .into()
            },
        );
    }

    pub async fn flush_regularly(self: Arc<Self>) {
        loop {
            self.has_text.notified().await;
            tokio::time::sleep(GATHERING_TIME).await;
            self.flush(&mut self.state());
        }
    }

    pub async fn show_progress(self: Arc<Self>) {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            if let Some(cell) = self
                .state()
                .cell
                .as_mut()
                .filter(|cell| cell.started.elapsed() >= progress::PATIENCE)
            {
                self.show_notice(cell, progress::describe(cell.started.elapsed()));
            }
        }
    }
}
