//! `sscc smc`.

mod arguments;
mod inputs;
mod pmaude;
mod progress;
mod sweep;

use std::io;
use std::path::Path;

use super::common::{print, say};
use super::{Common, Exit};
use crate::quatex::Program;
use crate::report::html::smc_page;
use crate::report::smc::{DumpWriter, csv, json, plot, text};
use crate::smc::{Cell, Checkpoint, Cluster, Estimates, Session, SmcOptions, Study};
use crate::source::{Error, Result, write_whole};
use crate::system::Sample;
pub(super) use arguments::Smc;
pub(super) use inputs::check_query;
use inputs::{Inputs, Visitor};
pub(super) use pmaude::{ModelFlags, Replay};
use progress::Monitor;

impl Smc {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let cluster = Cluster::join()?;
        #[cfg(feature = "mpi")]
        if let Some(cluster) = cluster.as_ref().filter(|cluster| !cluster.leads()) {
            self.follow(common, cluster);
            return Ok(Exit::Yes);
        }
        if cluster.is_none() && crate::smc::launched_by_mpi() {
            say("warning: this sscc was built without `--features mpi`, so every rank does the whole job");
        }
        if self.csv && common.json {
            return Err(Error::input("--csv and --json cannot be used together"));
        }
        let inputs = Inputs::read(&self, common)?;
        [self.plot.as_deref(), self.report.path()].into_iter().flatten().try_for_each(check_folder)?;
        let study = match &self.dump {
            Some(path) => self.study_into(path, &inputs, cluster.as_ref())?,
            None => self.study(&inputs, cluster.as_ref(), None)?,
        };
        self.report(&study, &inputs, common)?;
        Ok(exit(&study))
    }

    fn study_into(&self, path: &Path, inputs: &Inputs, cluster: Option<&Cluster>) -> Result<Study> {
        let mut study = None;
        let written = write_whole(path, |out| {
            match study.insert(self.study(inputs, cluster, Some(DumpWriter::new(out)))) {
                Ok(_) => Ok(()),
                Err(_) => Err(io::ErrorKind::Other.into()),
            }
        });
        match study {
            Some(Err(error)) => Err(error),
            study => written.and_then(|()| study.expect("the file was filled")),
        }
    }

    fn study(
        &self,
        inputs: &Inputs,
        cluster: Option<&Cluster>,
        mut dump: Option<DumpWriter<'_>>,
    ) -> Result<Study> {
        let options = self.options(inputs);
        options.validate()?;
        inputs.check_sweep()?;
        let mut loaded = inputs.load(0)?;
        let identity = inputs.identity(&loaded, &options);
        let mut checkpoint =
            self.checkpoint.as_ref().map(|path| Checkpoint::open(path, identity.clone())).transpose()?;
        if let Some(runs) = checkpoint.as_ref().map(Checkpoint::runs).filter(|&runs| runs > 0) {
            say(format_args!("resuming after {runs} runs"));
        }
        let monitor = Monitor::start(inputs.interrupt());
        let mut study = Study { swept: inputs.sweep.names(), points: Vec::new(), remark: loaded.remark() };
        for point in 0..inputs.sweep.len() {
            if point > 0 {
                loaded = inputs.load(point)?;
            }
            let values = inputs.sweep.point(point);
            if let Some(dump) = &mut dump {
                dump.begin(&study.swept, &loaded.program.questions)?;
            }
            let mut write = dump.as_mut().map(|dump| |run, cells: &[Cell]| dump.run(&values, run, cells));
            let session = Session {
                pictures: self.plot.is_some() || self.report.is_set(),
                point,
                dump: write.as_mut().map(|write| write as _),
                checkpoint: checkpoint.as_mut(),
                cluster: cluster.map(|cluster| (cluster, &identity)),
            };
            let options = options.clone().on_progress(monitor.hook(inputs.sweep.describe(point)));
            let estimates =
                loaded.visit(Lead(session, &options)).map_err(|error| inputs.sweep.blame(error, point))?;
            study.points.push((values, estimates));
            if study.cancelled() {
                break;
            }
        }
        Ok(study)
    }

    fn report(&self, study: &Study, inputs: &Inputs, common: &Common) -> Result<()> {
        match (common.json, self.csv) {
            (true, _) => print(format_args!("{:#}", json(study)))?,
            (_, true) => print(csv(study))?,
            _ => print(text(study))?,
        }
        if let Some(remark) = study.remark.as_ref().filter(|_| self.csv) {
            say(remark);
        }
        if let Some(path) = &self.plot {
            write_whole(path, |out| out.write_all(plot(study).as_bytes()))?;
        }
        self.report.write(Some(self.seed), || Ok(smc_page(&inputs.title(), study)))
    }

    /// Takes runs for rank 0, which alone prints and writes files.
    #[cfg(feature = "mpi")]
    fn follow(&self, common: &Common, cluster: &Cluster) {
        struct Assist<'a>(&'a Cluster, &'a SmcOptions, crate::smc::Identity);

        impl Visitor for Assist<'_> {
            type Output = ();

            fn visit<S: Sample>(self, system: &S, program: &Program) -> Result<()> {
                self.0.assist(system, program, self.1, self.2)
            }
        }

        cluster.follow(|point| {
            let inputs = Inputs::read(self, common)?;
            let (loaded, options) = (inputs.load(point)?, self.options(&inputs));
            loaded.visit(Assist(cluster, &options, inputs.identity(&loaded, &options)))
        });
    }
}

struct Lead<'a>(Session<'a>, &'a SmcOptions);

impl Visitor for Lead<'_> {
    type Output = Estimates;

    fn visit<S: Sample>(self, system: &S, program: &Program) -> Result<Estimates> {
        self.0.run(system, program, self.1)
    }
}

/// A mistyped folder should be noticed before a long job, not after it.
fn check_folder(path: &Path) -> Result<()> {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(Error::input(format!(
            "cannot write {}: there is no folder {}",
            path.display(),
            folder.display()
        ))),
        None => Ok(()),
    }
}

fn exit(study: &Study) -> Exit {
    let estimates: Vec<_> = study.rows().into_iter().map(|row| row.estimate).collect();
    let unanswered = estimates
        .iter()
        .any(|estimate| estimate.samples == 0 || estimate.details.test.is_some() && estimate.holds.is_none());
    if unanswered || !study.complete() {
        Exit::NoAnswer
    } else if estimates.iter().any(|estimate| estimate.holds == Some(false)) {
        Exit::No
    } else {
        Exit::Yes
    }
}
