//! The signature of a flattened module, with what it takes to read and write its terms.

mod notation;
mod translate;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::algebra::{Declarations, Operator, Type};
use super::name::{Name, operator_name, readable};
use super::syntax;
use crate::rewrite::{
    Attributes, Builtin, Declaration, LiteralClass, Signature, SignatureBuilder, SortId, Sorts, SymbolId,
};
use crate::source::{Error, Result, Source, Span};
pub(crate) use notation::{ANY, Mixfix, PREFIX_ARGUMENT};
pub(crate) use translate::Translation;

/// The variables that are declared, and so need no sort after their names.
pub(crate) type Variables = FxHashMap<Name, SortId>;

/// The operator `_:: S` .
pub(crate) struct SortTest {
    pub(crate) symbol: SymbolId,
    pub(crate) sort: SortId,
}

/// An operator whose `special` attribute names nothing that the core computes.
pub(crate) struct Hook {
    pub(crate) symbol: SymbolId,
    pub(crate) name: Name,
    pub(crate) place: (Source, Span),
}

pub(crate) struct Scope {
    pub(crate) signature: Arc<Signature>,
    /// By symbol, for those that have a form other than `name(arguments)`.
    mixfix: FxHashMap<SymbolId, Mixfix>,
    pub(crate) sort_tests: Vec<SortTest>,
    pub(crate) hooks: Vec<Hook>,
}

impl Scope {
    pub(crate) fn new<'a>(
        sorts: Sorts,
        parts: impl Iterator<Item = &'a Declarations> + Clone,
    ) -> Result<Self> {
        let mut builder = Builder {
            signature: SignatureBuilder::new(sorts),
            first: FxHashMap::default(),
            mixfix: FxHashMap::default(),
            hooks: Vec::new(),
            truth: None,
        };
        // Polymorphs come last in Maude's order of terms.
        let (plain, polymorphs): (Vec<_>, Vec<_>) = parts
            .clone()
            .flat_map(|part| &part.operators)
            .partition(|operator| operator.attributes.polymorphic.is_empty());
        let faults = plain.into_iter().chain(polymorphs).filter_map(|operator| {
            builder.declare(operator).err().map(|error| error.at(&operator.place.0, operator.place.1))
        });
        Error::all(faults)?;
        let sort_tests =
            if parts.clone().any(|part| part.tests_sorts) { builder.sort_tests()? } else { Vec::new() };
        let Builder { signature, mixfix, hooks, .. } = builder;
        Ok(Self { signature: Arc::new(signature.finish()), mixfix, sort_tests, hooks })
    }

    pub(crate) fn sorts(&self) -> &Sorts {
        self.signature.sorts()
    }

    pub(crate) fn mixfix(&self, symbol: SymbolId) -> Option<&Mixfix> {
        self.mixfix.get(&symbol)
    }

    /// The sort or kind that is written so, without spaces.
    pub(crate) fn sort_or_kind(&self, text: &str) -> Option<SortId> {
        let sorts = self.sorts();
        let text = if text.contains('`') { Cow::Owned(text.replace('`', "")) } else { Cow::Borrowed(text) };
        let Some(inside) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            return sorts.find(&text);
        };
        let mut depth = 0;
        let mut kinds = inside
            .split(|c| {
                depth += i32::from(c == '{') - i32::from(c == '}');
                c == ',' && depth == 0
            })
            .map(|name| sorts.find(name).map(|sort| sorts.kind(sort)));
        let first = kinds.next()?;
        first.filter(|_| kinds.all(|kind| kind == first))
    }

    /// The operator of this name whose arguments and result have these kinds.
    pub(crate) fn symbol(&self, name: &str, kinds: &[SortId]) -> Option<SymbolId> {
        self.signature.named(name).iter().copied().find(|&id| {
            let symbol = self.signature.symbol(id);
            kinds.split_last() == Some((&symbol.range, &symbol.domain[..]))
        })
    }
}

struct Builder<'a> {
    signature: SignatureBuilder,
    /// The first declaration of each name over each list of kinds, which `ditto` refers to.
    first: FxHashMap<(&'a str, Vec<SortId>), &'a syntax::Attributes>,
    mixfix: FxHashMap<SymbolId, Mixfix>,
    hooks: Vec<Hook>,
    /// The sort of `true`.
    truth: Option<SortId>,
}

