//! From a TOML file with formulas to a checked [`Case`]. `docs/cases.md` describes the format.

pub mod boundary;
pub mod builtin;
mod domain;
mod entry;
mod fault;
pub mod formula;
pub mod limits;
mod overrides;
mod physics;
mod quantity;
mod schedule;
mod scheme;
mod series;
mod source;
mod state;
mod text;

use std::path::Path;
use std::sync::Arc;

pub use domain::Domain;
pub use fault::{Checked, Fault};
pub use overrides::Override;
pub use physics::Area;
pub use scheme::Scheme;
pub use series::Derivatives;
pub use source::Source;
pub use state::StateFormula;

use crate::error::{Error, Result, short};
use crate::numerics::Gas;
use crate::numerics::viscosity::Viscosity;
use boundary::{Boundary, Setting};
use entry::Entry;
use fault::Part;
use formula::Scope;
use schedule::Schedule;

/// A checked flow problem: gas, grid, initial and boundary data, times and scheme.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) source: Arc<Source>,
    /// The TOML with the overrides written in.
    text: String,
    pub(crate) title: Option<String>,
    pub(crate) gas: Gas,
    pub(crate) gas_constant: f64,
    pub(crate) viscosity: Option<Viscosity>,
    pub(crate) gravity: Option<[f64; 2]>,
    pub(crate) area: Option<Area>,
    pub(crate) domain: Domain,
    pub(crate) schedule: Schedule,
    pub(crate) scheme: Scheme,
    pub(crate) initial: StateFormula,
    pub(crate) boundary: Boundary,
    pub(crate) exact: Option<StateFormula>,
    pub(crate) warnings: Vec<String>,
}

impl Case {
    /// Reads a case file or, if there is no such file, the built-in case of that name.
    pub fn load(case: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(Source::load(case.as_ref())?)
    }

    /// Reads a case from TOML text.
    pub fn parse(toml: &str) -> Result<Self> {
        Self::from_source(Source::from_text("case", "case", toml))
    }

    /// A copy with some keys changed, each written `section.key=value` as for `--set`.
    pub fn with<S: AsRef<str>>(&self, settings: impl IntoIterator<Item = S>) -> Result<Self> {
        let changes = settings.into_iter().map(|s| Override::parse(s.as_ref(), s.as_ref().into()));
        self.with_overrides(changes.collect::<Result<Vec<_>>>()?)
    }

    /// The built-in name, or the file's name without its extension.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The case as TOML, changes included.
    pub fn toml(&self) -> &str {
        &self.text
    }

    pub(crate) fn has_bodies(&self) -> bool {
        false
    }

    pub(crate) fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.name())
    }

    pub(crate) fn with_overrides(
        &self,
        changes: impl IntoIterator<Item = Override>,
    ) -> Result<Self> {
        let mut source = Source::clone(&self.source);
        source.overrides.extend(changes);
        Self::from_source(source)
    }

    /// Words a fault that appears only when a formula is evaluated.
    pub(crate) fn explain(&self, fault: Fault) -> Error {
        self.source.explain(fault)
    }

    pub(crate) fn from_source(source: Source) -> Result<Self> {
        let document = source.document()?;
        let source = Arc::new(source);
        let read = Self::read(&Entry::root(document.as_item()), &source, document.to_string());
        let (case, dropped) = read.map_err(|fault| source.explain(fault))?;
        let Some(&first) = dropped.first() else { return Ok(case) };
        // The end was moved before some listed times; the stored case must not list them.
        let mut source = Source::clone(&source);
        source.notices.push(format!(
            "output times from {} on lie after the end and are left out",
            short(first)
        ));
        let kept = format!("{:?}", case.schedule.frame_times);
        source.overrides.push(Override::new("the end time".into(), "output.times", &kept));
        Self::from_source(source)
    }

    /// The case, and the output times that an override of its end has cut off.
    fn read(root: &Entry, source: &Arc<Source>, text: String) -> Checked<(Self, Vec<f64>)> {
        root.table(&[
            "title", "source", "gas", "domain", "time", "define", "initial", "boundary", "output",
            "scheme", "exact", "duct",
        ])?;
        let title = root.get("title").map(|title| title.text().map(String::from)).transpose()?;
        // `source` is the case's origin as text, or the table of source terms.
        let terms = root.get("source").filter(Entry::is_table);
        root.get("source").filter(|_| terms.is_none()).map(|source| source.text()).transpose()?;

        let scope = &mut Scope::new();
        let definitions = root.get("define").map_or(Ok(vec![]), |section| section.members())?;
        for (name, entry) in &definitions {
            let refused =
                |why| entry.path.fault(format!("cannot define `{name}`"), why).on(Part::Key);
            scope.define(name, entry.formula_text()?).map_err(refused)?;
        }
        let gas = root.require("gas", "[gas] with gamma = 1.4")?;
        let gamma =
            gas.table(&["gamma", "R", "viscosity", "prandtl"])?.require("gamma", "gamma = 1.4")?;
        let gamma = gamma.number_above(scope, 1.0, "air has 1.4, a monatomic gas \"5/3\"")?;
        scope.bind_constant("gamma", gamma);
        let domain = Domain::read(
            &root.require("domain", "[domain] with x = [0, 1] and cells = 400")?,
            scope,
        )?;
        for (_, entry) in &definitions {
            entry.formula(scope)?;
        }

        let gas_constant = physics::read_gas_constant(&gas, scope)?;
        let viscosity = physics::read_viscosity(&gas, gas_constant, scope)?;
        let (gas, is_viscous) = (Gas { gamma }, viscosity.is_some());
        let gravity =
            terms.map_or(Ok(None), |terms| physics::read_gravity(&terms, &domain, scope))?;
        let area = root
            .get("duct")
            .map(|duct| physics::read_area(&duct, &domain, is_viscous, scope))
            .transpose()?;

        let time = root.require("time", "[time] with end = 0.2")?;
        time.table(&["end", "cfl", "steps"])?;
        let output = root.get("output");
        output
            .as_ref()
            .map(|output| output.table(&["frames", "times", "history_every"]))
            .transpose()?;
        let end_is_moved = source.overrides.iter().any(|change| change.sets("time.end"));
        let (schedule, dropped) = Schedule::read(&time, output.as_ref(), end_is_moved, scope)?;
        let scheme =
            Scheme::read(root.get("scheme").as_ref(), &time, domain.dimensions, is_viscous, scope)?;

        let initial = StateFormula::read_regions(
            &root.require("initial", "[[initial]] with rho and p")?,
            scope,
        )?;
        let boundary = Boundary::read(
            &root.require("boundary", "[boundary] with all = \"open\"")?,
            &Setting { domain: &domain, gas, is_viscous, gravity: gravity.unwrap_or_default() },
            scope,
        )?;
        let exact = root
            .get("exact")
            .map(|exact| StateFormula::read(exact.table(&state::VARIABLES)?, scope))
            .transpose()?;

        let mut warnings = source.notices.clone();
        warnings.extend(scheme.stability_warning(domain.dimensions));
        let source = source.clone();
        Ok((
            Self {
                source,
                text,
                title,
                gas,
                gas_constant,
                viscosity,
                gravity,
                area,
                domain,
                schedule,
                scheme,
                initial,
                boundary,
                exact,
                warnings,
            },
            dropped,
        ))
    }
}
