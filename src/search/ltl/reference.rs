//! For tests: random formulas, and their truth on a lasso straight from the definitions.

use rand::{Rng, RngExt};

pub(crate) enum Ltl {
    Atom(usize),
    Prefix(&'static str, Box<Ltl>),
    Infix(&'static str, Box<Ltl>, Box<Ltl>),
}

impl Ltl {
    pub(crate) fn random(rng: &mut impl Rng, depth: u32, atoms: usize, with_next: bool) -> Self {
        const PREFIXES: [&str; 4] = ["not", "always", "eventually", "next"];
        const INFIXES: [&str; 6] = ["and", "or", "implies", "iff", "until", "release"];
        if depth == 0 || rng.random_bool(0.1) {
            return Self::Atom(rng.random_range(0..atoms));
        }
        let first = Box::new(Self::random(rng, depth - 1, atoms, with_next));
        if rng.random_bool(0.55) {
            return Self::Prefix(PREFIXES[rng.random_range(0..3 + usize::from(with_next))], first);
        }
        let second = Box::new(Self::random(rng, depth - 1, atoms, with_next));
        Self::Infix(INFIXES[rng.random_range(0..INFIXES.len())], first, second)
    }

    pub(crate) fn text(&self, atoms: &[&str]) -> String {
        match self {
            Self::Atom(atom) => format!("({})", atoms[*atom]),
            Self::Prefix(name, a) => format!("{name} {}", a.text(atoms)),
            Self::Infix(name, a, b) => format!("({} {name} {})", a.text(atoms), b.text(atoms)),
        }
    }

    /// Its truth on `length` positions, of which those from `cycle` on repeat for ever.
    pub(crate) fn holds(&self, length: usize, cycle: usize, label: &dyn Fn(usize, usize) -> bool) -> bool {
        self.values(length, cycle, label)[0]
    }

    fn values(&self, length: usize, cycle: usize, label: &dyn Fn(usize, usize) -> bool) -> Vec<bool> {
        let (name, a, b) = match self {
            Self::Atom(atom) => return (0..length).map(|at| label(at, *atom)).collect(),
            Self::Prefix(name, a) => (*name, a.values(length, cycle, label), Vec::new()),
            Self::Infix(name, a, b) => {
                (*name, a.values(length, cycle, label), b.values(length, cycle, label))
            }
        };
        let future = |at: usize| (at..length).chain(cycle..length);
        let value = |at: usize| match name {
            "not" => !a[at],
            "always" => future(at).all(|then| a[then]),
            "eventually" => future(at).any(|then| a[then]),
            "next" => future(at).nth(1).is_some_and(|then| a[then]),
            "and" => a[at] && b[at],
            "or" => a[at] || b[at],
            "implies" => !a[at] || b[at],
            "iff" => a[at] == b[at],
            "until" => future(at).find(|&then| b[then] || !a[then]).is_some_and(|then| b[then]),
            _ => future(at).find(|&then| !b[then] || a[then]).is_none_or(|then| b[then]),
        };
        (0..length).map(value).collect()
    }
}
