//! The spaces of a model, their durations, and what starts in each.

use rustc_hash::FxHashMap;

use super::graph::{Builder, Context};
use super::scope::Expand;
use crate::calculus::syntax::{self, Item, Part, Term, TermKind};
use crate::calculus::{AgentId, Duration, DurationId, ProcessId, Space, SpaceId};
use crate::source::Result;

const PARTS_OF_A_SPACE: u64 = 8;

pub(super) struct Layout {
    pub(super) spaces: Vec<Space>,
    pub(super) children: FxHashMap<(SpaceId, AgentId), SpaceId>,
    pub(super) durations: Vec<Duration>,
    pub(super) starts: Vec<(SpaceId, ProcessId)>,
    known_durations: FxHashMap<Duration, DurationId>,
    /// The durations that each declared space sets itself.
    declared: FxHashMap<SpaceId, [Option<DurationId>; 4]>,
}

impl Layout {
    pub(super) fn new() -> Self {
        Self {
            spaces: vec![Space::default()],
            children: FxHashMap::default(),
            durations: Vec::new(),
            starts: Vec::new(),
            known_durations: FxHashMap::default(),
            declared: FxHashMap::default(),
        }
    }

    pub(super) fn start(
        &mut self,
        builder: &mut Builder,
        space: SpaceId,
        process: &syntax::Process,
    ) -> Result<()> {
        self.starts.push((space, builder.process(process, Context::default())?));
        Ok(())
    }

    pub(super) fn declare(&mut self, builder: &mut Builder, path: &Term, parts: &[Item<Part>]) -> Result<()> {
        let space = self.space(builder, path)?;
        if self.declared.contains_key(&space) {
            return Err(builder.scope.error(path.span, "this space is declared twice"));
        }
        let mut timing = [None; 4];
        builder.expand(parts, &mut |builder, part| match part {
            Part::Store(formula) => {
                builder.formula(formula).map(|formula| self.spaces[space.index()].store.push(formula))
            }
            Part::Run(process) => self.start(builder, space, process),
            Part::Time(settings) => settings.iter().try_for_each(|(timed, term)| {
                match timing[*timed as usize].replace(self.duration(builder.scope.duration(term)?)) {
                    Some(_) => Err(builder
                        .scope
                        .error(term.span, format!("the duration of `{}` is set twice", timed.keyword()))),
                    None => Ok(()),
                }
            }),
        })?;
        self.declared.insert(space, timing);
        Ok(())
    }

    /// The space at `path`, which is made with its ancestors if it is new.
    fn space(&mut self, builder: &mut Builder, path: &Term) -> Result<SpaceId> {
        let (base, agents) = super::segments(path);
        if !matches!(base.kind, TermKind::Root) {
            return Err(builder
                .scope
                .error(path.span, "a path must end in `root`")
                .help("paths read innermost first, as in `0.1.root`"));
        }
        agents.iter().rev().try_fold(SpaceId::ROOT, |parent, agent| {
            let agent = builder.scope.agent(agent)?;
            let new = SpaceId(self.spaces.len() as u32);
            let space = *self.children.entry((parent, agent)).or_insert(new);
            if space == new {
                self.spaces.push(Space { parent, agent, ..Space::default() });
                builder.scope.spend(PARTS_OF_A_SPACE, path.span)?;
            }
            Ok(space)
        })
    }

    fn duration(&mut self, duration: Duration) -> DurationId {
        *self.known_durations.entry(duration).or_insert_with_key(|duration| {
            self.durations.push(duration.clone());
            DurationId(self.durations.len() as u32 - 1)
        })
    }

    /// Gives each space the durations that it does not set itself.
    pub(super) fn inherit(&mut self) {
        for index in 0..self.spaces.len() {
            let own = self.declared.get(&SpaceId(index as u32)).copied().unwrap_or_default();
            let inherited = (index > 0).then(|| self.spaces[self.spaces[index].parent.index()].timing);
            self.spaces[index].timing = std::array::from_fn(|timed| {
                own[timed]
                    .or(inherited.map(|timing| timing[timed]))
                    .unwrap_or_else(|| self.duration(Duration::standard()))
            });
        }
    }
}
