//! The Jupyter kernel. Tokio serves the sockets on one thread, and the interpreter has another.

mod connection;
mod control;
mod debugger;
mod endpoint;
pub(crate) mod frames;
mod guard;
mod history;
mod host;
mod inbox;
mod log;
mod messages;
mod parent;
mod publisher;
mod shell;
mod sockets;
pub mod spec;
mod stand_in;
mod widgets;
pub(crate) mod wire;

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use bytes::Bytes;
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use crate::halt::interrupt::Interrupter;
use crate::halt::{allocator, stack};
use crate::interpreter::Settings;
use connection::Connection;
use control::Control;
use debugger::Debugger;
use host::Keyboard;
use publisher::Publisher;
use shell::Shell;
use sockets::Socket;
use stand_in::StandIn;
use wire::{Decoder, Session};

/// A subscriber misses what is published before it joins, so the first request waits this long for one.
const WAIT_FOR_SUBSCRIBER: Duration = Duration::from_millis(500);
/// A send only queues, so the last reply needs time to leave.
const WAIT_BEFORE_EXIT: Duration = Duration::from_millis(60);

pub fn run(connection_file: &Path, settings: Settings) -> Result<(), String> {
    let connection = Connection::read(connection_file)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    runtime
        .map_err(|error| format!("cannot start: {error}"))?
        .block_on(serve(connection, settings))
}

async fn serve(connection: Connection, settings: Settings) -> Result<(), String> {
    let interrupter = Interrupter::new();
    interrupter
        .raise_on_sigint()
        .map_err(|error| format!("cannot handle interrupts: {error}"))?;
    let iopub_listener = connection.listen(connection.iopub_port)?;
    let shell_listener = connection.listen(connection.shell_port)?;
    let control_listener = connection.listen(connection.control_port)?;
    let stdin_listener = connection.listen(connection.stdin_port)?;
    let heart_listener = connection.listen(connection.hb_port)?;
    let (broadcasts, iopub_outgoing) = Socket::new();
    let (shell_socket, shell_outgoing) = Socket::new();
    let (control_socket, control_outgoing) = Socket::new();
    let (stdin_socket, stdin_outgoing) = Socket::new();
    let (heart, heart_outgoing) = Socket::new();

    let session = Session::new(&connection.key);
    let decoder = Arc::new(Decoder::new(session.clone()));
    let publisher = Arc::new(Publisher::new(session.clone(), broadcasts));
    let control = Control {
        session: session.clone(),
        publisher: publisher.clone(),
        interrupter,
        shutdown: Arc::default(),
    };
    let ((entrance, inbox), (answer_sender, answers)) =
        (inbox::new(decoder.clone()), mpsc::sync_channel(16));

    let debugger = Arc::new(Debugger::new(
        session.clone(),
        publisher.clone(),
        control_socket.clone(),
        entrance.clone(),
    ));
    let shell_debugger = debugger.clone();
    let keyboard = Keyboard {
        session,
        prompts: stdin_socket.clone(),
        answers,
    };
    let (shell_control, replies, shutdown) = (
        control.clone(),
        shell_socket.clone(),
        control.shutdown.clone(),
    );
    let stand_in = Arc::new(StandIn::new(
        control.clone(),
        replies.clone(),
        entrance.clone(),
    ));
    tokio::spawn(stand_in.clone().watch());
    let interpret = move || {
        allocator::start_caching();
        Shell::new(
            shell_control,
            keyboard,
            inbox,
            replies,
            stand_in,
            shell_debugger,
            settings,
        )
        .serve();
    };
    let thread = std::thread::Builder::new()
        .name("interpreter".to_owned())
        .stack_size(stack::SEGMENT);
    thread
        .spawn(interpret)
        .map_err(|error| format!("cannot start the interpreter: {error}"))?;

    let stdin_decoder = decoder.clone();
    heart_outgoing
        .route(heart_listener, move |beat| heart.send(beat))
        .await?;
    let on_control = move |frames| match decoder.admit(frames) {
        Some(request) if request.kind == "debug_request" => debugger.serve(request),
        Some(request) => control.serve(&request, &control_socket),
        None => {}
    };
    control_outgoing.route(control_listener, on_control).await?;
    let on_answer = move |frames| {
        if let Some(answer) = stdin_decoder.admit(frames) {
            let _ = answer_sender.try_send(answer);
        }
    };
    stdin_outgoing.route(stdin_listener, on_answer).await?;
    let has_subscriber = Arc::new(Notify::new());
    let (greeter, subscribed) = (publisher.clone(), has_subscriber.clone());
    let on_subscription = move |topic: &[u8]| {
        greeter.welcome(vec![Bytes::copy_from_slice(topic)]);
        subscribed.notify_one();
    };
    iopub_outgoing
        .publish(iopub_listener, on_subscription)
        .await?;
    tokio::spawn(publisher.clone().flush_regularly());
    tokio::spawn(publisher.clone().show_progress());
    let open_shell = async move {
        let _ = timeout(WAIT_FOR_SUBSCRIBER, has_subscriber.notified()).await;
        publisher.status(None, "starting");
        shell_outgoing.route(shell_listener, entrance).await
    };

    tokio::select! {
        Err(reason) = open_shell => return Err(reason),
        () = shutdown.notified() => {}
        () = parent::parent_ends() => {}
    }
    // A running command ends with its cell.
    interrupter.raise();
    sleep(WAIT_BEFORE_EXIT).await;
    Ok(())
}
