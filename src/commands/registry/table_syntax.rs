//! The arguments of `mark`, and of the commands for tables and filters.

use super::syntax;
use crate::base::{Result, fail};
use crate::commands::arguments::column_names::ColumnName;
use crate::commands::arguments::{Arguments, PositionArgument};
use crate::commands::command::{Condition, Marking, NewColumn, Showing};
use crate::document::filter::Relation;
use crate::document::operations::fields::sorting::SortKey;
use crate::table::Separator;
use crate::text::Shape;
use bstr::ByteSlice;

fn column(it: &mut Arguments) -> Result<ColumnName> {
    ColumnName::read(it, b"")
}

pub fn optional_column(it: &mut Arguments) -> Result<Option<ColumnName>> {
    it.optional(column)
}

pub fn columns(it: &mut Arguments) -> Result<Vec<ColumnName>> {
    std::iter::from_fn(|| optional_column(it).transpose()).collect()
}

pub fn mark(it: &mut Arguments) -> Result<Marking> {
    let field = |it: &mut Arguments| {
        let word = Arguments { ..*it }.word("a field L:COLUMN")?;
        let Some((line, rest)) = it.rest.split_once_str(":").filter(|_| word.contains(':')) else {
            return Err(it.bad(&word, "a field L:COLUMN"));
        };
        it.rest = rest;
        Ok((Arguments { rest: line, ..*it }.line()?, column(it)?))
    };
    let shapes = Shape::ALL.map(|it| (it.name(), Some(it)));
    match it.choice(&[&shapes[..], &[("column", None)]].concat())? {
        None => Ok(Marking::Columns(
            [optional_column(it)?, optional_column(it)?].into_iter().flatten().collect(),
        )),
        Some(Shape::Fields) => Ok(Marking::Fields([field(it)?, field(it)?])),
        Some(Shape::Lines) => {
            let mut end = || it.line().map(|line| PositionArgument { line, column: None });
            Ok(Marking::Between(Shape::Lines, end()?, end()?))
        }
        Some(shape) => Ok(Marking::Between(shape, it.address()?, it.address()?)),
    }
}

fn column_number(it: &mut Arguments) -> Result<usize> {
    Some(it.natural()?).filter(|&number| number > 0).ok_or("Columns count from 1".into())
}

/// All that is left, without the quotes around it if it has them.
fn text(it: &mut Arguments) -> Result<Vec<u8>> {
    match it.rest.trim_ascii() {
        [b'"', .., b'"'] => Ok(column(it)?.text),
        _ => Ok(it.text()?.trim_ascii().into()),
    }
}

pub fn new_column(it: &mut Arguments) -> Result<(NewColumn, Vec<u8>)> {
    let place = match it.rest.trim_ascii_start() {
        [] | [b'0'..=b'9', ..] => NewColumn::Number(column_number(it)?),
        _ => it.choice(&[("before", NewColumn::Before), ("after", NewColumn::After)])?,
    };
    Ok((place, text(it)?))
}

pub fn moved_column(it: &mut Arguments) -> Result<(ColumnName, usize)> {
    Ok((column(it)?, column_number(it)?))
}

/// A name without quotes may hold colons too, as in `time:utc:desc`.
pub fn sort_keys(it: &mut Arguments) -> Result<Vec<(Option<ColumnName>, SortKey)>> {
    let mut keys = Vec::new();
    while let Some(mut name) = optional_column(it)? {
        let mut key = SortKey::default();
        let mut tail = match name.is_quoted && it.rest.starts_with(b":") {
            true => it.word("")?.into_bytes(),
            false => Vec::new(),
        };
        let text = if name.is_quoted { &mut tail } else { &mut name.text };
        while let Some(colon) = text.rfind_byte(b':') {
            match &text[colon + 1..].to_ascii_lowercase()[..] {
                word @ (b"desc" | b"asc") => key.is_descending = word == b"desc",
                word @ (b"number" | b"text") => key.is_numeric = Some(word == b"number"),
                _ => break,
            }
            text.truncate(colon);
        }
        if !tail.is_empty() {
            return Err(it.bad(&tail.to_str_lossy(), "one of :desc, :number and :text"));
        }
        keys.push((Some(name).filter(|name| name.is_quoted || !name.text.is_empty()), key));
    }
    Ok(if keys.is_empty() { vec![(None, SortKey::default())] } else { keys })
}

pub fn separator(it: &mut Arguments) -> Result<Separator> {
    let word = it.word("a separator")?;
    Separator::named(&word).ok_or_else(|| it.bad(&word, "`tab`, `space` or one character"))
}

pub fn showing(it: &mut Arguments) -> Result<Showing> {
    match it.rest.trim_ascii() {
        [] => Ok(Showing::Again),
        word if word.eq_ignore_ascii_case(b"all") => it.raw().and(Ok(Showing::All)),
        _ => condition(it).map(Showing::Only),
    }
}

pub fn condition(it: &mut Arguments) -> Result<Condition> {
    if let [first, ..] = it.rest.trim_ascii_start()
        && first.is_ascii_punctuation()
        && !b"\"_".contains(first)
    {
        return syntax::pattern(it).map(Condition::Text);
    }
    let name = ColumnName::read(it, b"=!<>~")?;
    let rest = it.rest.trim_ascii_start();
    let Some(&(sign, relation)) =
        Relation::SIGNS.iter().find(|(sign, _)| rest.starts_with_str(sign))
    else {
        fail!(
            "`{0}` needs /TEXT/, or a column, one of = != < <= > >= ~, and a value: {0} /{1}/",
            it.name,
            name.text.as_bstr()
        )
    };
    it.rest = &rest[sign.len()..];
    Ok(Condition::Field(name, relation, text(it)?))
}
