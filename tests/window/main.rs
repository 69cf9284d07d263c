//! The real binary on a private Xvfb, driven by real pointer and key events.

mod cursors;
mod desk;
mod desktop;
#[path = "../support/display.rs"]
mod display;
mod files;
mod following;
mod glyphs;
mod journal;
mod keyboard;
mod languages;
mod mouse;
mod panes;
mod peer;
mod remote;
mod screen_reader;
mod selections;
#[path = "../support/mod.rs"]
mod support;
mod tables;
mod tabs;
mod tour;
