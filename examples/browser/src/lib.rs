//! Clustering from JavaScript. The `wasm_js` feature draws logstar's random keys from Web Crypto.
//!
//! ```sh
//! cargo build --release -p logstar-browser --target wasm32-unknown-unknown
//! wasm-bindgen --target nodejs --out-dir pkg target/wasm32-unknown-unknown/release/logstar_browser.wasm
//! node examples/browser/check.js pkg
//! ```

use std::hash::BuildHasher;

use logstar::graph::Components;
use logstar::hash::UniversalState;
use wasm_bindgen::prelude::*;

/// Each ID and its cluster as a line of `id,component`, given the two ends of each link.
#[wasm_bindgen]
pub fn components(sources: Vec<String>, targets: Vec<String>) -> Result<Vec<String>, JsError> {
    if sources.len() != targets.len() {
        return Err(JsError::new("each link needs a source and a target"));
    }
    let mut components = Components::new();
    components.add_links(sources.iter().zip(&targets))?;
    let line = |(id, name): (&[u8], &[u8])| String::from_utf8([id, name].join(&b','));
    Ok(components.finish()?.iter().map(line).collect::<Result<_, _>>()?)
}

/// A hash of `text` under a newly drawn key.
#[wasm_bindgen]
pub fn hash(text: &str) -> u64 {
    UniversalState::new().hash_one(text)
}
