//! Failures, worded for the person who will read them.

use std::{fmt, io};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The user stopped the work.
    Cancelled,
    /// A sentence that names the cause.
    Failed(String),
    /// The same, for text that fits neither in memory nor on disk.
    NoRoom(String),
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// Returns early with an [`Error::Failed`].
macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::base::Error::Failed(format!($($message)*)))
    };
}
pub(crate) use fail;

impl Error {
    /// Puts what was being attempted in front of the cause.
    pub fn during(self, attempt: impl fmt::Display) -> Self {
        match self {
            Self::Cancelled => self,
            Self::Failed(cause) => Self::Failed(format!("{attempt}: {cause}")),
            Self::NoRoom(cause) => Self::NoRoom(format!("{attempt}: {cause}")),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Cancelled => "Cancelled",
            Self::Failed(message) | Self::NoRoom(message) => message,
        })
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Failed(cause(&error))
    }
}

impl From<rustix::io::Errno> for Error {
    fn from(errno: rustix::io::Errno) -> Self {
        io::Error::from(errno).into()
    }
}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self::Failed(message.to_owned())
    }
}

/// The system's words for an error, without its number.
fn cause(error: &io::Error) -> String {
    let mut message = error.to_string();
    message.truncate(message.find(" (os error").unwrap_or(message.len()));
    message
}

/// `1 line`, `2 lines`, `3 matches`.
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ if noun.ends_with("ch") => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}

/// The first `most` characters, and `…` if there are more.
pub fn cut_short(mut characters: impl Iterator<Item = char>, most: usize) -> String {
    let start: String = characters.by_ref().take(most).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// `1,204`.
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// The spelling that `word` was most likely meant to be.
pub fn nearest<'a>(word: &str, spellings: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = word.to_lowercase();
    let distance = |spelling: &&str| {
        let likeness = (strsim::jaro_winkler(&word, spelling) * 1000.0) as usize;
        (strsim::damerau_levenshtein(&word, spelling), 1000 - likeness)
    };
    spellings.into_iter().min_by_key(distance).unwrap_or_default()
}
