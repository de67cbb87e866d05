//! A queue of vertices to look at again.

use std::collections::VecDeque;

/// First in, first out, and holds each vertex at most once.
pub(crate) struct Worklist {
    queue: VecDeque<u32>,
    queued: Vec<bool>,
}

impl Worklist {
    pub fn full(vertices: usize) -> Self {
        Self {
            queue: (0..vertices as u32).collect(),
            queued: vec![true; vertices],
        }
    }

    pub fn push(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.queued[vertex], true) {
            self.queue.push_back(vertex as u32);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let vertex = self.queue.pop_front()? as usize;
        self.queued[vertex] = false;
        Some(vertex)
    }
}
