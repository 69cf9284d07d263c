//! The arguments that only one or two commands take.

use crate::base::{Result, fail};
use crate::commands::arguments::{Arguments, LineNumber, PositionArgument};
use crate::commands::command::{Files, LineSpan, NewCursor, PaneChange, Scrolling, Sought};
use crate::document::Placement;
use crate::document::operations::column_tools::Counter;
use crate::document::operations::lines::sort::SortOrder;
use crate::file::format_named;
use crate::history::Distance;
use crate::text::Encoding;
use crate::workspace::settings::Setting;
use crate::workspace::{Axis, Extent, Phrase, Substitution};
use bstr::ByteSlice;
use std::path::PathBuf;
use std::time::Duration;

/// Whether a word that may be left out is there.
pub fn flag(word: &'static str) -> impl Fn(&mut Arguments) -> Result<bool> {
    move |it| Ok(it.optional(|it| it.choice(&[(word, ())]))?.is_some())
}

pub fn scrolling(it: &mut Arguments) -> Result<Scrolling> {
    use Scrolling::*;
    it.choice(&[
        ("up", Rows(-1)),
        ("down", Rows(1)),
        ("cursor-to-top", CursorToTop),
        ("cursor-to-bottom", CursorToBottom),
    ])
}

pub fn pane(it: &mut Arguments) -> Result<PaneChange> {
    use PaneChange::*;
    let right = Split(Axis::SideBySide);
    let below = Split(Axis::Stacked);
    it.choice(&[
        ("right", right),
        ("below", below),
        ("next", Next),
        ("close", Close),
        ("only", Only),
        ("grow", Grow(0.1)),
        ("shrink", Grow(-0.1)),
    ])
}

pub fn new_cursor(it: &mut Arguments) -> Result<NewCursor> {
    match it.rest.trim_ascii_start() {
        [b'0'..=b'9' | b'$', ..] => it.address().map(NewCursor::At),
        _ => it.choice(&[("above", NewCursor::Above), ("below", NewCursor::Below)]),
    }
}

pub fn sought(it: &mut Arguments) -> Result<Sought> {
    Ok(it.optional(pattern)?.map_or(Sought::Implied, Sought::Text))
}

pub fn placement(it: &mut Arguments) -> Result<Placement> {
    use Placement::*;
    let named = [
        ("after", After),
        ("below", LinesBelow),
        ("lines", AsLines),
        ("block", AsBlock),
        ("overlay", Overlay),
    ];
    Ok(it.optional(|it| it.choice(&named))?.unwrap_or(AtCursor))
}

pub fn target(it: &mut Arguments) -> Result<Option<PositionArgument>> {
    it.optional(Arguments::address)
}

/// `[A [B]]`.
pub fn span<'a>(
    it: &mut Arguments<'a>,
    line: fn(&mut Arguments<'a>) -> Result<LineNumber>,
) -> Result<Option<LineSpan>> {
    let first = it.optional(line)?;
    let last = it.optional(line)?;
    Ok(first.map(|first| (first, last.unwrap_or(first))))
}

/// As in edU, line 0 may be named.
pub fn deleted_lines(it: &mut Arguments) -> Result<Option<LineSpan>> {
    span(it, |it| match it.rest.trim_ascii_start() {
        [b'$', ..] => it.line(),
        _ => it.natural().map(LineNumber::FromOne),
    })
}

pub fn rounds(it: &mut Arguments) -> Result<Option<usize>> {
    match it.rest.trim_ascii().eq_ignore_ascii_case(b"end") {
        true => it.raw().map(|_| None),
        false => it.count().map(Some),
    }
}

pub fn counter(it: &mut Arguments) -> Result<Counter> {
    let first =
        it.rest.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let zero_filled =
        matches!(first, [b'0', _, ..] | [b'-', b'0', _, ..]).then_some(first.len().min(1000));
    let mut number = || it.optional(Arguments::number).map(|number| number.unwrap_or(1));
    Ok(Counter { start: number()?, step: number()?, zero_filled })
}

