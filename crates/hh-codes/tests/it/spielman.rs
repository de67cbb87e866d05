use crate::damage::{codeword, damaged, message};
use hh_codes::{Code, Decoded, Error, Spielman};
use rand::{RngExt, SeedableRng, rngs::StdRng};

#[test]
fn round_trips_at_rate_one_quarter_around_every_block_size() {
    let mut rng = StdRng::seed_from_u64(1);
    let boundaries = [256, 1024, 2048, 4096]
        .into_iter()
        .flat_map(|bits| bits - 1..=bits + 1);
    for bits in (8..80).chain(boundaries) {
        let code = Spielman::new(bits, rng.random_range(1..=64)).unwrap();
        let length = code.chunks() * code.chunk_bits();
        assert!(
            (4 * bits..4 * bits + bits / 8 + 64).contains(&length),
            "{code:?}"
        );
        let sent = message(&code, &mut rng);
        let word = damaged(&code, &sent, (0, 0), &mut rng);
        assert_eq!(code.decode(&word), Ok(Decoded::new(sent, 0, 0)), "{code:?}");
    }
}

#[test]
fn corrects_every_single_wrong_bit() {
    let mut rng = StdRng::seed_from_u64(2);
    for bits in (8..=70).chain([300]) {
        let code = Spielman::new(bits, 1).unwrap();
        let sent = message(&code, &mut rng);
        for place in 0..code.chunks() {
            let mut word = damaged(&code, &sent, (0, 0), &mut rng);
            word[place] = word[place].map(|bit| bit ^ 1);
            assert_eq!(
                code.decode(&word),
                Ok(Decoded::new(sent.clone(), 1, 0)),
                "{code:?}"
            );
        }
    }
}

#[test]
fn corrects_a_constant_share_of_errors_and_erasures() {
    let mut rng = StdRng::seed_from_u64(3);
    for (bits, chunk_bits) in [(1 << 10, 1), (5000, 13), (1 << 15, 64)] {
        let code = Spielman::new(bits, chunk_bits).unwrap();
        for (wrong, erased) in [(1, 0), (5, 0), (0, 33), (2, 15)] {
            let (errors, erasures) = (code.chunks() * wrong / 100, code.chunks() * erased / 100);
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
fn corrects_a_burst_wherever_it_falls() {
    let code = Spielman::new(4096, 8).unwrap();
    let sent = message(&code, &mut StdRng::seed_from_u64(4));
    let burst = code.chunks() / 20;
    for start in (0..=code.chunks() - burst).step_by(61) {
        let mut word: Vec<_> = codeword(&code, &sent).into_iter().map(Some).collect();
        word[start..start + burst]
            .iter_mut()
            .flatten()
            .for_each(|chunk| *chunk ^= 0xff);
        assert_eq!(code.decode(&word), Ok(Decoded::new(sent.clone(), burst, 0)));
    }
}

#[test]
fn past_its_reach_the_decoder_says_so() {
    let mut rng = StdRng::seed_from_u64(5);
    let code = Spielman::new(1024, 1).unwrap();
    let mut refusals = 0;
    for percent in (6..=50).cycle().take(180) {
        let sent = message(&code, &mut rng);
        let word = damaged(&code, &sent, (code.chunks() * percent / 100, 0), &mut rng);
        match code.decode(&word) {
            Ok(decoded) => assert_eq!(decoded.message, sent),
            Err(error) => refusals += usize::from(error == Error::Uncorrectable),
        }
    }
    assert!(refusals >= 160, "{refusals}");
}

#[test]
fn erasures_alone_never_give_a_wrong_message() {
    let mut rng = StdRng::seed_from_u64(6);
    let code = Spielman::new(16, 1).unwrap();
    for erasures in (0..=code.chunks()).cycle().take(3000) {
        let sent = message(&code, &mut rng);
        match code.decode(&damaged(&code, &sent, (0, erasures), &mut rng)) {
            Ok(decoded) => assert_eq!(decoded.message, sent),
            Err(_) => assert!(erasures > 3),
        }
    }
}

#[test]
fn codewords_never_change() {
    let digest = |bits: usize| {
        let message: Vec<u8> = (1..=bits / 8).map(|i| (i * 37) as u8).collect();
        let chunks = codeword(&Spielman::new(bits, 16).unwrap(), &message);
        chunks.iter().fold(0u64, |digest, chunk| {
            (digest ^ chunk).wrapping_mul(0x100_0000_01b3)
        })
    };
    assert_eq!(
        format!("{:x?}", [64, 512, 1024, 10_000].map(digest)),
        "[d957b0a8b4731448, 3296b75ae41edc0c, f8ecd71eaf139317, 1c9b5ab18d4b41a3]"
    );
}

#[test]
fn bad_sizes_are_named() {
    let refusal = |bits, chunk_bits| Spielman::new(bits, chunk_bits).unwrap_err().to_string();
    assert_eq!(
        refusal(7, 8),
        "message_bits must be from 8 to 16777216, but is 7"
    );
    assert_eq!(
        refusal(64, 65),
        "chunk_bits must be from 1 to 64, but is 65"
    );
}
