//! Graphs.

use std::cell::RefCell;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::algebra::graph::{Edge, Route, Successors, shortest_route};
use crate::expr::Object;
use crate::library::algebra::matrices::Matrix;
use crate::library::language::functional::apply_to;
use crate::library::language::sequences::distinct;
use crate::library::prelude::*;
use crate::tidy::{numeric, order};

/// The ends of an edge, and whether it goes both ways.
fn ends(edge: &Expr) -> Option<([Expr; 2], bool)> {
    [("->", false), ("<->", true)]
        .into_iter()
        .find_map(|(name, is_two_way)| Some((edge.arguments(Symbol::new(name))?, is_two_way)))
}

/// The call of `Graph` with its vertices in the order met. `None` unless all are edges.
fn graph_of_edges(edges: Items) -> Option<Expr> {
    let mut met = Vec::new();
    for edge in edges.iter() {
        let (pair, _) = ends(edge)?;
        met.extend(pair);
    }
    let lists = [distinct(met.into_iter()), edges].map(|items| Expr::call(sym::List, items));
    Some(Expr::call(Symbol::new("Graph"), lists))
}

struct Graph {
    vertices: Items,
    edges: Items,
    successors: Successors,
}

impl Graph {
    fn of(value: &Expr) -> Option<Self> {
        let [vertices, edges] = value
            .arguments(Symbol::new("Graph"))?
            .map(|list| list.items_of(sym::List));
        let (vertices, edges) = (vertices?, edges?);
        let (numbers, mut successors): (FxHashMap<_, _>, _) = (
            vertices.iter().zip(0..).collect(),
            vec![Vec::new(); vertices.len()],
        );
        for edge in edges.iter() {
            let ([from, to], is_two_way) = ends(edge)?;
            let (from, to): (usize, usize) = (*numbers.get(&from)?, *numbers.get(&to)?);
            successors[from].push(to);
            successors[to].extend((is_two_way && from != to).then_some(from));
        }
        Some(Self {
            vertices: vertices.clone(),
            edges,
            successors: Successors(successors),
        })
    }

    /// The vertices are numbered from 1.
    fn of_matrix(value: &Expr) -> Option<Self> {
        let matrix = Matrix::from_expr(value).filter(Matrix::is_square)?;
        let successors = matrix
            .rows()
            .map(|row| {
                (0..row.len())
                    .filter(|&column| !row[column].is_zero())
                    .collect()
            })
            .collect();
        Some(Self {
            vertices: (1..=matrix.height()).map(Expr::from).collect(),
            edges: [].into(),
            successors: Successors(successors),
        })
    }

    fn walk(
        &self,
        ev: &mut Evaluator,
        start: Option<Expr>,
        visit: &Callable,
        is_depth_first: bool,
    ) -> Result<Items> {
        let starts = match start {
            Some(start) => self
                .vertices
                .iter()
                .position(|vertex| *vertex == start)
                .map(|at| at..at + 1)
                .ok_or_else(|| wrong(2, "a vertex of the graph"))?,
            None => 0..self.vertices.len(),
        };
        self.successors
            .walk(starts, is_depth_first)
            .into_iter()
            .map(|at| apply_to(ev, visit, &self.vertices[at]))
            .collect()
    }
}

/// A real constant. Two that cannot be told apart count as equal.
#[derive(Clone, PartialEq, Eq)]
struct Length(Expr);

