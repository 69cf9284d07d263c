//! XIM, on a thread and a connection of its own.
//!
//! Every key goes to the thread and comes back, in order, as itself or as the text that it helped
//! to make. If the input method dies or stops answering, the keys that it held come back unchanged.

use super::compound_text;
use super::xim::{XimChannel, packed, unpacked};
use crate::base::{Error, Result, fail};
use crate::x11::connection::{Wake, WakeSocket, XConnection};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KEY_PRESS_EVENT, KeyPressEvent, Window,
};
use xim_parser::{
    Attr, Attribute, AttributeName, CommitData, ForwardEventFlag, InputStyle, Point, Request,
    XimWrite, write_to_vec,
};
use xkeysym::Keysym;

/// How long an input method may keep a key, and how long to leave one alone after it has failed.
const PATIENCE: Duration = Duration::from_secs(3);

/// Answers come in a small ring of properties, and a burst of keys would overrun it.
const MOST_UNANSWERED: usize = 6;

pub enum Typed {
    Key(KeyPressEvent),
    Text(String),
    /// It has committed something that cannot be read.
    Lost(Error),
}

enum InputMethodRequest {
    Key(KeyPressEvent),
    Focus(bool),
    Spot(i16, i16),
}

pub struct InputMethod {
    orders: Sender<InputMethodRequest>,
    wake_thread: Box<dyn Fn()>,
    typed: Receiver<Typed>,
    spot: (i16, i16),
}

impl InputMethod {
    /// The one that `XMODIFIERS` asks for.
    pub fn name() -> Option<String> {
        let modifiers = std::env::var("XMODIFIERS").ok()?;
        let name = modifiers.split('@').find_map(|modifier| modifier.strip_prefix("im="))?;
        (!["", "none", "local"].contains(&name)).then(|| name.to_owned())
    }

    pub fn start(name: String, window: Window, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let wake_socket = WakeSocket::new()?;
        let (orders, inbox) = mpsc::channel();
        let (outbox, typed) = mpsc::channel();
        let wake_thread = Box::new(wake_socket.waker());
        let deliver = Box::new(move |typed| outbox.send(typed).map_or((), |()| wake()));
        let relay = Relay {
            window,
            deliver,
            context: None,
            attributes: Vec::new(),
            has_focus: true,
            spot: (0, 0),
            unanswered: VecDeque::new(),
        };
        std::thread::Builder::new()
            .name("input method".into())
            .spawn(move || relay.run(&name, &inbox, &wake_socket))?;
        Ok(Self { orders, wake_thread, typed, spot: (0, 0) })
    }

    /// Takes presses and releases.
    pub fn forward(&self, event: KeyPressEvent) {
        self.order(InputMethodRequest::Key(event));
    }

    pub fn set_focus(&self, has_focus: bool) {
        self.order(InputMethodRequest::Focus(has_focus));
    }

    /// Where the candidate window goes.
    pub fn set_spot(&mut self, x: i16, y: i16) {
        if std::mem::replace(&mut self.spot, (x, y)) != (x, y) {
            self.order(InputMethodRequest::Spot(x, y));
        }
    }

    pub fn take_typed(&self) -> Vec<Typed> {
        self.typed.try_iter().collect()
    }

    fn order(&self, order: InputMethodRequest) {
        self.orders.send(order).ok();
        (self.wake_thread)();
    }
}

/// The thread's end.
struct Relay {
    window: Window,
    deliver: Box<dyn Fn(Typed) + Send>,
    /// The input method's numbers for itself and for us, once it is ready.
    context: Option<(u16, u16)>,
    /// Its numbers for the attributes of a context.
    attributes: Vec<Attr>,
    has_focus: bool,
    spot: (i16, i16),
    /// XIM does not answer a key that it swallows, but it does answer each new spot. So one follows
    /// every key. These are the spots not answered yet: when each was sent, and after which key.
    unanswered: VecDeque<(Instant, Option<KeyPressEvent>)>,
}

