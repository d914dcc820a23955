//! Limits on the memory of a process.

use std::process::Command;

use crate::common::*;

/// The exit status and stderr of a command under a `ulimit`.
fn limited(shell: &Shell, limit: &str, arguments: &str) -> (Option<i32>, String) {
    let script = format!("ulimit {limit} && exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_grp4")]).current_dir(shell.path(""));
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_ulimit_is_named_in_the_refusal_and_the_suggested_grid_runs() {
    for (flag, kilobytes) in [("-v", 800_000), ("-d", 300_000)] {
        let shell = Shell::new();
        let run = |cells: &str| {
            let options = "--backend cpu --threads 4 --steps 1 --set output.times=[0] --film";
            limited(
                &shell,
                &format!("{flag} {kilobytes}"),
                &format!("run riemann-3 --cells {cells} {options}"),
            )
        };
        let (status, text) = run("2500");
        assert_eq!(status, Some(2), "{text}");
        assert!(text.contains(&format!("`ulimit {flag}`")), "{text}");
        let advice = text.split_once("about ").unwrap().1;
        let fitting = advice.split_once(" cells").unwrap().0.replace(' ', "");
        let (status, text) = run(&fitting);
        assert_eq!(status, Some(0), "{text}");
    }
}

#[test]
fn blocks_that_outgrow_the_memory_leave_a_checkpoint_and_advice() {
    let shell = Shell::new();
    // At t = 0 all is still; the sides then wake ever more of a grid that is finest everywhere.
    shell.write(
        "grows.toml",
        "gas.gamma = 1.4
        domain = { x = [0, 1], y = [0, 0.005], cells = [4096, 32] }
        time.end = 0.1
        initial = [{ rho = 1, p = 1 }]
        boundary = { all = 'wall', bottom = { type = 'fixed', rho = 1, p = 'if(t > 1e-3, 3 + sin(999*x), 1)' } }
        adapt = {}",
    );
    let outgrows = |kilobytes: u32, arguments: &str| {
        let (status, text) =
            limited(&shell, &format!("-d {kilobytes}"), &format!("{arguments} --threads 1"));
        assert_eq!(status, Some(2), "{text}");
        assert!(text.contains("outgrown") && text.contains("adapt.tolerance"), "{text}");
    };
    outgrows(105_000, "run grows.toml --backend cpu --out out");
    let steps = shell.summary("out")["steps"].as_u64().unwrap();
    assert!(steps > 0);
    shell.run(&format!("resume out --steps {}", steps + 32));
    // Now its blocks do not even load, and the checkpoint stays as it was.
    let saved = std::fs::read(shell.path("out/checkpoint.grp4")).unwrap();
    outgrows(100_000, "resume out");
    assert!(saved == std::fs::read(shell.path("out/checkpoint.grp4")).unwrap());
}
