//! Giving back their [spellings](crate::text::store::spelling) to characters that went through another program.
//!
//! A shell command reads and writes plain UTF-8, so its output has new addresses and no spellings.
//! Which character came from which has to be inferred: a line that came back whole is that line,
//! wherever it now stands, and in the other lines the n-th `∫` is the n-th that went in.

use super::rewriter::{Edits, Rewriter};
use crate::text::line::Line;
use crate::text::line_list::LineList;
use crate::text::store::spelling;
use crate::text::units::{ByteOffset, LineNo};
use bstr::ByteSlice;
use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;

/// `output`, with each character that `input` spells in more than the usual way taken from there.
pub fn respelled(mut output: LineList, input: &LineList) -> LineList {
    if !spelling::is_in_use() {
        return output;
    }
    let spelled = input.pieces().filter(|piece| piece.is_spelled());
    let characters: HashSet<char> = spelled.flat_map(|piece| piece.bytes().chars()).collect();
    if characters.is_empty() {
        return output;
    }
    let old_lines = lines_with(&characters, input);
    let new_lines = lines_with(&characters, &output);

    let mut by_content = HashMap::<_, VecDeque<usize>>::new();
    for (index, line) in old_lines.iter().enumerate() {
        by_content.entry(line.bytes(line.content())).or_default().push_back(index);
    }
    let take_twin = |line: &Line| by_content.get_mut(&line.bytes(line.content()))?.pop_front();
    let twins: Vec<Option<usize>> = new_lines.iter().map(take_twin).collect();

    let came_back: HashSet<usize> = twins.iter().flatten().copied().collect();
    let mut by_character = HashMap::<_, VecDeque<_>>::new();
    for (_, line) in old_lines.iter().enumerate().filter(|(index, _)| !came_back.contains(index)) {
        for (character, place) in places(&characters, line) {
            by_character.entry(character).or_default().push_back(place);
        }
    }

    let mut rewriter = Rewriter::new(&output);
    for (line, twin) in new_lines.iter().zip(twins) {
        if let Some(twin) = twin {
            rewriter.replace(line.content()).push_list(&old_lines[twin].to_list());
            continue;
        }
        for (character, place) in places(&characters, line) {
            if let Some(old) = by_character.get_mut(&character).and_then(VecDeque::pop_front) {
                rewriter.replace(place).push_list(&input.slice(old));
            }
        }
    }
    if let Some(Edits { range, inserted, .. }) = rewriter.finish() {
        output.replace(range, &inserted);
    }
    output
}

fn lines_with(characters: &HashSet<char>, text: &LineList) -> Vec<Line> {
    text.lines_from(LineNo(0)).filter(|line| !places(characters, line).is_empty()).collect()
}

/// Where any of `characters` stands in a line.
fn places(characters: &HashSet<char>, line: &Line) -> Vec<(char, Range<ByteOffset>)> {
    let content = line.bytes(line.content());
    let mut places = Vec::new();
    for (start, end, character) in content.char_indices() {
        // A bad byte is reported as `U+FFFD` too, but it is not that character.
        let is_sound = || str::from_utf8(&content[start..end]).is_ok();
        if !character.is_ascii() && characters.contains(&character) && is_sound() {
            places.push((character, line.start + start..line.start + end));
        }
    }
    places
}
