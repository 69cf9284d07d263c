//! A frame as a list of things to paint, and what differs between two such lists.
//!
//! Every frame is described whole, which takes microseconds. Comparing it with the one before
//! finds the pixels to paint, so no command has to remember what to redraw.

use crate::view::Rect;
use crate::view::fonts::{FontSize, Tile};
use crate::workspace::Colour;
use bytemuck::cast_slice;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Paint {
    Solid(Colour),
    Rounded {
        colour: Colour,
        radius: i32,
        opacity: u8,
    },
    /// A row of tiles, on a ground that has been painted already.
    Tiles {
        font: FontSize,
        tile_width: i32,
        ground: Colour,
    },
}

pub struct Stroke {
    pub paint: Paint,
    pub area: Rect,
    /// The part of `area` that is not clipped away.
    pub visible: Rect,
    tiles: Range<usize>,
}

#[derive(Default)]
pub struct Scene {
    /// From back to front.
    pub strokes: Vec<Stroke>,
    tiles: Vec<Tile>,
    /// Where each layer after the first starts. Strokes are compared by their place in their
    /// layer, so one stroke more or less disturbs nothing beyond that layer.
    layers: Vec<usize>,
}

impl Scene {
    pub fn clear(&mut self) {
        self.strokes.clear();
        self.tiles.clear();
        self.layers.clear();
    }

    pub fn begin_layer(&mut self) {
        self.layers.push(self.strokes.len());
    }

    pub fn add(&mut self, paint: Paint, area: Rect, clip: Rect, tiles: &[Tile]) {
        let start = self.tiles.len();
        self.tiles.extend_from_slice(tiles);
        let visible = area.intersection(clip);
        let tiles = start..self.tiles.len();
        self.strokes.push(Stroke { paint, area, visible, tiles });
    }

    pub fn tiles_of(&self, stroke: &Stroke) -> &[Tile] {
        &self.tiles[stroke.tiles.clone()]
    }

    pub fn cells_in(&self, area: Rect) -> Vec<Rect> {
        let mut cells = Vec::new();
        let mut covers = Vec::<Rect>::new();
        for stroke in self.strokes.iter().rev() {
            let part = stroke.visible.intersection(area);
            match stroke.paint {
                _ if part.is_empty() => {}
                Paint::Solid(_) => covers.push(stroke.visible),
                Paint::Rounded { .. } => {}
                Paint::Tiles { tile_width: width, .. } => {
                    let first = part.x - (part.x - stroke.area.x) % width;
                    let row = (first..part.right())
                        .step_by(width as usize)
                        .map(|x| Rect { x, width, ..stroke.area }.intersection(stroke.visible));
                    cells.extend(row.filter(|&cell| {
                        covers.iter().all(|cover| cover.intersection(cell) != cell)
                    }));
                }
            }
        }
        cells
    }

    fn layer(&self, index: usize) -> &[Stroke] {
        let start_of = |index: usize| match index {
            0 => 0,
            _ => self.layers.get(index - 1).copied().unwrap_or(self.strokes.len()),
        };
        &self.strokes[start_of(index)..start_of(index + 1)]
    }

    /// Adds to `damage` every pixel that may look different from what `old` showed.
    pub fn compare(&self, old: &Self, damage: &mut Damage) {
        for layer in 0..=self.layers.len().max(old.layers.len()) {
            let ours = self.layer(layer);
            let theirs = old.layer(layer);
            // Most strokes are as they were, and comparing bytes finds that out many times sooner.
            let differs = |(our, their): &(&Stroke, &Stroke)| {
                (our.paint, our.area, our.visible) != (their.paint, their.area, their.visible)
                    || cast_slice::<Tile, u8>(self.tiles_of(our)) != cast_slice(old.tiles_of(their))
            };
            for (our, their) in ours.iter().zip(theirs).filter(differs) {
                let corner = |stroke: &Stroke| (stroke.area.x, stroke.area.y, stroke.area.height);
                let is_in_place = our.paint == their.paint && corner(our) == corner(their);
                match our.paint {
                    Paint::Tiles { tile_width, .. }
                        if is_in_place && is_clipped_alike(our, their) =>
                    {
                        let changed = differing(self.tiles_of(our), old.tiles_of(their));
                        let x = our.area.x + changed.start as i32 * tile_width;
                        let changed =
                            Rect { x, width: changed.len() as i32 * tile_width, ..our.area };
                        damage.add(changed.intersection(our.visible.union(their.visible)));
                    }
                    _ => {
                        damage.add(our.visible);
                        damage.add(their.visible);
                    }
                }
            }
            let unpaired = ours.iter().skip(theirs.len()).chain(theirs.iter().skip(ours.len()));
            unpaired.for_each(|stroke| damage.add(stroke.visible));
        }
    }
}

fn is_clipped_alike(our: &Stroke, their: &Stroke) -> bool {
    let shared = our.area.intersection(their.area);
    our.visible.intersection(shared) == their.visible.intersection(shared)
}

/// From the first tile that differs to the last.
fn differing(ours: &[Tile], theirs: &[Tile]) -> Range<usize> {
    let pairs = || ours.iter().zip(theirs);
    let start = pairs().take_while(|(our, their)| our == their).count();
    match pairs().skip(start).rposition(|(our, their)| our != their) {
        _ if ours.len() != theirs.len() => start..ours.len().max(theirs.len()),
        Some(last) => start..start + last + 1,
        None => start..start,
    }
}

/// The parts of the window that must be painted again.
#[derive(Default)]
pub struct Damage(pub Vec<Rect>);

impl Damage {
    /// Joins rectangles wherever that adds no pixels.
    pub fn add(&mut self, mut rect: Rect) {
        if rect.is_empty() {
            return;
        }
        while let Some(index) =
            self.0.iter().position(|other| other.union(rect).area() <= other.area() + rect.area())
        {
            rect = rect.union(self.0.swap_remove(index));
        }
        self.0.push(rect);
    }
}
