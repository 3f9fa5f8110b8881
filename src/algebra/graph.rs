//! Walks over a graph whose vertices are numbered.

use std::collections::VecDeque;

/// The successors of each vertex.
pub struct Successors(pub Vec<Vec<usize>>);

impl Successors {
    /// The vertices in the order visited, from each start that has not been reached by then.
    pub fn walk(&self, starts: impl Iterator<Item = usize>, is_depth_first: bool) -> Vec<usize> {
        let (mut is_seen, mut order) = (vec![false; self.0.len()], Vec::new());
        for start in starts {
            let mut waiting = VecDeque::from([start]);
            while let Some(vertex) = waiting.pop_front() {
                if std::mem::replace(&mut is_seen[vertex], true) {
                    continue;
                }
                order.push(vertex);
                match is_depth_first {
                    true => self.0[vertex]
                        .iter()
                        .rev()
                        .for_each(|&next| waiting.push_front(next)),
                    false => waiting.extend(&self.0[vertex]),
                }
            }
        }
        order
    }

    /// By Kahn's algorithm. `None` if there is a cycle.
    pub fn topological_order(&self) -> Option<Vec<usize>> {
        let mut unmet = vec![0; self.0.len()];
        self.0
            .iter()
            .flatten()
            .for_each(|&vertex| unmet[vertex] += 1);
        let mut order: Vec<_> = (0..self.0.len())
            .filter(|&vertex| unmet[vertex] == 0)
            .collect();
        for done in 0..self.0.len() {
            for &next in &self.0[*order.get(done)?] {
                unmet[next] -= 1;
                order.extend((unmet[next] == 0).then_some(next));
            }
        }
        Some(order)
    }
}
