//! Commands that work through the rows of the mark, or the lines of the file.

use super::editing::lines_weight;
use super::{Arguments, Command};
use crate::base::{Result, counted, fail};
use crate::document::{Counter, Document, SortOrder};
use crate::editor::comment_signs::markup;
use crate::editor::settings::Setting;
use crate::editor::work::HEAVY;
use crate::editor::{Editor, Front};
use crate::file::shell;
use crate::text::{Column, Delimiter, Tabs};

pub const COMMANDS: &[Command] = &[
    Command::new("fill", "TEXT", "Replace each row of the mark with the text", fill),
    Command::new("prefix", "TEXT", "Insert the text at the left edge of each row", prefix),
    Command::new(
        "number",
        "[START [STEP]]",
        "Insert a counter at the left edge of each row, keeping leading zeros",
        number,
    ),
    Command::new("sum", "", "Add up the numbers in the mark", sum),
    Command::new(
        "sort-lines",
        "[-n] [-r] [-u]",
        "Sort the marked lines, or all, by a block's columns: by number, reversed, unique",
        sort_lines,
    ),
    Command::new("upper", "", "Put the mark, or the word, in upper case", |editor, _| {
        change_case(editor, true)
    }),
    Command::new("lower", "", "Put it in lower case", |editor, _| change_case(editor, false)),
    Command::new(
        "shift-left",
        "[N]",
        "Move a block, or lines, left over blanks",
        |editor, arguments| shift(editor, arguments, -1),
    ),
    Command::new("shift-right", "[N]", "Move them right", |editor, arguments| {
        shift(editor, arguments, 1)
    }),
    Command::new(
        "filter",
        "COMMAND",
        "Replace the mark, or the file, with what a shell command makes of it. `!COMMAND` does the same",
        filter,
    ),
    Command::new(
        "format",
        "",
        "Reflow the marked lines, or the paragraph, between the margins",
        format,
    ),
    Command::new("margins", "L R", "Set the columns that `format` fills", margins).at_once(),
    Command::new("deblank", "", "Strip trailing blanks from every line", |editor, _| {
        editor.edit("Stripping", editor.document().text().len(), Document::deblank)
    }),
    Command::new("detab", "", "Turn every tab into spaces", |editor, _| {
        editor.edit("Expanding", editor.document().text().len(), Document::detab)
    }),
    Command::new(
        "tabs",
        "N…",
        "One number is the tab width; several are the columns of the stops",
        tabs,
    ),
    Command::new("mode", "dos|unix", "Convert every delimiter", mode),
];

fn fill(editor: &mut Editor, arguments: Arguments) -> Result {
    let text = arguments.text();
    editor.edit("Filling", lines_weight(editor), move |document, progress| {
        document.fill(&text, progress)
    })
}

fn prefix(editor: &mut Editor, arguments: Arguments) -> Result {
    let text = arguments.text();
    editor.edit("Prefixing", lines_weight(editor), move |document, progress| {
        document.prefix(&text, progress)
    })
}

fn number(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let first = arguments
        .raw()
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default();
    let zero_filled =
        matches!(first, [b'0', _, ..] | [b'-', b'0', _, ..]).then_some(first.len().min(1000));
    let (start, step) =
        (arguments.optional(Arguments::number)?, arguments.optional(Arguments::number)?);
    arguments.end()?;
    let counter = Counter { start: start.unwrap_or(1), step: step.unwrap_or(1), zero_filled };
    editor.edit("Numbering", lines_weight(editor), move |document, progress| {
        document.number(counter, progress)
    })
}

fn sum(editor: &mut Editor, _: Arguments) -> Result {
    editor.on_document(
        editor.active,
        "Adding",
        lines_weight(editor),
        |document, progress| document.sum(progress),
        |editor, (total, count)| {
            editor.answer(&if editor.front == Front::Batch {
                total.to_string()
            } else {
                format!("Sum: {total} ({})", counted(count, "number"))
            });
            Ok(())
        },
    )
}

fn sort_lines(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let mut order = SortOrder::default();
    while let Some(flags) = arguments.optional(|arguments| arguments.word("a flag"))? {
        for flag in
            flags.strip_prefix('-').filter(|letters| !letters.is_empty()).unwrap_or("?").chars()
        {
            match flag {
                'n' => order.numeric = true,
                'r' => order.reverse = true,
                'u' => order.unique = true,
                _ => return Err(arguments.bad(&flags, "one of -n, -r and -u")),
            }
        }
    }
    editor.on_document(
        editor.active,
        "Sorting",
        editor.marked_weight(),
        move |document, progress| document.sort_lines(order, progress),
        move |editor, dropped| {
            if order.unique {
                editor.say(format!("Dropped {}", counted(dropped, "repeated line")));
            }
            Ok(())
        },
    )
}

fn change_case(editor: &mut Editor, upper: bool) -> Result {
    editor.edit("Converting", lines_weight(editor), move |document, progress| {
        document.change_case(upper, progress)
    })
}

fn shift(editor: &mut Editor, arguments: Arguments, direction: isize) -> Result {
    let columns = direction * isize::try_from(arguments.count()?).unwrap_or(isize::MAX);
    if columns == 0 {
        return Ok(());
    }
    editor.edit("Shifting", lines_weight(editor), move |document, progress| {
        document.shift(columns, progress)
    })
}

fn filter(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let command = arguments.raw().to_vec();
    arguments.word("a shell command")?;
    editor.document().ensure_writable()?;
    editor.edit("Running the command", HEAVY, move |document, progress| {
        let input = document.filter_input(progress)?;
        document.take_filter_output(
            &input,
            shell::filter(&command, input.clone(), progress)?,
            progress,
        )
    })
}

fn format(editor: &mut Editor, _: Arguments) -> Result {
    let margins = editor.buffer().settings.margins.clone();
    let markup = markup(editor.buffer().path.as_deref());
    // Whether a line is inside a fence depends on text above the mark.
    editor.edit("Reflowing", editor.document().text().len(), move |document, progress| {
        document.reflow(margins, markup, progress)
    })
}

fn margins(editor: &mut Editor, arguments: Arguments) -> Result {
    editor.set(Setting::named("margins")?, String::from_utf8_lossy(arguments.raw()).trim())
}

fn tabs(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let mut numbers = vec![arguments.natural()?];
    while let Some(number) = arguments.optional(Arguments::natural)? {
        numbers.push(number);
    }
    if let [width] = numbers[..] {
        editor.set(Setting::named("tab-width")?, &width.to_string())?;
        editor.document_mut().set_tabs(Tabs::every(width));
        return Ok(());
    }
    if !numbers.is_sorted_by(|left, right| left < right)
        || numbers[0] == 0
        || numbers[numbers.len() - 1] > 10_000
    {
        fail!("Tab stops must be rising columns from 1 to 10000");
    }
    let document = editor.document_mut();
    document.set_tabs(
        document
            .style
            .tabs
            .with_stops(numbers.into_iter().map(|number| Column(number - 1)).collect()),
    );
    Ok(())
}

fn mode(editor: &mut Editor, arguments: Arguments) -> Result {
    let delimiter = arguments
        .last(|arguments| arguments.choice(&[("dos", Delimiter::CrLf), ("unix", Delimiter::Lf)]))?;
    editor.edit("Converting", editor.document().text().len(), move |document, _| {
        document.convert_delimiters(delimiter)
    })
}