impl Relay {
    fn run(mut self, name: &str, orders: &Receiver<InputMethodRequest>, wake_socket: &WakeSocket) {
        while let Ok(link) = XConnection::open() {
            // The protocol crate may panic on a malformed message.
            let outcome =
                catch_unwind(AssertUnwindSafe(|| self.converse(&link, name, orders, wake_socket)));
            if let Ok(Err(error)) = outcome {
                log::info!("no input method: {error}");
            }
            self.context = None;
            let held = self.unanswered.drain(..).filter_map(|(_, key)| key);
            held.for_each(|key| (self.deliver)(Typed::Key(key)));
            if self.await_another_chance(&link, orders, wake_socket).is_err() {
                break;
            }
        }
        orders.iter().for_each(|order| self.bypass(order));
    }

    fn converse(
        &mut self,
        link: &XConnection,
        name: &str,
        orders: &Receiver<InputMethodRequest>,
        wake_socket: &WakeSocket,
    ) -> Result {
        let watch = ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        link.connection.change_window_attributes(link.screen().root, &watch)?;
        let mut channel = XimChannel::open(link, name)?;
        let started = Instant::now();
        loop {
            while self.unanswered.len() < MOST_UNANSWERED
                && let Ok(order) = orders.try_recv()
            {
                self.obey(&mut channel, order)?;
            }
            let waiting_since = if self.context.is_none() {
                Some(started)
            } else {
                self.unanswered.front().map(|&(sent, _)| sent)
            };
            let deadline = waiting_since.map(|since| since + PATIENCE);
            match link.wait(Some(wake_socket), deadline)? {
                Wake::Event(Event::DestroyNotify(_), _) => return Err("it has gone".into()),
                Wake::Event(event, _) => channel
                    .receive(&event)?
                    .into_iter()
                    .try_for_each(|it| self.answer(&mut channel, it))?,
                Wake::Deadline => return Err("it does not answer".into()),
                Wake::Socket => {}
            }
        }
    }

    /// Passes keys through until an input method announces itself, or until one is typed much later.
    fn await_another_chance(
        &mut self,
        link: &XConnection,
        orders: &Receiver<InputMethodRequest>,
        wake_socket: &WakeSocket,
    ) -> Result {
        let failed = Instant::now();
        let servers = link.connection.intern_atom(false, b"XIM_SERVERS")?.reply()?.atom;
        loop {
            let count = orders.try_iter().map(|order| self.bypass(order)).count();
            if count > 0 && failed.elapsed() > PATIENCE {
                return Ok(());
            }
            if matches!(link.wait(Some(wake_socket), None)?, Wake::Event(Event::PropertyNotify(change), _) if change.atom == servers)
            {
                return Ok(());
            }
        }
    }

    fn bypass(&mut self, order: InputMethodRequest) {
        match order {
            InputMethodRequest::Key(key) if is_press(&key) => (self.deliver)(Typed::Key(key)),
            InputMethodRequest::Key(_) => {}
            InputMethodRequest::Focus(has_focus) => self.has_focus = has_focus,
            InputMethodRequest::Spot(x, y) => self.spot = (x, y),
        }
    }

    fn obey(&mut self, channel: &mut XimChannel, order: InputMethodRequest) -> Result {
        let Some((input_method_id, input_context_id)) = self.context else {
            self.bypass(order);
            return Ok(());
        };
        match order {
            InputMethodRequest::Key(key) => {
                self.unanswered.push_back((Instant::now(), Some(key).filter(is_press)));
                let flag = ForwardEventFlag::empty();
                let serial_number = key.sequence;
                let xev = packed(key);
                channel.send(Request::ForwardEvent {
                    input_method_id,
                    input_context_id,
                    flag,
                    serial_number,
                    xev,
                })?;
            }
            InputMethodRequest::Focus(has_focus) => {
                self.has_focus = has_focus;
                return channel.send(match has_focus {
                    true => Request::SetIcFocus { input_method_id, input_context_id },
                    false => Request::UnsetIcFocus { input_method_id, input_context_id },
                });
            }
            InputMethodRequest::Spot(x, y) => {
                self.unanswered.push_back((Instant::now(), None));
                self.spot = (x, y);
            }
        }
        let spot =
            self.attribute(AttributeName::SpotLocation, Point { x: self.spot.0, y: self.spot.1 });
        let ic_attributes = Vec::from_iter(
            spot.and_then(|spot| self.attribute(AttributeName::PreeditAttributes, spot)),
        );
        channel.send(Request::SetIcValues { input_method_id, input_context_id, ic_attributes })
    }

