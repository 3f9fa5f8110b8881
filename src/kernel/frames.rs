//! The bounds of ZeroMQ's frames, which is all that the guard needs to know of the protocol.
//!
//! They are read before any signature is checked, so no length from a client is believed beyond a limit.

use std::io::{Error, ErrorKind, Result};

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::Semaphore;

pub const MOST_MESSAGE_BYTES: usize = 64 << 20;
const MOST_FRAMES: usize = 1000;
/// A message up to this size never needs room, so large ones that stay unfinished cannot shut it out.
const SMALL_MESSAGE_BYTES: usize = 1 << 16;
pub const GREETING_BYTES: usize = 64;

const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// The bytes that the large, unfinished messages of all clients may take.
static ROOM: Semaphore = Semaphore::const_new(2 * MOST_MESSAGE_BYTES);

pub type Frames = Vec<Bytes>;

#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    /// For a client.
    None,
    /// For what the kernel itself sends.
    Full,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Packet {
    Message(Frames),
    /// A name, and its data.
    Command(Bytes, Bytes),
}

impl Packet {
    pub fn size(&self) -> usize {
        match self {
            Self::Message(frames) => size_of_frames(frames),
            Self::Command(name, data) => name.len() + data.len() + size_of::<Self>(),
        }
    }
}

/// The memory that they take.
pub fn size_of_frames(frames: &[Bytes]) -> usize {
    frames
        .iter()
        .map(|frame| frame.len() + size_of::<Bytes>())
        .sum()
}

pub fn malformed(reason: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidData, reason.into())
}

/// Takes a command's name off the front. Its length stands before it.
fn name(body: &mut Bytes) -> Result<Bytes> {
    let end = body
        .first()
        .map(|&length| 1 + usize::from(length))
        .filter(|&end| end <= body.len());
    Ok(body
        .split_to(end.ok_or_else(|| malformed("a command is cut short"))?)
        .slice(1..))
}

pub async fn read(input: &mut (impl AsyncRead + Unpin), trust: Trust) -> Result<Packet> {
    let (mut frames, mut size, mut claims) = (Frames::new(), 0usize, Vec::new());
    while frames.len() < MOST_FRAMES || trust == Trust::Full {
        let flags = input.read_u8().await?;
        let length = if flags & LONG == 0 {
            input.read_u8().await?.into()
        } else {
            input.read_u64().await?
        };
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        if trust == Trust::None {
            size = size.saturating_add(length);
        }
        if size > MOST_MESSAGE_BYTES {
            return Err(malformed(format!(
                "a message is longer than {} MB",
                MOST_MESSAGE_BYTES >> 20
            )));
        }
        if size > SMALL_MESSAGE_BYTES {
            let claim = ROOM.try_acquire_many(length as u32);
            claims.push(
                claim.map_err(|_| malformed("too many large messages are arriving at once"))?,
            );
        }
        let mut body = vec![0; length];
        input.read_exact(&mut body).await?;
        let mut body = Bytes::from(body);
        if flags & COMMAND != 0 {
            return Ok(Packet::Command(name(&mut body)?, body));
        }
        frames.push(body);
        if flags & MORE == 0 {
            return Ok(Packet::Message(frames));
        }
    }
    Err(malformed(format!(
        "a message has more than {MOST_FRAMES} frames"
    )))
}

async fn write_frame(output: &mut (impl AsyncWrite + Unpin), flags: u8, body: &[u8]) -> Result<()> {
    match u8::try_from(body.len()) {
        Ok(length) => output.write_all(&[flags, length]).await?,
        Err(_) => {
            output.write_u8(flags | LONG).await?;
            output.write_u64(body.len() as u64).await?;
        }
    }
    output.write_all(body).await
}

/// It does not flush.
pub async fn write(output: &mut (impl AsyncWrite + Unpin), packet: &Packet) -> Result<()> {
    match packet {
        Packet::Command(name, data) => {
            write_frame(
                output,
                COMMAND,
                &[&[name.len() as u8][..], name, data].concat(),
            )
            .await
        }
        Packet::Message(frames) => {
            for (number, frame) in (1..).zip(frames) {
                write_frame(output, if number < frames.len() { MORE } else { 0 }, frame).await?;
            }
            Ok(())
        }
    }
}

/// The version is checked before the rest is waited for, since an older greeting is shorter.
pub async fn read_greeting(input: &mut (impl AsyncRead + Unpin)) -> Result<[u8; GREETING_BYTES]> {
    let mut greeting = [0; GREETING_BYTES];
    input.read_exact(&mut greeting[..11]).await?;
    if greeting[0] != 0xff || greeting[9] & 1 == 0 || greeting[10] < 3 {
        return Err(malformed("it does not speak ZMTP 3"));
    }
    input.read_exact(&mut greeting[11..]).await?;
    Ok(greeting)
}

/// The result of reading or writing bytes in memory, which never waits.
#[cfg(any(test, fuzzing))]
pub fn at_once<T>(work: impl Future<Output = T>) -> T {
    use std::task::{Context, Poll, Waker};
    match std::pin::pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => panic!("it waited"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(packet: &Packet) -> Vec<u8> {
        let mut bytes = Vec::new();
        at_once(write(&mut bytes, packet)).unwrap();
        bytes
    }

    fn refusal(bytes: &[u8]) -> String {
        at_once(read(&mut &*bytes, Trust::None))
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn what_is_written_reads_back() {
        let message = Packet::Message(
            [0, 255, 256, 100_000]
                .map(|length| vec![7; length].into())
                .to_vec(),
        );
        for packet in [message, Packet::Command("PING".into(), "\0\0abc".into())] {
            assert_eq!(
                at_once(read(&mut &written(&packet)[..], Trust::None)).unwrap(),
                packet
            );
        }
    }

    #[test]
    fn lengths_are_not_believed() {
        for length in [1 << 27, 1 << 50, u64::MAX] {
            assert_eq!(
                refusal(&[&[LONG][..], &length.to_be_bytes()].concat()),
                "a message is longer than 64 MB"
            );
        }
        assert_eq!(
            refusal(&[MORE, 0].repeat(2000)),
            "a message has more than 1000 frames"
        );
        assert_eq!(refusal(&[COMMAND, 2, 9, b'R']), "a command is cut short");
    }
}
