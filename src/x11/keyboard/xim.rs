//! How XIM's messages travel: in client messages if they are short, and else in properties.

use crate::base::{Error, Result, fail};
use crate::x11::connection::XConnection;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt, EventMask,
    KeyPressEvent, PropMode, Window, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;
use xim_parser::{Endian, Request, XEvent};

/// The server keeps an atom for good, so the properties are used in turn. There are more of them than
/// there can be messages on their way.
const PROPERTIES: usize = 32;
const CLIENT_MESSAGE_LEN: usize = 20;

x11rb::atom_manager! {
    Atoms: AtomsCookie { _XIM_XCONNECT, _XIM_PROTOCOL, _XIM_MOREDATA, }
}

pub struct XimChannel<'a> {
    link: &'a XConnection,
    atoms: Atoms,
    own: Window,
    /// The window that the input method has made for us.
    peer: Window,
    properties: Vec<Atom>,
    /// What has been received and not yet read.
    received: Vec<u8>,
}

impl<'a> XimChannel<'a> {
    /// Asks for a connection. The input method's end will be told by a `DestroyNotify`.
    pub fn open(link: &'a XConnection, name: &str) -> Result<Self> {
        let x = &link.connection;
        let own = link.connection.generate_id()?;
        let server = x
            .get_selection_owner(
                x.intern_atom(false, format!("@server={name}").as_bytes())?.reply()?.atom,
            )?
            .reply()?
            .owner;
        let watch = ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
        x.change_window_attributes(server, &watch)?.check().map_err(|_| "it is not running")?;
        x.create_window(
            0,
            own,
            link.screen().root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )?;
        let asked = Vec::from_iter(
            (0..PROPERTIES)
                .map(|index| x.intern_atom(false, format!("_XIM_DATA_{index}").as_bytes())),
        );
        let properties =
            asked.into_iter().map(|it| Ok(it?.reply()?.atom)).collect::<Result<_>>()?;
        let atoms = Atoms::new(x)?.reply()?;
        link.tell(server, atoms._XIM_XCONNECT, [own, 0, 0, 0, 0])?;
        Ok(Self { link, atoms, own, peer: x11rb::NONE, properties, received: Vec::new() })
    }

    pub fn send(&mut self, request: Request) -> Result {
        let x = &self.link.connection;
        let mut bytes = xim_parser::write_to_vec(request);
        let len = bytes.len();
        bytes.resize(len.max(CLIENT_MESSAGE_LEN), 0);
        if let Ok(short) = <[u8; CLIENT_MESSAGE_LEN]>::try_from(&bytes[..]) {
            x.send_event(
                false,
                self.peer,
                EventMask::NO_EVENT,
                ClientMessageEvent::new(8, self.peer, self.atoms._XIM_PROTOCOL, short),
            )?;
            return Ok(());
        }
        self.properties.rotate_left(1);
        x.change_property8(
            PropMode::APPEND,
            self.peer,
            self.properties[0],
            AtomEnum::STRING,
            &bytes,
        )?;
        self.link.tell(
            self.peer,
            self.atoms._XIM_PROTOCOL,
            [len as u32, self.properties[0], 0, 0, 0],
        )
    }

    /// The messages that an event completes.
    pub fn receive(&mut self, event: &Event) -> Result<Vec<Request>> {
        let (Event::ClientMessage(message), atoms) = (event, self.atoms) else {
            return Ok(Vec::new());
        };
        let [first, property, ..] = message.data.as_data32();
        if message.type_ == atoms._XIM_XCONNECT {
            self.peer = first;
            let client_major_protocol_version = 1;
            let client_minor_protocol_version = 0;
            self.send(Request::Connect {
                endian: Endian::Native,
                client_major_protocol_version,
                client_minor_protocol_version,
                client_auth_protocol_names: Vec::new(),
            })?;
        } else if message.type_ == atoms._XIM_PROTOCOL && message.format == 32 {
            let reply = self
                .link
                .connection
                .get_property(true, self.own, property, AtomEnum::ANY, 0, u32::MAX / 4)?
                .reply()?;
            self.received.extend(reply.value);
        } else if [atoms._XIM_PROTOCOL, atoms._XIM_MOREDATA].contains(&message.type_) {
            self.received.extend(message.data.as_data8());
        }
        if message.type_ != atoms._XIM_PROTOCOL {
            return Ok(Vec::new());
        }
        // A property may hold several messages, and a client message is padded with zeros.
        let received = std::mem::take(&mut self.received);
        let mut requests = Vec::new();
        let mut rest = &received[..];
        while let &[1..=0xff, _, low, high, ..] = rest {
            let Some(one) = rest.split_off(..4 + 4 * usize::from(u16::from_ne_bytes([low, high])))
            else {
                fail!("its message is cut short")
            };
            requests.push(xim_parser::read(one).map_err(|error| Error::Failed(error.to_string()))?);
        }
        Ok(requests)
    }
}

/// The two types of a key event have the same fields.
macro_rules! converted {
    ($key:ident as $kind:ident) => {
        converted!($key as $kind: response_type detail sequence time root event child root_x root_y event_x event_y same_screen)
    };
    ($key:ident as $kind:ident: $($field:ident)*) => {
        $kind { state: $key.state.into(), $($field: $key.$field),* }
    };
}

pub fn packed(key: KeyPressEvent) -> XEvent {
    converted!(key as XEvent)
}

pub fn unpacked(key: XEvent) -> KeyPressEvent {
    converted!(key as KeyPressEvent)
}
