use crate::damage::{codeword, damaged, distance, message};
use hh_codes::{Code, Decoded, Error, ReedSolomon};
use rand::{RngExt, SeedableRng, rngs::StdRng};

#[test]
fn every_word_decodes_as_by_brute_force() {
    for (chunks, symbols) in [(6, 2), (6, 1), (5, 2), (2, 2)] {
        let code = ReedSolomon::new(3, chunks, symbols).unwrap();
        let book: Vec<_> = (0..1 << (3 * symbols))
            .map(|m| codeword(&code, &[m]))
            .collect();
        for number in 0..9u64.pow(chunks as u32) {
            let digit = |i| Some(number / 9u64.pow(i) % 9).filter(|&digit| digit < 8);
            let word: Vec<_> = (0..chunks as u32).map(digit).collect();
            let nearest = book.iter().zip(0..).find_map(|(candidate, message)| {
                let (errors, erasures) = distance(&word, candidate);
                (2 * errors + erasures <= chunks - symbols)
                    .then(|| Decoded::new(vec![message], errors, erasures))
            });
            assert_eq!(
                code.decode(&word),
                nearest.ok_or(Error::Uncorrectable),
                "{word:?}"
            );
        }
    }
}

#[test]
fn corrects_up_to_the_bound_at_every_width() {
    let mut rng = StdRng::seed_from_u64(1);
    for bits in 2..=16 {
        for _ in 0..40 {
            let chunks = rng.random_range(1..(1usize << bits).min(300));
            let symbols = rng.random_range(1..=chunks);
            let code = ReedSolomon::new(bits, chunks, symbols).unwrap();
            let errors = rng.random_range(0..=(chunks - symbols) / 2);
            let erasures = chunks - symbols - 2 * errors;
            let sent = message(&code, &mut rng);
            let word = damaged(&code, &sent, (errors, erasures), &mut rng);
            assert_eq!(
                code.decode(&word),
                Ok(Decoded::new(sent, errors, erasures)),
                "{code:?}"
            );
        }
    }
}

#[test]
fn agrees_with_the_reed_solomon_crate() {
    let mut rng = StdRng::seed_from_u64(2);
    for (chunks, symbols) in [(12, 8), (40, 9), (255, 223)] {
        let (code, parity) = (
            ReedSolomon::new(8, chunks, symbols).unwrap(),
            chunks - symbols,
        );
        for _ in 0..200 {
            let sent = message(&code, &mut rng);
            let theirs = reed_solomon::Encoder::new(parity).encode(&sent);
            let theirs: Vec<u64> = theirs.iter().map(|&byte| byte.into()).collect();
            assert_eq!(codeword(&code, &sent), theirs);

            let errors = rng.random_range(0..=parity / 2);
            let word = damaged(&code, &sent, (errors, 0), &mut rng);
            let bytes: Vec<u8> = word.iter().map(|chunk| chunk.unwrap() as u8).collect();
            let theirs = reed_solomon::Decoder::new(parity)
                .correct(&bytes, None)
                .unwrap();
            assert_eq!(code.decode(&word).unwrap().message, theirs.data());
        }
    }
}

#[test]
fn codewords_never_change() {
    let key = 0x0123_4567_89ab_cdef_u64.to_le_bytes();
    let parity = |bits, chunks, symbols: usize| {
        let code = ReedSolomon::new(bits, chunks, symbols).unwrap();
        codeword(&code, &key[..bits * symbols / 8]).split_off(symbols)
    };
    let found = [
        parity(8, 12, 8),
        parity(5, 12, 8),
        parity(4, 15, 12),
        parity(16, 6, 4),
    ];
    assert_eq!(
        format!("{found:x?}"),
        "[[6d, 38, 1a, 4f], [4, 14, 10, 8], [5, 7, 2], [183e, 183e]]"
    );
}

#[test]
fn bad_arguments_are_named() {
    let refusal = |bits, chunks, symbols| ReedSolomon::new(bits, chunks, symbols).unwrap_err();
    assert_eq!(
        refusal(17, 4, 2).to_string(),
        "symbol_bits must be from 2 to 16, but is 17"
    );
    assert_eq!(
        refusal(4, 16, 2).to_string(),
        "chunks must be from 1 to 15, but is 16"
    );
    assert!(refusal(4, 8, 9).to_string().starts_with("message_symbols"));

    let code = ReedSolomon::new(5, 4, 2).unwrap();
    let too_wide = Err(Error::MessageTooWide { bits: 10 });
    assert_eq!(code.encode(&[0, 4], &mut [0; 4]), too_wide);
    assert!(matches!(
        code.encode(&[0], &mut [0; 4]),
        Err(Error::Length { found: 1, .. })
    ));
    assert!(matches!(
        code.encode(&[0, 0], &mut [0; 5]),
        Err(Error::Length { found: 5, .. })
    ));
    assert!(matches!(
        code.decode(&[None; 3]),
        Err(Error::Length { found: 3, .. })
    ));
    let too_wide = Err(Error::ChunkTooWide { index: 1, bits: 5 });
    assert_eq!(code.decode(&[None, Some(32), None, None]), too_wide);
}
