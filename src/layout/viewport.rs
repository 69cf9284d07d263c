//! A pane's window onto its document, and the units of the screen.

use crate::history::{Bias, PositionMap};
use crate::text::{Column, Cursor};

#[derive(Clone, Copy, Debug)]
pub enum Scroll {
    Rows(isize),
    Columns(isize),
    /// From the top (0) to the bottom (1).
    Vertically(f64),
    Horizontally(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
}

/// A place on screen, in cells from the top left corner of a pane's text. It may lie outside.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub row: isize,
    pub x: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Viewport {
    pub size: Size,
    /// A place in the top row. It is a place in the text, so an edit above it does not move the view.
    pub(super) top: Cursor,
    pub(super) left: Column,
    pub(super) wraps: bool,
    /// Right-to-left text is drawn in its own order.
    pub(super) reorders: bool,
}

impl Default for Viewport {
    fn default() -> Self {
        let size = Size { rows: 24, columns: 80 };
        Self { size, top: Cursor::default(), left: Column(0), wraps: false, reorders: true }
    }
}

impl Viewport {
    pub fn wraps(&self) -> bool {
        self.wraps
    }

    pub fn with_wrap(self, wraps: bool) -> Self {
        Self { wraps, left: if wraps == self.wraps { self.left } else { Column(0) }, ..self }
    }

    pub fn with_reordering(self, reorders: bool) -> Self {
        Self { reorders, ..self }
    }

    /// `bias` says whether lines inserted at the very top come into view. At the top of the file
    /// they always do.
    pub fn carry(&mut self, maps: &[PositionMap], bias: Bias) {
        let bias = if self.top.offset.0 == 0 { Bias::Before } else { bias };
        self.top.offset = maps.iter().fold(self.top.offset, |offset, map| map.offset(offset, bias));
    }
}

impl Size {
    /// How many rows and columns a point lies outside, if `margin` cells at each edge count as that.
    pub fn overshoot(self, point: Point, margin: usize) -> (isize, isize) {
        let outside = |at: isize, len: usize| {
            at - at.min(len as isize - 1 - margin as isize).max(margin as isize)
        };
        (outside(point.row, self.rows), outside(point.x.floor() as isize, self.columns))
    }
}