impl Ord for Length {
    fn cmp(&self, other: &Self) -> Ordering {
        order::compare(&self.0, &other.0).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Length {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The edges of a graph with their weights, or those of a matrix with its entries.
fn weighted_edges(given: &Expr, graph: &Graph, weights: Option<List>) -> Result<Vec<Edge<Length>>> {
    let mut edges = Vec::new();
    let mut add = |from: usize, to: usize, length: &Expr| {
        edges.push(Edge {
            from,
            to,
            length: Length(length.clone()),
        })
    };
    if let Some(matrix) = Matrix::from_expr(given).filter(|_| weights.is_none()) {
        for (from, successors) in graph.successors.0.iter().enumerate() {
            let reached = successors
                .iter()
                .filter(|&&to| !matrix[(from, to)].is(sym::Infinity));
            reached.for_each(|&to| add(from, to, &matrix[(from, to)]));
        }
        return Ok(edges);
    }
    let weights = weights.map_or_else(|| vec![Expr::ONE; graph.edges.len()], |list| list.to_vec());
    if weights.len() != graph.edges.len() || given.is_list() {
        return Err(wrong(
            4,
            format!(
                "a list of {} weights, one for each edge, and absent for a matrix",
                graph.edges.len()
            ),
        ));
    }
    let numbers: FxHashMap<_, _> = graph.vertices.iter().zip(0..).collect();
    for (([from, to], is_two_way), weight) in graph.edges.iter().filter_map(ends).zip(&weights) {
        add(numbers[&from], numbers[&to], weight);
        if is_two_way {
            add(numbers[&to], numbers[&from], weight);
        }
    }
    Ok(edges)
}

parameters! {
    Graph, "a graph", |value| Graph::of(value).or_else(|| Graph::of_matrix(value));
}

functions! { "Graphs", ev;
    /// A directed edge.
    /// a -> b ==> a->b
    rule "->"(_from: Expr, _to: Expr) { None::<Expr> }

    /// An edge that goes both ways.
    /// a <-> b ==> a<->b
    rule "<->"(_first: Expr, _second: Expr) { None::<Expr> }

    /// The graph of a list of edges. Its vertices are in the order met.
    /// Graph({a -> b}) ==> Graph({a,b},{a->b})
    rule Graph(edges: List) { graph_of_edges(edges.0).ok_or_else(|| wrong(1, "a list of edges such as a -> b"))? }

    /// The graph of a list of vertices and a list of edges.
    /// Vertices(Graph({a,b}, {})) ==> {a,b}
    rule Graph(_vertices: Expr, _edges: Expr) { None::<Expr> }

    /// Whether it is a graph.
    /// IsGraph(Graph({a -> b})) ==> True
    fn IsGraph(value: Expr) { Graph::of(&value).is_some() }

    /// The vertices.
    /// Vertices(Graph({b -> a})) ==> {b,a}
    rule Vertices(graph: Graph) { graph.vertices }

    /// The edges.
    /// Edges(Graph({b -> a})) ==> {b->a}
    rule Edges(graph: Graph) { graph.edges }

    /// An association from each vertex to the list of its successors.
    /// AdjacencyList(Graph({a -> b})) ==> Association({{a,{b}},{b,{}}})
    rule AdjacencyList(graph: Graph) {
        let entry = |(vertex, next): (&Expr, &Vec<usize>)| {
            (vertex.clone(), Expr::list(next.iter().map(|&at| graph.vertices[at].clone())))
        };
        Object::Association(RefCell::new(graph.vertices.iter().zip(&graph.successors.0).map(entry).collect()))
    }

    /// The matrix with a 1 where an edge leads from the row's vertex to the column's.
    /// AdjacencyMatrix(Graph({a -> b})) ==> {{0,1},{0,0}}
    rule AdjacencyMatrix(graph: Graph) {
        Matrix::build(graph.vertices.len(), graph.vertices.len(), |from, to| {
            Expr::Int(graph.successors.0[from].contains(&to).into())
        })
    }

    /// A function's values at all vertices, breadth first.
    /// BFS(Graph({1->2, 1->3, 2->4}), {{v}, v}) ==> {1,2,3,4}
    rule BFS(graph: Graph, visit: Callable) { graph.walk(ev, None, &visit, false)? }

    /// The same, for the vertices that can be reached from one.
    /// BFS(Graph({1->2, 2->3}), 2, {{v}, v}) ==> {2,3}
    rule BFS(graph: Graph, start: Expr, visit: Callable) { graph.walk(ev, Some(start), &visit, false)? }

    /// A function's values at all vertices, depth first.
    /// DFS(Graph({1->2, 1->3, 2->4}), {{v}, v}) ==> {1,2,4,3}
    rule DFS(graph: Graph, visit: Callable) { graph.walk(ev, None, &visit, true)? }

    /// The same, for the vertices that can be reached from one.
    /// DFS(Graph({1->2, 2->3}), 2, {{v}, v}) ==> {2,3}
    rule DFS(graph: Graph, start: Expr, visit: Callable) { graph.walk(ev, Some(start), &visit, true)? }

    /// `{length, vertices}` of a shortest path, or `{Infinity, {}}`. The weights belong to the edges in their order, and
    /// are 1 if they are left out. In an adjacency matrix they are the entries.
    /// ShortestPath(Graph({a -> b, b -> c, a -> c}), a, c, {1,2,4}) ==> {3,{a,b,c}}
    exact ShortestPath(graph: Expr, from: Expr, to: Expr, weights: Option<List>) {
        let graph = graph.items_of(sym::List).and_then(graph_of_edges).unwrap_or(graph);
        let read = need!(Graph::of(&graph).or_else(|| Graph::of_matrix(&graph)));
        let place = |end: &Expr, position| read.vertices.iter().position(|vertex| vertex == end).ok_or_else(|| wrong(position, "a vertex of the graph"));
        let (ends, edges) = ([place(&from, 2)?, place(&to, 3)?], weighted_edges(&graph, &read, weights)?);
        if let Some(edge) = edges.iter().find(|edge| !numeric::is_real_constant(&edge.length.0)) {
            return if edge.length.0.variables().is_empty() { fail("ShortestPath: each weight must be a real number") } else { Ok(None) };
        }
        match shortest_route(read.vertices.len(), &edges, ends, Length(Expr::ZERO), |a, b| Length(&a.0 + &b.0)) {
            Route::Shortest { length, vertices } => vec![length.0, Expr::list(vertices.into_iter().map(|at| read.vertices[at].clone()))],
            Route::None => vec![Expr::INFINITY, Expr::list([])],
            Route::Endless => return fail("there is no shortest path: a cycle of negative length lies on the way"),
        }
    }

    /// Whether a graph is directed and has no cycle.
    /// IsDAG(Graph({a <-> b})) ==> False
    rule IsDAG(graph: Graph) { graph.successors.topological_order().is_some() }

    /// The vertices of a graph, or of an adjacency matrix, each before its successors.
    /// TopologicalSort(Graph({b -> c, a -> b})) ==> {a,b,c}
    rule TopologicalSort(graph: Graph) {
        let order = graph.successors.topological_order().ok_or_else(|| wrong(1, "a graph without a cycle"))?;
        order.into_iter().map(|at| graph.vertices[at].clone()).collect::<Items>()
    }
}
