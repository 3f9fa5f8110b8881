//! Walks over a graph whose vertices are numbered.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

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

pub struct Edge<T> {
    pub from: usize,
    pub to: usize,
    pub length: T,
}

#[derive(PartialEq, Debug)]
pub enum Route<T> {
    Shortest {
        length: T,
        vertices: Vec<usize>,
    },
    None,
    /// A cycle of negative length lies on the way.
    Endless,
}

/// By Dijkstra's method, or by Bellman and Ford's if a length is negative.
pub fn shortest_route<T: Clone + Ord>(
    count: usize,
    edges: &[Edge<T>],
    [start, goal]: [usize; 2],
    zero: T,
    add: impl Fn(&T, &T) -> T,
) -> Route<T> {
    // A negative cycle from which the goal cannot be reached does no harm.
    let (mut entering, mut leaving) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    edges
        .iter()
        .for_each(|edge| entering[edge.to].push(edge.from));
    let mut is_useful = vec![false; count];
    Successors(entering)
        .walk([goal].into_iter(), false)
        .into_iter()
        .for_each(|vertex| is_useful[vertex] = true);
    edges
        .iter()
        .filter(|edge| is_useful[edge.to])
        .for_each(|edge| leaving[edge.from].push(edge));
    let has_negative = edges.iter().any(|edge| edge.length < zero);
    let (mut lengths, mut previous) = (vec![None; count], vec![start; count]);
    lengths[start] = Some(zero.clone());
    // With negative lengths the vertices wait by round, and else by their length alone.
    let mut waiting = BinaryHeap::from([Reverse((0, zero, start))]);
    while let Some(Reverse((round, length, vertex))) = waiting.pop() {
        crate::halt::poll();
        if round >= count {
            return Route::Endless;
        }
        if lengths[vertex].as_ref() != Some(&length) {
            continue;
        }
        for edge in &leaving[vertex] {
            let further = add(&length, &edge.length);
            if lengths[edge.to]
                .as_ref()
                .is_none_or(|known| further < *known)
            {
                (lengths[edge.to], previous[edge.to]) = (Some(further.clone()), vertex);
                waiting.push(Reverse((
                    round + usize::from(has_negative),
                    further,
                    edge.to,
                )));
            }
        }
    }
    let Some(length) = lengths.swap_remove(goal) else {
        return Route::None;
    };
    let mut vertices: Vec<_> = std::iter::successors(Some(goal), |&vertex| {
        (vertex != start).then(|| previous[vertex])
    })
    .collect();
    vertices.reverse();
    Route::Shortest { length, vertices }
}

#[test]
fn the_shortest_route_agrees_with_floyds_method() {
    const COUNT: usize = 6;
    const FAR: i64 = 1 << 40;
    let mut random = super::random::Generator(20);
    for least in [0, -2].repeat(200) {
        let mut vertex = || random.below(COUNT as u64) as usize;
        let edges: Vec<_> = (0..10)
            .map(|_| Edge {
                from: vertex(),
                to: vertex(),
                length: 2 * vertex() as i64 + least,
            })
            .collect();
        let mut lengths: [[i64; COUNT]; COUNT] =
            std::array::from_fn(|from| std::array::from_fn(|to| if from == to { 0 } else { FAR }));
        edges.iter().for_each(|edge| {
            lengths[edge.from][edge.to] = edge.length.min(lengths[edge.from][edge.to])
        });
        for step in 0..COUNT.pow(3) {
            let (by, from, to) = (step / COUNT / COUNT, step / COUNT % COUNT, step % COUNT);
            lengths[from][to] = lengths[from][to].min(lengths[from][by] + lengths[by][to]);
        }
        let is_endless = (0..COUNT)
            .any(|by| lengths[by][by] < 0 && lengths[0][by].max(lengths[by][1]) < FAR / 2);
        match shortest_route(COUNT, &edges, [0, 1], 0, |a, b| a + b) {
            Route::Shortest { length, .. } => assert!(!is_endless && length == lengths[0][1]),
            Route::None => assert!(lengths[0][1] > FAR / 2),
            Route::Endless => assert!(is_endless),
        }
    }
}
