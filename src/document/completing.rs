//! The words that could finish the one before the cursor.

use super::selections::Subject;
use crate::base::{Progress, Result};
use crate::text::{ByteOffset, LineList};
use bstr::ByteSlice;
use foldhash::HashSet;

/// How far from a file's cursor words are looked for, each way.
pub const REACH: usize = 2 << 20;
const LONGEST_WORD: usize = 100;
const MOST: usize = 50;

pub fn is_letter(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || unicode_width::UnicodeWidthChar::width(character) == Some(0) && !character.is_control()
}

/// The letters just before the cursor.
pub fn beginning(at: Subject) -> String {
    let before = at.text().bytes(at.offset() - LONGEST_WORD..at.offset());
    let start = before.char_indices().rev().take_while(|&(.., it)| is_letter(it)).last();
    start.map(|(start, ..)| before[start..].to_str_lossy().into()).unwrap_or_default()
}

/// The longer words that start with `beginning`: text by text, and in each the nearest to its cursor
/// first. The one that the first text's cursor is in does not count.
pub fn words(
    beginning: &str,
    texts: &[(LineList, ByteOffset)],
    progress: &Progress,
) -> Result<Vec<String>> {
    let (mut words, mut seen) = (Vec::new(), HashSet::default());
    for (index, (text, cursor)) in texts.iter().enumerate() {
        progress.report(index, texts.len())?;
        let (bytes, here) = (text.bytes(*cursor - REACH..*cursor + REACH), cursor.0.min(REACH));
        let starts_word = |&start: &usize| {
            !bytes[..start].chars().next_back().is_some_and(is_letter)
                && (index > 0 || start + beginning.len() != here)
        };
        let mut starts = Vec::from_iter(bytes.find_iter(beginning).filter(starts_word));
        starts.sort_by_key(|start| start.abs_diff(here));
        for start in starts {
            let word: String =
                bytes[start..].chars().take(LONGEST_WORD).take_while(|&it| is_letter(it)).collect();
            if (beginning.len() + 1..LONGEST_WORD).contains(&word.len())
                && seen.insert(word.clone())
            {
                words.push(word);
            }
            if words.len() == MOST {
                return Ok(words);
            }
        }
    }
    Ok(words)
}
