//! From a line list to the bytes of its file.

use super::iso_2022_jp;
use crate::base::{Error, Progress, Result, parallel};
use crate::text::store::spelling;
use crate::text::{ByteOffset, Encoding, Format, LineList};
use encoding_rs::EncoderResult;
use std::io::{self, Write};

const BATCH: usize = 256 << 10;
/// In bytes, in any encoding.
pub const LONGEST_CHARACTER: usize = 4;

/// Text that the encoding has no bytes for.
pub struct Unwritable {
    pub at: ByteOffset,
    /// `None` for a byte that is no character at all.
    pub character: Option<char>,
}

enum EncodeError {
    Unwritable(Unwritable),
    Other(Error),
}

pub fn bom(format: Format) -> &'static [u8] {
    if format.bom { format.encoding.byte_order_mark() } else { b"" }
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
    encoding: Encoding,
    output: &mut Vec<u8>,
) -> std::result::Result<(), usize> {
    let characters = text.chars().map(u32::from);
    let units = text.encode_utf16();
    match encoding {
        Encoding::Utf32Le => output.extend(characters.flat_map(u32::to_le_bytes)),
        Encoding::Utf32Be => output.extend(characters.flat_map(u32::to_be_bytes)),
        _ if encoding == Encoding::UTF_16LE => output.extend(units.flat_map(u16::to_le_bytes)),
        _ if encoding == Encoding::UTF_16BE => output.extend(units.flat_map(u16::to_be_bytes)),
        Encoding::Web(encoding) => {
            output.reserve(text.len() * 2 + 16);
            let (outcome, read) = encoding
                .new_encoder()
                .encode_from_utf8_to_vec_without_replacement(text, output, true);
            if outcome != EncoderResult::InputEmpty {
                return Err(text[..read].char_indices().next_back().map_or(0, |(at, _)| at));
            }
        }
    }
    Ok(())
}

/// Some encoders write a look-alike for what they lack, such as a backslash for a yen sign.
fn encode_exactly(
    text: &str,
    encoding: Encoding,
    output: &mut Vec<u8>,
) -> std::result::Result<(), usize> {
    encode_str(text, encoding, output)?;
    let read_back = encoding.decode(output).unwrap_or_default();
    if read_back == text {
        return Ok(());
    }
    let mut pairs = text.char_indices().zip(read_back.chars());
    Err(pairs.find(|&((_, ours), theirs)| ours != theirs).map_or(0, |((at, _), _)| at))
}

/// The first place that would stop a save, found without writing anything.
pub fn first_unwritable(
    text: &LineList,
    format: Format,
    progress: &Progress,
) -> Result<Option<Unwritable>> {
    if format.encoding == Encoding::UTF_8 {
        return Ok(None);
    }
    match encode(text, format, progress, &mut io::sink()) {
        Ok(()) => Ok(None),
        Err(EncodeError::Unwritable(unwritable)) => Ok(Some(unwritable)),
        Err(EncodeError::Other(error)) => Err(error),
    }
}

pub fn write_encoded(
    text: &LineList,
    format: Format,
    progress: &Progress,
    output: &mut impl Write,
) -> Result {
    if format.is_verbatim() && text.len() > 16 * BATCH && parallel::suits(64 * BATCH) {
        output.write_all(bom(format))?;
        return write_verbatim(text, progress, output);
    }
    encode(text, format, progress, output).map_err(|failure| match failure {
        EncodeError::Unwritable(Unwritable { at, .. }) => {
            Error::Failed(format!("{format} cannot hold the text at byte {at}"))
        }
        EncodeError::Other(error) => error,
    })
}

/// After a sort the pieces lie all over the memory, and gathering them takes longer than writing.
fn write_verbatim(text: &LineList, progress: &Progress, output: &mut impl Write) -> Result {
    let gather = |index: usize| {
        let start = ByteOffset(index * BATCH);
        (start, text.bytes(start..start + BATCH))
    };
    parallel::pipeline(text.len().div_ceil(BATCH), gather, |(start, bytes)| {
        progress.report(start.0, text.len())?;
        Ok(output.write_all(&bytes)?)
    })
}

