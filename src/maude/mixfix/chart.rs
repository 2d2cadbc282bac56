//! Earley's algorithm, with left-corner tables in place of predicted items and one token of lookahead.
//!
//! Lists nest to the right, so at each element the plain algorithm would close every list that is
//! open, which is quadratic. Here a long phrase is closed only if the next token can follow it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grammar::{Category, Dot, Grammar, NeedId, Step, TokenId};
use super::lexicon::{Input, Token};

/// Stands for no item.
pub(super) const NONE: u32 = u32::MAX;
/// Phrases of more tokens than this are checked against the lookahead before they are used.
const SHORT: u32 = 12;
/// A token that starts more rules than this is assumed to fit any hole.
const FEW: usize = 8;
/// Only heavy ambiguity takes more steps than the first of these, plus the second for each token.
const STEPS: (usize, usize) = (5_000_000, 200);

/// A rule that is matched up to its dot. With no dot, it is the leaf numbered `child`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) dot: Dot,
    origin: u32,
    /// The same rule before its last hole was filled.
    pub(super) previous: u32,
    /// What filled that hole.
    pub(super) child: u32,
}

/// A phrase that ends at the present position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Phrase {
    origin: u32,
    category: Category,
    precedence: u8,
}

/// All that the grammar can tell of a token: its part inside rules, and what it starts.
type TokenClass = (Option<TokenId>, SmallVec<[(Category, u8); 4]>);

pub(super) struct Chart<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) input: &'a Input,
    pub(super) goal: Category,
    pub(super) items: Vec<Item>,
    /// For an item that was made in two ways, the second `previous` and `child`.
    pub(super) rivals: FxHashMap<u32, (u32, u32)>,
    /// The items that are a goal and span all the input.
    pub(super) accepted: Vec<u32>,
    /// How many tokens were taken.
    pub(super) position: u32,
    pub(super) steps_left: usize,
    /// The items whose dot is at a hole, by position. The goal is the first, with no item.
    waiting: Vec<(NeedId, u32)>,
    waiting_starts: Vec<u32>,
    /// The items whose dot is at the next token.
    pub(super) scanning: Vec<u32>,
    finished: Vec<(Phrase, u32)>,
    made_here: FxHashMap<(Dot, u32), u32>,
    next: Option<&'a Token>,
    /// Whether anything at all may come next.
    open: bool,
    classes: FxHashMap<TokenClass, u32>,
    followed: FxHashMap<(Phrase, u32), bool>,
}

impl<'a> Chart<'a> {
    /// Takes the first `length` tokens, or as many as fit. With `open`, more might come after them.
    pub(super) fn fill(
        grammar: &'a Grammar,
        input: &'a Input,
        length: usize,
        goal: Category,
        open: bool,
    ) -> Self {
        let mut chart = Self {
            grammar,
            input,
            goal,
            items: Vec::with_capacity(length * 2),
            rivals: FxHashMap::default(),
            accepted: Vec::new(),
            position: 0,
            steps_left: STEPS.0 + STEPS.1 * length,
            waiting: vec![(goal, NONE)],
            waiting_starts: vec![0],
            scanning: Vec::new(),
            finished: Vec::new(),
            made_here: FxHashMap::default(),
            next: None,
            open: false,
            classes: FxHashMap::default(),
            followed: FxHashMap::default(),
        };
        let (tokens, mut scanned) = (&input.tokens[..length], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            chart.next = tokens.get(at + 1);
            chart.open = open && chart.next.is_none();
            std::mem::swap(&mut scanned, &mut chart.scanning);
            if !chart.take(token, &mut scanned) || chart.steps_left == 0 {
                chart.accepted.clear();
                break;
            }
        }
        chart
    }

    pub(super) fn waiting_at(&self, position: u32) -> &[(NeedId, u32)] {
        &self.waiting[self.waiting_range(position)]
    }

    fn waiting_range(&self, position: u32) -> std::ops::Range<usize> {
        let start = |position: u32| {
            self.waiting_starts.get(position as usize).map_or(self.waiting.len(), |&at| at as usize)
        };
        start(position)..start(position + 1)
    }

    /// Moves over one token, and says whether anything could use it.
    fn take(&mut self, token: &Token, scanned: &mut Vec<u32>) -> bool {
        let origin = self.position;
        let mut used = !scanned.is_empty();
        self.waiting_starts.push(self.waiting.len() as u32);
        for item in scanned.drain(..) {
            self.items[item as usize].dot += 1;
            if self.admits(self.items[item as usize].dot) {
                self.file(item);
            }
        }
        for &dot in self.grammar.starting_with(token.id) {
            if self.is_wanted(self.phrase(origin, dot)) {
                used = true;
                if self.admits(dot + 1) {
                    let item = self.push(Item { dot: dot + 1, origin, previous: NONE, child: NONE });
                    self.file(item);
                }
            }
        }
        for leaf in token.leaves.clone() {
            let phrase =
                Phrase { origin, category: self.input.leaves[leaf as usize].category, precedence: 0 };
            if self.is_wanted(phrase) {
                used = true;
                let item = self.push(Item { dot: NONE, origin, previous: NONE, child: leaf });
                self.finished.push((phrase, item));
            }
        }
        self.position += u32::from(used);
        while let Some((phrase, item)) = self.finished.pop().filter(|_| self.steps_left > 0) {
            self.complete(phrase, item);
        }
        self.made_here.clear();
        self.made_here.shrink_to(64);
        used
    }

