//! What the reader makes of a file. Terms stay as tokens, since only their module can parse them.

use super::name::Name;
use crate::source::{Source, Span};

/// Tokens that will be parsed as a term or a statement, and the token that ended them.
#[derive(Clone, Debug)]
pub(crate) struct Bubble {
    pub(crate) tokens: Vec<Span>,
    pub(crate) end: Span,
}

impl Bubble {
    pub(crate) fn span(&self) -> Span {
        self.tokens.first().zip(self.tokens.last()).map_or(self.end, |(first, last)| first.to(*last))
    }

    /// Whether it may have a test such as `X :: Nat`.
    pub(crate) fn tests_sorts(&self, source: &Source) -> bool {
        self.tokens.iter().any(|&token| source.slice(token) == "::")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub(crate) name: Name,
    pub(crate) span: Span,
}

/// A sort, or with `kind` the kind of one or more sorts.
#[derive(Clone, Debug)]
pub(crate) struct TypeText {
    pub(crate) sorts: Vec<Word>,
    pub(crate) kind: bool,
}

/// Modules and views have a space of names each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Module,
    View,
}

pub(crate) enum Item {
    Module(ModuleText),
    View(ViewText),
    /// A module that we cannot run. It is refused when something uses it.
    Refused {
        name: Word,
        feature: &'static str,
    },
    Load {
        path: Word,
        once: bool,
    },
    Set(Setting),
    Select(Word),
    Command(Command),
    Quit,
    EndOfFile,
}

pub(crate) enum Setting {
    Include {
        module: Name,
        on: bool,
    },
    Flag(Flag, bool),
    /// A setting that changes no result here.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flag {
    ShowCommand,
    ShowStats,
    ShowTiming,
    ClearRules,
    PrintAttribute,
    PrintAttributeNewline,
    PrintMixfix,
    PrintParentheses,
    PrintFlat,
    PrintFormat,
    PrintNumber,
    PrintRational,
}

pub(crate) struct ModuleText {
    pub(crate) source: Source,
    pub(crate) span: Span,
    pub(crate) name: Word,
    pub(crate) is_theory: bool,
    pub(crate) has_rules: bool,
    pub(crate) parameters: Vec<ParameterText>,
    pub(crate) imports: Vec<Expression>,
    pub(crate) sorts: Vec<Word>,
    pub(crate) subsorts: Vec<(Word, Word)>,
    pub(crate) operators: Vec<OperatorText>,
    pub(crate) variables: Vec<(Word, TypeText)>,
    pub(crate) statements: Vec<StatementText>,
}

pub(crate) struct ParameterText {
    pub(crate) name: Word,
    pub(crate) theory: Expression,
}

pub(crate) struct OperatorText {
    pub(crate) name: Word,
    pub(crate) profile: Profile,
    pub(crate) attributes: Attributes,
    pub(crate) identity: Option<Bubble>,
}

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) domain: Vec<TypeText>,
    pub(crate) range: TypeText,
}

/// Which terms may stand in a hole, by their precedence beside the operator's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gather {
    Lower,
    LowerOrEqual,
    Any,
}

/// The attributes that only say how an operator is written. A renaming may change them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Notation {
    pub(crate) precedence: Option<u8>,
    pub(crate) gather: Option<Vec<Gather>>,
    pub(crate) format: Option<Vec<Name>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Attributes {
    pub(crate) assoc: bool,
    pub(crate) comm: bool,
    pub(crate) idem: bool,
    pub(crate) iter: bool,
    pub(crate) left_identity: bool,
    pub(crate) right_identity: bool,
    pub(crate) ctor: bool,
    pub(crate) memo: bool,
    pub(crate) ditto: bool,
    /// A constant of a theory that takes the name of its parameter, as sorts do.
    pub(crate) pconst: bool,
    pub(crate) strategy: Option<Vec<u32>>,
    /// Arguments from 1. An empty list freezes them all.
    pub(crate) frozen: Option<Vec<u32>>,
    /// The arguments from 1, and the result as 0, that take any kind.
    pub(crate) polymorphic: Vec<u32>,
    /// The name of the `id-hook` of a `special` attribute.
    pub(crate) hook: Option<Name>,
    pub(crate) notation: Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatementKind {
    Membership,
    Equation,
    Rule,
}

pub(crate) struct StatementText {
    pub(crate) kind: StatementKind,
    pub(crate) conditional: bool,
    pub(crate) body: Bubble,
    pub(crate) label: Option<Name>,
    pub(crate) otherwise: bool,
    pub(crate) nonexec: bool,
    pub(crate) print: Option<Bubble>,
}

pub(crate) struct Expression {
    pub(crate) span: Span,
    pub(crate) form: Form,
}

pub(crate) enum Form {
    Named(Name),
    Sum(Vec<Expression>),
    Renamed(Box<Expression>, Vec<MapText>),
    Instance(Box<Expression>, Vec<Argument>),
}

/// A view, a parameter of the enclosing module, or an instance of a view.
pub(crate) struct Argument {
    pub(crate) name: Word,
    /// A list for each pair of braces, as in `Set{STRICT-WEAK-ORDER}{X}`.
    pub(crate) arguments: Vec<Vec<Argument>>,
}

/// One line of a renaming or a view.
pub(crate) enum MapText {
    Sort(Word, Word),
    Label(Word, Word),
    Operator { from: Word, profile: Option<Profile>, to: Word, notation: Notation },
    Term { from: Bubble, to: Bubble },
}

pub(crate) struct ViewText {
    pub(crate) source: Source,
    pub(crate) span: Span,
    pub(crate) name: Word,
    pub(crate) parameters: Vec<ParameterText>,
    pub(crate) from: Expression,
    pub(crate) to: Expression,
    pub(crate) variables: Vec<(Word, TypeText)>,
    pub(crate) maps: Vec<MapText>,
}

pub(crate) struct Command {
    pub(crate) span: Span,
    pub(crate) verb: Verb,
    /// The numbers in `[n]`, `[n, m]` or `[, m]`.
    pub(crate) bounds: [Option<u64>; 2],
    pub(crate) module: Option<Word>,
    pub(crate) body: Bubble,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Parse,
    Reduce,
    Rewrite,
    FairRewrite,
    Continue,
    Match,
    ExtendedMatch,
    Search,
    Check,
    Show(Subject),
}

impl Verb {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Parse => "parse",
            Self::Reduce => "reduce",
            Self::Rewrite => "rewrite",
            Self::FairRewrite => "frewrite",
            Self::Continue => "continue",
            Self::Match => "match",
            Self::ExtendedMatch => "xmatch",
            Self::Search => "search",
            Self::Check => "check",
            Self::Show(_) => "show",
        }
    }
}

/// What can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Path,
    PathLabels,
    PathStates,
    SearchGraph,
    Modules,
    Views,
    Module,
    Sorts,
    Operators,
    Memberships,
    Equations,
    Rules,
}
