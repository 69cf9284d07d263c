//! Keeping a buffer up to date with a file that grows.
//!
//! What is added to the file is added to every state of the history, as the rest of a loading file is.
//! So it is no step and no modification, and the user's own edits and undo go on above it.

use super::buffer::{Buffer, Follower, Life, News};
use super::environment::Environment;
use crate::base::Error;
use crate::file::{Growth, OnDisk, Watch};

/// How often a save starts again for a file that keeps growing.
const MOST_OUTRUN_SAVES: usize = 8;

/// Starts or stops following, as the settings ask.
pub(super) fn review(buffer: &mut Buffer, env: &mut Environment) {
    let path = buffer
        .disk
        .path
        .as_ref()
        .filter(|_| buffer.settings.follows && env.is_window() && !buffer.is_dormant());
    if path == buffer.follower.as_ref().map(|it| &it.path) {
        return;
    }
    let wake = env.jobs.wake.clone();
    buffer.follower =
        path.cloned().and_then(|path| match Watch::start(path.clone(), move || wake()) {
            Ok(watch) => Some(Follower {
                path,
                watch,
                file: Default::default(),
                reading: None,
                is_missing: false,
                outrun_saves: 0,
            }),
            Err(error) => {
                env.warn(&error.during(format!("Cannot follow {}", path.display())));
                None
            }
        });
}

/// Takes in what has been read, and looks for more. Returns whether there was anything.
pub(super) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    let is_free = matches!(buffer.life, Life::Ready) && buffer.is_live();
    let Some(follower) = buffer.follower.as_mut().filter(|_| is_free) else { return false };
    let (known, seen) = (&buffer.disk.known, buffer.disk.last_seen());
    if follower.reading.take_if(|(_, from)| *from != seen).is_some() {
        follower.watch.look_again();
    }
    let Some((job, _)) = &follower.reading else {
        if follower.watch.take_news() {
            let (known, path, file) = (known.clone(), follower.path.clone(), follower.file.clone());
            follower.reading = Some((
                env.jobs.start(move |progress| known.growth(&path, &file, seen, progress)),
                seen,
            ));
        }
        return false;
    };
    let Some(growth) = job.finished() else { return false };
    let was_missing =
        std::mem::replace(&mut follower.is_missing, matches!(growth, Ok(Growth::Missing)));
    follower.reading = None;
    match growth {
        Ok(Growth::Added { text, stamp, has_more }) => {
            buffer.disk.followed = Some((known.stamp, stamp));
            if has_more {
                follower.watch.look_again();
            }
            buffer.extend(&text);
        }
        Ok(Growth::Replaced) => buffer.news.push(News::Replaced),
        Ok(Growth::Missing) if was_missing || known.stamp.is_none() => {}
        Ok(Growth::Missing) => {
            env.say(format!("{} is gone. A new file of that name will be followed", buffer.name()))
        }
        Err(error) => {
            env.warn(&error.during(format!("Stopped following {}", buffer.name())));
            (buffer.follower, buffer.settings.follows) = (None, false);
        }
    }
    true
}

/// For a save that has found `found` in the file. If that is only more text, it is no conflict.
pub(super) fn catch_up_for_save(buffer: &mut Buffer, found: &OnDisk) -> Option<News> {
    let (known, is_live) = (&buffer.disk.known, buffer.is_live());
    let has_grown =
        found.format == known.format && found.text.common_ends(&known.text).0 == known.text.len();
    let follower = buffer.follower.as_mut().filter(|_| is_live && has_grown)?;
    follower.outrun_saves = (follower.outrun_saves + 1) % MOST_OUTRUN_SAVES;
    let gives_up = follower.outrun_saves == 0;
    let tail = found.text.slice(known.text.end()..found.text.end());
    buffer.disk.followed = Some((known.stamp, found.stamp?));
    buffer.extend(&tail);
    Some(match gives_up {
        true => News::Failed(Error::Failed(format!(
            "{} grows faster than it can be saved. Save it under another name, or use `save-anyway`",
            buffer.name()
        ))),
        false => News::SaveAgain,
    })
}
