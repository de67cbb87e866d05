//! Shows how fast a random walk forgets its start on an expander, beside the bound from λ.

use hh_expander::{Error, Expander, RegularGraph};

fn main() -> Result<(), Error> {
    let graph = RegularGraph::search(500, 8)?;
    let (vertices, degree) = (graph.vertices(), graph.degree());
    println!(
        "{vertices} vertices of degree {degree}, λ = {:.3}",
        graph.lambda()
    );

    let mut chances = vec![0.0; vertices];
    chances[0] = 1.0;
    for step in 1..=10 {
        let arriving = |vertex| {
            (0..degree)
                .map(|port| chances[graph.neighbour(vertex, port)])
                .sum::<f64>()
        };
        chances = (0..vertices)
            .map(|vertex| arriving(vertex) / degree as f64)
            .collect();
        let squares = chances
            .iter()
            .map(|chance| (chance - 1.0 / vertices as f64).powi(2));
        let distance = squares.sum::<f64>().sqrt();
        let bound = (graph.lambda() / degree as f64).powi(step);
        println!("step {step:2}: {distance:.5} from uniform, at most {bound:.5}");
    }
    Ok(())
}
