//! Charts, as SVG.

mod bars;
mod lines;
mod page;

pub(crate) use bars::Bars;
pub(crate) use lines::{Panel, Plot, thinned};
