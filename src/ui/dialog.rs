//! A question on the screen.

use super::input::{Reply, TAKEN};
use super::list::List;
use crate::commands::{Key, KeyName, Question};

pub struct Dialog {
    pub question: Question,
    pub buttons: List,
}

impl Dialog {
    pub fn new(question: Question) -> Self {
        let mut buttons = List::new(question.choices.len(), question.choices.len());
        buttons.select(if question.is_sudden { usize::MAX } else { 0 });
        Self { question, buttons }
    }

    pub fn key(&mut self, key: Key) -> Reply {
        match key.name {
            KeyName::Left | KeyName::Right | KeyName::Tab => self.buttons.cycle(key.is_forward()),
            KeyName::Char(letter) if key.modifiers.alt => return self.choose_by(letter),
            _ => {}
        }
        TAKEN
    }

    pub fn letter(&self, letter: char) -> Reply {
        match letter {
            _ if self.question.is_sudden => TAKEN,
            ' ' => self.choose(None),
            _ => self.choose_by(letter),
        }
    }

    fn choose_by(&self, letter: char) -> Reply {
        let index = self
            .question
            .choices
            .iter()
            .position(|(label, _)| label.to_lowercase().starts_with(letter));
        index.map_or(TAKEN, |index| self.choose(Some(index)))
    }

    pub fn choose(&self, clicked: Option<usize>) -> Reply {
        let choice =
            clicked.or(self.buttons.selected()).and_then(|index| self.question.choices.get(index));
        choice.map_or(TAKEN, |(_, actions)| Reply::Close(actions.clone()))
    }
}
