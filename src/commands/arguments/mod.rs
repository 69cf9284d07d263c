//! Reading a command's arguments, with errors that name the bad one.

pub mod column_names;

use crate::base::{Error, Result, fail, nearest};
use crate::document::Document;
use crate::file::paths;
use crate::text::{Column, LineNo, Position};
use crate::workspace::Phrase;
use bstr::ByteSlice;
use std::path::PathBuf;
use std::str::FromStr;

/// A line as it is typed. Which is the last is not known until the command runs.
#[derive(Clone, Copy)]
pub enum LineNumber {
    FromOne(usize),
    Last,
}

impl LineNumber {
    pub fn number(self, document: &Document) -> usize {
        match self {
            Self::FromOne(number) => number,
            Self::Last => document.end_row().0,
        }
    }

    pub fn line(self, document: &Document) -> LineNo {
        LineNo(self.number(document)) - 1
    }
}

/// `L` or `L:C`.
#[derive(Clone, Copy)]
pub struct PositionArgument {
    pub line: LineNumber,
    pub column: Option<Column>,
}

impl PositionArgument {
    pub fn position(self, document: &Document) -> Position {
        Position::new(self.line.line(document), self.column.unwrap_or_default())
    }
}

impl From<Position> for PositionArgument {
    fn from(Position { line, column }: Position) -> Self {
        Self { line: LineNumber::FromOne(line.0 + 1), column: Some(column) }
    }
}

pub struct Arguments<'a> {
    pub name: &'static str,
    pub syntax: &'static str,
    pub rest: &'a [u8],
}

impl Arguments<'_> {
    fn usage(&self) -> String {
        format!("{} {}", self.name, self.syntax)
    }

    pub fn is_empty(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    /// All that is left, as it was typed.
    pub fn raw(&mut self) -> Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.rest).to_vec())
    }

    /// The same, but it must not be blank.
    pub fn required(&mut self, what: &str) -> Result<Vec<u8>> {
        Arguments { ..*self }.word(what)?;
        self.raw()
    }

    /// All that is left, as TEXT.
    pub fn text(&mut self) -> Result<Vec<u8>> {
        Ok(unescape(&self.raw()?))
    }

    pub fn phrase(&mut self) -> Result<Phrase> {
        self.raw().map(|typed| Phrase { plain: unescape(&typed), regex: typed })
    }

    /// Reads `/TEXT/` up to its closing separator, which the next call takes as its opening one.
    /// `\/` is a separator within the text. `None` if nothing is left.
    pub fn separated(&mut self, is_pattern: bool) -> Result<Option<Phrase>> {
        let [separator, rest @ ..] = self.rest.trim_ascii_start() else { return Ok(None) };
        if !separator.is_ascii_punctuation() {
            fail!(
                "`{}` must start with a punctuation mark as its separator, as in /text/",
                self.rest.trim_ascii().as_bstr()
            );
        }
        let mut plain = Vec::new();
        let mut regex = Vec::new();
        let mut rest = rest;
        while let Some(first) = rest.first().filter(|&byte| byte != separator) {
            let piece;
            (piece, rest) = rest.split_at(if *first == b'\\' { rest.len().min(2) } else { 1 });
            let bare = if *piece == [b'\\', *separator] { &piece[1..] } else { piece };
            plain.extend(bare);
            regex.extend(
                if is_pattern && regex_syntax::is_meta_character(char::from(*separator)) {
                    piece
                } else {
                    bare
                },
            );
        }
        self.rest = rest;
        Ok(Some(Phrase { plain: unescape(&plain), regex }))
    }

    pub fn word(&mut self, what: &str) -> Result<String> {
        let rest = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) =
            rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        if word.is_empty() {
            fail!("`{}` needs {what}. Usage: {}", self.name, self.usage());
        }
        Ok(word.to_str_lossy().into_owned())
    }

    pub fn bad(&self, word: &str, what: &str) -> Error {
        Error::Failed(format!("`{word}` is not {what}. Usage: {}", self.usage()))
    }

    pub fn read<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        read(self)
    }

    /// Reads an argument that may be left out.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        (!self.is_empty()).then(|| read(self)).transpose()
    }

    pub fn end(&self) -> Result {
        if !self.is_empty() {
            fail!(
                "`{}` is one argument too many. Usage: {}",
                self.rest.trim_ascii().as_bstr(),
                self.usage()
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
                self.name,
                nearest(&word, names())
            ),
        }
    }

    pub fn number<T: FromStr>(&mut self) -> Result<T> {
        let word = self.word("a number")?;
        word.parse().map_err(|_| self.bad(&word, "a whole number in range"))
    }

    /// A count, which is 1 if left out.
    pub fn count(&mut self) -> Result<usize> {
        Ok(self.optional(Self::natural)?.unwrap_or(1))
    }

    /// Zero or more. One too large to hold is as good as the largest.
    pub fn natural(&mut self) -> Result<usize> {
        let word = self.word("a number")?;
        natural(&word).ok_or_else(|| self.bad(&word, "a number"))
    }

    pub fn line(&mut self) -> Result<LineNumber> {
        let word = self.word("a line")?;
        line(&word).ok_or_else(|| self.bad(&word, "a line (they count from 1, and $ is the last)"))
    }

    pub fn address(&mut self) -> Result<PositionArgument> {
        let word = self.word("a position")?;
        let column = |digits| Some(Column(natural(digits)?.checked_sub(1)?));
        let parsed = match word.split_once(':') {
            Some((row, digits)) => line(row).zip(column(digits).map(Some)),
            None => line(&word).zip(Some(None)),
        };
        match parsed {
            Some((_, Some(column))) if column.0 >= Column::LIMIT => {
                fail!("Column {column} is past the limit of {}", Column::LIMIT)
            }
            Some((line, column)) => Ok(PositionArgument { line, column }),
            None => Err(self.bad(&word, "a position L:C (both count from 1)")),
        }
    }

    /// All that is left, as one path.
    pub fn path(&mut self) -> Result<Option<PathBuf>> {
        Ok(one_path(&self.raw()?))
    }
}

