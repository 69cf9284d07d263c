//! Telling where paragraphs start and end, in prose, comments, quotes and lists.
//!
//! A line is a prefix and then words. Each part of the prefix may be missing:
//!
//! ```text
//! ····// > ··1. words and more words
//!     signs  item
//! ```

use crate::document::operations::code::comments::CommentSigns;
use crate::text::{ByteOffset, Column, Line, Tabs, width_of};
use bstr::ByteSlice;
use std::ops::Range;

/// What a file's language adds to the signs that are known in any file.
#[derive(Clone, Copy, Default)]
pub struct Markup {
    pub comment: Option<CommentSigns>,
    pub is_markdown: bool,
}

/// The parts of a line before its words, as offsets into it.
#[derive(Clone)]
pub(super) struct Prefix {
    /// Comment and quote signs. Without any, it is empty and lies where the indentation ends.
    pub signs: Range<usize>,
    /// A list item's bullet or number, with the blanks up to the first word.
    pub item: Range<usize>,
}

impl Prefix {
    pub fn words_start(&self) -> usize {
        self.item.end
    }
}

/// Lines that are filled together. There is at least one.
pub(super) type Paragraph = Vec<(Line, Prefix)>;

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn run_len(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}

/// Whether the first `len` bytes of `text` are a whole word.
fn is_word(text: &[u8], len: usize) -> bool {
    len > 0 && text.get(len).is_none_or(|&next| is_blank(next))
}

impl Markup {
    pub(super) fn prefix(self, text: &[u8]) -> Prefix {
        let after_blanks = |at: usize| at + run_len(&text[at..], is_blank);
        let start = after_blanks(0);
        let mut end = start + self.comment_sign_len(&text[start..], start > 0);
        while let next = after_blanks(end)
            && let quotes = run_len(&text[next..], |byte| byte == b'>')
            && is_word(&text[next..], quotes)
        {
            end = next + quotes;
        }
        let item = after_blanks(end);
        Prefix { signs: start..end, item: item..after_blanks(item + bullet_len(&text[item..])) }
    }

    fn comment_sign_len(self, text: &[u8], is_indented: bool) -> usize {
        // The language's own sign needs no space after it, and has variants such as `;;` and `#!`.
        if let Some(CommentSigns { open, close: "" }) = self.comment
            && let Some(rest) = text.strip_prefix(open.as_bytes())
        {
            return open.len() + run_len(rest, |byte| byte == b'!' || open.ends_with(byte as char));
        }
        let is_known = |sign: &&str| match *sign {
            "#" => !self.is_markdown,
            "*" => is_indented && self.has_starred_comments(),
            _ => true,
        };
        let mut known = ["//!", "///", "//", "#", "*"].into_iter().filter(is_known);
        known
            .find(|sign| text.starts_with_str(sign) && is_word(text, sign.len()))
            .map_or(0, str::len)
    }

    /// Whether the language writes `/*`, then lines that start with ` *`, then ` */`.
    fn has_starred_comments(self) -> bool {
        self.comment.is_some_and(|signs| matches!(signs.open, "//" | "/*"))
    }

    /// Whether a line with these words after its signs is neither joined nor broken.
    fn is_left_alone(self, words: &[u8]) -> bool {
        let is_heading = is_word(words, run_len(words, |byte| byte == b'#'));
        let is_table_row =
            words.starts_with(b"|") || (self.is_markdown && words.contains_str(" | "));
        let is_rule = words.len() >= 3 && words.iter().all(|byte| b"-=*_~|:+ ".contains(byte));
        let is_comment_edge = matches!(self.comment_edges(words), (true, false))
            || (self.has_starred_comments() && words.starts_with(b"*/"));
        is_heading || is_table_row || is_rule || is_comment_edge
    }

    /// Whether `words` start with `/*`, and whether they end with `*/`.
    fn comment_edges(self, words: &[u8]) -> (bool, bool) {
        let is_starred = self.has_starred_comments();
        (is_starred && words.starts_with(b"/*"), is_starred && words.ends_with(b"*/"))
    }

    /// Whether `word` would still be read as a word at the start of a line with this prefix.
    pub(super) fn may_start_line(self, word: &[u8], prefix: &Prefix) -> bool {
        let is_prefix = |markup: Self| markup.prefix(word).words_start() > 0;
        // The language's sign counts only as the first on its line.
        let comment = self.comment.filter(|_| prefix.signs.is_empty());
        word[0].is_ascii_alphabetic()
            || !(is_prefix(Self { comment, ..self })
                || self.is_left_alone(word)
                || self.fence(word).is_some())
    }

    /// The backticks or tildes at the start of `words`, if they make a code fence.
    fn fence(self, words: &[u8]) -> Option<&[u8]> {
        let first =
            *words.first().filter(|&&byte| byte == b'`' || (byte == b'~' && self.is_markdown))?;
        let (fence, rest) = words.split_at(run_len(words, |byte| byte == first));
        (fence.len() >= 3 && !rest.contains(&b'`')).then_some(fence)
    }
}

