//! Seeded random rules on objects and messages, in bags small and large, some of them ill-sorted.

use std::fmt::Write;

use rand::RngExt;

use super::theories::Generator;

/// `f` joins a configuration, `g` attributes and `h` a list. The equations are confluent.
const DECLARATIONS: &str = "mod RANDOM-CONFIGURATION is
  sorts Id Ids Class Attribute Attributes Object Objects Message Conf Whole .
  subsort Id < Ids . subsort Attribute < Attributes .
  subsorts Object < Objects < Conf . subsort Message < Conf .
  ops a b c : -> Id . op in : Id -> Id . op bad : -> [Id] . ops ka kb : -> Class .
  op none : -> Objects . op mt : -> Attributes . op nil : -> Ids .
  op f : Conf Conf -> Conf [assoc comm id: none] .
  op f : Objects Objects -> Objects [assoc comm id: none] .
  op g : Attributes Attributes -> Attributes [assoc comm id: mt] .
  op h : Ids Ids -> Ids [assoc id: nil] .
  op o : Id Class Attributes -> Object . op p : Id -> Attribute . op q : Ids -> Attribute .
  op m : Id Id -> Message . op n : Id -> Message . op t : -> Message .
  op w : Conf -> Whole .
  vars I J K : Id . var L : Ids . vars A B : Attributes . var Y : Class .
  var O : Object . var Os : Objects . var M : Message . var C : Conf . var Any : [Conf] .
  eq f(n(I), n(I)) = n(I) .
  eq f(m(I, I), t, C) = f(t, C) .
";

/// Each pattern binds `I`, and comes with what a right side may make of it.
const ELEMENTS: [(&str, &str); 10] = [
    ("o(I, ka, A)", "o(I, kb, g(p(I), A))"),
    ("o(I, Y, g(p(J), A))", "o(I, Y, g(p(in(J)), A))"),
    ("o(J, kb, g(p(I), B))", "o(I, ka, B)"),
    ("o(I, kb, g(q(h(K, L)), B))", "f(o(I, kb, g(q(h(L, K)), B)), n(K))"),
    ("o(in(I), Y, g(p(I), q(L), A))", "o(in(I), Y, g(q(L), A, A))"),
    ("m(I, J)", "m(J, I)"),
    ("m(J, I)", "f(n(J), t)"),
    ("n(I)", "m(I, a)"),
    ("f(n(I), M)", "f(M, M)"),
    ("f(m(I, b), O)", "O"),
];

impl Generator {
    fn identifier(&mut self, most_depth: usize) -> String {
        let depth = self.random.random_range(0..=most_depth);
        let name = if self.random.random_range(0..60) == 0 { "bad" } else { self.pick(&["a", "b", "c"]) };
        format!("{}{name}{}", "in(".repeat(depth), ")".repeat(depth))
    }

    fn configuration(&mut self, objects: usize, messages: usize) -> String {
        let mut elements = vec!["t".to_owned()];
        for _ in 0..objects {
            let [name, a, b, c] = [objects / 4, 1, 0, 0].map(|depth| self.identifier(depth));
            let attributes = [format!("g(p({a}), q(h({b}, {c})))"), format!("p({a})"), "mt".into()];
            let attributes = &attributes[self.random.random_range(0..5) % 3];
            elements.push(format!("o({name}, {}, {attributes})", self.pick(&["ka", "kb"])));
        }
        for _ in 0..messages {
            let [to, from] = [1, 0].map(|depth| self.identifier(depth));
            elements.push(if self.random.random() { format!("m({to}, {from})") } else { format!("n({to})") });
        }
        format!("f({})", elements.join(", "))
    }

    /// Beside an extension, a variable for the rest has a match for each subset of the bag.
    fn object_rule(&mut self, is_small: bool) -> String {
        let (mut left, mut right) = (Vec::new(), vec!["none"]);
        for _ in 0..2 {
            let (pattern, changed) = ELEMENTS[self.random.random_range(0..ELEMENTS.len())];
            left.push(pattern);
            right.push(self.pick(&[pattern, changed, changed, "none"]));
        }
        let (left, right) = (left.join(", "), right.join(", "));
        let rest = self.pick(&["C", "C", "Os", "Any"]);
        let (left, right) = match self.random.random_range(0..if is_small { 7 } else { 5 }) {
            0 | 1 => (format!("f({left})"), format!("f({right})")),
            2 | 3 => (format!("w(f({left}, {rest}))"), format!("w(f({right}, {rest}))")),
            4 => (
                format!("w(f({left}, {rest}))"),
                format!("w(if I == a then {rest} else f({right}, {rest}) fi)"),
            ),
            5 => (format!("f({left}, {rest})"), format!("f({right}, {rest})")),
            _ => (format!("f({left}, {rest})"), format!("f({right})")),
        };
        format!("  crl {left} => {right} if {} .\n", self.pick(&["true", "true", "I =/= b"]))
    }

    pub(super) fn configuring(&mut self) -> String {
        self.axioms = ["assoc comm", "assoc comm", "assoc"];
        let is_small = self.random.random();
        let mut text = DECLARATIONS.to_owned();
        (0..3).for_each(|_| text += &self.object_rule(is_small));
        text += "endm\n";
        for _ in 0..2 {
            let (objects, messages, depth) =
                if is_small { (3, 2, 2) } else { (self.random.random_range(15..60), 4, 1) };
            let start = self.configuration(objects, messages);
            writeln!(text, "search [, {depth}] w({start}) =>* W:[Whole] .").unwrap();
        }
        text
    }
}
