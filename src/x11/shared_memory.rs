//! Showing pixels through memory shared with the server.
//!
//! No picture of the window is kept. Each damaged rectangle is painted straight into the next free
//! part of the segment, so a keystroke touches a page or two.

use super::link::Link;
use super::screen::Surface;
use crate::base::Result;
use crate::view::{Canvas, Rect, View};
use rustix::fs::{MemfdFlags, ftruncate, memfd_create};
use rustix::mm::{MapFlags, ProtFlags, mmap, munmap};
use rustix::net::{AddressFamily, getsockname};
use x11rb::connection::Connection;
use x11rb::protocol::shm::{ConnectionExt, Seg};
use x11rb::protocol::xproto::ImageFormat;

/// The server is given this many pixels at a time, to copy while the next are being painted.
const BATCH: usize = 48 << 10;

pub struct Segment {
    id: Seg,
    start: *mut u32,
    len: usize,
    /// The server has yet to say that it has read the last frame.
    pub is_busy: bool,
}

impl Segment {
    /// Fails wherever the server cannot share memory with us.
    pub fn attach(link: &Link, pixels: usize) -> Result<Self> {
        if getsockname(link.connection.stream())?.address_family() != AddressFamily::UNIX {
            return Err("the server is on a network".into());
        }
        let (file, id) =
            (memfd_create("remins", MemfdFlags::CLOEXEC)?, link.connection.generate_id()?);
        let (bytes, access) = (pixels * size_of::<u32>(), ProtFlags::READ | ProtFlags::WRITE);
        ftruncate(&file, bytes as u64)?;
        // SAFETY: a new mapping, at an address that the kernel chooses, overlaps nothing.
        let start =
            unsafe { mmap(std::ptr::null_mut(), bytes, access, MapFlags::SHARED, &file, 0)? };
        let segment = Self { id, start: start.cast(), len: pixels, is_busy: false };
        link.connection.shm_attach_fd(id, file, true)?.check()?;
        Ok(segment)
    }

    pub fn detach(&self, link: &Link) -> Result {
        link.connection.shm_detach(self.id)?;
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn show(&mut self, link: &Link, surface: Surface, view: &mut View) -> Result {
        // SAFETY: the mapping is ours until `drop`, and the server attached it read-only.
        let pixels = unsafe { std::slice::from_raw_parts_mut(self.start, self.len) };
        let mut strips = view.take_damage().into_iter().flat_map(strips).peekable();
        let (mut used, mut flushed) = (0, 0);
        while let Some(area) = strips.next() {
            view.paint(Canvas { area, pixels: &mut pixels[used..used + area.area()] });
            let (width, height, offset) =
                (area.width as u16, area.height as u16, (used * size_of::<u32>()) as u32);
            self.is_busy = strips.peek().is_none();
            link.connection.shm_put_image(
                surface.window,
                surface.context,
                width,
                height,
                0,
                0,
                width,
                height,
                area.x as i16,
                area.y as i16,
                surface.format.depth,
                ImageFormat::Z_PIXMAP.into(),
                self.is_busy,
                self.id,
                offset,
            )?;
            used += area.area();
            if used - flushed >= BATCH / 2 {
                link.connection.flush()?;
                flushed = used;
            }
        }
        Ok(())
    }
}

fn strips(mut area: Rect) -> impl Iterator<Item = Rect> {
    let rows = (BATCH as i32 / area.width).max(1);
    std::iter::from_fn(move || Some(area.cut_top(rows)).filter(|strip| !strip.is_empty()))
}

impl Drop for Segment {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `attach` made, and no slice of it outlives `show`.
        unsafe { munmap(self.start.cast(), self.len * size_of::<u32>()).ok() };
    }
}