impl<'a> Builder<'a> {
    fn declare(&mut self, operator: &'a Operator) -> Result<()> {
        if !operator.attributes.polymorphic.is_empty() {
            return self.polymorph(operator);
        }
        let sorts = self.signature.sorts();
        let domain = operator.domain.iter().map(|place| place.resolve(sorts)).collect::<Result<Vec<_>>>()?;
        let range = operator.range.resolve(sorts)?;
        if let Some(class) = operator.attributes.hook.as_deref().and_then(literal_class) {
            return self.signature.literal(class, range);
        }
        let kinds = domain.iter().chain([&range]).map(|&sort| sorts.kind(sort)).collect();
        let first = *self.first.entry((&operator.name, kinds)).or_insert(&operator.attributes);
        if first.ditto {
            let name = readable(&operator.name);
            return Err(Error::input(format!(
                "`ditto` needs an earlier declaration of `{name}` in the same kinds"
            )));
        }
        let is_first = std::ptr::eq(first, &operator.attributes);
        let mixfix = if is_first { Mixfix::new(operator, sorts)? } else { None };
        let attributes =
            core_attributes(if operator.attributes.ditto { first } else { &operator.attributes }, &domain);
        if attributes.builtin == Some(Builtin::True) {
            self.truth = Some(range);
        }
        let declaration = Declaration { domain, range, ctor: operator.attributes.ctor };
        let symbol = self.signature.operator(&operator.name, declaration, &attributes)?;
        self.record(symbol, operator, mixfix);
        Ok(())
    }

    fn polymorph(&mut self, operator: &Operator) -> Result<()> {
        let sorts = self.signature.sorts();
        let resolve = |(position, place): (usize, &Type)| {
            (!operator.attributes.polymorphic.contains(&(position as u32)))
                .then(|| place.resolve(sorts))
                .transpose()
        };
        let places = std::iter::once(&operator.range).chain(&operator.domain);
        let profile = places.enumerate().map(resolve).collect::<Result<Vec<_>>>()?;
        let (mixfix, attributes) =
            (Mixfix::new(operator, sorts)?, core_attributes(&operator.attributes, &profile[1..]));
        for symbol in self.signature.polymorph(&operator.name, &profile[1..], profile[0], &attributes)? {
            self.record(symbol, operator, mixfix.clone());
        }
        Ok(())
    }

    fn record(&mut self, symbol: SymbolId, operator: &Operator, mixfix: Option<Mixfix>) {
        self.mixfix.extend(mixfix.map(|mixfix| (symbol, mixfix)));
        if let Some(name) = operator.attributes.hook.clone().filter(|name| Builtin::named(name).is_none()) {
            self.hooks.push(Hook { symbol, name, place: operator.place.clone() });
        }
    }

    fn sort_tests(&mut self) -> Result<Vec<SortTest>> {
        let Some(range) = self.truth else { return Ok(Vec::new()) };
        let sorts = self.signature.sorts().clone();
        let mut tests = Vec::new();
        for sort in sorts.kinds().flat_map(|kind| sorts.members(kind).skip(1)) {
            let declaration = Declaration { domain: vec![sorts.kind(sort)], range, ctor: false };
            let name = operator_name(["_::", sorts.name(sort)]);
            let symbol = self.signature.operator(&name, declaration, &Attributes::default())?;
            self.mixfix.insert(symbol, Mixfix::sort_test(sorts.name(sort)));
            tests.push(SortTest { symbol, sort });
        }
        Ok(tests)
    }
}

fn core_attributes<T>(written: &syntax::Attributes, domain: &[T]) -> Attributes {
    let positions = |list: &[u32]| list.iter().map(|&position| position as usize).collect();
    Attributes {
        assoc: written.assoc,
        comm: written.comm,
        idem: written.idem,
        iter: written.iter,
        left_identity: written.left_identity || (written.comm && written.right_identity),
        right_identity: written.right_identity || (written.comm && written.left_identity),
        memo: written.memo,
        strategy: written.strategy.as_deref().map_or_else(Vec::new, positions),
        frozen: match written.frozen.as_deref() {
            Some([]) => (1..=domain.len()).collect(),
            list => list.map_or_else(Vec::new, positions),
        },
        builtin: written.hook.as_deref().and_then(Builtin::named),
    }
}

/// The hooks by which the prelude gives literals their sorts.
fn literal_class(hook: &str) -> Option<LiteralClass> {
    Some(match hook {
        "floats" => LiteralClass::Float,
        "finite-floats" => LiteralClass::FiniteFloat,
        "strings" => LiteralClass::String,
        "characters" => LiteralClass::Char,
        "qids" => LiteralClass::Qid,
        "sort-qids" => LiteralClass::SortQid,
        "kind-qids" => LiteralClass::KindQid,
        "constant-qids" => LiteralClass::ConstantQid,
        "variable-qids" => LiteralClass::VariableQid,
        "smt-integers" => LiteralClass::SmtInteger,
        "smt-reals" => LiteralClass::SmtReal,
        _ => return None,
    })
}
