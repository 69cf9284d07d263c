//! From characters to ready-coloured pixels, each made when it is first needed.

mod code_box;
mod finder;
mod fitting;
mod glyph;
mod outline;
mod picture;
mod shaping;
mod typeface;

pub use fitting::{CellSize, JOINER};
pub use glyph::{Figure, FigureCell, Glyph, Tile};

use crate::workspace::Waker;
use crate::workspace::settings::Settings;
use foldhash::HashMap;
use outline::Coverage;
use std::ops::Range;
use typeface::{FontEvent, Typeface};

/// The caches are emptied when they hold about this many pixels.
const MOST_PIXELS: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum FontSize {
    Text,
    /// For menus and bars, which do not zoom.
    Interface,
}

/// The rows of a tile that have any ink.
pub struct InkRows {
    pub top: i32,
    pub height: i32,
    pub pixels: Vec<u32>,
}

#[derive(Default)]
struct Cache {
    em: f32,
    cell: CellSize,
    coverages: HashMap<Glyph, Coverage>,
    /// Those that are blank only until their drawing comes.
    awaited: Vec<Glyph>,
    stamps: HashMap<Tile, InkRows>,
    lifts_contrast: bool,
}

pub struct Fonts {
    typeface: Typeface,
    caches: [Cache; 2],
    shaped: Vec<String>,
    numbers: HashMap<String, u32>,
}

/// The font in one size.
pub struct Font<'a> {
    typeface: &'a mut Typeface,
    cache: &'a mut Cache,
    shaped: &'a [String],
}

impl Fonts {
    pub fn new(wake: Waker) -> Self {
        Self {
            typeface: Typeface::new(wake),
            caches: Default::default(),
            shaped: Vec::new(),
            numbers: HashMap::default(),
        }
    }

    /// Follows the settings, and the pixels to the em by [`FontSize`]. Returns whether any glyph has changed.
    pub fn update(&mut self, settings: &Settings, ems: [f32; 2]) -> bool {
        // Colours that the user has chosen are shown as they are.
        let news = self.typeface.update(&settings.font_family);
        let lifts_contrast = settings.colours.is_empty();
        let is_as_made =
            |(cache, em): (&Cache, f32)| (cache.em, cache.lifts_contrast) == (em, lifts_contrast);
        if news == FontEvent::Family || !self.caches.iter().zip(ems).all(is_as_made) {
            self.caches = ems.map(|em| Cache {
                em,
                cell: CellSize::new(&self.typeface, em),
                lifts_contrast,
                ..Cache::default()
            });
            return true;
        }
        if news != FontEvent::Drawings {
            return false;
        }
        for cache in &mut self.caches {
            cache.awaited.drain(..).for_each(|glyph| drop(cache.coverages.remove(&glyph)));
            cache.stamps.retain(|tile, _| cache.coverages.contains_key(&tile.glyph));
        }
        true
    }

    /// The name of a font that has turned out not to be installed, once.
    pub fn take_missing(&mut self) -> Option<String> {
        self.typeface.missing.take()
    }

    pub fn cell(&self, size: FontSize) -> CellSize {
        self.caches[size as usize].cell
    }

    pub fn font(&mut self, size: FontSize) -> Font<'_> {
        let cache = &mut self.caches[size as usize];
        if cache.stamps.len() * (cache.cell.width * cache.cell.height) as usize > MOST_PIXELS {
            cache.stamps.clear();
            cache.coverages.clear();
        }
        Font { typeface: &mut self.typeface, cache, shaped: &self.shaped }
    }

    /// The figure for text that is shaped as one.
    pub fn figure(&mut self, text: &str) -> Figure {
        Figure::Shaped(self.numbers.get(text).copied().unwrap_or_else(|| {
            self.shaped.push(text.into());
            *self
                .numbers
                .entry(text.into())
                .or_insert((self.shaped.len() - 1) as u32 % Figure::MOST)
        }))
    }
}

impl Font<'_> {
    pub fn cell(&self) -> CellSize {
        self.cache.cell
    }

    #[inline]
    pub fn stamp(&mut self, tile: Tile) -> &InkRows {
        let Cache { cell, coverages, awaited, stamps, lifts_contrast, .. } = self.cache;
        stamps.entry(tile).or_insert_with(|| {
            let draw = || draw(tile.glyph, *cell, self.typeface, self.shaped, awaited);
            let ink = if *lifts_contrast { tile.ink.legible_on(tile.paper) } else { tile.ink };
            colour(
                coverages.entry(tile.glyph).or_insert_with(draw),
                Tile { ink, ..tile },
                cell.width as usize,
            )
        })
    }
}

#[cold]
fn draw(
    glyph: Glyph,
    cell: CellSize,
    typeface: &mut Typeface,
    shaped: &[String],
    awaited: &mut Vec<Glyph>,
) -> Coverage {
    let mut coverage = Coverage::blank(glyph.part().count as i32 * cell.width, cell.height);
    let mut buffer = [0; 4];
    let text = match glyph.figure() {
        Figure::Char(character) => &*character.encode_utf8(&mut buffer),
        Figure::Shaped(number) => &shaped[number as usize],
        figure @ (Figure::Code(code) | Figure::Byte(code)) => {
            code_box::draw(code, figure == Figure::Byte(code), &mut coverage);
            return coverage;
        }
    };
    awaited.extend((!cell.draw(text, typeface, &mut coverage)).then_some(glyph));
    coverage
}

#[cold]
fn colour(coverage: &Coverage, tile: Tile, width: usize) -> InkRows {
    let starts =
        (tile.glyph.part().index * width..coverage.values.len()).step_by(coverage.width as usize);
    let rows = Vec::from_iter(starts.map(|start| start..start + width));
    let has_ink = |row: &Range<usize>| coverage.values[row.clone()].iter().any(|&value| value > 0);
    let top = rows.iter().position(has_ink).unwrap_or(0);
    let height = rows.iter().rposition(has_ink).map_or(0, |last| last + 1 - top);
    let pixel = |at: usize| match coverage.values[at] {
        0 => tile.paper.0,
        amount => tile.paper.mixed(*coverage.colours.get(at).unwrap_or(&tile.ink), amount).0,
    };
    let mut pixels = Vec::with_capacity(height * width);
    rows.into_iter().skip(top).take(height).for_each(|row| pixels.extend(row.map(pixel)));
    InkRows { top: top as i32, height: height as i32, pixels }
}
