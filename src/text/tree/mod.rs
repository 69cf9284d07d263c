//! A B-tree of runs whose nodes are shared copy-on-write.
//!
//! Every change has the same form: go down one path, let a node become too full or too empty, and
//! have its parent [`mend`] it on the way back. [`settle`] does the same for the root.
//!
//! Invariants: all leaves lie at one depth; a node other than the root holds [`MIN`] to [`MAX`]
//! items; no run is empty; a node's size is the sum of its items.

pub mod run;
pub mod walk;

use run::{Run, TextSize};
use std::ops::Range;
// Unlike the standard one it has no weak count, so finding a node unshared takes no atomic write.
use triomphe::Arc;

pub const MAX: usize = 20;
const MIN: usize = MAX / 4;

pub type Tree = Arc<Node>;

pub struct Node {
    pub size: TextSize,
    pub items: NodeContent,
    finger: Finger,
}

/// The item that was last edited, and the bytes before it. The next edit is usually in it too.
/// Whatever changes an earlier item must put it back to the default, which is always right.
#[derive(Clone, Copy, Default)]
struct Finger {
    index: usize,
    before: usize,
}

impl Finger {
    /// As [`locate`], and points at what it finds.
    #[inline]
    fn locate<T>(
        &mut self,
        items: &[T],
        offset: usize,
        len: impl Fn(&T) -> usize,
    ) -> (usize, usize) {
        let start = if offset > self.before { *self } else { Self::default() };
        let (skipped, within) = locate(&items[start.index..], offset - start.before, len);
        *self = Self { index: start.index + skipped, before: offset - within };
        (self.index, within)
    }
}

pub enum NodeContent {
    Runs(Vec<Run>),
    Children(Vec<Tree>),
}

impl Clone for Node {
    /// A node is copied only to be changed, so the copy has room to grow.
    fn clone(&self) -> Self {
        fn roomy<T: Clone>(items: &[T]) -> Vec<T> {
            let mut copy = Vec::with_capacity(items.len() + 2);
            copy.extend_from_slice(items);
            copy
        }
        let items = match &self.items {
            NodeContent::Runs(runs) => NodeContent::Runs(roomy(runs)),
            NodeContent::Children(children) => NodeContent::Children(roomy(children)),
        };
        Self { items, ..*self }
    }
}

pub fn leaf(runs: Vec<Run>) -> Tree {
    Arc::new(Node {
        size: runs.iter().map(|run| run.size()).sum(),
        items: NodeContent::Runs(runs),
        finger: Finger::default(),
    })
}

fn branch(children: Vec<Tree>) -> Tree {
    Arc::new(Node {
        size: children.iter().map(|child| child.size).sum(),
        items: NodeContent::Children(children),
        finger: Finger::default(),
    })
}

impl Node {
    #[inline]
    fn count(&self) -> usize {
        match &self.items {
            NodeContent::Runs(runs) => runs.len(),
            NodeContent::Children(children) => children.len(),
        }
    }

    fn height(&self) -> usize {
        match &self.items {
            NodeContent::Runs(_) => 0,
            NodeContent::Children(children) => children[0].height() + 1,
        }
    }

    /// Adds the items of a node of the same height, in front or behind.
    fn absorb(&mut self, other: &Self, end: TreeEnd) {
        let at = if end == TreeEnd::Front { 0 } else { self.count() };
        match (&mut self.items, &other.items) {
            (NodeContent::Runs(runs), NodeContent::Runs(more)) => {
                drop(runs.splice(at..at, more.iter().copied()))
            }
            (NodeContent::Children(children), NodeContent::Children(more)) => {
                drop(children.splice(at..at, more.iter().cloned()))
            }
            _ => unreachable!("nodes of one height hold the same kind of item"),
        }
        (self.size, self.finger) = (self.size + other.size, Finger::default());
    }

    /// The fewest nodes that can hold the items, evenly filled.
    fn divided(&self) -> Vec<Tree> {
        let count = self.count();
        let parts = self.count().div_ceil(MAX);
        let part = |index: usize| {
            let range = index * count / parts..(index + 1) * count / parts;
            match &self.items {
                NodeContent::Runs(runs) => leaf(runs[range].to_vec()),
                NodeContent::Children(children) => branch(children[range].to_vec()),
            }
        };
        (0..parts).map(part).collect()
    }

    pub fn last_run(&self) -> Option<Run> {
        match &self.items {
            NodeContent::Runs(runs) => runs.last().copied(),
            NodeContent::Children(children) => children.last()?.last_run(),
        }
    }