/// The length of the `-`, `*`, `+`, `1.` or `1)` that starts a list item, or else zero.
fn bullet_len(text: &[u8]) -> usize {
    let digits = run_len(text, |byte| byte.is_ascii_digit());
    match (digits, text.get(digits)) {
        (0, Some(b'-' | b'*' | b'+')) | (1..=9, Some(b'.' | b')')) if is_word(text, digits + 1) => {
            digits + 1
        }
        _ => 0,
    }
}

/// A line's prefix as it looks, which is what decides whether two lines belong together.
struct PrefixLook {
    /// Without blanks, so that `> >` is `>>`.
    signs: Vec<u8>,
    /// Where the bullet is, or else the first word.
    start: Column,
    words: Column,
}

/// Gathers lines into paragraphs as they are handed to it in order.
pub(super) struct Gatherer<'a> {
    markup: Markup,
    tabs: &'a Tabs,
    paragraph: Paragraph,
    /// The look of its first line, or of its second if the first is an indented one.
    look: Option<PrefixLook>,
    /// Its last line ends with `*/`.
    has_closed_comment: bool,
    /// The signs and the backticks of the line that opened the code block that we are in.
    open_fence: Option<(Vec<u8>, Vec<u8>)>,
}

impl<'a> Gatherer<'a> {
    pub fn new(markup: Markup, tabs: &'a Tabs) -> Self {
        Self {
            markup,
            tabs,
            paragraph: Vec::new(),
            look: None,
            has_closed_comment: false,
            open_fence: None,
        }
    }

    /// Takes the next line, and returns the paragraph that ended just above it, if one did.
    pub fn push(&mut self, line: Line) -> Option<Paragraph> {
        let text = line.bytes(line.content());
        let prefix = self.markup.prefix(&text);
        let column_of = |offset: usize| Column(width_of(&text[..offset], Column(0), self.tabs));
        let look = PrefixLook {
            signs: text[prefix.signs.clone()]
                .iter()
                .copied()
                .filter(|&byte| !is_blank(byte))
                .collect(),
            start: column_of(prefix.item.start),
            words: column_of(prefix.words_start()),
        };
        let after_signs = text[prefix.item.start..].trim_ascii_end();
        if self.is_code(&look.signs, after_signs)
            || self.markup.is_left_alone(after_signs)
            || text[prefix.words_start()..].trim_ascii().is_empty()
        {
            return self.finish();
        }
        let (opens, closes) = self.markup.comment_edges(after_signs);
        let is_apart = std::mem::replace(&mut self.has_closed_comment, closes) || opens;
        let ended = if !is_apart && self.continues(&look) { None } else { self.finish() };
        if self.look.as_ref().is_none_or(|first| self.is_indented_first_line(first, &look)) {
            self.look = Some(look);
        }
        self.paragraph.push((line, prefix));
        ended
    }

    /// Whether the paragraph that is being gathered started before `offset`.
    pub fn has_lines_before(&self, offset: ByteOffset) -> bool {
        self.paragraph.first().is_some_and(|(first, _)| first.start < offset)
    }

    /// Ends the paragraph that is being gathered.
    pub fn finish(&mut self) -> Option<Paragraph> {
        self.look.take().map(|_| std::mem::take(&mut self.paragraph))
    }

    fn continues(&self, next: &PrefixLook) -> bool {
        let Some(look) = &self.look else { return false };
        if next.signs != look.signs || next.start < next.words {
            false
        } else if look.start < look.words {
            // As in Markdown, an item's text may hang or not, and four more columns make code.
            (look.start..look.words + 4).contains(&next.words)
        } else {
            // One stray blank is no change of indentation.
            next.words.0.abs_diff(look.words.0) <= 1 || self.is_indented_first_line(look, next)
        }
    }

    fn is_indented_first_line(&self, first: &PrefixLook, next: &PrefixLook) -> bool {
        let is_plain_prose = first.signs.is_empty() && first.start == first.words;
        self.paragraph.len() == 1 && is_plain_prose && next.words < first.words
    }

    /// Whether a line is a fence or lies between two.
    fn is_code(&mut self, signs: &[u8], words: &[u8]) -> bool {
        // A code block in a comment ends with the comment.
        self.open_fence.take_if(|(its_signs, _)| !signs.starts_with(its_signs));
        let fence = self.markup.fence(words);
        let Some((its_signs, opening)) = &self.open_fence else {
            self.open_fence = fence.map(|fence| (signs.to_vec(), fence.to_vec()));
            return fence.is_some();
        };
        if signs == its_signs && fence == Some(words) && words.starts_with(opening) {
            self.open_fence = None;
        }
        true
    }
}
