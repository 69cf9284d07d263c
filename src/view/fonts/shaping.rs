//! Choosing and placing a font's glyphs for a few characters that belong together.

use super::outline::Outline;
use harfrust::{Buffer, BufferFlags, Font, ShapeOptions, ShaperFont};
use std::sync::Arc;
use ttf_parser::{Face, GlyphId, RasterImageFormat};

pub type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

pub enum Drawing {
    Outline(Outline),
    Png(Vec<u8>),
}

/// Joiners, variation selectors and tags steer the shaping, and need no glyph.
pub fn is_steering(character: char) -> bool {
    matches!(character, '\u{34f}' | '\u{180b}'..='\u{180f}' | '\u{200c}' | '\u{200d}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e0fff}')
}

/// `None` if the face lacks any of the characters. `data` and `index` are where it came from.
pub fn shape(text: &str, face: &Face, data: &FontData, index: u32) -> Option<Drawing> {
    if !text.chars().all(|it| is_steering(it) || face.glyph_index(it).is_some()) {
        return None;
    } else if let Some(outline) = stacked(text, face) {
        return Some(Drawing::Outline(outline));
    }
    let mut buffer = Buffer::new();
    buffer.push_str(text);
    buffer.guess_segment_properties();
    buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
    harfrust::shape(
        &ShaperFont::new(&Font::new(data.clone(), index)?),
        &mut buffer,
        ShapeOptions::default(),
    )
    .ok()?;
    let mut advance = 0;
    let glyphs = Vec::from_iter(buffer.glyph_infos().iter().zip(buffer.glyph_positions()).map(
        |(glyph, at)| {
            advance += at.x_advance;
            (GlyphId(glyph.glyph_id as u16), advance - at.x_advance + at.x_offset, at.y_offset)
        },
    ));
    // A sequence of emoji that the font does not know shows its first.
    match face.glyph_raster_image(glyphs.first()?.0, u16::MAX) {
        Some(image) if image.format == RasterImageFormat::PNG => {
            Some(Drawing::Png(image.data.into()))
        }
        _ => Some(Outline::of_glyphs(face, glyphs, advance))
            .filter(Outline::has_ink)
            .map(Drawing::Outline),
    }
}

/// A character with any accents of Latin, Greek and Cyrillic. Few fonts say where those go on more than
/// the usual letters, so each is centred, and moved clear of the ink so far.
fn stacked(text: &str, face: &Face) -> Option<Outline> {
    let mut characters = text.chars();
    let base = characters.next()?;
    let accents = characters.as_str();
    if accents.is_empty() {
        return Outline::of(face, base);
    } else if !accents
        .chars()
        .all(|it| matches!(it, '\u{300}'..='\u{36f}' | '\u{1dc0}'..='\u{1dff}'))
    {
        return None;
    }
    let id = face.glyph_index(base)?;
    let gap = i32::from(face.units_per_em()) / 20;
    let advance = i32::from(face.glyph_hor_advance(id)?);
    let ink = face.glyph_bounding_box(id)?;
    let mut bottom = i32::from(ink.y_min);
    let mut top = i32::from(ink.y_max);
    let mut glyphs = vec![(id, 0, 0)];
    for id in accents.chars().filter_map(|it| face.glyph_index(it)) {
        let Some(ink) = face.glyph_bounding_box(id) else { continue };
        let [left, low, right, high] = [ink.x_min, ink.y_min, ink.x_max, ink.y_max].map(i32::from);
        let rise = match () {
            _ if low > 8 * gap => top + gap - low,
            _ if high < 0 => bottom - gap - high,
            _ => 0,
        };
        (bottom, top) = (bottom.min(low + rise), top.max(high + rise));
        glyphs.push((id, (advance - left - right) / 2, rise));
    }
    Some(Outline::of_glyphs(face, glyphs, advance))
}
