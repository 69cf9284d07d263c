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
    } else if let [lone] = Vec::from_iter(text.chars())[..]
        && let Some(outline) = Outline::of(face, lone)
    {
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
