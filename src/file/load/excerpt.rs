//! Reading one end of a file.

use super::source::{HEAD, Source};
use crate::base::{Progress, Result};
use crate::file::encoding::decode::Decoder;
use crate::text::{Builder, ByteOffset, Format, LineList, LineNo};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    First,
    Last,
}

/// The whole lines in about `len` bytes at one end. If no line is whole, it gives a part of one.
pub fn excerpt(
    path: &Path,
    format: Format,
    end: End,
    len: usize,
    progress: &Progress,
) -> Result<LineList> {
    let mut source = Source::open(path)?.ok_or("No such file")?;
    // A unit of UTF-16 or UTF-32 starts at a multiple of its length.
    let start = if end == End::Last { source.len().saturating_sub(len) & !3 } else { 0 };
    let mut decoder = Decoder::new(format);
    let mut buffer = vec![0; len.min(HEAD)];
    let mut builder = Builder::default();
    source.seek(start)?;
    while !source.is_exhausted() && (end == End::Last || source.consumed() < len) {
        progress.report(source.consumed() - start, len)?;
        let filled = source.fill(&mut buffer, progress)?;
        decoder
            .feed(&buffer[..filled], source.is_exhausted(), &mut |part| part.add_to(&mut builder));
    }
    let text = builder.finish();
    Ok(match text.line_count() {
        0 | 1 => text,
        _ if start > 0 => text.slice(text.line_start(LineNo(1))..text.end()),
        _ if !source.is_exhausted() => {
            text.slice(ByteOffset(0)..text.line_start(LineNo(text.newlines())))
        }
        _ => text,
    })
}