    fn attribute(&self, name: AttributeName, value: impl XimWrite) -> Option<Attribute> {
        Some(Attribute {
            id: self.attributes.iter().find(|it| it.name == name)?.id,
            value: write_to_vec(value),
        })
    }

    /// The first four messages each lead to the next step of the greeting.
    fn answer(&mut self, channel: &mut XimChannel, message: Request) -> Result {
        let is_synchronous = match message {
            Request::ConnectReply { .. } => {
                return channel.send(Request::Open { locale: "en_US".into() });
            }
            Request::OpenReply { input_method_id, ic_attrs, .. } => {
                self.attributes = ic_attrs;
                let encodings = vec!["COMPOUND_TEXT".into()];
                let encoding_infos = Vec::new();
                return channel.send(Request::EncodingNegotiation {
                    input_method_id,
                    encodings,
                    encoding_infos,
                });
            }
            Request::EncodingNegotiationReply { input_method_id, .. } => {
                let style = self.attribute(
                    AttributeName::InputStyle,
                    InputStyle::PREEDIT_POSITION | InputStyle::STATUS_NOTHING,
                );
                let windows = [AttributeName::ClientWindow, AttributeName::FocusWindow]
                    .map(|name| self.attribute(name, self.window));
                let ic_attributes = [style].into_iter().chain(windows).flatten().collect();
                return channel.send(Request::CreateIc { input_method_id, ic_attributes });
            }
            Request::CreateIcReply { input_method_id, input_context_id } => {
                log::info!("the input method is ready");
                self.context = Some((input_method_id, input_context_id));
                self.obey(channel, InputMethodRequest::Focus(self.has_focus))?;
                return self.obey(channel, InputMethodRequest::Spot(self.spot.0, self.spot.1));
            }
            Request::SetIcValuesReply { .. } => {
                self.unanswered.pop_front();
                false
            }
            Request::Commit { data, .. } => self.commit(data),
            Request::ForwardEvent { flag, xev, .. } => {
                self.take_back(unpacked(xev));
                flag.contains(ForwardEventFlag::SYNCHRONOUS)
            }
            Request::Error { code, .. } => fail!("it reports {code:?}"),
            other => matches!(other, Request::Sync { .. }),
        };
        match self.context.filter(|_| is_synchronous) {
            Some((input_method_id, input_context_id)) => {
                channel.send(Request::SyncReply { input_method_id, input_context_id })
            }
            None => Ok(()),
        }
    }

    /// Returns whether the input method waits for an answer.
    fn commit(&self, data: CommitData) -> bool {
        let (text, is_synchronous) = match data {
            CommitData::Chars { commited, syncronous }
            | CommitData::Both { commited, syncronous, .. } => {
                (compound_text::decode(&commited), syncronous)
            }
            CommitData::Keysym { keysym, syncronous } => (
                Keysym::new(keysym).key_char().map(String::from).ok_or("it is no character".into()),
                syncronous,
            ),
        };
        (self.deliver)(text.map_or_else(
            |error| Typed::Lost(error.during("The input method's text was not typed")),
            Typed::Text,
        ));
        is_synchronous
    }

    /// A key that comes back must not be replayed as well. It may come after its spot's answer, so it is looked for.
    fn take_back(&mut self, key: KeyPressEvent) {
        let identity = |key: &KeyPressEvent| (is_press(key), key.detail, key.time);
        self.unanswered
            .iter_mut()
            .find_map(|(_, held)| held.take_if(|held| identity(held) == identity(&key)));
        self.bypass(InputMethodRequest::Key(key));
    }
}

fn is_press(key: &KeyPressEvent) -> bool {
    key.response_type & 0x7f == KEY_PRESS_EVENT
}
