//! The settings, and the one table that reads, shows and documents them.

pub mod conventions;

use super::languages::grammars;
use super::theme::Theme;
use crate::base::{Result, fail, nearest};
use crate::file::{format_named, journal};
use crate::history::Grouping;
use crate::table::{HeaderChoice, Separator};
use crate::text::{Column, Format, LineNo};
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;
use std::time::Duration;

pub const FONT_SIZES: RangeInclusive<u32> = 6..=96;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyStyle {
    Desktop,
    Classic,
}

#[derive(Clone)]
pub struct Settings {
    /// `None` follows the desktop.
    pub is_dark: Option<bool>,
    pub desktop_is_dark: Option<bool>,
    /// Colours that replace the theme's, by name.
    pub colours: Vec<(String, String)>,
    pub font_family: Option<String>,
    pub font_size: u32,
    /// Pixels added to the font size.
    pub zoom: i32,
    pub scale: Option<f32>,
    pub line_numbers: bool,
    pub cursor_blink: bool,
    pub whitespace: bool,
    pub syntax: bool,
    pub shows_changes: bool,
    pub scroll_together: bool,
    pub keys: KeyStyle,
    /// Keys and their command lines, as the settings file spells them.
    pub bindings: Vec<(String, String)>,
    pub auto_indent: bool,
    pub overwrite: bool,
    pub undo_group: Grouping,
    pub undo_limit: Option<usize>,
    pub session: bool,
    pub journal: bool,
    pub journal_days: u32,
    pub journal_mebibytes: usize,
    /// In MiB. `None` follows what the system allows.
    pub memory_limit: Option<usize>,
    pub overflow_folder: Option<String>,
    pub regex: bool,
    /// `None`: the find bar ignores case, and commands do not.
    pub match_case: Option<bool>,
    pub whole_word: bool,
    pub search_backward: bool,
    pub search_wraps: bool,
    /// What each file starts with.
    pub file: FileSettings,
}

/// The settings of which each open file has its own.
#[derive(Clone)]
pub struct FileSettings {
    pub tab_width: usize,
    pub indent_spaces: Option<usize>,
    /// The user has set `indent_spaces`, so the habit of a file's language does not count.
    pub is_indent_chosen: bool,
    /// The name of a grammar. `None` goes by the file's name and first line.
    pub language: Option<&'static str>,
    pub margins: Range<Column>,
    pub wrap: bool,
    pub undo: bool,
    pub read_only: bool,
    pub format: Format,
    /// `None` leaves the last line as it is.
    pub final_newline: Option<bool>,
    pub trim_on_save: bool,
    /// `None` goes by the file's mode and place.
    pub private: Option<bool>,
    /// `None` goes by the file's name.
    pub is_table: Option<bool>,
    pub separator: Option<Separator>,
    pub header: HeaderChoice,
    pub holds_first_column: bool,
    pub follows: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            is_dark: None,
            desktop_is_dark: None,
            colours: Vec::new(),
            font_family: None,
            font_size: 15,
            zoom: 0,
            scale: None,
            line_numbers: true,
            cursor_blink: true,
            whitespace: false,
            syntax: true,
            shows_changes: true,
            scroll_together: false,
            keys: KeyStyle::Desktop,
            bindings: Vec::new(),
            auto_indent: true,
            overwrite: false,
            undo_group: Grouping::Word,
            undo_limit: None,
            session: true,
            journal: true,
            journal_days: 30,
            journal_mebibytes: 16,
            memory_limit: None,
            overflow_folder: None,
            regex: false,
            match_case: None,
            whole_word: false,
            search_backward: false,
            search_wraps: true,
            file: FileSettings {
                tab_width: 8,
                indent_spaces: None,
                is_indent_chosen: false,
                language: None,
                margins: Column(0)..Column(78),
                wrap: false,
                undo: true,
                read_only: false,
                format: Format::default(),
                final_newline: None,
                trim_on_save: false,
                private: None,
                is_table: None,
                separator: None,
                header: HeaderChoice::Auto,
                holds_first_column: false,
                follows: false,
            },
        }
    }
}

impl Settings {
    fn shows_dark(&self) -> bool {
        self.is_dark.or(self.desktop_is_dark).unwrap_or(true)
    }

