//! Which lines and words differ between two texts.
//!
//! A text and an earlier state of it mostly point at the same bytes of the store. So two large texts are
//! first cut where they share an address, and only the short parts that differ are compared line by line.

use super::change::{Change, CursorAfter, with_delimiter};
use super::selections::DocumentView;
use crate::base::{Progress, Result, memory};
use crate::history::Kind;
use crate::text::{ByteOffset, Delimiter, LineList, LineNo, Position};
use bstr::ByteSlice;
use imara_diff::{Algorithm, Diff, InternedInput};
use std::borrow::Cow;
use std::ops::Range;

/// Texts that are longer than this together are cut, if they share an address.
const SHORT: usize = 128 << 10;
/// A shorter piece may be a key or a delimiter, whose address is used all over a text.
const SHORTEST_ANCHOR: usize = 32;
/// For [`DiffExtent::Near`], no more than this is compared line by line.
const MOST_FOR_A_GLANCE: usize = 8 << 20;
/// Words are compared only in so many bytes at a time.
const MOST_FOR_WORDS: usize = 8 << 10;
const BYTES_PER_LINE: usize = 96;

/// Lines of one text that stand where other lines do in the other. Either may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Hunk {
    pub own: Range<LineNo>,
    pub other: Range<LineNo>,
}

#[derive(Clone, PartialEq)]
pub enum DiffExtent {
    Whole,
    /// Only the hunks at these lines are needed, and quickly.
    Near(Range<LineNo>),
}

impl Hunk {
    pub fn flipped(&self) -> Self {
        Self { own: self.other.clone(), other: self.own.clone() }
    }

    /// Whether a cursor in this line is at it. One that has no lines is just above its line.
    pub fn is_at(&self, line: LineNo) -> bool {
        self.own.contains(&line) || self.own.start == line
    }

    fn texts(&self, [own, other]: [&LineList; 2]) -> [LineList; 2] {
        [(own, &self.own), (other, &self.other)].map(|(text, lines)| {
            text.slice(text.line_start(lines.start)..text.line_start(lines.end))
        })
    }
}

