//! Input that waits its turn. No key is dropped, and none overtakes another.

use super::Input;
use crate::commands::KeyName;
use crate::workspace::PaneId;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Queue {
    pub inputs: VecDeque<Input>,
    /// The editor has kept this input waiting, so it was given with no sight of what came of it.
    pub is_typed_ahead: bool,
    /// Input that was waiting when a question came, and the pane that it was meant for.
    held: Option<(PaneId, VecDeque<Input>)>,
}

impl Queue {
    /// Keeps the waiting input from the question that has just been asked.
    pub fn hold(&mut self, pane: PaneId) {
        self.held.get_or_insert((pane, VecDeque::new())).1.append(&mut self.inputs);
    }

    /// Lets held input go on. Returns the pane that it was meant for.
    pub fn release(&mut self) -> Option<PaneId> {
        let (pane, mut held) = self.held.take().filter(|(_, held)| !held.is_empty())?;
        held.append(&mut self.inputs);
        (self.inputs, self.is_typed_ahead) = (held, true);
        Some(pane)
    }

    /// If keys that type text come next, makes them one input.
    pub fn join_next_texts(&mut self) {
        let mut joined = String::new();
        while let Some(Input::Text(text)) =
            self.inputs.pop_front_if(|it| matches!(it, Input::Text(_)))
        {
            joined += &text;
        }
        if !joined.is_empty() {
            self.inputs.push_front(Input::Text(joined));
        }
    }

    /// Whether the next input is from someone who knew that a question was coming.
    pub fn is_answer_next(&self) -> bool {
        matches!(self.inputs.front(), Some(Input::Key(key)) if key.modifiers.alt || matches!(key.name, KeyName::Enter | KeyName::Escape))
    }

    /// Adds what the waiting keys would type. Any other key is shown by name on a line of its own,
    /// since the text after it may belong elsewhere: `ab`, Left, `c` gives `ab\n[Left]\nc`.
    pub fn add_waiting_text(&self, text: &mut Vec<u8>) {
        let mut others = String::new();
        for input in self.held.iter().flat_map(|(_, held)| held).chain(&self.inputs) {
            match input {
                Input::Text(typed) => {
                    if !others.is_empty() && !text.is_empty() {
                        text.extend(format!("\n{others}\n").bytes());
                    }
                    others.clear();
                    text.extend(typed.bytes());
                }
                Input::Key(key) => match key.plain().filter(|_| others.is_empty()) {
                    Some(KeyName::Enter) => text.push(b'\n'),
                    Some(KeyName::Tab) => text.push(b'\t'),
                    Some(KeyName::Backspace) => {
                        text.truncate(text.len() - bstr::decode_last_utf8(&text).1)
                    }
                    _ => others += &format!("[{key}]"),
                },
                _ => {}
            }
        }
    }
}
