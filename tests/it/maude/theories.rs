//! Seeded random theories, and commands on them whose answers depend on no choice of an engine's.

use std::fmt::Write;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const AXIOMS: [&str; 16] = [
    "",
    "comm",
    "assoc",
    "assoc",
    "assoc comm",
    "assoc comm",
    "assoc comm id: e",
    "assoc comm id: e",
    "assoc id: e",
    "assoc id: e",
    "comm id: e",
    "id: e",
    "left id: e",
    "right id: e",
    "idem",
    "comm idem",
];
const BINARY: [&str; 3] = ["f", "g", "h"];
const CONSTANTS: [&str; 5] = ["a", "b", "c", "d", "e"];
/// `A` and `B` are of the sort of `a`, `b` and `k(..)`, and `N` is of the sort above that.
const VARIABLES: [&str; 6] = ["X", "Y", "Z", "A", "B", "N"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tree {
    top: String,
    below: Vec<Tree>,
}

impl Tree {
    fn leaf(top: &str) -> Self {
        Self { top: top.into(), below: Vec::new() }
    }

    fn variables(&self) -> Vec<&'static str> {
        let here = VARIABLES.iter().copied().filter(|name| *name == self.top);
        here.chain(self.below.iter().flat_map(Self::variables)).collect()
    }

    fn replaced(&self, values: &[Tree]) -> Self {
        match VARIABLES.iter().position(|name| *name == self.top) {
            Some(index) => values[index].clone(),
            None => Self {
                top: self.top.clone(),
                below: self.below.iter().map(|tree| tree.replaced(values)).collect(),
            },
        }
    }
}

impl std::fmt::Display for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let arguments: Vec<String> = self.below.iter().map(Self::to_string).collect();
        if arguments.is_empty() {
            f.write_str(&self.top)
        } else {
            write!(f, "{}({})", self.top, arguments.join(", "))
        }
    }
}

pub(super) struct Generator {
    pub(super) random: ChaCha8Rng,
    /// Of `f`, `g` and `h`.
    pub(super) axioms: [&'static str; 3],
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let axioms = BINARY.map(|_| *AXIOMS.choose(&mut random).unwrap());
        Self { random, axioms }
    }

