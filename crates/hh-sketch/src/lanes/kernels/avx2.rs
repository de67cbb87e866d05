//! AVX2 kernels: each lane's bit is shifted into its sign, which then signs the weight.

use super::{Strokes, each_layered_stroke, narrow_weight, portable};
use crate::lanes::LayeredBlock;
use crate::lanes::line::Line;
use std::arch::x86_64::*;

#[inline(always)]
fn halves(line: &mut Line<i32>) -> &mut [__m256i; 2] {
    // SAFETY: both types are 64 bytes, a line is the more aligned, and every bit pattern is valid.
    unsafe { &mut *std::ptr::from_mut(line).cast() }
}

/// The weight in lanes whose bit is 1, and `minus` in the others.
#[target_feature(enable = "avx2")]
#[inline]
fn signed(pattern: u16, plus: __m256i, minus: __m256i) -> [__m256i; 2] {
    let bits = _mm256_set1_epi16(pattern as i16);
    let choose = |shifts| {
        let signs = _mm256_castsi256_ps(_mm256_sllv_epi32(bits, shifts));
        let (plus, minus) = (_mm256_castsi256_ps(plus), _mm256_castsi256_ps(minus));
        _mm256_castps_si256(_mm256_blendv_ps(minus, plus, signs))
    };
    [
        choose(_mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24)),
        choose(_mm256_setr_epi32(23, 22, 21, 20, 19, 18, 17, 16)),
    ]
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn vectorize<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn add_narrow(table: &mut [Line<i32>], strokes: Strokes) -> usize {
    strokes.apply(table, |line, pattern, weight| {
        let Some(weight) = narrow_weight(weight) else {
            return false;
        };
        let terms = signed(
            pattern,
            _mm256_set1_epi32(weight),
            _mm256_set1_epi32(-weight),
        );
        let line = halves(line);
        let half = |old, term| {
            let sum = _mm256_add_epi32(old, term);
            (
                sum,
                _mm256_and_si256(_mm256_xor_si256(old, sum), _mm256_xor_si256(term, sum)),
            )
        };
        let (low, high) = (half(line[0], terms[0]), half(line[1], terms[1]));
        let fits = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_or_si256(low.1, high.1))) == 0;
        if fits {
            *line = [low.0, high.0];
        }
        fits
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn add_wide(table: &mut [Line<i64>], strokes: Strokes) -> usize {
    portable::add_wide(table, strokes)
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn add_layered<const LAYERS: usize>(
    table: &mut [Line<i32>],
    blocks: &[LayeredBlock<LAYERS>],
) {
    each_layered_stroke(
        table,
        blocks,
        |weight| {
            (
                _mm256_set1_epi32(weight),
                _mm256_set1_epi32(weight.wrapping_neg()),
            )
        },
        |line, &pattern, (plus, minus)| {
            let (line, terms) = (halves(line), signed(pattern, plus, minus));
            *line = [
                _mm256_add_epi32(line[0], terms[0]),
                _mm256_add_epi32(line[1], terms[1]),
            ];
        },
    );
}
