//! Changes to a case from the command line or the library, written into its TOML document.

use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use super::fault::{Fault, Part};
use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub struct Override {
    /// What the user typed, for messages.
    pub typed: String,
    path: Vec<String>,
    /// `None` removes the key.
    value: Option<Value>,
}

impl Override {
    /// `value` is TOML if it parses as such, and otherwise a string: a name or a formula.
    pub fn new(typed: String, key: &str, value: &str) -> Self {
        let value = value.trim().parse().unwrap_or_else(|_| value.trim().into());
        Self { value: Some(value), ..Self::removal(typed, key) }
    }

    /// Sets a key to some text, whatever that looks like.
    pub fn text(typed: String, key: &str, text: &str) -> Self {
        Self { value: Some(text.into()), ..Self::removal(typed, key) }
    }

    pub fn removal(typed: String, key: &str) -> Self {
        let path = key.split(['.', '[', ']']).map(str::trim).filter(|step| !step.is_empty());
        Self { typed, path: path.map(String::from).collect(), value: None }
    }

    /// From `section.key=value`.
    pub fn parse(setting: &str, typed: String) -> Result<Self> {
        match setting.split_once('=') {
            Some((key, value)) => Ok(Self::new(typed, key, value)),
            None => {
                Err(Error::input(format!("`{typed}` has no `=`\nhelp: write section.key=value")))
            }
        }
    }

    pub fn sets(&self, key: &str) -> bool {
        self.path.join(".").eq_ignore_ascii_case(key)
    }

    /// Whether the fault lies in what this override wrote, or in a key that it added on the way.
    pub fn covers(&self, fault: &Fault) -> bool {
        let (mine, theirs) = (self.path.join(".") + ".", format!("{}.", fault.path));
        let (mine, theirs) = (mine.to_lowercase(), theirs.to_lowercase());
        let on_the_way = matches!(fault.part, Part::Key) && mine.starts_with(&theirs);
        self.value.is_some() && (theirs.starts_with(&mine) || on_the_way)
    }

    pub fn apply(&self, document: &mut DocumentMut) -> Result<()> {
        let fail = |why: String| Error::input(format!("cannot apply `{}`: {why}", self.typed));
        if self.path.is_empty() || self.path.len() > 8 {
            return Err(fail("write section.key=value".into()));
        }
        let mut item = document.as_item_mut();
        for (depth, step) in self.path.iter().enumerate() {
            let parent = self.path[..depth].join(".");
            // The `source` line that cites a case makes way for the table of source terms.
            if parent.eq_ignore_ascii_case("source") && item.is_str() {
                *item = Item::None;
            }
            if item.is_none() {
                if self.value.is_none() {
                    return Ok(());
                }
                *item = Item::Table(Table::new());
            }
            item = if item.is_array() || item.is_array_of_tables() {
                let index = step.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
                let why = format!(
                    "`{parent}` is a list with no entry `{step}`; count from 1, as in {parent}.1"
                );
                index.and_then(|index| item.get_mut(index)).ok_or_else(|| fail(why))?
            } else {
                let why = format!("`{parent}` is a single value and has no key `{step}`");
                let key = stored_key(item.as_table_like().ok_or_else(|| fail(why))?, step, &parent);
                &mut item[&key]
            };
        }
        if self.value.is_some() && (item.is_table() || item.is_array_of_tables()) {
            return Err(fail("that is a whole section; set its keys one by one".into()));
        }
        *item = self.value.clone().map_or(Item::None, Item::Value);
        Ok(())
    }
}

/// The key as the file spells it. Only the names in `[define]` depend on letter case.
fn stored_key(table: &dyn TableLike, key: &str, parent: &str) -> String {
    let similar =
        table.iter().map(|(stored, _)| stored).find(|stored| stored.eq_ignore_ascii_case(key));
    similar.filter(|_| !parent.eq_ignore_ascii_case("define")).unwrap_or(key).into()
}
