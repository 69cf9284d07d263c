//! Filling paragraphs between margins.

use super::Document;
use crate::base::{Progress, Result};
use crate::text::{Builder, Column, Line, LineNo, width_of};
use std::ops::Range;

/// The start of a line that every line of its paragraph repeats: blanks and a comment sign.
fn leader(text: &[u8]) -> &[u8] {
    let indentation = text.len() - text.trim_ascii_start().len();
    let rest = &text[indentation..];
    let is_whole_word = |sign: &&str| {
        rest.strip_prefix(sign.as_bytes())
            .is_some_and(|after| after.first().is_none_or(|&next| next == b' '))
    };
    let sign = ["//!", "///", "//", "#", ">"].into_iter().find(is_whole_word);
    &text[..text.len().min(indentation + sign.map_or(0, |sign| sign.len() + 1))]
}

fn has_words(line: &Line) -> bool {
    let text = line.bytes(line.content());
    leader(&text).len() < text.len()
}

impl Document {
    /// Reflows the marked lines, or else the paragraph at the cursor. Blank lines stay.
    pub fn reflow(&mut self, margins: Range<Column>, progress: &Progress) -> Result {
        let lines = self.mark.map_or_else(|| self.paragraph(), |mark| self.lines_of(mark.region));
        let fill_all = |document: &Self, rewriter: &mut crate::text::Rewriter| {
            let mut rest = document.lines(lines.clone()).peekable();
            while let Some(first) = rest.find(has_words) {
                progress.check()?;
                let mut paragraph = vec![first];
                paragraph.extend(std::iter::from_fn(|| rest.next_if(has_words)));
                let range = paragraph[0].start..paragraph[paragraph.len() - 1].content_end;
                document.fill_paragraph(&paragraph, &margins, rewriter.replace(range));
            }
            Ok(())
        };
        self.rewrite("reflow", fill_all).map(drop)
    }

    fn paragraph(&self) -> Range<LineNo> {
        let here = self.cursor.line;
        let below = self.lines(here..self.end_row()).take_while(has_words).count();
        let above = (1..=here.0)
            .take_while(|&distance| below > 0 && has_words(&self.line(here - distance)))
            .count();
        here - above..here + below
    }

    fn fill_paragraph(&self, lines: &[Line], margins: &Range<Column>, output: &mut Builder) {
        let tabs = &self.style.tabs;
        let first = lines[0].bytes(lines[0].content());
        let shared = match margins.start {
            Column(0) => leader(&first).to_vec(),
            margin => [&vec![b' '; margin.0], leader(&first).trim_ascii_start()].concat(),
        };
        let left = Column(width_of(&shared, Column(0), tabs));
        let mut column = None;
        for line in lines {
            let text = line.bytes(line.content());
            let sign = shared.trim_ascii();
            let skipped = if leader(&text).trim_ascii() == sign { leader(&text).len() } else { 0 };
            for word in text[skipped..]
                .split(|&byte| byte == b' ' || byte == b'\t')
                .filter(|word| !word.is_empty())
            {
                let width = width_of(word, Column(0), tabs);
                let start = match column {
                    Some(end) if end + 1 + width <= margins.end => {
                        output.push_bytes(b" ");
                        end + 1
                    }
                    _ => {
                        if column.is_some() {
                            output.push_list(self.delimiter().span());
                        }
                        output.push_bytes(&shared);
                        left
                    }
                };
                output.push_bytes(word);
                column = Some(start + width);
            }
        }
    }
}
