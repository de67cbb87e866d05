//! Graphviz DOT. Of the attributes, only an edge's `weight` is read.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};

use super::tokens::{Token, Tokens};
use super::{Collector, MAX_DEPTH, lines};

/// `{a b} -- {c d}` multiplies out, so a short file could ask for any number of edges.
/// It may have this many, and one more for each of its bytes.
const FREE_EDGES: usize = 10_000_000;

type Weight<'a> = Option<Cow<'a, str>>;

struct Parser<'a, 'g> {
    tokens: Tokens<'a>,
    graph: &'g mut Collector,
    max_edges: usize,
}

pub fn read(text: &str, graph: &mut Collector) -> Result<()> {
    let mut parser = Parser {
        tokens: Tokens::dot(text),
        graph,
        max_edges: FREE_EDGES + text.len(),
    };
    let parsed = parser.file();
    lines::at(parser.tokens.line, || parsed)
}

impl<'a> Parser<'a, '_> {
    fn file(&mut self) -> Result<()> {
        let mut first = self.tokens.next()?;
        if first.is_keyword("strict") {
            first = self.tokens.next()?;
        }
        ensure!(
            first.is_keyword("graph") || first.is_keyword("digraph"),
            "expected `graph` or `digraph`, found {first}"
        );
        self.name_and_brace()?;
        self.block(None, 0)?;
        self.eat(';')?;
        match self.tokens.next()? {
            Token::End => Ok(()),
            other => bail!("expected the file to end after one graph, found {other}"),
        }
    }

    fn eat(&mut self, mark: char) -> Result<bool> {
        self.tokens.eat(&Token::Mark(mark))
    }

    fn name_and_brace(&mut self) -> Result<()> {
        if !self.eat('{')? {
            self.tokens.value()?;
            ensure!(self.eat('{')?, "expected `{{` after the graph's name");
        }
        Ok(())
    }

    /// The statements up to the closing brace. Returns the vertices they mention.
    fn block(&mut self, mut weight: Weight<'a>, depth: usize) -> Result<Vec<u32>> {
        ensure!(
            depth <= MAX_DEPTH,
            "subgraphs are nested more than {MAX_DEPTH} deep"
        );
        let mut members = Vec::new();
        loop {
            match self.tokens.next()? {
                Token::Mark('}') => break,
                Token::Mark(';') => {}
                token if token.is_keyword("edge") => weight = self.attributes()?.or(weight),
                token if token.is_keyword("node") || token.is_keyword("graph") => {
                    drop(self.attributes()?)
                }
                Token::Word(_) | Token::Quoted(_) if self.eat('=')? => drop(self.tokens.value()?),
                token => members.extend(self.chain(token, &weight, depth)?),
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    /// `a -- b -- {c d} [attributes]`, or one such end alone. Returns the vertices it mentions.
    fn chain(&mut self, first: Token<'a>, default: &Weight<'a>, depth: usize) -> Result<Vec<u32>> {
        let mut ends = vec![self.end(first, default, depth)?];
        while self.tokens.eat(&Token::Arrow)? {
            let token = self.tokens.next()?;
            ends.push(self.end(token, default, depth)?);
        }
        let weight = self.attributes()?;
        for pair in ends.windows(2) {
            let edges = self
                .graph
                .edge_count()
                .saturating_add(pair[0].len().saturating_mul(pair[1].len()));
            ensure!(
                edges <= self.max_edges,
                "the subgraphs multiply out to more than {} edges",
                self.max_edges
            );
            for &u in &pair[0] {
                for &v in &pair[1] {
                    self.graph
                        .edge(u, v, weight.as_deref().or(default.as_deref()))?;
                }
            }
        }
        Ok(ends.concat())
    }

    /// A subgraph, or nodes between commas.
    fn end(&mut self, mut token: Token<'a>, weight: &Weight<'a>, depth: usize) -> Result<Vec<u32>> {
        if token.is_keyword("subgraph") {
            self.name_and_brace()?;
            token = Token::Mark('{');
        }
        if token == Token::Mark('{') {
            return self.block(weight.clone(), depth + 1);
        }
        let mut vertices = Vec::new();
        loop {
            vertices.push(self.graph.vertex(&self.tokens.text_of(token)?));
            // A port only says where on the node an edge is drawn.
            while self.eat(':')? {
                self.tokens.value()?;
            }
            if !self.eat(',')? {
                return Ok(vertices);
            }
            token = self.tokens.next()?;
        }
    }

    /// Any lists in square brackets. Returns the weight among them.
    fn attributes(&mut self) -> Result<Weight<'a>> {
        let mut weight = None;
        while self.eat('[')? {
            while !self.eat(']')? {
                let key = self.tokens.value()?;
                if self.eat('=')? {
                    let value = self.tokens.value()?;
                    if key == "weight" {
                        weight = Some(value);
                    }
                }
                while self.eat(',')? || self.eat(';')? {}
            }
        }
        Ok(weight)
    }
}
