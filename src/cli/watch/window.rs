//! The window of `--watch`, which is a process of its own.
//!
//! Xlib ends a process whose display goes away, and the run must outlive that. Pictures come in on
//! standard input, as red, green and blue bytes. Keys go out on standard output.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, TryRecvError};

use minifb::{InputCallback, Key, ScaleMode, Window, WindowOptions};

pub const SIZE: [usize; 2] = [900, 700];

pub const PAUSE: u8 = b' ';
pub const NEXT_FIELD: u8 = b'f';
pub const LAST_FIELD: u8 = b'b';
pub const SAVE: u8 = b's';
/// Sent once, when the window is up.
pub const OPENED: u8 = b'o';

fn read_picture() -> io::Result<Vec<u32>> {
    let mut rgb = vec![0; 3 * SIZE[0] * SIZE[1]];
    io::stdin().read_exact(&mut rgb)?;
    Ok(rgb.as_chunks().0.iter().map(|&[r, g, b]| u32::from_be_bytes([0, r, g, b])).collect())
}

fn report(key: u8) {
    // If the run has gone, the end of the pictures closes the window.
    io::stdout().write_all(&[key]).and_then(|()| io::stdout().flush()).ok();
}

struct Keys;

impl InputCallback for Keys {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        match key {
            _ if !is_down => {}
            Key::Space | Key::P => report(PAUSE),
            Key::F | Key::Right => report(NEXT_FIELD),
            Key::Left => report(LAST_FIELD),
            Key::S => report(SAVE),
            Key::Q | Key::Escape => std::process::exit(0),
            _ => {}
        }
    }
}

pub fn show() -> ExitCode {
    let (sender, frames) = mpsc::sync_channel(1);
    std::thread::spawn(
        move || {
            while read_picture().is_ok_and(|frame| sender.send(frame).is_ok()) {}
        },
    );
    let title = "grp4 - space: pause, F: field, S: save, Q: close";
    let options = WindowOptions {
        resize: true,
        scale_mode: ScaleMode::AspectRatioStretch,
        ..Default::default()
    };
    let Ok(mut window) = Window::new(title, SIZE[0], SIZE[1], options) else {
        return ExitCode::FAILURE;
    };
    window.set_background_color(255, 255, 255);
    window.set_target_fps(20);
    window.set_input_callback(Box::new(Keys));
    report(OPENED);
    // Redrawn now and then even if nothing is new, since a window that was covered needs it.
    let (mut frame, mut turns_unchanged) = (vec![u32::MAX; SIZE[0] * SIZE[1]], 0);
    while window.is_open() {
        match frames.try_recv() {
            Ok(next) => (frame, turns_unchanged) = (next, 0),
            Err(TryRecvError::Disconnected) => break,
            Err(TryRecvError::Empty) => {}
        }
        if turns_unchanged % 10 != 0 {
            window.update();
        } else if window.update_with_buffer(&frame, SIZE[0], SIZE[1]).is_err() {
            return ExitCode::FAILURE;
        }
        turns_unchanged += 1;
    }
    ExitCode::SUCCESS
}
