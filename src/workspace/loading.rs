//! Opening a file. The first screen is there at once, and the rest arrives while the user works.

use super::buffer::{Buffer, Life, Loading, News};
use super::environment::Environment;
use super::{conventions, recovering};
use crate::base::{Progress, Result, fail};
use crate::document::Document;
use crate::file::journal::Slot;
use crate::file::{Head, OnDisk, RecoveryCopy, Source, Stamp};
use crate::text::{LineList, Position};
use std::path::Path;
use std::sync::mpsc;

#[derive(Default)]
pub struct Opening {
    pub read_only: bool,
    /// Without one, the cursor goes where it was the last time.
    pub cursor: Option<Position>,
    /// The one journal to try. Without one, all of the file's are.
    pub journal: Option<Slot>,
}

/// The whole copy of a file that an interrupted save has torn. A batch refuses such a file.
pub fn damage_of(path: &Path, env: &Environment) -> Result<Option<RecoveryCopy>> {
    match RecoveryCopy::of_damaged(path, &env.state)? {
        Some(copy) if !env.is_window() => fail!(
            "an interrupted save has damaged it. Its whole text is in {}: \
             copy that over it, or open it in the window",
            copy.path.display()
        ),
        damage => Ok(damage),
    }
}

/// A missing file opens empty.
pub(super) fn open(path: &Path, env: &mut Environment) -> Result<Buffer> {
    let damage = damage_of(path, env)?;
    let mut source = Source::open(damage.as_ref().map_or(path, |copy| &copy.path))?;
    let head = source.as_mut().map(|it| it.read_head(None, &Progress::default())).transpose()?;
    let mut buffer = Buffer::unnamed("", LineList::new(), env);
    let mut delimiter = Ok(None);
    if env.is_window() {
        head.iter().for_each(|head| conventions::imitate(&head.text, &mut buffer.settings));
        delimiter = conventions::adopt(path, &mut buffer.settings);
    }
    let new_file = Head { text: LineList::new(), format: buffer.settings.format, guessed: false };
    let Head { text, format, guessed } = head.unwrap_or(new_file);
    buffer.document = Document::new(text.clone(), format);
    let stamp =
        if damage.is_some() { Stamp::of(path) } else { source.as_ref().and_then(|it| it.stamp) };
    (buffer.disk.path, buffer.disk.known) =
        (Some(path.into()), OnDisk { stamp, text, format, guessed });
    buffer.disk.inspect();
    buffer.set_damage(damage);

    if source.is_none() {
        env.say("New file");
    } else if guessed {
        env.say(format!("The encoding is a guess: {format}. `reload ENCODING` corrects it"));
    }
    match delimiter {
        Ok(asked) => {
            buffer.document.style.delimiter = asked.unwrap_or(buffer.document.style.delimiter)
        }
        Err(error) => env.warn(&error),
    }
    if let Some(source) = source.filter(|source| !source.is_exhausted()) {
        buffer.life = loading_from(source, env);
    }
    Ok(buffer)
}

pub(super) fn open_standard_input(env: &Environment) -> Result<Buffer> {
    let life = loading_from(Source::standard_input()?, env);
    Ok(Buffer { life, ..Buffer::unnamed("Standard input", LineList::new(), env) })
}

fn loading_from(source: Source, env: &Environment) -> Life {
    (env.jobs.wake)();
    Life::Loading(Loading { unread: Some(source), reading: None, earlier: Vec::new() }.into())
}

/// Takes in what has arrived. Returns whether there was anything.
pub(super) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    let Life::Loading(loading) = &mut buffer.life else { return false };
    if let Some(mut source) = loading.unread.take() {
        let ((sender, parts), wake) = (mpsc::channel(), env.jobs.wake.clone());
        let (has_head, OnDisk { format, guessed, .. }) =
            (buffer.disk.path.is_some(), &buffer.disk.known);
        let mut head = Head { text: LineList::new(), format: *format, guessed: *guessed };
        let read = move |progress: &Progress| {
            if !has_head {
                head = source.read_head(None, progress)?;
            }
            let deliver = |text| sender.send(Head { text, ..head }).map_or((), |()| wake());
            deliver(head.text.clone());
            source.read_rest(progress, deliver)
        };
        loading.reading = Some((env.jobs.start(read), parts));
    }
    let Some((job, parts)) = &loading.reading else { return false };
    // The job is asked first, so that no part can come after its end.
    let (outcome, parts) = (job.finished(), parts.try_iter().collect::<Vec<_>>());
    let has_news = outcome.is_some() || !parts.is_empty();
    parts.into_iter().for_each(|part| extend(buffer, part));
    outcome.into_iter().for_each(|outcome| finish(buffer, outcome, env));
    has_news
}

fn extend(
    Buffer { document, disk, journal, .. }: &mut Buffer,
    Head { text, format, guessed }: Head,
) {
    journal.flush(document, disk);
    if disk.path.is_some() {
        disk.known.text.append(&text);
    } else {
        (disk.known.format, disk.known.guessed) = (format, guessed);
        document.assume_format(format);
    }
    document.extend_origin(&text);
    journal.journal.iter_mut().for_each(|journal| journal.extend(text.clone()));
}

pub(super) fn finish(buffer: &mut Buffer, outcome: Result, env: &mut Environment) {
    let Life::Loading(mut loading) = std::mem::replace(&mut buffer.life, Life::Ready) else {
        return;
    };
    let was_recovering = !loading.earlier.is_empty();
    if let Err(error) = outcome {
        buffer.disk.conflict = Some("was only partly read");
        let error = error.during(format!("{} was only partly read", buffer.name()));
        buffer.news.push(News::Failed(error));
        // Earlier journals were written for the whole text, and must not be judged by a part.
        loading.earlier.clear();
    }
    // Numbers often grow longer towards the end.
    buffer.document.widen_columns(buffer.document.all_lines());
    if was_recovering {
        recovering::try_journals(buffer, loading.earlier, env);
    } else if buffer.is_modified() || buffer.document.history.steps().count() > 0 {
        buffer.journal.write_baseline(&mut buffer.document, &buffer.disk);
    }
}
