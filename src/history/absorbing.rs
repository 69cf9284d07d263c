//! Making one entry of a run of keystrokes, so that a typed word costs no more than a letter.

use super::entry::{Context, Entry, Kind, LineChange};
use crate::text::{ByteOffset, LineList};

/// Has `entry` take in the next keystroke, if that goes on where it ended and on the same lines.
#[inline]
pub(super) fn absorb(entry: &mut Entry, next: &Entry) -> bool {
    if entry.kind != next.kind || !next.kind.is_keystroke() {
        return false;
    }
    let is_absorbed = if next.edits().is_some() {
        at_many_places(entry, next)
    } else {
        at_one_place(entry, next)
    };
    if is_absorbed && let (Some(context), Some(next)) = (&mut entry.context, &next.context) {
        let ours = context.lines;
        let theirs = next.lines;
        let margins = [0, 1].map(|side| ours.margins[side].min(theirs.margins[side]));
        let ends_line =
            if margins[1] == theirs.margins[1] { theirs.ends_line } else { ours.ends_line };
        (context.lines, context.after) = (LineChange { margins, ends_line, ..ours }, next.after);
        if let (Some([_, after]), Some([_, later])) = (&mut context.carets, &next.carets) {
            *after = later.clone();
        }
    }
    is_absorbed
}

#[inline]
fn at_one_place(entry: &mut Entry, next: &Entry) -> bool {
    let within_line = |entry: &Entry| entry.removed.newlines() + entry.inserted.newlines() == 0;
    let uses_mark = |context: &Context| context.before.mark.or(context.after.mark).is_some();
    if !within_line(entry)
        || !within_line(next)
        || next.context.as_deref().is_some_and(uses_mark)
        || entry.edits().is_some()
    {
        return false;
    }
    match entry.kind {
        Kind::Insert | Kind::Delete if next.at == entry.inserted_range().end => {
            entry.removed.append(&next.removed);
            entry.inserted.append(&next.inserted);
        }
        Kind::Backspace if next.removed_range().end == entry.at && next.inserted.is_empty() => {
            entry.removed = LineList::concat([&next.removed, &entry.removed]);
            entry.at = next.at;
        }
        _ => return false,
    }
    true
}

/// In a live block, or at several cursors. The text between the two keys is then let go.
fn at_many_places(entry: &mut Entry, next: &Entry) -> bool {
    let made = entry.inserted_range();
    let taken = next.removed_range();
    let (Some(ours), Some(theirs)) = (&mut entry.context, &next.context) else { return false };
    let lines = |it: LineChange| (it.removed == it.inserted).then_some((it.first, it.removed));
    let goes_on = lines(ours.lines).is_some_and(|same| lines(theirs.lines) == Some(same))
        && ours.after.mark == theirs.before.mark
        && ours.carets.is_some() == theirs.carets.is_some();
    let maps = ours.edits.as_ref().zip(theirs.edits.as_ref()).filter(|_| goes_on);
    let Some(map) =
        maps.and_then(|(ours, theirs)| ours.followed_by(theirs, [made.start.0, taken.start.0]))
    else {
        return false;
    };
    // What one entry has beyond the other's ends is the same on both sides of that other.
    let widened = |middle: &LineList, other: &LineList, [before, after]: [usize; 2]| {
        let head = other.slice(ByteOffset(0)..ByteOffset(before));
        LineList::concat([&head, middle, &other.slice(other.end() - after..other.end())])
    };
    let removed =
        widened(&entry.removed, &next.removed, [made.start - taken.start, taken.end - made.end]);
    entry.inserted =
        widened(&next.inserted, &entry.inserted, [taken.start - made.start, made.end - taken.end]);
    (entry.at, entry.removed, ours.edits) = (entry.at.min(next.at), removed, Some(map.into()));
    true
}
