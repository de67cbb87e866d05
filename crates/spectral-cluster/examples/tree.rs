//! Clusters a ring of cliques and prints its tree of cuts.

use spectral_cluster::{Error, Node, cluster_edges};

fn main() -> Result<(), Error> {
    let (cliques, size) = (6, 5);
    let vertices = cliques * size;
    let inside = (0..vertices).flat_map(|u| (u - u % size..u).map(move |v| (u, v)));
    let ring = (0..vertices)
        .step_by(size)
        .map(|u| (u, (u + size + 1) % vertices));
    let clustering = cluster_edges(vertices, inside.chain(ring))?;

    let mut stack: Vec<(Node, usize)> = clustering.roots().iter().map(|&root| (root, 0)).collect();
    while let Some((node, indent)) = stack.pop() {
        match node {
            Node::Cluster(label) => println!(
                "{:indent$}cluster {label}: {} vertices",
                "",
                clustering.clusters()[label].size
            ),
            Node::Split(index) => {
                let split = clustering.splits()[index];
                println!("{:indent$}cut of conductance {:.3}", "", split.conductance);
                stack.extend(split.sides.map(|side| (side, indent + 2)));
            }
        }
    }
    Ok(())
}
