//! The built-in operations, and the names by which a prelude attaches them to operators.

macro_rules! builtins {
    ($($variant:ident $name:literal)*) => {
        /// An operation that the engine computes itself. Where it does not apply, equations are tried.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Builtin { $($variant),* }

        impl Builtin {
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

builtins! {
    // `if`, `equal` and `unequal` are polymorphs. The connectives compute on truth values only.
    True "true"  False "false"  If "if"  Equal "equal"  Unequal "unequal"
    And "and"  Or "or"  Xor "xor"  Not "not"  Implies "implies"

    // One operation serves naturals, integers and rationals, as far as its operator is declared.
    Zero "zero"  Successor "successor"  Negate "negate"  Divide "divide"
    Add "add"  Subtract "subtract"  Multiply "multiply"  Distance "distance"
    Quotient "quotient"  Remainder "remainder"  Power "power"  ModularPower "modular-power"
    Gcd "gcd"  Lcm "lcm"  Min "min"  Max "max"  Abs "abs"  Divides "divides"
    BitAnd "bit-and"  BitOr "bit-or"  BitXor "bit-xor"  BitNot "bit-not"
    ShiftLeft "shift-left"  ShiftRight "shift-right"
    Floor "floor"  Ceiling "ceiling"  Truncate "truncate"  Fraction "fraction"

    // These compare two numbers, two floats or two strings.
    Less "less"  AtMost "at-most"  Greater "greater"  AtLeast "at-least"

    FloatNegate "float-negate"  FloatAdd "float-add"  FloatSubtract "float-subtract"
    FloatMultiply "float-multiply"  FloatDivide "float-divide"  FloatRemainder "float-remainder"
    FloatPower "float-power"  FloatAbs "float-abs"  FloatFloor "float-floor"  FloatCeiling "float-ceiling"
    FloatMin "float-min"  FloatMax "float-max"  Sqrt "sqrt"  Exp "exp"  Log "log"
    Sin "sin"  Cos "cos"  Tan "tan"  Asin "asin"  Acos "acos"  Atan "atan"  Atan2 "atan2"

    Concatenate "concatenate"  Length "length"  Substring "substring"  Find "find"  FindLast "find-last"
    Ascii "ascii"  Char "char"  UpperCase "upper-case"  LowerCase "lower-case"
    NotFound "not-found"  QidToString "qid-to-string"  StringToQid "string-to-qid"

    RationalToFloat "rational-to-float"  FloatToRational "float-to-rational"
    RationalToString "rational-to-string"  StringToRational "string-to-rational"
    FloatToString "float-to-string"  StringToFloat "string-to-float"
    // `decimal` builds its result with the operator marked `decimal-triple`.
    Decimal "decimal"  DecimalTriple "decimal-triple"

    // `counter` acts as a rule.
    Random "random"  Counter "counter"

    // `meta-apply` is `_[_]` on terms, and `meta-arguments` the `_,_` inside it.
    UpTerm "up-term"  DownTerm "down-term"  MetaCheck "meta-check"
    MetaApply "meta-apply"  MetaArguments "meta-arguments"

    // These never reduce: they say what an operator means to the solver, in any of its sorts.
    SmtTrue "smt-true"  SmtFalse "smt-false"  SmtNot "smt-not"  SmtAnd "smt-and"  SmtOr "smt-or"
    SmtXor "smt-xor"  SmtImplies "smt-implies"  SmtEqual "smt-equal"  SmtUnequal "smt-unequal"
    SmtIf "smt-if"  SmtNegate "smt-negate"  SmtAdd "smt-add"  SmtSubtract "smt-subtract"
    SmtMultiply "smt-multiply"  SmtDivide "smt-divide"  SmtDiv "smt-div"  SmtMod "smt-mod"
    SmtLess "smt-less"  SmtAtMost "smt-at-most"  SmtGreater "smt-greater"  SmtAtLeast "smt-at-least"
    SmtDivisible "smt-divisible"  SmtToReal "smt-to-real"  SmtToInteger "smt-to-integer"
    SmtIsInteger "smt-is-integer"
}

impl Builtin {
    /// Whether it reduces terms. The others mark the operators that values are made of.
    pub(in crate::rewrite) fn computes(self) -> bool {
        use Builtin::*;
        let marks = matches!(
            self,
            True | False | Zero | Successor | NotFound | DecimalTriple | Counter | MetaApply | MetaArguments
        );
        !marks && (self as u8) < SmtTrue as u8
    }

    /// Whether it needs only the heap and one or two arguments, and returns a reduced term.
    pub(in crate::rewrite) fn is_direct(self) -> bool {
        use Builtin::*;
        let general = matches!(
            self,
            If | ModularPower
                | Substring
                | Find
                | FindLast
                | Decimal
                | Random
                | UpTerm
                | DownTerm
                | MetaCheck
        );
        self.computes() && !general
    }
}
