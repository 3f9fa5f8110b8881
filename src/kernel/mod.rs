//! The Jupyter kernel. Tokio serves the sockets on one thread, and the interpreter has another.

mod connection;
mod control;
mod history;
mod host;
mod messages;
mod publisher;
mod shell;
mod sockets;
pub mod spec;
pub(crate) mod wire;

use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use futures_util::StreamExt;
use tokio::time::{sleep, timeout};
use zeromq::{PubSocket, RouterSocket, Socket};

use crate::halt::interrupt::Interrupter;
use crate::halt::{memory, stack};
use crate::interpreter::Settings;
use connection::Connection;
use control::Control;
use host::Keyboard;
use publisher::Publisher;
use shell::Shell;
use sockets::{Outbox, listen};
use wire::{Decoder, Session};

/// A subscriber misses what is published before it joins, so the first request waits this long for one.
const WAIT_FOR_SUBSCRIBER: Duration = Duration::from_millis(500);
/// A subscription arrives just after its connection.
const WAIT_FOR_SUBSCRIPTION: Duration = Duration::from_millis(5);
/// A send only queues, so the last reply needs time to leave.
const WAIT_BEFORE_EXIT: Duration = Duration::from_millis(60);

pub fn run(connection_file: &Path, settings: Settings) -> Result<(), String> {
    let connection = Connection::read(connection_file)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map_err(|error| format!("cannot start: {error}"))?.block_on(serve(connection, settings))
}

async fn serve(connection: Connection, settings: Settings) -> Result<(), String> {
    let interrupter = Interrupter::new();
    interrupter.raise_on_sigint().map_err(|error| format!("cannot handle interrupts: {error}"))?;
    let router = async |port| {
        let (sender, receiver) = connection.bind(RouterSocket::new(), port).await?.split();
        Ok::<_, String>((Outbox::new(sender), receiver))
    };
    let mut broadcasts = PubSocket::new();
    let mut subscribers =
        broadcasts.monitor().filter(|event| std::future::ready(matches!(event, zeromq::SocketEvent::Accepted(..))));
    let broadcasts = Outbox::new(connection.bind(broadcasts, connection.iopub_port).await?);
    let (shell_replies, shell_socket) = router(connection.shell_port).await?;
    let (control_replies, control_socket) = router(connection.control_port).await?;
    let (prompts, stdin_socket) = router(connection.stdin_port).await?;
    let (beats, heartbeat_socket) = router(connection.hb_port).await?;

    let session = Session::new(&connection.key);
    let decoder = Arc::new(Mutex::new(Decoder::new(session.clone())));
    let publisher = Arc::new(Publisher::new(session.clone(), broadcasts));
    let control =
        Control { session: session.clone(), publisher: publisher.clone(), interrupter, shutdown: Arc::default() };
    let ((request_sender, requests), (answer_sender, answers)) = (mpsc::channel(), mpsc::sync_channel(16));
    let (shell_control, shutdown) = (control.clone(), control.shutdown.clone());
    let interpret = move || {
        memory::start_caching();
        Shell::new(shell_control, Keyboard { session, prompts, answers }, requests, shell_replies, settings).serve();
    };
    let thread = std::thread::Builder::new().name("interpreter".to_owned()).stack_size(stack::SEGMENT);
    thread.spawn(interpret).map_err(|error| format!("cannot start the interpreter: {error}"))?;

    tokio::spawn(sockets::echo(heartbeat_socket, beats));
    tokio::spawn(listen(control_socket, decoder.clone(), move |request| control.serve(&request, &control_replies)));
    tokio::spawn(listen(stdin_socket, decoder.clone(), move |answer| drop(answer_sender.try_send(answer))));
    tokio::spawn(publisher.clone().flush_regularly());
    tokio::spawn(publisher.clone().show_progress());
    tokio::spawn(async move {
        let _ = timeout(WAIT_FOR_SUBSCRIBER, subscribers.next()).await;
        drop(subscribers);
        sleep(WAIT_FOR_SUBSCRIPTION).await;
        publisher.status(None, "starting");
        listen(shell_socket, decoder, move |request| drop(request_sender.send(request))).await;
    });
    tokio::select! {
        () = shutdown.notified() => {}
        () = parent_ends() => {}
    }
    // A running command ends with its cell.
    interrupter.raise();
    sleep(WAIT_BEFORE_EXIT).await;
    Ok(())
}

/// Jupyter names the process that started the kernel. Without that name this never returns.
async fn parent_ends() {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, getppid, test_kill_process};
        if let Some(parent) =
            std::env::var("JPY_PARENT_PID").ok().and_then(|pid| Pid::from_raw(pid.parse().ok().filter(|&pid| pid > 0)?))
        {
            let is_direct = getppid() == Some(parent);
            let is_alive = || {
                if is_direct {
                    getppid() == Some(parent)
                } else {
                    test_kill_process(parent) != Err(rustix::io::Errno::SRCH)
                }
            };
            while is_alive() {
                sleep(Duration::from_millis(500)).await;
            }
            return;
        }
    }
    std::future::pending().await
}
