//! Syntax colours, worked out on a thread of their own for the lines in view.
//!
//! Nothing waits for them. Until new colours arrive, the old ones are slid along with the edit.

use super::jobs::Waker;
use super::panes::PaneId;
use crate::document::{Document, DocumentId};
use crate::text::{ByteOffset, LineList, LineNo};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxReference, SyntaxSet};

/// The parser reads about a megabyte a second, and must start from the top.
const LARGEST_FILE: usize = 2 << 20;
const LONGEST_LINE: usize = 10_000;
const LINES_PER_CHECKPOINT: usize = 32;
/// How many files' checkpoints are kept.
const REMEMBERED_FILES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Comment,
    Keyword,
    String,
    Number,
    Function,
    Type,
}

const SCOPES: [(&str, Token); 22] = [
    ("comment", Token::Comment),
    ("string", Token::String),
    ("constant", Token::Number),
    ("keyword.operator", Token::Plain),
    ("keyword", Token::Keyword),
    ("storage", Token::Keyword),
    ("variable.language", Token::Keyword),
    ("entity.name.function", Token::Function),
    ("variable.function", Token::Function),
    ("support.function", Token::Function),
    ("support.macro", Token::Function),
    ("entity.name.tag", Token::Function),
    ("entity.name.section", Token::Function),
    ("entity", Token::Type),
    ("support", Token::Type),
    ("markup.heading", Token::Function),
    ("markup.raw", Token::String),
    ("markup.inserted", Token::String),
    ("markup.deleted", Token::Number),
    ("markup.bold", Token::Keyword),
    ("markup.italic", Token::Keyword),
    ("markup.underline", Token::Type),
];

/// A pane's colours, as last heard.
#[derive(Default)]
pub struct Colours {
    /// The language's name, or why there are no colours.
    pub note: Option<String>,
    /// The text that `changes` are for.
    text: LineList,
    /// Where each token starts, in order.
    changes: Vec<(ByteOffset, Token)>,
}

#[derive(PartialEq)]
struct Asked {
    text: (DocumentId, u64, usize),
    lines: Range<LineNo>,
    path: Option<PathBuf>,
}

impl Colours {
    /// Where each token starts in `text`, which may have been edited since they were found.
    pub fn in_text(&self, text: &LineList) -> impl Iterator<Item = (ByteOffset, Token)> {
        let (prefix, suffix) =
            if self.changes.is_empty() { (0, 0) } else { self.text.common_ends(text) };
        let (old_end, new_end) = (self.text.end() - suffix, text.end() - suffix);
        // New text takes the colour on its left, but not that of the line above.
        let unmoved = prefix + usize::from(text.is_line_start(ByteOffset(prefix)));
        self.changes.iter().map(move |&(at, token)| {
            (if at.0 < unmoved { at } else { new_end + (at - old_end) }, token)
        })
    }
}

struct Order {
    pane: PaneId,
    id: DocumentId,
    path: Option<PathBuf>,
    text: LineList,
    lines: Range<LineNo>,
}

/// What a pane shows. `document` is the buffer's own, or an earlier state of it.
pub(super) struct Wish<'a> {
    pub pane: PaneId,
    pub buffer: DocumentId,
    pub path: Option<&'a Path>,
    pub document: &'a Document,
    pub lines: Range<LineNo>,
    /// How many rows a page has.
    pub rows: usize,
}

type Answers = Receiver<(PaneId, Colours)>;

#[derive(Default)]
pub struct Highlighter {
    /// The thread starts with the first file that may have a language, so plain text pays nothing.
    thread: Option<(Sender<Order>, Answers)>,
    panes: Vec<(PaneId, Asked, Colours)>,
}

fn may_have_language(path: Option<&Path>, text: &LineList) -> bool {
    let is_plain = |path: &Path| {
        path.extension().is_some_and(|extension| {
            ["txt", "text", "log", "csv", "tsv", "dat"].iter().any(|plain| extension == *plain)
        })
    };
    let is_cmake = |path: &Path| path.ends_with("CMakeLists.txt");
    path.is_some_and(|path| !is_plain(path) || is_cmake(path))
        || *text.bytes(ByteOffset(0)..ByteOffset(2)) == *b"#!"
}

