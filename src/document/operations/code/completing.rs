//! The words that could finish the one before the cursor.

use crate::document::selections::DocumentView;
use bstr::ByteSlice;

/// How far from a file's cursor words are looked for, each way.
pub const REACH: usize = 2 << 20;
const LONGEST_WORD: usize = 100;
const MOST: usize = 50;

fn is_letter(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || unicode_width::UnicodeWidthChar::width(character) == Some(0) && !character.is_control()
}

pub struct Completions {
    /// The letters just before the cursor.
    pub beginning: String,
    /// The longer words that start with them.
    pub found: Vec<String>,
}

impl Completions {
    pub fn new(view: DocumentView) -> Self {
        let before = view.text().bytes(view.offset() - LONGEST_WORD..view.offset());
        let start = before.char_indices().rev().take_while(|&(.., it)| is_letter(it)).last();
        let beginning = start.map(|(start, ..)| before[start..].to_str_lossy().into());
        Self { beginning: beginning.unwrap_or_default(), found: Vec::new() }
    }

    /// Adds the words of a text, those nearest to its cursor first. In the text that `is_typed_in`, the
    /// word at the cursor does not count.
    pub fn gather(&mut self, bytes: &[u8], cursor: usize, is_typed_in: bool) {
        let len = self.beginning.len();
        let starts_word = |&start: &usize| {
            !(bytes[..start].chars().next_back().is_some_and(is_letter)
                || (is_typed_in && start + len == cursor))
        };
        let mut starts = Vec::from_iter(bytes.find_iter(&self.beginning).filter(starts_word));
        starts.sort_by_key(|start| start.abs_diff(cursor));
        for start in starts {
            if self.found.len() == MOST {
                return;
            }
            let word = String::from_iter(
                bytes[start..].chars().take(LONGEST_WORD).take_while(|&it| is_letter(it)),
            );
            if (len + 1..LONGEST_WORD).contains(&word.len()) && !self.found.contains(&word) {
                self.found.push(word);
            }
        }
    }
}
