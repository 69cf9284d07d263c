//! The palette: every menu item, setting and language under a plain title, found by everyday words.
//!
//! Each word that is typed must begin a word of an entry. Scattered letters match nothing, since Enter
//! runs whatever comes first.

use super::completion::Item;
use crate::commands::{Command, Keymap, Runner, registry};
use crate::ui::panels::menus::menu_items::{self, BAR, OTHERS};
use crate::ui::panels::menus::would_act;
use crate::workspace::Workspace;
use crate::workspace::languages::grammars;
use crate::workspace::settings::{SETTINGS, Setting};

/// What else people call a command line. Of two that fit equally well, the earlier comes first.
const SYNONYMS: &[(&str, &str)] = &[
    ("sort-by", "sort, sort by column, order by"),
    ("sort-lines", "sort, order, alphabetical, alphabetize"),
    ("deblank", "trim, strip, trim trailing whitespace, remove trailing spaces"),
    ("detab", "untabify, expand tabs, convert tabs to spaces"),
    ("mode dos", "crlf, dos, windows line endings, eol, newline"),
    ("mode unix", "lf, unix line endings, eol, newline, dos2unix"),
    ("menu line-ends", "eol, line endings, newline"),
    ("menu encoding", "encoding, charset, character set, code page"),
    ("encodings", "reopen with encoding, reload encoding, garbled"),
    ("set encoding UTF-8", "utf8, unicode, encoding"),
    ("set encoding windows-1252", "latin1, ansi, encoding"),
    ("languages", "syntax, language, file type, highlighting, mode"),
    ("menu indentation", "spaces, tabs, tab size"),
    ("find-bar", "search"),
    ("replace-bar", "substitute, find and replace, search and replace"),
    ("folder-bar", "grep, find in files, search in files, search project, replace in files"),
    ("files", "quick open, find file, switch, buffers, goto anything"),
    ("ask goto", "goto, jump to line"),
    ("ask folder", "project, directory, workspace"),
    ("compare", "diff, differences, changes"),
    ("ask compare", "diff files"),
    ("take-difference", "revert change, merge"),
    ("unique", "unique, uniq, dedupe, deduplicate, distinct, remove duplicates"),
    ("upper", "uppercase, capitals, caps"),
    ("lower", "lowercase"),
    ("comment", "comment, uncomment"),
    ("format", "format paragraph, justify, hard wrap, rewrap"),
    ("toggle wrap", "wrap, word wrap, soft wrap"),
    ("toggle whitespace", "whitespace, invisibles, show spaces"),
    ("toggle theme", "theme, colors, colours"),
    ("toggle syntax", "syntax highlighting, colors"),
    ("toggle follow", "tail, watch, log"),
    ("toggle read-only", "readonly, lock"),
    ("toggle hold-column", "freeze, pin"),
    ("zoom in", "zoom, bigger, larger, increase font size"),
    ("zoom out", "smaller, decrease font size"),
    ("zoom reset", "reset zoom"),
    ("pane right", "split, side by side, vertical split, split window"),
    ("pane below", "horizontal split, split window"),
    ("pane only", "unsplit"),
    ("exit", "quit"),
    ("close", "close tab, close file"),
    ("close-all", "close all tabs, close all files"),
    ("close-others", "close other tabs"),
    ("reopen", "undo close, reopen tab, restore tab"),
    ("new", "new file, new tab, create"),
    ("open", "open file, browse"),
    ("save-as", "export"),
    ("reload", "revert, refresh"),
    ("settings", "preferences, options, config, configuration, key bindings"),
    ("help", "help, shortcuts, keyboard, manual"),
    ("history", "undo history, undo tree"),
    ("prompt-filter", "filter, filter lines"),
    ("show all", "clear filter, unfilter"),
    ("ask filter", "pipe, run, execute"),
    ("complete-word", "autocomplete, completion, suggest"),
    ("smart-bracket", "brace, parenthesis, jump to bracket"),
    ("select-matches", "select all occurrences, multiple cursors"),
    ("pin block", "column selection, rectangle, rectangular selection"),
    ("delete-lines", "remove line, kill line"),
    ("outdent", "unindent, dedent"),
    ("sum", "total, add up"),
    ("stats", "average, mean, minimum, maximum"),
    ("tally", "frequency, histogram"),
    ("set table on", "csv, tsv, spreadsheet"),
    ("ask convert-table", "delimiter"),
    ("ask number", "sequence, counter, enumerate"),
];

pub struct PaletteEntry {
    item: Item,
    /// The title and then its synonyms, each as words.
    phrases: Vec<Vec<String>>,
    /// Those of its menu and its command, which count for less.
    other_words: Vec<String>,
    /// Among entries that fit equally well, less comes first.
    order: (bool, usize),
}

/// In lower case and without a plural's ending, so that `Tabs` finds `tab`.
fn words(text: &str) -> Vec<String> {
    let words = text
        .split(|it: char| !it.is_alphanumeric() && !"+#".contains(it))
        .filter(|it| !it.is_empty());
    let singular = |word: String| {
        word.strip_suffix('s').filter(|it| it.len() > 2).map_or(word.clone(), String::from)
    };
    words.map(str::to_lowercase).map(singular).collect()
}

