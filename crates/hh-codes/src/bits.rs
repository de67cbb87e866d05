//! Fields of 1 to 64 bits in a byte string, least significant bit first.

/// The lowest `width` bits.
pub(crate) fn mask(width: usize) -> u64 {
    u64::MAX >> (64 - width)
}

/// Cuts `bytes` into fields of `width` bits, followed by zeros for ever.
pub(crate) fn unpack(bytes: &[u8], width: usize) -> impl Iterator<Item = u64> {
    let mut bytes = bytes.iter();
    let (mut pending, mut held) = (0u128, 0);
    std::iter::repeat_with(move || {
        while held < width {
            pending |= u128::from(bytes.next().copied().unwrap_or(0)) << held;
            held += 8;
        }
        let field = pending as u64 & mask(width);
        pending >>= width;
        held -= width;
        field
    })
}

/// Joins fields of `width` bits, and pads the last byte with zeros.
pub(crate) fn pack(fields: impl ExactSizeIterator<Item = u64>, width: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity((fields.len() * width).div_ceil(8));
    let (mut pending, mut held) = (0u128, 0);
    for field in fields {
        pending |= u128::from(field) << held;
        held += width;
        while held >= 8 {
            bytes.push(pending as u8);
            pending >>= 8;
            held -= 8;
        }
    }
    if held > 0 {
        bytes.push(pending as u8);
    }
    bytes
}
