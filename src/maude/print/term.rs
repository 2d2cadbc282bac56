//! Writes a term with the parentheses and sorts that it needs, and with a stack of its own.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Printer;
use super::layout::Page;
use crate::maude::mixfix::literals;
use crate::maude::name::readable;
use crate::maude::scope::{ANY, Mixfix, PREFIX_ARGUMENT};
use crate::rewrite::{Node, SortId, Subterm, Symbol, SymbolId, Term, Variable, float_text, quote};

/// The precedence of an operator beside a term, and the kind of the hole that faces the term.
type Neighbour = Option<(u8, SortId)>;

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place {
    limit: u8,
    left: Neighbour,
    right: Neighbour,
    kind_is_known: bool,
    /// Whether a comma in the term could be taken for the one between it and the next argument.
    among_commas: bool,
}

impl Place {
    fn within(limit: u8, kind_is_known: bool) -> Self {
        Self { limit, left: None, right: None, kind_is_known, among_commas: false }
    }
}

/// What the namesakes of an operator leave open.
#[derive(Clone, Copy, Default)]
struct Overloading {
    any: bool,
    same_domain: bool,
    same_range: bool,
}

enum Task<'a> {
    Term(Subterm<'a>, Place),
    Text(&'a str),
    Gap(&'a Mixfix, usize),
    Qualifier(SortId),
}

struct Writer<'a> {
    printer: Printer<'a>,
    page: Page,
    /// What is left to write, last first.
    tasks: Vec<Task<'a>>,
    overloading: FxHashMap<SymbolId, Overloading>,
}

impl Printer<'_> {
    pub(crate) fn term(self, term: &Term) -> String {
        self.term_in(term, false)
    }

    /// With `kind_is_known`, a sort is added only where the kind would not settle the reading.
    pub(super) fn term_in(self, term: &Term, kind_is_known: bool) -> String {
        let spelled_out = self.expanded(term);
        let root = Task::Term(spelled_out.as_ref().unwrap_or(term).root(), Place::within(ANY, kind_is_known));
        let mut writer = Writer {
            printer: self,
            page: Page::default(),
            tasks: vec![root],
            overloading: FxHashMap::default(),
        };
        while let Some(task) = writer.tasks.pop() {
            writer.perform(task);
        }
        writer.page.text
    }

    pub(crate) fn variable(self, variable: &Variable) -> String {
        match self.variables.get(&variable.name) {
            Some(&sort) if sort == variable.sort => variable.name.to_string(),
            _ => format!("{}:{}", variable.name, self.scope.sorts().name(variable.sort)),
        }
    }
}

impl<'a> Writer<'a> {
    fn perform(&mut self, task: Task<'a>) {
        match task {
            Task::Text(text) => self.page.text.push_str(text),
            Task::Gap(mixfix, at) => self.page.gap(mixfix, at, self.printer.style.format),
            Task::Qualifier(sort) => self.page.text.extend([").", self.printer.scope.sorts().name(sort)]),
            Task::Term(term, place) => match term.node() {
                Node::Apply(symbol, _) | Node::Iterate(symbol, _) => self.application(term, *symbol, place),
                Node::Variable(variable) => self.page.text.push_str(&self.printer.variable(variable)),
                node => {
                    let text = spelling(node).unwrap_or_default();
                    if !place.kind_is_known && self.readings(&text) > 1 {
                        self.qualify(term);
                    }
                    self.page.text.push_str(&text);
                }
            },
        }
    }

    /// How many constants and literals are spelled so.
    fn readings(&self, text: &str) -> usize {
        let signature = &self.printer.scope.signature;
        let constants = signature.named(text).iter().filter(|&&id| signature.symbol(id).domain.is_empty());
        constants.count() + literals(signature, text).len()
    }

    fn qualify(&mut self, term: Subterm<'_>) {
        let sorts = self.printer.scope.sorts();
        // Finding the least sort of every part of a deep term would take quadratic time.
        let sort = match term.node() {
            Node::Apply(symbol, 1..) | Node::Iterate(symbol, _) if term.nodes().len() > 1000 => {
                Some(self.printer.scope.signature.symbol(*symbol).range)
            }
            _ => self.printer.scope.signature.least_sort(term),
        };
        if let Some(sort) =
            sort.and_then(|sort| if sorts.is_kind(sort) { sorts.maximal(sort).next() } else { Some(sort) })
        {
            self.page.text.push('(');
            self.tasks.push(Task::Qualifier(sort));
        }
    }

    fn overloading(&mut self, id: SymbolId, symbol: &Symbol) -> Overloading {
        if let Some(&known) = self.overloading.get(&id) {
            return known;
        }
        let (signature, mut found) = (&self.printer.scope.signature, Overloading::default());
        let namesakes = signature
            .named(&symbol.name)
            .iter()
            .filter(|&&other| other != id)
            .map(|&other| signature.symbol(other));
        for other in namesakes.filter(|other| other.domain.len() == symbol.domain.len()) {
            found.any = true;
            found.same_domain |= other.domain == symbol.domain;
            found.same_range |= other.range == symbol.range;
        }
        found.same_domain |= symbol.domain.is_empty() && self.readings(&symbol.name) > 1;
        self.overloading.insert(id, found);
        found
    }

