//! The command table. Keys, the mouse, menus, the command line, `--batch` and the help page all
//! go through it.

mod arguments;
mod editing;
mod files;
mod history;
mod interface;
mod marks;
mod motions;
mod search;
mod tools;

pub use arguments::{Arguments, escape, quote};
pub use motions::motion_named;

use super::Editor;
use crate::base::{Result, fail, nearest};
use std::borrow::Cow;

pub static GROUPS: [(&str, &[Command]); 8] = [
    ("Moving", motions::COMMANDS),
    ("Marking, copying and pasting", marks::COMMANDS),
    ("Editing", editing::COMMANDS),
    ("Column and line tools", tools::COMMANDS),
    ("Searching", search::COMMANDS),
    ("History", history::COMMANDS),
    ("Files", files::COMMANDS),
    ("The window and settings", interface::COMMANDS),
];

pub struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub help: &'static str,
    pub(super) needs: Needs,
    /// It may continue the pending step. Every other command ends it.
    pub(super) is_typing: bool,
    pub(super) keeps_history_panel: bool,
    /// False for one that a loose match must not run.
    pub(super) is_in_palette: bool,
    pub(super) run: fn(&mut Editor, Arguments) -> Result,
}

/// What a command waits for before it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Needs {
    Nothing,
    /// The text around the cursor and the mark.
    Nearby,
    WholeFile,
    NoSave,
    WholeFileAndNoSave,
}

impl Command {
    const fn new(
        name: &'static str,
        arguments: &'static str,
        help: &'static str,
        run: fn(&mut Editor, Arguments) -> Result,
    ) -> Self {
        Self {
            name,
            aliases: &[],
            arguments,
            help,
            needs: Needs::WholeFile,
            is_typing: false,
            keeps_history_panel: false,
            is_in_palette: true,
            run,
        }
    }

    const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    const fn needs(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    const fn nearby(self) -> Self {
        self.needs(Needs::Nearby)
    }

    const fn at_once(self) -> Self {
        self.needs(Needs::Nothing)
    }

    const fn typing(self) -> Self {
        Self { is_typing: true, ..self.nearby() }
    }

    const fn over_history_panel(self) -> Self {
        Self { keeps_history_panel: true, ..self }
    }

    const fn by_name_only(self) -> Self {
        Self { is_in_palette: false, ..self }
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    pub fn needs_arguments(&self) -> bool {
        !self.arguments.is_empty() && !self.arguments.starts_with('[')
    }
}

pub fn all() -> impl Iterator<Item = &'static Command> + Clone {
    GROUPS.iter().flat_map(|(_, commands)| commands.iter())
}

pub fn named(name: &str) -> Result<&'static Command> {
    let spellings =
        |command: &'static Command| command.aliases.iter().copied().chain([command.name]);
    match all()
        .find(|command| spellings(command).any(|spelling| spelling.eq_ignore_ascii_case(name)))
    {
        Some(command) => Ok(command),
        None => fail!(
            "Unknown command `{name}`. Did you mean `{}`?",
            nearest(name, all().flat_map(spellings).filter(|spelling| spelling.len() > 1))
        ),
    }
}

/// A command line's command and arguments, with the short spellings written out.
pub fn parse(line: &[u8]) -> Result<(&'static Command, Cow<'_, [u8]>)> {
    let line = line.trim_ascii_start();
    let (name, arguments): (Cow<str>, Cow<[u8]>) = match line {
        [] => ("nothing".into(), line.into()),
        [b'!', rest @ ..] => ("filter".into(), rest.into()),
        [b'/', ..] => ("locate".into(), line.into()),
        [b'>', rest @ ..] => ("locate-forward".into(), rest.into()),
        [b'<', rest @ ..] => ("locate-backward".into(), rest.into()),
        [b'0'..=b'9' | b'$', ..] => match line.trim_ascii_end() {
            [range @ .., b'd' | b'D'] => (
                "delete-lines".into(),
                range.iter().map(|&byte| if byte == b',' { b' ' } else { byte }).collect(),
            ),
            [count @ .., b'u' | b'U'] => ("undo".into(), count.into()),
            [count @ .., b'r' | b'R'] => ("redo".into(), count.into()),
            position => ("goto".into(), position.into()),
        },
        _ => {
            // `c/old/new/` needs no space, and its separator may be a hyphen.
            let is_short_search = matches!(line, [b'c' | b'C' | b'l' | b'L', next, ..] if next.is_ascii_punctuation());
            let len = if is_short_search {
                1
            } else {
                line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len())
            };
            (
                String::from_utf8_lossy(&line[..len]),
                line.get(len + usize::from(!is_short_search)..).unwrap_or_default().into(),
            )
        }
    };
    let command = named(&name)?;
    if command.arguments.is_empty() && !arguments.trim_ascii().is_empty() {
        fail!(
            "`{}` takes no arguments, but was given `{}`",
            command.name,
            String::from_utf8_lossy(arguments.trim_ascii())
        );
    }
    Ok((command, arguments))
}

impl Editor {
    /// The weight of work on the marked lines, or on the whole file if there is no mark.
    fn marked_weight(&self) -> usize {
        let document = self.document();
        let bytes =
            document.mark.map_or(document.text().all(), |mark| document.bytes_of(mark.region));
        bytes.end - bytes.start
    }

    /// The weight of work that visits every row of a block, and is instant for other marks.
    pub(super) fn block_weight(&self) -> usize {
        self.document()
            .mark
            .and_then(|mark| mark.region.block())
            .map_or(0, |block| self.marked_weight().max(block.rows() * 64))
    }
}
