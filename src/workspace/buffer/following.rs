//! Keeping a buffer up to date with a file that grows.
//!
//! What is added to the file is added to every state of the history, as the rest of a loading file is.
//! So it is no step and no modification, and the user's own edits and undo go on above it.

use super::{Buffer, BufferEvent, BufferState, Follower};
use crate::base::{Error, Progress};
use crate::file::{Followed, Growth, OnDisk, Stamp, Watch};
use crate::workspace::environment::Environment;
use std::time::Duration;

/// How long after a look that has failed the next one comes.
const RETRY_DELAY: Duration = Duration::from_millis(200);
/// A rotation may leave the new file unreadable for a moment, which is not worth a message.
const FAILURES_WORTH_TELLING: usize = 3;

/// Starts or stops following, as the settings ask.
pub(in crate::workspace) fn review(buffer: &mut Buffer, env: &mut Environment) {
    let is_wanted = buffer.settings.follows && env.is_window() && !buffer.is_dormant();
    let path = if is_wanted { buffer.disk.path.as_ref() } else { None };
    if path == buffer.follower.as_ref().map(|it| &it.path) {
        return;
    }
    let wake = env.jobs.wake.clone();
    buffer.follower =
        path.cloned().and_then(|path| match Watch::start(path.clone(), move || wake()) {
            Ok(watch) => Some(Follower {
                file: Followed::at(&path),
                path,
                watch,
                seen: None,
                retired: None,
                reading: None,
                is_between_files: false,
                failures: 0,
            }),
            Err(error) => {
                env.warn(&error.during(format!("Cannot follow {}", path.display())));
                None
            }
        });
}

/// Takes in what has been read, and looks for more. Returns whether there was anything.
pub(in crate::workspace) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    if !matches!(buffer.state, BufferState::Ready) || !buffer.is_live() {
        return false;
    }
    let Some(follower) = &mut buffer.follower else { return false };
    follower.go_on_from(buffer.disk.last_seen());
    let Some(job) = &follower.reading else {
        follower.look_if_due(&buffer.disk.known, env);
        return false;
    };
    let Some(outcome) = job.finished() else { return false };
    follower.reading = None;
    let name = buffer.disk.name();
    let growth = match outcome {
        Ok(growth) => growth,
        Err(error) => {
            follower.fail(error, &name, env);
            return true;
        }
    };
    if std::mem::take(&mut follower.failures) >= FAILURES_WORTH_TELLING {
        env.message = None;
        env.say(format!("{name} can be read again"));
    }
    match growth {
        Growth::Added { text, stamp, has_more } => {
            buffer.disk.followed = Some((buffer.disk.known.stamp, stamp));
            follower.seen = Some(stamp);
            if has_more {
                follower.watch.look_again();
            } else {
                follower.is_between_files = false;
            }
            buffer.extend(&text);
        }
        Growth::Replaced => {
            follower.is_between_files = false;
            buffer.events.push(BufferEvent::Replaced);
        }
        Growth::Missing | Growth::EmptySuccessor
            if follower.is_between_files || follower.seen.is_none() => {}
        Growth::Missing => {
            follower.is_between_files = true;
            env.say(format!("{name} is gone. A new file of that name will be followed"));
        }
        Growth::EmptySuccessor => {
            follower.is_between_files = true;
            env.say(format!(
                "{name} has been made anew. The old file is followed until the new one has text"
            ));
        }
        Growth::OldFileGrows(path) => {
            follower.retired = None;
            follower.watch.look_again();
            match path {
                Some(path) => buffer.events.push(BufferEvent::OldFileGrows(path)),
                None => env.warn(&Error::Failed(format!(
                    "A program still writes to the earlier {name}, which has been deleted. Those lines are not shown"
                ))),
            }
        }
    }
    true
}

impl Follower {
    /// A save or a reload changes the stamp, and perhaps the file. What is being read is then of no use.
    fn go_on_from(&mut self, seen: Option<Stamp>) {
        let earlier = std::mem::replace(&mut self.seen, seen);
        if earlier == seen {
            return;
        }
        self.reading = None;
        self.watch.look_again();
        if let Some((earlier, seen)) = earlier.zip(seen)
            && !earlier.is_same_file(seen)
        {
            self.retired = Some(earlier);
        }
    }

    fn look_if_due(&mut self, known: &OnDisk, env: &Environment) {
        if !self.watch.take_news() {
            return;
        }
        let known = known.clone();
        let path = self.path.clone();
        let file = self.file.clone();
        let Self { seen, retired, .. } = *self;
        self.reading = Some(env.jobs.start(move |progress: &Progress| {
            if let Some(growth) = retired.and_then(|retired| file.growth_of_old(retired)) {
                return Ok(growth);
            }
            let outcome = known.growth(&path, &file, seen, progress);
            if outcome.is_err() {
                std::thread::sleep(RETRY_DELAY);
            }
            outcome
        }));
    }

    fn fail(&mut self, error: Error, name: &str, env: &mut Environment) {
        self.failures += 1;
        self.watch.look_again();
        if self.failures == FAILURES_WORTH_TELLING {
            env.warn(
                &error.during(format!("{name} is still followed, but cannot be read for now")),
            );
        }
    }
}
