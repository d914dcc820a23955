//! Typed access to the values of a case file. Every failure names its key.

use std::sync::LazyLock;

use toml_edit::Item;

use super::fault::{Checked, Fault, KeyPath, Part};
use super::formula::{NodeId, Scope};
use super::text::lookalike_advice;
use crate::error::{short, suggest};

/// A value, a list or a table, and the way to it.
#[derive(Clone)]
pub struct Entry<'a> {
    item: &'a Item,
    pub path: KeyPath,
}

impl<'a> Entry<'a> {
    pub fn root(item: &'a Item) -> Self {
        Self { item, path: KeyPath::default() }
    }

    /// A fault that says what this value `must` be.
    pub fn must(&self, must: &str, help: impl Into<String>) -> Fault {
        self.path.fault(format!("`{}` must {must}", self.path), help)
    }

    pub fn is_list(&self) -> bool {
        self.item.is_array() || self.item.is_array_of_tables()
    }

    pub fn is_table(&self) -> bool {
        self.item.is_table_like()
    }

    /// The entries of a list. Anything else counts as a list of one.
    pub fn list(&self) -> Vec<Self> {
        if !self.is_list() {
            return vec![self.clone()];
        }
        (0..)
            .map_while(|n| Some(Self { item: self.item.get(n)?, path: self.path.index(n) }))
            .collect()
    }

    pub fn members(&self) -> Checked<Vec<(&'a str, Self)>> {
        let help = || format!("write [{}] on a line of its own, with its keys below", self.path);
        let table = self.item.as_table_like().ok_or_else(|| self.must("be a table", help()))?;
        let present = table.iter().filter(|(_, item)| !item.is_none());
        Ok(present.map(|(key, item)| (key, Self { item, path: self.path.key(key) })).collect())
    }

    /// This table, once each of its keys is found among `known`, in any letter case.
    pub fn table(&self, known: &[&str]) -> Checked<&Self> {
        let members = self.members()?;
        for (n, (key, member)) in members.iter().enumerate() {
            let fault = |message, help| Err(member.path.fault(message, help).on(Part::Key));
            if !known.iter().any(|name| name.eq_ignore_ascii_case(key)) {
                return fault(format!("unknown key `{}`", member.path), suggest(key, known));
            }
            if members[..n].iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(key)) {
                return fault(format!("`{}` is given twice", member.path), "remove one".into());
            }
        }
        Ok(self)
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        let found =
            self.members().ok()?.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
        found.map(|(_, member)| member)
    }

    /// What `read` makes of a key, if that is present.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// A section of this table that may be left out, in which case it is empty.
    pub fn section(&self, key: &str) -> Self {
        static EMPTY: LazyLock<Item> = LazyLock::new(toml_edit::table);
        self.get(key).unwrap_or_else(|| Self { item: &EMPTY, path: self.path.key(key) })
    }

    pub fn require(&self, key: &str, example: &str) -> Checked<Self> {
        let message = || format!("`{}` is missing", self.path.key(key));
        self.get(key).ok_or_else(|| self.path.fault(message(), format!("add {example}")))
    }

    pub fn text(&self) -> Checked<&'a str> {
        self.item.as_str().ok_or_else(|| self.must("be text", "put it in double quotes"))
    }

    pub fn flag(&self) -> Checked<bool> {
        self.item.as_bool().map_or_else(|| self.choice(&[("true", true), ("false", false)]), Ok)
    }

    /// One of some names, in any letter case.
    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Checked<T> {
        let names = || options.iter().map(|option| option.0);
        let text =
            self.item.as_str().ok_or_else(|| self.must("be a name", suggest("", names())))?.trim();
        let found = options.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found.map(|option| option.1).ok_or_else(|| {
            let help = text
                .chars()
                .find_map(lookalike_advice)
                .map_or_else(|| suggest(text, names()), String::from);
            self.path.fault(format!("`{}` cannot be \"{}\"", self.path, text.escape_debug()), help)
        })
    }

    /// A number or a formula, as the text of a formula.
    pub fn formula_text(&self) -> Checked<String> {
        match self.item.as_float().or(self.item.as_integer().map(|n| n as f64)) {
            Some(value) if value.is_finite() => Ok(format!("{value:e}")),
            Some(value) => Err(self.must(&format!("be finite, but is {value}"), "give a number")),
            None => self.item.as_str().map(String::from).ok_or_else(|| {
                self.must("be a number or a formula", "write it like 0.5 or \"1 + x\"")
            }),
        }
    }

    pub fn formula(&self, scope: &mut Scope) -> Checked<NodeId> {
        scope.parse(&self.formula_text()?).map_err(|error| {
            let path = error
                .define
                .map_or(self.path.clone(), |name| KeyPath::default().key("define").key(&name));
            path.fault(format!("{} in `{path}`", error.message), error.help)
                .on(Part::Within(error.span))
        })
    }

    /// A finite number, or a formula that gives one.
    pub fn number(&self, scope: &mut Scope) -> Checked<f64> {
        let id = self.formula(scope)?;
        match scope.graph.value(id) {
            Some(value) if value.is_finite() => Ok(value),
            Some(value) => {
                Err(self.must(&format!("be finite, but is {value}"), "check the formula"))
            }
            None => Err(self.must("be a constant", "it cannot depend on the place or the time")),
        }
    }

    /// A list of exactly `count` numbers, whose meaning is `form`.
    pub fn numbers(&self, scope: &mut Scope, count: usize, form: &str) -> Checked<Vec<f64>> {
        match self.list() {
            list if list.len() == count => list.iter().map(|entry| entry.number(scope)).collect(),
            _ => Err(self.must(
                &format!("be {count} number(s)"),
                format!("give {form}, with decimal points"),
            )),
        }
    }

    pub fn number_above(&self, scope: &mut Scope, bound: f64, help: &str) -> Checked<f64> {
        let value = self.number(scope)?;
        if value <= bound {
            return Err(
                self.must(&format!("be greater than {bound}, but is {}", short(value)), help)
            );
        }
        Ok(value)
    }

    pub fn count(&self, scope: &mut Scope, least: usize, limit: usize) -> Checked<usize> {
        let value = self.number(scope)?;
        if value.fract() != 0.0 || value < least as f64 || value > limit as f64 {
            let must = format!(
                "be a whole number from {least} to the limit of {limit}, but is {}",
                short(value)
            );
            return Err(self.must(&must, "give a count in that range"));
        }
        Ok(value as usize)
    }
}
