//! The icon, and the entry in the desktop's menus.

pub mod handover;
pub mod preferences;
pub mod screen_reader;
pub mod startup;

use crate::base::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

const ICON_UNITS: u32 = 16;
/// Lines of text with a block marked across them: left, top, width, height and colour.
const ICON: [[u32; 5]; 7] = [
    [1, 0, 14, 16, 0x1f232b],
    [0, 1, 16, 14, 0x1f232b],
    [6, 2, 4, 12, 0x3f7fe0],
    [3, 4, 10, 1, 0xe6eaf0],
    [3, 6, 8, 1, 0xe6eaf0],
    [3, 9, 10, 1, 0xe6eaf0],
    [3, 11, 6, 1, 0xe6eaf0],
];

/// The value of `_NET_WM_ICON`.
pub fn icon_pixels() -> Vec<u32> {
    let image = |size: u32| {
        let pixel = move |index: u32| {
            let x = index % size * ICON_UNITS / size;
            let y = index / size * ICON_UNITS / size;
            let covers = |&&[left, top, width, height, _]: &&[u32; 5]| {
                (left..left + width).contains(&x) && (top..top + height).contains(&y)
            };
            ICON.iter().rfind(covers).map_or(0, |&[.., colour]| 0xff00_0000 | colour)
        };
        [size, size].into_iter().chain((0..size * size).map(pixel))
    };
    [16, 48].into_iter().flat_map(image).collect()
}

fn icon_svg() -> String {
    let shapes = ICON.map(|[x, y, width, height, colour]| format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#{colour:06x}\"/>\n"));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {ICON_UNITS} {ICON_UNITS}\">\n{}</svg>\n",
        shapes.concat()
    )
}

/// A path as one argument of `Exec`, escaped once for that key and once for the file.
fn exec_argument(program: &Path) -> String {
    let path = program.to_string_lossy();
    if path.chars().all(|character| character.is_alphanumeric() || "/._-+".contains(character)) {
        return path.into_owned();
    }
    let escape = |character: char| match character {
        '\\' => r"\\\\".into(),
        '"' | '`' | '$' => format!(r"\\{character}"),
        '%' => "%%".into(),
        _ => character.to_string(),
    };
    format!("\"{}\"", path.chars().map(escape).collect::<String>())
}

/// Returns the path of the entry.
pub fn install_desktop() -> Result<PathBuf> {
    let data = xdg::BaseDirectories::new()
        .get_data_home()
        .ok_or("Neither XDG_DATA_HOME nor HOME is set")?;
    let entry = format!(
        "[Desktop Entry]\nType=Application\nName=remins\nGenericName=Text Editor\n\
         Comment=Edit text and columns of text\nExec={} --tab %F\nIcon=remins\nTerminal=false\n\
         Categories=Utility;TextEditor;\nMimeType=text/plain;text/csv;text/tab-separated-values;text/x-log;\n\
         StartupNotify=true\nStartupWMClass=remins\n",
        exec_argument(&std::env::current_exe()?)
    );
    let write = |folder: &str, name: &str, content: String| -> Result<PathBuf> {
        let path = data.join(folder).join(name);
        let written = std::fs::create_dir_all(data.join(folder))
            .and_then(|()| std::fs::write(&path, content));
        written.map_err(|error| {
            Error::from(error).during(format!("Cannot write {}", path.display()))
        })?;
        Ok(path)
    };
    write("icons/hicolor/scalable/apps", "remins.svg", icon_svg())?;
    let path = write("applications", "remins.desktop", entry)?;
    // File managers offer a program for a type only once it is in the folder's cache.
    if let Err(error) =
        Command::new("update-desktop-database").arg("-q").arg(data.join("applications")).status()
    {
        log::warn!("the cache of file types was not updated: {error}");
    }
    Ok(path)
}
