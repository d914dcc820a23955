//! `[scheme]`: the numerical method and its Courant number.

use super::entry::Entry;
use super::fault::Checked;
use super::formula::Scope;
use crate::error::short;

const DEFAULT_CFL: f64 = 0.6;
/// The stability limit in one and in two dimensions, by Fourier analysis.
const STABLE_CFL: [f64; 2] = [1.0, 0.7];

#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub name: &'static str,
    pub as_published: bool,
    pub cfl: f64,
}

impl Scheme {
    pub(super) fn read(section: Option<&Entry>, time: &Entry, scope: &mut Scope) -> Checked<Self> {
        let section =
            section.map(|section| section.table(&["name", "as_published"])).transpose()?;
        let get = |key| section.and_then(|section| section.get(key));
        let name = get("name")
            .map_or(Ok("grp4-hweno5"), |name| name.choice(&[("grp4-hweno5", "grp4-hweno5")]))?;
        let as_published = get("as_published").map_or(Ok(false), |flag| flag.flag())?;
        let mut cfl = DEFAULT_CFL;
        if let Some(entry) = time.get("cfl") {
            let help = format!("the default is {DEFAULT_CFL}");
            cfl = entry.number_above(scope, 0.0, &help)?;
            if cfl > 2.0 {
                return Err(entry.must(&format!("be at most 2, but is {}", short(cfl)), help));
            }
        }
        Ok(Self { name, as_published, cfl })
    }

    /// A warning if the Courant number is beyond the stability limit.
    pub(super) fn stability_warning(&self, dimensions: usize) -> Option<String> {
        let limit = STABLE_CFL[dimensions - 1];
        (self.cfl > limit).then(|| {
            format!("cfl {} is above {limit}, the limit of {} in {dimensions}-D; errors may grow without bound", self.cfl, self.name)
        })
    }
}
