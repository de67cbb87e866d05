//! Distinct keys, one for each rank.

/// How the keys of a workload relate to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyShape {
    /// Spread over all 64 bits.
    Random,
    /// 0, 1, 2 and so on.
    Consecutive,
    /// The same top 32 bits in every key.
    SharedPrefix,
    /// The first 64 ranks differ from one key in one bit each; the rest follow a Gray code.
    OneBitApart,
}

impl KeyShape {
    /// Every shape.
    pub const ALL: [Self; 4] = [
        Self::Random,
        Self::Consecutive,
        Self::SharedPrefix,
        Self::OneBitApart,
    ];

    /// The key of a rank below 2^32. Distinct ranks give distinct keys.
    pub fn key(self, rank: u64, seed: u64) -> u64 {
        let base = scramble(seed);
        match self {
            Self::Random => scramble(rank ^ base),
            Self::Consecutive => rank,
            Self::SharedPrefix => base << 32 | u64::from((rank as u32).wrapping_mul(0x9e37_79b1)),
            Self::OneBitApart if rank < 64 => base ^ 1 << rank,
            Self::OneBitApart => base ^ (rank ^ rank >> 1) ^ 3 << 62,
        }
    }
}

/// A 40-byte key shaped like a URL path, distinct for each `key`.
pub fn text_key(key: u64) -> String {
    format!("/api/v2/customers/{key:016x}/cart/")
}

fn scramble(x: u64) -> u64 {
    let x = (x ^ x >> 33)
        .wrapping_add(1)
        .wrapping_mul(0xff51_afd7_ed55_8ccd);
    let x = (x ^ x >> 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    x ^ x >> 33
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn keys_are_distinct_and_text_keys_are_forty_bytes() {
        for shape in KeyShape::ALL {
            let keys: HashSet<u64> = (0..5000).map(|rank| shape.key(rank, 7)).collect();
            assert_eq!(keys.len(), 5000, "{shape:?}");
        }
        assert_eq!(text_key(1).len(), 40);
    }
}