fn encode(
    text: &LineList,
    format: Format,
    progress: &Progress,
    output: &mut impl Write,
) -> std::result::Result<(), EncodeError> {
    let shifting = (format.encoding == Encoding::ISO_2022_JP).then(Default::default);
    let (gathered, encoded, start, fragments) = Default::default();
    let mut batch = Encoder { format, output, shifting, gathered, encoded, start, fragments };
    write(batch.output, bom(format))?;
    for piece in text.pieces() {
        if let Some(spelling) =
            spelling::of(piece).filter(|spelling| spelling.encoding == format.encoding)
        {
            batch.flush(true)?;
            batch.write_spelled(&spelling.on_disk)?;
            batch.start += piece.len();
            continue;
        }
        for bytes in piece.bytes().chunks(BATCH) {
            batch.gathered.extend_from_slice(bytes);
            if batch.gathered.len() >= BATCH {
                progress.report(batch.start.0, text.len()).map_err(EncodeError::Other)?;
                batch.flush(false)?;
            }
        }
    }
    batch.finish()
}

fn write(output: &mut impl Write, bytes: &[u8]) -> std::result::Result<(), EncodeError> {
    output.write_all(bytes).map_err(|error| EncodeError::Other(error.into()))
}

/// Gathers pieces, since they may be tiny and a character may lie across two.
struct Encoder<'a, Output> {
    format: Format,
    output: &'a mut Output,
    shifting: Option<iso_2022_jp::JisWriter>,
    gathered: Vec<u8>,
    encoded: Vec<u8>,
    /// Where `gathered` starts in the text.
    start: ByteOffset,
    fragments: Vec<Fragment>,
}

/// Malformed bytes that have just been written back. New neighbours could make them read differently:
/// in Shift_JIS, a stray 81 before a comma is two things, but before `|` it is one character.
struct Fragment {
    at: ByteOffset,
    len: usize,
    /// With what has followed it, up to the length of a character.
    bytes: Vec<u8>,
}

impl<Output: Write> Encoder<'_, Output> {
    fn write_spelled(&mut self, spelling: &[u8]) -> std::result::Result<(), EncodeError> {
        self.encoded.clear();
        match &mut self.shifting {
            Some(writer) => writer.write_spelled(spelling, &mut self.encoded),
            None => {
                if self.format.encoding.decode(spelling).is_none() {
                    self.fragments.push(Fragment {
                        at: self.start,
                        len: spelling.len(),
                        bytes: Vec::new(),
                    });
                }
                self.encoded.extend_from_slice(spelling);
            }
        }
        self.write_out()
    }

    /// Writes what is encoded, unless a fragment would swallow the start of it.
    fn write_out(&mut self) -> std::result::Result<(), EncodeError> {
        let encoding = self.format.encoding;
        for Fragment { at, len, bytes } in &mut self.fragments {
            bytes.extend(self.encoded.iter().take(LONGEST_CHARACTER - bytes.len()));
            let swallows =
                |end| *len < encoding.unit_len() || encoding.decode(&bytes[..end]).is_some();
            if (*len + 1..=bytes.len()).any(swallows) {
                return Err(EncodeError::Unwritable(Unwritable { at: *at, character: None }));
            }
        }
        self.fragments.retain(|fragment| fragment.bytes.len() < LONGEST_CHARACTER);
        write(self.output, &self.encoded)
    }

    fn finish(mut self) -> std::result::Result<(), EncodeError> {
        self.flush(true)?;
        self.encoded.clear();
        if let Some(writer) = self.shifting {
            writer.finish(&mut self.encoded);
        }
        write(self.output, &self.encoded)
    }

    fn flush(&mut self, is_complete: bool) -> std::result::Result<(), EncodeError> {
        let is_utf8 = self.format.encoding == Encoding::UTF_8;
        let len = if is_utf8 {
            self.gathered.len()
        } else {
            encoding_rs::Encoding::utf8_valid_up_to(&self.gathered)
        };
        if self.format.bare_cr {
            swap_line_ends(&mut self.gathered[..len]);
        }
        if is_utf8 {
            write(self.output, &self.gathered)?;
        } else {
            let valid = str::from_utf8(&self.gathered[..len]).unwrap_or_default();
            let unwritable = |at: usize| {
                EncodeError::Unwritable(Unwritable {
                    at: self.start + at,
                    character: valid[at..].chars().next(),
                })
            };
            self.encoded.clear();
            match &mut self.shifting {
                Some(writer) => writer.write(valid, &mut self.encoded),
                None => encode_exactly(valid, self.format.encoding, &mut self.encoded),
            }
            .map_err(unwritable)?;
            if self.gathered.len() - len > if is_complete { 0 } else { 3 } {
                return Err(unwritable(len));
            }
            self.write_out()?;
        }
        self.gathered.drain(..len);
        self.start += len;
        Ok(())
    }
}
