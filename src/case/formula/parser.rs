//! The grammar of formulas, and the names that they may use.
//!
//! From loosest to tightest: `or`, `and`, `not`, comparisons, `+ -`, `* /`, a sign, `^`.

use std::collections::BTreeMap;
use std::ops::Range;

use super::graph::{Binary, Graph, Node, NodeId, Unary, Variable};
use super::tokens::{Kind, Token, is_name_character, tokenize};
use crate::case::limits;
use crate::error::suggest;

#[derive(Clone, Copy)]
enum Function {
    One(Unary),
    Two(Binary),
    If,
    Noise,
}

const FUNCTIONS: [(&str, Function); 27] = [
    ("abs", Function::One(Unary::Abs)),
    ("sign", Function::One(Unary::Sign)),
    ("floor", Function::One(Unary::Floor)),
    ("ceil", Function::One(Unary::Ceil)),
    ("round", Function::One(Unary::Round)),
    ("sqrt", Function::One(Unary::Sqrt)),
    ("exp", Function::One(Unary::Exp)),
    ("ln", Function::One(Unary::Ln)),
    ("log", Function::One(Unary::Ln)),
    ("log10", Function::One(Unary::Log10)),
    ("sin", Function::One(Unary::Sin)),
    ("cos", Function::One(Unary::Cos)),
    ("tan", Function::One(Unary::Tan)),
    ("asin", Function::One(Unary::Asin)),
    ("acos", Function::One(Unary::Acos)),
    ("atan", Function::One(Unary::Atan)),
    ("sinh", Function::One(Unary::Sinh)),
    ("cosh", Function::One(Unary::Cosh)),
    ("tanh", Function::One(Unary::Tanh)),
    ("pow", Function::Two(Binary::Power)),
    ("mod", Function::Two(Binary::Modulo)),
    ("min", Function::Two(Binary::Min)),
    ("max", Function::Two(Binary::Max)),
    ("atan2", Function::Two(Binary::Atan2)),
    ("hypot", Function::Two(Binary::Hypot)),
    ("if", Function::If),
    ("noise", Function::Noise),
];

const BUILT_IN_NAMES: [&str; 12] =
    ["x", "y", "t", "i", "j", "pi", "gamma", "dx", "dy", "and", "or", "not"];

#[derive(Debug)]
pub struct FormulaError {
    /// The `[define]` entry that holds the fault, if it is not in the formula being parsed.
    pub define: Option<String>,
    pub span: Range<usize>,
    pub message: String,
    pub help: String,
}

impl FormulaError {
    pub(super) fn new(
        span: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self { define: None, span, message: message.into(), help: help.into() }
    }
}

type Parsed = Result<NodeId, FormulaError>;

/// The graph under construction and the names known so far.
#[derive(Default)]
pub struct Scope {
    pub graph: Graph,
    names: BTreeMap<String, NodeId>,
    /// Definitions are parsed when first used, so their order does not matter.
    definitions: BTreeMap<String, String>,
    /// The definitions being parsed, outermost first.
    open: Vec<String>,
    depth: usize,
    /// The R of p = rho R T, which a definition may hide from the formulas.
    pub gas_constant: f64,
    /// Of formulas that are valid, but hardly meant.
    pub warnings: Vec<String>,
}

impl Scope {
    pub fn new() -> Self {
        let mut scope = Self::default();
        scope.bind_constant("pi", std::f64::consts::PI);
        scope
    }

    pub fn bind_constant(&mut self, name: &str, value: f64) {
        self.names.insert(name.into(), self.graph.constant(value));
    }

    pub fn bind_gas_constant(&mut self, value: f64) {
        self.gas_constant = value;
        if !self.definitions.contains_key("R") {
            self.bind_constant("R", value);
        }
    }

    /// Whether any formula has used a definition.
    pub fn has_used(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub fn bind_variable(&mut self, name: &str, variable: Variable) {
        self.names.insert(name.into(), self.graph.add(Node::Variable(variable)));
    }

    /// Adds a named formula, or says why the name cannot be used.
    pub fn define(&mut self, name: &str, text: String) -> Result<(), &'static str> {
        if !name.chars().all(is_name_character) || !name.starts_with(|c: char| !c.is_ascii_digit())
        {
            return Err("a name has only letters, digits and `_`, and starts with a letter");
        }
        if BUILT_IN_NAMES.contains(&name) {
            return Err("it is built in; choose another");
        }
        self.definitions.insert(name.into(), text);
        Ok(())
    }

