//! Getting the view's pixels onto the screen, by the best way that the server allows.

mod picture;
pub mod pixel_format;
mod remote;
mod shared_memory;

use super::connection::XConnection;
use crate::base::Result;
use crate::view::View;
use pixel_format::{PixelFormat, Surface};
use remote::RemotePresenter;
use shared_memory::ShmPresenter;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, Window};

pub enum Screen<'a> {
    Shared(ShmPresenter<'a>, Surface),
    Remote(Box<RemotePresenter>),
}

impl<'a> Screen<'a> {
    pub fn new(link: &XConnection, window: Window, format: PixelFormat) -> Result<Self> {
        let surface = Surface { window, context: link.connection.generate_id()?, format };
        link.connection.create_gc(
            surface.context,
            window,
            &CreateGCAux::new().graphics_exposures(0),
        )?;
        let presenter = if format.is_native() {
            ShmPresenter::attach(link)
        } else {
            Err("the pixels need converting".into())
        };
        presenter.map(|presenter| Self::Shared(presenter, surface)).or_else(|reason| {
            log::info!("not using MIT-SHM: {reason}");
            Ok(Self::Remote(RemotePresenter::new(link, surface)?.into()))
        })
    }

    pub fn show(&mut self, link: &'a XConnection, view: &mut View) -> Result {
        match self {
            Self::Shared(presenter, surface) => presenter.show(link, *surface, view),
            Self::Remote(presenter) => presenter.show(link, view),
        }
    }
}
