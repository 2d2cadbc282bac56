//! Durations: the twelve laws, and the parameters that each admits.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::constraint::decimal;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Duration {
    Constant(BigRational),
    /// With parameters that are valid, and that leave it some spread.
    Random(Law, Vec<BigRational>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Law {
    Norm,
    Exp,
    Unif,
    Gam,
    Weib,
    Chi,
    Log,
    Erlang,
    F,
    Geom,
    Pascal,
    Pareto,
}

/// What a parameter may be.
#[derive(Clone, Copy)]
enum Domain {
    Any,
    NotNegative,
    Positive,
    Count,
    Chance,
}

/// Durations are sampled in floating point, so their parameters must keep well within its range.
const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

impl Domain {
    /// What `value` should have been, if it is not.
    fn violated_by(self, value: &BigRational) -> Option<&'static str> {
        let (holds, demand) = match self {
            Self::Any => (true, ""),
            Self::NotNegative => (!value.is_negative(), "0 or more"),
            Self::Positive => (value.is_positive(), "more than 0"),
            Self::Count => (value.is_positive() && value.is_integer(), "a whole number from 1"),
            Self::Chance => {
                (value.is_positive() && *value <= BigRational::one(), "more than 0 and at most 1")
            }
        };
        let in_range = value.is_zero() || MAGNITUDES.contains(&float(value).abs());
        [(holds, demand), (in_range, "between 1e-100 and 1e100 in size")]
            .into_iter()
            .find(|check| !check.0)
            .map(|check| check.1)
    }
}

/// The nearest floating-point number.
pub(crate) fn float(value: &BigRational) -> f64 {
    value.to_f64().expect("a rational is never NaN")
}

impl Law {
    pub(super) const ALL: [Self; 12] = [
        Self::Norm,
        Self::Exp,
        Self::Unif,
        Self::Gam,
        Self::Weib,
        Self::Chi,
        Self::Log,
        Self::Erlang,
        Self::F,
        Self::Geom,
        Self::Pascal,
        Self::Pareto,
    ];

    pub(crate) fn name(self) -> &'static str {
        self.signature().0
    }

    fn signature(self) -> (&'static str, &'static [(&'static str, Domain)]) {
        use Domain::{Any, Chance, Count, NotNegative, Positive};
        match self {
            Self::Norm => ("Norm", &[("mean", Any), ("sd", NotNegative)]),
            Self::Exp => ("Exp", &[("rate", Positive)]),
            Self::Unif => ("Unif", &[("low", Any), ("high", Any)]),
            Self::Gam => ("Gam", &[("shape", Positive), ("scale", Positive)]),
            Self::Weib => ("Weib", &[("scale", Positive), ("shape", Positive)]),
            Self::Chi => ("Chi", &[("k", Positive)]),
            Self::Log => ("Log", &[("mu", Any), ("sigma", NotNegative)]),
            Self::Erlang => ("Erlang", &[("k", Count), ("rate", Positive)]),
            Self::F => ("F", &[("m", Positive), ("n", Positive)]),
            Self::Geom => ("Geom", &[("p", Chance)]),
            Self::Pascal => ("Pascal", &[("r", Count), ("p", Chance)]),
            Self::Pareto => ("Pareto", &[("scale", Positive), ("shape", Positive)]),
        }
    }

    pub(super) fn arity(self) -> usize {
        self.signature().1.len()
    }

    /// As the manual writes it, such as `Norm(mean, sd)`.
    pub(super) fn usage(self) -> String {
        let (name, parameters) = self.signature();
        format!("{name}({})", parameters.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", "))
    }
}

impl Duration {
    /// What the root inherits: `Norm(1.0, 0.2)`.
    pub(super) fn standard() -> Self {
        Self::Random(Law::Norm, vec![BigRational::one(), BigRational::new(1.into(), 5.into())])
    }

    pub(super) fn constant(value: BigRational) -> Result<Self, String> {
        match Domain::NotNegative.violated_by(&value) {
            Some(demand) => Err(format!("a duration must be {demand}, but this is {}", decimal(&value))),
            None => Ok(Self::Constant(value)),
        }
    }

    /// Takes as many values as the law has parameters. The error says which is wrong, and why.
    pub(super) fn random(law: Law, values: Vec<BigRational>) -> Result<Self, (usize, String)> {
        for (at, ((name, domain), value)) in law.signature().1.iter().zip(&values).enumerate() {
            if let Some(demand) = domain.violated_by(value) {
                return Err((
                    at,
                    format!("`{name}` in `{}` must be {demand}, but it is {}", law.usage(), decimal(value)),
                ));
            }
        }
        let fixed = |value: &BigRational| Self::Constant(value.clone().max(BigRational::zero()));
        Ok(match (law, values.as_slice()) {
            (Law::Unif, [low, high]) if low > high => {
                return Err((1, format!("`high` in `{}` must be at least `low`", law.usage())));
            }
            (Law::Unif, [low, high]) if low == high || !high.is_positive() => fixed(high),
            (Law::Norm, [mean, sd]) if sd.is_zero() => fixed(mean),
            (Law::Geom | Law::Pascal, [.., p]) if p.is_one() => fixed(&BigRational::zero()),
            _ => Self::Random(law, values),
        })
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => f.write_str(&decimal(value)),
            Self::Random(law, values) => {
                write!(f, "{}({})", law.name(), values.iter().map(decimal).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