    pub fn parse(&mut self, text: &str) -> Parsed {
        let too_large = |what: String| FormulaError::new(0..0, what, "simplify it");
        if text.len() > limits::FORMULA_BYTES {
            return Err(too_large(format!(
                "a formula's length is limited to {} bytes",
                limits::FORMULA_BYTES
            )));
        }
        let mut parser = Parser { tokens: tokenize(text)?, next: 0, scope: self };
        let id = parser.disjunction()?;
        if parser.peek().kind != Kind::End {
            return Err(parser.unexpected("an operator"));
        }
        if self.graph.nodes.len() > limits::OPERATIONS {
            return Err(too_large(format!(
                "a case's formulas are limited to {} operations",
                limits::OPERATIONS
            )));
        }
        Ok(id)
    }

    /// A name as it was defined, if it differs from just one definition in letter case alone.
    fn spelling(&self, name: &str) -> String {
        let is_known =
            self.names.contains_key(name) || BUILT_IN_NAMES.contains(&name.to_lowercase().as_str());
        let alike: Vec<_> =
            self.definitions.keys().filter(|known| known.eq_ignore_ascii_case(name)).collect();
        match alike[..] {
            [only] if !is_known => only.clone(),
            _ => name.into(),
        }
    }

    fn resolve(&mut self, token: &Token) -> Parsed {
        let spelt = self.spelling(token.text);
        let name = spelt.as_str();
        let fail = |message: String, help: String| {
            Err(FormulaError::new(token.span.clone(), message, help))
        };
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }
        if let Some(first) = self.open.iter().position(|open| open == name) {
            let cycle = format!("{} -> {name}", self.open[first..].join(" -> "));
            return fail(
                format!("`{name}` is defined in terms of itself"),
                format!("break the cycle {cycle}"),
            );
        }
        if let Some(text) = self.definitions.get(name).cloned() {
            self.open.push(name.into());
            let parsed = self.parse(&text);
            self.open.pop();
            let id =
                parsed.map_err(|e| FormulaError { define: e.define.or(Some(name.into())), ..e })?;
            self.names.insert(name.into(), id);
            return Ok(id);
        }
        let lower = name.to_lowercase();
        // `T` is more often a temperature that was never defined than the time.
        if BUILT_IN_NAMES.contains(&lower.as_str()) && name != "T" {
            let help = "y, dy and j need a 2-D domain, and the numbers that set up the grid cannot depend on it";
            return match self.names.get(&lower) {
                Some(&id) => Ok(id),
                None => fail(format!("`{name}` has no value here"), help.into()),
            };
        }
        let help = match lower.as_str() {
            "e" => "write exp(1), or add `e` to [define]".into(),
            "r" => {
                "define a radius, as in r = \"hypot(x, y)\" under [define]; `R` is the gas constant"
                    .into()
            }
            "t" => {
                "give `T` as a key of the state, in place of rho or p, or add it to [define]".into()
            }
            "nan" | "inf" => "every value must be finite".into(),
            _ if FUNCTIONS.iter().any(|(function, _)| *function == lower) => {
                format!("write {lower}(...)")
            }
            _ => {
                let known: std::collections::BTreeSet<_> =
                    self.names.keys().chain(self.definitions.keys()).collect();
                suggest(name, known)
            }
        };
        fail(format!("unknown name `{name}`"), help)
    }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    scope: &'a mut Scope,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.peek().text.eq_ignore_ascii_case(text);
        self.next += usize::from(found);
        found
    }

    fn unexpected(&self, wanted: &str) -> FormulaError {
        let token = self.peek();
        let help = match (token.kind, token.text) {
            (Kind::End, _) => "complete the formula",
            (_, ",") => "a decimal comma is not allowed: write 0.5, not 0,5",
            (_, ")") => "check the brackets",
            (Kind::Symbol, text) if text != "(" => "remove it, or add what is missing",
            _ => "write `*` to multiply",
        };
        let found =
            if token.kind == Kind::End { "the end".into() } else { format!("`{}`", token.text) };
        FormulaError::new(token.span.clone(), format!("expected {wanted}, found {found}"), help)
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.scope.depth >= limits::FORMULA_DEPTH {
            let message =
                format!("a formula's depth is limited to {} levels", limits::FORMULA_DEPTH);
            return Err(FormulaError::new(self.peek().span.clone(), message, "nest it less"));
        }
        self.scope.depth += 1;
        let parsed = rule(self);
        self.scope.depth -= 1;
        parsed
    }

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        self.scope.graph.add(Node::Binary(op, a, b))
    }

    /// Operands joined by operators that group to the left.
    fn chain(&mut self, operators: &[(&str, Binary)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left = operand(self)?;
        while let Some(&(_, op)) = operators.iter().find(|(text, _)| self.take(text)) {
            let right = operand(self)?;
            left = self.binary(op, left, right);
        }
        Ok(left)
    }

    fn disjunction(&mut self) -> Parsed {
        self.chain(&[("or", Binary::Or)], |p| p.chain(&[("and", Binary::And)], Self::negation))
    }

    fn negation(&mut self) -> Parsed {
        if !self.take("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        Ok(self.scope.graph.add(Node::Unary(Unary::Not, operand)))
    }

    /// `a < b < c` means `a < b and b < c`, as in mathematics.
    fn comparison(&mut self) -> Parsed {
        const RELATIONS: [(&str, Binary, bool); 6] = [
            ("<", Binary::Less, false),
            ("<=", Binary::LessOrEqual, false),
            (">", Binary::Less, true),
            (">=", Binary::LessOrEqual, true),
            ("==", Binary::Equal, false),
            ("!=", Binary::NotEqual, false),
        ];
        let mut left = self.sum()?;
        let mut all = None;
        while let Some(&(_, op, reversed)) = RELATIONS.iter().find(|(text, ..)| self.take(text)) {
            let right = self.sum()?;
            let holds =
                if reversed { self.binary(op, right, left) } else { self.binary(op, left, right) };
            all = Some(all.map_or(holds, |earlier| self.binary(Binary::And, earlier, holds)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], |p| {
            p.chain(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed)
        })
    }

    fn signed(&mut self) -> Parsed {
        self.nested(|p| {
            if p.take("-") {
                let operand = p.signed()?;
                return Ok(p.scope.graph.add(Node::Unary(Unary::Negate, operand)));
            }
            if p.take("+") {
                return p.signed();
            }
            let base = p.atom()?;
            if !(p.take("^") || p.take("**")) {
                return Ok(base);
            }
            let exponent = p.signed()?;
            Ok(p.binary(Binary::Power, base, exponent))
        })
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(") {
            let inner = self.disjunction()?;
            return if self.take(")") { Ok(inner) } else { Err(self.unexpected("`)`")) };
        }
        let token = self.peek().clone();
        if matches!(token.kind, Kind::Symbol | Kind::End) {
            return Err(self.unexpected("a number, a name or `(`"));
        }
        self.next += 1;
        match token.kind {
            Kind::Number(value) => Ok(self.scope.graph.constant(value)),
            _ if self.take("(") => self.call(&token),
            _ => self.scope.resolve(&token),
        }
    }

    fn call(&mut self, name: &Token) -> Parsed {
        let fail = |message: String, help: String| {
            Err(FormulaError::new(name.span.clone(), message, help))
        };
        let Some(&(_, function)) =
            FUNCTIONS.iter().find(|(f, _)| f.eq_ignore_ascii_case(name.text))
        else {
            return fail(
                format!("unknown function `{}`", name.text),
                suggest(name.text, FUNCTIONS.map(|f| f.0)),
            );
        };
        let mut arguments = vec![self.disjunction()?];
        while self.take(",") {
            arguments.push(self.disjunction()?);
        }
        if !self.take(")") {
            return Err(self.unexpected("`)`"));
        }
        let node = match (function, &arguments[..]) {
            (Function::One(op), &[a]) => Node::Unary(op, a),
            (Function::Two(op), &[a, b]) => Node::Binary(op, a, b),
            (Function::If, &[c, a, b]) => Node::If(c, a, b),
            (Function::Noise, &[seed]) => Node::Noise(seed),
            _ => {
                let form = match function {
                    Function::One(_) => "a",
                    Function::Two(_) => "a, b",
                    Function::If => "condition, a, b",
                    Function::Noise => "seed",
                };
                let help = format!("write {}({form}), with no decimal commas", name.text);
                return fail(
                    format!("`{}` cannot take {} argument(s)", name.text, arguments.len()),
                    help,
                );
            }
        };
        Ok(self.scope.graph.add(node))
    }
}
