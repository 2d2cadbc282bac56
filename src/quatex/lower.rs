//! Compiles expressions: resolves names, folds constants, and keeps `#` in tail position.

use rustc_hash::FxHashMap;

use super::Query;
use super::flow::Flow;
use super::program::{Key, Node, Reading, Texts, Value};
use super::syntax::{Definition, Expr, Form, Method, Operator, Piece, Place, hint_decimal_comma};
use crate::source::{Error, Result, Source, Span, did_you_mean};

/// Bounds the size of a query once its ranges are spelt out.
const MAX_NODES: usize = 2_000_000;

type Math = fn(f64) -> f64;
const UNARY: [(&str, Math); 6] = [
    ("abs", f64::abs),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
];
const BINARY: [(&str, Operator); 3] =
    [("min", Operator::Min), ("max", Operator::Max), ("pow", Operator::Power)];

#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) source: &'a Source,
    pub(super) arguments: &'a [String],
    pub(super) parameter: Option<(&'a str, f64)>,
    /// In a question, a string or a name that the query does not define is an observation.
    pub(super) observes_names: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn of(definition: &'a Definition) -> Self {
        let source = &definition.place.source;
        Self { source, arguments: &definition.parameters, parameter: None, observes_names: false }
    }

    pub(super) fn question(source: &'a Source, parameter: Option<(&'a str, f64)>) -> Self {
        Self { source, arguments: &[], parameter, observes_names: true }
    }

    pub(super) fn place(&self, span: Span) -> Place {
        Place { source: self.source.clone(), span }
    }

    fn variable(&self, name: &str) -> Option<Node> {
        let parameter = self.parameter.filter(|&(variable, _)| variable == name);
        let argument = self.arguments.iter().position(|argument| argument == name);
        parameter.map(|(_, value)| Node::Number(value)).or(argument.map(Node::Argument))
    }

    fn variables(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().map(String::as_str).chain(self.parameter.map(|(variable, _)| variable))
    }
}

pub(super) struct Lowering<'q> {
    query: &'q Query,
    flow: Flow<'q>,
    texts: Texts,
    readings: Vec<Reading>,
    reading_of: FxHashMap<Key, usize>,
    nodes: usize,
}

impl<'q> Lowering<'q> {
    pub(super) fn new(query: &'q Query) -> Result<Self> {
        let flow = Flow::new(&query.definitions)?;
        Ok(Self {
            query,
            flow,
            texts: Texts::default(),
            readings: vec![],
            reading_of: FxHashMap::default(),
            nodes: 0,
        })
    }

    pub(super) fn finish(self) -> (Vec<String>, Vec<Reading>) {
        (self.texts.list, self.readings)
    }

    /// An expression in tail position, which may take steps.
    pub(super) fn path(&mut self, expr: &Expr, scope: &Scope<'_>) -> Result<Node> {
        match &expr.form {
            Form::Discard => Ok(Node::Discard),
            Form::If(parts) => self.conditional(parts, scope, Self::path),
            Form::Next(later) => Ok(match self.path(later, scope)? {
                Node::Call { function, arguments, next: false } => {
                    Node::Call { function, arguments, next: true }
                }
                later => Node::Next(Box::new(later)),
            }),
            Form::Call(name, arguments) => self.call(name, arguments, expr.span, scope),
            _ if scope.observes_names => self.number(expr, scope),
            _ => self.state(expr, scope),
        }
    }

    /// An expression about the current state, where a number is wanted.
    pub(super) fn number(&mut self, expr: &Expr, scope: &Scope<'_>) -> Result<Node> {
        if let Form::If(parts) = &expr.form {
            return self.conditional(parts, scope, Self::number);
        }
        match self.state(expr, scope)? {
            text @ Node::Text(_) if scope.observes_names => {
                self.observe(Method::Rval, text, scope.place(expr.span))
            }
            Node::Text(_) | Node::Format(_) => {
                let error = scope.source.error(expr.span, "expected a number, found a string");
                Err(error.help("to observe it, write `s.rval(\"...\")`"))
            }
            node => Ok(node),
        }
    }

