//! The soft-decision decoders, against a shift register and against brute force.

use hh_codes::soft::{Convolutional, OrderedStatistics};
use hh_codes::{Code, ReedSolomon};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// ±1 for a bit, plus roughly Gaussian noise of this deviation.
fn noisy(bit: bool, deviation: f32, rng: &mut StdRng) -> f32 {
    let noise: f32 = (0..12).map(|_| rng.random::<f32>() - 0.5).sum();
    deviation * noise + if bit { 1.0 } else { -1.0 }
}

#[test]
fn the_convolutional_encoder_is_a_circular_shift_register() {
    let (mut rng, mut code) = (StdRng::seed_from_u64(1), Convolutional::new());
    for length in [100, 0, 1, 2, 7, 8, 12, 31, 32, 33, 64, 65] {
        let message: Vec<u8> = (0..length).map(|_| rng.random()).collect();
        let words = message.len().div_ceil(2);
        let input = |step: usize| {
            let (word, bit) = (step % words, step / words % 16);
            u16::from(message.get(2 * word + bit / 8).unwrap_or(&0) >> (bit % 8) & 1)
        };
        let mut expected = vec![0; 2 * words];
        for step in 0..16 * words {
            for (half, taps) in [[0, 3, 4, 5, 6], [0, 1, 3, 4, 6]].into_iter().enumerate() {
                let bit = taps
                    .iter()
                    .fold(0, |sum, back| sum ^ input(step + 16 * words - back));
                expected[half * words + step % words] |= bit << (step / words);
            }
        }
        code.push(&message);
        code.push(&message);
        assert_eq!(code.encode(), expected.repeat(2), "{length} bytes");
    }
}

#[test]
fn viterbi_corrects_noise_that_flips_one_bit_in_thirty() {
    let (mut rng, mut code) = (StdRng::seed_from_u64(2), Convolutional::new());
    for length in [8, 10, 40, 200].repeat(10) {
        let message: Vec<u8> = (0..length).map(|_| rng.random()).collect();
        let receive =
            |word: &u16| std::array::from_fn(|bit| noisy(word >> bit & 1 == 1, 0.55, &mut rng));
        code.push(&message);
        let soft: Vec<_> = code.encode().iter().map(receive).collect();
        assert_eq!(Convolutional::decode(&soft).unwrap(), message);
    }
    assert!(Convolutional::decode(&[[0.0; 16]]).is_err());
}

#[test]
fn ordered_statistics_finds_the_best_word_of_brute_force() {
    let code = ReedSolomon::new(4, 7, 3).unwrap();
    let decoder = OrderedStatistics::new(&code).unwrap();
    let words: Vec<u128> = (0..1u16 << 12)
        .map(|message| {
            let mut chunks = [0; 7];
            code.encode(&message.to_le_bytes(), &mut chunks).unwrap();
            chunks
                .iter()
                .rfold(0, |word, &chunk| word << 4 | u128::from(chunk))
        })
        .collect();
    let accept = |word: u128| !word.is_multiple_of(3);
    let mut rng = StdRng::seed_from_u64(3);
    for _ in 0..100 {
        let sent = words[rng.random_range(0..words.len())];
        let soft: Vec<f32> = (0..28)
            .map(|bit| noisy(sent >> bit & 1 == 1, 1.0, &mut rng))
            .collect();
        let cost = |word: u128| -> f32 {
            (0..28)
                .filter(|&bit| (word >> bit & 1 == 1) != (soft[bit] > 0.0))
                .map(|bit| soft[bit].abs())
                .sum()
        };
        let mut ranked: Vec<_> = words
            .iter()
            .filter(|&&word| accept(word))
            .map(|&word| (cost(word), word))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert_eq!(
            decoder.decode(&soft, 100.0, usize::MAX, accept),
            Ok(ranked[0].1)
        );
        assert!(
            decoder
                .decode(&soft, ranked[0].0 - 0.01, usize::MAX, accept)
                .is_err()
        );
    }
}

mod fuzz {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn any_soft_bits_give_a_codeword_or_an_error() {
        let code = ReedSolomon::new(8, 12, 8).unwrap();
        let decoder = OrderedStatistics::new(&code).unwrap();
        let bit = prop_oneof![9 => -4f32..4.0, 1 => any::<u32>().prop_map(f32::from_bits)];
        let check = |soft: Vec<f32>| {
            if let Ok(found) = decoder.decode(&soft, 1e9, 500, |_| true) {
                let (bytes, mut chunks) = (found.to_le_bytes(), [0; 12]);
                code.encode(&bytes[..8], &mut chunks).unwrap();
                prop_assert_eq!(&chunks.map(|chunk| chunk as u8), &bytes[..12]);
            }
            prop_assert_eq!(Convolutional::decode(soft.as_chunks().0).unwrap().len(), 6);
            Ok(())
        };
        workloads::fuzz::runner(200)
            .run(&prop::collection::vec(bit, 96), check)
            .unwrap();
    }
}
