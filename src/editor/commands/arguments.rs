//! Reading a command's arguments, with errors that name the bad one.

use super::Command;
use crate::base::{Error, Result, fail, nearest};
use crate::document::Document;
use crate::file::paths;
use crate::text::{Column, LineNo, Position};
use bstr::ByteSlice;
use std::path::PathBuf;
use std::str::FromStr;

pub struct Arguments<'a> {
    command: &'static Command,
    rest: &'a [u8],
}

impl<'a> Arguments<'a> {
    pub fn new(command: &'static Command, rest: &'a [u8]) -> Self {
        Self { command, rest }
    }

    /// The same command with other arguments.
    pub fn with_rest<'b>(&self, rest: &'b [u8]) -> Arguments<'b> {
        Arguments { command: self.command, rest }
    }

    /// The command's name as an argument, for a handler that serves several.
    pub fn own_name(&self) -> Arguments<'static> {
        self.with_rest(self.command.name.as_bytes())
    }

    pub fn is_empty(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    /// All that is left, as it was typed.
    pub fn raw(&self) -> &'a [u8] {
        self.rest
    }

    /// All that is left, as TEXT.
    pub fn text(&self) -> Vec<u8> {
        unescape(self.rest)
    }

    pub fn word(&mut self, what: &str) -> Result<String> {
        let rest = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) =
            rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        if word.is_empty() {
            fail!("`{}` needs {what}. Usage: {}", self.command.name, self.command.usage());
        }
        Ok(word.to_str_lossy().into_owned())
    }

    pub fn bad(&self, word: &str, what: &str) -> Error {
        Error::Failed(format!("`{word}` is not {what}. Usage: {}", self.command.usage()))
    }

    /// Reads an argument that may be left out.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        (!self.is_empty()).then(|| read(self)).transpose()
    }

    /// Reads the last argument.
    pub fn last<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = read(&mut self)?;
        self.end().map(|()| value)
    }

    pub fn end(&self) -> Result {
        if !self.is_empty() {
            fail!(
                "`{}` is one argument too many. Usage: {}",
                self.rest.trim_ascii().as_bstr(),
                self.command.usage()
            );
        }
        Ok(())
    }

    pub fn choice<T: Copy>(&mut self, choices: &[(&'static str, T)]) -> Result<T> {
        let names = || choices.iter().map(|&(name, _)| name);
        let word = self.word(&format!("one of {}", names().collect::<Vec<_>>().join(", ")))?;
        match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word)) {
            Some(&(_, value)) => Ok(value),
            None => fail!(
                "`{}` does not know `{word}`. Did you mean `{}`?",
                self.command.name,
                nearest(&word, names())
            ),
        }
    }

    pub fn number<T: FromStr>(&mut self) -> Result<T> {
        let word = self.word("a number")?;
        word.parse().map_err(|_| self.bad(&word, "a whole number in range"))
    }

    /// The only argument: a count, which is 1 if left out.
    pub fn count(self) -> Result<usize> {
        self.last(|arguments| arguments.optional(Self::natural)).map(|count| count.unwrap_or(1))
    }

    /// Zero or more. One too large to hold is as good as the largest.
    pub fn natural(&mut self) -> Result<usize> {
        let word = self.word("a number")?;
        natural(&word).ok_or_else(|| self.bad(&word, "a number"))
    }

    pub fn line(&mut self, document: &Document) -> Result<LineNo> {
        let word = self.word("a line")?;
        line(&word, document)
            .ok_or_else(|| self.bad(&word, "a line (they count from 1, and $ is the last)"))
    }

    /// `L` or `L:C`.
    pub fn line_and_column(&mut self, document: &Document) -> Result<(LineNo, Option<Column>)> {
        let word = self.word("a position")?;
        let column = |digits| Some(Column(natural(digits)?.checked_sub(1)?));
        let parsed = match word.split_once(':') {
            Some((row, digits)) => line(row, document).zip(column(digits).map(Some)),
            None => line(&word, document).zip(Some(None)),
        };
        match parsed {
            Some((_, Some(column))) if column.0 >= Column::LIMIT => {
                fail!("Column {column} is past the limit of {}", Column::LIMIT)
            }
            parsed => parsed.ok_or_else(|| self.bad(&word, "a position L:C (both count from 1)")),
        }
    }

    pub fn position(&mut self, document: &Document) -> Result<Position> {
        self.line_and_column(document)
            .map(|(line, column)| Position::new(line, column.unwrap_or_default()))
    }

    /// All that is left, as one path. Quotes are needed only to keep blanks at its ends.
    pub fn path(&self) -> Option<PathBuf> {
        let rest = self.rest.trim_ascii();
        let path = match &words(rest)[..] {
            [(word, true)] => word.clone(),
            _ => rest.to_vec(),
        };
        (!path.is_empty()).then(|| paths::from_typed(&path))
    }

    /// Paths divided by blanks, with wildcards expanded in those that are not quoted.
    pub fn paths(&self) -> Result<Vec<PathBuf>> {
        if let Some(whole) = self.path().filter(|whole| whole.exists()) {
            return Ok(vec![whole]);
        }
        let mut found = Vec::new();
        for (word, is_quoted) in words(self.rest) {
            let path = paths::from_typed(&word);
            let Some(pattern) = path
                .to_str()
                .filter(|name| !is_quoted && name.contains(['*', '?', '[']) && !path.exists())
            else {
                found.push(path);
                continue;
            };
            let options = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            let matches = glob::glob_with(pattern, options).map_err(|error| {
                Error::Failed(format!("Bad wildcard `{pattern}`: {}", error.msg))
            })?;
            let count = found.len();
            found.extend(matches.flatten().filter(|path| !path.is_dir()));
            if found.len() == count {
                fail!("No file matches `{pattern}`");
            }
        }
        if found.is_empty() {
            fail!("`{}` needs a file. Usage: {}", self.command.name, self.command.usage());
        }
        Ok(found)
    }
}