    pub(super) fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    fn tree(&mut self, depth: u32, variables: &[&'static str]) -> Tree {
        match self.random.random_range(0..10) {
            roll if depth == 0 || roll < 2 => {
                let is_variable = !variables.is_empty() && self.random.random_bool(0.7);
                Tree::leaf(self.pick(if is_variable { variables } else { &CONSTANTS }))
            }
            2 | 3 => {
                Tree { top: self.pick(&["k", "u", "s"]).into(), below: vec![self.tree(depth - 1, variables)] }
            }
            _ => self.binary(depth, variables),
        }
    }

    fn binary(&mut self, depth: u32, variables: &[&'static str]) -> Tree {
        let top = self.pick(&["f", "f", "f", "g", "g", "h"]).into();
        Tree { top, below: vec![self.tree(depth - 1, variables), self.tree(depth - 1, variables)] }
    }

    /// Most often an instance of the pattern, so that there is something to find.
    fn subject(&mut self, pattern: &Tree) -> Tree {
        let values = VARIABLES.map(|name| match name {
            "A" | "B" => Tree::leaf(self.pick(&["a", "b"])),
            "N" => Tree::leaf(self.pick(&["a", "c"])),
            _ => self.tree(1, &[]),
        });
        let instance = pattern.replaced(&values);
        match self.random.random_range(0..6) {
            0 => self.tree(3, &[]),
            1 if pattern.below.len() == 2 => {
                Tree { top: pattern.top.clone(), below: vec![instance, self.tree(1, &[])] }
            }
            _ => instance,
        }
    }

    fn module(&self, statements: &str) -> String {
        let mut text = String::from(
            "mod RANDOM-THEORY is\n  sorts Small Middle S .\n  subsorts Small < Middle < S .\n  ops a b : -> Small .\n  \
             op c : -> Middle .\n  ops d e : -> S .\n  op k : S -> Small .\n  op u : S -> S .\n  op u : Small -> Middle .\n  \
             op s : S -> S [iter] .\n  vars X Y Z : S .\n  vars A B : Small .\n  var N : Middle .\n",
        );
        for (name, axioms) in BINARY.iter().zip(self.axioms) {
            writeln!(text, "  op {name} : S S -> S [ctor {axioms}] .").unwrap();
        }
        text + statements + "endm\n"
    }

    pub(super) fn matching(&mut self) -> String {
        let mut text = self.module("");
        for _ in 0..10 {
            let pattern = self.binary(2, &VARIABLES);
            writeln!(text, "match {pattern} <=? {} .", self.subject(&pattern)).unwrap();
        }
        text
    }

    /// Each function has one pattern and `owise`, and a value that is the same for every match.
    pub(super) fn reducing(&mut self) -> String {
        let (mut statements, mut commands) = (String::new(), String::new());
        for function in 0..5 {
            let pattern = self.binary(2, &VARIABLES);
            let (bound, value) = (pattern.variables(), self.tree(2, &[]));
            let [left, right, part] = [0, 1, 1].map(|depth| self.tree(depth, &bound));
            let condition = match self.random.random_range(0..5) {
                0 => format!("{left} = {right}"),
                1 => format!("{left} =/= {right}"),
                2 => format!("{left} : Middle"),
                3 => format!("f(W:Small, V:S) := {part} /\\ W:Small =/= a"),
                _ => "true".into(),
            };
            writeln!(
                statements,
                "  op p{function} : S -> S .\n  ceq p{function}({pattern}) = {value} if {condition} ."
            )
            .unwrap();
            writeln!(statements, "  eq p{function}(X) = u(X) [owise] .").unwrap();
            for _ in 0..3 {
                let (subject, other) = (self.subject(&pattern), self.tree(2, &[]));
                writeln!(commands, "red {}(p{function}({subject}), {other}) .", self.pick(&BINARY)).unwrap();
            }
        }
        self.module(&statements) + &commands
    }

    /// No left side can collapse to a variable, since Maude does not promise to find all such matches.
    /// None is ground, since in an associative list Maude finds only the first place for those.
    pub(super) fn searching(&mut self) -> String {
        let (mut statements, mut commands) = (String::new(), String::new());
        for _ in 0..3 {
            let anchor = Tree { top: "k".into(), below: vec![self.tree(1, &VARIABLES)] };
            let mut left =
                Tree { top: self.pick(&BINARY).into(), below: vec![anchor, self.tree(1, &VARIABLES)] };
            if left.variables().is_empty() {
                left.below[1] = Tree::leaf("N");
            }
            left.below.rotate_left(self.random.random_range(0..2));
            let right = self.tree(2, &left.variables());
            writeln!(statements, "  rl {left} => {right} .").unwrap();
            let start = Tree {
                top: self.pick(&BINARY).into(),
                below: vec![self.subject(&left), self.subject(&left)],
            };
            writeln!(commands, "search [, 2] {start} =>* X .").unwrap();
        }
        self.module(&(statements + "  rl a => b .\n")) + &commands
    }

    fn rational(&mut self, depth: u32) -> String {
        let literals = [
            "0",
            "1",
            "2",
            "7",
            "-1",
            "-12",
            "3/4",
            "-22/7",
            "4294967296",
            "-9223372036854775808",
            "18446744073709551617",
            "-5404319552844595/4503599627370496",
            "170141183460469231731687303715884105727",
            "-170141183460469231731687303715884105728",
            "1/85070591730234615865843651857942052864",
        ];
        let roll = if depth == 0 { 0 } else { self.random.random_range(0..8) };
        if roll == 0 {
            return self.pick(&literals).into();
        }
        let (left, right) = (self.rational(depth - 1), self.rational(depth - 1));
        match roll {
            1 => format!("{}({left})", self.pick(&["abs", "floor", "ceiling", "trunc", "frac", "- "])),
            2 => format!("{}({left}, {right})", self.pick(&["min", "max", "gcd", "lcm"])),
            3 => format!("({left} {} (1/3 + abs({right})))", self.pick(&["/", "quo", "rem"])),
            4 => format!("(floor({left}) {} floor({right}))", self.pick(&["&", "|", "xor"])),
            5 => format!(
                "(if {left} {} {right} then {left} ^ 3 else trunc({right}) >> 2 fi)",
                self.pick(&["<", "<=", "=="])
            ),
            _ => format!("({left} {} {right})", self.pick(&["+", "-", "*"])),
        }
    }

    pub(super) fn computing(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..5 {
            let (value, function) =
                (self.rational(3), self.pick(&["sin", "atan", "floor", "abs", "rat", "rat"]));
            writeln!(text, "red in CONVERSION : {value} .\nred in CONVERSION : {function}(float({value})) .")
                .unwrap();
        }
        text
    }

    /// Reads a term in prefix form, with the arguments of commutative operators in one order.
    pub(super) fn canonical(&self, text: &mut &str) -> Tree {
        let (top, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let mut tree = Tree::leaf(top.trim());
        *text = rest;
        if text.starts_with('(') {
            while !text.starts_with(')') {
                *text = &text[1..];
                tree.below.push(self.canonical(text));
            }
            *text = &text[1..];
        }
        if BINARY.iter().zip(self.axioms).any(|(name, axioms)| *name == tree.top && axioms.contains("comm")) {
            tree.below.sort();
        }
        tree
    }
}
