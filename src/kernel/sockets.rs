//! The kernel's sockets. Each is one of the `zeromq` crate's, behind a guard.

use std::sync::Arc;

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use zeromq::{RouterSocket, Socket as _, SocketRecv, SocketSend, XPubSocket, ZmqMessage};

use super::connection::Listener;
use super::endpoint::Endpoint;
use super::frames::Frames;
use super::guard;

/// What a socket does with a message. For a router, the first frame is its client's identity.
/// The next message is not read until this is done.
pub trait Recipient: Send + Sync + 'static {
    fn receive(&self, frames: Frames) -> impl Future<Output = ()> + Send;
}

impl<F: Fn(Frames) + Send + Sync + 'static> Recipient for F {
    async fn receive(&self, frames: Frames) {
        self(frames);
    }
}

/// The way to send through a socket, from any thread.
pub struct Socket(UnboundedSender<Frames>);

/// What has been sent. It needs no bound, since the guard never lets a send wait.
pub struct Outgoing(UnboundedReceiver<Frames>);

impl Socket {
    pub fn new() -> (Arc<Self>, Outgoing) {
        let (sender, receiver) = unbounded_channel();
        (Arc::new(Self(sender)), Outgoing(receiver))
    }

    /// Queues a message. The first frame is its client's identity, or for a publisher its topic.
    pub fn send(&self, frames: Frames) {
        let _ = self.0.send(frames);
    }
}

async fn bind(socket: &mut impl zeromq::Socket) -> Result<Endpoint, String> {
    Endpoint::bind(socket)
        .await
        .map_err(|error| format!("cannot open a private socket: {error}"))
}

async fn send(socket: &mut impl SocketSend, frames: Frames) {
    if let Ok(message) = ZmqMessage::try_from(frames) {
        // A client that has left needs no answer.
        let _ = socket.send(message).await;
    }
}

impl Outgoing {
    /// Starts a ROUTER socket.
    pub async fn route(
        mut self,
        listener: Listener,
        recipient: impl Recipient,
    ) -> Result<(), String> {
        let mut socket = RouterSocket::new();
        tokio::spawn(guard::serve(listener, bind(&mut socket).await?, false));
        let (mut sender, mut receiver) = socket.split();
        tokio::spawn(async move {
            while let Some(frames) = self.0.recv().await {
                send(&mut sender, frames).await;
            }
        });
        tokio::spawn(async move {
            while let Ok(message) = receiver.recv().await {
                recipient.receive(message.into_vec()).await;
            }
        });
        Ok(())
    }

    /// Starts an XPUB socket, which passes each new subscription's topic to `on_subscription`.
    pub async fn publish(
        mut self,
        listener: Listener,
        on_subscription: impl Fn(&[u8]) + Send + 'static,
    ) -> Result<(), String> {
        let mut socket = XPubSocket::new();
        tokio::spawn(guard::serve(listener, bind(&mut socket).await?, true));
        tokio::spawn(async move {
            loop {
                tokio::select! {
                    Some(frames) = self.0.recv() => send(&mut socket, frames).await,
                    // An error is that of one subscriber, whom the crate has dropped.
                    received = socket.recv() => {
                        if let Some([1, topic @ ..]) = received.ok().as_ref().and_then(|message| message.get(0)).map(|frame| &frame[..]) {
                            on_subscription(topic);
                        }
                    }
                }
            }
        });
        Ok(())
    }
}