    fn phrase(&self, origin: u32, dot: Dot) -> Phrase {
        let rule = self.grammar.rule(dot);
        Phrase { origin, category: rule.category, precedence: rule.precedence }
    }

    fn is_wanted(&self, phrase: Phrase) -> bool {
        let waiting = self.waiting_at(phrase.origin);
        waiting.iter().any(|&(need, _)| self.grammar.can_start(need, phrase.category, phrase.precedence))
    }

    /// Whether an item with this dot can go on with the next token.
    fn admits(&self, dot: Dot) -> bool {
        match (self.grammar.step(dot), self.next) {
            (Step::End, _) => true,
            (_, None) => self.open,
            (Step::Token(id), Some(next)) => next.id == Some(id),
            (Step::Hole(need), Some(next)) => {
                self.grammar.starting_with(next.id).len() > FEW
                    || self
                        .starts(next)
                        .any(|(category, precedence)| self.grammar.can_start(need, category, precedence))
            }
        }
    }

    fn starts(&self, token: &Token) -> impl Iterator<Item = (Category, u8)> {
        let rules = self.grammar.starting_with(token.id).iter().map(|&dot| self.grammar.rule(dot));
        let leaves = self.input.leaves_of(token).iter().map(|leaf| (leaf.category, 0));
        leaves.chain(rules.map(|rule| (rule.category, rule.precedence)))
    }

    fn push(&mut self, item: Item) -> u32 {
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    fn file(&mut self, item: u32) {
        let Item { dot, origin, .. } = self.items[item as usize];
        self.steps_left = self.steps_left.saturating_sub(1);
        match self.grammar.step(dot) {
            Step::Token(_) => self.scanning.push(item),
            Step::Hole(need) => self.waiting.push((need, item)),
            Step::End => self.finished.push((self.phrase(origin, dot), item)),
        }
    }

    /// Calls `visit` with each item that the phrase would make, as yet with no child.
    fn uses(&self, phrase: Phrase, mut visit: impl FnMut(Item)) {
        let Phrase { origin, category, precedence } = phrase;
        for &(need, previous) in self.waiting_at(origin) {
            if previous != NONE && self.grammar.need(need).takes(category, precedence) {
                let Item { dot, origin, .. } = self.items[previous as usize];
                if self.admits(dot + 1) {
                    visit(Item { dot: dot + 1, origin, previous, child: NONE });
                }
            }
        }
        for dot in self.grammar.extending(category, precedence, self.next.and_then(|next| next.id)) {
            if self.admits(dot + 1) && self.is_wanted(self.phrase(origin, dot)) {
                visit(Item { dot: dot + 1, origin, previous: NONE, child: NONE });
            }
        }
    }

    fn complete(&mut self, phrase: Phrase, child: u32) {
        if let Some(next) = self.next {
            let dot = self.items[child as usize].dot;
            let is_long = self.position - phrase.origin > SHORT;
            if is_long
                && matches!(self.grammar.step(dot - 1), Step::Hole(_))
                && !self.can_be_followed(phrase, next)
            {
                return;
            }
        } else if phrase.origin == 0 && phrase.category == self.goal {
            self.accepted.push(child);
        }
        let mut made = SmallVec::<[Item; 8]>::new();
        self.uses(phrase, |item| made.push(Item { child, ..item }));
        self.steps_left = self.steps_left.saturating_sub(made.len());
        for item in made {
            let fresh = self.items.len() as u32;
            match *self.made_here.entry((item.dot, item.origin)).or_insert(fresh) {
                known if known != fresh => drop(self.rivals.entry(known).or_insert((item.previous, child))),
                _ => {
                    self.push(item);
                    self.file(fresh);
                }
            }
        }
    }

    /// Whether `next` can continue the phrase, or some phrase that ends with it.
    fn can_be_followed(&mut self, phrase: Phrase, next: &Token) -> bool {
        let inner_part = next.id.filter(|&id| self.grammar.terminals[id as usize].continues);
        let (class, fresh) = ((inner_part, self.starts(next).collect()), self.classes.len() as u32);
        let class = *self.classes.entry(class).or_insert(fresh);
        // A search in depth, in which each phrase on the path keeps those round it that are left to try.
        let mut path = vec![(phrase, SmallVec::<[Phrase; 4]>::from_slice(&[phrase]))];
        while let Some((inner, untried)) = path.last_mut() {
            let Some(outer) = untried.pop() else {
                self.followed.insert((*inner, class), false);
                path.pop();
                continue;
            };
            let (mut follows, mut around) = (false, SmallVec::new());
            match self.followed.get(&(outer, class)) {
                Some(false) => continue,
                Some(true) => follows = true,
                None => self.uses(outer, |item| match self.grammar.step(item.dot) {
                    Step::End => around.push(self.phrase(item.origin, item.dot)),
                    _ => follows = true,
                }),
            }
            if follows {
                self.followed.extend(path.iter().skip(1).map(|(inner, _)| ((*inner, class), true)));
                return true;
            }
            path.push((outer, around));
        }
        false
    }
}
