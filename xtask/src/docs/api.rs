//! Builds the API docs, and lists every public item so that a change to the surface shows in review.

use crate::command::{self, cargo};
use crate::package::LIBRARIES;
use anyhow::Result;

const INTRODUCTION: &str = "# Public items

`cargo xtask docs` builds the API docs into `target/doc` and lists their items here. Every later
release keeps each of them working.
";

pub fn index() -> Result<String> {
    let libraries = LIBRARIES.map(|(name, _)| name);
    let mut doc = cargo();
    doc.args(["doc", "--quiet", "--no-deps", "--all-features"])
        .env("RUSTDOCFLAGS", "-D warnings");
    command::run(doc.args(libraries.iter().flat_map(|name| ["--package", name])))?;
    let mut page = INTRODUCTION.to_owned();
    for library in libraries {
        let all = std::fs::read_to_string(
            command::target().join(format!("doc/{}/all.html", library.replace('-', "_"))),
        )?;
        let links = all
            .split("<li><a href=\"")
            .filter_map(|link| link.split_once(".html\">")?.1.split_once("</a></li>"));
        let mut items: Vec<_> = links
            .map(|(item, _)| format!("`{item}`"))
            .filter(|item| !item.contains('<'))
            .collect();
        items.sort();
        page += &format!("\n## {library}\n\n{}\n", items.join(",\n"));
    }
    Ok(page)
}
