//! The parts of a model as terms of the theory.

use std::fmt::{self, Display, Formatter};

use crate::calculus::{Branch, Duration, Label, Process, ProcessId, Program, SpaceId, with_stack};
use crate::constraint::{Expr, Node, Op, Sort};

/// A Maude string. Names hold no quote and no backslash, so only what is not ASCII is escaped.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        self.0.bytes().try_for_each(|byte| {
            if byte.is_ascii() { write!(f, "{}", byte as char) } else { write!(f, "\\{byte:o}") }
        })?;
        f.write_str("\"")
    }
}

pub(super) struct Path<'a>(pub(super) &'a Program, pub(super) SpaceId);

impl Display for Path<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(program, mut space) = *self;
        while space != SpaceId::ROOT {
            write!(f, "{} @ ", Quoted(&program[program[space].agent]))?;
            space = program[space].parent;
        }
        f.write_str("root")
    }
}

pub(super) struct Spread<'a>(pub(super) &'a Duration);

impl Display for Spread<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Duration::Constant(value) => write!(f, "Const({value})"),
            Duration::Random(law, values) => write!(
                f,
                "{}({})",
                law.name(),
                values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}

/// A term of sort `Constraint`, in brackets unless it is atomic.
pub(crate) struct Constraint<'a>(pub(crate) &'a Expr);

impl Display for Constraint<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        expression(f, self.0, Sort::Bool)
    }
}

/// The solver keeps integers and reals apart, so an integer that stands for a real is converted.
fn expression(f: &mut Formatter<'_>, expr: &Expr, wanted: Sort) -> fmt::Result {
    match expr.node() {
        Node::Truth(value) => f.write_str(if *value { "always" } else { "never" }),
        Node::Number(value) if wanted == Sort::Real => write!(f, "q({value})"),
        Node::Number(value) => write!(f, "z({value})"),
        _ if expr.sort() != wanted => {
            f.write_str("toReal(")?;
            expression(f, expr, Sort::Int)?;
            f.write_str(")")
        }
        Node::Var(_, name) => {
            let sort =
                [(Sort::Bool, "bool"), (Sort::Int, "int")].into_iter().find(|(sort, _)| *sort == wanted);
            write!(f, "{}({})", sort.map_or("real", |(_, keyword)| keyword), Quoted(&variable_name(name)))
        }
        Node::Apply(op, arguments) => {
            let any_real = *op == Op::Div || arguments.iter().any(|argument| argument.sort() == Sort::Real);
            let operands = if any_real { Sort::Real } else { arguments[0].sort() };
            let symbol = match op {
                Op::Eq => "===",
                Op::Ne => "=/==",
                _ => op.symbol(),
            };
            application(f, symbol, arguments, operands)
        }
    }
}

/// Many operands are paired off evenly, so that no term is deep.
fn application(f: &mut Formatter<'_>, symbol: &str, arguments: &[Expr], sort: Sort) -> fmt::Result {
    let side = |f: &mut Formatter<'_>, side: &[Expr]| match side {
        [only] => expression(f, only, sort),
        _ => application(f, symbol, side, sort),
    };
    let (left, right) = arguments.split_at(arguments.len() / 2);
    f.write_str("(")?;
    if !left.is_empty() {
        side(f, left)?;
        f.write_str(" ")?;
    }
    write!(f, "{symbol} ")?;
    side(f, right)?;
    f.write_str(")")
}

/// The theory makes a quoted identifier of a variable's name, where few characters are safe.
fn variable_name(name: &str) -> String {
    let safe = |c: char| match c {
        '[' | ',' => "#".to_owned(),
        ']' => String::new(),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("%{:x}%", u32::from(c)),
    };
    name.chars().map(safe).collect()
}

/// The `mu` that binds a variable of this name. Each name is unique, and carries the number.
pub(crate) fn mu_of(name: &str) -> Option<ProcessId> {
    name.rsplit_once('#')?.1.parse().ok().map(ProcessId)
}

pub(super) struct Code<'a>(pub(super) &'a Program, pub(super) ProcessId);

impl Display for Code<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Coder { program: self.0, f, binders: Vec::new() }.process(self.1)
    }
}

struct Coder<'a, 'f> {
    program: &'a Program,
    f: &'a mut Formatter<'f>,
    binders: Vec<ProcessId>,
}

impl Coder<'_, '_> {
    fn process(&mut self, id: ProcessId) -> fmt::Result {
        let program = self.program;
        with_stack(|| match &program[id] {
            Process::Nil => self.f.write_str("stop"),
            Process::Tell(formula) => write!(self.f, "tell({})", Constraint(&program[*formula].written)),
            Process::Ask(guard, next) => {
                self.around(format_args!("(ask {} -> ", Constraint(&program[*guard].written)), *next, ")")
            }
            Process::In(next, agent) => {
                self.around("", *next, format_args!(" in {}", Quoted(&program[*agent])))
            }
            Process::Out(next, agent) => {
                self.around("", *next, format_args!(" out {}", Quoted(&program[*agent])))
            }
            Process::Par(all) => {
                all.iter().enumerate().try_for_each(|(index, branch)| {
                    self.around(if index == 0 { "par(" } else { " || " }, *branch, "")
                })?;
                self.f.write_str(")")
            }
            Process::Exc(branches) => self.choice("exc", branches),
            Process::Ind(branches) => self.choice("ind", branches),
            Process::Watch(next, guard) => {
                self.around("watch(", *next, format_args!(", {})", Constraint(&program[*guard].written)))
            }
            Process::Call(body) => match &program.labels[&id] {
                Label::Name(name) => write!(self.f, "call({})", Quoted(name)),
                Label::Mu(name) => self.recursion(id, &format!("{name}#{}", id.0), *body),
            },
        })
    }

    fn recursion(&mut self, id: ProcessId, name: &str, body: ProcessId) -> fmt::Result {
        if self.binders.contains(&id) {
            return write!(self.f, "again({})", Quoted(name));
        }
        self.binders.push(id);
        self.around(format_args!("mu({}, ", Quoted(name)), body, ")")?;
        self.binders.pop();
        Ok(())
    }

    fn choice(&mut self, keyword: &str, branches: &[Branch]) -> fmt::Result {
        write!(self.f, "{keyword}({}", if branches.is_empty() { "noBranch" } else { "" })?;
        for (index, branch) in branches.iter().enumerate() {
            self.around(
                format_args!("{}{} : ", if index == 0 { "" } else { " | " }, branch.probability),
                branch.process,
                "",
            )?;
        }
        self.f.write_str(")")
    }

    fn around(&mut self, before: impl Display, process: ProcessId, after: impl Display) -> fmt::Result {
        write!(self.f, "{before}")?;
        self.process(process)?;
        write!(self.f, "{after}")
    }
}
