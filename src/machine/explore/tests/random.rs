//! Small random models and goals, made to collide: few variables, few agents, shared definitions.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub(super) const CONSTRAINTS: [&str; 7] = ["X > 0", "X > 5", "X < 3", "Y > 1", "A", "B", "Y > 1 and A"];

pub(super) struct Dice(pub(super) ChaCha8Rng);

impl Dice {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.0.random_range(0..options.len())]
    }

    fn constraint(&mut self) -> &'static str {
        self.pick(&CONSTRAINTS)
    }

    fn process(&mut self, depth: u32, names: &[&str]) -> String {
        let agent = self.pick(&["1", "2"]);
        let part = |dice: &mut Self| dice.process(depth - 1, names);
        match self.0.random_range(if depth == 0 { 0..5 } else { 2..20 }) {
            0..=2 => format!("tell({})", self.constraint()),
            3..=4 => self.pick(names).to_owned(),
            5..=8 => format!("({} || {})", part(self), part(self)),
            9..=11 => format!("(ask {} -> {})", self.constraint(), part(self)),
            12..=13 => format!("({} in {agent})", part(self)),
            14 => format!("({} out {agent})", part(self)),
            15 => format!("(({0} || {0}) in {agent})", self.pick(names)),
            16 => format!("exc(0.5: {}, 0.5: {}, 0: tell(false))", part(self), part(self)),
            17 => format!("ind(0.5: {}, {}: {})", part(self), self.pick(&["0.5", "1"]), part(self)),
            18 => format!("watch({}, {})", part(self), self.constraint()),
            _ => format!("({} out {agent} in {agent})", part(self)),
        }
    }

    /// Its durations are constants, with many ties, if it is `timed`.
    pub(super) fn model(&mut self, timed: bool) -> String {
        let mut text = String::from("int X, Y; bool A, B;\n");
        for (space, chance) in [("root", 1.0), ("1.root", 0.4), ("2.1.root", 0.15)] {
            if self.0.random_bool(chance) {
                let store = if self.0.random_bool(0.4) { self.constraint() } else { "true" };
                let durations = ["tell", "ask", "in", "out"].map(|kind| {
                    format!(
                        "{kind} = {}",
                        self.pick(if timed { &["0", "0.1", "0.2", "0.3"] } else { &["Exp(1)", "0", "1"] })
                    )
                });
                text += &format!("space {space} {{ store {store}; time {}; }}\n", durations.join(", "));
            }
        }
        text += &format!("factor {};\n", self.pick(&["0", "0", "0.1"]));
        let inner: &[_] = if self.0.random_bool(0.4) { &["0", "P"] } else { &["0"] };
        text += &format!("proc P = {};\n", self.process(2, inner));
        let names = ["0", "P", "P"];
        text + &format!(
            "run {} || {};\nrun {};",
            self.process(2, &names),
            self.process(1, &names),
            self.process(1, &names)
        )
    }

    fn atom(&mut self, places: &[&str]) -> String {
        let (place, other) = (self.pick(places), self.pick(places));
        match self.0.random_range(0..14) {
            0..=5 => format!("entails({place}, {})", self.constraint()),
            6 => format!("consistent({place})"),
            7 => format!("empty({place})"),
            8 => format!("equivalent({place}, {other})"),
            9 => format!("entails({{{place}, {other}}}, {})", self.constraint()),
            10..=11 => "finished".into(),
            12 => format!("blocked {} {}", self.pick(&["<", ">", "=="]), self.pick(&["0", "1", "2"])),
            _ => format!("{} - spaces {} 0", self.pick(&["2", "3"]), self.pick(&["<", ">=", "!="])),
        }
    }

    fn observation(&mut self, depth: u32, places: &[&str]) -> String {
        let part = |dice: &mut Self| dice.observation(depth - 1, places);
        let body = |dice: &mut Self| dice.observation(depth - 1, &["s", "s", "s", "1.s", "root"]);
        match if depth == 0 { self.0.random_range(0..2) } else { self.0.random_range(0..10) } {
            0 => self.atom(places),
            1 => format!("(not {})", self.atom(places)),
            2..=5 => format!("({} and {})", part(self), part(self)),
            6 => format!("({} {} {})", part(self), self.pick(&["or", "implies", "xor"]), part(self)),
            7 => format!("(not {})", part(self)),
            8 => format!("({} s: {})", self.pick(&["exists", "forall"]), body(self)),
            _ => format!("((count s: {}) {} 1)", body(self), self.pick(&["<", ">", "=="])),
        }
    }

    pub(super) fn goal(&mut self, depth: u32) -> String {
        self.observation(depth, &["root", "root", "1.root", "2.root"])
    }
}
