//! Nothing is lost: resuming, signals, full disks, corrupt files and earlier results.

use std::fs;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::common::*;

#[test]
fn a_resumed_run_has_the_bits_of_an_unbroken_one() {
    let shell = Shell::new();
    for run in [
        "run double-mach --cells 160 --backend cpu",
        "run riemann-3 --cells 16 --t-end 9 --backend gpu",
    ] {
        shell.run(&format!("{run} --steps 200 --out whole"));
        shell.run(&format!("{run} --steps 77 --out parts"));
        shell.run("resume parts --steps 200");
        assert_eq!(shell.summary("parts")["steps"], 200);
        assert!(shell.fields("parts/final.npz") == shell.fields("whole/final.npz"), "{run}");
    }
}

#[test]
fn a_run_moves_between_the_back_ends() {
    let shell = Shell::new();
    shell.run("run sod --backend cpu --out whole");
    shell.run("run sod --backend cpu --steps 30");
    shell.run("resume out/sod --backend gpu --steps 60");
    assert_eq!(shell.summary("out/sod")["backend"], "gpu");
    assert!(!shell.run("resume out/sod --backend cpu").contains("software adapter"));
    let [moved, whole] =
        ["out/sod/final.npz", "whole/final.npz"].map(|file| shell.array(file, "rho").1);
    assert_below(mean_difference(&moved, &whole), 1e-11);
}

#[test]
fn a_later_end_keeps_the_frames_and_goes_on_numbering() {
    let shell = Shell::new();
    shell.run("run sod --backend cpu --t-end 0.1 --frames 2 --out a");
    let second = shell.read("a/frame_0002.npz");
    shell.run("resume a --t-end 0.2");
    assert_eq!(shell.read("a/frame_0002.npz"), second);
    assert_eq!(shell.array("a/frame_0004.npz", "t").1, [0.2]);
    shell.run("run a/case.toml --backend cpu --out b");
    assert!(shell.fields("a/final.npz") == shell.fields("b/final.npz"));
}

#[test]
fn close_output_times_are_each_hit_once() {
    let shell = Shell::new();
    for backend in ["cpu", "gpu"] {
        shell.run(&format!("run sod --backend {backend} --out plain"));
        shell.run(&format!(
            "run sod --backend {backend} --set output.times=[0,0.1,0.1000001,0.2] --out a"
        ));
        for (n, t) in (1..).zip([0.0, 0.1, 0.1000001, 0.2]) {
            assert_eq!(shell.array(&format!("a/frame_000{n}.npz"), "t").1, [t]);
        }
        assert!(!shell.path("a/frame_0005.npz").exists());
        let steps = |folder| shell.summary(folder)["steps"].as_u64().unwrap();
        assert!(steps("a") <= steps("plain") + 2);
    }
}

/// A run that will not end by itself, once it has written some frames.
fn endless_run(shell: &Shell) -> Child {
    let run = "run riemann-3 --cells 40 --backend cpu --t-end 1e6 --set output.times=[0.01,0.02] --checkpoint-every 0 --out a";
    let mut child = shell.command(run).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !shell.path("a/frame_0002.npz").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(3));
    }
    child
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_a_checkpoint_that_resumes() {
    for (signal, status) in [("INT", "interrupted"), ("TERM", "interrupted"), ("KILL", "running")] {
        let shell = Shell::new();
        let mut child = endless_run(&shell);
        let kill = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(!child.wait().unwrap().success());
        assert_eq!(shell.summary("a")["status"], status);
        assert!(!shell.path("a/final.npz").exists());
        shell.run("resume a --steps 1000");
        shell.run("run a/case.toml --backend cpu --out b");
        assert!(shell.fields("a/final.npz") == shell.fields("b/final.npz"), "{signal}");
    }
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let shell = Shell::new();
    let mut child = endless_run(&shell);
    let outputs = ["run sod --backend cpu --out a", "resume a"]
        .map(|run| shell.command(run).output().unwrap());
    child.kill().and_then(|()| child.wait()).unwrap();
    for output in outputs {
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("another run"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_leaves_the_last_checkpoint() {
    let shell = Shell::new();
    shell.run("run sod --backend cpu --steps 10 --out a");
    let checkpoint = shell.read("a/checkpoint.grp4");
    std::os::unix::fs::symlink("/dev/full", shell.path("a/.checkpoint.grp4.partial")).unwrap();
    assert!(shell.expect(1, "resume a").contains("No space left"));
    assert_eq!(shell.read("a/checkpoint.grp4"), checkpoint);
    shell.run("resume a");
}

#[test]
fn a_damaged_checkpoint_is_refused_by_name() {
    let shell = Shell::new();
    shell.run("run sod --backend cpu --steps 10 --out a");
    let mut bytes = shell.read("a/checkpoint.grp4");
    shell.write("a/checkpoint.grp4", &bytes[..bytes.len() / 2]);
    shell.refuses("resume a", &["checkpoint.grp4", "cut short"]);
    bytes[5000] ^= 1;
    shell.write("a/checkpoint.grp4", &bytes);
    shell.refuses("resume a", &["checkpoint.grp4", "corrupt"]);
}

#[test]
fn a_new_run_keeps_earlier_results() {
    let shell = Shell::new();
    shell.run("run sod --backend cpu --frames 2 --out a");
    shell.write("a/notes.txt", "mine");
    let first = shell.read("a/final.npz");
    assert!(shell.run("run lax --backend cpu --out a").contains("earlier"));
    assert_eq!(shell.read("a/earlier/1/final.npz"), first);
    assert!(!shell.path("a/frame_0001.npz").exists());
    shell.run("run lax --backend cpu --out a --overwrite");
    assert!(!shell.path("a/earlier/2").exists() && shell.path("a/notes.txt").exists());
    shell.write("b/case.toml", shell.read("a/case.toml"));
    shell.refuses("run b/case.toml --backend cpu --out b --overwrite", &["no run wrote"]);
}

#[test]
fn a_breakdown_leaves_the_last_valid_state_and_no_result() {
    let shell = Shell::new();
    for backend in ["cpu", "gpu"] {
        let text = shell.expect(
            1,
            &format!("run blast-waves --cfl 1.5 --backend {backend} --set scheme.as_published=true --out a"),
        );
        assert!(
            ["broke down at t =", "cell ", "help:"].iter().all(|word| text.contains(word)),
            "{text}"
        );
        assert_eq!(shell.summary("a")["status"], "failed");
        assert!(shell.array("a/last_valid.npz", "p").1.iter().all(|&p| p > 0.0));
        assert!(shell.path("a/last_valid.png").exists() && !shell.path("a/final.npz").exists());
    }
}

/// The sample holds the vortex on 12 x 12 cells after two steps. Its fields were saved beside it.
#[test]
fn a_version_1_checkpoint_still_opens() {
    let shell = Shell::new();
    for name in ["checkpoint.grp4", "final.npz"] {
        shell.write(&format!("a/{name}"), fs::read(data("checkpoint-v1").join(name)).unwrap());
    }
    let stored = shell.fields("a/final.npz");
    shell.run("plot a/final.npz");
    shell.run("resume a --steps 2");
    assert!(shell.fields("a/final.npz") == stored);
    shell.run("resume a");
    assert_eq!(shell.summary("a")["status"], "done");
}
