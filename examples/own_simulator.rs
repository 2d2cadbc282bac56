//! Gives a simulator of your own `smc` and `search`, by implementing the two traits.
//!
//! A gambler with 3 coins bets one at a time, until ruined or holding 10.

use sscc::{
    Error, ErrorKind, Explore, Observation, Query, Result, Sample, SearchOptions, SmcOptions, Stream, search,
    smc,
};

const START: u32 = 3;
const TARGET: u32 = 10;

struct Gambler {
    chance_to_win: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Bet {
    Won,
    Lost,
}

/// The coins after a bet, unless the game is over.
fn after(coins: u32, bet: Bet) -> Option<u32> {
    (0 < coins && coins < TARGET).then(|| if bet == Bet::Won { coins + 1 } else { coins - 1 })
}

fn property(name: &str) -> Result<fn(u32) -> bool> {
    match name.trim() {
        "rich" => Ok(|coins| coins == TARGET),
        "ruined" => Ok(|coins| coins == 0),
        "past_target" => Ok(|coins| coins > TARGET),
        other => Err(Error::new(ErrorKind::Input, format!("a gambler has no property `{other}`"))),
    }
}

#[derive(Default)]
struct Game {
    coins: u32,
    bets: u32,
}

impl Sample for Gambler {
    type Run = Game;
    type Probe = fn(u32) -> bool;

    fn new_run(&self) -> Result<Game> {
        Ok(Game::default())
    }

    fn probe(&self, observation: Observation<'_>) -> Result<Self::Probe> {
        match observation {
            Observation::Text(name) => property(name),
            _ => Err(Error::new(ErrorKind::Input, "a gambler's properties have names, not numbers")),
        }
    }

    fn start(&self, game: &mut Game, _: &mut Stream) -> Result<()> {
        *game = Game { coins: START, bets: 0 };
        Ok(())
    }

    fn step(&self, game: &mut Game, stream: &mut Stream) -> Result<bool> {
        let bet = if stream.uniform() < self.chance_to_win { Bet::Won } else { Bet::Lost };
        let Some(coins) = after(game.coins, bet) else { return Ok(false) };
        *game = Game { coins, bets: game.bets + 1 };
        Ok(true)
    }

    fn time(&self, game: &mut Game) -> Result<f64> {
        Ok(game.bets.into())
    }

    fn observe(&self, game: &mut Game, holds: &Self::Probe, _: &Stream) -> Result<f64> {
        Ok(holds(game.coins).into())
    }
}

impl Explore for Gambler {
    type State = u32;
    type Action = Bet;
    type Proposition = fn(u32) -> bool;
    type Worker = ();

    fn new_worker(&self) -> Result<()> {
        Ok(())
    }

    fn initial(&self, _: &mut ()) -> Result<u32> {
        Ok(START)
    }

    fn successors(&self, _: &mut (), &coins: &u32, next: &mut Vec<(Bet, u32)>) -> Result<()> {
        next.extend([Bet::Won, Bet::Lost].into_iter().filter_map(|bet| Some((bet, after(coins, bet)?))));
        Ok(())
    }

    fn proposition(&self, name: &str) -> Result<Self::Proposition> {
        property(name)
    }

    fn test(&self, _: &mut (), &coins: &u32, holds: &Self::Proposition) -> Result<bool> {
        Ok(holds(coins))
    }
}

fn main() -> Result<()> {
    let gambler = Gambler { chance_to_win: 0.5 };

    let ruin = search(&gambler, "ruined", &SearchOptions::new())?;
    println!("The shortest way to ruin:\n{}", ruin.assert_reachable().trace());
    search(&gambler, "past_target", &SearchOptions::new())?.assert_unreachable();

    // In a fair game the chance is 3/10, and the mean number of coins never changes.
    let gambler = gambler.observing("coins", |game| Ok(game.coins.into()));
    let estimates =
        smc(&gambler, &Query::parse("P[ F rich ]; E[ coins at 20 ]")?, &SmcOptions::new().alpha(0.001))?;
    println!("{estimates}");
    assert!(estimates.queries[0].contains(0.3) && estimates.queries[1].contains(3.0));
    Ok(())
}

#[test]
fn the_example_runs() -> Result<()> {
    main()
}
