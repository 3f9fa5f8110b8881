//! ZeroMQ's framing, ZMTP 3.0 with the NULL mechanism, for the side that listens.
//!
//! It is read before any signature is checked, so no length in it is believed beyond a limit.

use std::io::{Error, ErrorKind, Result};

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::Semaphore;

pub const MOST_MESSAGE_BYTES: usize = 64 << 20;
const MOST_FRAMES: usize = 1000;
/// A message up to this size never needs room, so large ones that stay unfinished cannot shut it out.
const SMALL_MESSAGE_BYTES: usize = 1 << 16;
const LONGEST_IDENTITY: usize = 255;

const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// The bytes that the large, unfinished messages of all clients may take.
static ROOM: Semaphore = Semaphore::const_new(2 * MOST_MESSAGE_BYTES);

pub type Frames = Vec<Bytes>;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Router,
    Publisher,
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

/// Takes a field off the front. Its length stands before it, in so many bytes.
fn field(bytes: &mut Bytes, width: usize) -> Result<Bytes> {
    let mut take = |length: usize| {
        (length <= bytes.len())
            .then(|| bytes.split_to(length))
            .ok_or_else(|| malformed("a command is cut short"))
    };
    let length = take(width)?
        .iter()
        .fold(0, |length, &byte| length << 8 | usize::from(byte));
    take(length)
}

pub async fn read(input: &mut (impl AsyncRead + Unpin)) -> Result<Packet> {
    let (mut frames, mut size, mut claims) = (Frames::new(), 0usize, Vec::new());
    while frames.len() < MOST_FRAMES {
        let flags = input.read_u8().await?;
        let length = if flags & LONG == 0 {
            input.read_u8().await?.into()
        } else {
            input.read_u64().await?
        };
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        size = size.saturating_add(length);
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
            return Ok(Packet::Command(field(&mut body, 1)?, body));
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

fn greeting() -> [u8; 64] {
    let mut greeting = [0; 64];
    (greeting[0], greeting[9], greeting[10]) = (0xff, 0x7f, 3);
    greeting[12..16].copy_from_slice(b"NULL");
    greeting
}

/// Gives the identity that the client asks for, which may be empty.
pub async fn shake_hands(
    input: &mut (impl AsyncRead + Unpin),
    output: &mut (impl AsyncWrite + Unpin),
    role: Role,
) -> Result<Bytes> {
    let (own, partners): (&str, &[&str]) = match role {
        Role::Router => ("ROUTER", &["DEALER", "REQ", "ROUTER"]),
        Role::Publisher => ("PUB", &["SUB", "XSUB"]),
    };
    output.write_all(&greeting()).await?;
    output.flush().await?;

    // The version is checked before the rest is waited for, since an older greeting is shorter.
    let mut theirs = [0; 64];
    input.read_exact(&mut theirs[..11]).await?;
    if theirs[0] != 0xff || theirs[9] & 1 == 0 || theirs[10] < 3 {
        return Err(malformed("it does not speak ZMTP 3"));
    }
    input.read_exact(&mut theirs[11..]).await?;
    if theirs[12..32] != greeting()[12..32] {
        return Err(malformed(
            "it asks for a security mechanism, and there is none",
        ));
    }

    let own = [
        b"\x0bSocket-Type",
        &(own.len() as u32).to_be_bytes()[..],
        own.as_bytes(),
    ]
    .concat();
    write(output, &Packet::Command("READY".into(), own.into())).await?;
    output.flush().await?;
    let mut properties = match read(input).await? {
        Packet::Command(name, properties) if name == "READY" => properties,
        _ => return Err(malformed("it does not begin with READY")),
    };
    let (mut kind, mut identity) = (Bytes::new(), Bytes::new());
    while !properties.is_empty() {
        let (name, value) = (field(&mut properties, 1)?, field(&mut properties, 4)?);
        match &name.to_ascii_lowercase()[..] {
            b"socket-type" => kind = value,
            b"identity" => identity = value,
            _ => {}
        }
    }
    if !partners.iter().any(|partner| kind == partner) {
        return Err(malformed(format!(
            "its socket's type is not one of {}",
            partners.join(", ")
        )));
    }
    if identity.len() > LONGEST_IDENTITY {
        return Err(malformed(format!(
            "its identity is longer than {LONGEST_IDENTITY} bytes"
        )));
    }
    // A copy, since a slice would keep the whole command in memory.
    Ok(Bytes::copy_from_slice(&identity))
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
        at_once(read(&mut &*bytes)).unwrap_err().to_string()
    }

    #[test]
    fn what_is_written_reads_back() {
        let message = Packet::Message(
            [0, 255, 256, 100_000]
                .map(|length| vec![7; length].into())
                .to_vec(),
        );
        for packet in [message, Packet::Command("PING".into(), "\0\0abc".into())] {
            assert_eq!(at_once(read(&mut &written(&packet)[..])).unwrap(), packet);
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

    #[test]
    fn a_handshake_checks_the_type_and_gives_the_identity() {
        let ready = Packet::Command(
            "READY".into(),
            "\x0bsocket-type\0\0\0\x06DEALER\x08Identity\0\0\0\x02me".into(),
        );
        let bytes = [&greeting()[..], &written(&ready)].concat();
        let shake = |role| at_once(shake_hands(&mut &bytes[..], &mut Vec::new(), role));
        assert_eq!(shake(Role::Router).unwrap(), "me");
        assert_eq!(
            shake(Role::Publisher).unwrap_err().to_string(),
            "its socket's type is not one of SUB, XSUB"
        );
    }
}
