//! The shell's requests on their way to the interpreter's thread.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::frames::{Frames, MOST_MESSAGE_BYTES};
use super::sockets::Recipient;
use super::wire::{Decoder, Request};

/// While so much waits for its turn, the clients keep their further requests.
const MOST_WAITING_BYTES: usize = MOST_MESSAGE_BYTES;

enum Waiting {
    Request(Request, OwnedSemaphorePermit),
    Mark,
    Wake,
}

pub enum News {
    Request(Request),
    /// There is other work for the interpreter's thread.
    Wake,
}

#[derive(Clone)]
pub struct Entrance {
    decoder: Arc<Decoder>,
    room: Arc<Semaphore>,
    sender: mpsc::Sender<Waiting>,
}

pub struct Inbox(mpsc::Receiver<Waiting>);

pub fn new(decoder: Arc<Decoder>) -> (Entrance, Inbox) {
    let (sender, receiver) = mpsc::channel();
    (
        Entrance {
            decoder,
            room: Arc::new(Semaphore::new(MOST_WAITING_BYTES)),
            sender,
        },
        Inbox(receiver),
    )
}

impl Entrance {
    /// Parts the requests so far from later ones. [`Inbox::take_until_mark`] must be the next to read.
    pub fn mark(&self) {
        let _ = self.sender.send(Waiting::Mark);
    }

    pub fn wake(&self) {
        let _ = self.sender.send(Waiting::Wake);
    }
}

impl Recipient for Entrance {
    async fn receive(&self, frames: Frames) {
        let Some(request) = self.decoder.admit(frames) else {
            return;
        };
        if let Ok(claim) = self
            .room
            .clone()
            .acquire_many_owned(request.size().min(MOST_WAITING_BYTES) as u32)
            .await
        {
            let _ = self.sender.send(Waiting::Request(request, claim));
        }
    }
}

impl Inbox {
    /// `None` when the kernel ends.
    pub fn next(&self) -> Option<News> {
        match self.0.recv().ok()? {
            Waiting::Request(request, _claim) => Some(News::Request(request)),
            Waiting::Mark | Waiting::Wake => Some(News::Wake),
        }
    }

    pub fn take_until_mark(&self) -> Vec<Request> {
        requests(
            self.0
                .iter()
                .take_while(|waiting| !matches!(waiting, Waiting::Mark)),
        )
    }

    /// The requests that arrive with no longer a gap between them, up to as many as may wait.
    pub fn take_queued(&self, gap: Duration) -> Vec<Request> {
        // The claims are kept until the end, so that a client which never pauses is made to.
        let queued: Vec<_> = std::iter::from_fn(|| self.0.recv_timeout(gap).ok()).collect();
        requests(queued.into_iter())
    }
}

fn requests(waiting: impl Iterator<Item = Waiting>) -> Vec<Request> {
    let request = |waiting| match waiting {
        Waiting::Request(request, _) => Some(request),
        Waiting::Mark | Waiting::Wake => None,
    };
    waiting.filter_map(request).collect()
}
