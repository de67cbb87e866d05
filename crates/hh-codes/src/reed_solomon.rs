//! Reed–Solomon codes, decoded by Berlekamp–Massey and Forney's formula.

use crate::code::{check_decode, check_encode};
use crate::error::in_range;
use crate::field::Field;
use crate::{Code, Decoded, Error, bits};
use std::fmt;

/// Short codes do all their work in this many symbols of stack.
const STACK_SYMBOLS: usize = 96;

/// A systematic Reed–Solomon code with one symbol in each chunk, the message's symbols first.
///
/// With n chunks and k message symbols, it corrects any e errors and s erasures for which
/// 2e + s ≤ n − k, and never returns a codeword that is further away than that. Encoding and
/// decoding take O(n(n − k)) table look-ups.
///
/// Chunk i is the coefficient of x^(n−1−i) in a polynomial with the roots 1, α, …, α^(n−k−1).
/// Codewords are the same in every release.
#[derive(Clone, PartialEq, Eq)]
pub struct ReedSolomon {
    field: Field,
    symbol_bits: usize,
    chunks: usize,
    /// The generator polynomial without its leading 1, highest degree first.
    generator: Vec<u16>,
}

impl ReedSolomon {
    /// The code over GF(2^`symbol_bits`) that turns `message_symbols` symbols into `chunks`.
    ///
    /// # Errors
    /// Unless 2 ≤ `symbol_bits` ≤ 16 and 1 ≤ `message_symbols` ≤ `chunks` < 2^`symbol_bits`.
    pub fn new(symbol_bits: usize, chunks: usize, message_symbols: usize) -> Result<Self, Error> {
        in_range("symbol_bits", symbol_bits, 2, 16)?;
        in_range("chunks", chunks, 1, (1 << symbol_bits) - 1)?;
        in_range("message_symbols", message_symbols, 1, chunks)?;
        let field = Field::new(symbol_bits);
        let mut generator = vec![1];
        for exponent in 0..chunks - message_symbols {
            generator.push(0);
            field.mul_linear(&mut generator, field.power(exponent));
        }
        generator.remove(0);
        Ok(Self {
            field,
            symbol_bits,
            chunks,
            generator,
        })
    }

    fn message_symbols(&self) -> usize {
        self.chunks - self.generator.len()
    }

    /// Repairs `word`, which is `received` with zeros for erasures, and counts its errors.
    fn correct(
        &self,
        received: &[Option<u64>],
        erasures: usize,
        word: &mut [u16],
        scratch: &mut [u16],
    ) -> Option<usize> {
        let (field, parity) = (&self.field, self.generator.len());
        let (syndromes, scratch) = scratch.split_at_mut(parity);
        for &symbol in word.iter() {
            for (exponent, syndrome) in syndromes.iter_mut().enumerate() {
                *syndrome = field.mul(*syndrome, field.power(exponent)) ^ symbol;
            }
        }
        if syndromes.iter().all(|&syndrome| syndrome == 0) {
            return Some(0);
        }

        let (locator, scratch) = scratch.split_at_mut(parity + 1);
        locator[0] = 1;
        for (exponent, chunk) in received.iter().rev().enumerate() {
            if chunk.is_none() {
                field.mul_linear(locator, field.power(exponent));
            }
        }
        let faults = self.berlekamp_massey(syndromes, erasures, locator, scratch);
        if 2 * faults > parity + erasures {
            return None;
        }

        let locator = &locator[..=faults];
        let (evaluator, derivative) = scratch[..2 * faults].split_at_mut(faults);
        for degree in 0..faults {
            evaluator[degree] = field.product_term(locator, syndromes, degree);
            derivative[degree] = if degree % 2 == 0 {
                locator[degree + 1]
            } else {
                0
            };
        }
        let mut roots = 0;
        for (exponent, symbol) in word.iter_mut().rev().enumerate() {
            if field.at_inverse_power(locator, exponent) != 0 {
                continue;
            }
            let slope = field.at_inverse_power(derivative, exponent);
            if slope == 0 {
                return None;
            }
            let ratio = field.div(field.at_inverse_power(evaluator, exponent), slope);
            *symbol ^= field.mul(field.power(exponent), ratio);
            roots += 1;
        }
        (roots == faults).then_some(faults - erasures)
    }

