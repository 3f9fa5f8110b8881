//! Where a socket of the `zeromq` crate listens for the guard.
#![expect(
    clippy::disallowed_methods,
    reason = "no user's code reaches these sockets"
)]

use std::io;
use std::net::{Ipv4Addr, SocketAddr};

use zeromq::Socket;

use super::connection::{Input, Output};

pub enum Endpoint {
    /// In a folder that only the user can enter, so that nobody else can get past the guard.
    #[cfg(unix)]
    Private {
        path: std::path::PathBuf,
        /// What keeps the path valid.
        _holder: Box<dyn Send + Sync>,
    },
    /// Where there are no such sockets, or no folder for one.
    Loopback(SocketAddr),
}

impl Endpoint {
    pub async fn bind(socket: &mut impl Socket) -> io::Result<Self> {
        #[cfg(unix)]
        if let Ok((listener, endpoint)) = Self::private() {
            socket
                .bind_listener(listener)
                .await
                .map_err(io::Error::other)?;
            return Ok(endpoint);
        }
        let listener = std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let endpoint = Self::Loopback(listener.local_addr()?);
        socket
            .bind_listener(listener)
            .await
            .map_err(io::Error::other)?;
        Ok(endpoint)
    }

    #[cfg(unix)]
    fn private() -> io::Result<(std::os::unix::net::UnixListener, Self)> {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::Builder::new()
            .prefix("yacas-rs-")
            .permissions(PermissionsExt::from_mode(0o700))
            .tempdir()?;
        let path = folder.path().join("socket");
        let listener = std::os::unix::net::UnixListener::bind(&path)?;
        // Linux can reach the socket through a descriptor. The folder then goes at once, so a killed kernel leaves nothing.
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags};
            use std::os::fd::AsRawFd;
            let descriptor =
                rustix::fs::open(&path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
            let path =
                std::path::PathBuf::from(format!("/proc/self/fd/{}", descriptor.as_raw_fd()));
            if path.exists() {
                return Ok((
                    listener,
                    Self::Private {
                        path,
                        _holder: Box::new(descriptor),
                    },
                ));
            }
        }
        Ok((
            listener,
            Self::Private {
                path,
                _holder: Box::new(folder),
            },
        ))
    }

    pub async fn connect(&self) -> io::Result<(Input, Output)> {
        match self {
            #[cfg(unix)]
            Self::Private { path, .. } => {
                let (input, output) = tokio::net::UnixStream::connect(path).await?.into_split();
                Ok((Box::new(input), Box::new(output)))
            }
            Self::Loopback(address) => {
                let stream = tokio::net::TcpStream::connect(address).await?;
                stream.set_nodelay(true)?;
                let (input, output) = stream.into_split();
                Ok((Box::new(input), Box::new(output)))
            }
        }
    }
}
