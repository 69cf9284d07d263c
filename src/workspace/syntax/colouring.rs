//! Finding the tokens of some lines. This is the highlighter's thread.
//!
//! A grammar must start from the top to be sure, and reads about a megabyte a second. So a small file
//! is read from the top, with checkpoints, and a large one from a little above the lines in view.

use crate::document::DocumentId;
use crate::text::{ByteOffset, Line, LineList, LineNo};
use crate::workspace::languages::grammars::{self, GRAMMARS, LOG, PLAIN_TEXT};
use crate::workspace::languages::logs;
use crate::workspace::panes::PaneId;
use crate::workspace::theme::Token;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxReference};

pub(super) const LARGEST_READ_WHOLE: usize = 2 << 20;
/// Of a longer line only the start is coloured, and the lines below go on as if it were not there.
const LONGEST_LINE: usize = 10_000;
const LINES_PER_CHECKPOINT: usize = 32;
/// How many files' checkpoints are kept.
const REMEMBERED_FILES: usize = 8;
/// How far above the lines in view a large file is read from at most, in lines and in bytes.
const RUN_UP: (usize, usize) = (300, 32 << 10);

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

pub(in crate::workspace) struct ColouringRequest {
    pub pane: PaneId,
    pub id: DocumentId,
    pub path: Option<PathBuf>,
    /// The one that the user has chosen.
    pub language: Option<&'static str>,
    pub text: LineList,
    /// In order. Under a filter there are several.
    pub stretches: Vec<Range<LineNo>>,
}

/// Where each token starts, in order.
pub(super) type Changes = Vec<(ByteOffset, Token)>;

/// A grammar's state between two lines.
type State = (ParseState, ScopeStack);

/// The state before every few lines of a text.
struct Checkpoints {
    id: DocumentId,
    language: &'static str,
    text: LineList,
    states: Vec<State>,
}

/// Carries out orders, and gives each back with its language and its tokens.
pub(super) fn serve(
    orders: &Receiver<ColouringRequest>,
    deliver: impl Fn(ColouringRequest, &'static str, Changes),
) {
    // On Linux this lowers the thread alone, so that it never takes a core from a keystroke.
    rustix::process::nice(19).ok();
    let scopes = SCOPES.iter().filter_map(|&(name, token)| Some((Scope::new(name).ok()?, token)));
    let mut parser = Parser { scopes: scopes.collect(), files: Vec::new() };
    // Only the newest order for each pane is worth carrying out.
    let mut queue: Vec<ColouringRequest> = Vec::new();
    let take_new = |queue: &mut Vec<ColouringRequest>| {
        for order in orders.try_iter() {
            queue.retain(|older| older.pane != order.pane);
            queue.push(order);
        }
    };
    while let Some(order) = queue.pop().or_else(|| orders.recv().ok()) {
        let language =
            order.language.unwrap_or_else(|| grammars::detect(order.path.as_deref(), &order.text));
        let is_superseded = || {
            take_new(&mut queue);
            queue.iter().any(|newer| newer.pane == order.pane)
        };
        let changes = match GRAMMARS.find_syntax_by_name(language) {
            _ if language == LOG => Some(colour_log(&order)),
            Some(grammar) if language != PLAIN_TEXT => {
                match order.text.len() > LARGEST_READ_WHOLE {
                    true => Some(parser.colour_from_nearby(grammar, &order)),
                    false => parser.colour_from_top(grammar, &order, is_superseded),
                }
            }
            _ => Some(Changes::new()),
        };
        if let Some(changes) = changes {
            deliver(order, language, changes);
        }
        take_new(&mut queue);
    }
}

fn lines_in(text: &LineList, lines: Range<LineNo>) -> impl Iterator<Item = Line> {
    text.lines_from(lines.start).take(lines.end - lines.start)
}

fn start_of(line: &Line) -> std::borrow::Cow<'static, [u8]> {
    line.bytes(line.start..line.content_end.min(line.start + LONGEST_LINE))
}

fn colour_log(order: &ColouringRequest) -> Changes {
    let mut changes = Changes::new();
    for line in order.stretches.iter().flat_map(|lines| lines_in(&order.text, lines.clone())) {
        for (range, token) in logs::tokens(&start_of(&line)) {
            changes.extend([
                (line.start + range.start, token),
                (line.start + range.end, Token::Plain),
            ]);
        }
    }
    changes
}

