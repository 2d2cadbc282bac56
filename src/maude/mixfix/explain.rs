//! The errors for a term with no parse, and for one with several.

use std::ops::Range;

use super::chart::{Chart, NONE};
use super::grammar::{Category, Step};
use super::lexicon::{Input, Token};
use super::rules::Family;
use super::{Clause, Parser};
use crate::maude::name::readable;
use crate::maude::print::{Printer, Style};

use crate::maude::syntax::Bubble;
use crate::source::Error;

const MAX_LISTED: usize = 6;
/// How many characters of a reading are shown on each side of where the two part.
const CONTEXT: usize = 100;

impl Parser<'_> {
    pub(super) fn no_parse(self, bubble: &Bubble, input: &Input, chart: &Chart<'_>) -> Error {
        if chart.steps_left == 0 {
            let error =
                self.source.error(bubble.span(), "this term can be grouped in too many ways to try them all");
            return error.help("add parentheses, or give its operators `prec` and `gather`");
        }
        let mut unknown = input.tokens.iter().filter(|token| token.id.is_none() && token.leaves.is_empty());
        if let Some(token) = unknown.next() {
            return self.undeclared(token.span);
        }
        let before = Chart::fill(self.grammar, input, chart.position as usize, chart.goal, true);
        let expected = self.expected(&before);
        let Some(token) = input.tokens.get(chart.position as usize) else {
            return self
                .source
                .error(bubble.end, format!("no parse: expected {expected}, but the term ends here"));
        };
        let text = self.source.slice(token.span);
        let error = self.source.error(token.span, format!("no parse: expected {expected}, found `{text}`"));
        if is_decimal_comma(self.source.text(), token.span.range()) {
            return error.help("if this is a decimal comma, write a point");
        }
        self.meanings(input, token).into_iter().fold(error, Error::note)
    }

    fn expected(self, chart: &Chart<'_>) -> String {
        let tokens = chart.scanning.iter().filter_map(|&item| {
            match self.grammar.step(chart.items[item as usize].dot) {
                Step::Token(id) => Some(format!("`{}`", self.grammar.terminals[id as usize].text)),
                _ => None,
            }
        });
        // A hole that follows only a finished phrase is juxtaposition, which is seldom what is meant.
        let holes = chart.waiting_at(chart.position).iter().filter(|&&(_, item)| {
            item == NONE || chart.scanning.is_empty() || chart.items[item as usize].previous != NONE
        });
        let mut options: Vec<String> =
            holes.map(|&(need, _)| self.describe(self.grammar.need(need).category)).collect();
        options.sort();
        options.dedup();
        if options.len() > MAX_LISTED {
            options = vec!["a term".into()];
        }
        for option in tokens.chain(chart.accepted.first().map(|_| "the end".into())) {
            if !options.contains(&option) && options.len() < MAX_LISTED {
                options.push(option);
            }
        }
        match options.split_last() {
            None => "an operator that takes what comes before".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }

    fn describe(self, category: Category) -> String {
        let sorts = self.scope.sorts();
        let name =
            |index| sorts.kinds().find(|kind| kind.index() == index).map_or("", |kind| sorts.name(kind));
        match self.grammar.family(category) {
            Some((Family::Sort, kind)) => format!("a sort of kind {}", name(kind)),
            Some((Family::Qualifier, _)) => "an operator".into(),
            Some((_, kind)) => format!("a term of kind {}", name(kind)),
            None => "a term".into(),
        }
    }

    /// What a token that does not fit is declared as.
    fn meanings(self, input: &Input, token: &Token) -> Vec<String> {
        let (text, signature, sorts) =
            (self.source.slice(token.span), &self.scope.signature, self.scope.sorts());
        let leaves =
            input.leaves_of(token).iter().map(|leaf| format!("`{text}` is {}", self.describe(leaf.category)));
        let operators = signature.symbols().filter(|&id| {
            let in_pieces = self
                .scope
                .mixfix(id)
                .is_some_and(|mixfix| mixfix.pieces.iter().any(|piece| **piece == *text));
            *signature.symbol(id).name == *text || (in_pieces && text.len() > 1)
        });
        let declarations = operators.filter_map(|id| {
            let (symbol, last) = (signature.symbol(id), signature.symbol(id).declarations.last()?);
            let domain: String = last.domain.iter().map(|&sort| format!("{} ", sorts.name(sort))).collect();
            Some(format!("there is `op {} : {domain}-> {}`", readable(&symbol.name), sorts.name(last.range)))
        });
        let all: Vec<String> = leaves.chain(declarations).take(MAX_LISTED + 1).collect();
        if all.len() > MAX_LISTED { Vec::new() } else { all }
    }

    pub(super) fn ambiguity(self, bubble: &Bubble, readings: [Vec<Clause>; 2]) -> Error {
        let show = |style: Style| {
            let printer = Printer { scope: self.scope, variables: self.variables, style };
            readings.each_ref().map(|clauses| printer.clauses(clauses))
        };
        let mut texts = show(Style { parentheses: true, format: false, ..Style::default() });
        if texts[0] == texts[1] {
            texts = show(Style { mixfix: false, ..Style::default() });
        }
        let common = texts[0].chars().zip(texts[1].chars()).take_while(|(a, b)| a == b).count();
        let [first, second] = texts.map(|text| excerpt(&text, common));
        let error = self.source.error(bubble.span(), "this has more than one parse");
        let error = error.note(format!("one is: {first}")).note(format!("another: {second}"));
        error.help("choose with parentheses, or with a sort as in `(nil).List`")
    }
}

fn excerpt(text: &str, centre: usize) -> String {
    let skipped = centre.saturating_sub(CONTEXT);
    let mut characters = text.chars().skip(skipped);
    let shown: String = characters.by_ref().take(2 * CONTEXT).collect();
    format!("{}{shown}{}", if skipped > 0 { "... " } else { "" }, characters.next().map_or("", |_| " ..."))
}

fn is_decimal_comma(text: &str, token: Range<usize>) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    text[token.clone()] == *","
        && text[..token.start].ends_with(is_digit)
        && text[token.end..].starts_with(is_digit)
}
