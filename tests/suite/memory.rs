//! Limits on the memory of a process.

use std::process::Command;

use crate::common::*;

/// The exit status and stderr of a run under a `ulimit`.
fn limited(shell: &Shell, limit: &str, cells: &str) -> (Option<i32>, String) {
    let run = format!("run riemann-3 --cells {cells} --backend cpu --threads 4 --steps 1");
    let script = format!("ulimit {limit} && exec \"$0\" {run} --set output.times=[0] --film");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_grp4")]).current_dir(shell.path(""));
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_ulimit_is_named_in_the_refusal_and_the_suggested_grid_runs() {
    for (flag, kilobytes) in [("-v", 800_000), ("-d", 300_000)] {
        let shell = Shell::new();
        let limit = format!("{flag} {kilobytes}");
        let (status, text) = limited(&shell, &limit, "2500");
        assert_eq!(status, Some(2), "{text}");
        assert!(text.contains(&format!("`ulimit {flag}`")), "{text}");
        let advice = text.split_once("about ").unwrap().1;
        let fitting = advice.split_once(" cells").unwrap().0.replace(' ', "");
        let (status, text) = limited(&shell, &limit, &fitting);
        assert_eq!(status, Some(0), "{text}");
    }
}
