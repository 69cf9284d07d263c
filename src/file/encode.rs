//! From a line list to the bytes of its file.

use crate::base::{Error, Progress, Result};
use crate::text::{ByteOffset, Format, LineList, spelling};
use encoding_rs::{EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Write};

const BATCH: usize = 256 << 10;

/// Text that the encoding has no bytes for.
pub struct Unwritable {
    pub at: ByteOffset,
    /// `None` for a byte that is no character at all.
    pub character: Option<char>,
}

enum Failure {
    Unwritable(Unwritable),
    Other(Error),
}

pub fn is_utf16(encoding: &'static encoding_rs::Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

pub fn bom(format: Format) -> &'static [u8] {
    match format.encoding {
        _ if !format.bom => b"",
        encoding if encoding == UTF_16LE => b"\xff\xfe",
        encoding if encoding == UTF_16BE => b"\xfe\xff",
        _ => b"\xef\xbb\xbf",
    }
}

pub fn swap_line_ends(bytes: &mut [u8]) {
    for byte in bytes {
        if matches!(*byte, b'\r' | b'\n') {
            *byte ^= b'\r' ^ b'\n';
        }
    }
}

/// Appends `text` in `encoding`, or gives the offset of the first character that it lacks.
pub fn encode_str(
    text: &str,
    encoding: &'static Encoding,
    output: &mut Vec<u8>,
) -> std::result::Result<(), usize> {
    if is_utf16(encoding) {
        let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        output.extend(text.encode_utf16().flat_map(to_bytes));
        return Ok(());
    }
    let mut encoder = encoding.new_encoder();
    output.reserve(text.len() * 2 + 16);
    match encoder.encode_from_utf8_to_vec_without_replacement(text, output, true) {
        (EncoderResult::InputEmpty, _) => Ok(()),
        (_, read) => Err(text[..read].char_indices().next_back().map_or(0, |(at, _)| at)),
    }
}

/// The first place that would stop a save, found without writing anything.
pub fn first_unwritable(
    text: &LineList,
    format: Format,
    progress: &Progress,
) -> Result<Option<Unwritable>> {
    if format.encoding == UTF_8 {
        return Ok(None);
    }
    match encode(text, format, progress, &mut io::sink()) {
        Ok(()) => Ok(None),
        Err(Failure::Unwritable(unwritable)) => Ok(Some(unwritable)),
        Err(Failure::Other(error)) => Err(error),
    }
}

pub fn write_encoded(
    text: &LineList,
    format: Format,
    progress: &Progress,
    output: &mut impl Write,
) -> Result {
    encode(text, format, progress, output).map_err(|failure| match failure {
        Failure::Unwritable(Unwritable { at, .. }) => {
            Error::Failed(format!("{format} cannot hold the text at byte {at}"))
        }
        Failure::Other(error) => error,
    })
}

fn encode(
    text: &LineList,
    format: Format,
    progress: &Progress,
    output: &mut impl Write,
) -> std::result::Result<(), Failure> {
    let mut batch =
        Batch { format, output, gathered: Vec::new(), encoded: Vec::new(), start: ByteOffset(0) };
    write(batch.output, bom(format))?;
    for piece in text.pieces() {
        if let Some(spelling) =
            spelling::of(piece).filter(|spelling| spelling.encoding == format.encoding)
        {
            batch.flush(true)?;
            write(batch.output, &spelling.on_disk)?;
            batch.start += piece.len();
            continue;
        }
        for bytes in piece.bytes().chunks(BATCH) {
            batch.gathered.extend_from_slice(bytes);
            if batch.gathered.len() >= BATCH {
                progress.report(batch.start.0, text.len()).map_err(Failure::Other)?;
                batch.flush(false)?;
            }
        }
    }
    batch.flush(true)
}

fn write(output: &mut impl Write, bytes: &[u8]) -> std::result::Result<(), Failure> {
    output.write_all(bytes).map_err(|error| Failure::Other(error.into()))
}

/// Gathers pieces, since they may be tiny and a character may lie across two.
struct Batch<'a, Output> {
    format: Format,
    output: &'a mut Output,
    gathered: Vec<u8>,
    encoded: Vec<u8>,
    /// Where `gathered` starts in the text.
    start: ByteOffset,
}

impl<Output: Write> Batch<'_, Output> {
    fn flush(&mut self, is_complete: bool) -> std::result::Result<(), Failure> {
        let is_utf8 = self.format.encoding == UTF_8;
        let len =
            if is_utf8 { self.gathered.len() } else { Encoding::utf8_valid_up_to(&self.gathered) };
        if self.format.bare_cr {
            swap_line_ends(&mut self.gathered[..len]);
        }
        if is_utf8 {
            write(self.output, &self.gathered)?;
        } else {
            let valid = str::from_utf8(&self.gathered[..len]).unwrap_or_default();
            let unwritable = |at: usize| {
                Failure::Unwritable(Unwritable {
                    at: self.start + at,
                    character: valid[at..].chars().next(),
                })
            };
            self.encoded.clear();
            encode_str(valid, self.format.encoding, &mut self.encoded).map_err(unwritable)?;
            // Some encoders write a look-alike for what they lack, such as a backslash for a yen sign.
            let read_back = self.format.encoding.decode_without_bom_handling(&self.encoded).0;
            if read_back != valid {
                let mut pairs = valid.char_indices().zip(read_back.chars());
                return Err(unwritable(
                    pairs.find(|&((_, ours), theirs)| ours != theirs).map_or(0, |((at, _), _)| at),
                ));
            }
            if self.gathered.len() - len > if is_complete { 0 } else { 3 } {
                return Err(unwritable(len));
            }
            write(self.output, &self.encoded)?;
        }
        self.gathered.drain(..len);
        self.start += len;
        Ok(())
    }
}
