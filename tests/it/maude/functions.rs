//! Seeded random functions on an order-sorted signature, applied to terms that may have no sort.
//! A pattern matches in one way at most, and a function calls only those before it.

use std::fmt::Write;

use rand::RngExt;

use super::theories::Generator;

const DECLARATIONS: &str = "mod RANDOM-FUNCTIONS is
  sorts Small Middle S . subsorts Small < Middle < S .
  ops a b : -> Small . op c : -> Middle . op d : -> S . op bad : -> [S] .
  op k : S -> Small . op u : S -> S . op u : Small -> Middle . op s : S -> S [iter] .
  op v : Middle Small -> Middle . op w : S Middle S S -> S . op h : S S -> S [assoc] .
  op y : S -> S . mb y(A) : Small . cmb y(v(N, A)) : Middle if N =/= A .
  vars X Y Z : S . vars A B : Small . var N : Middle . var W : [S] .
";
const VARIABLES: [&str; 7] = ["X", "Y", "Z", "A", "B", "N", "W"];
const CONSTANTS: [&str; 9] = ["a", "a", "a", "b", "b", "c", "c", "d", "bad"];
const CONSTRUCTORS: [(&str, usize); 7] =
    [("k", 1), ("k", 1), ("u", 1), ("s", 1), ("y", 1), ("v", 2), ("w", 4)];
const FUNCTIONS: usize = 5;

impl Generator {
    /// A term over some leaves, and over the functions with these arities.
    fn expression(&mut self, depth: u32, leaves: &[&'static str], arities: &[usize]) -> String {
        let (name, arity) = match self.random.random_range(0..10) {
            roll if depth == 0 || roll < 3 => return self.pick(leaves).to_owned(),
            3 if !arities.is_empty() => {
                let [a, b, yes, no] =
                    [0, 0, 1, 1].map(|more| self.expression(more * (depth - 1), leaves, arities));
                return format!("if {a} == {b} then {yes} else {no} fi");
            }
            4..8 if !arities.is_empty() => {
                let function = self.random.random_range(0..arities.len());
                (format!("p{function}"), arities[function])
            }
            _ => {
                let (name, arity) = CONSTRUCTORS[self.random.random_range(0..CONSTRUCTORS.len())];
                (name.to_owned(), arity)
            }
        };
        self.application(&name, arity, |this| this.expression(depth - 1, leaves, arities))
    }

    fn application(&mut self, name: &str, arity: usize, argument: impl Fn(&mut Self) -> String) -> String {
        format!("{name}({})", (0..arity).map(|_| argument(self)).collect::<Vec<_>>().join(", "))
    }

    fn function_equation(&mut self, arity: usize, earlier: &[usize], owise: bool) -> String {
        let left = self.application(&format!("p{}", earlier.len()), arity, |this| {
            match this.random.random_range(0..if owise { 4 } else { 9 }) {
                0..4 => this.pick(&VARIABLES).to_owned(),
                4 => this.pick(&["a", "c", "k(h(A, X))"]).to_owned(),
                _ => this.expression(2, &VARIABLES, &[]),
            }
        });
        let bound: Vec<_> = VARIABLES.into_iter().filter(|name| left.contains(name)).chain(["a"]).collect();
        let [right, tested] = [2, 1].map(|depth| self.expression(depth, &bound, earlier));
        let condition = match self.random.random_range(0..8) {
            0 => format!("{tested} : Middle"),
            1 => format!("{tested} =/= a"),
            2 => format!("k(V:Middle) := {tested}"),
            _ => "true".into(),
        };
        format!("  ceq {left} = {right} if {condition}{} .\n", if owise { " [owise]" } else { "" })
    }

    pub(super) fn programming(&mut self) -> String {
        self.axioms = [""; 3];
        let (mut text, mut arities) = (DECLARATIONS.to_owned(), Vec::new());
        for function in 0..FUNCTIONS {
            let (arity, memo) = (self.random.random_range(1..=5), self.pick(&["", "", "", "[memo]"]));
            writeln!(text, "  op p{function} : {}-> S {memo} .", "S ".repeat(arity)).unwrap();
            for equation in (0..self.random.random_range(2..7)).rev() {
                text += &self.function_equation(arity, &arities, equation == 0);
            }
            arities.push(arity);
        }
        text += "endm\n";
        for function in (0..4 * FUNCTIONS).map(|command| command % FUNCTIONS) {
            let term = self.application(&format!("p{function}"), arities[function], |this| {
                match this.random.random_range(0..12) {
                    0 => format!("k(h({}, b, a))", this.pick(&CONSTANTS)),
                    _ => this.expression(2, &CONSTANTS, &[]),
                }
            });
            writeln!(text, "red {term} .").unwrap();
        }
        text
    }
}
