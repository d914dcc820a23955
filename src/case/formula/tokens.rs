//! Cutting a formula into numbers, names and symbols.

use std::ops::Range;

use super::FormulaError;
use crate::case::text::lookalike_advice;

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 15] =
    ["**", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","];

/// What Python puts before a function or `pi`.
const MODULES: [&str; 3] = ["np.", "numpy.", "math."];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Name,
    Symbol,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Range<usize>,
}

/// The tokens of `text`, closed by one of kind `End`.
pub fn tokenize(text: &str) -> Result<Vec<Token<'_>>, FormulaError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        if let Some(bare) = MODULES.iter().find_map(|module| rest.strip_prefix(module)) {
            rest = bare;
            continue;
        }
        let start = text.len() - rest.len();
        let (kind, length) = if first.is_ascii_digit() || first == '.' {
            number(rest, start)?
        } else if first.is_ascii_alphabetic() || first == '_' {
            (Kind::Name, rest.find(|c| !is_name_character(c)).unwrap_or(rest.len()))
        } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            (Kind::Symbol, symbol.len())
        } else {
            let message = format!("a formula cannot hold `{}`", first.escape_debug());
            return Err(FormulaError::new(start..start + first.len_utf8(), message, advice(first)));
        };
        tokens.push(Token { kind, text: &rest[..length], span: start..start + length });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { kind: Kind::End, text: "", span: text.len()..text.len() });
    Ok(tokens)
}

pub fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The words of some text that could be names.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c))
}

fn number(text: &str, start: usize) -> Result<(Kind, usize), FormulaError> {
    let digits = |from: usize, dots: bool| {
        from + text[from..]
            .bytes()
            .take_while(|b| b.is_ascii_digit() || (dots && *b == b'.'))
            .count()
    };
    let mut length = digits(0, true);
    // Fortran writes the exponent of a double with a d.
    if text[length..].starts_with(['e', 'E', 'd', 'D']) {
        let exponent = length + 1 + usize::from(text[length + 1..].starts_with(['+', '-']));
        if digits(exponent, false) > exponent {
            length = digits(exponent, false);
        }
    }
    match text[..length].replace(['d', 'D'], "e").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Kind::Number(value), length)),
        _ => {
            let message = format!("`{}` is not a finite number", &text[..length]);
            Err(FormulaError::new(start..start + length, message, "write numbers like 0.5 or 1e-3"))
        }
    }
}

fn advice(stray: char) -> &'static str {
    match stray {
        '=' => "compare with `==`",
        '&' => "write `and`",
        '|' => "write `or`, or `abs(...)`",
        '!' | '~' => "write `not`",
        '%' => "write `mod(a, b)`",
        '?' | ':' => "write `if(condition, a, b)`",
        '[' | ']' | '{' | '}' => "use round brackets",
        'π' => "write `pi`",
        'γ' => "write `gamma`",
        '²' => "write `^2`",
        '×' | '·' => "write `*`",
        _ => lookalike_advice(stray).unwrap_or("the operators are + - * / ^ < <= > >= == !="),
    }
}
