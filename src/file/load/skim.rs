//! Reading a file's text once, without putting it in the store, which would keep it for good.

use super::detect::detect;
use super::source::HEAD;
use crate::base::{Progress, Result, memory};
use crate::file::encoding::decode::Decoder;
use crate::file::encoding::encode::bom;
use bstr::ByteSlice;
use rustix::fs::{Mode, OFlags};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A file with a NUL this near its start is a binary, unless its encoding explains that.
const BINARY_SAMPLE: usize = 32 << 10;
const PART: usize = 8 << 20;

/// Gives `visit` the text as the editor would show it, or nothing of a binary. With `in_parts`, a
/// large file comes some whole lines at a time. `buffer` is only room to work in.
pub fn skim(
    path: &Path,
    in_parts: bool,
    buffer: &mut Vec<u8>,
    progress: &Progress,
    mut visit: impl FnMut(&[u8]) -> Result,
) -> Result {
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let fill = |buffer: &mut Vec<u8>| -> Result<bool> {
        buffer.clear();
        buffer.reserve(HEAD);
        Ok((&file).take(HEAD as u64).read_to_end(buffer)? < HEAD)
    };
    let mut is_last = fill(buffer)?;
    let (format, _) = detect(buffer, is_last, None);
    if format.encoding.unit_len() == 1
        && buffer[..buffer.len().min(BINARY_SAMPLE)].find_byte(0).is_some()
    {
        return Ok(());
    } else if is_last && format.is_verbatim() {
        return visit(&buffer[bom(format).len()..]);
    }
    let mut decoder = Decoder::new(format);
    let mut text = Vec::new();
    loop {
        let known = text.len();
        decoder.feed(buffer, is_last, &mut |part| text.extend_from_slice(part.bytes()));
        if is_last {
            return visit(&text);
        } else if in_parts
            && text.len() > PART
            && let Some(newline) = text[known..].rfind_byte(b'\n')
        {
            visit(&text[..=known + newline])?;
            text.drain(..=known + newline);
        }
        memory::ensure_room(2 * text.len(), "Reading it whole")?;
        progress.check()?;
        is_last = fill(buffer)?;
    }
}
