//! A mistake in a case, tied to the key that holds it.

use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Key(String),
    Index(usize),
}

/// The way from the top of a case file to one value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KeyPath(pub Vec<Step>);

impl KeyPath {
    pub fn key(&self, key: &str) -> Self {
        Self([&self.0[..], &[Step::Key(key.into())]].concat())
    }

    pub fn index(&self, index: usize) -> Self {
        Self([&self.0[..], &[Step::Index(index)]].concat())
    }

    pub fn fault(&self, message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault { path: self.clone(), part: Part::Value, message: message.into(), help: help.into() }
    }
}

/// As `--set` spells it, with entries counted from 1.
impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().map(|step| match step {
            Step::Key(key) => key.clone(),
            Step::Index(index) => (index + 1).to_string(),
        });
        f.write_str(&names.collect::<Vec<_>>().join("."))
    }
}

#[derive(Clone, Debug)]
pub enum Part {
    Key,
    Value,
    /// Bytes of a string value.
    Within(Range<usize>),
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub path: KeyPath,
    pub part: Part,
    pub message: String,
    pub help: String,
}

impl Fault {
    pub fn on(self, part: Part) -> Self {
        Self { part, ..self }
    }
}

pub type Checked<T> = Result<T, Fault>;
