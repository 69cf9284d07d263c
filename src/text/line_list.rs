//! The text of a file, or any span of one.

use super::cells::is_continuation;
use super::store::{self, Text};
use super::tree::run::{MAX_RUN, Run, TextSize, count_newlines};
use super::tree::walk::Runs;
use super::tree::{self, NodeContent, Tree};
use super::units::{ByteOffset, LineNo};
use crate::base::overflow::Gathered;
use crate::base::{Progress, Result};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

/// A sequence of bytes that is addressed by line or by byte in O(log n).
///
/// It is a balanced tree of runs of immutable text. Cloning is O(1), and slicing or replacing a
/// span of any size is O(log n) and copies no text. A line ends after each `\n` and keeps its own
/// delimiter; the last may have none. Offsets and lines past the end are clamped to the end.
///
/// Text that enters a list is kept until the process exits, even when every list is gone. Past a
/// third of the free memory, it is kept in a nameless file in the user's cache folder.
///
/// ```
/// use remins::{ByteOffset, LineList, LineNo};
///
/// let mut list = LineList::from("one\ntwo\nthree");
/// let snapshot = list.clone();
/// let second = list.line_start(LineNo(1))..list.line_start(LineNo(2));
/// list.replace(second, &"2\n".into());
///
/// assert_eq!(list.to_vec(), b"one\n2\nthree");
/// assert_eq!(list.line_count(), 3);
/// assert_eq!(snapshot.line_at(ByteOffset(8)), LineNo(2));
/// ```
#[derive(Clone)]
pub struct LineList(Root);

/// Most spans in a history are a few typed bytes, and those need no allocation.
#[derive(Clone)]
enum Root {
    Run(Run),
    Tree(Tree),
}

impl LineList {
    /// An empty list.
    pub const fn new() -> Self {
        Self(Root::Run(Run::EMPTY))
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.size().bytes
    }

    /// Whether there are no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of lines, counting a last one that has no delimiter.
    pub fn line_count(&self) -> usize {
        self.newlines() + usize::from(self.is_unterminated())
    }

    /// Where a line starts.
    pub fn line_start(&self, line: LineNo) -> ByteOffset {
        let Some(newline) = line.0.checked_sub(1) else { return ByteOffset(0) };
        match self.find(newline, |size| size.newlines) {
            Some((run, before)) => {
                ByteOffset(before.bytes + run.after_newline(newline - before.newlines))
            }
            None => self.end(),
        }
    }

    /// The line that holds a byte.
    pub fn line_at(&self, offset: ByteOffset) -> LineNo {
        LineNo(match self.find(offset.0, |size| size.bytes) {
            Some((run, before)) => {
                before.newlines + count_newlines(&run.bytes()[..offset.0 - before.bytes])
            }
            None => self.newlines(),
        })
    }

    /// A span of the text, sharing its storage.
    #[inline]
    pub fn slice(&self, range: Range<ByteOffset>) -> Self {
        let range = self.clamp(range);
        if range.is_empty() {
            return Self::new();
        }
        if let Some((run, before)) = self.find(range.start, |size| size.bytes)
            && range.end - before.bytes <= run.len()
        {
            return Self(Root::Run(
                run.slice(range.start - before.bytes, range.end - before.bytes),
            ));
        }
        Self(Root::Tree(tree::slice(&self.to_tree(), range)))
    }

    /// Puts `inserted` in the place of `range`.
    #[inline]
    pub fn replace(&mut self, range: Range<ByteOffset>, inserted: &Self) {
        let range = self.clamp(range);
        let start = ByteOffset(range.start);
        if self.replace_runs(range, inserted).is_none_or(|byte_before| byte_before == b'\r') {
            self.keep_crlf_whole(start);
        }
        if inserted.last_byte() == Some(b'\r') {
            self.keep_crlf_whole(start + inserted.len());
        }
    }

    /// The bytes in order, in pieces of no particular length.
    pub fn chunks(&self) -> impl Iterator<Item = &'static [u8]> {
        self.runs(self.all()).chunks()
    }

    /// A copy of all the bytes.
    pub fn to_vec(&self) -> Vec<u8> {
        self.bytes(self.all()).into_owned()
    }
}

