//! Showing pixels through memory shared with the server.
//!
//! No picture of the window is kept. Damage is painted into a small ring of slots, and the server
//! copies one while the next is being painted. A buffer as large as the window would cost more in
//! page faults at the start, and in cache misses ever after, than all the painting does.

use super::pixel_format::Surface;
use crate::base::Result;
use crate::view::{Canvas, View};
use crate::x11::connection::XConnection;
use rustix::fs::{MemfdFlags, ftruncate, memfd_create};
use rustix::mm::{MapFlags, ProtFlags, mmap};
use rustix::net::{AddressFamily, getsockname};
use std::collections::VecDeque;
use std::sync::Arc;
use x11rb::connection::Connection;
use x11rb::cookie::Cookie;
use x11rb::protocol::shm::{ConnectionExt, Seg};
use x11rb::protocol::xproto::{ConnectionExt as _, GetInputFocusReply, ImageFormat};
use x11rb::rust_connection::RustConnection;

/// The pixels in a slot. No window is wider than this.
const SLOT: usize = 40 << 10;
const SLOTS: usize = 4;

pub struct ShmPresenter<'a> {
    id: Seg,
    /// Mapped until the process exits.
    pixels: &'static mut [u32],
    slot: usize,
    used: usize,
    /// For each full slot, a request sent after it. Its reply shows that the slot has been read.
    fences: VecDeque<Cookie<'a, Arc<RustConnection>, GetInputFocusReply>>,
}

impl<'a> ShmPresenter<'a> {
    /// Fails wherever the server cannot share memory with us.
    pub fn attach(link: &XConnection) -> Result<Self> {
        if getsockname(link.connection.stream())?.address_family() != AddressFamily::UNIX {
            return Err("the server is on a network".into());
        }
        let file = memfd_create("remins", MemfdFlags::CLOEXEC)?;
        let id = link.connection.generate_id()?;
        let bytes = SLOTS * SLOT * size_of::<u32>();
        let access = ProtFlags::READ | ProtFlags::WRITE;
        ftruncate(&file, bytes as u64)?;
        let attached = link.connection.shm_attach_fd(id, file.try_clone()?, true)?;
        link.connection.flush()?;
        // SAFETY: the mapping is new and is never removed, and the server attaches it read-only.
        let pixels = unsafe {
            let start = mmap(
                std::ptr::null_mut(),
                bytes,
                access,
                MapFlags::SHARED | MapFlags::POPULATE,
                &file,
                0,
            )?;
            std::slice::from_raw_parts_mut(start.cast(), SLOTS * SLOT)
        };
        attached.check()?;
        Ok(Self { id, pixels, slot: 0, used: 0, fences: VecDeque::new() })
    }

    pub fn show(&mut self, link: &'a XConnection, surface: Surface, view: &mut View) -> Result {
        for mut rest in view.take_damage() {
            // A rectangle that fits in a slot goes whole, so that a row of text never tears.
            if self.used + rest.area().min(SLOT) > SLOT {
                self.next_slot(link)?;
            }
            loop {
                let area = rest.cut_top((SLOT / rest.width as usize) as i32);
                let start = self.slot * SLOT + self.used;
                view.paint(Canvas { area, pixels: &mut self.pixels[start..start + area.area()] });
                self.used += area.area();
                let width = area.width as u16;
                let height = area.height as u16;
                let offset = (start * size_of::<u32>()) as u32;
                #[rustfmt::skip]
                link.connection.shm_put_image(
                    surface.window, surface.context, width, height, 0, 0, width, height,
                    area.x as i16, area.y as i16, surface.format.depth, ImageFormat::Z_PIXMAP.into(),
                    false, self.id, offset,
                )?;
                if rest.is_empty() {
                    break;
                }
                self.next_slot(link)?;
            }
        }
        Ok(())
    }

    fn next_slot(&mut self, link: &'a XConnection) -> Result {
        self.fences.push_back(link.connection.get_input_focus()?);
        link.connection.flush()?;
        if self.fences.len() == SLOTS {
            self.fences.pop_front().map(Cookie::reply).transpose()?;
        }
        (self.slot, self.used) = ((self.slot + 1) % SLOTS, 0);
        Ok(())
    }
}
