//! Laying out buttons so that none is lost in a small window.
//!
//! Those that do not fit in a row go on to the next. If the rows do not fit either, they get lower.

use crate::view::Rect;

pub struct Flow {
    /// The widths of the buttons in each row.
    rows: Vec<Vec<i32>>,
    gap: i32,
    row_height: i32,
}

impl Flow {
    /// For buttons of these widths, in a room that is `width` wide.
    pub fn new(widths: impl Iterator<Item = i32>, width: i32, row_height: i32, gap: i32) -> Self {
        let mut rows = Vec::<Vec<i32>>::new();
        let mut left = 0;
        for wanted in widths.map(|wanted| wanted.min(width)) {
            match rows.last_mut() {
                Some(row) if wanted <= left => row.push(wanted),
                _ => {
                    rows.push(vec![wanted]);
                    left = width;
                }
            }
            left -= wanted + gap;
        }
        Self { rows, gap, row_height }
    }

    pub fn row_count(&self) -> i32 {
        self.rows.len() as i32
    }

    pub fn height(&self) -> i32 {
        self.row_count() * (self.row_height + self.gap) - self.gap
    }

    /// Where each button goes, with the rows at the left of `area`.
    pub fn at_left(&self, area: Rect) -> Vec<Rect> {
        self.place(area, |row, _| row)
    }

    pub fn at_right(&self, area: Rect) -> Vec<Rect> {
        self.place(area, Rect::right_edge)
    }

    /// `align` gives the part of a row that its buttons take, from their width.
    fn place(&self, mut area: Rect, align: fn(Rect, i32) -> Rect) -> Vec<Rect> {
        let (row_height, gap_below) = match area.height < self.height() {
            true => (self.row_height.min(area.height / self.row_count().max(1)), 0),
            false => (self.row_height, self.gap),
        };
        let mut places = Vec::new();
        for widths in &self.rows {
            let width = widths.iter().map(|width| width + self.gap).sum::<i32>() - self.gap;
            let mut row = align(area.cut_top(row_height), width);
            area.cut_top(gap_below);
            for &width in widths {
                places.push(row.cut_left(width));
                row.cut_left(self.gap);
            }
        }
        places
    }
}
