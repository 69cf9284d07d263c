//! Naming a table's column in a command.

use super::{Arguments, quote};
use crate::base::{Result, counted, fail, nearest};
use crate::document::DocumentView;
use bstr::ByteSlice;

/// A number from 1, or a name in the header. In quotes it is always a name.
#[derive(Clone)]
pub struct ColumnName {
    pub(in crate::commands) text: Vec<u8>,
    pub(in crate::commands) is_quoted: bool,
}

impl ColumnName {
    /// Without quotes it ends at a blank, or at one of `stops`.
    pub(in crate::commands) fn read(it: &mut Arguments, stops: &[u8]) -> Result<Self> {
        Arguments { ..*it }.word("a column")?;
        let rest = it.rest.trim_ascii_start();
        let Some(mut inside) = rest.strip_prefix(b"\"") else {
            let len =
                rest.iter().position(|byte| byte.is_ascii_whitespace() || stops.contains(byte));
            let text;
            (text, it.rest) = rest.split_at(len.unwrap_or(rest.len()));
            return Ok(Self { text: text.into(), is_quoted: false });
        };
        let mut text = Vec::new();
        loop {
            let byte;
            (byte, inside) = match inside {
                [b'\\', byte @ (b'"' | b'\\'), later @ ..] | [b'"', byte @ b'"', later @ ..] => {
                    (*byte, later)
                }
                [b'"', later @ ..] => break it.rest = later,
                [byte, later @ ..] => (*byte, later),
                [] => fail!("`{}` lacks its closing quote", rest.as_bstr()),
            };
            text.push(byte);
        }
        Ok(Self { text, is_quoted: true })
    }

    /// Which column it is, counted from zero. A name in another case will do, if none is exact.
    pub fn index(&self, view: DocumentView) -> Result<usize> {
        let reader = view.reader()?;
        let wanted = self.text.to_str_lossy();
        let number = wanted.parse::<usize>().ok().filter(|_| !self.is_quoted);
        let count = reader
            .table
            .fields
            .max(view.tracker.widths.as_ref().map_or(0, |it| it.columns().len()));
        if let Some(number) = number.filter(|number| (1..=count).contains(number)) {
            return Ok(number - 1);
        }
        let names: Vec<String> =
            reader.names().iter().map(|name| name.to_str_lossy().into()).collect();
        let alike =
            || names.iter().position(|name| name.to_lowercase() == wanted.trim().to_lowercase());
        match (names.iter().position(|name| *name == wanted).or_else(alike), number) {
            (Some(index), _) => Ok(index),
            (_, Some(number)) => {
                fail!("There is no column {number}: the table has {}", counted(count, "column"))
            }
            _ if names.is_empty() => fail!(
                "There is no column `{wanted}`: the table has no header. `set header LINE` names one"
            ),
            _ => fail!(
                "There is no column `{wanted}`. Did you mean `{}`?",
                nearest(&wanted, names.iter().map(String::as_str))
            ),
        }
    }

    /// How a command would name a column.
    pub(in crate::commands) fn spelling(view: DocumentView, column: usize) -> Vec<u8> {
        let names = view.reader().map(|reader| reader.names()).unwrap_or_default();
        match names.get(column).filter(|&name| !name.is_empty() && !names[..column].contains(name))
        {
            Some(name)
                if name[0].is_ascii_alphabetic()
                    && name.iter().all(|it| it.is_ascii_alphanumeric() || *it == b'_') =>
            {
                name.clone()
            }
            Some(name) => quote(name),
            None => (column + 1).to_string().into(),
        }
    }
}
