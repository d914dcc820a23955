//! The window of `--watch`, which is a process of its own.
//!
//! Xlib ends a process whose display goes away, and the run must outlive that. Pictures come in on
//! standard input, each as its width, its height and its pixels. Keys go out on standard output.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, TryRecvError};

use minifb::{InputCallback, Key, ScaleMode, Window, WindowOptions};

use crate::plot::Canvas;

pub const PAUSE: u8 = b' ';
pub const NEXT_FIELD: u8 = b'f';
pub const LAST_FIELD: u8 = b'b';
pub const SAVE: u8 = b's';
/// Sent once, when the window is up.
pub const OPENED: u8 = b'o';

pub fn encode(picture: &Canvas) -> Vec<u8> {
    [bytemuck::bytes_of(&picture.size.as_uvec2().to_array()), &picture.rgb()].concat()
}

struct Frame {
    size: [usize; 2],
    pixels: Vec<u32>,
}

fn decode(input: &mut impl Read) -> io::Result<Frame> {
    let mut size = [0u32; 2];
    input.read_exact(bytemuck::bytes_of_mut(&mut size))?;
    let size = size.map(|side| side as usize);
    let mut rgb = vec![0; 3 * size[0] * size[1]];
    input.read_exact(&mut rgb)?;
    Ok(Frame {
        size,
        pixels: rgb
            .as_chunks()
            .0
            .iter()
            .map(|&[r, g, b]| u32::from_be_bytes([0, r, g, b]))
            .collect(),
    })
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
    std::thread::spawn(move || {
        while decode(&mut io::stdin()).is_ok_and(|frame| sender.send(frame).is_ok()) {}
    });
    let Ok(mut frame) = frames.recv() else { return ExitCode::SUCCESS };
    let title = "grp4 - space: pause, F: field, S: save, Q: close";
    let options = WindowOptions {
        resize: true,
        scale_mode: ScaleMode::AspectRatioStretch,
        ..Default::default()
    };
    let Ok(mut window) = Window::new(title, frame.size[0], frame.size[1], options) else {
        return ExitCode::FAILURE;
    };
    window.set_background_color(255, 255, 255);
    window.set_target_fps(20);
    window.set_input_callback(Box::new(Keys));
    report(OPENED);
    // Redrawn now and then even if nothing is new, since a window that was covered needs it.
    let mut turns_unchanged = 0;
    while window.is_open() {
        match frames.try_recv() {
            Ok(next) => (frame, turns_unchanged) = (next, 0),
            Err(TryRecvError::Disconnected) => break,
            Err(TryRecvError::Empty) => {}
        }
        if turns_unchanged % 10 != 0 {
            window.update();
        } else if window.update_with_buffer(&frame.pixels, frame.size[0], frame.size[1]).is_err() {
            return ExitCode::FAILURE;
        }
        turns_unchanged += 1;
    }
    ExitCode::SUCCESS
}
