//! The speed of the codes, and how much damage Spielman's corrects.

use super::least_time::least_time;
use crate::results::Table;
use anyhow::{Result, ensure};
use hh_codes::{Code, ReedSolomon, Spielman};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::SliceRandom};
use std::hint::black_box;

const COMMAND: &str = "cargo xtask codes";

#[derive(Clone, Copy)]
enum Damage {
    /// Chunks at random places get another value.
    Errors,
    /// A run of chunks has every bit inverted.
    Burst,
    Erasures,
}

struct Sample {
    message: Vec<u8>,
    received: Vec<Option<u64>>,
}

pub fn run(_: &[String]) -> Result<()> {
    let rng = &mut StdRng::seed_from_u64(1);
    spielman_time(rng)?;
    spielman_reach(rng)?;
    short_codes(rng)
}

fn spielman_time(rng: &mut StdRng) -> Result<()> {
    let header = [
        "Message bits",
        "Build",
        "Encode",
        "Decode, undamaged",
        "Decode, 3% errors",
        "Decode, 25% erasures",
    ];
    let mut table = Table::new("spielman-time", COMMAND, &header);
    for bits in (10..=20).step_by(2).map(|power| 1 << power) {
        let code = Spielman::new(bits, 8)?;
        let (calls, chunks) = ((1 << 20) / bits, code.chunks());
        let mut seconds = vec![least_time(calls, || {
            Ok(black_box(Spielman::new(bits, 8)).map(drop)?)
        })?];
        seconds.push(encode_time(&code, calls, rng)?);
        for (damage, percent) in [
            (Damage::Errors, 0),
            (Damage::Errors, 3),
            (Damage::Erasures, 25),
        ] {
            seconds.push(decode_time(
                &code,
                calls,
                (damage, chunks * percent / 100),
                rng,
            )?);
        }
        let per_bit = seconds
            .iter()
            .map(|seconds| format!("{:.1}", seconds * 1e9 / bits as f64));
        table.push([bits.to_string()].into_iter().chain(per_bit));
    }
    table.save()
}

fn spielman_reach(rng: &mut StdRng) -> Result<()> {
    let header = [
        "Message bits",
        "Trials",
        "Random errors",
        "One burst",
        "Erasures",
        "Wrong answers",
    ];
    let mut table = Table::new("spielman-reach", COMMAND, &header);
    for (bits, trials) in [
        (1 << 6, 100),
        (1 << 8, 100),
        (1 << 10, 100),
        (1 << 14, 20),
        (1 << 17, 4),
        (1 << 20, 1),
    ] {
        let code = Spielman::new(bits, 1)?;
        let mut row = vec![bits.to_string(), trials.to_string()];
        let (mut wrong, mut decodes) = (0, 0);
        for damage in [Damage::Errors, Damage::Burst, Damage::Erasures] {
            // Bisects in steps of a quarter of a percent.
            let (mut corrected, mut too_much) = (0, 201);
            while corrected + 1 < too_much {
                let steps = (corrected + too_much) / 2;
                let mut right = 0;
                for _ in 0..trials {
                    let sample = sample(&code, (damage, code.chunks() * steps / 400), rng)?;
                    let answer = code
                        .decode(&sample.received)
                        .map(|decoded| decoded.message == sample.message);
                    right += usize::from(answer == Ok(true));
                    wrong += usize::from(answer == Ok(false));
                }
                decodes += trials;
                *(if right == trials {
                    &mut corrected
                } else {
                    &mut too_much
                }) = steps;
            }
            row.push(format!("{:.2}%", corrected as f64 / 4.0));
        }
        row.push(format!("{wrong} of {decodes}"));
        table.push(row);
    }
    table.save()
}

fn short_codes(rng: &mut StdRng) -> Result<()> {
    let header = [
        "Code",
        "Encode",
        "Decode, undamaged",
        "Decode, 1 error",
        "Decode, 2 erasures",
    ];
    let mut table = Table::new("short-codes", COMMAND, &header);
    let codes: [(&str, Box<dyn Code>); 3] = [
        (
            "Reed–Solomon, 12 chunks of 8 bits",
            Box::new(ReedSolomon::new(8, 12, 8)?),
        ),
        (
            "Reed–Solomon, 16 chunks of 8 bits",
            Box::new(ReedSolomon::new(8, 16, 8)?),
        ),
        (
            "Spielman, 16 chunks of 16 bits",
            Box::new(Spielman::new(64, 16)?),
        ),
    ];
    for (name, code) in codes {
        let mut seconds = vec![encode_time(&code, 1000, rng)?];
        for damage in [
            (Damage::Errors, 0),
            (Damage::Errors, 1),
            (Damage::Erasures, 2),
        ] {
            seconds.push(decode_time(&code, 200, damage, rng)?);
        }
        let micros = seconds
            .iter()
            .map(|seconds| format!("{:.2}", seconds * 1e6));
        table.push([name.to_owned()].into_iter().chain(micros));
    }
    table.save()
}

fn encode_time(code: &impl Code, calls: usize, rng: &mut StdRng) -> Result<f64> {
    let (message, mut chunks) = (
        sample(code, (Damage::Errors, 0), rng)?.message,
        vec![0; code.chunks()],
    );
    least_time(calls, || {
        Ok(code.encode(black_box(&message), black_box(&mut chunks))?)
    })
}

fn decode_time(
    code: &impl Code,
    calls: usize,
    damage: (Damage, usize),
    rng: &mut StdRng,
) -> Result<f64> {
    let samples = (0..calls)
        .map(|_| sample(code, damage, rng))
        .collect::<Result<Vec<_>>>()?;
    let decode_all = || {
        let is_decoded = |sample: &&Sample| {
            code.decode(&sample.received)
                .is_ok_and(|decoded| decoded.message == sample.message)
        };
        let decoded = samples.iter().filter(is_decoded).count();
        ensure!(
            100 * decoded >= 99 * calls,
            "only {decoded} of {calls} words were corrected"
        );
        Ok(())
    };
    Ok(least_time(1, decode_all)? / calls as f64)
}

/// A random message, and its codeword with `count` chunks damaged.
fn sample(code: &impl Code, (damage, count): (Damage, usize), rng: &mut StdRng) -> Result<Sample> {
    let message: Vec<u8> = (0..code.message_bits() / 8).map(|_| rng.random()).collect();
    let mut chunks = vec![0; code.chunks()];
    code.encode(&message, &mut chunks)?;
    let mut places: Vec<_> = (0..chunks.len()).collect();
    let places = match damage {
        Damage::Burst => &places[rng.random_range(0..=chunks.len() - count)..][..count],
        _ => places.partial_shuffle(rng, count).0,
    };
    let ones = u64::MAX >> (64 - code.chunk_bits());
    let mut received: Vec<_> = chunks.iter().copied().map(Some).collect();
    for &place in places {
        received[place] = match damage {
            Damage::Errors => Some(chunks[place] ^ rng.random_range(1..=ones)),
            Damage::Burst => Some(chunks[place] ^ ones),
            Damage::Erasures => None,
        };
    }
    Ok(Sample { message, received })
}
