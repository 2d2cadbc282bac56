//! Estimates for programs. A number that is not finite becomes `null`.

use serde_json::{Map, Value, json};

use crate::smc::{Row, Study};

pub(crate) fn json(study: &Study) -> Value {
    json!({
        "format": 1,
        "seed": study.seed(),
        "alpha": study.alpha(),
        "samples": study.samples(),
        "interrupted": study.cancelled(),
        "note": study.remark,
        "queries": study.rows().into_iter().map(query).collect::<Vec<_>>(),
    })
}

fn query(row: Row<'_>) -> Value {
    let estimate = row.estimate;
    let parameters: Map<_, _> =
        row.coordinates().map(|(name, value)| (name.to_owned(), value.into())).collect();
    let mut query = json!({
        "query": estimate.query,
        "parameter": row.coordinates().next_back().map(|(_, value)| value),
        "parameters": parameters,
        "mean": estimate.mean,
        "sd": estimate.sd,
        "lower": estimate.lower,
        "upper": estimate.upper,
        "samples": estimate.samples,
        "discarded": estimate.discarded,
        "method": estimate.method.to_string(),
        "converged": estimate.converged,
    });
    if let Some(terms) = estimate.details.test {
        query["holds"] = json!(estimate.holds);
        query["beta"] = json!(terms.beta);
        query["indifference"] = json!(terms.indifference);
    }
    if let Some(level) = estimate.details.quantile {
        query["quantile"] = json!(level);
    }
    if let Some(length) = estimate.warm_up {
        query["warm_up"] = json!(length);
    }
    query
}
