use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn evaluate(text: &str) -> Result<f64, FormulaError> {
    let mut scope = Scope::new();
    scope.bind_variable("x", Variable::X);
    scope.bind_variable("y", Variable::Y);
    let id = scope.parse(text)?;
    Ok(Program::new(&scope.graph, [id]).evaluate(&[Point { x: 2.0, y: 3.0, ..Point::default() }])
        [0][0])
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-y^2", -9.0),
        ("2^3^2", 512.0),
        ("x**y**x", 512.0),
        ("x^-1", 0.5),
        ("1 - x - y", -4.0),
        ("12/x/y", 2.0),
        ("1 + x*y", 7.0),
        ("1/6*6", 1.0),
        ("mod(-1, y)", 2.0),
        ("1 < x < y", 1.0),
        ("y > x > 2.5", 0.0),
        ("not x > y and y > x", 1.0),
        ("x > y and x > y or y > x", 1.0),
        ("if(x >= 2, 1e1, .5)", 10.0),
        ("SQRT(X*x) + Cos(PI)", 1.0),
    ];
    for (text, value) in cases {
        assert_eq!(evaluate(text).unwrap(), value, "{text}");
    }
}

#[test]
fn an_undefined_value_is_dropped_only_where_it_does_not_matter() {
    for text in
        ["max(sqrt(-x), 1)", "sqrt(-x) < 1", "if(sqrt(-x), 1, 1)", "sqrt(-x)^0", "not sqrt(-x)"]
    {
        assert!(evaluate(text).unwrap().is_nan(), "{text}");
    }
    for text in ["if(x > 0, 1, sqrt(-x))", "x > 0 or sqrt(-x) > 0", "not (x < 0 and sqrt(-x) > 0)"]
    {
        assert_eq!(evaluate(text).unwrap(), 1.0, "{text}");
    }
}

#[test]
fn noise_is_uniform_and_fixed_by_seed_and_cell() {
    let mut scope = Scope::new();
    let ids = ["noise(1)", "noise(2)"].map(|text| scope.parse(text).unwrap());
    let points: Vec<_> =
        (0..10_000).map(|n| Point { i: n % 100, j: n / 100, ..Point::default() }).collect();
    let program = Program::new(&scope.graph, ids);
    let values = program.evaluate(&points);
    let mean = |f: fn(&[f64; 2]) -> f64| values.iter().map(f).sum::<f64>() / 1e4;
    // Four standard deviations of the mean of 10000 samples.
    assert!(mean(|v| v[0]).abs() < 0.024);
    assert!((mean(|v| v[0] * v[0]) - 1.0 / 3.0).abs() < 0.012);
    assert!(mean(|v| v[0] * v[1]).abs() < 0.014);
    assert!(values.iter().all(|v| v[0].abs() <= 1.0));
    assert_eq!(program.evaluate(&[Point { x: 7.0, ..points[4321] }])[0], values[4321]);
}

#[test]
fn deep_nesting_is_refused_before_the_stack_overflows() {
    for opening in ["(", "-", "not ", "2^", "abs("] {
        let error = evaluate(&(opening.repeat(2000) + "1")).unwrap_err();
        assert!(error.message.contains("depth"), "{opening}: {}", error.message);
    }
}

fn fragments() -> impl Strategy<Value = String> {
    let pieces =
        "x y 1 2.5 1e e . , ( ( ) ) + - * ** / ^ < <= == = and or not if( sin( max( noise( pi é ≤";
    let piece = prop::sample::select(pieces.split(' ').chain([" "]).collect::<Vec<_>>());
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

/// A fully bracketed formula and its value, computed without the parser.
fn expressions() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        Just(("x".to_owned(), 2.0)),
        Just(("y".to_owned(), 3.0)),
        (0.1..9.0f64).prop_map(|value| (value.to_string(), value)),
    ];
    leaf.prop_recursive(5, 40, 2, |inner| {
        (inner.clone(), inner, 0..5).prop_map(|((a, p), (b, q), op)| match op {
            0 => (format!("({a} + {b})"), p + q),
            1 => (format!("({a} - {b})"), p - q),
            2 => (format!("({a} * -{b})"), p * -q),
            3 => (format!("max({a}, abs({b}))"), p.max(q.abs())),
            _ => (format!("if({a} > {b}, {b}, 1)"), if p > q { q } else { 1.0 }),
        })
    })
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_text_parses_or_points_into_itself(text in prop_oneof![fragments(), "\\PC{0,12}"]) {
        if let Err(error) = evaluate(&text) {
            prop_assert!(text.get(error.span).is_some() && !error.help.is_empty());
        }
    }

    #[test]
    fn formulas_have_the_value_that_rust_gives((text, value) in expressions()) {
        prop_assert_eq!(evaluate(&text).unwrap(), value);
    }
}

/// Against central differences, whose own error is about 1e-9.
#[test]
fn derivatives_match_differences() {
    let formulas = "abs(-t) sqrt(t) exp(2*t) ln(t) log10(t) sin(t)*cos(t) tan(t) asin(t) acos(t) atan(t) \
        sinh(t)/cosh(t) tanh(t) t^3 2^t t^t (-t)^3 mod(7*t,t+1) min(t,t^2) max(t,t^2) atan2(t,1-t) \
        hypot(t,3*t^2) if(t<1,t^2,sqrt(-t)) floor(t)-t";
    for formula in formulas.split_whitespace() {
        let mut scope = Scope::new();
        scope.bind_variable("t", Variable::T);
        let root = scope.parse(formula).unwrap();
        let [first] = scope.graph.derivatives([root], Variable::T);
        let [second] = scope.graph.derivatives([first], Variable::T);
        let points = [0.3 - 1e-5, 0.3, 0.3 + 1e-5].map(|t| Point { t, ..Point::default() });
        let values = Program::new(&scope.graph, [root, first, second]).evaluate(&points);
        for n in 0..2 {
            let difference = (values[2][n] - values[0][n]) / 2e-5;
            assert!((values[1][n + 1] - difference).abs() < 1e-7, "{formula}");
        }
    }
}