pub fn sort_order(it: &mut Arguments) -> Result<SortOrder> {
    let mut order = SortOrder::default();
    while let Some(flags) = it.optional(|it| it.word("a flag"))? {
        for flag in
            flags.strip_prefix('-').filter(|letters| !letters.is_empty()).unwrap_or("?").chars()
        {
            match flag {
                'n' => order.numeric = true,
                'r' => order.reverse = true,
                'u' => order.unique = true,
                'f' => order.ignores_case = true,
                'V' => order.reads_digits = true,
                _ => return Err(it.bad(&flags, "one of -n, -r, -u, -f and -V")),
            }
        }
    }
    Ok(order)
}

pub fn tab_stops(it: &mut Arguments) -> Result<Vec<usize>> {
    let mut numbers = vec![it.natural()?];
    while let Some(number) = it.optional(Arguments::natural)? {
        numbers.push(number);
    }
    Ok(numbers)
}

/// `/TEXT/`.
pub fn pattern(it: &mut Arguments) -> Result<Phrase> {
    let pattern = it.separated(true)?.ok_or("There is nothing to search for")?;
    it.rest.split_off_first();
    Ok(pattern)
}

pub fn substitution(it: &mut Arguments) -> Result<Substitution> {
    let whole = it.rest.trim_ascii();
    let old = it.separated(true)?.ok_or("There is nothing to search for")?;
    let Some(new) = it.separated(false)? else {
        fail!("`{}` lacks its replacement. Usage: c /OLD/NEW/ [all|marked]", whole.as_bstr())
    };
    it.rest.split_off_first();
    let extent =
        it.optional(|it| it.choice(&[("all", Extent::All), ("marked", Extent::Marked)]))?;
    Ok(Substitution { old, new, extent: extent.unwrap_or(Extent::Next) })
}

pub fn distance(it: &mut Arguments) -> Result<Distance> {
    let word = it.optional(|it| it.word("a distance"))?.unwrap_or("1".into());
    let (digits, unit) = word.split_at(word.bytes().take_while(u8::is_ascii_digit).count());
    let count = digits.parse().unwrap_or(u64::MAX);
    let units = [("s", 1), ("m", 60), ("h", 3600), ("d", 86_400)];
    match units.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)) {
        Some((_, seconds)) if !digits.is_empty() => {
            Ok(Distance::Time(Duration::from_secs(count.saturating_mul(seconds))))
        }
        None if unit.is_empty() => Ok(Distance::Steps(count as usize)),
        _ => Err(it.bad(&word, "a count or a time such as 10s, 5m or 2h")),
    }
}

pub fn files(it: &mut Arguments) -> Result<Files> {
    it.required("a file").map(Files::Typed)
}

pub fn file(it: &mut Arguments) -> Result<PathBuf> {
    it.path()?.ok_or("`insert` needs a file. Usage: insert FILE".into())
}

pub fn folder_search(it: &mut Arguments) -> Result<(Phrase, Option<PathBuf>)> {
    Ok((pattern(it)?, it.path()?))
}

pub fn encoding(it: &mut Arguments) -> Result<Option<Encoding>> {
    it.optional(|it| Ok(format_named(&it.word("an encoding")?)?.encoding))
}

pub fn setting(it: &mut Arguments) -> Result<&'static Setting> {
    Setting::named(&it.word("a setting")?)
}

pub fn value(it: &mut Arguments) -> Result<String> {
    Ok(it.raw()?.to_str_lossy().trim().into())
}

pub fn lasting_assignment(it: &mut Arguments) -> Result<(&'static Setting, String)> {
    let setting = setting(it)?;
    Ok((setting, it.required("a value")?.to_str_lossy().trim().into()))
}

pub fn assignment(it: &mut Arguments) -> Result<(&'static Setting, String)> {
    Ok((setting(it)?, value(it)?))
}
