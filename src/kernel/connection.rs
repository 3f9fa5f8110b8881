//! The file in which Jupyter says where to listen, and the listening.
#![expect(
    clippy::disallowed_methods,
    reason = "no interpreter runs before the sockets listen"
)]

use std::io;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;

use crate::syntax::decode;

pub type Input = Box<dyn AsyncRead + Send + Unpin>;
pub type Output = Box<dyn AsyncWrite + Send + Unpin>;

#[derive(Deserialize)]
pub struct Connection {
    transport: String,
    ip: String,
    pub shell_port: u16,
    pub iopub_port: u16,
    pub stdin_port: u16,
    pub control_port: u16,
    pub hb_port: u16,
    pub key: String,
    signature_scheme: Option<String>,
    curve_publickey: Option<IgnoredAny>,
    curve_secretkey: Option<IgnoredAny>,
}

impl Connection {
    pub fn read(path: &Path) -> Result<Self, String> {
        let refuse = |reason: String| {
            format!(
                "cannot use the connection file {}: {reason}",
                path.display()
            )
        };
        let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
        let connection: Self = serde_json::from_str(&decode(&bytes).map_err(refuse)?)
            .map_err(|error| refuse(error.to_string()))?;
        if connection.curve_publickey.is_some() || connection.curve_secretkey.is_some() {
            return Err(refuse(
                "it has Curve keys, but this kernel cannot encrypt; use the ipc transport or a tunnel".to_owned(),
            ));
        }
        match (
            connection.transport.as_str(),
            connection.signature_scheme.as_deref(),
        ) {
            (_, Some(scheme)) if scheme != "hmac-sha256" && !connection.key.is_empty() => {
                Err(refuse(format!(
                    "the signature scheme is {scheme}, but only hmac-sha256 is supported"
                )))
            }
            ("tcp" | "ipc", _) => Ok(connection),
            (other, _) => Err(refuse(format!(
                "the transport is {other}, but must be tcp or ipc"
            ))),
        }
    }

    pub fn listen(&self, port: u16) -> Result<Listener, String> {
        let (endpoint, listener) = match (self.transport.as_str(), self.ip.as_str()) {
            ("ipc", path) => (
                format!("ipc://{path}-{port}"),
                Listener::at_path(format!("{path}-{port}")),
            ),
            (_, ip) => (format!("tcp://{ip}:{port}"), Listener::at_port(ip, port)),
        };
        listener.map_err(|error| format!("cannot listen on {endpoint}: {error}"))
    }
}

pub enum Listener {
    Tcp(TcpListener),
    #[cfg(unix)]
    Ipc(tokio::net::UnixListener, String),
}

impl Listener {
    fn at_port(ip: &str, port: u16) -> io::Result<Self> {
        let host = if ip == "*" {
            "0.0.0.0"
        } else {
            ip.trim_matches(['[', ']'])
        };
        let listener = std::net::TcpListener::bind((host, port))?;
        listener.set_nonblocking(true)?;
        TcpListener::from_std(listener).map(Self::Tcp)
    }

    #[cfg(unix)]
    fn at_path(path: String) -> io::Result<Self> {
        use std::os::unix::{fs::FileTypeExt, net::UnixStream};
        // A kernel that was killed leaves its socket files behind, and a restart uses the same names.
        let is_socket = std::fs::metadata(&path).is_ok_and(|file| file.file_type().is_socket());
        if is_socket && UnixStream::connect(&path).is_err() {
            std::fs::remove_file(&path)?;
        }
        Ok(Self::Ipc(tokio::net::UnixListener::bind(&path)?, path))
    }

    #[cfg(not(unix))]
    fn at_path(_: String) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub async fn accept(&self) -> io::Result<(Input, Output)> {
        match self {
            Self::Tcp(listener) => {
                let (stream, _) = listener.accept().await?;
                stream.set_nodelay(true)?;
                let (input, output) = stream.into_split();
                Ok((Box::new(input), Box::new(output)))
            }
            #[cfg(unix)]
            Self::Ipc(listener, _) => {
                let (input, output) = listener.accept().await?.0.into_split();
                Ok((Box::new(input), Box::new(output)))
            }
        }
    }
}

#[cfg(unix)]
impl Drop for Listener {
    fn drop(&mut self) {
        if let Self::Ipc(_, path) = self {
            let _ = std::fs::remove_file(path);
        }
    }
}
