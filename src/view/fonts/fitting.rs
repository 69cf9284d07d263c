//! The size of a cell, and fitting characters into it.

use super::finder::is_emoji;
use super::outline::{Coverage, EmsToPixels, Outline};
use super::shaping::{Drawing, is_steering};
use super::typeface::{Lookup, Typeface};
use super::{code_box, picture};
use unicode_normalization::UnicodeNormalization;

const LINE_SPACING: f32 = 1.34;
/// Text has one at each end where it joins its neighbour.
pub const JOINER: char = '\u{200d}';

#[derive(Clone, Copy, Default, PartialEq)]
pub struct CellSize {
    pub width: i32,
    pub height: i32,
    /// Pixels to the em, and the same stretched until the top of an `x` meets a pixel's edge.
    em: (f32, f32),
    /// Up from the bottom.
    baseline: f32,
    /// The font's bottom and top, in ems.
    extent: (f32, f32),
}

impl CellSize {
    pub fn new(typeface: &Typeface, em: f32) -> Self {
        let face = typeface.main();
        let in_ems = |units: i16| f32::from(units) / f32::from(face.units_per_em());
        let x = Outline::of(face, 'x').map_or((0.6, 0.5), |x| (x.advance, x.bounds[3]));
        let advance = x.0.clamp(0.3, 1.2);
        let x_height = x.1.clamp(0.3, 1.0);
        let extent =
            (in_ems(face.descender()).clamp(-0.5, 0.0), in_ems(face.ascender()).clamp(0.5, 1.2));
        let height = (em * LINE_SPACING).round();
        Self {
            width: (advance * em).round().max(1.0) as i32,
            height: height as i32,
            em: (em, (x_height * em).round().max(1.0) / x_height),
            baseline: ((height - (extent.0 + extent.1) * em) / 2.0).round(),
            extent,
        }
    }

    /// Draws text that is shaped as one. Returns false if its drawing has not come yet.
    pub fn draw(self, text: &str, typeface: &mut Typeface, coverage: &mut Coverage) -> bool {
        let text = String::from_iter(text.nfc());
        let first = text.chars().find(|&it| !is_steering(it)).unwrap_or_default();
        let mark = text.chars().filter(|&it| !is_steering(it)).nth(1);
        let lookup = match typeface.drawing(&text) {
            Lookup::Missing if is_emoji(&text) || mark.is_none() => {
                typeface.drawing(first.encode_utf8(&mut [0; 4]))
            }
            other => other,
        };
        match &lookup {
            Lookup::Found(drawing) if let Drawing::Outline(outline) = &**drawing => {
                outline.draw(self.place(&text, first, outline, coverage.width as f32), coverage)
            }
            Lookup::Found(drawing)
                if let Drawing::Png(png) = &**drawing
                    && picture::draw(png, coverage).is_some() => {}
            Lookup::Awaited => return false,
            _ => code_box::draw(
                mark.filter(|_| !is_emoji(&text)).unwrap_or(first).into(),
                false,
                coverage,
            ),
        }
        true
    }

    fn place(self, text: &str, first: char, outline: &Outline, room: f32) -> EmsToPixels {
        if let '\u{2500}'..='\u{259f}' = first {
            // Box drawing must meet its neighbours on every side.
            let stretch = self.height as f32 / (self.extent.1 - self.extent.0);
            return EmsToPixels {
                scale: (room / outline.advance.max(0.1), stretch),
                origin: (0.0, -self.extent.0 * stretch),
            };
        } else if matches!(first, '\u{590}'..='\u{109f}' | '\u{1700}'..='\u{1cff}')
            && first.is_alphabetic()
        {
            return self.place_letters(text, first, outline, room);
        }
        let advance = outline.advance.max(outline.bounds[2]).max(0.1);
        let em =
            if room > self.width as f32 { (self.em.0 * 1.07, self.em.0 * 1.07) } else { self.em };
        let shrink = ((room + 0.5) / (advance * em.0)).min(1.0);
        let height = if shrink < 0.9 { em.1 * shrink } else { em.1 };
        let scale = (
            em.0 * shrink,
            if text.len() > first.len_utf8() { self.within_row(height, outline) } else { height },
        );
        EmsToPixels { scale, origin: ((room - advance * scale.0) / 2.0, self.baseline) }
    }

    /// In scripts whose letters differ much in width, they are widened or narrowed to their cells, and
    /// keep their height. Where they join, they reach the cell's edge.
    fn place_letters(self, text: &str, first: char, outline: &Outline, room: f32) -> EmsToPixels {
        // Devanagari, Bengali and Gurmukhi hang from one line. The scripts that use joiners go left.
        let hangs = matches!(first, '\u{900}'..='\u{a7f}');
        let left = hangs || text.ends_with(JOINER);
        let right = hangs || text.starts_with(JOINER);
        let start = if left { 0.0 } else { outline.bounds[0].min(0.0) };
        let end = outline.advance.max(if right { 0.0 } else { outline.bounds[2] });
        // A gap beside a ligature would look like the end of a word.
        let width = (end - start).max(0.1);
        let widest = if room > self.width as f32 && first < '\u{900}' { 1.8 } else { 1.25 };
        let scale =
            if left && right { room / width } else { (room / width).min(widest * self.em.0) };
        let spare = room - width * scale;
        let x = if left {
            0.0
        } else if right {
            spare
        } else {
            spare / 2.0
        };
        EmsToPixels {
            scale: (scale, self.within_row(self.em.1, outline)),
            origin: (x - start * scale, self.baseline),
        }
    }

    /// The upright scale, lessened until a stack of marks fits in the row.
    fn within_row(self, scale: f32, outline: &Outline) -> f32 {
        let [_, bottom, _, top] = outline.bounds;
        scale
            .min((self.height as f32 - self.baseline) / top.max(0.1))
            .min(self.baseline / (-bottom).max(0.1))
            .max(0.7 * scale)
    }
}
