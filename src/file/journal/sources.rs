//! Which addresses of the store are on disk already, and where.

use super::record::Piece;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Base,
    Journal,
}

#[derive(Clone, Copy)]
pub struct PlaceOnDisk {
    pub home: Home,
    pub start: usize,
    pub len: usize,
}

impl PlaceOnDisk {
    pub fn piece(self) -> Piece {
        let Self { home, start, len } = self;
        match home {
            Home::Base => Piece::Base { start, len },
            Home::Journal => Piece::Journal { start, len },
        }
    }
}

/// Stretches of addresses that do not overlap, by their first address.
#[derive(Default)]
pub struct Sources(BTreeMap<usize, PlaceOnDisk>);

impl Sources {
    /// Where the front of `addresses` is on disk, or else how long the stretch is that is not.
    pub fn find(&self, addresses: Range<usize>) -> Result<PlaceOnDisk, usize> {
        if let Some((&first, known)) = self.0.range(..=addresses.start).next_back()
            && let skipped = addresses.start - first
            && skipped < known.len
        {
            return Ok(PlaceOnDisk {
                home: known.home,
                start: known.start + skipped,
                len: addresses.len().min(known.len - skipped),
            });
        }
        Err(self
            .0
            .range(addresses.clone())
            .next()
            .map_or(addresses.len(), |(&next, _)| next - addresses.start))
    }

    /// Where those parts of `addresses` are that are on disk.
    pub fn within(&self, mut addresses: Range<usize>) -> impl Iterator<Item = PlaceOnDisk> {
        let parts = std::iter::from_fn(move || {
            let part = (!addresses.is_empty()).then(|| self.find(addresses.clone()))?;
            addresses.start += part.map_or_else(|len| len, |source| source.len);
            Some(part)
        });
        parts.flatten()
    }

    /// The stretches of `bytes` that are on no disk.
    pub fn unknown_in<'a>(&self, mut bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        std::iter::from_fn(move || {
            while !bytes.is_empty() {
                let address = bytes.as_ptr().addr();
                match self.find(address..address + bytes.len()) {
                    Ok(source) => bytes = &bytes[source.len..],
                    Err(len) => return bytes.split_off(..len),
                }
            }
            None
        })
    }

    /// Notes where text is on disk. Parts of it that have a place already keep that one.
    pub fn learn(&mut self, address: usize, source: PlaceOnDisk) {
        let mut done = 0;
        while done < source.len {
            done += match self.find(address + done..address + source.len) {
                Ok(known) => known.len,
                Err(len) => {
                    self.0.insert(
                        address + done,
                        PlaceOnDisk { start: source.start + done, len, ..source },
                    );
                    len
                }
            };
        }
    }
}
