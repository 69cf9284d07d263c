//! A glyph in colour, which its font holds as a PNG image.

use super::outline::Coverage;
use crate::workspace::Colour;
use png::{ColorType, Decoder, Transformations};

/// Shrinks the picture to fit, and centres it. `None` if it cannot be read.
pub fn draw(png: &[u8], coverage: &mut Coverage) -> Option<()> {
    let mut decoder = Decoder::new(std::io::Cursor::new(png));
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let mut reader = decoder.read_info().ok()?;
    let mut bytes = vec![0; reader.output_buffer_size().filter(|&len| len < 16 << 20)?];
    let frame = reader.next_frame(&mut bytes).ok()?;
    let pixel = |x: usize, y: usize| match (
        frame.color_type,
        &bytes[y * frame.line_size + x * frame.color_type.samples()..],
    ) {
        (ColorType::Rgba, &[red, green, blue, alpha, ..]) => [red, green, blue, alpha],
        (ColorType::GrayscaleAlpha, &[grey, alpha, ..]) => [grey, grey, grey, alpha],
        _ => [0; 4],
    };
    let step = (frame.width as f32 / coverage.width as f32)
        .max(frame.height as f32 / coverage.height as f32);
    let sources = |at: i32, room: i32, len: u32| {
        let edge = |at: i32| {
            ((at as f32 - room as f32 / 2.0) * step + len as f32 / 2.0).clamp(0.0, len as f32)
        };
        edge(at) as usize..edge(at + 1).ceil() as usize
    };
    for (index, value) in (0..).zip(&mut coverage.values) {
        let xs = sources(index % coverage.width, coverage.width, frame.width);
        let ys = sources(index / coverage.width, coverage.height, frame.height);
        let mut sums = [0; 3];
        let mut opacity = 0;
        for [colour @ .., alpha] in
            ys.clone().flat_map(|y| xs.clone().map(move |x| pixel(x, y).map(usize::from)))
        {
            sums.iter_mut().zip(colour).for_each(|(sum, part)| *sum += part * alpha);
            opacity += alpha;
        }
        *value = (opacity / (xs.len() * ys.len()).max(1)) as u8;
        coverage
            .colours
            .push(Colour(sums.iter().fold(0, |rgb, sum| rgb << 8 | (sum / opacity.max(1)) as u32)));
    }
    Some(())
}