/// A title, its command line, and where it comes from.
type TitledCommand = (String, String, &'static str);

fn sources_of(setting: &Setting) -> Vec<TitledCommand> {
    let verb = if setting.is_per_file { "set" } else { "keep" };
    let name = setting.name;
    let values = setting.values.split('|');
    let title = setting.title();
    let source = |value: &str| match value == value.to_lowercase() {
        true => (format!("{title}: {value}"), format!("{verb} {name} {value}"), "Setting"),
        false => (format!("{title}…"), format!("ask {verb} {name}"), "Setting"),
    };
    // An entry that asks comes before any that acts at once.
    let mut sources = Vec::from_iter(values.map(source));
    sources.sort_by_key(|(_, line, _)| !line.starts_with("ask"));
    sources
}

pub fn entries(workspace: &Workspace, keymap: &Keymap, runner: &Runner) -> Vec<PaletteEntry> {
    let popups = [
        ("Line ends", menu_items::LINE_ENDS),
        ("Encoding", menu_items::ENCODING),
        ("Indentation", menu_items::INDENTATION),
    ];
    let menus = BAR.into_iter().chain(popups).chain([("", OTHERS)]);
    let items = menus.flat_map(|(menu, items)| {
        items.iter().map(move |&(title, line)| (title.into(), line.into(), menu))
    });
    let language = |name| (format!("Language: {name}"), format!("set language {name}"), "Syntax");
    let sources = items
        .chain(SETTINGS.iter().flat_map(sources_of))
        .chain(grammars::names().into_iter().map(language));
    let mut seen = foldhash::HashSet::default();
    let entry = |(title, line, origin): TitledCommand| {
        let command = registry::parse(line.as_bytes()).unwrap_or_else(Command::Fail);
        let synonyms = SYNONYMS.iter().position(|&(known, _)| known == line);
        let phrases = synonyms.into_iter().flat_map(|index| SYNONYMS[index].1.split(','));
        let name = line.strip_prefix("ask ").unwrap_or(&line).split(' ').next().unwrap_or_default();
        PaletteEntry {
            phrases: [&*title].into_iter().chain(phrases).map(words).collect(),
            other_words: [origin, name].into_iter().flat_map(words).collect(),
            order: (
                !would_act(&command, workspace.panes.focused(), workspace, runner),
                synonyms.unwrap_or(usize::MAX),
            ),
            item: Item {
                label: title,
                detail: origin.into(),
                key: keymap.label(&line),
                text: line.into(),
                command,
            },
        }
    };
    sources
        .filter(|(_, line, _)| !line.is_empty() && seen.insert(line.clone()))
        .map(entry)
        .collect()
}

impl PaletteEntry {
    /// Less is better.
    fn fit(&self, typed: &[String]) -> Option<usize> {
        let begins = |known: &[String], word: &String| known.iter().any(|it| it.starts_with(word));
        // Only the last word may be half typed, or else `new window` would find `newline windows`.
        let is_anywhere = |(word, number): (&String, usize)| {
            let mut lists = self.phrases.iter().chain([&self.other_words]);
            begins(&self.phrases[0], word)
                || lists.any(|it| it.contains(word) || (number == typed.len() && begins(it, word)))
        };
        let starts = |phrase: &Vec<String>| {
            phrase.len() >= typed.len()
                && phrase.iter().zip(typed).all(|(known, word)| known.starts_with(word))
        };
        let fits = [
            self.phrases.iter().any(|phrase| phrase == typed),
            starts(&self.phrases[0]),
            self.phrases[0].ends_with(typed),
            self.phrases.iter().any(starts),
            typed.iter().all(|word| self.phrases[0].contains(word)),
            typed.iter().all(|word| begins(&self.phrases[0], word)),
            true,
        ];
        fits.iter().position(|&fits| fits).filter(|_| typed.iter().zip(1..).all(is_anywhere))
    }
}

/// The entries that match, the best first.
pub fn matching(entries: &[PaletteEntry], typed: &str) -> Vec<Item> {
    let is_blank = typed.trim().is_empty();
    let typed = words(typed);
    if typed.is_empty() && !is_blank {
        return Vec::new();
    }
    let mut found =
        Vec::from_iter(entries.iter().filter_map(|entry| Some((entry.fit(&typed)?, entry))));
    if !typed.is_empty() {
        let length = |entry: &PaletteEntry| entry.phrases[0].len();
        found.sort_by_key(|&(fit, entry)| {
            (fit, entry.order.0, if fit == 0 { 0 } else { length(entry) }, entry.order.1)
        });
    }
    found.into_iter().map(|(_, entry)| entry.item.clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_a_command_and_every_synonym_has_an_entry() {
        let editor = crate::ui::App::with_text("");
        let entries = entries(&editor.workspace, &editor.keymap, &editor.runner);
        for PaletteEntry { item, .. } in &entries {
            assert!(
                !matches!(item.command, Command::Fail(_)) && !item.label.contains(['|', '[', '`']),
                "{}",
                item.label
            );
        }
        for (line, _) in SYNONYMS {
            assert!(entries.iter().any(|entry| entry.item.text == line.as_bytes()), "{line}");
        }
    }
}
