//! Case files and options as people really write them.

use crate::common::*;

const CLEAN: &str = r#"title = "Tube"
[gas]
gamma = 1.4
[domain]
x = [0.0, 1.0]
cells = 100
[time]
end = 0.1
[[initial]]
rho = 1.0
p = 1.0
[[initial]]
where = "x > 0.5"
p = 0.1
[boundary]
all = "wall"
"#;

#[test]
fn harmless_variations_give_the_same_result() {
    let shell = Shell::new();
    let result = |bytes: &[u8]| {
        shell.write("a.toml", bytes);
        shell.run("run a.toml --backend cpu --overwrite");
        shell.fields("out/a/final.npz")
    };
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let expected = result(CLEAN.as_bytes());
    for variant in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        marked.into(),
        CLEAN.replace('\n', "\r\n").into(),
        [b"# 20 \xb0C, M\xfcller\n", CLEAN.as_bytes()].concat(),
        CLEAN.replace("wall", "Wall").replace("[gas]", "[Gas]").into(),
        CLEAN.replace(".0", "").into(),
        CLEAN.replace("100", "1e2").into(),
    ] {
        assert!(result(&variant) == expected, "{}", String::from_utf8_lossy(&variant));
    }
    for cells in ["12X8", "12,8", "12×8", "1.2e1x8"] {
        shell.run(&format!(
            "run Vortex --backend CPU --precision F32 --steps 0 --cells {cells} --out b"
        ));
        assert_eq!(shell.summary("b")["cells"], serde_json::json!([12, 8]));
    }
}

#[test]
fn mistakes_are_named_with_their_place() {
    let shell = Shell::new();
    let deep = format!("rho = \"{}1{}\"", "(".repeat(500), ")".repeat(500));
    let long = format!("rho = \"1{}\"", "+0".repeat(6000));
    let regions = format!("{}[boundary]", "[[initial]]\nwhere = \"x > 2\"\np = 1\n".repeat(1000));
    let huge = format!("#{}\n[gas]", " ".repeat(1 << 20));
    let mistakes: [(&str, &str, &[&str]); 21] = [
        ("gamma", "gama", &["a.toml:3:1", "did you mean `gamma`"]),
        ("1.4", "1,4", &["a.toml:3", "decimal comma"]),
        ("1.4", "1", &["gas.gamma", "greater than 1"]),
        ("1.4", "nan", &["gas.gamma", "finite"]),
        ("end = 0.1", "end = inf", &["time.end", "finite"]),
        ("\"wall\"", "“wall”", &["a.toml:16", "curly quotes"]),
        ("wall", "wal", &["did you mean `wall`"]),
        ("[0.0, 1.0]", "[1, 1]", &["domain.x", "empty"]),
        ("100", "1e9", &["domain.cells", "limit"]),
        ("100", "10.5", &["whole number"]),
        ("rho = 1.0", "rho = -1", &["a.toml:10:7", "density", "positive"]),
        ("rho = 1.0", "rho = \"1 + sinn(x)\"", &["a.toml:10:12", "did you mean `sin`"]),
        ("rho = 1.0", "rho = \"if(i == 37, sqrt(-x), 1)\"", &["cell 37", "finite"]),
        ("rho = 1.0", &deep, &["limit"]),
        ("rho = 1.0", &long, &["limit"]),
        ("[boundary]", &regions, &["limit of 1000"]),
        ("[gas]", &huge, &["1 MiB"]),
        ("[boundary]", "[output]\nframes = 1e6\n[boundary]", &["output.frames", "limit"]),
        ("[boundary]", "[boundary]\nleft = \"periodic\"", &["periodic", "pairs"]),
        ("[boundary]", "[define]\na = \"b\"\nb = \"a\"\n[boundary]", &["itself"]),
        (
            "[boundary]",
            "[boundary]\nleft = { type = \"fixed\", rho = 1, p = \"1 - 20*t\" }",
            &["boundary.left.p", "at t = 0.05"],
        ),
    ];
    for (right, wrong, words) in mistakes {
        shell.write("a.toml", CLEAN.replacen(right, wrong, 1));
        shell.refuses("run a.toml --backend cpu", words);
    }
}

#[test]
fn bad_options_are_named() {
    let shell = Shell::new();
    shell.refuses("run rieman-7", &["did you mean `riemann-7`"]);
    shell.refuses("run sod --cfl 0,5", &["--cfl", "comma"]);
    shell.refuses("run sod --t-end -1", &["--t-end"]);
    shell.refuses("run sod --cells 1,000", &["thousands"]);
    shell.refuses("run sod --set gas.gama=2", &["did you mean `gamma`"]);
    shell.refuses("run sod --threads 0", &["threads"]);
    shell.refuses("run sod --adapter nonesuch", &["nonesuch"]);
    shell.refuses("resume nowhere", &["nowhere"]);
    shell.refuses("plot nothing.npz", &["nothing.npz"]);
}

#[test]
fn a_title_stays_data() {
    let shell = Shell::new();
    let title = "\"}, <b>&../x \\ */ fn main() {}";
    shell.write("a.toml", CLEAN.replace("\"Tube\"", &format!("'{title}'")));
    shell.run("run a.toml --backend gpu");
    assert_eq!(shell.summary("out/a")["title"], title);
    shell.run("resume out/a");
    assert_eq!(shell.summary("out/a")["title"], title);
}
