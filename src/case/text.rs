//! Turning the bytes that an editor saved into text, and spotting what word processors put in it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const WINDOWS_PATH: &str = "in double quotes a backslash starts an escape; put a Windows path in single quotes, or write it with /";

/// The text with `\n` line ends, and a notice if its encoding had to be guessed.
pub fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>), &'static str> {
    let (encoding, skip) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        // A case starts with an ASCII character, which UTF-16 pads with a zero byte.
        (None, [1..=255, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=255, ..]) => (UTF_16BE, 0),
        (None, _) => (encoding_rs::UTF_8, 0),
    };
    let bytes = &bytes[skip..];
    let (text, notice) = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => (text, None),
        None if encoding == encoding_rs::UTF_8 => (
            WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Some(
                "is not UTF-8 and was read as Windows-1252, which can alter only comments and titles",
            ),
        ),
        None => return Err("is not valid UTF-16 text; save it as UTF-8"),
    };
    if text.contains('\0') {
        return Err(if text.starts_with("PK") {
            "is an archive, not a case file; to start from a result, give it to `--initial`"
        } else {
            "is not a text file in UTF-8 or UTF-16"
        });
    }
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), notice))
}

/// Advice for a character that looks like the ASCII one that was meant.
pub fn lookalike_advice(c: char) -> Option<&'static str> {
    match c {
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            Some("replace the curly quotes with straight ones (\")")
        }
        '−' | '–' | '—' => {
            Some("replace the typographic dash with the minus sign of the keyboard (-)")
        }
        '\u{a0}' | '\u{202f}' | '\u{2009}' => {
            Some("replace the non-breaking space with a plain one")
        }
        '\u{200b}' | '\u{feff}' => Some("delete the invisible character on this line"),
        _ => None,
    }
}

/// The likely cause of a line that is not valid TOML.
pub fn syntax_advice(line: &str) -> &'static str {
    let code = line.split('#').next().unwrap_or(line);
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let has = |test: fn(&[u8]) -> bool| value.as_bytes().windows(3).any(test);
    if let Some(advice) = code.chars().find_map(lookalike_advice) {
        advice
    } else if value.contains('"') && value.contains('\\') {
        WINDOWS_PATH
    } else if has(|w| {
        b"0123456789.".contains(&w[0]) && b"dD".contains(&w[1]) && b"+-0123456789".contains(&w[2])
    }) {
        "write the exponent with e, not Fortran's d: 1e-3"
    } else if has(|w| w[0].is_ascii_digit() && w[1] == b'.' && b"eE".contains(&w[2])) {
        "a decimal point needs a digit on both sides: write 1.0e-3 or 1e-3"
    } else if !value.starts_with('[')
        && has(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
    {
        "a decimal comma or a thousands separator is not allowed: write 1.4, not 1,4"
    } else if code.starts_with("```") {
        "delete this line: it is a Markdown fence, not part of the case"
    } else if code.trim() == "[initial]" {
        "write [[initial]], with double brackets, for each entry"
    } else if value.starts_with('.') || value.starts_with("-.") || value.ends_with('.') {
        "a decimal point needs a digit on both sides: write 0.5 or 5.0"
    } else if !value.is_empty()
        && !value.starts_with(['"', '\'', '[', '{'])
        && value.parse::<f64>().is_err()
    {
        "put names and formulas in double quotes"
    } else {
        "a case file is TOML: `key = value` lines under `[section]` headings, each key once"
    }
}
