//! `sscc repl`.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::common::{print, say};
use super::maude::{RewriteFlags, refuse_definitions, write_event};
use super::{Common, Exit};
use crate::maude::{Event, Interpreter, Reader};
use crate::report::maude::to_json;
use crate::rewrite::Limits;
use crate::source::{Error, ErrorKind, Result, Source};

/// Enter Maude modules and commands one at a time
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc repl theories/queue.maude")]
pub(super) struct Repl {
    /// Maude files to load first
    files: Vec<PathBuf>,
    /// The seed of `random`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
    #[command(flatten)]
    limits: RewriteFlags,
}

impl Repl {
    /// At a terminal an error costs only its own input. From a pipe it also sets the exit code.
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        refuse_definitions(common)?;
        let (interactive, cancel) = (io::stdin().is_terminal(), Arc::new(AtomicBool::new(false)));
        if interactive {
            let cancel = cancel.clone();
            // Without a handler, Ctrl-C would end the session and not just the command.
            ctrlc::set_handler(move || cancel.store(true, Ordering::Relaxed)).ok();
            say(concat!("sscc ", env!("CARGO_PKG_VERSION"), ". Commands end in ` .`; `quit` leaves."));
        }
        let (events, out) = (Rc::new(RefCell::new(Vec::new())), RefCell::new(BufWriter::new(io::stdout())));
        let sink = if common.json {
            Event::collector(&events)
        } else {
            Rc::new(move |event| write_event(&out, &event))
        };
        let limits = Limits { cancel: Some(cancel.clone()), ..self.limits.limits() };
        let mut interpreter = Interpreter::new(self.seed, limits, sink);
        let (mut lines, mut files, mut exit) = (Lines::new(interactive)?, self.files.iter(), Exit::Yes);
        while !interpreter.has_quit() {
            let Some(source) =
                files.next().map(|path| Source::read(path)).or_else(|| lines.input().transpose())
            else {
                break;
            };
            cancel.store(false, Ordering::Relaxed);
            let outcome = interpreter.run(&source?);
            if !events.borrow().is_empty() {
                print(to_json(self.seed, events.take()))?;
            }
            match outcome {
                Ok(()) => {}
                Err(error) if interactive => say(error),
                Err(error) if error.kind() == ErrorKind::Cancelled => break,
                Err(error) => {
                    exit = if error.kind() == ErrorKind::Input { Exit::BadInput } else { Exit::NoAnswer };
                    say(error);
                }
            }
        }
        Ok(exit)
    }
}

struct Lines {
    editor: DefaultEditor,
    interactive: bool,
    history: Option<PathBuf>,
}

impl Lines {
    fn new(interactive: bool) -> Result<Self> {
        let mut editor = DefaultEditor::new().map_err(unreadable)?;
        let history = std::env::home_dir().filter(|_| interactive).map(|home| home.join(".sscc_history"));
        // There may be no history yet, and a session works without one.
        history.as_ref().and_then(|path| editor.load_history(path).ok());
        Ok(Self { editor, interactive, history })
    }

    /// Lines up to the end of a module or a command. `None` is the end of the input.
    fn input(&mut self) -> Result<Option<Source>> {
        let mut text = String::new();
        loop {
            let prompt = if text.is_empty() { "sscc> " } else { "    > " };
            match self.editor.readline(if self.interactive { prompt } else { "" }) {
                Ok(line) => text.extend([&line, "\n"]),
                Err(ReadlineError::Interrupted) => text.clear(),
                Err(ReadlineError::Eof) => {
                    return Ok((!text.is_empty()).then(|| Source::new("<input>", &text)));
                }
                Err(cause) => return Err(unreadable(cause)),
            }
            let source = Source::new("<input>", &text);
            if !Reader::is_unfinished(&source) {
                self.editor.add_history_entry(text.trim_end()).map_err(unreadable)?;
                self.history.as_ref().and_then(|path| self.editor.append_history(path).ok());
                return Ok(Some(source));
            }
        }
    }
}

fn unreadable(cause: ReadlineError) -> Error {
    Error::input(format!("cannot read the input: {cause}"))
}
