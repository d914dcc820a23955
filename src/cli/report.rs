//! The end of a command that writes a report and its picture.

use super::console::{Console, say};
use crate::error::Result;
use crate::job::Observer;
use crate::job::names::Report;
use crate::output::folder::Folder;
use crate::plot::Canvas;

/// The text is printed first, so that no failure of a file can cost it.
pub fn deliver(
    folder: &Folder,
    names: Report,
    text: &str,
    picture: &Canvas,
    console: &mut Console,
) -> Result<()> {
    let printed = say(text);
    let report = folder.write_bytes(names.text, text.as_bytes());
    let picture = folder.tolerate(folder.write(names.picture, |file| picture.write(file)));
    folder.take_warnings().iter().for_each(|warning| console.warn(warning));
    let report = printed.and(report)?;
    let name = report.file_name().unwrap_or_default().display();
    say(&match picture {
        Some(picture) => format!("wrote {}, with {name} beside it", picture.display()),
        None => format!("wrote {}", report.display()),
    })
}
