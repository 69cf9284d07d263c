//! Dead keys and the Compose key.

use kbvm::xkb::Context;
use kbvm::xkb::compose::{ComposeTable, FeedResult, State};
use std::thread::JoinHandle;
use xkeysym::Keysym;

/// The table takes ten milliseconds to read, so that is done on a thread, and only for a layout
/// that has a use for it.
#[derive(Default)]
pub struct Compose {
    is_wanted: bool,
    reading: Option<JoinHandle<Option<ComposeTable>>>,
    table: Option<(ComposeTable, State)>,
}

pub enum Composition {
    /// The key is no part of a sequence.
    Passed,
    Swallowed,
    Text(String),
}

pub fn starts_sequence(keysym: Keysym) -> bool {
    keysym == Keysym::Multi_key
        || (Keysym::dead_grave.raw()..=Keysym::dead_longsolidusoverlay.raw())
            .contains(&keysym.raw())
}

fn read_table() -> Option<ComposeTable> {
    let context = Context::builder().build();
    // Without its last part, a name such as `en_IN` or `C` leads to a table in some older encoding.
    let language = context.locale().split(['.', '@']).next().filter(|it| it.contains('_'));
    let locales = [language, Some("en_US")].map(|it| Some(format!("{}.UTF-8", it?)));
    locales.into_iter().flatten().find_map(|locale| {
        let mut builder = context.compose_table_builder();
        builder.locale(&locale);
        builder.build(Vec::new())
    })
}

impl Compose {
    pub fn prepare(&mut self) {
        if !std::mem::replace(&mut self.is_wanted, true) {
            self.reading =
                std::thread::Builder::new().name("compose".into()).spawn(read_table).ok();
        }
    }

    pub fn feed(&mut self, keysym: Keysym) -> Composition {
        if let Some(reading) =
            self.reading.take_if(|reading| reading.is_finished() || starts_sequence(keysym))
        {
            self.table = reading.join().ok().flatten().map(|table| {
                let state = table.create_state();
                (table, state)
            });
        }
        let Some((table, state)) = &mut self.table else { return Composition::Passed };
        match table.feed(state, kbvm::Keysym(keysym.raw())) {
            Some(FeedResult::Composed { string, keysym }) => {
                let text = string
                    .filter(|it| !it.contains(char::REPLACEMENT_CHARACTER))
                    .map(str::to_owned)
                    .or_else(|| Some(Keysym::new(keysym?.0).key_char()?.into()));
                text.map_or(Composition::Swallowed, Composition::Text)
            }
            Some(FeedResult::Pending) => Composition::Swallowed,
            // A sequence that goes nowhere loses its accent, but not the letter.
            Some(FeedResult::Aborted) if keysym.key_char().is_none_or(char::is_control) => {
                Composition::Swallowed
            }
            Some(FeedResult::Aborted) | None => Composition::Passed,
        }
    }

    pub fn cancel(&mut self) {
        if let Some((table, state)) = &mut self.table {
            *state = table.create_state();
        }
    }
}
