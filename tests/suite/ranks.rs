//! Runs under `mpirun`, on this machine only.

use std::fs;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use crate::common::*;

/// Open MPI's settings for shared memory and the loopback interface alone.
const LOCAL: &str = "--allow-run-as-root --oversubscribe --bind-to none --host localhost:4 --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --timeout 200";

fn mpirun(shell: &Shell, ranks: usize, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    command.args(LOCAL.split(' ')).args(["-n", &ranks.to_string(), env!("CARGO_BIN_EXE_grp4")]);
    command.args(arguments.split(' ')).current_dir(shell.path("")).stdin(Stdio::null());
    command
}

/// Returns stderr.
#[track_caller]
fn expect(status: i32, output: std::io::Result<Output>) -> String {
    let output = output.expect("mpirun is installed");
    let text = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

#[track_caller]
fn run(shell: &Shell, ranks: usize, arguments: &str) {
    expect(0, mpirun(shell, ranks, arguments).output());
}

#[test]
fn any_number_of_ranks_gives_the_bits_of_one_process() {
    let shell = Shell::new();
    let cases: [(&str, &[usize]); 14] = [
        ("vortex --cells 20x31 --frames 2 --vtk", &[1, 2, 3, 4]),
        ("double-mach --cells 70x35 --steps 30 --set output.probes=[[0.5,0.9]]", &[2, 3, 4]),
        (
            "riemann-3 --cells 20x50 --scheme rk4-weno5 --set boundary.all=periodic --precision f32",
            &[2, 4],
        ),
        // Blocks change ranks as they wake.
        ("riemann-3 --cells 150x131 --steps 70", &[3]),
        // Some ranks have no block.
        ("riemann-3 --cells 8", &[3]),
        ("cylinder --cells 30x41 --steps 30", &[4]),
        ("sphere --cells 96 --steps 70", &[3]),
        ("passing-wave --cells 9x17 --steps 20 --scheme grp2", &[4]),
        ("viscous-shock-tube --cells 30x19 --steps 30 --scheme gks4-weno5", &[3]),
        ("rayleigh-taylor --cells 8 --steps 20 --initial a/final.npz", &[3]),
        ("riemann-3 --cells 240 --adapt --steps 50 --vtk --set output.probes=[[0.1,0.2]]", &[3]),
        ("riemann-12 --cells 208x144 --adapt --steps 34 --set boundary.all=periodic", &[2]),
        ("double-mach --cells 256 --adapt --steps 40 --precision f32", &[4]),
        ("sphere --cells 160 --adapt --steps 20", &[3]),
    ];
    shell.run("run rayleigh-taylor --cells 5 --steps 2 --backend cpu --out a");
    for (case, counts) in cases {
        shell.run(&format!("run {case} --backend cpu --out one --overwrite"));
        for &ranks in counts {
            run(&shell, ranks, &format!("run {case} --backend cpu --out many --overwrite"));
            for name in fs::read_dir(shell.path("one"))
                .unwrap()
                .map(|file| file.unwrap().file_name().into_string().unwrap())
            {
                let is_timed = ["summary.json", "checkpoint.grp4", ".grp4-files"].contains(&&*name);
                assert!(
                    is_timed
                        || shell.read(&format!("one/{name}"))
                            == shell.read(&format!("many/{name}")),
                    "{case} on {ranks}: {name}"
                );
            }
            for key in [
                "steps",
                "limited_faces",
                "repeated_steps",
                "totals",
                "errors",
                "min_pressure",
                "stepped_share",
            ] {
                assert_eq!(
                    shell.summary("one")[key],
                    shell.summary("many")[key],
                    "{case} on {ranks}"
                );
            }
        }
    }
}

#[test]
fn adaptive_gpu_ranks_go_on_from_one_process_with_its_bits() {
    let shell = Shell::new();
    let start = "run riemann-3 --cells 128 --adapt --backend gpu --precision f64 --steps";
    shell.run(&format!("{start} 22 --out one"));
    shell.run(&format!("{start} 7 --out many"));
    run(&shell, 2, "resume many --steps 22");
    assert!(shell.fields("one/final.npz") == shell.fields("many/final.npz"));
}

/// At twice the stable Courant number, steps fail where the streams part.
#[test]
fn a_step_that_fails_on_one_rank_is_repeated_on_all() {
    let shell = Shell::new();
    shell.write(
        "vacuum.toml",
        "gas.gamma = 1.4
        domain = { x = [0, 0.04], y = [0, 1], cells = [8, 200] }
        time = { end = 0.01, cfl = 1.5 }
        initial = [{ rho = 1, v = -20, p = 0.4 }, { where = 'y > 0.25', v = 20 }]
        boundary.all = 'open'",
    );
    shell.run("run vacuum.toml --backend cpu --out one");
    run(&shell, 2, "run vacuum.toml --backend cpu --out many");
    assert_ne!(shell.summary("many")["repeated_steps"], 0);
    assert!(shell.fields("one/final.npz") == shell.fields("many/final.npz"));
}

#[test]
fn a_grid_wider_than_a_picture_is_still_written_whole() {
    let (shell, case) = (
        Shell::new(),
        "run riemann-3 --cells 1700x9 --t-end 0.001 --frames 2 --film --vtk --backend cpu --out",
    );
    shell.run(&format!("{case} one"));
    run(&shell, 2, &format!("{case} many"));
    for name in ["frame_0001.npz", "final.npz", "final.vti", "history.csv"] {
        assert!(
            shell.read(&format!("one/{name}")) == shell.read(&format!("many/{name}")),
            "{name}"
        );
    }
    assert!(shell.path("many/density_film.png").exists());
}

/// The bound is that between the back ends.
#[test]
fn gpu_ranks_agree_with_one_gpu() {
    let shell = Shell::new();
    for case in ["riemann-3 --cells 24x40 --set boundary.all=periodic", "double-mach --cells 64x16"]
    {
        let options = format!("run {case} --steps 20 --backend gpu --precision f64 --out");
        shell.run(&format!("{options} one"));
        run(&shell, 3, &format!("{options} many"));
        let [one, many] =
            ["one/final.npz", "many/final.npz"].map(|file| shell.array(file, "rho").1);
        assert_below(mean_difference(&one, &many), 1e-11);
    }
}

#[test]
fn a_checkpoint_resumes_on_any_number_of_ranks() {
    let (shell, case) = (Shell::new(), "run implosion --cells 30 --backend cpu --steps");
    shell.run(&format!("{case} 40 --out whole"));
    run(&shell, 3, &format!("{case} 10 --out parts"));
    run(&shell, 2, "resume parts --steps 20");
    shell.run("resume parts --steps 30");
    run(&shell, 4, "resume parts --steps 40");
    assert!(shell.fields("parts/final.npz") == shell.fields("whole/final.npz"));
}

#[test]
fn a_fault_on_one_rank_ends_all_with_one_message() {
    let shell = Shell::new();
    for (status, arguments, word) in [
        (2, "run riemann-3 --cells 30 --set initial.1.rho=if(j==28,-1,1)", "cell (15, 28)"),
        (2, "run riemann-3 --cells 30 --nonsense", "--nonsense"),
        (2, "run sod", "1-D"),
        (2, "run vortex --scheme grp-dg", "one process"),
        (2, "compare vortex", "without mpirun"),
        (
            1,
            "run riemann-3 --cells 30 --backend cpu --cfl 2 --set scheme.as_published=true --set initial.1.p=if(j==27,1e4,1) --out a",
            "broke down",
        ),
    ] {
        let text = expect(status, mpirun(&shell, 3, arguments).output());
        assert!(text.contains(word) && text.matches("error:").count() == 1, "{text}");
    }
    assert!(shell.path("a/last_valid.npz").exists());
}

/// The process of a rank that `launcher` started.
fn process_of(launcher: &Child, rank: usize) -> String {
    let tasks = fs::read_dir(format!("/proc/{}/task", launcher.id())).unwrap();
    let children: String = tasks
        .filter_map(|task| fs::read_to_string(task.ok()?.path().join("children")).ok())
        .collect();
    let marker = format!("OMPI_COMM_WORLD_RANK={rank}\0");
    let is_rank = |id: &&str| {
        String::from_utf8_lossy(&fs::read(format!("/proc/{id}/environ")).unwrap()).contains(&marker)
    };
    children.split_whitespace().find(is_rank).unwrap().into()
}

#[test]
fn a_signal_to_one_rank_leaves_a_checkpoint() {
    for (signal, status) in [("TERM", "interrupted"), ("KILL", "running")] {
        let (shell, endless) = (
            Shell::new(),
            "run riemann-3 --cells 30 --backend cpu --t-end 1e6 --set output.times=[0.01] --checkpoint-every 0 --out a",
        );
        let mut launcher =
            mpirun(&shell, 2, endless).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !shell.path("a/frame_0001.npz").exists() {
            assert!(launcher.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill -{signal} {}", process_of(&launcher, 1));
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(!launcher.wait().unwrap().success());
        assert_eq!(shell.summary("a")["status"], status);
        shell.run("resume a --steps 20000");
        assert_eq!(shell.summary("a")["steps"], 20000);
    }
}