impl Highlighter {
    pub fn colours(&self, pane: PaneId) -> Option<&Colours> {
        self.panes.iter().find(|(known, ..)| *known == pane).map(|(.., colours)| colours)
    }

    pub(super) fn keep_only(&mut self, shown: Vec<PaneId>) {
        self.panes.retain(|(pane, ..)| shown.contains(pane));
    }

    pub(super) fn request(
        &mut self,
        Wish { pane, buffer, path, document, lines, rows }: Wish,
        wake: &Waker,
    ) {
        let known = self.panes.iter().position(|(known, ..)| *known == pane);
        let known = known.map(|index| self.panes.swap_remove(index));
        if !may_have_language(path, document.text()) || document.table().is_some() {
            return;
        }
        // A page above and below is coloured too, so that paging shows colours at once.
        let (lines, path) = (lines.start - rows..lines.end + rows, path.map(Path::to_owned));
        let asked = Asked {
            text: (document.id, document.revision(), document.text().len()),
            lines: lines.clone(),
            path: path.clone(),
        };
        if known.as_ref().is_none_or(|(_, old, _)| *old != asked) {
            if self.thread.is_none() {
                let ((sender, orders), (tell, results), wake) =
                    (mpsc::channel(), mpsc::channel(), wake.clone());
                let deliver = move |result| tell.send(result).map_or((), |()| wake());
                let thread = std::thread::Builder::new().name("syntax".into());
                self.thread =
                    thread.spawn(move || serve(&orders, deliver)).ok().map(|_| (sender, results));
            }
            let order = Order { pane, id: buffer, path, text: document.text().clone(), lines };
            self.thread.as_ref().map(|(orders, _)| orders.send(order));
        }
        self.panes.push((pane, asked, known.map(|(.., colours)| colours).unwrap_or_default()));
    }

    /// Returns whether colours have arrived.
    pub(super) fn poll(&mut self) -> bool {
        let arrived = self.thread.iter().flat_map(|(_, results)| results.try_iter());
        let store = |(pane, new): (PaneId, Colours)| {
            self.panes
                .iter_mut()
                .find(|(known, ..)| *known == pane)
                .map(|(.., colours)| *colours = new)
        };
        arrived.filter_map(store).count() > 0
    }
}

fn serve(orders: &Receiver<Order>, deliver: impl Fn((PaneId, Colours))) {
    // On Linux this lowers the thread alone, so that it never takes a core from a keystroke.
    rustix::process::nice(19).ok();
    let syntaxes = two_face::syntax::extra_newlines();
    let scopes =
        SCOPES.iter().filter_map(|&(name, token)| Some((Scope::new(name).ok()?, token))).collect();
    let parser = Parser { syntaxes: &syntaxes, scopes };
    let mut files: Vec<Parsed> = Vec::new();
    // Only the newest order for each pane is worth carrying out.
    let mut queue: Vec<Order> = Vec::new();
    let enqueue = |queue: &mut Vec<Order>, order: Order| {
        queue.retain(|older| older.pane != order.pane);
        queue.push(order);
    };
    while let Some(order) = queue.pop().or_else(|| orders.recv().ok()) {
        let known =
            files.iter().position(|file| file.id == order.id).map(|index| files.remove(index));
        let outcome = parser.prepare(known, &order).map(|mut file| {
            let changes = parser.colour(&mut file, &order, || {
                orders.try_iter().for_each(|order| enqueue(&mut queue, order));
                queue.iter().any(|newer| newer.pane == order.pane)
            });
            files.insert(0, file);
            files.truncate(REMEMBERED_FILES);
            (files[0].language.clone(), changes)
        });
        let (note, changes) = match outcome {
            Some((_, Err(Stop::Superseded))) => continue,
            Some((_, Err(Stop::Refused(why)))) => (Some(format!("no colours: {why}")), Vec::new()),
            Some((language, Ok(changes))) => (Some(language), changes),
            None => (None, Vec::new()),
        };
        deliver((order.pane, Colours { note, text: order.text, changes }));
        orders.try_iter().for_each(|order| enqueue(&mut queue, order));
    }
}

struct Parser<'a> {
    syntaxes: &'a SyntaxSet,
    scopes: Vec<(Scope, Token)>,
}

