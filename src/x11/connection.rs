//! A connection to the X server, and sleeping on it.

use crate::base::{Error, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Instant;
use x11rb::connection::{Connection, SequenceNumber};
use x11rb::errors::{ConnectionError, ReplyError, ReplyOrIdError};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{Atom, ClientMessageEvent, ConnectionExt, EventMask, Screen, Window};
use x11rb::rust_connection::RustConnection;

#[derive(Clone)]
pub struct XConnection {
    pub connection: Arc<RustConnection>,
    pub screen_number: usize,
}

pub enum Wake {
    /// With the number of our last request that the server had handled by then.
    Event(Event, SequenceNumber),
    Socket,
    Deadline,
}

impl XConnection {
    pub fn open() -> Result<Self> {
        let name = std::env::var("DISPLAY").ok().filter(|name| !name.is_empty());
        let name = name.ok_or(
            "Cannot open a window: DISPLAY is not set. `remins --batch` works without one",
        )?;
        match RustConnection::connect(Some(&name)) {
            Ok((connection, screen_number)) => {
                Ok(Self { connection: connection.into(), screen_number })
            }
            Err(error) => Err(Error::Failed(format!(
                "Cannot open display {name}: {}",
                error.to_string().trim_end()
            ))),
        }
    }

    pub fn screen(&self) -> &Screen {
        &self.connection.setup().roots[self.screen_number]
    }

    /// Sends a client message to the owner of `window`.
    pub fn tell(&self, window: Window, kind: Atom, data: [u32; 5]) -> Result {
        let message = ClientMessageEvent::new(32, window, kind, data);
        self.connection.send_event(false, window, EventMask::NO_EVENT, message)?;
        Ok(())
    }

    /// The next event, or `None` once the deadline has passed.
    pub fn event_before(&self, deadline: Instant) -> Result<Option<Event>> {
        Ok(if let Wake::Event(event, _) = self.wait(None, Some(deadline))? {
            Some(event)
        } else {
            None
        })
    }

    /// Sends what is buffered, and sleeps.
    pub fn wait(
        &self,
        wake_socket: Option<&WakeSocket>,
        deadline: Option<Instant>,
    ) -> Result<Wake> {
        self.connection.flush()?;
        loop {
            if let Some((event, sequence)) = self.connection.poll_for_event_with_sequence()? {
                return Ok(Wake::Event(event, sequence));
            }
            let stream = PollFd::new(self.connection.stream(), PollFlags::IN);
            let mut sources = [
                stream.clone(),
                wake_socket
                    .map_or(stream, |wake_socket| PollFd::new(&wake_socket.reader, PollFlags::IN)),
            ];
            let timeout = deadline.and_then(|deadline| {
                Timespec::try_from(deadline.saturating_duration_since(Instant::now())).ok()
            });
            if rustix::io::retry_on_intr(|| poll(&mut sources, timeout.as_ref()))? == 0 {
                return Ok(Wake::Deadline);
            }
            if wake_socket.is_some_and(|wake_socket| {
                !sources[1].revents().is_empty() && wake_socket.has_been_written()
            }) {
                return Ok(Wake::Socket);
            }
        }
    }
}

/// The one descriptor by which other threads and signal handlers wake a sleeper.
pub struct WakeSocket {
    reader: UnixStream,
    pub writer: Arc<UnixStream>,
}

impl WakeSocket {
    pub fn new() -> Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        writer.set_nonblocking(true)?;
        Ok(Self { reader, writer: Arc::new(writer) })
    }

    pub fn waker(&self) -> impl Fn() + Send + Sync + use<> {
        let writer = self.writer.clone();
        // If the socket is full, the sleeper is being woken already.
        move || drop((&*writer).write(&[0]))
    }

    fn has_been_written(&self) -> bool {
        (&self.reader).read(&mut [0; 4096]).is_ok()
    }
}

impl From<ConnectionError> for Error {
    fn from(error: ConnectionError) -> Self {
        Self::Failed(format!("The connection to the X server was lost ({error})"))
    }
}

impl From<ReplyError> for Error {
    fn from(error: ReplyError) -> Self {
        match error {
            ReplyError::ConnectionError(error) => error.into(),
            ReplyError::X11Error(error) => {
                let request = error.request_name.unwrap_or("a request");
                Self::Failed(format!("The X server refused {request} ({:?})", error.error_kind))
            }
        }
    }
}

impl From<ReplyOrIdError> for Error {
    fn from(error: ReplyOrIdError) -> Self {
        match error {
            ReplyOrIdError::IdsExhausted => "The X server has no identifiers left".into(),
            ReplyOrIdError::ConnectionError(error) => error.into(),
            ReplyOrIdError::X11Error(error) => ReplyError::X11Error(error).into(),
        }
    }
}
