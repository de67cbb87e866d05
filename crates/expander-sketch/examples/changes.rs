//! Finds the few pages whose traffic changed between two days, among 200,000 that did not.

use expander_sketch::{Error, ExpanderSketch};

fn main() -> Result<(), Error> {
    let mut monday = ExpanderSketch::builder().memory(256 << 10).build()?;
    let mut tuesday = monday.empty_like();
    for page in 0..200_000 {
        let (path, visits) = (format!("/products/{page}/reviews"), 1000 + page % 7);
        monday.update(&path, visits)?;
        tuesday.update(&path, visits)?;
    }
    tuesday.update("/products/31337/reviews", -40)?;
    tuesday.update("/winter-sale", 12)?;

    // Monday's sketch could have been saved last week, on another machine.
    tuesday.subtract(&ExpanderSketch::from_bytes(&monday.to_bytes())?)?;
    for hit in tuesday.top(10)?.items {
        println!(
            "{:+5} {}",
            hit.estimate,
            hit.key.as_str().unwrap_or("(no name)")
        );
    }
    Ok(())
}
