//! The size of a cell, and fitting characters into it.

use super::code_box;
use super::outline::{Coverage, Outline, Placement};
use super::typeface::{Lookup, Typeface};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

const LINE_SPACING: f32 = 1.34;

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
        let (advance, x_height) = (x.0.clamp(0.3, 1.2), x.1.clamp(0.3, 1.0));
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

    /// Draws a cluster, unshaped: its base, a second one if there is room, and their marks.
    pub fn draw(self, cluster: &str, typeface: &mut Typeface, coverage: &mut Coverage) {
        let is_base = |character: &char| character.width().is_some_and(|width| width > 0);
        let composed: Vec<char> = cluster.nfc().collect();
        let is_pair =
            composed.iter().copied().filter(is_base).map(UnicodeWidthChar::width).eq([Some(1); 2])
                && coverage.width > self.width;
        let room = if is_pair { self.width } else { coverage.width } as f32;
        let (mut left, mut ink_top) = (-room, 0.0);
        for (index, &character) in composed.iter().enumerate() {
            let is_base = index == 0 || is_base(&character);
            if is_base && index > 0 && !is_pair {
                break;
            }
            left += if is_base { room } else { 0.0 };
            match typeface.outline(character) {
                Lookup::Found(outline) => {
                    let placement = if is_base {
                        self.place_base(character, &outline, left, room)
                    } else {
                        self.place_mark(&outline, left, room, ink_top)
                    };
                    let top = placement.origin.1 + outline.bounds[3] * placement.scale.1;
                    ink_top = if is_base { top } else { top.max(ink_top) };
                    outline.draw(placement, coverage);
                }
                Lookup::Missing if index == 0 => return code_box::draw(character.into(), coverage),
                Lookup::Missing | Lookup::Awaited => {}
            }
        }
    }

    fn place_base(self, character: char, outline: &Outline, left: f32, room: f32) -> Placement {
        let advance = outline.advance.max(outline.bounds[2]).max(0.1);
        if let '\u{2500}'..='\u{259f}' = character {
            // Box drawing must meet its neighbours on every side.
            let stretch = self.height as f32 / (self.extent.1 - self.extent.0);
            return Placement {
                scale: (room / outline.advance.max(0.1), stretch),
                origin: (left, -self.extent.0 * stretch),
            };
        }
        let is_wide = room > self.width as f32;
        let em = if is_wide { (self.em.0 * 1.07, self.em.0 * 1.07) } else { self.em };
        let shrink = ((room + 0.5) / (advance * em.0)).min(1.0);
        let scale = (em.0 * shrink, if shrink < 0.9 { em.1 * shrink } else { em.1 });
        Placement { scale, origin: (left + (room - advance * scale.0) / 2.0, self.baseline) }
    }

    /// Centres a mark, and lifts one that belongs above clear of the ink so far.
    fn place_mark(self, outline: &Outline, left: f32, room: f32, ink_top: f32) -> Placement {
        let ([ink_left, bottom, ink_right, top], scale) = (outline.bounds, self.em);
        let lifted = (ink_top + 1.0 - bottom * scale.1).min(self.height as f32 - top * scale.1);
        let y = if bottom > 0.4 { lifted.max(self.baseline) } else { self.baseline };
        Placement { scale, origin: (left + (room - (ink_left + ink_right) * scale.0) / 2.0, y) }
    }
}
