//! Opening a file. The first screen is there at once, and the rest arrives while the user works.

use super::disk::PARTLY_READ;
use super::memory::ClosedFiles;
use super::{Arrival, Buffer, BufferEvent, BufferState, Loading, recovering};
use crate::base::{Error, Progress, Result, fail};
use crate::document::Document;
use crate::file::argument::Start;
use crate::file::journal::{JournalSlot, fingerprint};
use crate::file::{Head, LoadedPart, Loader, OnDisk, RecoveryCopy, Source, Stamp, is_private};
use crate::text::store::paging;
use crate::text::{Encoding, LineList, Position};
use crate::workspace::environment::Environment;
use crate::workspace::jobs::Job;
use crate::workspace::settings::conventions;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

#[derive(Clone, Default)]
pub struct Opening {
    /// Without one, it is detected.
    pub encoding: Option<Encoding>,
    pub read_only: bool,
    pub follows: bool,
    /// Without one, the cursor goes where it was the last time.
    pub cursor: Option<Position>,
    /// Where it goes on from there, if that takes a command to find.
    pub start: Option<Start>,
    /// The one journal to try. Without one, all of the file's are.
    pub journal: Option<JournalSlot>,
    /// For text that is on no disk, and so has no mode to tell by.
    pub is_private: bool,
}

impl Opening {
    pub fn at(start: Option<Start>) -> Self {
        match start {
            None => Self::default(),
            Some(Start::At(cursor)) => Self { cursor: Some(cursor), ..Self::default() },
            start => Self { cursor: Some(Position::default()), start, ..Self::default() },
        }
    }

    /// For text that has been made from a buffer's. What is made from a private file is private.
    pub fn made_from(source: &Buffer) -> Self {
        Self { is_private: source.disk.is_private(), ..Self::default() }
    }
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
pub(in crate::workspace) fn open(
    path: &Path,
    how: &Opening,
    closed: &ClosedFiles,
    env: &mut Environment,
) -> Result<Buffer> {
    let damage = damage_of(path, env)?;
    let source = Source::open(damage.as_ref().map_or(path, |copy| &copy.path))?;
    let stamp = source.as_ref().and_then(|it| it.stamp);
    let mut loader = None;
    let unchanged =
        stamp.filter(|_| how.encoding.is_none()).and_then(|stamp| closed.with_stamp(stamp));
    let head = match (source, unchanged) {
        (_, Some(OnDisk { text, format, guessed, .. })) => {
            Some(Head { text: text.clone(), format: *format, guessed: *guessed })
        }
        (Some(source), None) => {
            let is_secret = env.state.is_read_only()
                || env.settings.file.private.unwrap_or_else(|| is_private(path));
            let loader = loader.insert(Loader::new(source, is_secret)?);
            loader.is_live = how.follows || env.settings.file.follows;
            Some(loader.read_head(how.encoding, &Progress::default())?)
        }
        (None, None) => None,
    };
    let mut buffer = Buffer::unnamed("", LineList::new(), env);
    let mut delimiter = Ok(None);
    if env.is_window() {
        let text = head.as_ref().map(|head| head.text.clone()).unwrap_or_default();
        conventions::imitate(&text, Some(path), &mut buffer.settings);
        delimiter = conventions::adopt(path, &mut buffer.settings);
    }
    let new_file = Head { text: LineList::new(), format: buffer.settings.format, guessed: false };
    let Head { text, format, guessed } = head.unwrap_or(new_file);
    buffer.document = Document::new(text.clone(), format);
    let is_new = stamp.is_none();
    let stamp = if damage.is_some() { Stamp::of(path) } else { stamp };
    (buffer.disk.path, buffer.disk.known) =
        (Some(path.into()), OnDisk { stamp, text, format, guessed });
    (buffer.as_opened, buffer.disk.chosen_encoding) = (buffer.settings.clone(), how.encoding);
    buffer.disk.inspect();
    buffer.set_damage(damage);

    if is_new {
        env.say("New file");
    } else if guessed {
        env.say(format!(
            "The encoding of {} is a guess: {format}. A click on it lists others",
            buffer.name()
        ));
    }
    match delimiter {
        Ok(asked) => {
            buffer.document.style.delimiter = asked.unwrap_or(buffer.document.style.delimiter)
        }
        Err(error) => env.warn(&error),
    }
    if let Some(loader) = loader.filter(|loader| !loader.source.is_exhausted()) {
        buffer.state = loading_from(loader, env);
    }
    Ok(buffer)
}

/// For standard input, or another pipe that the editor has inherited.
pub(in crate::workspace) fn open_stream(
    source: Source,
    label: &str,
    env: &Environment,
) -> Result<Buffer> {
    let is_private = source.is_private_file();
    let mut loader = Loader::new(source, is_private || env.state.is_read_only())?;
    let mut buffer = Buffer::unnamed(label, LineList::new(), env);
    buffer.disk.looks_private = is_private;
    loader.is_live = env.is_window() && loader.source.stamp.is_none();
    (buffer.settings.follows, buffer.state) = (true, loading_from(loader, env));
    Ok(buffer)
}

fn loading_from(loader: Loader, env: &Environment) -> BufferState {
    (env.jobs.wake)();
    BufferState::Loading(
        Loading { unread: Some(loader), reading: None, is_trickling: false, earlier: Vec::new() }
            .into(),
    )
}

/// Takes in what has arrived. Returns whether there was anything.
pub(in crate::workspace) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    let BufferState::Loading(loading) = &mut buffer.state else { return false };
    if let Some(loader) = loading.unread.take() {
        let OnDisk { text, format, guessed, .. } = buffer.disk.known.clone();
        loading.reading = Some(start(
            loader,
            buffer.disk.path.is_some().then_some(Head { text, format, guessed }),
            env,
        ));
    }
    let Some((job, parts)) = &loading.reading else { return false };
    // The job is asked first, so that no part can come after its end.
    let outcome = job.finished();
    let parts = parts.try_iter().collect::<Vec<_>>();
    let has_news = outcome.is_some() || !parts.is_empty();
    loading.is_trickling |= parts.iter().any(|&(_, has_caught_up)| has_caught_up);
    for (Head { text, format, guessed }, _) in parts {
        if buffer.disk.path.is_none() && buffer.document.revision() == 0 {
            (buffer.disk.known.format, buffer.disk.known.guessed) = (format, guessed);
            buffer.document.assume_format(format);
        }
        buffer.extend(&text);
    }
    if let Some(outcome) = outcome {
        finish(buffer, outcome, env);
    }
    has_news
}

