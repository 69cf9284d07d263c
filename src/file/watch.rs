//! Learning that something has happened to the file of some name.

use super::paths;
use crate::base::{Medium, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::io::{PipeReader, PipeWriter};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

/// However fast a file is written, it is looked at about once a frame.
const PAUSE: Duration = Duration::from_millis(15);
/// How often it is looked at where there are no events.
const POLLING: Timespec = Timespec { tv_sec: 0, tv_nsec: 500_000_000 };

/// Dropping it ends its thread.
pub struct Watch {
    has_news: Arc<AtomicBool>,
    _lifeline: PipeWriter,
}

impl Watch {
    /// `wake` is called from another thread whenever there is news.
    pub fn start(path: PathBuf, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let ((hang_up, lifeline), has_news) = (std::io::pipe()?, Arc::new(AtomicBool::new(false)));
        let shared = has_news.clone();
        let tell = move || {
            if !shared.swap(true, SeqCst) {
                wake();
            }
        };
        std::thread::Builder::new()
            .name("watch".into())
            .spawn(move || watch(&path, &hang_up, tell))?;
        Ok(Self { has_news, _lifeline: lifeline })
    }

    /// Whether the file may have changed since the last call.
    pub fn take_news(&self) -> bool {
        self.has_news.swap(false, SeqCst)
    }

    /// Has the next call of [`Self::take_news`] say yes.
    pub fn look_again(&self) {
        self.has_news.store(true, SeqCst);
    }
}

fn watch(path: &Path, hang_up: &PipeReader, tell: impl Fn()) {
    let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok();
    let mut is_news = true;
    loop {
        // The name may lead elsewhere by now. The watches come first, so that nothing is missed in between.
        let target = paths::canonical(path);
        let is_watched = events.as_ref().is_some_and(|events| add_watches(events, path, &target));
        if is_news {
            tell();
        }
        std::thread::sleep(PAUSE);
        let mut waited = vec![PollFd::new(hang_up, PollFlags::IN)];
        waited.extend(events.iter().map(|events| PollFd::new(events, PollFlags::IN)));
        poll(&mut waited, (!is_watched).then_some(&POLLING)).ok();
        if !waited[0].revents().is_empty() {
            return;
        }
        is_news = events.iter().any(|events| take_events(events, [path, &target])) || !is_watched;
    }
}

/// Watches the file for writes, and its folders for a new file of its name. False if that is not enough.
fn add_watches(events: &OwnedFd, path: &Path, target: &Path) -> bool {
    let of_file = WatchFlags::MODIFY | WatchFlags::ATTRIB | WatchFlags::MOVE_SELF;
    let of_folder =
        WatchFlags::CREATE | WatchFlags::MOVED_TO | WatchFlags::MOVE_SELF | WatchFlags::DELETE_SELF;
    let folders = [path, target]
        .map(|it| inotify::add_watch(events, paths::folder_of(it), of_folder).is_ok());
    let has_file = matches!(
        inotify::add_watch(events, target, of_file),
        Ok(_) | Err(rustix::io::Errno::NOENT)
    );
    folders == [true; 2] && has_file && Medium::of(paths::folder_of(target)) != Medium::Shared
}

/// Whether any event is about one of these names, or about no name.
fn take_events(events: &OwnedFd, paths: [&Path; 2]) -> bool {
    let (mut buffer, mut is_ours) = ([MaybeUninit::uninit(); 4096], false);
    let mut reader = inotify::Reader::new(events, &mut buffer);
    while let Ok(event) = reader.next() {
        let names = paths.map(|path| path.file_name().unwrap_or_default().as_bytes());
        is_ours |= event.file_name().is_none_or(|name| names.contains(&name.to_bytes()));
    }
    is_ours
}