/// The parser's state before every few lines of a text.
struct Parsed {
    id: DocumentId,
    language: String,
    text: LineList,
    checkpoints: Vec<(ParseState, ScopeStack)>,
}

enum Stop {
    Superseded,
    Refused(&'static str),
}

impl Parser<'_> {
    fn language(&self, order: &Order) -> Option<&SyntaxReference> {
        let path = order.path.as_deref().unwrap_or(Path::new(""));
        let by_name = [path.file_name(), path.extension()]
            .into_iter()
            .flatten()
            .find_map(|name| self.syntaxes.find_syntax_by_extension(name.to_str()?));
        let start = order.text.bytes(ByteOffset(0)..ByteOffset(200));
        let by_first_line = || {
            self.syntaxes.find_syntax_by_first_line(String::from_utf8_lossy(&start).lines().next()?)
        };
        by_name.filter(|syntax| syntax.name != "Plain Text").or_else(by_first_line)
    }

    /// Keeps the checkpoints that lie before the first change.
    fn prepare(&self, known: Option<Parsed>, order: &Order) -> Option<Parsed> {
        let syntax = self.language(order)?;
        let checkpoints = match known.filter(|known| known.language == syntax.name) {
            Some(Parsed { text, mut checkpoints, .. }) => {
                checkpoints.truncate(
                    text.line_at(ByteOffset(text.common_ends(&order.text).0)).0
                        / LINES_PER_CHECKPOINT
                        + 1,
                );
                checkpoints
            }
            None => vec![(ParseState::new(syntax), ScopeStack::new())],
        };
        Some(Parsed {
            id: order.id,
            language: syntax.name.clone(),
            text: order.text.clone(),
            checkpoints,
        })
    }

    fn colour(
        &self,
        file: &mut Parsed,
        order: &Order,
        mut is_superseded: impl FnMut() -> bool,
    ) -> Result<Vec<(ByteOffset, Token)>, Stop> {
        if order.text.len() > LARGEST_FILE {
            return Err(Stop::Refused("file over 2 MiB"));
        }
        let checkpoint =
            (order.lines.start.0 / LINES_PER_CHECKPOINT).min(file.checkpoints.len() - 1);
        let (mut state, mut stack) = file.checkpoints[checkpoint].clone();
        let first = checkpoint * LINES_PER_CHECKPOINT;
        let mut changes = Vec::new();
        for (number, line) in (first..order.lines.end.0).zip(order.text.lines_from(LineNo(first))) {
            if number == file.checkpoints.len() * LINES_PER_CHECKPOINT {
                file.checkpoints.push((state.clone(), stack.clone()));
                if number < order.lines.start.0 && is_superseded() {
                    return Err(Stop::Superseded);
                }
            }
            if line.content_len() > LONGEST_LINE {
                return Err(Stop::Refused("line over 10,000 bytes"));
            }
            // Bad bytes become as many question marks, so that offsets stay true.
            let bytes = line.bytes(line.content());
            let mut text: String = bytes
                .utf8_chunks()
                .flat_map(|chunk| [chunk.valid(), &"???"[..chunk.invalid().len()]])
                .collect();
            text.push('\n');
            let failed = || Stop::Refused("the grammar failed");
            let mut note = |at: ByteOffset, stack: &ScopeStack| {
                let token = self.token(stack);
                if number >= order.lines.start.0
                    && changes.last().is_none_or(|&(_, last)| last != token)
                {
                    changes.push((at, token));
                }
            };
            note(line.start, &stack);
            for (offset, operation) in
                state.parse_line(&text, self.syntaxes).map_err(|_| failed())?
            {
                stack.apply(&operation).map_err(|_| failed())?;
                note((line.start + offset).min(line.end), &stack);
            }
        }
        changes.push((order.text.line_start(order.lines.end), Token::Plain));
        Ok(changes)
    }

    fn token(&self, stack: &ScopeStack) -> Token {
        let known =
            |scope: &Scope| self.scopes.iter().find(|(prefix, _)| prefix.is_prefix_of(*scope));
        stack.as_slice().iter().rev().find_map(known).map_or(Token::Plain, |&(_, token)| token)
    }
}
