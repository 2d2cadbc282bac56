//! Estimates, and the values of single runs, for spreadsheets.

use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::quatex::Question;
use crate::smc::{Cell, Study};
use crate::source::{Error, Result};

/// A user's text, which stays one field and is never taken for a formula.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let guard = if self.0.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        if self.0.contains([',', '"', '\n', '\r']) {
            write!(f, "\"{guard}{}\"", self.0.replace('"', "\"\""))
        } else {
            write!(f, "{guard}{}", self.0)
        }
    }
}

/// All its digits, or nothing if it is not finite.
struct Number(f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            size if !size.is_finite() => Ok(()),
            size if size == 0.0 || (1e-5..1e16).contains(&size) => self.0.fmt(f),
            _ => write!(f, "{:e}", self.0),
        }
    }
}

/// A heading, and a line for each estimate.
pub(crate) fn csv(study: &Study) -> String {
    let mut text: String = study.swept.iter().map(|name| format!("{},", Text(name))).collect();
    text += "query,parameter,mean,sd,lower,upper,samples,discarded,method,converged,holds";
    for row in study.rows() {
        let estimate = row.estimate;
        text.push('\n');
        text.extend(row.point.iter().map(|&value| format!("{},", Number(value))));
        text += &format!("{},", Text(&estimate.query));
        let parameter = estimate.parameter.as_ref().map_or(f64::NAN, |(_, value)| *value);
        let numbers = [parameter, estimate.mean, estimate.sd, estimate.lower, estimate.upper];
        text.extend(numbers.map(|number| format!("{},", Number(number))));
        text += &format!(
            "{},{},{},{},",
            estimate.samples, estimate.discarded, estimate.method, estimate.converged
        );
        text.extend(estimate.holds.map(|holds| holds.to_string()));
    }
    text
}

/// Writes a line for each run: the point of the sweep, the run's number, and its values.
pub(crate) struct DumpWriter<'a> {
    out: &'a mut dyn Write,
    questions: Option<Vec<String>>,
}

impl<'a> DumpWriter<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, questions: None }
    }

    /// Starts a point of the sweep. The first one writes the heading.
    pub(crate) fn begin(&mut self, swept: &[String], questions: &[Question]) -> Result<()> {
        let questions: Vec<String> = questions.iter().map(Question::name).collect();
        match &self.questions {
            Some(first) if *first == questions => Ok(()),
            Some(_) => Err(Error::input("a dump needs the same questions at every point of the sweep")),
            None => {
                let names = swept
                    .iter()
                    .map(String::as_str)
                    .chain(["run"])
                    .chain(questions.iter().map(String::as_str));
                let heading = names.map(|name| Text(name).to_string()).collect::<Vec<_>>().join(",");
                self.questions = Some(questions);
                writeln!(self.out, "{heading}").map_err(failure)
            }
        }
    }

    pub(crate) fn run(&mut self, point: &[f64], run: u64, cells: &[Cell]) -> Result<()> {
        self.line(point, run, cells).map_err(failure)
    }

    fn line(&mut self, point: &[f64], run: u64, cells: &[Cell]) -> io::Result<()> {
        point.iter().try_for_each(|&value| write!(self.out, "{},", Number(value)))?;
        write!(self.out, "{run}")?;
        for cell in cells {
            match *cell {
                Cell::Value(value) => write!(self.out, ",{}", Number(value))?,
                Cell::Discarded => self.out.write_all(b",discard")?,
                Cell::Unasked => self.out.write_all(b",")?,
            }
        }
        writeln!(self.out)
    }
}

fn failure(cause: io::Error) -> Error {
    Error::input(format!("cannot write the dump: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let shown = ["E[ x ]", "E[ f(\"a\", 1) ]", "=1+1"].map(|name| Text(name).to_string());
        assert_eq!(shown, ["E[ x ]", "\"E[ f(\"\"a\"\", 1) ]\"", "'=1+1"]);
    }
}
