//! A whole window's pixels, and how two such pictures differ.

use crate::view::{Canvas, Grid, Rect, View};
use foldhash::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

/// No colour has this value, so a pixel that holds it differs from any that is painted.
const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Picture {
    pub area: Rect,
    pixels: Vec<u32>,
}

impl Picture {
    pub fn unknown(area: Rect) -> Self {
        Self { area, pixels: vec![UNKNOWN; area.area()] }
    }

    fn spans(
        &self,
        part: Rect,
    ) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator + use<> {
        let stride = self.area.width as usize;
        let start = move |y: i32| y as usize * stride + part.x as usize;
        (part.y..part.bottom()).map(move |y| start(y)..start(y) + part.width as usize)
    }

    pub fn rows(&self, part: Rect) -> impl Iterator<Item = &[u32]> {
        self.spans(part).map(|span| &self.pixels[span])
    }

    pub fn hash(&self, part: Rect) -> u64 {
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        self.rows(part).for_each(|row| row.hash(&mut hasher));
        hasher.finish()
    }

    pub fn paint(&mut self, view: &mut View, area: Rect) {
        let mut pixels = vec![0; area.area()];
        view.paint(Canvas { area, pixels: &mut pixels });
        for (span, row) in self.spans(area).zip(pixels.chunks(area.width as usize)) {
            self.pixels[span].copy_from_slice(row);
        }
    }

    pub fn take_from(&mut self, other: &Self, part: Rect) {
        self.spans(part)
            .for_each(|span| self.pixels[span.clone()].copy_from_slice(&other.pixels[span]));
    }

    pub fn move_rows(&mut self, from: Rect, to: Rect) {
        let rows = self.spans(from).zip(self.spans(to));
        let copy =
            |(from, to): (Range<usize>, Range<usize>)| self.pixels.copy_within(from, to.start);
        if to.y < from.y { rows.for_each(copy) } else { rows.rev().for_each(copy) }
    }

    /// The rows of text that `old` has higher up or lower down: where they were, and where they are.
    pub fn scrolled_from(&self, old: &Self, grid: Grid, damage: &[Rect]) -> Option<(Rect, Rect)> {
        let text = grid.area.right_edge(grid.area.right() - grid.left).intersection(self.area);
        let height = grid.cell.height;
        let damaged_height: i32 = damage.iter().map(|area| area.intersection(text).height).sum();
        if text.is_empty() || damaged_height < 4 * height {
            return None;
        }
        let rows = |rows: Range<i32>| Rect {
            y: text.y + rows.start * height,
            height: rows.len() as i32 * height,
            ..text
        };
        let hashes = |picture: &Self| {
            (0..text.height / height)
                .map(|row| picture.hash(rows(row..row + 1)))
                .collect::<Vec<_>>()
        };
        let ours = hashes(self);
        let theirs = hashes(old);
        let mut moved = HashMap::<i32, Vec<i32>>::default();
        for (row, hash) in (0..).zip(&ours).filter(|&(row, hash)| theirs[row as usize] != *hash) {
            let sources = (0..).zip(&theirs).filter(|&(_, their)| their == hash);
            sources.for_each(|(source, _)| moved.entry(source - row).or_default().push(row));
        }
        let (distance, moved) =
            moved.into_iter().max_by_key(|(distance, rows)| (rows.len(), *distance))?;
        let first = moved[0];
        let end = moved[moved.len() - 1] + 1;
        // A few chance matches far apart would spoil more rows than they mend.
        let intact = (first..end).filter(|&row| {
            ours[row as usize] == theirs[row as usize]
                && ours[row as usize] != theirs[(row + distance) as usize]
        });
        (moved.len() > intact.count())
            .then(|| (rows(first + distance..end + distance), rows(first..end)))
    }

    /// Rectangles of one colour each that turn `old` into this picture within `part`.
    pub fn flat_differences(&self, old: &Self, part: Rect) -> Vec<(u32, Rect)> {
        let mut patches: Vec<(u32, Rect)> = Vec::new();
        // The newest patch with each colour, left edge and width, which the next row may extend.
        let mut newest = HashMap::<(u32, i32, i32), usize>::default();
        for (y, (ours, theirs)) in (part.y..)
            .zip(self.rows(part).zip(old.rows(part)))
            .filter(|(_, (ours, theirs))| ours != theirs)
        {
            let mut end = 0;
            for run in ours.chunk_by(|left, right| left == right) {
                let start = end;
                end += run.len();
                if *run == theirs[start..end] {
                    continue;
                }
                let colour = run[0];
                let area = Rect::new(part.x + start as i32, y, run.len() as i32, 1);
                let key = (colour, area.x, area.width);
                match newest.get(&key).map(|&index| &mut patches[index].1) {
                    Some(above) if above.bottom() == y => above.height += 1,
                    _ => {
                        newest.insert(key, patches.len());
                        patches.push((colour, area));
                    }
                }
            }
        }
        patches
    }
}