fn natural(digits: &str) -> Option<usize> {
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

fn line(word: &str, document: &Document) -> Option<LineNo> {
    if word == "$" {
        Some(document.end_row() - 1)
    } else {
        natural(word)?.checked_sub(1).map(LineNo)
    }
}

/// Each word, and whether it was in double quotes. Inside them a backslash escapes any byte.
fn words(mut rest: &[u8]) -> Vec<(Vec<u8>, bool)> {
    let mut words = Vec::new();
    while let [first, ..] = rest.trim_ascii_start() {
        let is_quoted = *first == b'"';
        let mut bytes = rest.trim_ascii_start()[usize::from(is_quoted)..].iter();
        let mut word = Vec::new();
        while let Some(&byte) = bytes
            .next()
            .filter(|&&byte| if is_quoted { byte != b'"' } else { !byte.is_ascii_whitespace() })
        {
            word.push(if byte == b'\\' { bytes.next().copied().unwrap_or(byte) } else { byte });
        }
        words.push((word, is_quoted));
        rest = bytes.as_slice();
    }
    words
}

/// A path as a command takes it, whatever bytes it holds.
pub fn quote(path: &[u8]) -> Vec<u8> {
    [b"\"", &path.replace(b"\\", b"\\\\").replace(b"\"", b"\\\"")[..], b"\""].concat()
}

/// Bytes as TEXT.
pub fn escape(text: &[u8]) -> Vec<u8> {
    text.replace(b"\\", b"\\\\").replace(b"\n", b"\\n").replace(b"\t", b"\\t")
}

/// A backslash before anything but `n`, `t` or another backslash stands for itself.
pub(super) fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    loop {
        let byte;
        (byte, text) = match text {
            [] => return bytes,
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', b'\\', rest @ ..] => (b'\\', rest),
            [byte, rest @ ..] => (*byte, rest),
        };
        bytes.push(byte);
    }
}
