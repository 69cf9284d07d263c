//! Getting the view's pixels onto the screen, by the best way that the server allows.

use super::link::Link;
use super::mirror::Mirror;
use super::pixel_format::PixelFormat;
use super::shared_memory::Segment;
use crate::base::Result;
use crate::view::View;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, Gcontext, Window};

/// What is drawn on, and with.
#[derive(Clone, Copy)]
pub struct Surface {
    pub window: Window,
    pub context: Gcontext,
    pub format: PixelFormat,
}

enum Way {
    Untried,
    Shared(Segment),
    Mirrored(Box<Mirror>),
}

pub struct Screen {
    pub surface: Surface,
    way: Way,
}

impl Screen {
    pub fn new(link: &Link, window: Window, format: PixelFormat) -> Result<Self> {
        let context = link.connection.generate_id()?;
        link.connection.create_gc(context, window, &CreateGCAux::new().graphics_exposures(0))?;
        Ok(Self { surface: Surface { window, context, format }, way: Way::Untried })
    }

    /// Whether a frame must wait, because the server is still reading the last.
    pub fn is_busy(&self) -> bool {
        matches!(&self.way, Way::Shared(segment) if segment.is_busy)
    }

    pub fn frame_was_read(&mut self) {
        if let Way::Shared(segment) = &mut self.way {
            segment.is_busy = false;
        }
    }

    pub fn show(&mut self, link: &Link, view: &mut View) -> Result {
        match &mut self.way {
            Way::Mirrored(mirror) => return mirror.show(link, view),
            Way::Shared(segment) if segment.len() >= view.window.area() => {
                return segment.show(link, self.surface, view);
            }
            Way::Shared(segment) => segment.detach(link)?,
            Way::Untried => {}
        }
        // Untouched pages cost nothing, and spare a new segment at each step of a resize.
        let segment = match self.surface.format.is_native() {
            true => Segment::attach(link, 2 * view.window.area().max(1)),
            false => Err("the pixels need converting".into()),
        };
        self.way = match segment {
            Ok(segment) => Way::Shared(segment),
            Err(reason) => {
                log::info!("not using MIT-SHM: {reason}");
                Way::Mirrored(Mirror::new(link, self.surface)?.into())
            }
        };
        self.show(link, view)
    }
}
