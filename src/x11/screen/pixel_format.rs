//! How the screen wants its pixels.

use crate::base::{Result, fail};
use crate::x11::connection::XConnection;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{self, ImageOrder, VisualClass};

#[derive(Clone, Copy)]
pub struct PixelFormat {
    pub depth: u8,
    /// Red, green and blue.
    masks: [u32; 3],
    bytes_per_pixel: usize,
    row_alignment: usize,
    is_little_endian: bool,
}

impl PixelFormat {
    pub fn of(link: &XConnection) -> Result<Self> {
        let setup = link.connection.setup();
        let screen = link.screen();
        let mut visuals = screen.allowed_depths.iter().flat_map(|depth| &depth.visuals);
        let visual = visuals.find(|visual| {
            visual.visual_id == screen.root_visual && visual.class == VisualClass::TRUE_COLOR
        });
        let layout = setup
            .pixmap_formats
            .iter()
            .find(|format| format.depth == screen.root_depth && format.bits_per_pixel >= 8);
        let Some((visual, layout)) = visual.zip(layout) else {
            fail!(
                "The screen (depth {}) is not TrueColor. Start the X server at depth 24 or 16",
                screen.root_depth
            );
        };
        Ok(Self {
            depth: screen.root_depth,
            masks: [visual.red_mask, visual.green_mask, visual.blue_mask],
            bytes_per_pixel: usize::from(layout.bits_per_pixel / 8),
            row_alignment: usize::from(layout.scanline_pad / 8),
            is_little_endian: setup.image_byte_order == ImageOrder::LSB_FIRST,
        })
    }

    /// Whether it is the very layout that the view paints in.
    pub fn is_native(self) -> bool {
        self.masks == [0xff0000, 0xff00, 0xff]
            && self.bytes_per_pixel == 4
            && self.row_alignment <= 4
            && self.is_little_endian == cfg!(target_endian = "little")
    }

    pub fn pixel(self, rgb: u32) -> u32 {
        let channel = |(mask, value): (u32, &u8)| {
            let shift = mask.trailing_zeros() % u32::BITS;
            (((mask >> shift) * u32::from(*value) + 127) / 255) << shift
        };
        self.masks.into_iter().zip(&rgb.to_be_bytes()[1..]).map(channel).sum()
    }

    /// The data of a `PutImage` request.
    pub fn image<'a>(self, rows: impl Iterator<Item = &'a [u32]>) -> Vec<u8> {
        let mut image = Vec::new();
        for row in rows {
            for pixel in row.iter().map(|&rgb| self.pixel(rgb)) {
                match self.is_little_endian {
                    true => image.extend(&pixel.to_le_bytes()[..self.bytes_per_pixel]),
                    false => image.extend(&pixel.to_be_bytes()[4 - self.bytes_per_pixel..]),
                }
            }
            image.resize(image.len().next_multiple_of(self.row_alignment), 0);
        }
        image
    }
}

/// What is drawn on, and with.
#[derive(Clone, Copy)]
pub struct Surface {
    pub window: xproto::Window,
    pub context: xproto::Gcontext,
    pub format: PixelFormat,
}
