/// Why a sketch refused a request. The sketch is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range.
    #[error("{name} must be {expected}, not {found}")]
    InvalidParameter {
        /// The parameter.
        name: &'static str,
        /// What it may be.
        expected: String,
        /// What it was.
        found: String,
    },
    /// Two sketches cannot be combined, because they were made differently.
    #[error("the sketches differ in {name}: {left} against {right}")]
    Mismatch {
        /// The first parameter that differs.
        name: &'static str,
        /// Its value in the receiving sketch.
        left: u64,
        /// Its value in the other.
        right: u64,
    },
    /// A counter would leave the range of an `i64`.
    #[error("a counter would overflow 64 bits")]
    Overflow,
    /// A strict-turnstile sketch holds a negative counter, so some key's total is negative.
    #[error("a key's total is negative, which a strict-turnstile sketch does not allow")]
    NegativeTotal,
    /// A threshold search gave up, because the threshold is too low for the sketch's size.
    #[error("more than {limit} nodes of one level reach the threshold")]
    TooManyHeavy {
        /// How many nodes a level may keep.
        limit: usize,
    },
}

/// Refuses the parameter `name`, of value `found`, unless it is `valid`.
pub(crate) fn require(
    valid: bool,
    name: &'static str,
    expected: impl std::fmt::Display,
    found: impl std::fmt::Display,
) -> Result<(), Error> {
    if valid {
        return Ok(());
    }
    Err(Error::InvalidParameter {
        name,
        expected: expected.to_string(),
        found: found.to_string(),
    })
}

/// Refuses the parameter `name` unless it is between 1 and `most`.
pub(crate) fn require_count(name: &'static str, found: usize, most: usize) -> Result<(), Error> {
    let valid = (1..=most).contains(&found);
    require(valid, name, format_args!("from 1 to {most}"), found)
}