    /// The run in which the running total of `measure` passes `target`, and the size before it.
    #[inline]
    pub fn find(
        &self,
        target: usize,
        measure: impl Fn(TextSize) -> usize,
    ) -> Option<(Run, TextSize)> {
        let mut node = self;
        let mut before = TextSize::default();
        let mut passes = |size: TextSize| {
            let passed = measure(before) + measure(size) > target;
            if !passed {
                before = before + size;
            }
            passed
        };
        loop {
            match &node.items {
                NodeContent::Children(children) => {
                    node = children.iter().find(|child| passes(child.size))?
                }
                NodeContent::Runs(runs) => {
                    return Some((*runs.iter().find(|run| passes(run.size()))?, before));
                }
            }
        }
    }
}

/// Restores the bounds of one child by merging it with a neighbour or dividing it.
fn mend(children: &mut Vec<Tree>, mut index: usize) {
    if children[index].count() < MIN && children.len() > 1 {
        index = index.min(children.len() - 2);
        let next = children.remove(index + 1);
        Arc::make_mut(&mut children[index]).absorb(&next, TreeEnd::Back);
    }
    if children[index].count() > MAX {
        let parts = children[index].divided();
        children.splice(index..=index, parts);
    }
}

/// Makes the tree taller or shorter until the root is within bounds.
#[inline]
pub fn settle(root: &mut Tree) {
    loop {
        *root = match &root.items {
            _ if root.count() > MAX => branch(root.divided()),
            NodeContent::Children(children) if children.len() == 1 => children[0].clone(),
            _ => return,
        };
    }
}

/// A tree over nodes of one height, each within bounds.
pub fn from_siblings(siblings: Vec<Tree>) -> Tree {
    let mut root = branch(siblings);
    settle(&mut root);
    root
}

#[derive(Clone, Copy, PartialEq)]
enum TreeEnd {
    Front,
    Back,
}

pub fn join(left: Tree, right: Tree) -> Tree {
    let left_height = left.height();
    let right_height = right.height();
    let (mut tall, short, end) = if left_height >= right_height {
        (left, right, TreeEnd::Back)
    } else {
        (right, left, TreeEnd::Front)
    };
    graft(&mut tall, &short, left_height.abs_diff(right_height), end);
    settle(&mut tall);
    tall
}

fn graft(tree: &mut Tree, short: &Node, levels_down: usize, end: TreeEnd) {
    let node = Arc::make_mut(tree);
    match &mut node.items {
        NodeContent::Children(children) if levels_down > 0 => {
            let index = if end == TreeEnd::Front { 0 } else { children.len() - 1 };
            graft(&mut children[index], short, levels_down - 1, end);
            mend(children, index);
            (node.size, node.finger) = (node.size + short.size, Finger::default());
        }
        _ => node.absorb(short, end),
    }
}

/// The bytes in `range`, which is not empty. Only the nodes along its two edges are new.
pub fn slice(tree: &Tree, range: Range<usize>) -> Tree {
    if range.len() == tree.size.bytes {
        return tree.clone();
    }
    match &tree.items {
        NodeContent::Runs(runs) => {
            let (first, start) = locate(runs, range.start + 1, |run| run.len());
            let (last, end) = locate(runs, range.end, |run| run.len());
            let mut part = runs[first..=last].to_vec();
            part[last - first] = runs[last].split_at(end).0;
            part[0] = part[0].split_at(start - 1).1;
            leaf(part)
        }
        NodeContent::Children(children) => {
            let (first, start) = locate(children, range.start + 1, |child| child.size.bytes);
            let (last, end) = locate(children, range.end, |child| child.size.bytes);
            if first == last {
                return slice(&children[first], start - 1..end);
            }
            let mut part = slice(&children[first], start - 1..children[first].size.bytes);
            if last - first > 1 {
                part = join(part, from_siblings(children[first + 1..last].to_vec()));
            }
            join(part, slice(&children[last], 0..end))
        }
    }
}

/// The first item that reaches `offset`, and how far into it that is.
#[inline]
pub fn locate<T>(items: &[T], mut offset: usize, len: impl Fn(&T) -> usize) -> (usize, usize) {
    let mut index = 0;
    while index + 1 < items.len() && offset > len(&items[index]) {
        offset -= len(&items[index]);
        index += 1;
    }
    (index, offset)
}

