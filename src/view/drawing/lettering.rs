//! Which clusters are shaped as one, and which join their neighbours.
//!
//! Each piece is shaped alone and drawn in its own cells, so the cursor and the mouse need not know of it.

use crate::view::fonts::JOINER;
use std::ops::Range;
use unicode_joining_type::JoiningType::{
    DualJoining, JoinCausing, LeftJoining, RightJoining, Transparent,
};
use unicode_joining_type::get_joining_type;
use unicode_normalization::char::canonical_combining_class;

const WIDEST_LIGATURE: usize = 4;
/// The combining class of the sign that takes a consonant's vowel away, and so binds it to the next.
const VIRAMA: u8 = 9;

/// The clusters of a row whose look may depend on their neighbours.
#[derive(Default)]
pub struct Lettering {
    text: String,
    /// The bytes of each in `text`, and its tiles.
    pieces: Vec<(Range<usize>, Range<usize>)>,
}

/// Whether it is of a script that joins its letters, or forms conjuncts.
pub fn is_contextual(character: char) -> bool {
    matches!(character, '\u{600}'..='\u{dff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{1e900}'..='\u{1e95f}')
}

fn is_ligature(first: &str, second: &str) -> bool {
    let is_lam_alef = first.starts_with('ل')
        && joins(first, second)
        && second.starts_with(['ا', 'أ', 'إ', 'آ', 'ٱ']);
    // Tamil shows its virama as a dot, and binds nothing.
    let binds = |sign: char| canonical_combining_class(sign) == VIRAMA && sign != '\u{bcd}';
    is_lam_alef
        || (first.trim_end_matches(JOINER).ends_with(binds)
            && second.starts_with(char::is_alphabetic))
}

fn joins(first: &str, second: &str) -> bool {
    let last = first.chars().map(get_joining_type).rfind(|&it| it != Transparent);
    matches!(last, Some(DualJoining | LeftJoining | JoinCausing))
        && matches!(
            second.chars().next().map(get_joining_type),
            Some(DualJoining | RightJoining | JoinCausing)
        )
}

impl Lettering {
    pub fn add(&mut self, cluster: &str, tiles: Range<usize>) {
        let start = self.text.len();
        self.text.push_str(cluster);
        match self.pieces.last_mut() {
            Some((bytes, before))
                if before.end == tiles.start
                    && tiles.end - before.start <= WIDEST_LIGATURE
                    && is_ligature(&self.text[bytes.clone()], cluster) =>
            {
                (bytes.end, before.end) = (self.text.len(), tiles.end)
            }
            _ => self.pieces.push((start..self.text.len(), tiles)),
        }
    }

    /// Gives each piece with its tiles, and with a [`JOINER`] on each side where it joins. It is then empty.
    pub fn drain(&mut self, mut take: impl FnMut(&str, Range<usize>)) {
        let mut joined = String::new();
        let mut joins_before = false;
        for (index, (bytes, tiles)) in self.pieces.iter().enumerate() {
            let text = &self.text[bytes.clone()];
            let next = self.pieces.get(index + 1);
            let joins_after = next.is_some_and(|(bytes, after)| {
                after.start == tiles.end && joins(text, &self.text[bytes.clone()])
            });
            joined.clear();
            joined.extend(std::mem::replace(&mut joins_before, joins_after).then_some(JOINER));
            joined.push_str(text);
            joined.extend(joins_after.then_some(JOINER));
            take(&joined, tiles.clone());
        }
        self.text.clear();
        self.pieces.clear();
    }
}

#[cfg(test)]
#[test]
fn letters_join_as_their_script_has_it() {
    use crate::text::{Column, Tabs, clusters};
    // A dash stands for a joiner, and a caret for the non-joiner of Persian.
    for (word, pieces) in [
        ("سلام", "س- -لا م"),
        ("بَيت", "بَ- -ي- -ت"),
        ("می^رود", "م- -ی^ ر و د"),
        ("ಕ್ಕಿ", "ಕ್ಕಿ"),
        ("க்க", "க் க"),
    ] {
        let word = word.replace('^', "\u{200c}");
        let mut lettering = Lettering::default();
        let mut found = Vec::new();
        for it in clusters(word.as_bytes(), Column(0), &Tabs::every(1)) {
            lettering
                .add(&word[it.start.offset.0..it.end.offset.0], it.start.column.0..it.end.column.0);
        }
        lettering.drain(|text, _| found.push(text.replace(JOINER, "-").replace('\u{200c}', "^")));
        assert_eq!(found.join(" "), pieces);
    }
}