/// Quotes are needed only to keep blanks at its ends.
fn one_path(typed: &[u8]) -> Option<PathBuf> {
    let path = match &words(typed)[..] {
        [(word, true)] => word.clone(),
        _ => typed.trim_ascii().to_vec(),
    };
    (!path.is_empty()).then(|| paths::from_typed(&path))
}

/// Paths divided by blanks, with wildcards expanded in those that are not quoted.
pub fn expand(typed: &[u8]) -> Result<Vec<PathBuf>> {
    if let Some(whole) = one_path(typed).filter(|whole| whole.exists()) {
        return Ok(vec![whole]);
    }
    let mut found = Vec::new();
    for (word, is_quoted) in words(typed) {
        let path = paths::from_typed(&word);
        let is_pattern =
            |name: &&str| !is_quoted && name.contains(['*', '?', '[']) && !path.exists();
        let Some(pattern) = path.to_str().filter(is_pattern) else {
            found.push(path);
            continue;
        };
        let options =
            glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(pattern, options)
            .map_err(|error| Error::Failed(format!("Bad wildcard `{pattern}`: {}", error.msg)))?;
        let count = found.len();
        found.extend(matches.flatten().filter(|path| !path.is_dir()));
        if found.len() == count {
            fail!("No file matches `{pattern}`");
        }
    }
    Ok(found)
}

fn natural(digits: &str) -> Option<usize> {
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

fn line(word: &str) -> Option<LineNumber> {
    match word {
        "$" => Some(LineNumber::Last),
        _ => natural(word).filter(|&number| number > 0).map(LineNumber::FromOne),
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

/// A backslash before anything but `n`, `t` or another backslash stands for itself.
fn unescape(mut text: &[u8]) -> Vec<u8> {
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