    /// An expression about the current state, which may be a string.
    fn state(&mut self, expr: &Expr, scope: &Scope<'_>) -> Result<Node> {
        let refuse = |message: String| Err(scope.source.error(expr.span, message));
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return refuse(format!("the query is over the limit of {MAX_NODES} operations"));
        }
        match &expr.form {
            Form::Number(value) => Ok(Node::Number(*value)),
            Form::Text(text) => Ok(Node::Text(self.texts.intern(text))),
            Form::Format(pieces) => self.format(pieces, expr.span, scope),
            Form::Constant(name) => self.constant(name, expr.span, scope),
            Form::Name(name) => scope.variable(name).map_or_else(|| self.unknown(name, expr.span, scope), Ok),
            Form::Observe(method, argument) => {
                let node = self.state(argument, &Scope { observes_names: false, ..*scope })?;
                self.observe(*method, node, scope.place(argument.span))
            }
            Form::Binary(operator, sides) => self.binary(*operator, [&sides[0], &sides[1]], scope),
            Form::If(parts) => self.conditional(parts, scope, Self::state),
            Form::Call(name, _) if self.flow.takes_steps(name) => refuse(format!(
                "`{name}` uses `#` or `discard`, so it must be a whole result, not a part of one"
            )),
            Form::Call(name, arguments) => self.call(name, arguments, expr.span, scope),
            Form::Next(_) => refuse("`#` must be a whole result, not a part of one".to_owned())
                .map_err(|error: Error| error.help("carry a running total in an argument: `# f(total + 1)`")),
            Form::Discard => refuse("`discard` must be a whole result, not a part of one".to_owned()),
        }
    }

    fn conditional(
        &mut self,
        [test, yes, no]: &[Expr; 3],
        scope: &Scope<'_>,
        branch: fn(&mut Self, &Expr, &Scope<'_>) -> Result<Node>,
    ) -> Result<Node> {
        Ok(match [self.number(test, scope)?, branch(self, yes, scope)?, branch(self, no, scope)?] {
            [Node::Number(0.0), _, no] => no,
            [Node::Number(test), yes, _] if !test.is_nan() => yes,
            parts => Node::If(Box::new(parts)),
        })
    }

    fn binary(&mut self, operator: Operator, [left, right]: [&Expr; 2], scope: &Scope<'_>) -> Result<Node> {
        let compares_strings =
            matches!(operator, Operator::Equal | Operator::Unequal) && !scope.observes_names;
        let side = if compares_strings { Self::state } else { Self::number };
        Ok(match [side(self, left, scope)?, side(self, right, scope)?] {
            [Node::Number(left), Node::Number(right)] => Node::Number(operator.apply(left, right)),
            sides => Node::Binary(operator, Box::new(sides)),
        })
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &Result<Vec<Expr>>,
        span: Span,
        scope: &Scope<'_>,
    ) -> Result<Node> {
        let exactly = |wanted: usize| match arguments {
            Ok(given) if given.len() == wanted => Ok(given),
            Ok(given) => {
                let plural = if wanted == 1 { "" } else { "s" };
                let message =
                    format!("`{name}` takes {wanted} argument{plural}, but is given {}", given.len());
                Err(hint_decimal_comma(scope.source.error(span, message), scope.source.slice(span)))
            }
            Err(error) => Err(error.clone()),
        };
        if let Some(function) = self.flow.function(name) {
            let given = exactly(self.query.definitions[function].parameters.len())?;
            let arguments =
                given.iter().enumerate().map(|(index, expr)| self.argument(function, index, expr, scope));
            Ok(Node::Call { function, arguments: arguments.collect::<Result<_>>()?, next: false })
        } else if let Some(&(_, operator)) = BINARY.iter().find(|(known, _)| *known == name) {
            exactly(2).and_then(|given| self.binary(operator, [&given[0], &given[1]], scope))
        } else if let Some(&(_, math)) = UNARY.iter().find(|(known, _)| *known == name) {
            Ok(match self.number(&exactly(1)?[0], scope)? {
                Node::Number(value) => Node::Number(math(value)),
                node => Node::Math(math, Box::new(node)),
            })
        } else {
            let could_be_observed = scope.observes_names && exactly(0).is_err();
            self.unknown(name, span, &Scope { observes_names: could_be_observed, ..*scope })
        }
    }

    /// A string on its way to `s.rval` is noted, so that it is checked before any run.
    fn argument(&mut self, function: usize, index: usize, expr: &Expr, scope: &Scope<'_>) -> Result<Node> {
        let node = self.state(expr, scope)?;
        if matches!(node, Node::Text(_)) && self.flow.observes(function, index) {
            self.observe(Method::Rval, node.clone(), scope.place(expr.span))?;
        }
        Ok(node)
    }

    /// A name or a call that the query does not define.
    fn unknown(&mut self, name: &str, span: Span, scope: &Scope<'_>) -> Result<Node> {
        let place = scope.place(span);
        if self.flow.function(name).is_some() {
            return Err(place
                .error(format!("`{name}` is a function"))
                .help(format!("call it: `{name}(...)`")));
        }
        let functions = self.query.definitions.iter().map(|definition| definition.name.as_str());
        let known = scope.variables().chain(functions);
        if !scope.observes_names {
            let known = known.chain(UNARY.map(|(name, _)| name)).chain(BINARY.map(|(name, _)| name));
            return Err(place.error(format!("`{name}` is not defined")).suggest(name, known));
        }
        let text = Node::Text(self.texts.intern(scope.source.slice(span)));
        let first = self.readings.len();
        let node = self.observe(Method::Rval, text, place)?;
        if let Some(reading) = self.readings.get_mut(first) {
            reading.near = did_you_mean(name, known).map(str::to_owned);
        }
        Ok(node)
    }

    fn constant(&self, name: &str, span: Span, scope: &Scope<'_>) -> Result<Node> {
        let undefined = || {
            let error = scope.source.error(span, format!("`${name}` has no value"));
            error.help(format!("give it one with `-D {name}=VALUE`"))
        };
        self.query.constants.get(name).map(|&value| Node::Number(value)).ok_or_else(undefined)
    }

    fn format(&mut self, pieces: &[Piece], span: Span, scope: &Scope<'_>) -> Result<Node> {
        self.nodes += scope.source.slice(span).len();
        let mut parts = Vec::new();
        for piece in pieces {
            parts.push(match piece {
                Piece::Literal(text) => (Node::Text(self.texts.intern(text)), false),
                Piece::Variable { name, compact } => {
                    let form = name
                        .strip_prefix('$')
                        .map_or(Form::Name(name.clone()), |name| Form::Constant(name.into()));
                    (self.state(&Expr { span, form }, &Scope { observes_names: false, ..*scope })?, *compact)
                }
            });
        }
        let mut text = String::new();
        for (part, compact) in &parts {
            let Some(value) = part.literal() else { return Ok(Node::Format(parts)) };
            self.texts.show(value, *compact, &mut text);
        }
        Ok(Node::Text(self.texts.intern(&text)))
    }

    fn observe(&mut self, method: Method, argument: Node, place: Place) -> Result<Node> {
        let Some(value) = argument.literal() else {
            return Ok(Node::Observe(method, Box::new((argument, place))));
        };
        if let Value::Text(text) = value
            && let Some(node) = Node::built_in(&self.texts.list[text as usize])
        {
            return Ok(node.clone());
        }
        let key = Key::new(method, value, &place)?;
        let index = *self.reading_of.entry(key).or_insert_with(|| {
            self.readings.push(Reading { key, place, near: None });
            self.readings.len() - 1
        });
        Ok(Node::Read(index))
    }
}
