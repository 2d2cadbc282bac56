//! A grammar with precedences, and the indexes that the chart reads it through.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Relation;
use crate::maude::scope::ANY;
use crate::rewrite::SymbolId;

/// A nonterminal. The first are the kinds, under their own numbers.
pub(super) type Category = u32;
pub(super) type TokenId = u32;
/// A place in a rule, as an index of [`Grammar::steps`].
pub(super) type Dot = u32;
/// An index of [`Grammar::needs`]. Each category, with no limit, is the need of its own number.
pub(super) type NeedId = u32;

/// A rule's right side, as it is written down.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Token(&'a str),
    Hole(Category, u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Token(TokenId),
    Hole(NeedId),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Passes on whatever its holes hold.
    Group,
    Apply(SymbolId),
    /// Its first hole holds a token such as `f^3`, and its second the argument.
    Iterate,
    Relate(Relation),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) category: Category,
    pub(super) precedence: u8,
    pub(super) action: Action,
}

/// What a hole takes.
pub(super) struct Need {
    pub(super) category: Category,
    limit: u8,
    /// For each category, the limit below which a phrase of it can be the start of such a phrase.
    starts: OnceLock<Box<[u8]>>,
}

impl Need {
    pub(super) fn takes(&self, category: Category, precedence: u8) -> bool {
        self.category == category && precedence < self.limit
    }
}

#[derive(Default)]
pub(super) struct Terminal {
    pub(super) text: Box<str>,
    /// The rules that start with it.
    pub(super) starts: Vec<Dot>,
    /// Whether some rule has it elsewhere.
    pub(super) continues: bool,
}

/// The rules that start with a hole, seen from one category.
#[derive(Clone, Default)]
struct Corners {
    /// Those that make this category.
    making: Vec<Dot>,
    /// Those that start with this category and go on with no token.
    open: Vec<Dot>,
}

#[derive(Default)]
pub(crate) struct Grammar {
    /// The right sides of all rules, end to end, and beside each step its rule.
    steps: Vec<(Step, u32)>,
    rules: Vec<Rule>,
    needs: Vec<Need>,
    limited_needs: FxHashMap<(Category, u8), NeedId>,
    pub(super) terminals: Vec<Terminal>,
    token_ids: FxHashMap<Box<str>, TokenId>,
    corners: Vec<Corners>,
    /// The rules that start with a category and go on with a token.
    infixes: FxHashMap<(Category, TokenId), Vec<Dot>>,
    /// How many sorts and kinds the signature has.
    pub(super) sort_count: u32,
    /// The categories that serve the prefix form of an associative or iterated operator.
    pub(super) helpers: FxHashMap<SymbolId, Category>,
}

impl Grammar {
    /// Fixes the number of categories. It comes before any rule.
    pub(super) fn set_categories(&mut self, count: Category) {
        self.needs =
            (0..count).map(|category| Need { category, limit: ANY, starts: OnceLock::new() }).collect();
        self.corners = vec![Corners::default(); count as usize];
    }

    pub(super) fn add(&mut self, rule: Rule, pieces: &[Piece<'_>]) {
        let (start, number) = (self.steps.len() as Dot, self.rules.len() as u32);
        self.rules.push(rule);
        for (position, &piece) in pieces.iter().enumerate() {
            let step = match piece {
                Piece::Hole(category, limit) => Step::Hole(self.need_id(category, limit)),
                Piece::Token(text) => {
                    let id = self.intern(text);
                    self.terminals[id as usize].continues |= position > 0;
                    Step::Token(id)
                }
            };
            self.steps.push((step, number));
        }
        self.steps.push((Step::End, number));
        match (self.step(start), self.step(start + 1)) {
            (Step::Token(first), _) => self.terminals[first as usize].starts.push(start),
            (Step::Hole(need), second) => {
                let first = self.need(need).category;
                self.corners[rule.category as usize].making.push(start);
                match second {
                    Step::Token(token) => self.infixes.entry((first, token)).or_default().push(start),
                    _ => self.corners[first as usize].open.push(start),
                }
            }
            (Step::End, _) => {}
        }
    }

    fn intern(&mut self, text: &str) -> TokenId {
        self.token_id(text).unwrap_or_else(|| {
            let id = self.terminals.len() as TokenId;
            self.terminals.push(Terminal { text: text.into(), ..Terminal::default() });
            self.token_ids.insert(text.into(), id);
            id
        })
    }

    fn need_id(&mut self, category: Category, limit: u8) -> NeedId {
        if limit == ANY {
            return category;
        }
        *self.limited_needs.entry((category, limit)).or_insert_with(|| {
            self.needs.push(Need { category, limit, starts: OnceLock::new() });
            self.needs.len() as NeedId - 1
        })
    }

    pub(super) fn token_id(&self, text: &str) -> Option<TokenId> {
        self.token_ids.get(text).copied()
    }

    pub(super) fn step(&self, dot: Dot) -> Step {
        self.steps[dot as usize].0
    }

    pub(super) fn rule(&self, dot: Dot) -> Rule {
        self.rules[self.steps[dot as usize].1 as usize]
    }

    pub(super) fn need(&self, need: NeedId) -> &Need {
        &self.needs[need as usize]
    }

    pub(super) fn starting_with(&self, token: Option<TokenId>) -> &[Dot] {
        token.map_or(&[], |token| &self.terminals[token as usize].starts)
    }

    /// The rules that start with a hole for such a phrase, and can go on with `token`.
    pub(super) fn extending(
        &self,
        category: Category,
        precedence: u8,
        token: Option<TokenId>,
    ) -> impl Iterator<Item = Dot> {
        let infixes =
            token.and_then(|token| self.infixes.get(&(category, token))).map_or(&[][..], Vec::as_slice);
        let candidates = infixes.iter().chain(&self.corners[category as usize].open).copied();
        candidates.filter(move |&dot| matches!(self.step(dot), Step::Hole(need) if self.need(need).takes(category, precedence)))
    }

    /// Whether a phrase of this category and precedence can be the start of what `need` takes.
    pub(super) fn can_start(&self, need: NeedId, category: Category, precedence: u8) -> bool {
        let need = self.need(need);
        precedence < need.starts.get_or_init(|| self.left_corners(need))[category as usize]
    }

    fn left_corners(&self, need: &Need) -> Box<[u8]> {
        let mut limits = vec![0; self.corners.len()];
        let mut pending = vec![need];
        while let Some(&Need { category, limit, .. }) = pending.pop() {
            if limits[category as usize] >= limit {
                continue;
            }
            limits[category as usize] = limit;
            for &dot in &self.corners[category as usize].making {
                match self.step(dot) {
                    Step::Hole(first) if self.rule(dot).precedence < limit => pending.push(self.need(first)),
                    _ => {}
                }
            }
        }
        limits.into()
    }
}
