//! Random messages, and random damage to their codewords.

use hh_codes::Code;
use rand::{RngExt, rngs::StdRng, seq::SliceRandom};

pub fn message(code: &impl Code, rng: &mut StdRng) -> Vec<u8> {
    let bits = code.message_bits();
    let byte = |i: usize| rng.random::<u8>() >> (8 * (i + 1)).saturating_sub(bits);
    (0..bits.div_ceil(8)).map(byte).collect()
}

pub fn codeword(code: &impl Code, message: &[u8]) -> Vec<u64> {
    let mut chunks = vec![u64::MAX; code.chunks()];
    code.encode(message, &mut chunks).unwrap();
    chunks
}

/// The codeword of `message` with exactly so many wrong and missing chunks.
pub fn damaged(
    code: &impl Code,
    message: &[u8],
    (errors, erasures): (usize, usize),
    rng: &mut StdRng,
) -> Vec<Option<u64>> {
    let mut word: Vec<_> = codeword(code, message).into_iter().map(Some).collect();
    let mut places: Vec<_> = (0..word.len()).collect();
    places.shuffle(rng);
    for &place in &places[..errors] {
        let noise = rng.random_range(1..=u64::MAX >> (64 - code.chunk_bits()));
        word[place] = word[place].map(|chunk| chunk ^ noise);
    }
    for &place in &places[errors..errors + erasures] {
        word[place] = None;
    }
    word
}

/// The errors and erasures that separate `received` from `codeword`.
pub fn distance(received: &[Option<u64>], codeword: &[u64]) -> (usize, usize) {
    let wrong = |(got, sent): &(&Option<u64>, &u64)| got.is_some_and(|got| got != **sent);
    let errors = received.iter().zip(codeword).filter(wrong).count();
    (errors, received.iter().filter(|c| c.is_none()).count())
}
