//! The link to a screen reader, through AccessKit and AT-SPI.
//!
//! AccessKit costs threads and megabytes, so it is started only once the desktop says that a reader is on.

use crate::view::Narration;
use crate::workspace::Waker;
use accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, Rect, TreeUpdate,
};
use accesskit_unix::Adapter;
use bstr::ByteSlice;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};

enum ScreenReaderEvent {
    IsEnabled(bool),
    Listens(bool),
    Asks(ActionRequest),
}

#[derive(Clone)]
struct Messenger(Sender<ScreenReaderEvent>, Waker);

impl Messenger {
    fn send(&self, news: ScreenReaderEvent) {
        self.0.send(news).map_or((), |()| (self.1)())
    }
}

impl ActivationHandler for Messenger {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.send(ScreenReaderEvent::Listens(true));
        None
    }
}

impl DeactivationHandler for Messenger {
    fn deactivate_accessibility(&mut self) {
        self.send(ScreenReaderEvent::Listens(false));
    }
}

impl ActionHandler for Messenger {
    fn do_action(&mut self, request: ActionRequest) {
        self.send(ScreenReaderEvent::Asks(request));
    }
}

pub struct ScreenReader {
    messenger: Messenger,
    news: Receiver<ScreenReaderEvent>,
    is_enquiring: bool,
    adapter: Option<Adapter>,
    pub listens: bool,
}

impl ScreenReader {
    pub fn new(wake: Waker) -> Self {
        let (sender, news) = mpsc::channel();
        Self {
            messenger: Messenger(sender, wake),
            news,
            is_enquiring: false,
            adapter: None,
            listens: false,
        }
    }

    /// Asks on a thread whether accessibility is on.
    pub fn enquire(&mut self) {
        if self.adapter.is_none() && !self.is_enquiring && has_session_bus() {
            let messenger = self.messenger.clone();
            let enquire = move || messenger.send(ScreenReaderEvent::IsEnabled(is_enabled()));
            self.is_enquiring =
                std::thread::Builder::new().name("enquiry".into()).spawn(enquire).is_ok();
        }
    }

    /// The next thing that the reader asks for.
    pub fn poll(&mut self) -> Option<ActionRequest> {
        loop {
            match self.news.try_recv().ok()? {
                ScreenReaderEvent::IsEnabled(is_enabled) => {
                    log::debug!("accessibility is {}", if is_enabled { "on" } else { "off" });
                    let it = || self.messenger.clone();
                    (self.adapter, self.is_enquiring) =
                        (is_enabled.then(|| Adapter::new(it(), it(), it())), false);
                }
                ScreenReaderEvent::Listens(listens) => self.listens = listens,
                ScreenReaderEvent::Asks(request) => return Some(request),
            }
        }
    }

    /// `area` is the window's place on the screen.
    pub fn tell(&mut self, narration: &Narration, has_focus: bool, area: Rect) {
        if let Some(adapter) = &mut self.adapter {
            adapter.set_root_window_bounds(area, area);
            adapter.update_if_active(|| narration.tree());
            adapter.update_window_focus_state(has_focus);
        }
    }
}

fn has_session_bus() -> bool {
    std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || std::env::var_os("XDG_RUNTIME_DIR")
            .is_some_and(|folder| Path::new(&folder).join("bus").exists())
}

/// Without the program that asks, AccessKit is left to find out.
fn is_enabled() -> bool {
    let call = "--session --print-reply --dest=org.a11y.Bus /org/a11y/bus org.freedesktop.DBus.Properties.Get \
        string:org.a11y.Status string:IsEnabled";
    let answer =
        Command::new("dbus-send").args(call.split_whitespace()).stderr(Stdio::null()).output();
    answer.map_or(true, |answer| answer.stdout.contains_str("boolean true"))
}