impl LineList {
    pub(crate) fn from_text(text: Text) -> Self {
        if text.len() <= MAX_RUN {
            return Self(Root::Run(Run::new(text)));
        }
        let runs: Vec<Run> = Run::covering(text).collect();
        let leaves = runs.len().div_ceil(tree::MAX);
        let leaf = |index: usize| {
            tree::leaf(
                runs[index * runs.len() / leaves..(index + 1) * runs.len() / leaves].to_vec(),
            )
        };
        Self::from_tree(tree::from_siblings((0..leaves).map(leaf).collect()))
    }

    pub(super) fn from_run(run: Run) -> Self {
        Self(Root::Run(run))
    }

    pub(super) fn from_tree(tree: Tree) -> Self {
        Self(Root::Tree(tree))
    }

    /// `count` spaces. All padding points at the same ones.
    pub(crate) fn blanks(count: usize) -> Self {
        static SPACES: LazyLock<Run> = LazyLock::new(|| Run::new(store::append(&[b' '; MAX_RUN])));
        if count <= MAX_RUN {
            return Self(Root::Run(SPACES.slice(0, count)));
        }
        let half = Self::blanks(count / 2);
        Self::concat([&half, &half, &Self::blanks(count % 2)])
    }

    pub(crate) fn concat<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut whole = Self::new();
        parts.into_iter().for_each(|part| whole.append(part));
        whole
    }

    /// Adds to the end.
    pub(crate) fn append(&mut self, more: &Self) {
        if more.is_empty() {
            return;
        }
        if self.is_empty() {
            *self = more.clone();
        } else if let (Root::Run(run), Root::Run(next)) = (&mut self.0, &more.0)
            && let Some(longer) = run.joined(*next)
        {
            *run = longer;
        } else {
            self.replace(self.end()..self.end(), more);
        }
    }

    #[inline]
    pub(crate) fn end(&self) -> ByteOffset {
        ByteOffset(self.len())
    }

    pub(crate) fn all(&self) -> Range<ByteOffset> {
        ByteOffset(0)..self.end()
    }

    pub(crate) fn newlines(&self) -> usize {
        self.size().newlines
    }

    pub(crate) fn crlfs(&self) -> usize {
        self.size().crlfs
    }

    pub(crate) fn byte(&self, offset: ByteOffset) -> Option<u8> {
        self.find(offset.0, |size| size.bytes)
            .map(|(run, before)| run.bytes()[offset.0 - before.bytes])
    }

    pub(crate) fn is_between_characters(&self, offset: ByteOffset) -> bool {
        !self.byte(offset).is_some_and(is_continuation)
    }

    /// `offset`, or the end of the character that it would cut.
    pub(crate) fn character_edge_from(&self, offset: ByteOffset) -> ByteOffset {
        (0..4).map(|on| offset + on).find(|&at| self.is_between_characters(at)).unwrap_or(offset)
    }

    #[inline]
    pub(crate) fn last_byte(&self) -> Option<u8> {
        let last = match &self.0 {
            Root::Run(run) => Some(*run),
            Root::Tree(root) => root.last_run(),
        };
        last?.bytes().last().copied()
    }

    /// Whether the last line lacks a delimiter.
    pub(crate) fn is_unterminated(&self) -> bool {
        self.last_byte().is_some_and(|byte| byte != b'\n')
    }

    pub(crate) fn is_line_start(&self, offset: ByteOffset) -> bool {
        offset.0 == 0 || self.byte(offset - 1) == Some(b'\n')
    }

    pub(crate) fn runs(&self, range: Range<ByteOffset>) -> Runs<'_> {
        match &self.0 {
            Root::Run(run) => Runs::of_run(run, self.clamp(range)),
            Root::Tree(root) => Runs::of_tree(root, self.clamp(range)),
        }
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Text> {
        self.runs(self.all()).pieces()
    }

    /// The bytes of a range in one slice, copied only if they do not lie end to end in the store.
    pub(crate) fn bytes(&self, range: Range<ByteOffset>) -> Cow<'static, [u8]> {
        let len = self.clamp(range.clone()).len();
        let mut pieces = self.runs(range).pieces().map(Text::bytes);
        let first = pieces.next().unwrap_or_default();
        if first.len() == len {
            return Cow::Borrowed(first);
        }
        let mut copy = Vec::with_capacity(len);
        std::iter::once(first).chain(pieces).for_each(|piece| copy.extend_from_slice(piece));
        Cow::Owned(copy)
    }

    /// The same for a range that may be too long to copy in memory.
    pub(crate) fn gathered(
        &self,
        range: Range<ByteOffset>,
        progress: &Progress,
    ) -> Result<Gathered> {
        if self.runs(range.clone()).pieces().nth(1).is_none() {
            return Ok(Gathered::InMemory(self.bytes(range)));
        }
        Gathered::new(self.clamp(range.clone()).len(), |output| {
            self.runs(range)
                .chunks()
                .try_for_each(|chunk| progress.check().and(Ok(output.write_all(chunk)?)))
        })
    }

    /// The one replacement that turns this text into `new`: what lies between their common ends.
    pub(crate) fn difference(&self, new: &Self) -> (Range<ByteOffset>, Self) {
        let (prefix, suffix) = self.common_ends(new);
        (ByteOffset(prefix)..self.end() - suffix, new.slice(ByteOffset(prefix)..new.end() - suffix))
    }

    pub(crate) fn starts_with(&self, prefix: &Self) -> bool {
        self.slice(prefix.all()).common_ends(prefix).0 == prefix.len()
    }

    pub(crate) fn has_same_bytes(&self, other: &Self) -> bool {
        self.len() == other.len() && self.starts_with(other)
    }

    /// How many bytes the two lists share at the start, and then at the end.
    pub(crate) fn common_ends(&self, other: &Self) -> (usize, usize) {
        let [ours, theirs] = [self, other].map(|list| list.pieces().collect::<Vec<_>>());
        let prefix = common_len(ours.iter().copied(), theirs.iter().copied(), false);
        let suffix = common_len(ours.into_iter().rev(), theirs.into_iter().rev(), true);
        (prefix, suffix.min(self.len().min(other.len()) - prefix))
    }

    #[inline]
    fn size(&self) -> TextSize {
        match &self.0 {
            Root::Run(run) => run.size(),
            Root::Tree(root) => root.size,
        }
    }

    #[inline]
    fn clamp(&self, range: Range<ByteOffset>) -> Range<usize> {
        let start = range.start.0.min(self.len());
        start..range.end.0.clamp(start, self.len())
    }

    #[inline]
    fn find(&self, target: usize, measure: impl Fn(TextSize) -> usize) -> Option<(Run, TextSize)> {
        match &self.0 {
            Root::Run(run) => (measure(run.size()) > target).then_some((*run, TextSize::default())),
            Root::Tree(root) => root.find(target, measure),
        }
    }

    /// The runs, if they fit in one leaf.
    #[inline]
    pub(super) fn as_runs(&self) -> Option<&[Run]> {
        match &self.0 {
            Root::Run(run) if run.len() == 0 => Some(&[]),
            Root::Run(run) => Some(std::slice::from_ref(run)),
            Root::Tree(root) => match &root.items {
                NodeContent::Runs(runs) => Some(runs),
                NodeContent::Children(_) => None,
            },
        }
    }

    fn to_tree(&self) -> Tree {
        match &self.0 {
            Root::Tree(root) => root.clone(),
            Root::Run(_) => tree::leaf(self.runs(self.all()).collect()),
        }
    }

    #[inline]
    fn tree_mut(&mut self) -> &mut Tree {
        if let Root::Run(_) = self.0 {
            self.0 = Root::Tree(self.to_tree());
        }
        match &mut self.0 {
            Root::Tree(root) => root,
            Root::Run(_) => unreachable!("replaced by a tree just above"),
        }
    }

    /// Returns the byte before `range` if it was at hand, which spares typing a second search.
    #[inline]
    fn replace_runs(&mut self, range: Range<usize>, inserted: &Self) -> Option<u8> {
        /// Past this many leaves, cutting the tree apart is cheaper than visiting each.
        const LEAVES_IN_PLACE: usize = 4;

        let Some(mut runs) = inserted.as_runs() else {
            self.splice(range, inserted);
            return None;
        };
        let root = self.tree_mut();
        let mut at = range.start;
        let mut remove = range.len();
        for leaf in 0..LEAVES_IN_PLACE {
            let (removed, byte_before) = tree::edit_leaf(root, at, remove, runs);
            tree::settle(root);
            remove -= removed;
            if remove == 0 {
                return byte_before.filter(|_| leaf == 0);
            }
            (at, runs) = (range.start + inserted.len(), &[]);
        }
        self.splice(at..at + remove, &Self::new());
        None
    }

    /// The tree counts a CRLF only within one run, so one that lies across `seam` is swapped for
    /// a whole one.
    ///
    /// Inserting `\r` in `"a\n"` leaves the runs `a`, `\r` and `\n`. This makes them `a` and `\r\n`.
    #[cold]
    fn keep_crlf_whole(&mut self, seam: ByteOffset) {
        let Some((run, before)) = self.find(seam.0, |size| size.bytes) else { return };
        let starts_run = before.bytes == seam.0 && seam.0 > 0;
        if starts_run && run.bytes()[0] == b'\n' && self.byte(seam - 1) == Some(b'\r') {
            let in_place = self.runs(seam - 1..seam + 1).pieces().find(|pair| pair.len() == 2);
            self.replace_runs(
                seam.0 - 1..seam.0 + 1,
                &in_place.map_or_else(|| "\r\n".into(), Self::from_text),
            );
        }
    }

    fn splice(&mut self, range: Range<usize>, inserted: &Self) {
        let before = self.slice(ByteOffset(0)..ByteOffset(range.start));
        let after = self.slice(ByteOffset(range.end)..self.end());
        *self = Self::new();
        let trees = [before, inserted.clone(), after]
            .into_iter()
            .filter(|part| !part.is_empty())
            .map(|part| part.to_tree());
        *self = trees.reduce(tree::join).map_or(Self::new(), Self::from_tree);
    }

    #[cfg(test)]
    pub(crate) fn assert_invariants(&self) {
        self.to_tree().assert_invariants(true);
        assert_eq!(self.crlfs(), memchr::memmem::find_iter(&self.to_vec(), "\r\n").count());
    }
}

