//! Showing pixels without shared memory, as over `ssh -X`, in few bytes and with no round trip.
//!
//! The server holds a pixmap of the window, and we hold a copy of it. Three passes make it right:
//! rows that have scrolled are copied within it; each cell of text is copied from an atlas, to which
//! `PutImage` sends every picture once; and what still differs is flat colour, sent as rectangles.

use super::picture::Picture;
use super::pixel_format::Surface;
use crate::base::Result;
use crate::view::{Rect, View};
use crate::x11::connection::XConnection;
use foldhash::HashMap;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ChangeGCAux, ConnectionExt, Drawable, ImageFormat, Pixmap, Rectangle,
};

const ATLAS: Rect = Rect { x: 0, y: 0, width: 1024, height: 1024 };
/// Requests of this many bytes suit every server.
const LONGEST_REQUEST: usize = 200 << 10;

pub struct RemotePresenter {
    surface: Surface,
    pixmap: Pixmap,
    /// What the pixmap holds, and what it should.
    sent: Picture,
    wanted: Picture,
    atlas: Pixmap,
    /// Where each picture is in the atlas, by its hash.
    places: HashMap<u64, Rect>,
    /// The free part of the atlas, and of the shelf being filled.
    free: Rect,
    shelf: Rect,
}

impl RemotePresenter {
    pub fn new(link: &XConnection, surface: Surface) -> Result<Self> {
        let pixmap = link.connection.generate_id()?;
        let atlas = link.connection.generate_id()?;
        link.connection.create_pixmap(
            surface.format.depth,
            atlas,
            surface.window,
            ATLAS.width as u16,
            ATLAS.height as u16,
        )?;
        let (sent, wanted, places) = Default::default();
        Ok(Self {
            surface,
            pixmap,
            sent,
            wanted,
            atlas,
            places,
            free: ATLAS,
            shelf: Rect::default(),
        })
    }

    pub fn show(&mut self, link: &XConnection, view: &mut View) -> Result {
        if self.sent.area != view.window {
            self.resize(link, view.window)?;
            view.expose(view.window);
        }
        let mut damage = view.take_damage();
        damage.iter().for_each(|&area| self.wanted.paint(view, area));
        if let Some((from, to)) = self.wanted.scrolled_from(&self.sent, view.grid(), &damage) {
            self.copy(link, (self.pixmap, from), (self.pixmap, to))?;
            self.sent.move_rows(from, to);
            damage.push(to);
        }
        for &area in &damage {
            view.cells_in(area).into_iter().try_for_each(|cell| self.send_cell(link, cell))?;
            self.fill(link, self.wanted.flat_differences(&self.sent, area))?;
            self.sent.take_from(&self.wanted, area);
        }
        damage
            .into_iter()
            .try_for_each(|area| self.copy(link, (self.pixmap, area), (self.surface.window, area)))
    }

    fn resize(&mut self, link: &XConnection, window: Rect) -> Result {
        if !self.sent.area.is_empty() {
            link.connection.free_pixmap(self.pixmap)?;
        }
        link.connection.create_pixmap(
            self.surface.format.depth,
            self.pixmap,
            self.surface.window,
            window.width as u16,
            window.height as u16,
        )?;
        (self.sent, self.wanted) = (Picture::unknown(window), Picture::unknown(window));
        Ok(())
    }

    fn send_cell(&mut self, link: &XConnection, cell: Rect) -> Result {
        if self.wanted.rows(cell).eq(self.sent.rows(cell)) {
            return Ok(());
        }
        let hash = self.wanted.hash(cell);
        let place = match self.places.get(&hash) {
            Some(&place) => place,
            None => self.upload(link, cell)?,
        };
        self.places.insert(hash, place);
        self.sent.take_from(&self.wanted, cell);
        self.copy(link, (self.atlas, place), (self.pixmap, cell))
    }

    /// A full atlas is simply started again.
    fn upload(&mut self, link: &XConnection, mut cell: Rect) -> Result<Rect> {
        if self.shelf.width < cell.width || self.shelf.height < cell.height {
            if self.free.height < cell.height {
                self.places.clear();
                self.free = ATLAS;
            }
            self.shelf = self.free.cut_top(cell.height);
        }
        let place = self.shelf.cut_left(cell.width).top_edge(cell.height);
        let Surface { context, format, .. } = self.surface;
        let rows = LONGEST_REQUEST as i32 / (4 * cell.width);
        for y in (place.y..place.bottom()).step_by(rows as usize) {
            let strip = cell.cut_top(rows);
            let image = format.image(self.wanted.rows(strip));
            link.connection.put_image(
                ImageFormat::Z_PIXMAP,
                self.atlas,
                context,
                strip.width as u16,
                strip.height as u16,
                place.x as i16,
                y as i16,
                0,
                format.depth,
                &image,
            )?;
        }
        Ok(place)
    }

    fn fill(&self, link: &XConnection, mut patches: Vec<(u32, Rect)>) -> Result {
        let rectangle = |&(_, area): &(u32, Rect)| Rectangle {
            x: area.x as i16,
            y: area.y as i16,
            width: area.width as u16,
            height: area.height as u16,
        };
        patches.sort_by_key(|&(colour, _)| colour);
        let by_colour = patches.chunk_by(|left, right| left.0 == right.0);
        for patches in
            by_colour.flat_map(|patches| patches.chunks(LONGEST_REQUEST / size_of::<Rectangle>()))
        {
            let colour = ChangeGCAux::new().foreground(self.surface.format.pixel(patches[0].0));
            link.connection.change_gc(self.surface.context, &colour)?;
            link.connection.poly_fill_rectangle(
                self.pixmap,
                self.surface.context,
                &patches.iter().map(rectangle).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }

    fn copy(
        &self,
        link: &XConnection,
        (source, from): (Drawable, Rect),
        (target, to): (Drawable, Rect),
    ) -> Result {
        link.connection.copy_area(
            source,
            target,
            self.surface.context,
            from.x as i16,
            from.y as i16,
            to.x as i16,
            to.y as i16,
            to.width as u16,
            to.height as u16,
        )?;
        Ok(())
    }
}
