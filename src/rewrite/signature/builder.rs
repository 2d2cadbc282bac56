//! Gathers operator declarations into symbols.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Attributes, Declaration, Diagrams, LiteralClass, Signature, SortId, Sorts, Symbol, SymbolId};
use crate::rewrite::Builtin;
use crate::source::{Error, Result};

/// A cell's header has sixteen bits for its symbol.
const MAX_SYMBOLS: usize = u16::MAX as usize;
const MAX_ARITY: usize = 255;

/// Builds a [`Signature`]. The order of first declaration decides the order of terms.
#[derive(Debug)]
pub(crate) struct SignatureBuilder(Signature);

impl SignatureBuilder {
    pub(crate) fn new(sorts: Sorts) -> Self {
        let reserved = (0..SymbolId::RESERVED).map(|id| {
            let mut symbol = Symbol::new("".into(), Vec::new(), SortId::default(), Attributes::default());
            symbol.order = order(0, if SymbolId(id) == SymbolId::VARIABLE { u16::MAX } else { id }, 0);
            symbol
        });
        Self(Signature {
            sorts,
            symbols: reserved.collect(),
            by_name: FxHashMap::default(),
            builtins: FxHashMap::default(),
            literals: [None; LiteralClass::COUNT],
            diagrams: Diagrams::default(),
        })
    }

    pub(crate) fn sorts(&self) -> &Sorts {
        &self.0.sorts
    }

    /// Declares an operator. Declarations of one name over the same kinds share a symbol, whose
    /// axioms must agree. A partial operator is declared on kinds.
    pub(crate) fn operator(
        &mut self,
        name: &str,
        declaration: Declaration,
        attributes: &Attributes,
    ) -> Result<SymbolId> {
        let sorts = &self.0.sorts;
        let domain: Vec<SortId> = declaration.domain.iter().map(|&sort| sorts.kind(sort)).collect();
        let range = sorts.kind(declaration.range);
        let same = |&&id: &&SymbolId| self.0.symbol(id).domain == domain && self.0.symbol(id).range == range;
        let id = match self.0.named(name).iter().find(same) {
            Some(&id) => id,
            None => self.add(Symbol::new(name.into(), domain, range, attributes.clone()))?,
        };
        let symbol = &mut self.0.symbols[id.index()];
        symbol
            .attributes
            .merge(attributes)
            .map_err(|cause| Error::input(format!("operator `{name}` {cause}")))?;
        if !symbol.declarations.contains(&declaration) {
            symbol.declarations.push(declaration);
        }
        if let Some(builtin) = attributes.builtin {
            let first = *self.0.builtins.entry(builtin).or_insert(id);
            if first != id && matches!(builtin, Builtin::Zero | Builtin::Successor) {
                return Err(second_copy("the numbers"));
            }
        }
        Ok(id)
    }

    /// Declares an operator once for each kind, which stands wherever there is `None`.
    /// The built-in `if` is also declared on every sort, so that it has the sort of its branches.
    pub(crate) fn polymorph(
        &mut self,
        name: &str,
        domain: &[Option<SortId>],
        range: Option<SortId>,
        attributes: &Attributes,
    ) -> Result<Vec<SymbolId>> {
        let mut instances = Vec::new();
        for kind in self.0.sorts.kinds().collect::<Vec<_>>() {
            let count = if attributes.builtin == Some(Builtin::If) { usize::MAX } else { 1 };
            for sort in self.0.sorts.members(kind).take(count) {
                let domain = domain.iter().map(|given| given.unwrap_or(sort)).collect();
                let declaration = Declaration { domain, range: range.unwrap_or(sort), ctor: false };
                instances.push(self.operator(name, declaration, attributes)?);
            }
        }
        instances.dedup();
        Ok(instances)
    }

    /// Gives a class of literals its sort.
    pub(crate) fn literal(&mut self, class: LiteralClass, sort: SortId) -> Result<()> {
        let earlier = &self.0.symbols[class.symbol().index()];
        if !earlier.declarations.is_empty() && earlier.range != self.0.sorts.kind(sort) {
            return Err(second_copy("these literals"));
        }
        self.0.literals[class as usize] = Some(sort);
        let classes = self.0.literals.iter().flatten().count() as u8;
        let order = order(0, (self.0.symbols.len() - 1) as u16, classes);
        let symbol = &mut self.0.symbols[class.symbol().index()];
        if symbol.declarations.is_empty() {
            symbol.order = order;
        }
        symbol.range = self.0.sorts.kind(sort);
        symbol.declarations.push(Declaration { domain: Vec::new(), range: sort, ctor: true });
        Ok(())
    }

    pub(crate) fn finish(self) -> Signature {
        let mut signature = self.0;
        for symbol in &mut signature.symbols {
            symbol.diagram = signature.diagrams.add(&signature.sorts, symbol);
        }
        if let Some(zero) = signature.builtin(Builtin::Zero) {
            signature.symbols[SymbolId::INTEGER.index()].range = signature.symbol(zero).range;
        }
        signature
    }

    fn add(&mut self, mut symbol: Symbol) -> Result<SymbolId> {
        if self.0.symbols.len() >= MAX_SYMBOLS {
            return Err(Error::input(format!("a module may have at most {MAX_SYMBOLS} operators")));
        }
        if let Some(cause) = misfit(&symbol) {
            return Err(Error::input(format!("operator `{}` {cause}", symbol.name)));
        }
        let id = SymbolId(self.0.symbols.len() as u16);
        symbol.order = order(symbol.domain.len() as u8, id.0, 0);
        self.0.by_name.entry(Arc::clone(&symbol.name)).or_default().push(id);
        self.0.symbols.push(symbol);
        Ok(id)
    }
}

fn second_copy(what: &str) -> Error {
    Error::input(format!("two copies of {what} in one module are not supported"))
        .note("a built-in module is imported both as it is and with its sorts or constructors renamed")
}

/// No two symbols may tie. Literals have no number of their own, so they follow the operator declared
/// before them, by how many classes of literal there are by then.
fn order(arity: u8, number: u16, classes: u8) -> u32 {
    u32::from(arity) << 24 | u32::from(number) << 8 | u32::from(classes)
}

/// Why the attributes of a symbol make no sense for its kinds, if they do not.
fn misfit(symbol: &Symbol) -> Option<&'static str> {
    let Symbol { attributes: a, domain, range, .. } = symbol;
    let in_range = |position: usize| domain.get(position) == Some(range);
    let faults = [
        (domain.len() > MAX_ARITY, "has more than 255 arguments"),
        (a.is_binary() && domain.len() != 2, "needs two arguments for its axioms"),
        (a.comm && domain.first() != domain.last(), "is commutative, so its arguments must be of one kind"),
        ((a.assoc || a.idem) && !(in_range(0) && in_range(1)), "needs its arguments and result in one kind"),
        (
            a.left_identity && !in_range(1) || a.right_identity && !in_range(0),
            "has an identity, so its other argument and its result must be of one kind",
        ),
        (a.assoc && a.idem, "cannot be both `assoc` and `idem`; write idempotence as an equation"),
        (a.iter && !(domain.len() == 1 && in_range(0)), "needs one argument of its result's kind for `iter`"),
        (a.strategy.iter().any(|&step| step > domain.len()), "has no such argument as its strategy names"),
        (a.frozen.iter().any(|&at| at == 0 || at > domain.len()), "has no such argument as `frozen` names"),
    ];
    faults.into_iter().find_map(|(found, cause)| found.then_some(cause))
}
