//! Graphs.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::algebra::graph::Successors;
use crate::expr::{Key, Object};
use crate::library::algebra::matrices::Matrix;
use crate::library::language::functional::apply_to;
use crate::library::language::sequences::distinct;
use crate::library::prelude::*;

/// The ends of an edge, and whether it goes both ways.
fn ends(edge: &Expr) -> Option<([Expr; 2], bool)> {
    [("->", false), ("<->", true)]
        .into_iter()
        .find_map(|(name, is_two_way)| Some((edge.arguments(Symbol::new(name))?, is_two_way)))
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
    rule Graph(edges: List) {
        let ends: Option<Vec<_>> = edges.iter().map(ends).collect();
        let vertices = distinct(
            ends.ok_or_else(|| wrong(1, "a list of edges such as a -> b"))?.into_iter().flat_map(|edge| edge.0),
        );
        Expr::call(Symbol::new("Graph"), [Expr::call(sym::List, vertices), Expr::call(sym::List, edges.0)])
    }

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
            (Key::stored(vertex), Expr::list(next.iter().map(|&at| graph.vertices[at].clone())))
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
