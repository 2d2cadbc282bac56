//! Writes conditions, statements and declarations.

use super::Printer;
use crate::maude::mixfix::{Clause, Relation};
use crate::maude::name::readable;
use crate::rewrite::{Conclusion, Condition, PrintItem, SortId, Statement, SymbolId, Term, quote};

impl Printer<'_> {
    pub(crate) fn relation(self, left: &Term, relation: Relation, right: &Term) -> String {
        format!("{} {} {}", self.term(left), relation.token(), self.term_in(right, true))
    }

    fn membership(self, term: &Term, sort: SortId) -> String {
        format!("{} : {}", self.term_in(term, true), self.scope.sorts().name(sort))
    }

    pub(crate) fn clauses(self, clauses: &[Clause]) -> String {
        let texts = clauses.iter().map(|clause| match clause.relation {
            Relation::Alone => self.term(&clause.left),
            Relation::HasSort => self.membership(&clause.left, clause.sort),
            relation => self.relation(&clause.left, relation, &clause.right),
        });
        let separators = ["", " if "].into_iter().chain(std::iter::repeat(" /\\ "));
        separators.zip(texts).map(|(separator, text)| format!("{separator}{text}")).collect()
    }

    /// Nothing if there are no conditions, and otherwise `keyword` and the conditions after a space.
    pub(crate) fn conditions(self, keyword: &str, conditions: &[Condition]) -> String {
        let texts = conditions.iter().map(|condition| match condition {
            Condition::Equal(left, right) => self.relation(left, Relation::Equals, right),
            Condition::Sort(term, sort) => self.membership(term, *sort),
            Condition::Match { pattern, subject } => self.relation(pattern, Relation::Assigned, subject),
            Condition::Rewrite { subject, pattern } => self.relation(subject, Relation::RewritesTo, pattern),
        });
        let separators = std::iter::once(keyword).chain(std::iter::repeat("/\\"));
        separators.zip(texts).map(|(separator, text)| format!(" {separator} {text}")).collect()
    }

    pub(crate) fn statement(self, statement: &Statement) -> String {
        let (keyword, head) = match &statement.conclusion {
            Conclusion::HasSort(sort) => ("mb", self.membership(&statement.left, *sort)),
            Conclusion::Equals(right) => ("eq", self.relation(&statement.left, Relation::Equals, right)),
            Conclusion::RewritesTo(right) => {
                ("rl", self.relation(&statement.left, Relation::RewritesTo, right))
            }
        };
        let mut attributes: Vec<String> = statement.owise.then(|| "owise".into()).into_iter().collect();
        attributes.extend(statement.print.first().map(|_| "print".into()));
        attributes.extend(statement.print.iter().map(|item| match item {
            PrintItem::Text(bytes) => quote(bytes),
            PrintItem::Variable(variable) => self.variable(variable),
        }));
        let conditional = if statement.conditions.is_empty() { "" } else { "c" };
        let label = statement.label.as_ref().map(|label| format!("[{label}] : ")).unwrap_or_default();
        let conditions = self.conditions("if", &statement.conditions);
        format!("{conditional}{keyword} {label}{head}{conditions}{} .", bracketed(&attributes))
    }

    /// Each overload of an operator, with its axioms and precedence.
    pub(crate) fn operator(self, id: SymbolId) -> impl Iterator<Item = String> {
        let (symbol, sorts) = (self.scope.signature.symbol(id), self.scope.sorts());
        symbol.declarations.iter().map(move |declaration| {
            let given = &symbol.attributes;
            let flags = [
                (declaration.ctor, "ctor"),
                (given.assoc, "assoc"),
                (given.comm, "comm"),
                (given.idem, "idem"),
                (given.iter, "iter"),
            ];
            let mut attributes: Vec<String> =
                flags.iter().filter(|flag| flag.0).map(|flag| flag.1.into()).collect();
            attributes.extend(self.scope.mixfix(id).map(|mixfix| format!("prec {}", mixfix.precedence)));
            let domain: String =
                declaration.domain.iter().map(|&sort| format!("{} ", sorts.name(sort))).collect();
            format!(
                "op {} : {domain}-> {}{} .",
                readable(&symbol.name),
                sorts.name(declaration.range),
                bracketed(&attributes)
            )
        })
    }
}

fn bracketed(attributes: &[String]) -> String {
    if attributes.is_empty() { String::new() } else { format!(" [{}]", attributes.join(" ")) }
}
