//! Files that are the user's, and files that cannot be replaced.

use std::fs;

use crate::common::*;

const RUN: &str = "run sod --backend cpu --cells 20 --out a";
const ALL_OUTPUT: &str = "--frames 2 --film --vtk --set output.probes=[0.5]";
/// Named as grp4 might name a file, though none of these runs writes them.
const LOOKALIKES: [&str; 7] = [
    "pressure_2024.csv",
    "u.png",
    "frame_0099.csv",
    "input_solid_1.png",
    "last_valid.png",
    "history.new.csv",
    "density_2_film.png",
];

fn plant(shell: &Shell, names: &[&str]) {
    names.iter().for_each(|name| shell.write(&format!("a/{name}"), format!("my {name}")));
}

#[track_caller]
fn assert_kept(shell: &Shell, folder: &str, names: &[&str]) {
    for name in names {
        assert_eq!(shell.read(&format!("{folder}/{name}")), format!("my {name}").as_bytes());
    }
}

/// The sorted names in a folder, without the hidden ones.
fn listing(shell: &Shell, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(shell.path(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| !name.starts_with('.')).collect();
    names.sort();
    names
}

/// A folder in a file's place fails a rename on every system, as an open file does on Windows.
fn block(shell: &Shell, name: &str) {
    fs::create_dir_all(shell.path("a").join(name)).unwrap();
}

#[test]
fn files_that_only_look_like_results_stay() {
    let shell = Shell::new();
    shell.run(&format!("{RUN} {ALL_OUTPUT}"));
    let names = [&LOOKALIKES[..], &["probes.csv", "series.pvd"]].concat();
    plant(&shell, &names);
    for command in [RUN, &format!("{RUN} --overwrite"), "resume a --t-end 0.3"] {
        shell.run(command);
        assert_kept(&shell, "a", &names);
    }
    assert!(!shell.path("a/final.vti").exists());
}

#[test]
fn a_file_of_the_user_that_is_in_the_way_is_kept() {
    let overwrite = "--out a --overwrite";
    for (command, name) in [
        (&*format!("{RUN} --overwrite"), "density.png"),
        (&format!("{RUN} --overwrite"), "history.csv"),
        ("resume a --t-end 0.3 --steps 99", "frame_0001.csv"),
        ("export a", "final.vti"),
        (
            &format!("compare sod --cells 20 --backend cpu --scheme grp2,godunov {overwrite}"),
            "compare.md",
        ),
        (&format!("converge sod --cells 20,40 {overwrite}"), "converge.png"),
    ] {
        let shell = Shell::new();
        shell.run(RUN);
        plant(&shell, &[name]);
        assert!(shell.run(command).contains(&format!("warning: the {name}")), "{command}");
        assert_kept(&shell, "a/earlier/1", &[name]);
        assert_eq!(listing(&shell, "a/earlier/1"), [name]);
        assert!(shell.path("a").join(name).exists());
    }
}

#[test]
fn each_command_clears_its_own_files_and_no_others() {
    let shell = Shell::new();
    plant(&shell, &LOOKALIKES);
    shell.run(&format!("{RUN} --frames 2"));
    shell.run("export a");
    let of_run = listing(&shell, "a");
    shell.run("converge sod --cells 20,40 --out a");
    shell.run("converge sod --cells 20,40 --out a");
    assert_eq!(listing(&shell, "a/earlier/1"), ["converge.md", "converge.png"]);
    shell.run(RUN);
    assert!(shell.path("a/converge.md").exists());
    assert_eq!(listing(&shell, "a/earlier/2").len(), of_run.len() - LOOKALIKES.len());
}

#[test]
fn a_folder_with_no_list_is_cleared_of_what_its_run_wrote() {
    let sample = data("folder-unlisted");
    for first in [None, Some("export a"), Some("resume a")] {
        let shell = Shell::new();
        for entry in fs::read_dir(&sample).unwrap().map(Result::unwrap) {
            let name = format!("a/{}", entry.file_name().display());
            shell.write(&name, fs::read(entry.path()).unwrap());
        }
        let written = listing(&shell, "a");
        plant(&shell, &LOOKALIKES);
        let text = first.map(|command| shell.run(command)).unwrap_or_default();
        assert!(!text.contains("warning"), "{text}");
        shell.run(RUN);
        assert_eq!(listing(&shell, "a/earlier/1"), written);
        assert_kept(&shell, "a", &LOOKALIKES);
    }
}

#[test]
fn a_blocked_file_goes_under_another_name() {
    let shell = Shell::new();
    shell.run(&format!("{RUN} {ALL_OUTPUT}"));
    fs::rename(shell.path("a"), shell.path("free")).unwrap();
    let names = ["history.csv", "probes.csv", "density.png", "density_film.png", "final.npz"];
    names.iter().for_each(|name| block(&shell, name));
    let text = shell.run(&format!("{RUN} {ALL_OUTPUT} --quiet"));
    let summary = shell.summary("a");
    assert_eq!(summary["status"], "done");
    for name in names {
        let spare = name.replace('.', ".new.");
        assert!(shell.read(&format!("a/{spare}")) == shell.read(&format!("free/{name}")), "{name}");
        assert_eq!(text.matches(&format!("wrote {spare}")).count(), 1, "{text}");
        assert!(summary["warnings"].to_string().contains(&spare));
    }
}

#[test]
fn side_files_that_cannot_be_written_cost_only_a_warning() {
    let shell = Shell::new();
    let names = [
        "history.csv",
        "density.png",
        "density_film.png",
        "frame_0001.vti",
        "series.pvd",
        "final.csv",
    ];
    names.iter().for_each(|name| block(&shell, &format!(".{name}.partial")));
    shell.run(&format!("{RUN} {ALL_OUTPUT}"));
    let summary = shell.summary("a");
    assert_eq!(summary["status"], "done");
    assert!(names.iter().all(|name| summary["warnings"].to_string().contains(name)), "{summary}");
    assert_eq!(shell.array("a/final.npz", "t").1, [0.2]);
}

#[test]
fn a_history_that_was_blocked_has_no_holes_after_a_resume() {
    let shell = Shell::new();
    let run = format!("{RUN} --set output.history_every=1 --set output.probes=[0.5]");
    shell.run(&run);
    fs::rename(shell.path("a"), shell.path("whole")).unwrap();
    shell.run(&format!("{run} --steps 3"));
    // Both tables stay three steps behind the checkpoint.
    let blocks = [".probes.csv.partial", ".history.csv.partial"];
    blocks.iter().for_each(|name| block(&shell, name));
    shell.run("resume a --steps 6");
    blocks.iter().for_each(|name| fs::remove_dir(shell.path("a").join(name)).unwrap());
    shell.run("resume a");
    for name in ["history.csv", "probes.csv"] {
        assert!(shell.read(&format!("a/{name}")) == shell.read(&format!("whole/{name}")), "{name}");
    }
}