    /// Extends the locator of the erasures to one of all faults, and returns their number.
    fn berlekamp_massey(
        &self,
        syndromes: &[u16],
        erasures: usize,
        locator: &mut [u16],
        scratch: &mut [u16],
    ) -> usize {
        let (mut earlier, mut spare) = scratch.split_at_mut(locator.len());
        earlier.copy_from_slice(locator);
        let (mut faults, mut shift, mut earlier_discrepancy) = (erasures, 1, 1);
        for step in erasures..syndromes.len() {
            let discrepancy = self.field.product_term(locator, syndromes, step);
            if discrepancy != 0 {
                spare.copy_from_slice(locator);
                let factor = self.field.div(discrepancy, earlier_discrepancy);
                self.field
                    .add_multiple(&mut locator[shift..], factor, earlier);
                if 2 * faults <= step + erasures {
                    faults = step + 1 + erasures - faults;
                    (earlier, spare) = (spare, earlier);
                    (shift, earlier_discrepancy) = (0, discrepancy);
                }
            }
            shift += 1;
        }
        faults
    }
}

impl Code for ReedSolomon {
    fn message_bits(&self) -> usize {
        self.message_symbols() * self.symbol_bits
    }

    fn chunks(&self) -> usize {
        self.chunks
    }

    fn chunk_bits(&self) -> usize {
        self.symbol_bits
    }

    fn encode(&self, message: &[u8], chunks: &mut [u64]) -> Result<(), Error> {
        check_encode(self, message, chunks)?;
        let symbols = self.message_symbols();
        with_scratch(self.chunks, |dividend| {
            let fields = bits::unpack(message, self.symbol_bits).take(symbols);
            for (i, symbol) in fields.enumerate() {
                chunks[i] = symbol;
                let quotient = dividend[i] ^ symbol as u16;
                self.field
                    .add_multiple(&mut dividend[i + 1..], quotient, &self.generator);
            }
            for (chunk, &remainder) in chunks.iter_mut().zip(&*dividend).skip(symbols) {
                *chunk = remainder.into();
            }
        });
        Ok(())
    }

    fn decode(&self, chunks: &[Option<u64>]) -> Result<Decoded, Error> {
        check_decode(self, chunks)?;
        let parity = self.generator.len();
        let erasures = chunks.iter().filter(|chunk| chunk.is_none()).count();
        if erasures > parity {
            return Err(Error::Uncorrectable);
        }
        with_scratch(self.chunks + parity + 3 * (parity + 1), |scratch| {
            let (word, scratch) = scratch.split_at_mut(self.chunks);
            for (symbol, chunk) in word.iter_mut().zip(chunks) {
                *symbol = chunk.unwrap_or(0) as u16;
            }
            let errors = self.correct(chunks, erasures, word, scratch);
            let errors = errors.ok_or(Error::Uncorrectable)?;
            let symbols = word[..self.message_symbols()].iter().map(|&s| s.into());
            let message = bits::pack(symbols, self.symbol_bits);
            Ok(Decoded::new(message, errors, erasures))
        })
    }
}

impl fmt::Debug for ReedSolomon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReedSolomon")
            .field("symbol_bits", &self.symbol_bits)
            .field("chunks", &self.chunks)
            .field("message_symbols", &self.message_symbols())
            .finish()
    }
}

fn with_scratch<T>(symbols: usize, work: impl FnOnce(&mut [u16]) -> T) -> T {
    match [0; STACK_SYMBOLS].get_mut(..symbols) {
        Some(stack) => work(stack),
        None => work(&mut vec![0; symbols]),
    }
}
