//! How an operator is written: its tokens, precedence and gathering, with Maude's defaults.

use crate::maude::algebra::{Operator, Type};
use crate::maude::name::{HOLE, Name, pieces, readable};
use crate::maude::syntax::Gather;
use crate::rewrite::Sorts;
use crate::source::{Error, Result};

/// A hole takes the terms whose precedence is below its limit. This limit takes them all.
pub(crate) const ANY: u8 = 128;
/// The limit for the arguments of `name(...)`.
pub(crate) const PREFIX_ARGUMENT: u8 = 96;

#[derive(Clone, Debug)]
pub(crate) struct Mixfix {
    /// Tokens and holes.
    pub(crate) pieces: Vec<Box<str>>,
    pub(crate) precedence: u8,
    /// One for each hole.
    pub(crate) limits: Vec<u8>,
    /// What to print before each piece and after the last.
    pub(crate) format: Option<Vec<Name>>,
}

impl Mixfix {
    /// `None` if the operator is only ever written as its name and its arguments in parentheses.
    pub(super) fn new(operator: &Operator, sorts: &Sorts) -> Result<Option<Self>> {
        let notation = &operator.attributes.notation;
        let (pieces, arity) = (pieces(&operator.name), operator.domain.len());
        let holes = pieces.iter().filter(|&&piece| piece == HOLE).count();
        let fault = |cause: String| Err(Error::input(format!("`{}` {cause}", readable(&operator.name))));
        if holes == 0 && (arity > 0 || (pieces.len() == 1 && notation.format.is_none())) {
            return Ok(None);
        } else if holes != arity {
            return fault(format!(
                "has {holes} of `_` in its name, but the number of its arguments is {arity}"
            ));
        } else if pieces == [HOLE] {
            return fault("is no name for an operator; declare a subsort instead".into());
        } else if notation.gather.as_ref().is_some_and(|gather| gather.len() != arity) {
            return fault(format!("needs {arity} letters in its `gather`"));
        } else if notation.format.as_ref().is_some_and(|format| format.len() != pieces.len() + 1) {
            return fault(format!("needs {} words in its `format`", pieces.len() + 1));
        }
        let is_open = pieces.first() == Some(&HOLE) || pieces.last() == Some(&HOLE);
        let precedence = notation.precedence.filter(|_| arity > 0).unwrap_or(match (is_open, arity) {
            (false, _) => 0,
            (true, 1) => 15,
            (true, _) => 41,
        });
        let gather =
            notation.gather.clone().unwrap_or_else(|| default_gather(operator, &pieces, precedence, sorts));
        let limits = gather.iter().map(|gather| match gather {
            Gather::Lower => precedence.max(1),
            Gather::LowerOrEqual => precedence + 1,
            Gather::Any => ANY,
        });
        let pieces = pieces.into_iter().map(Box::from).collect();
        Ok(Some(Self { pieces, precedence, limits: limits.collect(), format: notation.format.clone() }))
    }

    pub(super) fn sort_test(sort: &str) -> Self {
        Self {
            pieces: [HOLE, "::", sort].map(Box::from).into(),
            precedence: 51,
            limits: vec![52],
            format: None,
        }
    }

    pub(crate) fn is_hole(&self, piece: usize) -> bool {
        *self.pieces[piece] == *HOLE
    }
}

fn default_gather(operator: &Operator, pieces: &[&str], precedence: u8, sorts: &Sorts) -> Vec<Gather> {
    let is_token = |at: Option<usize>| at.and_then(|at| pieces.get(at)).is_some_and(|&piece| piece != HOLE);
    let enclosed = |at: usize| is_token(at.checked_sub(1)) && is_token(Some(at + 1));
    let holes = (0..pieces.len()).filter(|&at| pieces[at] == HOLE);
    let mut gather: Vec<_> =
        holes.map(|at| if enclosed(at) { Gather::Any } else { Gather::LowerOrEqual }).collect();
    if let ([left, .., right], [HOLE, .., HOLE]) = (&operator.domain[..], pieces)
        && precedence > 0
    {
        // An infix operator groups towards the only side on which its result fits.
        let sort = |place: &Type| place.resolve(sorts).ok();
        let sides = sort(left).zip(sort(right)).zip(sort(&operator.range));
        let fits = sides
            .filter(|&((left, right), _)| sorts.kind(left) == sorts.kind(right))
            .map(|((left, right), range)| (sorts.leq(range, left), sorts.leq(range, right)));
        if operator.attributes.assoc || fits == Some((false, true)) {
            gather[0] = Gather::Lower;
        } else if fits == Some((true, false)) {
            gather[operator.domain.len() - 1] = Gather::Lower;
        }
    }
    gather
}
