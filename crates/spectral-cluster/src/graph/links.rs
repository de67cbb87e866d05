//! Edge weights summed by the cluster they lead to.

/// A reusable sparse accumulator over the labels `0..count`. Weights must be positive.
pub(crate) struct Links {
    weights: Vec<f64>,
    /// The labels met so far are `labels[..length]`.
    labels: Vec<u32>,
    length: usize,
}

impl Links {
    pub fn new(count: usize) -> Self {
        Self {
            weights: vec![0.0; count],
            labels: vec![0; count + 1],
            length: 0,
        }
    }

    #[inline]
    pub fn add(&mut self, label: u32, weight: f64) {
        // Without a branch, because whether a label is new cannot be predicted.
        let sum = &mut self.weights[label as usize];
        self.labels[self.length] = label;
        self.length += usize::from(*sum == 0.0);
        *sum += weight;
    }

    #[inline]
    pub fn weight(&self, label: u32) -> f64 {
        self.weights[label as usize]
    }

    pub fn table(&self) -> &[f64] {
        &self.weights
    }

    /// The sums, in the order their labels were first met. Read to the end, it leaves none behind.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, f64)> + '_ {
        let weights = &mut self.weights;
        let labels = &self.labels[..std::mem::take(&mut self.length)];
        labels
            .iter()
            .map(|&label| (label, std::mem::take(&mut weights[label as usize])))
    }
}
