//! Rectangles of pixels.

/// A negative width or height counts as empty, so layout in a tiny window needs no special case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self { x, y, width: width.max(0), height: height.max(0) }
    }

    fn between(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self::new(left, top, right - left, bottom - top)
    }

    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn area(self) -> usize {
        self.width.max(0) as usize * self.height.max(0) as usize
    }

    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }

    /// How many steps across and down lead from a pixel into it.
    pub fn distance(self, (x, y): (i32, i32)) -> i32 {
        (self.x - x).max(x + 1 - self.right()).max(0)
            + (self.y - y).max(y + 1 - self.bottom()).max(0)
    }

    pub fn contains(self, (x, y): (i32, i32)) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        let right = self.right().min(other.right());
        let bottom = self.bottom().min(other.bottom());
        Self::between(self.x.max(other.x), self.y.max(other.y), right, bottom)
    }

    pub fn union(self, other: Self) -> Self {
        let right = self.right().max(other.right());
        let bottom = self.bottom().max(other.bottom());
        Self::between(self.x.min(other.x), self.y.min(other.y), right, bottom)
    }

    pub fn inset(self, x: i32, y: i32) -> Self {
        Self::new(self.x + x, self.y + y, self.width - 2 * x, self.height - 2 * y)
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        Self { x: self.x + x, y: self.y + y, ..self }
    }

    /// A rectangle of this size in the middle, no larger than `self`.
    pub fn centre(self, width: i32, height: i32) -> Self {
        let width = width.min(self.width);
        let height = height.min(self.height);
        Self::new(
            self.x + (self.width - width) / 2,
            self.y + (self.height - height) / 2,
            width,
            height,
        )
    }

    pub fn top_edge(mut self, thickness: i32) -> Self {
        self.cut_top(thickness)
    }

    pub fn bottom_edge(mut self, thickness: i32) -> Self {
        self.cut_bottom(thickness)
    }

    pub fn left_edge(mut self, thickness: i32) -> Self {
        self.cut_left(thickness)
    }

    pub fn right_edge(mut self, thickness: i32) -> Self {
        self.cut_right(thickness)
    }

    /// Takes a strip off the top, and returns it. All layout is done by such cuts.
    pub fn cut_top(&mut self, height: i32) -> Self {
        let strip = Self { height: height.min(self.height).max(0), ..*self };
        (self.y, self.height) = (strip.bottom(), self.height - strip.height);
        strip
    }

    pub fn cut_bottom(&mut self, height: i32) -> Self {
        let rest = self.cut_top(self.height - height);
        std::mem::replace(self, rest)
    }

    pub fn cut_left(&mut self, width: i32) -> Self {
        let strip = Self { width: width.min(self.width).max(0), ..*self };
        (self.x, self.width) = (strip.right(), self.width - strip.width);
        strip
    }

    pub fn cut_right(&mut self, width: i32) -> Self {
        let rest = self.cut_left(self.width - width);
        std::mem::replace(self, rest)
    }
}
