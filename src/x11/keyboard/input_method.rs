//! XIM, on a thread and a connection of its own.
//!
//! Every key goes to the thread and comes back, in order, as itself or as the text that it helped
//! to make. If the input method dies or stops answering, the keys that it held come back unchanged.

use crate::base::{Error, Result};
use crate::x11::link::{Bell, Link, Wake};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KEY_PRESS_EVENT, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;
use xim::x11rb::X11rbClient;
use xim::{
    AttributeName, Client as _, ClientError, ClientHandler, ForwardEventFlag, InputStyle, Point,
};

/// How long an input method may keep a key, and how long to leave one alone after it has failed.
const PATIENCE: Duration = Duration::from_secs(3);

/// Answers come in a small ring of properties, and a burst of keys would overrun it.
const MOST_UNANSWERED: usize = 6;

type Client<'a> = X11rbClient<&'a RustConnection>;
type Outcome = std::result::Result<(), ClientError>;

pub enum Typed {
    Key(KeyPressEvent),
    Text(String),
}

enum Order {
    Key(KeyPressEvent),
    Focus(bool),
    Spot(i16, i16),
}

pub struct InputMethod {
    orders: Sender<Order>,
    ring: Box<dyn Fn()>,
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
        let (bell, (orders, inbox), (outbox, typed)) =
            (Bell::new()?, mpsc::channel(), mpsc::channel());
        let ring = Box::new(bell.ringer());
        let deliver = Box::new(move |typed| outbox.send(typed).map_or((), |()| wake()));
        let relay = Relay {
            window,
            deliver,
            context: None,
            has_focus: true,
            spot: (0, 0),
            unanswered: VecDeque::new(),
        };
        std::thread::Builder::new()
            .name("input method".into())
            .spawn(move || relay.run(&name, &inbox, &bell))?;
        Ok(Self { orders, ring, typed, spot: (0, 0) })
    }

    /// Takes presses and releases.
    pub fn forward(&self, event: KeyPressEvent) {
        self.order(Order::Key(event));
    }

    pub fn set_focus(&self, has_focus: bool) {
        self.order(Order::Focus(has_focus));
    }

    /// Where the candidate window goes.
    pub fn set_spot(&mut self, x: i16, y: i16) {
        if std::mem::replace(&mut self.spot, (x, y)) != (x, y) {
            self.order(Order::Spot(x, y));
        }
    }

    pub fn take_typed(&self) -> Vec<Typed> {
        self.typed.try_iter().collect()
    }

    fn order(&self, order: Order) {
        self.orders.send(order).ok();
        (self.ring)();
    }
}

/// The thread's end.
struct Relay {
    window: Window,
    deliver: Box<dyn Fn(Typed) + Send>,
    /// The input method's numbers for itself and for us, once it is ready.
    context: Option<(u16, u16)>,
    has_focus: bool,
    spot: (i16, i16),
    /// XIM does not answer a key that it swallows, but it does answer each new spot. So one follows
    /// every key. These are the spots not answered yet: when each was sent, and after which key.
    unanswered: VecDeque<(Instant, Option<KeyPressEvent>)>,
}

impl Relay {
    fn run(mut self, name: &str, orders: &Receiver<Order>, bell: &Bell) {
        while let Ok(link) = Link::open() {
            // The protocol crate panics on text that it cannot decode.
            let outcome =
                catch_unwind(AssertUnwindSafe(|| self.converse(&link, name, orders, bell)));
            if let Ok(Err(error)) = outcome {
                log::info!("no input method: {error}");
            }
            self.context = None;
            let held = self.unanswered.drain(..).filter_map(|(_, key)| key);
            held.for_each(|key| (self.deliver)(Typed::Key(key)));
            if self.await_another_chance(&link, orders, bell).is_err() {
                break;
            }
        }
        orders.iter().for_each(|order| self.bypass(order));
    }

    fn converse(
        &mut self,
        link: &Link,
        name: &str,
        orders: &Receiver<Order>,
        bell: &Bell,
    ) -> Result {
        let (connection, explain) =
            (&link.connection, |error: ClientError| Error::Failed(error.to_string()));
        let watch = |window, events| {
            connection.change_window_attributes(
                window,
                &ChangeWindowAttributesAux::new().event_mask(events),
            )
        };
        watch(link.screen().root, EventMask::PROPERTY_CHANGE)?;
        let selection =
            connection.intern_atom(false, format!("@server={name}").as_bytes())?.reply()?.atom;
        let server = connection.get_selection_owner(selection)?.reply()?.owner;
        watch(server, EventMask::STRUCTURE_NOTIFY)?.check().map_err(|_| "it is not running")?;
        let mut client =
            Client::init(connection, link.screen_number, Some(name)).map_err(explain)?;
        let started = Instant::now();
        loop {
            while self.unanswered.len() < MOST_UNANSWERED
                && let Ok(order) = orders.try_recv()
            {
                self.obey(&mut client, order).map_err(explain)?;
            }
            let waiting_since = if self.context.is_none() {
                Some(started)
            } else {
                self.unanswered.front().map(|&(sent, _)| sent)
            };
            let deadline = waiting_since.map(|since| since + PATIENCE);
            match link.wait(Some(bell), deadline)? {
                Wake::Event(Event::DestroyNotify(_), _) => return Err("it has gone".into()),
                Wake::Event(event, _) => drop(client.filter_event(&event, self).map_err(explain)?),
                Wake::Deadline => return Err("it does not answer".into()),
                Wake::Bell => {}
            }
        }
    }

