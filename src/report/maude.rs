//! The results of a Maude file's commands, as JSON.

use serde_json::{Map, Value, json};

use crate::maude::Event;

/// One object for each command, in order.
pub(crate) fn to_json(seed: u32, events: Vec<Event>) -> Value {
    let mut commands: Vec<Value> = Vec::new();
    for event in events {
        match (event, commands.last_mut()) {
            (Event::Command { verb, module, line, .. }, _) => {
                let mut command = json!({"command": verb, "module": module, "line": line});
                match verb {
                    "search" => (command["solutions"], command["complete"]) = (json!([]), json!(false)),
                    "match" | "xmatch" => command["matches"] = json!([]),
                    _ => {}
                }
                commands.push(command);
            }
            (event, Some(command)) => add(command, event),
            (_, None) => {}
        }
    }
    json!({"format": 1, "seed": seed, "commands": commands})
}

fn add(command: &mut Value, event: Event) {
    let object = |bindings: Vec<(String, String)>| {
        Map::from_iter(bindings.into_iter().map(|(name, value)| (name, value.into())))
    };
    match event {
        Event::Command { .. } | Event::NoMatch => {}
        Event::Result { sort, term, statistics } => {
            (command["sort"], command["term"]) = (sort.into(), term.into());
            statistics.inspect(|statistics| command["rewrites"] = statistics.rewrites.into());
        }
        Event::Matcher { portion, bindings, .. } => {
            push(&mut command["matches"], json!({"bindings": object(bindings), "portion": portion}));
        }
        Event::Solution { state, statistics, bindings, .. } => {
            push(&mut command["solutions"], json!({"state": state, "bindings": object(bindings)}));
            (command["states"], command["complete"]) = (statistics.states.into(), false.into());
        }
        Event::Exhausted { statistics, .. } => {
            (command["states"], command["complete"]) = (statistics.states.into(), true.into());
        }
        Event::Satisfiable(answer) => command["satisfiable"] = answer.into(),
        Event::Text(text) => match &mut command["output"] {
            Value::String(output) => output.push_str(&text),
            unset => *unset = text.into(),
        },
    }
}

fn push(list: &mut Value, item: Value) {
    match list {
        Value::Array(items) => items.push(item),
        unset => *unset = json!([item]),
    }
}
