//! The requests that need no interpreter, and so are answered even while a cell runs.

use std::sync::Arc;

use tokio::sync::Notify;

use super::log::dropped_message;
use super::messages::{KERNEL_INFO, Nothing, Reply, Shutdown};
use super::publisher::Publisher;
use super::sockets::Socket;
use super::wire::{Request, Session};
use crate::halt::interrupt::Interrupter;

#[derive(Clone)]
pub struct Control {
    pub session: Session,
    pub publisher: Arc<Publisher>,
    pub interrupter: Interrupter,
    pub shutdown: Arc<Notify>,
}

impl Control {
    pub fn serve(&self, request: &Request, replies: &Socket) {
        self.publisher.status(Some(request), "busy");
        self.answer(request, replies)
            .unwrap_or_else(dropped_message);
        self.publisher.status(Some(request), "idle");
    }

    pub fn answer(&self, request: &Request, replies: &Socket) -> Result<(), String> {
        match request.kind.as_str() {
            "kernel_info_request" => replies.send(self.session.reply(request, &KERNEL_INFO)),
            "interrupt_request" => {
                self.interrupter.raise();
                replies.send(self.session.reply(request, &Reply::Ok(Nothing {})));
            }
            "shutdown_request" => {
                replies.send(
                    self.session
                        .reply(request, &Reply::Ok(request.content::<Shutdown>()?)),
                );
                self.shutdown.notify_one();
            }
            other => return Err(format!("its type {other:?} is unknown")),
        }
        Ok(())
    }
}