    pub fn theme(&self) -> Theme {
        let mut theme = if self.shows_dark() { Theme::DARK } else { Theme::LIGHT };
        for (name, value) in &self.colours {
            theme.set(name, value).ok();
        }
        theme
    }

    pub fn zoomed_font_size(&self) -> u32 {
        self.font_size
            .saturating_add_signed(self.zoom)
            .clamp(*FONT_SIZES.start(), *FONT_SIZES.end())
    }

    pub(super) fn journal_limits(&self) -> journal::Limits {
        journal::Limits {
            bytes: self.journal_mebibytes << 20,
            age: Duration::from_secs(u64::from(self.journal_days) * 86_400),
        }
    }
}

pub struct Setting {
    pub name: &'static str,
    pub values: &'static str,
    pub help: &'static str,
    /// `set` changes it for the active file alone.
    pub is_per_file: bool,
    parse: fn(&mut Settings, &str) -> Result,
    pub show: fn(&Settings) -> String,
}

impl Setting {
    pub fn named(name: &str) -> Result<&'static Self> {
        match SETTINGS
            .iter()
            .find(|setting| setting.name.eq_ignore_ascii_case(&name.replace('_', "-")))
        {
            Some(setting) => Ok(setting),
            None => fail!(
                "Unknown setting `{name}`. Did you mean `{}`?",
                nearest(name, SETTINGS.iter().map(|setting| setting.name))
            ),
        }
    }

    /// `Tab width` for `tab-width`.
    pub fn title(&self) -> String {
        self.name[..1].to_uppercase() + &self.name[1..].replace('-', " ")
    }

    /// Whether a choice of it in a menu is meant to last, as a matter of taste and not of the work at hand.
    pub fn is_preference(&self) -> bool {
        self.name == "wrap" || !(self.is_per_file || matches!(self.name, "overwrite" | "prior"))
    }

    /// Whether it has the first of its values, such as `on`.
    pub fn is_on(&self, settings: &Settings) -> bool {
        self.values.split('|').next() == Some(&(self.show)(settings))
    }

    pub fn set(&self, settings: &mut Settings, value: &str) -> Result {
        (self.parse)(settings, value)
            .map_err(|error| error.during(format!("Bad value for `{}`", self.name)))
    }
}

/// How one kind of value is read and shown.
trait ValueFormat<T> {
    fn read(&self, word: &str) -> Result<T>;
    fn show(&self, value: &T) -> String;
}

/// One of a few words.
impl<T: Copy + PartialEq, const N: usize> ValueFormat<T> for [(&'static str, T); N] {
    fn read(&self, word: &str) -> Result<T> {
        let lower = word.to_lowercase();
        let spelled = match lower.as_str() {
            "true" | "yes" => "on",
            "false" | "no" => "off",
            other => other,
        };
        match self.iter().find(|(name, _)| *name == spelled) {
            Some(&(_, value)) => Ok(value),
            None => fail!(
                "`{word}` is not one of {}. Did you mean `{}`?",
                self.map(|(name, _)| name).join(", "),
                nearest(word, self.map(|(name, _)| name))
            ),
        }
    }

    fn show(&self, value: &T) -> String {
        self.iter().find(|(_, known)| known == value).map_or("", |(name, _)| name).into()
    }
}

impl<T: FromStr + PartialOrd + Display> ValueFormat<T> for RangeInclusive<T> {
    fn read(&self, word: &str) -> Result<T> {
        match word.parse().ok().filter(|number| self.contains(number)) {
            Some(number) => Ok(number),
            None => fail!("`{word}` is not a number from {} to {}", self.start(), self.end()),
        }
    }

    fn show(&self, value: &T) -> String {
        value.to_string()
    }
}

/// A word that means none, or else another kind of value.
struct Or<Other>(&'static str, Other);

impl<T, Other: ValueFormat<T>> ValueFormat<Option<T>> for Or<Other> {
    fn read(&self, word: &str) -> Result<Option<T>> {
        if word.eq_ignore_ascii_case(self.0) { Ok(None) } else { self.1.read(word).map(Some) }
    }

    fn show(&self, value: &Option<T>) -> String {
        value.as_ref().map_or(self.0.into(), |value| self.1.show(value))
    }
}

struct AnyName;

impl ValueFormat<String> for AnyName {
    fn read(&self, word: &str) -> Result<String> {
        Ok(word.into())
    }

    fn show(&self, value: &String) -> String {
        value.clone()
    }
}

struct Encodings;

impl ValueFormat<Format> for Encodings {
    fn read(&self, word: &str) -> Result<Format> {
        format_named(word)
    }

    fn show(&self, value: &Format) -> String {
        value.to_string()
    }
}

struct Languages;

impl ValueFormat<&'static str> for Languages {
    fn read(&self, word: &str) -> Result<&'static str> {
        grammars::named(word)
    }

    fn show(&self, value: &&'static str) -> String {
        value.to_string()
    }
}

