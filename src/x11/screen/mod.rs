//! Getting the view's pixels onto the screen, by the best way that the server allows.

mod picture;
pub mod pixel_format;
mod remote;
mod shared_memory;

use super::connection::Link;
use crate::base::Result;
use crate::view::View;
use pixel_format::{PixelFormat, Surface};
use remote::Mirror;
use shared_memory::Ring;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, Window};

pub enum Screen<'a> {
    Shared(Ring<'a>, Surface),
    Mirrored(Box<Mirror>),
}

impl<'a> Screen<'a> {
    pub fn new(link: &Link, window: Window, format: PixelFormat) -> Result<Self> {
        let surface = Surface { window, context: link.connection.generate_id()?, format };
        link.connection.create_gc(
            surface.context,
            window,
            &CreateGCAux::new().graphics_exposures(0),
        )?;
        let ring = if format.is_native() {
            Ring::attach(link)
        } else {
            Err("the pixels need converting".into())
        };
        ring.map(|ring| Self::Shared(ring, surface)).or_else(|reason| {
            log::info!("not using MIT-SHM: {reason}");
            Ok(Self::Mirrored(Mirror::new(link, surface)?.into()))
        })
    }

    pub fn show(&mut self, link: &'a Link, view: &mut View) -> Result {
        match self {
            Self::Shared(ring, surface) => ring.show(link, *surface, view),
            Self::Mirrored(mirror) => mirror.show(link, view),
        }
    }
}
