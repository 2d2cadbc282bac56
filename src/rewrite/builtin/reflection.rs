//! `upTerm` and `downTerm`: between a term and the metaterm that spells it.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::text::{token, unquote};
use super::{Builtin, float_text, parse_float, quote};
use crate::rewrite::depth::{Depth, deep};
use crate::rewrite::heap::{Collector, Heap, Ref, Shape};
use crate::rewrite::{Node, Signature, SortId, SymbolId, Variable};

/// Names, made as they are needed.
#[derive(Default)]
pub(crate) struct Reflection {
    /// The identifier of an operator; a constant's depends on its sort.
    identifiers: FxHashMap<(SymbolId, SortId), Box<[Ref]>>,
    operators: FxHashMap<String, Vec<SymbolId>>,
    sorts: FxHashMap<String, SortId>,
    pub(crate) raised: Raised,
}

/// The metaterms made lately. A scheduler that orders its messages by them asks for each many times.
#[derive(Default)]
pub(crate) struct Raised {
    metaterms: FxHashMap<Ref, Ref>,
    bytes: usize,
}

impl Raised {
    const MAX_TERMS: usize = 1 << 10;
    const MAX_BYTES: usize = 1 << 20;

    fn insert(&mut self, term: Ref, metaterm: Ref, bytes: usize) {
        self.metaterms.insert(term, metaterm);
        self.bytes += bytes;
        if self.metaterms.len() > Self::MAX_TERMS || self.bytes > Self::MAX_BYTES {
            *self = Self::default();
        }
    }

    pub(crate) fn keep(&mut self, collector: &mut Collector<'_>) {
        let mut pairs: Vec<[Ref; 2]> = self.metaterms.drain().map(<[Ref; 2]>::from).collect();
        collector.keep(pairs.as_flattened_mut());
        self.metaterms.extend(pairs.into_iter().map(<(Ref, Ref)>::from));
    }
}

/// The operators that metaterms are made of.
#[derive(Clone, Copy)]
struct Constructors {
    apply: SymbolId,
    arguments: SymbolId,
}

impl Constructors {
    fn of(signature: &Signature) -> Option<Self> {
        Some(Self {
            apply: signature.builtin(Builtin::MetaApply)?,
            arguments: signature.builtin(Builtin::MetaArguments)?,
        })
    }
}

fn spelled(name: &str) -> String {
    token(name).unwrap_or_else(|| name.to_owned())
}

impl Reflection {
    /// A metaterm shares nothing, so it gives up once the heap has more than `limit` bytes.
    pub(crate) fn up(&mut self, heap: &mut Heap, term: Ref, limit: usize) -> Option<Ref> {
        if let Some(&known) = self.raised.metaterms.get(&term) {
            return Some(known);
        }
        let (constructors, before) = (Constructors::of(heap.signature())?, heap.bytes_used());
        let metaterm = self.raise(heap, constructors, term, limit, Depth::default())?;
        // A metaterm names sorts, which are final only in a reduced term.
        if heap.is_normal(term) {
            self.raised.insert(term, metaterm, heap.bytes_used() - before);
        }
        Some(metaterm)
    }

    fn raise(
        &mut self,
        heap: &mut Heap,
        meta: Constructors,
        term: Ref,
        limit: usize,
        depth: Depth,
    ) -> Option<Ref> {
        if heap.bytes_used() > limit {
            return heap.exhaust(None);
        }
        let (symbol, sort) = (heap.symbol(term), heap.sort(term));
        let builtin = |heap: &Heap, builtin| heap.signature().builtin(builtin);
        let (operator, mut children): (Ref, SmallVec<[Ref; 8]>) = match (heap.sign(term), heap.shape(term)) {
            (Some(Sign::NoSign), _) => {
                return Some(self.identifier(heap, builtin(heap, Builtin::Zero)?, sort));
            }
            (Some(Sign::Plus), _) => (
                self.tower(heap, builtin(heap, Builtin::Successor)?, term),
                smallvec::smallvec![heap.integer(0)],
            ),
            (Some(Sign::Minus), _) => (
                self.identifier(heap, builtin(heap, Builtin::Negate)?, sort),
                smallvec::smallvec![heap.negated(term)],
            ),
            (_, Shape::Literal) => return Some(literal(heap, term)),
            (_, Shape::Tower) => (self.tower(heap, symbol, heap.field(term, 0)), heap.children(term)),
            _ => (self.identifier(heap, symbol, sort), heap.children(term)),
        };
        if children.is_empty() {
            return Some(operator);
        }
        for child in &mut children {
            *child = depth.descend(|depth| self.raise(heap, meta, *child, limit, depth))?;
        }
        let arguments = heap.apply(meta.arguments, &children);
        Some(heap.apply(meta.apply, &[operator, arguments]))
    }

    fn identifier(&mut self, heap: &mut Heap, symbol: SymbolId, sort: SortId) -> Ref {
        if let Some(image) = self.identifiers.get(&(symbol, sort)) {
            return heap.restore(image);
        }
        let (signature, is_constant) = (heap.signature(), heap.layout(symbol).arity == 0);
        let mut name = spelled(&signature.symbol(symbol).name);
        if is_constant {
            name = format!("{name}.{}", spelled(signature.sorts().name(sort)));
        }
        let qid = heap.qid(name.as_bytes());
        self.identifiers.insert((symbol, sort), heap.image(qid).into());
        qid
    }

