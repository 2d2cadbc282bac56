//! The page of `sscc smc`.

use super::{Escaped, Page};
use crate::report::smc::{Table, answer, curves, histogram, narrowing, percent, remarks};
use crate::smc::{Study, by_question};

const STYLE: &str =
    ".charts { display: flex; flex-wrap: wrap; gap: 0 24px; } .rows { max-height: 420px; overflow: auto; }";

pub(crate) fn smc_page(title: &str, study: &Study) -> Page {
    let (mut page, alpha) = (Page::new(title), study.alpha());
    page.style(STYLE).facts([
        ("seed", study.seed().to_string()),
        ("runs", study.samples().to_string()),
        ("confidence", percent(alpha)),
    ]);
    if !study.complete() {
        page.headline("Sampling was cut short. These are the estimates so far.");
    }
    if let Some(remark) = &study.remark {
        page.note(remark);
    }
    for rows in by_question(&study.rows()) {
        let first = rows[0].estimate;
        let (heading, charts) = match curves(rows, alpha) {
            Some(chart) => (first.query.clone(), vec![chart]),
            None => (answer(first), vec![histogram(first, alpha), narrowing(first, alpha)]),
        };
        let figures: String =
            charts.iter().map(|chart| format!("<figure>{}</figure>", chart.svg(0.0))).collect();
        page.heading(&heading)
            .html(format_args!("<div class=\"charts\">{figures}</div>"))
            .html(table(&Table::of(rows)));
        for remark in remarks(rows, alpha) {
            page.note(&remark);
        }
    }
    page
}

fn table(Table(lines): &Table) -> String {
    let line = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", Escaped(cell))).collect::<String>()
        )
    };
    format!(
        "<div class=\"rows\"><table>\n{}</table></div>",
        lines.iter().enumerate().map(line).collect::<String>()
    )
}
