//! What stands between a public port and the `zeromq` crate's private endpoint.
//!
//! The crate speaks the protocol: greeting, identities, routing and subscriptions. But in version 0.7 it believes any
//! frame length, queues without a useful bound, lets a stuck client hold up the others, and drops a client that sends
//! PING. So the guard passes frames through, refuses oversized ones, answers PING, and always drains the crate's side
//! into a bounded queue for each client. When the crate gains such limits, the guard goes.

use std::io::{ErrorKind, Result};
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::time::{sleep, timeout};

use super::connection::{Input, Listener, Output};
use super::endpoint::Endpoint;
use super::frames::{self, GREETING_BYTES, Packet, Trust, malformed};
use super::log::log;

/// A client that falls so far behind is cut off. It is more than one cell may show.
const MOST_BACKLOG_BYTES: usize = 64 << 20;
/// No message counts for more, so that a client which is reading a huge one is not cut off by the next.
const MOST_COUNTED_BYTES: usize = MOST_BACKLOG_BYTES / 4;
/// The crate keeps all subscriptions, and searches them for every message.
const MOST_SUBSCRIPTION_BYTES: usize = 1 << 15;
const LONGEST_PING_CONTEXT: usize = 16;
const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(30);
const PAUSE_AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);

/// What is on its way to one client.
struct Backlog {
    queue: UnboundedSender<(Packet, OwnedSemaphorePermit)>,
    /// The bytes that may still be queued.
    room: Arc<Semaphore>,
    is_full: Notify,
}

impl Backlog {
    fn push(&self, packet: Packet) {
        match self
            .room
            .clone()
            .try_acquire_many_owned(packet.size().min(MOST_COUNTED_BYTES) as u32)
        {
            Ok(claim) => drop(self.queue.send((packet, claim))),
            Err(_) => self.is_full.notify_one(),
        }
    }
}

pub async fn serve(listener: Listener, endpoint: Endpoint, takes_subscriptions: bool) {
    let endpoint = Arc::new(endpoint);
    loop {
        let (input, output) = match listener.accept().await {
            Ok(halves) => halves,
            Err(error) => {
                log(format!("cannot accept a client: {error}"));
                sleep(PAUSE_AFTER_FAILED_ACCEPT).await;
                continue;
            }
        };
        let endpoint = endpoint.clone();
        tokio::spawn(async move {
            // Any other error means that the client has left.
            if let Err(reason) = relay(
                BufReader::new(input),
                BufWriter::new(output),
                &endpoint,
                takes_subscriptions,
            )
            .await
                && reason.kind() == ErrorKind::InvalidData
            {
                log(format!("dropped a client, since {reason}"));
            }
        });
    }
}

async fn relay(
    mut input: BufReader<Input>,
    mut output: BufWriter<Output>,
    endpoint: &Endpoint,
    takes_subscriptions: bool,
) -> Result<()> {
    let (from_crate, to_crate) = endpoint.connect().await?;
    let (mut from_crate, mut to_crate) = (BufReader::new(from_crate), BufWriter::new(to_crate));
    let mut greeting = [0; GREETING_BYTES];
    from_crate.read_exact(&mut greeting).await?;
    output.write_all(&greeting).await?;
    output.flush().await?;
    let greeting = timeout(HANDSHAKE_PATIENCE, frames::read_greeting(&mut input)).await;
    to_crate
        .write_all(&greeting.map_err(|_| malformed("it did not finish its greeting"))??)
        .await?;
    to_crate.flush().await?;

    let (queue, queued) = unbounded_channel();
    let backlog = Arc::new(Backlog {
        queue,
        room: Arc::new(Semaphore::new(MOST_BACKLOG_BYTES)),
        is_full: Notify::new(),
    });
    // It goes on after the client has left, until the crate has noticed that. So no write of the crate's ever waits or fails.
    let draining = tokio::spawn(drain(from_crate, backlog.clone()));
    let ending = tokio::select! {
        ending = pass_on(input, &mut to_crate, &backlog, takes_subscriptions) => ending,
        // What a client sent before it left is still read.
        () = async { write_all(output, queued).await.ok(); std::future::pending().await } => Ok(()),
        () = backlog.is_full.notified() => Err(malformed(format!("it has left {} MB unread", MOST_BACKLOG_BYTES >> 20))),
        _ = draining => Ok(()),
    };
    to_crate.shutdown().await.ok();
    ending
}

async fn drain(mut from_crate: BufReader<Input>, backlog: Arc<Backlog>) {
    while let Ok(packet) = frames::read(&mut from_crate, Trust::Full).await {
        backlog.push(packet);
    }
}

async fn pass_on(
    mut input: BufReader<Input>,
    to_crate: &mut BufWriter<Output>,
    backlog: &Backlog,
    takes_subscriptions: bool,
) -> Result<()> {
    let (mut is_first, mut subscribed) = (true, 0);
    loop {
        let packet = frames::read(&mut input, Trust::None).await?;
        match &packet {
            Packet::Command(name, data) if name == "PING" => {
                // Two bytes of a time to live stand before what is to be echoed.
                let context = data
                    .iter()
                    .skip(2)
                    .take(LONGEST_PING_CONTEXT)
                    .copied()
                    .collect();
                backlog.push(Packet::Command("PONG".into(), context));
                continue;
            }
            Packet::Command(..) if !is_first => continue,
            Packet::Message(_) if takes_subscriptions => subscribed += packet.size(),
            _ => {}
        }
        if subscribed > MOST_SUBSCRIPTION_BYTES {
            return Err(malformed("its subscriptions are too many or too long"));
        }
        is_first = false;
        frames::write(to_crate, &packet).await?;
        to_crate.flush().await?;
    }
}

async fn write_all(
    mut output: BufWriter<Output>,
    mut queued: UnboundedReceiver<(Packet, OwnedSemaphorePermit)>,
) -> Result<()> {
    while let Some((packet, _claim)) = queued.recv().await {
        frames::write(&mut output, &packet).await?;
        if queued.is_empty() {
            output.flush().await?;
        }
    }
    Ok(())
}