struct Separators;

impl ValueFormat<Separator> for Separators {
    fn read(&self, word: &str) -> Result<Separator> {
        match Separator::named(word) {
            Some(separator) => Ok(separator),
            None => {
                fail!("`{word}` is not `tab`, `space` or one character other than a double quote")
            }
        }
    }

    fn show(&self, value: &Separator) -> String {
        value.to_string()
    }
}

struct Headers;

impl ValueFormat<HeaderChoice> for Headers {
    fn read(&self, word: &str) -> Result<HeaderChoice> {
        match word.parse::<usize>() {
            Ok(line @ 1..) => Ok(HeaderChoice::At(LineNo(line - 1))),
            _ => [("auto", HeaderChoice::Auto), ("off", HeaderChoice::Off)]
                .read(word)
                .or_else(|_| fail!("`{word}` is not `auto`, `off` or the number of a line")),
        }
    }

    fn show(&self, value: &HeaderChoice) -> String {
        match value {
            HeaderChoice::Auto => "auto".into(),
            HeaderChoice::Off => "off".into(),
            HeaderChoice::At(line) => line.to_string(),
        }
    }
}

struct Margins;

impl ValueFormat<Range<Column>> for Margins {
    fn read(&self, words: &str) -> Result<Range<Column>> {
        let Some((left, right)) = words.split_once(' ') else {
            fail!("`{words}` is not two columns, such as `1 72`")
        };
        let left = (1..=9999usize).read(left)?;
        Ok(Column(left - 1)..Column((left + 1..=10_000).read(right.trim())?))
    }

    fn show(&self, value: &Range<Column>) -> String {
        format!("{} {}", value.start, value.end.0)
    }
}

const SWITCH: [(&str, bool); 2] = [("on", true), ("off", false)];
const INDENTS: Or<RangeInclusive<usize>> = Or("tab", 1..=64);
const THEMES: [(&str, bool); 2] = [("dark", true), ("light", false)];

macro_rules! setting {
    ($name:literal, $values:literal, $first:ident $(.$field:ident)?: $kind:expr, $help:literal) => {
        Setting {
            name: $name,
            values: $values,
            help: $help,
            is_per_file: !stringify!($($field)?).is_empty(),
            parse: |settings, word| $kind.read(word).map(|value| settings.$first$(.$field)? = value),
            show: |settings| $kind.show(&settings.$first$(.$field)?),
        }
    };
}