    /// Passes keys through until an input method announces itself, or until one is typed much later.
    fn await_another_chance(
        &mut self,
        link: &Link,
        orders: &Receiver<Order>,
        bell: &Bell,
    ) -> Result {
        let (failed, servers) =
            (Instant::now(), link.connection.intern_atom(false, b"XIM_SERVERS")?.reply()?.atom);
        loop {
            let count = orders.try_iter().map(|order| self.bypass(order)).count();
            if count > 0 && failed.elapsed() > PATIENCE {
                return Ok(());
            }
            if matches!(link.wait(Some(bell), None)?, Wake::Event(Event::PropertyNotify(change), _) if change.atom == servers)
            {
                return Ok(());
            }
        }
    }

    fn bypass(&mut self, order: Order) {
        match order {
            Order::Key(key) if is_press(&key) => (self.deliver)(Typed::Key(key)),
            Order::Key(_) => {}
            Order::Focus(has_focus) => self.has_focus = has_focus,
            Order::Spot(x, y) => self.spot = (x, y),
        }
    }

    fn obey(&mut self, client: &mut Client, order: Order) -> Outcome {
        let Some((method, context)) = self.context else {
            self.bypass(order);
            return Ok(());
        };
        match order {
            Order::Key(key) => {
                self.unanswered.push_back((Instant::now(), Some(key).filter(is_press)));
                client.forward_event(method, context, ForwardEventFlag::empty(), &key)?;
            }
            Order::Focus(has_focus) => {
                self.has_focus = has_focus;
                return if has_focus {
                    client.set_focus(method, context)
                } else {
                    client.unset_focus(method, context)
                };
            }
            Order::Spot(x, y) => {
                self.unanswered.push_back((Instant::now(), None));
                self.spot = (x, y);
            }
        }
        let (x, y) = self.spot;
        let spot =
            client.build_ic_attributes().nested_list(AttributeName::PreeditAttributes, |list| {
                list.push(AttributeName::SpotLocation, Point { x, y });
            });
        client.set_ic_values(method, context, spot.build())
    }
}

fn is_press(key: &KeyPressEvent) -> bool {
    key.response_type & 0x7f == KEY_PRESS_EVENT
}

impl ClientHandler<Client<'_>> for Relay {
    fn handle_connect(&mut self, client: &mut Client) -> Outcome {
        client.open("en_US")
    }

    fn handle_open(&mut self, client: &mut Client, method: u16) -> Outcome {
        let attributes = client
            .build_ic_attributes()
            .push(
                AttributeName::InputStyle,
                InputStyle::PREEDIT_POSITION | InputStyle::STATUS_NOTHING,
            )
            .push(AttributeName::ClientWindow, self.window)
            .push(AttributeName::FocusWindow, self.window);
        client.create_ic(method, attributes.build())
    }

    fn handle_create_ic(&mut self, client: &mut Client, method: u16, context: u16) -> Outcome {
        log::info!("the input method is ready");
        self.context = Some((method, context));
        self.obey(client, Order::Focus(self.has_focus))?;
        self.obey(client, Order::Spot(self.spot.0, self.spot.1))
    }

    fn handle_set_ic_values(&mut self, _: &mut Client, _: u16, _: u16) -> Outcome {
        self.unanswered.pop_front();
        Ok(())
    }

    fn handle_commit(&mut self, _: &mut Client, _: u16, _: u16, text: &str) -> Outcome {
        (self.deliver)(Typed::Text(text.into()));
        Ok(())
    }

    fn handle_forward_event(
        &mut self,
        _: &mut Client,
        _: u16,
        _: u16,
        _: ForwardEventFlag,
        key: KeyPressEvent,
    ) -> Outcome {
        // It must not be replayed as well. It may come after its spot's answer, so it is looked for.
        let identity = |key: &KeyPressEvent| (is_press(key), key.detail, key.time);
        self.unanswered
            .iter_mut()
            .find_map(|(_, held)| held.take_if(|held| identity(held) == identity(&key)));
        self.bypass(Order::Key(key));
        Ok(())
    }
}