/// The length of what two sequences of texts share. Texts at one address are not read, and one with
/// a spelling equals no other.
fn common_len(
    mut ours: impl Iterator<Item = Text>,
    mut theirs: impl Iterator<Item = Text>,
    backward: bool,
) -> usize {
    let take = |text: &mut Text, len: usize| {
        let (front, back) = text.split_at(if backward { text.len() - len } else { len });
        let taken;
        (taken, *text) = if backward { (back, front) } else { (front, back) };
        taken.bytes()
    };
    let mut our = Text::EMPTY;
    let mut their = Text::EMPTY;
    let mut shared = 0;
    loop {
        if our.len() == 0 {
            our = ours.next().unwrap_or(Text::EMPTY);
        }
        if their.len() == 0 {
            their = theirs.next().unwrap_or(Text::EMPTY);
        }
        let len = our.len().min(their.len()).min(MAX_RUN);
        if len == 0
            || ((our.is_spelled() || their.is_spelled()) && our.address() != their.address())
        {
            return shared;
        }
        let left = take(&mut our, len);
        let right = take(&mut their, len);
        if !std::ptr::eq(left, right) && left != right {
            let pairs = left.iter().zip(right);
            let same = |(left, right): &(&u8, &u8)| left == right;
            return shared
                + if backward {
                    pairs.rev().take_while(same).count()
                } else {
                    pairs.take_while(same).count()
                };
        }
        shared += len;
    }
}

impl Default for LineList {
    fn default() -> Self {
        Self::new()
    }
}

impl From<&[u8]> for LineList {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        if bytes.is_empty() { Self::new() } else { Self::from_text(store::append(bytes)) }
    }
}

impl From<&str> for LineList {
    fn from(text: &str) -> Self {
        text.as_bytes().into()
    }
}

/// Invalid UTF-8 is shown as `U+FFFD`.
impl fmt::Display for LineList {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&String::from_utf8_lossy(&self.bytes(self.all())))
    }
}

/// Shows sizes and never text, so that a trace is safe to share.
impl fmt::Debug for LineList {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "({} bytes, {} newlines)", self.len(), self.newlines())
    }
}
