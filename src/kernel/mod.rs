//! The Jupyter kernel. Tokio serves the sockets on one thread, and the interpreter has another.

mod connection;
mod control;
mod debugger;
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
pub(crate) mod zmtp;

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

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
use zmtp::Role;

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
    let router = |port| {
        connection
            .listen(port)
            .map(|listener| (Socket::new(Role::Router), listener))
    };
    let (broadcasts, iopub_listener) = (
        Socket::new(Role::Publisher),
        connection.listen(connection.iopub_port)?,
    );
    let (shell_socket, shell_listener) = router(connection.shell_port)?;
    let (control_socket, control_listener) = router(connection.control_port)?;
    let (stdin_socket, stdin_listener) = router(connection.stdin_port)?;
    let (heart, heart_listener) = router(connection.hb_port)?;

    let session = Session::new(&connection.key);
    let decoder = Arc::new(Decoder::new(session.clone()));
    let publisher = Arc::new(Publisher::new(session.clone(), broadcasts.clone()));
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
    tokio::spawn(
        heart
            .clone()
            .serve(heart_listener, move |beat| heart.send(beat)),
    );
    tokio::spawn(
        control_socket
            .clone()
            .serve(control_listener, move |frames| {
                match decoder.admit(frames) {
                    Some(request) if request.kind == "debug_request" => debugger.serve(request),
                    Some(request) => control.serve(&request, &control_socket),
                    None => {}
                }
            }),
    );
    tokio::spawn(stdin_socket.serve(stdin_listener, move |frames| {
        stdin_decoder
            .admit(frames)
            .into_iter()
            .for_each(|answer| drop(answer_sender.try_send(answer)));
    }));
    let greeter = publisher.clone();
    tokio::spawn(
        broadcasts
            .clone()
            .serve(iopub_listener, move |topics| greeter.welcome(topics)),
    );
    tokio::spawn(publisher.clone().flush_regularly());
    tokio::spawn(publisher.clone().show_progress());
    tokio::spawn(async move {
        let _ = timeout(WAIT_FOR_SUBSCRIBER, broadcasts.first_subscription()).await;
        publisher.status(None, "starting");
        shell_socket.serve(shell_listener, entrance).await;
    });

    tokio::select! {
        () = shutdown.notified() => {}
        () = parent::parent_ends() => {}
    }
    // A running command ends with its cell.
    interrupter.raise();
    sleep(WAIT_BEFORE_EXIT).await;
    Ok(())
}
