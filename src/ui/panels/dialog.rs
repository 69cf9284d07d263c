//! A question on the screen.

use super::list::List;
use crate::commands::{Key, KeyName, Question};
use crate::ui::input::{Reply, TAKEN};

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
            KeyName::Char(letter)
                if key.modifiers.alt
                    && let Some(index) = self.choice_of(letter) =>
            {
                return self.choose(Some(index));
            }
            _ => {}
        }
        TAKEN
    }

    pub fn letter(&self, letter: char) -> Reply {
        match letter {
            _ if self.question.is_sudden => TAKEN,
            ' ' => self.choose(None),
            _ => self
                .choice_of(letter)
                .filter(|&it| Some(it) != self.question.risky)
                .map_or(TAKEN, |it| self.choose(Some(it))),
        }
    }

    /// For each button, where its letter is in its label: the first that no earlier button has.
    pub fn letters(&self) -> Vec<Option<(usize, char)>> {
        let mut taken = Vec::new();
        let letter_of = |(label, _): &(&str, _)| {
            let mut letters = label.chars().map(|it| it.to_ascii_lowercase()).enumerate();
            letters
                .find(|(_, it)| it.is_alphabetic() && !taken.contains(it))
                .inspect(|&(_, it)| taken.push(it))
        };
        self.question.choices.iter().map(letter_of).collect()
    }

    fn choice_of(&self, letter: char) -> Option<usize> {
        self.letters().iter().position(|it| it.is_some_and(|(_, own)| own == letter))
    }

    pub fn choose(&self, clicked: Option<usize>) -> Reply {
        let choice =
            clicked.or(self.buttons.selected()).and_then(|index| self.question.choices.get(index));
        choice.map_or(TAKEN, |(_, actions)| Reply::Close(actions.clone()))
    }
}
