//! A scrolling list with at most one row selected. Its owner keeps the rows.

use crate::commands::{Key, KeyName};
use std::ops::Range;

#[derive(Clone)]
pub struct List {
    len: usize,
    selected: Option<usize>,
    top: usize,
    /// How many rows fit.
    height: usize,
}

impl List {
    pub fn new(len: usize, height: usize) -> Self {
        Self { len, selected: None, top: 0, height: height.max(1) }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn set_len(&mut self, len: usize) {
        (self.len, self.selected) = (len, self.selected.filter(|&row| row < len));
        self.scroll(0);
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn selected(&self) -> Option<usize> {
        self.selected
    }

    pub fn visible(&self) -> Range<usize> {
        self.top..self.len.min(self.top + self.height)
    }

    /// Returns whether that is a change.
    pub fn set_height(&mut self, height: usize) -> bool {
        let has_changed = std::mem::replace(&mut self.height, height.max(1)) != self.height;
        if has_changed {
            self.scroll(0);
            self.selected.inspect(|&row| self.select(row));
        }
        has_changed
    }

    pub fn select(&mut self, row: usize) {
        self.selected = self.len.checked_sub(1).map(|last| row.min(last));
        let row = self.selected.unwrap_or(0);
        self.top = self.top.clamp((row + 1).saturating_sub(self.height), row);
    }

    /// Selects the next or the previous row, going round at the ends.
    pub fn cycle(&mut self, forward: bool) {
        let len = self.len.max(1);
        self.select(if forward {
            self.selected.map_or(0, |row| (row + 1) % len)
        } else {
            (self.selected.unwrap_or(0) + len - 1) % len
        });
    }

    pub fn scroll(&mut self, distance: isize) {
        self.scroll_to(self.top.saturating_add_signed(distance));
    }

    pub fn scroll_to(&mut self, top: usize) {
        self.top = top.min(self.len.saturating_sub(self.height));
    }

    /// Returns whether the key was one that moves the selection.
    pub fn navigate(&mut self, key: Key) -> bool {
        let row = self.selected.unwrap_or(0);
        self.select(match key.plain() {
            Some(KeyName::Up) => row.saturating_sub(1),
            Some(KeyName::Down) => self.selected.map_or(0, |row| row + 1),
            Some(KeyName::PageUp) => row.saturating_sub(self.height),
            Some(KeyName::PageDown) => row + self.height,
            Some(KeyName::Home) => 0,
            Some(KeyName::End) => self.len,
            _ => return false,
        });
        true
    }
}
