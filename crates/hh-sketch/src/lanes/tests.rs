//! One suite for every back end, against plain 128-bit arithmetic.

use super::*;
use crate::hash::SplitMix64;

const LINES: usize = 3 * LAYER_LINES;

fn plain(truth: &mut [[i128; LANES]], line: usize, pattern: u16, weight: i64) {
    for (lane, counter) in truth[line].iter_mut().enumerate() {
        *counter += i128::from(weight) * if pattern >> lane & 1 == 1 { 1 } else { -1 };
    }
}

fn widened(table: &LaneTable) -> Vec<[i128; LANES]> {
    table.iter().map(|line| line.map(i128::from)).collect()
}

#[test]
fn strokes_match_plain_arithmetic_at_every_magnitude_and_length() {
    for backend in Backend::supported() {
        for bits in [2, 20, 29, 31, 32, 33, 55] {
            let mut random = SplitMix64::new(bits);
            let (mut table, mut truth) = (LaneTable::new(LINES), vec![[0; LANES]; LINES]);
            for count in [0, 1, 31, 32, 33, 200] {
                let mut draw = || (0..count).map(|_| random.next_u64()).collect::<Vec<_>>();
                let lines: Vec<_> = draw().iter().map(|x| (x % LINES as u64) as u32).collect();
                let patterns: Vec<_> = draw().iter().map(|&x| x as u16).collect();
                let weights: Vec<_> = draw().iter().map(|&x| x as i64 >> (64 - bits)).collect();
                table.add(backend, &lines, &patterns, &weights).unwrap();
                for at in 0..count {
                    plain(&mut truth, lines[at] as usize, patterns[at], weights[at]);
                }
                assert_eq!(widened(&table), truth, "{backend}, {bits} bits");
            }
            let peak = truth
                .as_flattened()
                .iter()
                .map(|counter| counter.unsigned_abs())
                .max();
            assert_eq!(Some(table.peak(backend).into()), peak);
        }
    }
}

#[test]
fn layered_blocks_match_plain_arithmetic() {
    for backend in Backend::supported() {
        for bits in [2, 20, 26, 29, 32, 55] {
            let mut random = SplitMix64::new(bits);
            let (mut table, mut truth) = (LaneTable::new(LINES), vec![[0; LANES]; LINES]);
            for count in [0, 1, 3, 8] {
                let mut blocks = vec![LayeredBlock::<3>::default(); count];
                for block in &mut blocks {
                    for update in 0..BLOCK_UPDATES {
                        let weight = random.next_u64() as i64 >> (64 - bits);
                        block.weights[update] = weight;
                        for layer in 0..3 {
                            let (name, pattern) =
                                (random.next_u64() as u16, random.next_u64() as u16);
                            block.names[layer][update] = name;
                            block.patterns[layer][update] = pattern;
                            plain(
                                &mut truth,
                                layer * 16 + usize::from(name % 16),
                                pattern,
                                weight,
                            );
                        }
                    }
                }
                table.add_layered(backend, &blocks).unwrap();
                assert_eq!(widened(&table), truth, "{backend}, {bits} bits");
            }
        }
    }
}

#[test]
fn counters_widen_only_when_needed() {
    for backend in Backend::supported() {
        let mut table = LaneTable::new(1);
        table.add(backend, &[0], &[1], &[i32::MAX.into()]).unwrap();
        assert_eq!(table.memory(), 64);
        table.add(backend, &[0], &[1], &[1]).unwrap();
        assert_eq!((table.memory(), table.line(0).unwrap()[0]), (128, 1 << 31));
        assert_eq!(LaneTable::from_lines(&[table.line(0).unwrap()]), table);
    }
}

#[test]
fn a_refusal_leaves_the_table_as_it_was() {
    for backend in Backend::supported() {
        let mut table = LaneTable::new(2);
        table
            .add(backend, &[0, 1], &[0x8000, 5], &[i64::MAX - 1, 3])
            .unwrap();
        let before = table.clone();
        let mut refusal = |lines: &[u32], weights: &[i64]| {
            let error = table
                .add(backend, lines, &[9, 0xffff], weights)
                .unwrap_err();
            assert_eq!(table, before);
            error
        };
        assert_eq!(refusal(&[1, 0], &[4, 2]), LaneError::Overflow);
        assert_eq!(refusal(&[1, 1], &[4, i64::MIN]), LaneError::Overflow);
        assert_eq!(
            refusal(&[1, 2], &[4, 2]),
            LaneError::NoSuchLine { line: 2, lines: 2 }
        );
        assert_eq!(refusal(&[1], &[4, 2]), LaneError::Lengths);
        assert!(
            table
                .add_layered(backend, &[LayeredBlock::<1>::default()])
                .is_err()
        );
    }
}

#[test]
fn tables_add_and_widen() {
    for backend in Backend::supported() {
        let unit = LaneTable::from_lines(&[std::array::from_fn(|lane| lane as i64 - 8)]);
        let mut table = unit.clone();
        for (factor, multiple, bytes) in [(-3, -2, 64), (1 << 30, (1 << 30) - 2, 128)] {
            table.add_multiple(backend, &unit, factor).unwrap();
            assert_eq!(
                table.line(0),
                unit.line(0).map(|line| line.map(|lane| lane * multiple))
            );
            assert_eq!(table.memory(), bytes);
        }
        assert_eq!(
            table.add_multiple(backend, &unit, 1 << 60),
            Err(LaneError::Overflow)
        );
        assert_eq!(
            table.add_multiple(backend, &LaneTable::new(2), 1),
            Err(LaneError::Lengths)
        );
    }
}

#[test]
fn a_table_on_huge_pages_has_every_line() {
    let mut table = LaneTable::new(40_000);
    table
        .add(Backend::detect(), &[0, 39_999], &[1, 1], &[3, 1 << 40])
        .unwrap();
    let copy = table.clone();
    assert_eq!(
        (copy.lines(), copy.iter().map(|line| line[0]).sum()),
        (40_000, 3 + (1i64 << 40))
    );
}
