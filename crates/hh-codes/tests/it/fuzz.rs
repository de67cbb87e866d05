//! Whatever a decoder is given, it refuses it or tells the truth about its answer.

use crate::damage::{codeword, damaged, distance, message};
use hh_codes::{Code, Error, ReedSolomon, Spielman};
use proptest::prelude::*;
use rand::{SeedableRng, rngs::StdRng};

/// Decodes a codeword of which the given shares, in 256ths, are wrong and then missing.
/// Returns the errors and erasures that the decoder claims, having checked them.
fn decode_damaged(
    code: &impl Code,
    (wrong, erased, seed): (u8, u8, u64),
) -> Result<Option<(usize, usize)>, TestCaseError> {
    let mut rng = StdRng::seed_from_u64(seed);
    let errors = code.chunks() * usize::from(wrong >> (seed % 6)) / 255;
    let erasures = (code.chunks() - errors) * usize::from(erased >> (seed / 6 % 9).min(7)) / 255;
    let word = damaged(code, &message(code, &mut rng), (errors, erasures), &mut rng);
    match code.decode(&word) {
        Ok(decoded) => {
            let claimed = (decoded.errors, decoded.erasures);
            prop_assert_eq!(claimed, distance(&word, &codeword(code, &decoded.message)));
            Ok(Some(claimed))
        }
        Err(error) => {
            prop_assert_eq!(error, Error::Uncorrectable);
            prop_assert!(errors + erasures > 0);
            Ok(None)
        }
    }
}

#[test]
fn reed_solomon_answers_only_within_its_radius() {
    let cases = (2..=10usize, 0..80usize, 0..80usize, any::<(u8, u8, u64)>());
    let check = |(bits, chunks, symbols, damage): (usize, usize, usize, _)| {
        let chunks = 1 + chunks % ((1 << bits) - 1);
        let symbols = 1 + symbols % chunks;
        let code = ReedSolomon::new(bits, chunks, symbols).unwrap();
        if let Some((errors, erasures)) = decode_damaged(&code, damage)? {
            prop_assert!(2 * errors + erasures <= chunks - symbols);
        }
        Ok(())
    };
    workloads::fuzz::runner(2000).run(&cases, check).unwrap();
}

#[test]
fn spielman_reports_the_true_distance() {
    let cases = (
        prop_oneof![8..300usize, 8..2500usize],
        1..=64usize,
        any::<(u8, u8, u64)>(),
    );
    let check = |(bits, chunk_bits, damage)| {
        decode_damaged(&Spielman::new(bits, chunk_bits).unwrap(), damage).map(drop)
    };
    workloads::fuzz::runner(200).run(&cases, check).unwrap();
}

#[test]
fn words_of_any_shape_are_decoded_or_refused() {
    let codes: [Box<dyn Code>; 2] = [
        Box::new(ReedSolomon::new(4, 8, 3).unwrap()),
        Box::new(Spielman::new(8, 4).unwrap()),
    ];
    let chunk = prop::option::of(prop_oneof![20 => 0..16u64, 1 => any::<u64>()]);
    let check = |word: Vec<Option<u64>>| {
        let well_formed = word.len() == 8 && word.iter().flatten().all(|&chunk| chunk < 16);
        for code in &codes {
            let was_read = matches!(code.decode(&word), Ok(_) | Err(Error::Uncorrectable));
            prop_assert_eq!(was_read, well_formed);
        }
        Ok(())
    };
    workloads::fuzz::runner(500)
        .run(&prop::collection::vec(chunk, 6..10), check)
        .unwrap();
}
