//! A listening socket and its clients. Each client has a queue and a task of its own, so none waits on another.

use std::io::{ErrorKind, Result};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use rustc_hash::FxHashMap;
use tokio::io::{AsyncWriteExt, BufReader, BufWriter};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::time::{sleep, timeout};

use super::connection::{Input, Listener, Output};
use super::log::log;
use super::zmtp::{self, Frames, Packet, Role, malformed};

/// A client that falls so far behind is cut off. It is more than one cell may show.
const MOST_BACKLOG_BYTES: usize = 64 << 20;
/// No message counts for more, so that a client which is reading a huge one is not cut off by the next.
const MOST_COUNTED_BYTES: usize = MOST_BACKLOG_BYTES / 4;
const MOST_TOPICS: usize = 100;
const LONGEST_TOPIC: usize = 255;
const LONGEST_PING_CONTEXT: usize = 16;
const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(30);
const PAUSE_AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);

struct Client {
    queue: UnboundedSender<(Packet, OwnedSemaphorePermit)>,
    /// The bytes that may still be queued.
    room: Arc<Semaphore>,
    is_behind: Notify,
    /// The beginnings of the messages that a subscriber wants.
    topics: Mutex<Vec<Vec<u8>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Client {
    fn send(&self, packet: Packet) {
        match self
            .room
            .clone()
            .try_acquire_many_owned(packet.size().min(MOST_COUNTED_BYTES) as u32)
        {
            Ok(claim) => drop(self.queue.send((packet, claim))),
            Err(_) => self.is_behind.notify_one(),
        }
    }

    fn subscribe(&self, topic: &[u8], is_wanted: bool) -> Result<()> {
        let mut topics = locked(&self.topics);
        topics.retain(|known| known != topic);
        if topics.len() >= MOST_TOPICS || topic.len() > LONGEST_TOPIC {
            return Err(malformed("its subscriptions are too many or too long"));
        }
        topics.extend(is_wanted.then(|| topic.to_vec()));
        Ok(())
    }
}

/// What a router does with a message, whose first frame is its client's identity.
/// A publisher's gets the topic of each subscription. The client's next message is not read until this is done.
pub trait Recipient: Clone + Send + Sync + 'static {
    fn receive(&self, frames: Frames) -> impl Future<Output = ()> + Send;
}

impl<F: Fn(Frames) + Clone + Send + Sync + 'static> Recipient for F {
    async fn receive(&self, frames: Frames) {
        self(frames);
    }
}

pub struct Socket {
    role: Role,
    clients: Mutex<FxHashMap<Bytes, Arc<Client>>>,
    has_subscriber: Notify,
}

impl Socket {
    pub fn new(role: Role) -> Arc<Self> {
        Arc::new(Self {
            role,
            clients: Mutex::default(),
            has_subscriber: Notify::new(),
        })
    }

    /// Queues a message, from any thread. The first frame is its client's identity, or for a publisher its topic.
    pub fn send(&self, frames: Frames) {
        let (clients, Some(first)) = (locked(&self.clients), frames.first()) else {
            return;
        };
        match self.role {
            // A client that has left needs no answer.
            Role::Router => {
                clients
                    .get(first)
                    .into_iter()
                    .for_each(|client| client.send(Packet::Message(frames[1..].to_vec())));
            }
            Role::Publisher => clients
                .values()
                .filter(|client| {
                    locked(&client.topics)
                        .iter()
                        .any(|topic| first.starts_with(topic))
                })
                .for_each(|client| client.send(Packet::Message(frames.clone()))),
        }
    }

    pub async fn first_subscription(&self) {
        self.has_subscriber.notified().await;
    }

    pub async fn serve(self: Arc<Self>, listener: Listener, recipient: impl Recipient) {
        loop {
            let (input, output) = match listener.accept().await {
                Ok(halves) => halves,
                Err(error) => {
                    log(format!("cannot accept a client: {error}"));
                    sleep(PAUSE_AFTER_FAILED_ACCEPT).await;
                    continue;
                }
            };
            let (socket, recipient) = (self.clone(), recipient.clone());
            tokio::spawn(async move {
                let ending = socket
                    .converse(BufReader::new(input), BufWriter::new(output), recipient)
                    .await;
                // Any other error means that the client has left.
                if let Some(reason) = ending
                    .err()
                    .filter(|error| error.kind() == ErrorKind::InvalidData)
                {
                    log(format!("dropped a client, since {reason}"));
                }
            });
        }
    }

    async fn converse(
        &self,
        mut input: BufReader<Input>,
        mut output: BufWriter<Output>,
        recipient: impl Recipient,
    ) -> Result<()> {
        let handshake = timeout(
            HANDSHAKE_PATIENCE,
            zmtp::shake_hands(&mut input, &mut output, self.role),
        );
        let mut identity = handshake
            .await
            .map_err(|_| malformed("it did not finish its greeting"))??;
        if identity.is_empty() || self.role == Role::Publisher {
            identity = Bytes::copy_from_slice(uuid::Uuid::new_v4().as_bytes());
        }
        let (queue, queued) = unbounded_channel();
        let room = Arc::new(Semaphore::new(MOST_BACKLOG_BYTES));
        let client = Arc::new(Client {
            queue,
            room,
            is_behind: Notify::new(),
            topics: Mutex::default(),
        });
        // A client that comes back takes its identity over, since its old connection may not be known to be dead.
        locked(&self.clients).insert(identity.clone(), client.clone());
        let ending = tokio::select! {
            ending = self.read_all(input, &identity, &client, recipient) => ending,
            // What a client sent before it left is still read.
            () = async { write_all(output, queued).await.ok(); std::future::pending().await } => Ok(()),
            () = client.is_behind.notified() => {
                Err(malformed(format!("it has left {} MB unread", MOST_BACKLOG_BYTES >> 20)))
            }
        };
        let mut clients = locked(&self.clients);
        if clients
            .get(&identity)
            .is_some_and(|known| Arc::ptr_eq(known, &client))
        {
            clients.remove(&identity);
        }
        ending
    }

    async fn read_all(
        &self,
        mut input: BufReader<Input>,
        identity: &Bytes,
        client: &Client,
        recipient: impl Recipient,
    ) -> Result<()> {
        loop {
            match zmtp::read(&mut input).await? {
                // Two bytes of a time to live stand before what is to be echoed.
                Packet::Command(name, data) if name == "PING" => {
                    let context = data
                        .iter()
                        .skip(2)
                        .take(LONGEST_PING_CONTEXT)
                        .copied()
                        .collect();
                    client.send(Packet::Command("PONG".into(), context));
                }
                Packet::Command(..) => {}
                Packet::Message(mut frames) if self.role == Role::Router => {
                    frames.insert(0, identity.clone());
                    recipient.receive(frames).await;
                }
                Packet::Message(frames) => {
                    if let Some((&action @ (0 | 1), topic)) = frames[0].split_first() {
                        client.subscribe(topic, action == 1)?;
                        if action == 1 {
                            recipient.receive(vec![frames[0].slice(1..)]).await;
                        }
                        self.has_subscriber.notify_one();
                    }
                }
            }
        }
    }
}

async fn write_all(
    mut output: BufWriter<Output>,
    mut queued: UnboundedReceiver<(Packet, OwnedSemaphorePermit)>,
) -> Result<()> {
    while let Some((packet, _claim)) = queued.recv().await {
        zmtp::write(&mut output, &packet).await?;
        if queued.is_empty() {
            output.flush().await?;
        }
    }
    Ok(())
}
