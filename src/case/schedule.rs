//! `[time]` and `[output]`: how far a run goes, and when it saves frames.

use super::entry::Entry;
use super::fault::Checked;
use super::formula::Scope;
use super::limits;
use crate::error::short;

#[derive(Clone, Debug)]
pub struct Schedule {
    pub end: f64,
    /// Stop after this many steps, counted from t = 0.
    pub max_steps: Option<u64>,
    /// Strictly increasing, within [0, end].
    pub frame_times: Vec<f64>,
    /// Whether the frames were given as a count.
    is_even: bool,
}

impl Schedule {
    /// With `may_drop`, listed times after the end are dropped and returned instead of refused.
    pub(super) fn read(
        time: &Entry,
        output: &Entry,
        may_drop: bool,
        scope: &mut Scope,
    ) -> Checked<(Self, Vec<f64>)> {
        let end =
            time.require("end", "end = 0.2")?.number_above(scope, 0.0, "a run starts at t = 0")?;
        let max_steps =
            time.get("steps").map(|steps| steps.count(scope, 0, 1 << 53)).transpose()?;
        let [frames, times] = ["frames", "times"].map(|key| output.get(key));
        let is_even = frames.is_some();
        let mut frame_times = match (frames, times) {
            (Some(_), Some(times)) => {
                return Err(times.must("not be given with `output.frames`", "keep one of the two"));
            }
            (Some(frames), None) => {
                let count = frames.count(scope, 0, limits::FRAMES)?;
                (1..=count)
                    .map(|n| if n == count { end } else { end * n as f64 / count as f64 })
                    .collect()
            }
            (None, Some(times)) => {
                listed_times(&times, if may_drop { f64::INFINITY } else { end }, scope)?
            }
            (None, None) => vec![],
        };
        let dropped = frame_times.split_off(frame_times.partition_point(|&t| t <= end));
        Ok((Self { end, max_steps: max_steps.map(|n| n as u64), frame_times, is_even }, dropped))
    }

    /// The output times when a run that has reached `now` gets a new end. Even frames keep their
    /// spacing. An old end that was reached becomes a frame, which keeps its result and lets the
    /// stored case repeat the same steps.
    pub fn frames_until(&self, end: f64, now: f64) -> Vec<f64> {
        let mut times = self.frame_times.clone();
        let count = times.len();
        if self.is_even && count > 0 {
            // One past the limit, so that too many are refused and not cut.
            let later =
                (count + 1..=limits::FRAMES + 1).map(|n| self.end * n as f64 / count as f64);
            times.extend(later.map(|t| if (t - end).abs() <= 1e-12 * end { end } else { t }));
        } else if now == self.end && end > now && times.last() != Some(&now) {
            times.push(now);
        }
        times.retain(|&t| t <= end);
        times
    }
}

fn listed_times(list: &Entry, end: f64, scope: &mut Scope) -> Checked<Vec<f64>> {
    let entries = list.list();
    if entries.len() > limits::FRAMES {
        return Err(
            list.must(&format!("stay within the limit of {} frames", limits::FRAMES), "list fewer")
        );
    }
    let help = "list the times in order, once each, with decimal points and not decimal commas";
    let mut times: Vec<f64> = Vec::new();
    for entry in entries {
        let t = entry.number(scope)?;
        if t < 0.0 || t > end {
            return Err(
                entry.must(&format!("lie between 0 and `time.end`, but is {}", short(t)), help)
            );
        }
        if times.last().is_some_and(|&last| t <= last) {
            return Err(entry.must("be later than the time before it", help));
        }
        times.push(t);
    }
    Ok(times)
}