/// A line as it is compared: LF and CRLF are alike, but both differ from no delimiter.
#[derive(Default, PartialEq, Eq, Hash)]
struct Compared(Cow<'static, [u8]>, bool);

impl AsRef<[u8]> for Compared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// About how many bytes could be read in the time that [`hunks`] takes at worst. Where the same few
/// lines repeat, that grows with the square of the lines that lie between the first and the last difference.
pub fn worst_cost(texts: [&LineList; 2]) -> usize {
    let len = texts[0].len() + texts[1].len();
    if len > 8 * SHORT {
        return len;
    }
    let [own, other] = texts.map(|text| LineNo(0)..LineNo(text.line_count()));
    let lines = trimmed(Hunk { own, other }, texts)
        .map_or(0, |part| (part.own.end - part.own.start) + (part.other.end - part.other.start));
    len + lines * lines / 16
}

/// The hunks between the own text and the other, in order.
pub fn hunks(texts: [&LineList; 2], effort: &DiffExtent, progress: &Progress) -> Result<Vec<Hunk>> {
    let [own, other] = texts.map(|text| LineNo(0)..LineNo(text.line_count()));
    let mut found = Vec::<Hunk>::new();
    let mut waiting = vec![Hunk { own, other }];
    while let Some(part) = waiting.pop() {
        progress.check()?;
        let is_far = matches!(effort, DiffExtent::Near(lines) if part.own.start > lines.end || part.own.end < lines.start);
        let Some(part) = (!is_far).then(|| trimmed(part, texts)).flatten() else { continue };
        let parts = part.texts(texts);
        let start = (part.own.start, part.other.start);
        let len = parts[0].len() + parts[1].len();
        let count = parts[0].line_count();
        let is_too_long = *effort != DiffExtent::Whole && len > MOST_FOR_A_GLANCE;
        let in_step = (is_too_long && count > 1 && count == parts[1].line_count())
            .then_some((count / 2, count / 2));
        if let Some((own, other)) =
            (len > SHORT).then(|| shared_place(&parts)).flatten().or(in_step)
        {
            let own = start.0 + own;
            let other = start.1 + other;
            waiting.push(Hunk { own: own..part.own.end, other: other..part.other.end });
            waiting.push(Hunk { own: start.0..own, other: start.1..other });
            continue;
        }
        for hunk in if is_too_long { vec![part] } else { by_lines(&parts, start, progress)? } {
            match found.last_mut() {
                Some(last) if last.own.end == hunk.own.start => {
                    (last.own.end, last.other.end) = (hunk.own.end, hunk.other.end)
                }
                _ => found.push(hunk),
            }
        }
    }
    Ok(found)
}

/// Without the whole lines that both sides begin or end with. `None` if they are the same.
fn trimmed(part: Hunk, texts: [&LineList; 2]) -> Option<Hunk> {
    let [own, other] = part.texts(texts);
    let (prefix, suffix) = own.common_ends(&other);
    let head = own.line_at(ByteOffset(prefix)).0;
    let tail = LineNo(own.line_count()) - (own.line_at(own.end() - suffix) + 1);
    let inner = |lines: Range<LineNo>| lines.start + head..lines.end - tail;
    (prefix < own.len().max(other.len()))
        .then(|| Hunk { own: inner(part.own), other: inner(part.other) })
}

/// A line near the middle of the first text, and the line of the second that has the same bytes of the store.
fn shared_place([own, other]: &[LineList; 2]) -> Option<(usize, usize)> {
    let count = own.line_count();
    [count / 2, count / 3, 2 * count / 3].into_iter().filter(|&line| line > 0).find_map(|line| {
        let start = own.line_start(LineNo(line));
        let piece = own.runs(start..start + SHORTEST_ANCHOR).pieces().next();
        let address = piece.filter(|it| it.len() == SHORTEST_ANCHOR)?.address();
        let mut passed = ByteOffset(0);
        let holder = other.pieces().find(|piece| {
            passed += piece.len();
            piece.addresses().contains(&address)
        })?;
        Some((line, other.line_at(passed - (holder.addresses().end - address)).0))
    })
}

/// `start` is where the two parts begin in their texts.
fn by_lines(
    [own, other]: &[LineList; 2],
    start: (LineNo, LineNo),
    progress: &Progress,
) -> Result<Vec<Hunk>> {
    memory::ensure_room(
        (own.line_count() + other.line_count()) * BYTES_PER_LINE,
        "Comparing so many lines",
    )?;
    fn lines(text: &LineList, progress: &Progress) -> impl Iterator<Item = Compared> {
        let lines = text.lines_from(LineNo(0)).take_while(|_| !progress.is_cancelled());
        lines.map(|line| Compared(line.bytes(line.content()), line.has_delimiter()))
    }
    let mut input = InternedInput::default();
    input.update_before(lines(other, progress));
    input.update_after(lines(own, progress));
    progress.check()?;
    let mut diff = Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_lines(&input);
    let from =
        |first: LineNo, lines: Range<u32>| first + lines.start as usize..first + lines.end as usize;
    Ok(diff
        .hunks()
        .map(|it| Hunk { own: from(start.0, it.after), other: from(start.1, it.before) })
        .collect())
}

/// The hunks that touch some lines.
pub fn within<'a>(hunks: &'a [Hunk], lines: &Range<LineNo>) -> &'a [Hunk] {
    let first = hunks.partition_point(|it| it.own.end < lines.start);
    &hunks[first..hunks.partition_point(|it| it.own.start <= lines.end).max(first)]
}

/// The line of the other text that stands where `line` does.
pub fn counterpart(hunks: &[Hunk], line: LineNo) -> LineNo {
    match hunks[..hunks.partition_point(|it| it.own.start <= line)].last() {
        Some(hunk @ Hunk { own, other }) if hunk.is_at(line) => {
            (other.start + (line - own.start)).min(other.end)
        }
        Some(Hunk { own, other }) => other.end + (line - own.end),
        None => line,
    }
}

/// The bytes of the own text that the other lacks, in a hunk's lines. Of a long hunk only `wanted` is
/// looked at, and each line is compared with the one that is as far down the other side.
pub fn words(texts: [&LineList; 2], hunk: &Hunk, wanted: &[LineNo]) -> Vec<Range<ByteOffset>> {
    let is_short =
        |it: &Hunk| it.texts(texts).iter().all(|text| (1..MOST_FOR_WORDS).contains(&text.len()));
    let pair = |&line: &LineNo| {
        let other = hunk.other.start + (line - hunk.own.start);
        (hunk.own.contains(&line) && other < hunk.other.end)
            .then(|| Hunk { own: line..line + 1, other: other..other + 1 })
    };
    let parts = if is_short(hunk) {
        vec![hunk.clone()]
    } else {
        wanted.iter().filter_map(pair).filter(is_short).collect()
    };
    parts
        .iter()
        .flat_map(|part| by_words(part.texts(texts), texts[0].line_start(part.own.start)))
        .collect()
}

