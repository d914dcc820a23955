//! What may change in a case whose run is under way.

use toml_edit::{DocumentMut, Item};

use super::overrides::mentions;
use super::{Case, Override};
use crate::error::{Error, Result, short};

/// The keys that the stored cells depend on.
const FIXED: [&str; 7] =
    ["domain", "adapt.levels", "gas.gamma", "gas.R", "solid", "duct", "scheme.degree"];
/// The keys that change the problem, and not only how it is solved or shown.
const PHYSICS: [&str; 4] = ["gas", "source", "boundary", "define"];
const HELP: &str = "[time], [output], [boundary], [source], [scheme], the viscosity, and [adapt] but for its levels can; for the rest, start a new run with --initial final.npz";

pub struct Changed {
    pub case: Case,
    /// Whether the steps from here on differ from those of the stored case.
    pub alters_steps: bool,
    /// Whether an exact solution no longer applies.
    pub alters_problem: bool,
}

impl Case {
    /// This case, changed at the time `now`, after so many `steps`. It loses its limit on steps.
    pub(crate) fn changed_at(
        &self,
        now: f64,
        steps: u64,
        changes: Vec<Override>,
    ) -> Result<Changed> {
        let document = self.source.document()?;
        for change in &changes {
            if let Some(why) = objection(&document, change) {
                return Err(Error::input(format!(
                    "`{}` cannot change in mid-run: {why}\nhelp: {HELP}",
                    change.typed
                )));
            }
        }
        let touch =
            |keys: &[&str]| changes.iter().any(|change| keys.iter().any(|key| change.touches(key)));
        let mut all = vec![Override::removal("resume".into(), "time.steps")];
        let has_new_frames = touch(&["output.frames", "output.times"]);
        let no_frames =
            ["output.frames", "output.times"].map(|key| Override::removal("resume".into(), key));
        all.extend(no_frames.iter().filter(|_| has_new_frames).cloned());
        all.extend(changes.iter().cloned());
        let mut case = self.with_overrides(all.clone())?;
        self.check_successor(&case, now, steps)?;
        if has_new_frames || touch(&["time.end"]) || case.schedule.end != self.schedule.end {
            let (old, new) = (&self.schedule, &case.schedule);
            // The frames that are written keep their numbers.
            let passed = old.frame_times.iter().filter(|&&t| t <= now);
            let times = match has_new_frames {
                true => {
                    passed.chain(new.frame_times.iter().filter(|&&t| t > now)).copied().collect()
                }
                false => old.frames_until(new.end, now),
            };
            all.extend(no_frames);
            all.extend(times.first().map(|_| {
                Override::new("the output times".into(), "output.times", &format!("{times:?}"))
            }));
            case = self.with_overrides(all)?;
        }
        let alters_problem = touch(&PHYSICS);
        Ok(Changed {
            case,
            alters_steps: alters_problem || touch(&["scheme", "time.cfl", "adapt"]),
            alters_problem,
        })
    }

    fn check_successor(&self, new: &Self, now: f64, steps: u64) -> Result<()> {
        let why = if new.schedule.max_steps.is_some_and(|most| most < steps) {
            format!("the run is already at step {steps}\nhelp: --steps counts from the start")
        } else if new.schedule.end < now && new.schedule.end != self.schedule.end {
            format!("the run is already at t = {}\nhelp: give a later --t-end", short(now))
        } else if new.scheme.method.degree() != self.scheme.method.degree() {
            format!("the scheme cannot change to or from DG in mid-run\nhelp: {HELP}")
        } else if new.adapt.is_some() != self.adapt.is_some() {
            format!("adaptive levels cannot be turned on or off in mid-run\nhelp: {HELP}")
        } else if new.adapt.is_some()
            && (0..2).any(|axis| new.boundary.is_periodic(axis) && !self.boundary.is_periodic(axis))
        {
            "the sides of an adaptive run cannot become periodic in mid-run, as its levels do not match across them\nhelp: start a new run with --initial final.npz".into()
        } else {
            return Ok(());
        };
        Err(Error::input(why))
    }
}

fn objection(document: &DocumentMut, change: &Override) -> Option<String> {
    if let Some(key) = FIXED.iter().find(|key| change.touches(key)) {
        return Some(format!("the stored cells depend on `{key}`"));
    }
    if change.touches("initial") {
        return Some("the initial data lie in the past".into());
    }
    let names = dependants(document, change.defined_name()?);
    let uses = |key: &&str| {
        find(document, key).is_some_and(|item| names.iter().any(|name| mentions(item, name)))
    };
    if let Some(key) = FIXED.into_iter().find(uses) {
        return Some(format!("`{key}` uses it, and the stored cells depend on that"));
    }
    let acts_later =
        ["gas", "source", "boundary", "time", "output", "scheme", "adapt"].iter().any(uses);
    (uses(&"initial") && !acts_later).then(|| "only the initial data use it".into())
}

fn find<'a>(document: &'a DocumentMut, key: &str) -> Option<&'a Item> {
    key.split('.').try_fold(document.as_item(), |item, step| {
        item.as_table_like()?
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(step))
            .map(|(_, item)| item)
    })
}

/// The spellings of a name in `[define]`, and all names there that depend on it.
fn dependants(document: &DocumentMut, name: &str) -> Vec<String> {
    let defined: Vec<_> = find(document, "define")
        .and_then(Item::as_table_like)
        .iter()
        .flat_map(|table| table.iter())
        .collect();
    let mut names = vec![name.to_owned()];
    let is_new = |names: &[String], key: &str, item: &Item| {
        !names.iter().any(|known| known == key)
            && (key.eq_ignore_ascii_case(name) || names.iter().any(|known| mentions(item, known)))
    };
    while let Some((key, _)) = defined.iter().find(|(key, item)| is_new(&names, key, item)) {
        names.push((*key).into());
    }
    names
}
