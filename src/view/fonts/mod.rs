//! From characters to ready-coloured pixels, each made when it is first needed.

mod code_box;
mod fitting;
mod glyph;
mod outline;
mod typeface;

pub use fitting::CellSize;
pub use glyph::{Figure, Glyph, Part, Tile};

use crate::workspace::Waker;
use foldhash::HashMap;
use outline::Coverage;
use typeface::Typeface;

/// The caches are emptied when they hold about this many pixels.
const MOST_PIXELS: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum FontSize {
    Text,
    /// For menus and bars, which do not zoom.
    Interface,
}

/// The rows of a tile that have any ink.
pub struct Stamp {
    pub top: i32,
    pub height: i32,
    pub pixels: Vec<u32>,
}

#[derive(Default)]
struct Cache {
    em: f32,
    cell: CellSize,
    coverages: HashMap<Glyph, Coverage>,
    stamps: HashMap<Tile, Stamp>,
}

pub struct Fonts {
    typeface: Typeface,
    caches: [Cache; 2],
    clusters: Vec<String>,
    cluster_numbers: HashMap<String, u32>,
}

/// The font in one size.
pub struct Font<'a> {
    typeface: &'a mut Typeface,
    cache: &'a mut Cache,
    clusters: &'a [String],
}

impl Fonts {
    pub fn new(wake: Waker) -> Self {
        Self {
            typeface: Typeface::new(wake),
            caches: Default::default(),
            clusters: Vec::new(),
            cluster_numbers: HashMap::default(),
        }
    }

    /// Sets the family, and the pixels to the em by [`FontSize`]. Returns whether any glyph has changed.
    pub fn update(&mut self, family: &Option<String>, ems: [f32; 2]) -> bool {
        let has_changed =
            self.typeface.update(family) || self.caches.each_ref().map(|cache| cache.em) != ems;
        if has_changed {
            self.caches = ems.map(|em| Cache {
                em,
                cell: CellSize::new(&self.typeface, em),
                ..Cache::default()
            });
        }
        has_changed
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
        Font { typeface: &mut self.typeface, cache, clusters: &self.clusters }
    }

    pub fn cluster(&mut self, bytes: &[u8]) -> Figure {
        let text = String::from_utf8_lossy(bytes);
        Figure::Cluster(self.cluster_numbers.get(&*text).copied().unwrap_or_else(|| {
            let number = self.clusters.len() as u32;
            self.clusters.push(text.to_string());
            self.cluster_numbers.insert(text.into_owned(), number);
            number
        }))
    }
}

impl Font<'_> {
    pub fn cell(&self) -> CellSize {
        self.cache.cell
    }

    #[inline]
    pub fn stamp(&mut self, tile: Tile) -> &Stamp {
        let Cache { cell, coverages, stamps, .. } = self.cache;
        stamps.entry(tile).or_insert_with(|| {
            let draw = || draw(tile.glyph, *cell, self.typeface, self.clusters);
            colour(coverages.entry(tile.glyph).or_insert_with(draw), tile, cell.width as usize)
        })
    }
}

#[cold]
fn draw(glyph: Glyph, cell: CellSize, typeface: &mut Typeface, clusters: &[String]) -> Coverage {
    let cells = if glyph.part() == Part::Whole { 1 } else { 2 };
    let mut coverage = Coverage::blank(cells * cell.width, cell.height);
    match glyph.figure() {
        Figure::Char(character) => {
            cell.draw(character.encode_utf8(&mut [0; 4]), typeface, &mut coverage)
        }
        Figure::Cluster(number) => cell.draw(&clusters[number as usize], typeface, &mut coverage),
        Figure::Code(code) => code_box::draw(code, &mut coverage),
    }
    coverage
}

#[cold]
fn colour(coverage: &Coverage, tile: Tile, width: usize) -> Stamp {
    let left = if tile.glyph.part() == Part::RightHalf { width } else { 0 };
    let rows = coverage.values.chunks(coverage.width as usize).map(|row| &row[left..left + width]);
    let has_ink = |row: &[u8]| row.iter().any(|&value| value > 0);
    let top = rows.clone().position(has_ink).unwrap_or(0);
    let height = rows.clone().rposition(has_ink).map_or(0, |last| last + 1 - top);
    let values = rows.skip(top).take(height).flatten();
    let pixels = values.map(|&value| tile.paper.mixed(tile.ink, value).0).collect();
    Stamp { top: top as i32, height: height as i32, pixels }
}
