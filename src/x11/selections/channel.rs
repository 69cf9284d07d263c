//! The connection on which a thread carries out a transfer.
//!
//! It is a new one if it can be, so that a long transfer does not hold up the window's requests. But
//! `ssh -X` refuses new connections after twenty minutes. The thread then uses the window's own, and
//! the event loop hands it the events.

use crate::base::Result;
use crate::workspace::Waker;
use crate::x11::connection::XConnection;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;
use x11rb::connection::Connection;
use x11rb::protocol::Event;

pub struct Channel {
    pub link: XConnection,
    /// If the connection is the window's: its events, and the way to wake its loop.
    shared: Option<(Receiver<Event>, Waker)>,
}

#[derive(Clone)]
pub struct Channels {
    windows_link: XConnection,
    wake: Waker,
    listeners: Arc<Mutex<Vec<Sender<Event>>>>,
}

impl Channels {
    pub fn new(windows_link: &XConnection, wake: Waker) -> Self {
        Self { windows_link: windows_link.clone(), wake, listeners: Arc::default() }
    }

    pub fn open(&self) -> Channel {
        match XConnection::open() {
            Ok(link) => Channel { link, shared: None },
            Err(error) => {
                log::debug!("a transfer uses the window's connection: {error}");
                let (listener, events) = mpsc::channel();
                self.listeners.lock().unwrap_or_else(PoisonError::into_inner).push(listener);
                Channel {
                    link: self.windows_link.clone(),
                    shared: Some((events, self.wake.clone())),
                }
            }
        }
    }

    pub fn forward(&self, event: &Event) {
        let mut listeners = self.listeners.lock().unwrap_or_else(PoisonError::into_inner);
        listeners.retain(|listener| listener.send(event.clone()).is_ok());
    }
}

impl Channel {
    pub fn is_own(&self) -> bool {
        self.shared.is_none()
    }

    /// The next event, or `None` once the deadline has passed.
    pub fn event_before(&self, deadline: Instant) -> Result<Option<Event>> {
        let Some((events, _)) = &self.shared else { return self.link.event_before(deadline) };
        self.link.connection.flush()?;
        self.wake_window();
        Ok(events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok())
    }

    /// Waiting for a reply may have taken events off the socket, where the sleeping loop cannot see them.
    fn wake_window(&self) {
        if let Some((_, wake)) = &self.shared {
            wake();
        }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.wake_window();
    }
}