    fn application(&mut self, term: Subterm<'a>, id: SymbolId, mut place: Place) {
        let Printer { scope, style, .. } = self.printer;
        let symbol = scope.signature.symbol(id);
        let overloading = self.overloading(id, symbol);
        let qualified = !place.kind_is_known && overloading.same_domain;
        if qualified {
            self.qualify(term);
            place = Place::within(ANY, true);
        }
        let known = !overloading.any || (place.kind_is_known && !overloading.same_range);
        let (arguments, first) = (term.arguments(), self.tasks.len());
        match (term.node(), scope.mixfix(id).filter(|_| style.mixfix)) {
            (Node::Iterate(_, count), _) => drop(write!(self.page.text, "{}^{count}", symbol.name)),
            (_, Some(mixfix)) => {
                let wrapped = !qualified
                    && !arguments.is_empty()
                    && (style.parentheses || needs_parentheses(symbol, mixfix, place));
                let inner =
                    if wrapped { Place::within(ANY, known) } else { Place { kind_is_known: known, ..place } };
                self.tasks.extend(wrapped.then_some(Task::Text("(")));
                self.mixfix(symbol, mixfix, &arguments, inner);
                self.tasks.extend(wrapped.then_some(Task::Text(")")));
                return self.tasks[first..].reverse();
            }
            _ if style.mixfix && symbol.name.contains('`') => {
                self.page.text.push_str(&readable(&symbol.name))
            }
            _ => self.page.text.push_str(&symbol.name),
        }
        for (position, &argument) in arguments.iter().enumerate() {
            let kind =
                |position: usize| symbol.domain.get(if symbol.attributes.assoc { 0 } else { position });
            let among_commas = kind(position) == kind(position + 1)
                || (position > 0 && kind(position) == kind(position - 1));
            self.tasks.push(Task::Text(if position == 0 { "(" } else { ", " }));
            self.tasks
                .push(Task::Term(argument, Place { among_commas, ..Place::within(PREFIX_ARGUMENT, known) }));
        }
        self.tasks.extend(arguments.first().map(|_| Task::Text(")")));
        self.tasks[first..].reverse();
    }

    /// Adds the tasks for the pieces in order. More arguments than holes nest to the right.
    fn mixfix(&mut self, symbol: &Symbol, mixfix: &'a Mixfix, arguments: &[Subterm<'a>], mut place: Place) {
        let (count, nested) = (mixfix.pieces.len(), arguments.len() - symbol.domain.len());
        let Some(last_hole) = (0..count).rfind(|&at| mixfix.is_hole(at)).filter(|_| nested > 0) else {
            return self.pieces(symbol, mixfix, 0..count + 1, arguments, place);
        };
        let wrapped = self.printer.style.parentheses || mixfix.limits[1] <= mixfix.precedence;
        for argument in &arguments[..nested] {
            self.pieces(symbol, mixfix, 0..last_hole, std::slice::from_ref(argument), place);
            self.tasks.push(Task::Gap(mixfix, last_hole));
            if wrapped {
                self.tasks.push(Task::Text("("));
                place = Place::within(ANY, place.kind_is_known);
            }
        }
        self.pieces(symbol, mixfix, 0..count + 1, &arguments[nested..], place);
        for _ in 0..nested {
            self.tasks.extend(wrapped.then_some(Task::Text(")")));
            self.pieces(symbol, mixfix, last_hole + 1..count + 1, &[], place);
        }
    }

    fn pieces(
        &mut self,
        symbol: &Symbol,
        mixfix: &'a Mixfix,
        range: std::ops::Range<usize>,
        arguments: &[Subterm<'a>],
        outer: Place,
    ) {
        let mut holes = arguments.iter().zip(symbol.domain.iter().zip(&mixfix.limits));
        for at in range {
            self.tasks.push(Task::Gap(mixfix, at));
            let Some(piece) = mixfix.pieces.get(at) else { break };
            let Some((&argument, (&kind, &limit))) = mixfix.is_hole(at).then(|| holes.next()).flatten()
            else {
                self.tasks.push(Task::Text(piece));
                continue;
            };
            let (mut place, this) =
                (Place::within(limit, outer.kind_is_known), Some((mixfix.precedence, kind)));
            if at == 0 {
                (place.left, place.right) = (outer.left, this);
            } else if at + 1 == mixfix.pieces.len() {
                (place.left, place.right) = (this, outer.right);
            }
            self.tasks.push(Task::Term(argument, place));
        }
    }
}

/// Whether the term binds too loosely for its place, or could capture an operator beside it.
fn needs_parentheses(symbol: &Symbol, mixfix: &Mixfix, place: Place) -> bool {
    let captures = |neighbour: Neighbour, piece: usize, hole: usize| {
        neighbour.is_some_and(|(precedence, kind)| {
            mixfix.is_hole(piece) && precedence < mixfix.limits[hole] && kind == symbol.domain[hole]
        })
    };
    mixfix.precedence >= place.limit
        || captures(place.left, 0, 0)
        || captures(place.right, mixfix.pieces.len() - 1, symbol.domain.len() - 1)
        || (place.among_commas && *symbol.name == *"_`,_")
}

/// `None` for an operator or a variable.
fn spelling(node: &Node) -> Option<String> {
    Some(match node {
        Node::Apply(..) | Node::Iterate(..) | Node::Variable(_) => return None,
        Node::Integer(value) | Node::SmtInteger(value) => value.to_string(),
        Node::Rational(value) | Node::SmtReal(value) => format!("{}/{}", value.numer(), value.denom()),
        Node::Float(value) => float_text(*value),
        Node::String(bytes) => quote(bytes),
        Node::Qid(name) => format!("'{name}"),
    })
}
