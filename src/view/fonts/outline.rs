//! An outline, and having fontdue rasterise it.
//!
//! fontdue prepares every glyph of a font as it opens it, which takes half a second for a CJK font.
//! So each outline is handed over alone, as a TrueType font that holds nothing else.

use crate::workspace::Colour;
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// The tiny font's coordinates are this fraction of a pixel.
const UNITS_PER_PIXEL: f32 = 32.0;
const PIXELS_PER_EM: f32 = 32.0;

#[derive(Clone, Copy)]
struct ContourPoint {
    x: f32,
    y: f32,
    is_on_curve: bool,
}

/// Quadratic contours, measured in ems, with y upward from the baseline.
#[derive(Clone, Default)]
pub struct Outline {
    points: Vec<ContourPoint>,
    contour_ends: Vec<u16>,
    pub advance: f32,
    /// The left, bottom, right and top of the ink.
    pub bounds: [f32; 4],
}

/// From ems to pixels, with y upward from the bottom of the cell.
#[derive(Clone, Copy)]
pub struct EmsToPixels {
    pub scale: (f32, f32),
    pub origin: (f32, f32),
}

/// How much ink each pixel has, from the top row down.
pub struct Coverage {
    pub width: i32,
    pub height: i32,
    pub values: Vec<u8>,
    /// For a picture, each pixel's own ink.
    pub colours: Vec<Colour>,
}

impl Coverage {
    pub fn blank(width: i32, height: i32) -> Self {
        Self { width, height, values: vec![0; (width * height) as usize], colours: Vec::new() }
    }

    /// Ink outside is dropped.
    pub fn add(&mut self, x: i32, y: i32, value: u8) {
        if (0..self.width).contains(&x) && (0..self.height).contains(&y) {
            let pixel = &mut self.values[(y * self.width + x) as usize];
            *pixel = value.max(*pixel);
        }
    }
}

impl Outline {
    /// `None` if the face lacks the character, or has it only as a bitmap.
    pub fn of(face: &Face, character: char) -> Option<Self> {
        let id = face.glyph_index(character)?;
        let outline = Self::of_glyphs(face, [(id, 0, 0)], face.glyph_hor_advance(id)?.into());
        (outline.has_ink() || character.is_whitespace() || character == '\u{2800}')
            .then_some(outline)
    }

    /// Glyphs, each with how far right and up it goes. That and `advance` are in the face's units.
    pub fn of_glyphs(
        face: &Face,
        glyphs: impl IntoIterator<Item = (GlyphId, i32, i32)>,
        advance: i32,
    ) -> Self {
        let em = f32::from(face.units_per_em());
        let mut outline = Self { advance: advance as f32 / em, ..Self::default() };
        for (id, x, y) in glyphs {
            let first = outline.points.len();
            let x = x as f32;
            let y = y as f32;
            let Some(ink) = face.outline_glyph(id, &mut outline) else { continue };
            outline.points[first..]
                .iter_mut()
                .for_each(|it| (it.x, it.y) = ((it.x + x) / em, (it.y + y) / em));
            let new = [(ink.x_min, x), (ink.y_min, y), (ink.x_max, x), (ink.y_max, y)]
                .map(|(edge, by)| (f32::from(edge) + by) / em);
            let old = if first == 0 { new } else { outline.bounds };
            outline.bounds =
                [old[0].min(new[0]), old[1].min(new[1]), old[2].max(new[2]), old[3].max(new[3])];
        }
        outline
    }

    pub fn has_ink(&self) -> bool {
        !self.points.is_empty()
    }

    pub fn draw(&self, placement: EmsToPixels, coverage: &mut Coverage) {
        let settings = fontdue::FontSettings {
            scale: PIXELS_PER_EM,
            load_substitutions: false,
            ..Default::default()
        };
        let Ok(font) = fontdue::Font::from_bytes(self.as_font(placement), settings) else { return };
        let (metrics, values) = font.rasterize_indexed(0, PIXELS_PER_EM);
        let top = coverage.height - metrics.ymin - metrics.height as i32;
        for (y, row) in (top..).zip(values.chunks(metrics.width.max(1))) {
            (metrics.xmin..).zip(row).for_each(|(x, &value)| coverage.add(x, y, value));
        }
    }

    fn as_font(&self, placement: EmsToPixels) -> Vec<u8> {
        let words =
            |words: &[u16]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
        let mut glyph = words(&[self.contour_ends.len() as u16, 0, 0, 0, 0]);
        glyph.extend(words(&self.contour_ends));
        glyph.extend(words(&[0]));
        glyph.extend(self.points.iter().map(|point| u8::from(point.is_on_curve)));
        let EmsToPixels { scale, origin } = placement;
        let axes: [&dyn Fn(&ContourPoint) -> f32; 2] =
            [&|point| point.x * scale.0 + origin.0, &|point| point.y * scale.1 + origin.1];
        for axis in axes {
            let mut previous = 0;
            for point in &self.points {
                let units =
                    (axis(point) * UNITS_PER_PIXEL).round().clamp(-16_000.0, 16_000.0) as i16;
                glyph.extend((units - std::mem::replace(&mut previous, units)).to_be_bytes());
            }
        }

        // Of each table, only the version and the fields that a parser insists on are filled in.
        let mut head = [0; 27];
        let mut hhea = [0; 18];
        (head[0], head[9], head[25]) = (1, (UNITS_PER_PIXEL * PIXELS_PER_EM) as u16, 1);
        (hhea[0], hhea[17]) = (1, 1);
        let loca = [0, glyph.len() as u32].map(u32::to_be_bytes).concat();
        let tables = [
            (b"glyf", glyph),
            (b"head", words(&head)),
            (b"hhea", words(&hhea)),
            (b"loca", loca),
            (b"maxp", words(&[0, 0x5000, 1])),
        ];

        let mut font = words(&[1, 0, tables.len() as u16, 0, 0, 0]);
        let mut offset = font.len() + 16 * tables.len();
        for (tag, table) in &tables {
            font.extend(
                [**tag, [0; 4], (offset as u32).to_be_bytes(), (table.len() as u32).to_be_bytes()]
                    .as_flattened(),
            );
            offset += table.len();
        }
        tables.iter().for_each(|(_, table)| font.extend(table));
        font
    }

    fn push(&mut self, (x, y): (f32, f32), is_on_curve: bool) {
        self.points.push(ContourPoint { x, y, is_on_curve });
    }
}

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.push((x, y), true);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push((x, y), true);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.push((x1, y1), false);
        self.push((x, y), true);
    }

    /// Two quadratic curves stand in for a cubic one. TrueType implies the point between them.
    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let Some(&start) = self.points.last() else { return };
        let towards = |end: f32, control: f32| end + 0.75 * (control - end);
        self.push((towards(start.x, x1), towards(start.y, y1)), false);
        self.push((towards(x, x2), towards(y, y2)), false);
        self.push((x, y), true);
    }

    fn close(&mut self) {
        self.contour_ends.push(self.points.len().saturating_sub(1) as u16);
    }
}