    fn tower(&mut self, heap: &mut Heap, symbol: SymbolId, height: Ref) -> Ref {
        let operator = self.identifier(heap, symbol, SortId::default());
        let suffix = match heap.as_i64(height) {
            Some(1) => return operator,
            Some(height) => format!("^{height}"),
            None => format!("^{}", heap.big(height)),
        };
        heap.qid(&[heap.bytes(operator), suffix.as_bytes()].concat())
    }

    /// The term that a metaterm spells, unreduced, if there is one.
    pub(crate) fn down(&mut self, heap: &mut Heap, metaterm: Ref) -> Option<Ref> {
        let signature = heap.signature();
        if self.operators.is_empty() {
            for symbol in signature.symbols() {
                self.operators.entry(spelled(&signature.symbol(symbol).name)).or_default().push(symbol);
            }
            let sorts = signature.sorts();
            self.sorts = sorts
                .kinds()
                .flat_map(|kind| sorts.members(kind))
                .map(|sort| (spelled(sorts.name(sort)), sort))
                .collect();
        }
        self.lower(heap, Constructors::of(heap.signature())?, metaterm)
    }

    fn lower(&self, heap: &mut Heap, meta: Constructors, metaterm: Ref) -> Option<Ref> {
        let name = |term| std::str::from_utf8(heap.text(SymbolId::QID, term)?).ok().map(str::to_owned);
        if heap.symbol(metaterm) != meta.apply {
            let node = self.leaf(heap.signature(), &name(metaterm)?)?;
            return Some(heap.build(&node, &[]));
        }
        let (name, list) = (name(heap.field(metaterm, 0))?, heap.field(metaterm, 1));
        let mut arguments = Vec::new();
        for index in 0..heap.width(meta.arguments, list) {
            arguments.push(deep(|| self.lower(heap, meta, heap.element(meta.arguments, list, index)))?);
        }
        let signature = heap.signature();
        let kinds: Vec<SortId> =
            arguments.iter().map(|&argument| signature.sorts().kind(heap.sort(argument))).collect();
        let operator = |name: &str| {
            self.operators.get(name)?.iter().copied().find(|&symbol| {
                let symbol = signature.symbol(symbol);
                let is_flattened = symbol.attributes.assoc && kinds.len() > 2;
                symbol.domain == kinds || is_flattened && kinds.iter().all(|&kind| kind == symbol.range)
            })
        };
        let iterated = || {
            let (name, height) = name.rsplit_once('^')?;
            let symbol = operator(name).filter(|&symbol| heap.layout(symbol).shape == Shape::Tower)?;
            Some(Node::Iterate(symbol, Box::new(height.parse().ok()?)))
        };
        let node = operator(&name).map(|symbol| Node::Apply(symbol, kinds.len() as u32)).or_else(iterated)?;
        Some(heap.build(&node, &arguments))
    }

    /// The variable, constant or literal that an identifier names.
    fn leaf(&self, signature: &Signature, identifier: &str) -> Option<Node> {
        let split = identifier.rfind(['.', ':'])?;
        let (name, sort) = (&identifier[..split], self.sort(signature, &identifier[split + 1..])?);
        if identifier[split..].starts_with(':') {
            return Some(Node::Variable(Variable { name: name.into(), sort }));
        }
        let kind = signature.sorts().kind(sort);
        let is_of_kind = |symbol: SymbolId| signature.symbol(symbol).range == kind;
        let constants = self.operators.get(name).into_iter().flatten().copied();
        let constant = constants
            .filter(|&symbol| signature.symbol(symbol).domain.is_empty())
            .find(|&symbol| is_of_kind(symbol));
        let rational = || name.parse::<BigRational>().ok().map(Box::new);
        let literals = [
            (SymbolId::FLOAT, parse_float(name).map(Node::Float)),
            (SymbolId::STRING, unquote(name).map(|bytes| Node::String(bytes.into()))),
            (SymbolId::QID, name.strip_prefix('\'').map(|name| Node::Qid(name.into()))),
            (SymbolId::SMT_INTEGER, name.parse::<BigInt>().ok().map(Node::SmtInteger)),
            (SymbolId::SMT_REAL, rational().map(Node::SmtReal)),
        ];
        let literal = || literals.into_iter().find_map(|(symbol, node)| node.filter(|_| is_of_kind(symbol)));
        constant.map(|symbol| Node::Apply(symbol, 0)).or_else(literal)
    }

    /// A kind may be named by any of its sorts.
    fn sort(&self, signature: &Signature, name: &str) -> Option<SortId> {
        let by_member = || {
            self.sorts
                .get(name.strip_prefix("`[")?.strip_suffix("`]")?)
                .map(|&sort| signature.sorts().kind(sort))
        };
        self.sorts.get(name).copied().or_else(by_member)
    }
}

fn literal(heap: &mut Heap, term: Ref) -> Ref {
    let name = match heap.top(term) {
        Node::Variable(variable) => format!("{}:", variable.name),
        Node::Float(value) => float_text(value) + ".",
        Node::String(bytes) => quote(&bytes) + ".",
        Node::Qid(name) => format!("'{name}."),
        Node::SmtReal(value) => format!("{}/{}.", value.numer(), value.denom()),
        _ => format!("{}.", String::from_utf8_lossy(heap.bytes(term))),
    };
    let sort = spelled(heap.signature().sorts().name(heap.sort(term)));
    heap.qid((name + &sort).as_bytes())
}
