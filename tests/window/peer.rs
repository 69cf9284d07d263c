//! Another program's side of a selection, written from the ICCCM. xclip is unreliable on large data.

use crate::display::Display;
use crate::support::wait_for;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    self, Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt, CreateWindowAux, EventMask,
    PropMode, Property, SelectionNotifyEvent, SelectionRequestEvent, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const CHUNK: usize = 200_000;

pub struct Peer {
    x: RustConnection,
    pub window: Window,
}

impl Peer {
    pub fn new(display: &Display) -> Self {
        let x = display.connect();
        let window = x.generate_id().unwrap();
        let events = CreateWindowAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        x.create_window(
            0,
            window,
            display.root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &events,
        )
        .unwrap()
        .check()
        .unwrap();
        Self { x, window }
    }

    fn atom(&self, name: &str) -> Atom {
        self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    pub fn await_event<T>(&self, pick: impl Fn(Event) -> Option<T>) -> T {
        self.x.flush().unwrap();
        wait_for("an event", || {
            std::iter::from_fn(|| self.x.poll_for_event().unwrap()).find_map(&pick)
        })
    }

    pub fn own(&self, selection: &str) {
        self.x
            .set_selection_owner(self.window, self.atom(selection), 0u32)
            .unwrap()
            .check()
            .unwrap();
    }

    pub fn await_request(&self) -> SelectionRequestEvent {
        self.await_event(|event| {
            if let Event::SelectionRequest(request) = event { Some(request) } else { None }
        })
    }

    pub fn notify(&self, request: SelectionRequestEvent) {
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
        let event = SelectionNotifyEvent {
            response_type: xproto::SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.x.send_event(false, requestor, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }

    /// Answers one request for the data, as `target`, and stops after `most_chunks` of it.
    pub fn serve(&self, target: &str, data: &[u8], most_chunks: usize) {
        let mut request = self.await_request();
        let target = self.atom(target);
        if request.target == self.atom("TARGETS") {
            self.x
                .change_property32(
                    PropMode::REPLACE,
                    request.requestor,
                    request.property,
                    AtomEnum::ATOM,
                    &[target],
                )
                .unwrap();
            self.notify(request);
            request = self.await_request();
        }
        let requestor = request.requestor;
        let property = request.property;
        let put = |bytes: &[u8]| {
            drop(
                self.x
                    .change_property8(PropMode::REPLACE, requestor, property, target, bytes)
                    .unwrap(),
            )
        };
        if data.len() <= CHUNK {
            put(data);
            return self.notify(request);
        }
        self.x
            .change_window_attributes(
                requestor,
                &ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE),
            )
            .unwrap();
        self.x
            .change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                self.atom("INCR"),
                &[data.len() as u32],
            )
            .unwrap();
        self.notify(request);
        for chunk in data.chunks(CHUNK).chain([&[][..]]).take(most_chunks) {
            self.await_change(Property::DELETE);
            put(chunk);
        }
        self.x.sync().unwrap();
    }

    pub fn fetch(&self, selection: &str, target: &str) -> Vec<u8> {
        let property = self.atom("PEER");
        self.x
            .convert_selection(self.window, self.atom(selection), self.atom(target), property, 0u32)
            .unwrap();
        self.await_event(|event| matches!(event, Event::SelectionNotify(_)).then_some(()));
        self.read(property)
    }

    /// Asks for several targets in one request. One that is refused gives `None`.
    pub fn fetch_each(&self, selection: &str, targets: &[&str]) -> Vec<Option<Vec<u8>>> {
        let list = self.atom("LIST");
        let kind = self.atom("ATOM_PAIR");
        let pairs = Vec::from_iter(targets.iter().flat_map(|it| [self.atom(it); 2]));
        self.x.change_property32(PropMode::REPLACE, self.window, list, kind, &pairs).unwrap();
        self.x
            .convert_selection(self.window, self.atom(selection), self.atom("MULTIPLE"), list, 0u32)
            .unwrap();
        self.await_event(|event| matches!(event, Event::SelectionNotify(_)).then_some(()));
        let pairs = self.read(list);
        let properties =
            pairs.as_chunks().0.iter().skip(1).step_by(2).map(|&it| u32::from_ne_bytes(it));
        properties.map(|property| (property != 0).then(|| self.read(property))).collect()
    }

    fn read(&self, property: Atom) -> Vec<u8> {
        let take = || {
            self.x
                .get_property(true, self.window, property, AtomEnum::ANY, 0, u32::MAX / 4)
                .unwrap()
                .reply()
                .unwrap()
        };
        let first = take();
        if first.type_ != self.atom("INCR") {
            return first.value;
        }
        let chunks = std::iter::repeat_with(|| {
            self.await_change(Property::NEW_VALUE);
            take().value
        });
        chunks.take_while(|chunk| !chunk.is_empty()).collect::<Vec<_>>().concat()
    }

    fn await_change(&self, state: Property) {
        self.await_event(|event| {
            matches!(event, Event::PropertyNotify(change) if change.state == state).then_some(())
        });
    }
}
