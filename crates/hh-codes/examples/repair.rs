//! Damages a text more and more, and shows what each code makes of it.

use hh_codes::{Code, Error, ReedSolomon, Spielman};

fn main() -> Result<(), Error> {
    let text = b"Heavy hitters via cluster-preserving clustering";
    let codes: [(&str, Box<dyn Code>); 2] = [
        (
            "Reed-Solomon",
            Box::new(ReedSolomon::new(8, 4 * text.len(), text.len())?),
        ),
        ("Spielman", Box::new(Spielman::new(8 * text.len(), 8)?)),
    ];
    for (name, code) in codes {
        let mut chunks = vec![0; code.chunks()];
        code.encode(text, &mut chunks)?;
        for faults in [10, 40, 80] {
            let mut received: Vec<_> = chunks.iter().copied().map(Some).collect();
            received[..faults]
                .iter_mut()
                .flatten()
                .for_each(|chunk| *chunk ^= 0x55);
            received[faults..faults + 20].fill(None);
            let outcome = match code.decode(&received) {
                Ok(decoded) => String::from_utf8_lossy(&decoded.message).into_owned(),
                Err(error) => error.to_string(),
            };
            println!(
                "{name}, {faults} wrong and 20 erased of {}: {outcome}",
                chunks.len()
            );
        }
    }
    Ok(())
}