pub static SETTINGS: &[Setting] = &[
    Setting {
        name: "theme",
        values: "dark|light",
        help: "The colours. Until it is set, and with `auto`, they follow the desktop",
        is_per_file: false,
        parse: |settings, word| Or("auto", THEMES).read(word).map(|value| settings.is_dark = value),
        show: |settings| THEMES.show(&settings.shows_dark()),
    },
    setting!("font-family", "default|NAME", font_family: Or("default", AnyName), "An installed monospaced font, or `monospace` for the desktop's"),
    setting!("font-size", "N", font_size: FONT_SIZES, "The text's size in pixels, before scaling"),
    setting!("zoom", "N", zoom: (-90..=90), "Pixels added to that size, as Ctrl with + and - does"),
    setting!("scale", "auto|N", scale: Or("auto", 0.5..=4.0), "The size of everything; `auto` follows the desktop"),
    setting!("line-numbers", "on|off", line_numbers: SWITCH, "Show line numbers"),
    setting!("cursor-blink", "on|off", cursor_blink: SWITCH, "Blink the cursor for a few seconds after each action"),
    setting!("whitespace", "on|off", whitespace: SWITCH, "Show spaces, tabs and line ends"),
    setting!("syntax", "on|off", syntax: SWITCH, "Colour the text by its language"),
    setting!("changes", "on|off", shows_changes: SWITCH, "Mark in the gutter the lines that have changed since the last save"),
    setting!("scroll-together", "on|off", scroll_together: SWITCH, "Scrolling one pane scrolls the others as far"),
    setting!("keys", "desktop|classic", keys: [("desktop", KeyStyle::Desktop), ("classic", KeyStyle::Classic)], "`classic` adds the habits of Eskesen's editor"),
    setting!("auto-indent", "on|off", auto_indent: SWITCH, "Enter, Backspace and closing brackets mind the indentation"),
    setting!("overwrite", "on|off", overwrite: SWITCH, "Typing replaces the character at the cursor"),
    setting!("undo-group", "word|line", undo_group: [("word", Grouping::Word), ("line", Grouping::Line)], "How much typing one undo takes back"),
    setting!("undo-limit", "unlimited|N", undo_limit: Or("unlimited", 0..=usize::MAX), "How many steps each file keeps"),
    setting!("session", "on|off", session: SWITCH, "A start with no file brings back the tabs and panes of the last such start"),
    setting!("journal", "on|off", journal: SWITCH, "Keep unsaved work and undo history on disk"),
    setting!("journal-days", "N", journal_days: (0..=36_500), "How long the history of a saved file is kept"),
    setting!("journal-size", "N", journal_mebibytes: (0..=1 << 20), "How many MiB of saved history a file keeps"),
    setting!("memory-limit", "auto|N", memory_limit: Or("auto", 128..=1 << 30), "How many MiB of memory to use; `auto` follows what is free"),
    setting!("overflow-folder", "auto|PATH", overflow_folder: Or("auto", AnyName), "Where text goes that is not kept in memory; `auto` is the cache folder"),
    setting!("regex", "on|off", regex: SWITCH, "Search with regular expressions"),
    setting!("case", "auto|on|off", match_case: Or("auto", SWITCH), "Match case; with `auto`, commands do and the find bar does not"),
    setting!("word", "on|off", whole_word: SWITCH, "Match whole words only"),
    setting!("prior", "on|off", search_backward: SWITCH, "Locate and change go backward"),
    setting!("autowrap", "on|off", search_wraps: SWITCH, "A search goes on from the other end of the file"),
    setting!("tab-width", "N", file.tab_width: (1..=64), "Columns from one tab stop to the next"),
    Setting {
        name: "indent",
        values: "tab|N",
        help: "Indent with a tab, or with this many spaces. Until it is set, each language has its usual kind",
        is_per_file: true,
        parse: |Settings { file, .. }, word| {
            (file.indent_spaces, file.is_indent_chosen) = (INDENTS.read(word)?, true);
            Ok(())
        },
        show: |settings| INDENTS.show(&settings.file.indent_spaces),
    },
    setting!("language", "auto|NAME", file.language: Or("auto", Languages), "What the file is written in; `auto` goes by its name and first line"),
    setting!("margins", "L R", file.margins: Margins, "The columns that `format` fills"),
    setting!("wrap", "on|off", file.wrap: SWITCH, "Wrap long lines. Each pane has its own"),
    setting!("undo", "on|off", file.undo: SWITCH, "Keep a history"),
    setting!("read-only", "on|off", file.read_only: SWITCH, "Refuse changes"),
    setting!("encoding", "NAME", file.format: Encodings, "Convert the file; as a default, the encoding of new files"),
    setting!("final-newline", "keep|on|off", file.final_newline: Or("keep", SWITCH), "Add or remove the last line's delimiter, now and on saving"),
    setting!("trim-on-save", "on|off", file.trim_on_save: SWITCH, "Strip trailing blanks on saving"),
    setting!("private", "auto|on|off", file.private: Or("auto", SWITCH), "Keep no saved history and no place among recent files; `auto` does so for a file that looks like a secret"),
    setting!("follow", "on|off", file.follows: SWITCH, "Take in what other programs add to the file"),
    setting!("table", "auto|on|off", file.is_table: Or("auto", SWITCH), "Read the file as a table; `auto` does so for `.csv`, `.tsv`, `.tab` and `.psv`"),
    setting!("separator", "auto|tab|space|CHAR", file.separator: Or("auto", Separators), "What divides a table's fields"),
    setting!("header", "auto|off|LINE", file.header: Headers, "The line that names a table's columns"),
    setting!("hold-column", "on|off", file.holds_first_column: SWITCH, "Keep a table's first column in view"),
];