/// Removes up to `remove` bytes at `at`, as far as one leaf reaches, and puts `insert` there.
/// Returns how many were removed, and the byte before `at` if that leaf has it. The caller must
/// [`settle`] the root.
pub fn edit_leaf(tree: &mut Tree, at: usize, remove: usize, insert: &[Run]) -> (usize, Option<u8>) {
    let Node { size, items, finger } = Arc::make_mut(tree);
    match items {
        NodeContent::Children(children) => {
            // An insertion between leaves goes to the left one, where it may extend a run.
            let bias = usize::from(remove > 0);
            let (index, within) = finger.locate(children, at + bias, |child| child.size.bytes);
            let others = *size - children[index].size;
            let outcome = edit_leaf(&mut children[index], within - bias, remove, insert);
            *size = others + children[index].size;
            if !(MIN..=MAX).contains(&children[index].count()) {
                mend(children, index);
                *finger = Finger::default();
            }
            outcome
        }
        NodeContent::Runs(runs) => {
            let (index, within) = finger.locate(runs, at, |run| run.len());
            let byte_before = within.checked_sub(1).map(|last| runs[index].bytes()[last]);
            if let Some(run) = runs.get_mut(index)
                && let Some(edited) = edit_end_of_run(*run, within, remove, insert)
            {
                *size = *size - run.size() + edited.size();
                *run = edited;
                return (remove, byte_before);
            }
            let removed = remove.min(size.bytes - at);
            edit_runs(runs, index, within, removed, insert);
            (*size, *finger) = (runs.iter().map(|run| run.size()).sum(), Finger::default());
            (removed, byte_before)
        }
    }
}

/// Typing and Backspace, which leave one run in the place of one.
#[inline]
fn edit_end_of_run(run: Run, within: usize, remove: usize, insert: &[Run]) -> Option<Run> {
    match insert {
        _ if within + remove != run.len() => None,
        [typed] if remove == 0 => run.joined(*typed),
        [] if within > 0 => Some(run.split_at(within).0),
        _ => None,
    }
}

fn edit_runs(runs: &mut Vec<Run>, index: usize, within: usize, remove: usize, insert: &[Run]) {
    // Doubling would leave most of a leaf empty, and snapshots keep many leaves.
    if runs.capacity() <= runs.len() + insert.len() {
        runs.reserve_exact(insert.len() + 3);
    }
    let start = part_run(runs, index, within);
    if remove > 0 {
        let (last, within) = locate(&runs[start..], remove, |run| run.len());
        if within < runs[start + last].len() {
            runs[start + last] = runs[start + last].split_at(within).1;
            runs.drain(start..start + last);
        } else {
            runs.drain(start..=start + last);
        }
    }
    match insert {
        [] => {}
        [run] => runs.insert(start, *run),
        _ => drop(runs.splice(start..start, insert.iter().copied())),
    }
    // Healing both seams lets an undo put back the very run that was split.
    heal(runs, start + insert.len());
    if !insert.is_empty() {
        heal(runs, start);
    }
}

/// Makes a boundary `within` a run, and returns the index of the run after it.
#[inline]
fn part_run(runs: &mut Vec<Run>, index: usize, within: usize) -> usize {
    if within == 0 {
        return index;
    }
    if within < runs[index].len() {
        let (head, tail) = runs[index].split_at(within);
        runs[index] = head;
        runs.insert(index + 1, tail);
    }
    index + 1
}

#[inline]
fn heal(runs: &mut Vec<Run>, seam: usize) {
    if (1..runs.len()).contains(&seam)
        && let Some(whole) = runs[seam - 1].joined(runs[seam])
    {
        runs[seam - 1] = whole;
        runs.remove(seam);
    }
}

#[cfg(test)]
impl Node {
    pub fn assert_invariants(&self, is_root: bool) {
        assert!(self.count() <= MAX && (is_root || self.count() >= MIN), "{} items", self.count());
        match &self.items {
            NodeContent::Runs(runs) => {
                assert_eq!(
                    self.finger.before,
                    runs[..self.finger.index].iter().map(|run| run.len()).sum::<usize>()
                );
                for run in runs {
                    assert!(run.len() > 0);
                    assert_eq!(run.size(), Run::new(run.text()).size());
                }
                assert_eq!(self.size, runs.iter().map(|run| run.size()).sum());
            }
            NodeContent::Children(children) => {
                assert!(children.len() >= 2);
                assert_eq!(
                    self.finger.before,
                    children[..self.finger.index]
                        .iter()
                        .map(|child| child.size.bytes)
                        .sum::<usize>()
                );
                for child in children {
                    assert_eq!(child.height() + 1, self.height());
                    child.assert_invariants(false);
                }
                assert_eq!(self.size, children.iter().map(|child| child.size).sum());
            }
        }
    }
}
