//! What all charts share.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) const COLOURS: [RGBColor; 2] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0)];
pub(super) const FONT: &str = "sans-serif";

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), Box<dyn Error>>;

/// A title, and below it whatever `draw` makes of an area of this height.
pub(super) fn svg(title: &str, height: u32, draw: impl FnOnce(&Area<'_>) -> Drawn) -> String {
    // plotters escapes markup, but XML has no way to write these at all.
    let title =
        title.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    let mut svg = String::new();
    let fill = |page: Area<'_>| -> Drawn {
        page.fill(&WHITE)?;
        draw(&page.margin(12, 4, 8, 28).titled(&title, (FONT, 22))?)?;
        Ok(page.present()?)
    };
    fill(SVGBackend::with_string(&mut svg, (760, 60 + height)).into_drawing_area())
        .expect("drawing to a string cannot fail");
    svg
}
