//! `grp4 cases` and `grp4 show`

use std::path::PathBuf;
use std::process::ExitCode;

use super::console::say;
use crate::case::{Case, Source, builtin};
use crate::error::{Result, short};

#[derive(clap::Args)]
pub struct ShowArgs {
    /// A built-in case, or a TOML file to check
    case: PathBuf,
}

pub fn list() -> Result<ExitCode> {
    for (name, text) in builtin::CASES {
        let case = Case::from_source(Source::from_text(name, name, text))?;
        say(&format!(
            "{name:22} {:>10}  t = {:<7} {}",
            case.domain.size_text(),
            short(case.schedule.end),
            case.title()
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

pub fn show(args: &ShowArgs) -> Result<ExitCode> {
    say(Case::load(&args.case)?.toml().trim_end())?;
    Ok(ExitCode::SUCCESS)
}