/// A line above `first` at which code is likely to start afresh: one that is not indented, after one
/// that is empty.
fn fresh_start(text: &LineList, first: LineNo) -> LineNo {
    let highest =
        (first - RUN_UP.0).max(text.line_at(text.line_start(first) - RUN_UP.1) + 1).min(first);
    let lines = Vec::from_iter(lines_in(text, highest..first));
    let is_fresh = |pair: &[Line]| {
        pair[0].content_len() == 0
            && text.byte(pair[1].start).is_some_and(|it| !it.is_ascii_whitespace())
    };
    lines.windows(2).position(is_fresh).map_or(highest, |index| highest + index + 1)
}

struct Parser {
    scopes: Vec<(Scope, Token)>,
    /// The latest first.
    files: Vec<Checkpoints>,
}

impl Parser {
    fn colour_from_nearby(&self, grammar: &SyntaxReference, order: &ColouringRequest) -> Changes {
        let mut changes = Changes::new();
        for wanted in &order.stretches {
            // The stretches of a filter are too many for a run-up each.
            let first = match order.stretches.len() {
                1 => fresh_start(&order.text, wanted.start),
                _ => wanted.start,
            };
            let mut state = (ParseState::new(grammar), ScopeStack::new());
            for line in lines_in(&order.text, first..wanted.start) {
                self.read_line(&line, &mut state, &mut Changes::new());
            }
            for line in lines_in(&order.text, wanted.clone()) {
                self.read_line(&line, &mut state, &mut changes);
            }
        }
        changes
    }

    /// `None` if a newer order has come meanwhile.
    fn colour_from_top(
        &mut self,
        grammar: &'static SyntaxReference,
        order: &ColouringRequest,
        mut is_superseded: impl FnMut() -> bool,
    ) -> Option<Changes> {
        let wanted = order.stretches.first()?.start..order.stretches.last()?.end;
        let mut file = self.take_checkpoints(grammar, order);
        let nearest = (wanted.start.0 / LINES_PER_CHECKPOINT).min(file.states.len() - 1);
        let mut state = file.states[nearest].clone();
        let first = nearest * LINES_PER_CHECKPOINT;
        let mut changes = Some(Changes::new());
        for (number, line) in (first..).zip(lines_in(&order.text, LineNo(first)..wanted.end)) {
            if number == file.states.len() * LINES_PER_CHECKPOINT {
                file.states.push(state.clone());
                changes.take_if(|_| number < wanted.start.0 && is_superseded());
            }
            let Some(changes) = &mut changes else { break };
            if number <= wanted.start.0 {
                changes.clear();
            }
            self.read_line(&line, &mut state, changes);
        }
        self.files.insert(0, file);
        self.files.truncate(REMEMBERED_FILES);
        changes
    }

    /// Those that lie before the first change to the text.
    fn take_checkpoints(
        &mut self,
        grammar: &'static SyntaxReference,
        order: &ColouringRequest,
    ) -> Checkpoints {
        let known = self.files.iter().position(|file| file.id == order.id);
        let known = known.map(|index| self.files.remove(index));
        let states = match known.filter(|known| known.language == grammar.name) {
            Some(Checkpoints { text, mut states, .. }) => {
                let changed = text.line_at(ByteOffset(text.common_ends(&order.text).0));
                states.truncate(changed.0 / LINES_PER_CHECKPOINT + 1);
                states
            }
            None => vec![(ParseState::new(grammar), ScopeStack::new())],
        };
        Checkpoints { id: order.id, language: &grammar.name, text: order.text.clone(), states }
    }

    /// A line on which the grammar fails keeps the colours that it has by then.
    fn read_line(&self, line: &Line, state: &mut State, changes: &mut Changes) {
        let bytes = start_of(line);
        let mut spare = (bytes.len() < line.content_len()).then(|| state.clone());
        let (parsed, stack) = spare.as_mut().unwrap_or(state);
        // Bad bytes become as many question marks, so that offsets stay true.
        let parts = bytes.utf8_chunks().flat_map(|it| [it.valid(), &"???"[..it.invalid().len()]]);
        let text: String = parts.chain(["\n"]).collect();
        let mut note = |offset: usize, token: Token| {
            if changes.last().is_none_or(|&(_, last)| last != token) {
                changes.push(((line.start + offset).min(line.end), token));
            }
        };
        note(0, self.token(stack));
        for (offset, operation) in parsed.parse_line(&text, &GRAMMARS).unwrap_or_default() {
            stack.apply(&operation).ok();
            note(offset, self.token(stack));
        }
        note(text.len(), Token::Plain);
    }

    fn token(&self, stack: &ScopeStack) -> Token {
        let known =
            |scope: &Scope| self.scopes.iter().find(|(prefix, _)| prefix.is_prefix_of(*scope));
        stack.as_slice().iter().rev().find_map(known).map_or(Token::Plain, |&(_, token)| token)
    }
}
