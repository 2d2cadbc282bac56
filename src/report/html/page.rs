//! The frame of every report: one file that needs no network.

use std::fmt::{self, Display, Write};

use serde_json::Value;

/// Nothing may be fetched, whatever a user's names hold.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Text made safe for an element or a quoted attribute, in HTML or SVG.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_char('\u{fffd}'),
            _ => f.write_char(c),
        })
    }
}

/// A report in the making. Every argument is plain text, unless it is called `html`.
pub(crate) struct Page {
    title: String,
    body: String,
    styles: Vec<&'static str>,
    scripts: Vec<&'static str>,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        let styles = vec![include_str!("page.css")];
        Self { title: title.into(), body: String::new(), styles, scripts: Vec::new() }
    }

    pub(crate) fn html(&mut self, html: impl Display) -> &mut Self {
        self.body += &format!("{html}\n");
        self
    }

    pub(crate) fn heading(&mut self, text: &str) -> &mut Self {
        self.html(format_args!("<h2>{}</h2>", Escaped(text)))
    }

    /// The answer, in a sentence that stands out.
    pub(crate) fn headline(&mut self, text: &str) -> &mut Self {
        self.html(format_args!("<p class=\"headline\">{}</p>", Escaped(text)))
    }

    pub(crate) fn note(&mut self, text: &str) -> &mut Self {
        self.html(format_args!("<p class=\"note\">{}</p>", Escaped(text)))
    }

    /// A row of named values, such as the seed.
    pub(crate) fn facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, String)>) -> &mut Self {
        self.html("<dl class=\"facts\">");
        for (name, value) in facts {
            self.html(format_args!("<div><dt>{}</dt><dd>{}</dd></div>", Escaped(name), Escaped(&value)));
        }
        self.html("</dl>")
    }

    /// Data for a script, which reads it with `JSON.parse` from the text of the element `id`.
    pub(crate) fn data(&mut self, id: &str, data: &Value) -> &mut Self {
        let inert = data.to_string().replace('<', "\\u003c");
        self.html(format_args!("<script type=\"application/json\" id=\"{}\">{inert}</script>", Escaped(id)))
    }

    pub(crate) fn style(&mut self, css: &'static str) -> &mut Self {
        self.styles.push(css);
        self
    }

    pub(crate) fn script(&mut self, javascript: &'static str) -> &mut Self {
        self.scripts.push(javascript);
        self
    }

    /// The whole file, ending with the command that reproduces it.
    pub(crate) fn finish(&self, command: &str) -> String {
        format!(
            include_str!("page.html"),
            policy = POLICY,
            title = Escaped(&self.title),
            styles = self.styles.concat(),
            body = self.body,
            command = Escaped(command),
            version = env!("CARGO_PKG_VERSION"),
            scripts = self.scripts.concat(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_wherever_they_go() {
        let name = "</script><img src=x>\"'&";
        let mut page = Page::new(name);
        page.heading(name).headline(name).note(name).facts([(name, name.to_owned())]);
        let html = page.data("names", &name.into()).finish(name);
        assert!(!html.contains("<img"));
        assert_eq!(html.matches("&lt;/script&gt;&lt;img src=x&gt;&quot;&#39;&amp;").count(), 8);
    }
}
