//! Counts as bars, on a logarithmic scale so that a count of 1 shows beside millions.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::page::{self, Area, COLOURS, Drawn, FONT};

pub(crate) struct Bars<'a> {
    pub(crate) title: &'a str,
    pub(crate) x_label: &'a str,
    pub(crate) y_label: &'a str,
    /// The lines of each one's name, and its count.
    pub(crate) bars: &'a [(Vec<String>, usize)],
}

/// The logarithm that bars rise from.
const FLOOR: f64 = -0.3;

impl Bars<'_> {
    pub(crate) fn svg(&self) -> String {
        page::svg(self.title, 340, |body| self.draw(body))
    }

    fn draw(&self, body: &Area<'_>) -> Drawn {
        let height = |count: usize| (count as f64).log10();
        let top = self.bars.iter().map(|bar| height(bar.1)).fold(1.0, f64::max) * 1.12;
        let mut chart = ChartBuilder::on(body);
        chart.margin_top(10).x_label_area_size(64).y_label_area_size(88);
        let mut chart = chart.build_cartesian_2d(0.0..self.bars.len() as f64, FLOOR..top)?;
        let power =
            |&y: &f64| if y.fract() == 0.0 { 10f64.powf(y).to_string() } else { String::new() };
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style((FONT, 15));
        mesh.x_labels(0).y_labels(top as usize + 2).y_label_formatter(&power);
        mesh.x_desc(self.x_label).y_desc(self.y_label).draw()?;

        let text = |side| TextStyle::from((FONT, 13)).pos(Pos::new(HPos::Center, side));
        for ((lines, count), left) in self.bars.iter().zip((0..).map(f64::from)) {
            let area = chart.plotting_area();
            let write = |words: String, y: f64, down: i32, side| {
                area.draw(
                    &(EmptyElement::at((left + 0.5, y)) + Text::new(words, (0, down), text(side))),
                )
            };
            for (line, down) in lines.iter().zip((8..).step_by(14)) {
                write(line.clone(), FLOOR, down, VPos::Top)?;
            }
            if *count > 0 {
                let corners = [(left + 0.1, FLOOR), (left + 0.9, height(*count))];
                area.draw(&Rectangle::new(corners, COLOURS[0].filled()))?;
                write(count.to_string(), height(*count), -3, VPos::Bottom)?;
            }
        }
        Ok(())
    }
}
