//! The tasks that move frames. No socket's loop waits on another's send.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use zeromq::{SocketRecv, SocketSend, ZmqMessage};

use super::wire::{Decoder, Frames, Request};

/// How long a client that does not read may hold up the others, once.
const SEND_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Outbox(UnboundedSender<Frames>);

impl Outbox {
    /// Starts the task that sends.
    pub fn new(mut socket: impl SocketSend + Send + 'static) -> Self {
        let (sender, mut queue) = unbounded_channel::<Frames>();
        tokio::spawn(async move {
            let mut stuck = FxHashSet::<Vec<u8>>::default();
            while let Some(frames) = queue.recv().await {
                let client = frames.first().map(|identity| identity.to_vec()).unwrap_or_default();
                let Ok(message) = ZmqMessage::try_from(frames) else { continue };
                let patience = if stuck.remove(&client) { Duration::ZERO } else { SEND_PATIENCE };
                // A client that has left gives an error, and needs no answer.
                if tokio::time::timeout(patience, socket.send(message)).await.is_err() {
                    log("dropped a reply, since its client is not reading");
                    stuck.insert(client);
                }
            }
        });
        Self(sender)
    }

    pub fn send(&self, frames: Frames) {
        let _ = self.0.send(frames);
    }
}

/// Unlike `eprintln!`, it survives a closed standard error.
pub fn log(text: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "yacas-rs: {text}");
}

/// Passes on each sound message, and logs the others.
pub async fn listen(mut socket: impl SocketRecv, decoder: Arc<Mutex<Decoder>>, mut deliver: impl FnMut(Request)) {
    while let Ok(message) = socket.recv().await {
        let decoded = decoder.lock().unwrap_or_else(PoisonError::into_inner).decode(message.into_vec());
        match decoded {
            Ok(request) => deliver(request),
            Err(reason) => log(&format!("dropped a message, since {reason}")),
        }
    }
}

pub async fn echo(mut socket: impl SocketRecv, outbox: Outbox) {
    while let Ok(message) = socket.recv().await {
        outbox.send(message.into_vec());
    }
}
