//! The checks against drivers that are faulty on purpose.

use super::*;

const WRONG_FLUX: [&str; 2] = ["state.y * w.y + w.w,", "state.y * w.y + w.w * 1.02,"];

fn fault_in(flow: &str, fault: [&'static str; 2]) -> Option<String> {
    let flow = FLOWS.iter().find(|each| each.name.starts_with(flow)).unwrap();
    Trial::run(flow, &Adapter::posing(Some(fault)), Precision::F32).fault()
}

#[test]
fn each_flow_finds_a_fault_in_its_branch() {
    for (flow, fault) in [
        ("shocks", ["let rho = w.x * n * inverse_m;", "let rho = w.x;"]),
        ("smooth", ["-(flux_change(state, w, local.across) + along)", "-along"]),
        ("sonic", ["let rho = outer.w.x * thinning;", "let rho = outer.w.x;"]),
        (
            "near vacuum",
            ["if pattern.vacuum {", "if pattern.vacuum { return Solution(near.outer.w, Quad());"],
        ),
        ("bodies", ["q.yz * vec2<Real>(seen.signs.xy)", "q.yz"]),
        ("axial", ["within.w + min(max(answer, -most), most)", "within.w"]),
        ("viscous", ["y.y + x.z);", "y.y);"]),
    ] {
        let found = fault_in(flow, fault);
        assert!(found.as_ref().is_some_and(|why| why.contains("differs")), "{flow}: {found:?}");
    }
}

#[test]
fn a_shader_that_does_not_compile_gives_its_whole_cause() {
    let why = fault_in("shocks", ["return x * x;", "return x * no_such_name;"]).unwrap();
    assert!(why.contains("no_such_name"), "{why}");
}

#[test]
fn only_a_new_adapter_is_checked_and_a_failed_doctor_is_remembered() {
    let cache = tempfile::tempdir().unwrap();
    let [sound, faulty] = [None, Some(WRONG_FLUX)].map(Adapter::posing);
    let record = Record::within(Some(cache.path().join("grp4")), &sound, Precision::F32);
    let objects = |adapter| objection(adapter, Precision::F32, &record);
    assert!(objects(&faulty).unwrap().contains("differs"));
    assert_eq!(objects(&sound), None);
    // The two have one identity, so this shows that the check is not repeated.
    assert_eq!(objects(&faulty), None);
    record.write(Some("it differs"));
    assert!(objects(&sound).unwrap().contains("grp4 doctor"));
}

/// A flow that amplified rounding, or sat on a switch of the scheme, would fail sound drivers.
#[test]
fn rounding_alone_stays_far_below_the_tolerance() {
    for flow in &FLOWS {
        let gaps = trial::against_reference(flow, |problem| trial::on_cpu(problem, Precision::F32));
        let gaps = gaps.unwrap();
        assert!(
            gaps.iter().all(|&gap| gap < tolerance(Precision::F32) / 10.0),
            "{}: {gaps:?}",
            flow.name
        );
    }
}