fn by_words(texts: [LineList; 2], start: ByteOffset) -> Vec<Range<ByteOffset>> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let [own, other] = texts.map(|text| text.to_vec());
    let [own, other] = [&own, &other].map(|bytes| {
        let is_one_word = |left: &u8, right: &u8| {
            (is_letter(left) && is_letter(right)) || [*left, *right] == *b"\r\n"
        };
        Vec::from_iter(bytes.chunk_by(is_one_word))
    });
    let mut input = InternedInput::default();
    input.update_before(other.iter().map(|word| word.trim_start_with(|it| it == '\r')));
    input.update_after(own.iter().map(|word| word.trim_start_with(|it| it == '\r')));
    let offset = |word: u32| start + own[..word as usize].iter().map(|word| word.len()).sum();
    Diff::compute(Algorithm::Myers, &input)
        .hunks()
        .map(|it| offset(it.after.start)..offset(it.after.end))
        .collect()
}

/// Puts the other text's lines of a hunk in the place of the document's own.
pub fn take_over(view: DocumentView, other: &LineList, hunk: &Hunk) -> Change {
    let [_, mut lines] = hunk.texts([view.text(), other]);
    if Delimiter::prevailing(other) != Some(view.delimiter()) {
        lines = with_delimiter(&lines, view.delimiter());
    }
    Change {
        cursor: CursorAfter::At(Position::line_start(hunk.own.start)),
        whole_lines: true,
        ..Change::new("take over", Kind::Replace, view.range_of(&hunk.own), lines)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(own: &LineList, other: &LineList, effort: DiffExtent) -> Vec<Hunk> {
        hunks([own, other], &effort, &Progress::default()).unwrap()
    }

    fn numbered(count: usize) -> LineList {
        String::from_iter((0..count).map(|it| format!("this is line number {it}\n")))
            .as_str()
            .into()
    }

    #[test]
    fn taking_over_every_hunk_gives_the_other_text() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let other = numbered(if seed % 10 == 0 { 20_000 } else { random.usize(..8) });
            let mut own = other.clone();
            for _ in 0..random.usize(..6) {
                let [start, from] = [(); 2].map(|()| ByteOffset(random.usize(..=own.len())));
                let moved = own.slice(from..from + random.usize(..3) * random.usize(..2000));
                own.replace(start..start + random.usize(..40), &moved);
            }
            for hunk in between(&own, &other, DiffExtent::Whole).iter().rev() {
                let range = own.line_start(hunk.own.start)..own.line_start(hunk.own.end);
                own.replace(range, &hunk.texts([&own, &other])[1]);
            }
            assert!(own.to_vec() == other.to_vec(), "seed {seed}");
        }
    }

    #[test]
    fn far_apart_edits_in_a_large_text_are_found_exactly() {
        let other = numbered(500_000);
        let mut own = other.clone();
        for line in [499_000, 250_000, 10] {
            let start = own.line_start(LineNo(line));
            own.replace(start..start, &"new\n".into());
        }
        let lines = |effort| {
            Vec::from_iter(
                between(&own, &other, effort).iter().map(|it| (it.own.start.0, it.own.end.0)),
            )
        };
        assert_eq!(lines(DiffExtent::Whole), [(10, 11), (250_001, 250_002), (499_002, 499_003)]);
        assert_eq!(lines(DiffExtent::Near(LineNo(498_900)..LineNo(499_100))), [(499_002, 499_003)]);
    }

    #[test]
    fn only_the_words_that_differ_are_named_and_line_ends_are_no_difference() {
        let [own, other] =
            ["same\nlet total = 12;\n", "same\r\nlet sum = 12;\r\n"].map(LineList::from);
        let [hunk] = &between(&own, &other, DiffExtent::Whole)[..] else { panic!("one hunk") };
        assert_eq!(words([&own, &other], hunk, &[]), [ByteOffset(9)..ByteOffset(14)]);
    }
}
