//! The file in which Jupyter says where to listen.

use std::path::Path;

use serde::Deserialize;
use zeromq::Socket;

use crate::syntax::decode;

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
}

impl Connection {
    pub fn read(path: &Path) -> Result<Self, String> {
        let refuse = |reason: String| format!("cannot use the connection file {}: {reason}", path.display());
        let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
        let connection: Self = serde_json::from_str(crate::expr::Source::new("", &decode(&bytes)).text.as_str())
            .map_err(|error| refuse(error.to_string()))?;
        match (connection.transport.as_str(), connection.signature_scheme.as_deref()) {
            (_, Some(scheme)) if scheme != "hmac-sha256" && !connection.key.is_empty() => {
                Err(refuse(format!("the signature scheme is {scheme}, but only hmac-sha256 is supported")))
            }
            ("tcp" | "ipc", _) => Ok(connection),
            (other, _) => Err(refuse(format!("the transport is {other}, but must be tcp or ipc"))),
        }
    }

    pub async fn bind<S: Socket>(&self, mut socket: S, port: u16) -> Result<S, String> {
        let endpoint = match (self.transport.as_str(), self.ip.as_str()) {
            ("ipc", path) => {
                remove_stale_socket(&format!("{path}-{port}"));
                format!("ipc://{path}-{port}")
            }
            (_, "*") => format!("tcp://0.0.0.0:{port}"),
            (_, ip) if ip.contains(':') && !ip.starts_with('[') => format!("tcp://[{ip}]:{port}"),
            (_, ip) => format!("tcp://{ip}:{port}"),
        };
        socket.bind(&endpoint).await.map_err(|error| format!("cannot listen on {endpoint}: {error}"))?;
        Ok(socket)
    }
}

/// A kernel that was killed leaves its socket files behind, and a restart uses the same names.
fn remove_stale_socket(path: &str) {
    #[cfg(unix)]
    {
        use std::os::unix::{fs::FileTypeExt, net::UnixStream};
        if std::fs::metadata(path).is_ok_and(|file| file.file_type().is_socket()) && UnixStream::connect(path).is_err()
        {
            let _ = std::fs::remove_file(path);
        }
    }
}
