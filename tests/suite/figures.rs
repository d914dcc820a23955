//! The options of pictures. `tests/test_readers.py` checks what the files hold.

use crate::common::*;

fn shell_with_result() -> Shell {
    let shell = Shell::new();
    shell.run("run cylinder --cells 36 --t-end 1 --backend cpu --out a");
    shell
}

#[test]
fn every_field_and_style_draws_something_of_its_own() {
    let (shell, mut seen) = (shell_with_result(), vec![]);
    let fields = "density pressure velocity u v mach temperature entropy vorticity schlieren"
        .split(' ')
        .map(|field| format!("--field {field}"));
    let others = [
        "--style lines",
        "--levels 5",
        "--range 2,3",
        "--log",
        "--colours turbo",
        "--zoom -2,0,0,2",
        "--cut -2,0.5,3,0.5",
        "--field mach --log",
    ];
    for options in fields.chain(others.map(String::from)) {
        shell.run(&format!("plot a/final.npz --size 400x300 --out b.png {options}"));
        let picture = image::open(shell.path("b.png")).unwrap().into_rgb8();
        assert_eq!(picture.dimensions(), (400, 300));
        assert!(!seen.contains(&picture), "{options}");
        seen.push(picture);
    }
}

#[test]
fn options_that_make_no_sense_are_named() {
    let shell = shell_with_result();
    for (options, word) in [
        ("--field presure", "did you mean `pressure`"),
        ("--field vorticity --log", "negative"),
        ("--range 2,1", "low end first"),
        ("--range 0,5,1,5", "decimal"),
        ("--zoom 0,1,0,9", "y = 9"),
        ("--cut 0,1,0,1", "two different"),
        ("--style filled --out b.svg", "lines"),
        ("--out b.csv", "cut"),
        ("--out b.jpg", ".png"),
        ("--size 5", "--size 5"),
    ] {
        shell.refuses(&format!("plot a/final.npz {options}"), &[word]);
    }
    shell.refuses("plot a", &["no frames"]);
    shell.refuses("run sod --film", &["--frames"]);
    shell.refuses("run sod --set output.probes=[2]", &["x = 2"]);
}

#[test]
fn a_new_run_leaves_no_figure_of_the_last() {
    let shell = Shell::new();
    shell.run("run sod --frames 2 --film --vtk --set output.plot.field=mach --set output.probes=0.3 --out a");
    shell.run("run riemann-3 --cells 8 --out a");
    for name in [
        "mach.png",
        "mach_film.png",
        "frame_0002.vti",
        "frame_0002.csv",
        "series.pvd",
        "probes.csv",
        "final.csv",
    ] {
        assert!(
            shell.path("a/earlier/1").join(name).exists() && !shell.path("a").join(name).exists(),
            "{name}"
        );
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Shell::new().run(&format!("completions {shell}")).contains("checkpoint-every"));
    }
}
