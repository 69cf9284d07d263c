//! Painting a part of a scene into pixels.

use super::scene::{Paint, Scene, Stroke};
use crate::view::Rect;
use crate::view::fonts::{Font, Fonts, Glyph, Tile};
use crate::workspace::Colour;

/// The pixels of one rectangle of the window, row after row, as `0xRRGGBB`.
pub struct Canvas<'a> {
    pub area: Rect,
    pub pixels: &'a mut [u32],
}

impl Canvas<'_> {
    pub fn paint(&mut self, scene: &Scene, fonts: &mut Fonts) {
        let area = self.area;
        let hides_the_rest = |stroke: &Stroke| {
            matches!(stroke.paint, Paint::Solid(_)) && stroke.visible.intersection(area) == area
        };
        for stroke in &scene.strokes[scene.strokes.iter().rposition(hides_the_rest).unwrap_or(0)..]
        {
            let visible = stroke.visible.intersection(area);
            match stroke.paint {
                _ if visible.is_empty() => {}
                Paint::Solid(colour) => self.fill(visible, colour),
                Paint::Rounded { colour, radius, opacity } => {
                    self.rounded(stroke.area, visible, colour, radius, opacity)
                }
                Paint::Tiles { font, ground, .. } => {
                    self.tiles(
                        stroke.area,
                        visible,
                        scene.tiles_of(stroke),
                        ground,
                        &mut fonts.font(font),
                    );
                }
            }
        }
    }

    #[inline]
    fn rows(&mut self, rect: Rect) -> impl Iterator<Item = &mut [u32]> {
        let stride = self.area.width as usize;
        let left = (rect.x - self.area.x) as usize;
        let top = (rect.y - self.area.y) as usize;
        let rows = self.pixels[top * stride..].chunks_mut(stride).take(rect.height as usize);
        rows.map(move |row| &mut row[left..left + rect.width as usize])
    }

    fn fill(&mut self, rect: Rect, colour: Colour) {
        self.rows(rect).for_each(|row| row.fill(colour.0));
    }

    fn rounded(&mut self, shape: Rect, visible: Rect, colour: Colour, radius: i32, opacity: u8) {
        let radius = radius.min(shape.width / 2).min(shape.height / 2);
        let core = shape.inset(radius, radius);
        let beyond = |at: i32, start: i32, end: i32| (start - at).max(at + 1 - end).max(0);
        let [left, right] =
            [core.x, core.right()].map(|x| (x - visible.x).clamp(0, visible.width) as usize);
        for (y, row) in (visible.y..).zip(self.rows(visible)) {
            let down = beyond(y, core.y, core.bottom());
            // Only the corners are partly covered.
            let covered = if down == 0 { 0..row.len() } else { left..right };
            for index in (0..covered.start).chain(covered.end..row.len()) {
                let across = beyond(visible.x + index as i32, core.x, core.right());
                let coverage = radius as f32 + 0.5 - (across as f32 - 0.5).hypot(down as f32 - 0.5);
                row[index] = Colour(row[index])
                    .mixed(colour, (coverage.min(1.0) * f32::from(opacity)) as u8)
                    .0;
            }
            match opacity {
                u8::MAX => row[covered].fill(colour.0),
                _ => row[covered]
                    .iter_mut()
                    .for_each(|it| *it = Colour(*it).mixed(colour, opacity).0),
            }
        }
    }

    fn tiles(&mut self, row: Rect, visible: Rect, tiles: &[Tile], ground: Colour, font: &mut Font) {
        let width = font.cell().width;
        let first = (visible.x - row.x) / width;
        let last = (visible.right() - 1 - row.x) / width;
        for (index, tile) in (first..).zip(&tiles[first as usize..=last as usize]) {
            let cell = Rect { x: row.x + index * width, width, ..row };
            if tile.paper != ground {
                self.fill(cell.intersection(visible), tile.paper);
            }
            if tile.glyph == Glyph::BLANK {
                continue;
            }
            let stamp = font.stamp(*tile);
            let inked = Rect { y: cell.y + stamp.top, height: stamp.height, ..cell };
            let part = inked.intersection(visible);
            if !part.is_empty() {
                let skipped = (part.y - inked.y) * width + part.x - inked.x;
                self.copy(part, &stamp.pixels[skipped as usize..], width as usize);
            }
        }
    }

    #[inline]
    fn copy(&mut self, to: Rect, source: &[u32], source_stride: usize) {
        let stride = self.area.width as usize;
        let width = to.width as usize;
        let start = (to.y - self.area.y) as usize * stride + (to.x - self.area.x) as usize;
        for row in 0..to.height as usize {
            let target = &mut self.pixels[start + row * stride..][..width];
            let source = &source[row * source_stride..][..width];
            // Two overlapping moves of a fixed size cost far less than a call to `memcpy`.
            if (8..=16).contains(&width) {
                for at in [0, width - 8] {
                    target[at..].as_chunks_mut::<8>().0[0] = source[at..].as_chunks().0[0];
                }
            } else {
                target.copy_from_slice(source);
            }
        }
    }
}