/// `head` is what has been read already.
fn start(
    mut loader: Loader,
    head: Option<Head>,
    env: &Environment,
) -> (Job<()>, Receiver<Arrival>) {
    let (sender, parts) = mpsc::channel();
    let wake = env.jobs.wake.clone();
    let is_journalled = env.keeps_journals();
    let read = move |progress: &Progress| {
        let send = |head: Head, has_caught_up: bool| {
            sender.send((head, has_caught_up)).map_or((), |()| wake())
        };
        let head = match head {
            Some(head) => head,
            None => loader
                .read_head(None, progress)
                .inspect(|head| send(head.clone(), loader.has_caught_up()))?,
        };
        let mut front = head.text.pieces().next();
        loader.read_rest(progress, |LoadedPart { text, has_caught_up }| {
            front = front.zip(text.pieces().next()).and_then(|(front, more)| front.joined(more));
            send(Head { text, ..head }, has_caught_up);
            if let Some(front) = front
                && is_journalled
                && paging::is_crowded()
            {
                fingerprint::prepare(front);
            }
        })
    };
    (env.jobs.start(read), parts)
}

pub(in crate::workspace) fn finish(buffer: &mut Buffer, outcome: Result, env: &mut Environment) {
    let BufferState::Loading(mut loading) =
        std::mem::replace(&mut buffer.state, BufferState::Ready)
    else {
        return;
    };
    let was_recovering = !loading.earlier.is_empty();
    if let Err(error) = outcome {
        buffer.disk.conflict = Some(PARTLY_READ);
        let error = error.during(format!("{} {PARTLY_READ}", buffer.name()));
        let has_ends_to_offer =
            matches!(error, Error::NoRoom(_)) && env.is_window() && buffer.disk.path.is_some();
        buffer.events.push(if has_ends_to_offer {
            BufferEvent::NoRoom(error)
        } else {
            BufferEvent::Failed(error)
        });
        // Earlier journals were written for the whole text, and must not be judged by a part.
        loading.earlier.clear();
    }
    buffer.settings.follows &= buffer.disk.path.is_some();
    // Numbers often grow longer towards the end.
    buffer.document.widen_columns(buffer.document.all_lines());
    if was_recovering {
        recovering::try_journals(buffer, loading.earlier, env);
    } else if buffer.is_modified() || buffer.document.history.steps().count() > 0 {
        buffer.journal.write_baseline(&mut buffer.document, &buffer.disk);
    }
}
