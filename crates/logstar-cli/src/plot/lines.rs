//! Line charts, stacked over one x axis, as SVG.

use plotters::prelude::*;

use super::page::{self, Area, COLOURS, Drawn, FONT};

pub(crate) struct Plot<'a> {
    pub(crate) title: &'a str,
    pub(crate) x_label: &'a str,
    pub(crate) panels: &'a [Panel<'a>],
}

pub(crate) struct Panel<'a> {
    pub(crate) label: &'a str,
    /// In any order. Those with an infinite x are left out.
    pub(crate) points: Points,
    /// Finite, and in order. Without one, a line goes through the points.
    pub(crate) line: Option<Points>,
    /// A second line to hold them against, and its name. Without one, they are counts or shares.
    pub(crate) bound: Option<(&'a str, Points)>,
}

type Points = Vec<(f64, f64)>;

/// Turns values into coordinates that are safe to compute with, and back.
#[derive(Clone, Copy)]
enum AxisScale {
    /// Divided by this power of ten.
    Linear(f64),
    Logarithmic,
}

impl AxisScale {
    /// Logarithmic if most of the ascending `values` would crowd against the left edge.
    fn for_values(values: &[f64]) -> Self {
        let [first, .., last] = *values else { return Self::Linear(1.0) };
        let largest = first.abs().max(last.abs());
        if first > 0.0 && values[(values.len() - 1) / 2] < last / 30.0 {
            Self::Logarithmic
        } else if largest == 0.0 || (1e-9..1e9).contains(&largest) {
            Self::Linear(1.0)
        } else {
            Self::Linear(10f64.powf(largest.log10().floor()).max(f64::MIN_POSITIVE))
        }
    }

    fn place(self, value: f64) -> f64 {
        match self {
            Self::Linear(unit) => value / unit,
            Self::Logarithmic => value.log10(),
        }
    }

    fn label(self, place: f64) -> String {
        let (value, digits) = match self {
            Self::Linear(unit) => (if place.abs() < 1e-15 { 0.0 } else { place * unit }, 9),
            Self::Logarithmic => (10f64.powf(place), 1),
        };
        let value: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
        let is_plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
        if is_plain { value.to_string() } else { format!("{value:e}") }
    }
}

/// Of finite `values` in either order, enough to draw their steps to within a pixel on any scale.
pub(crate) fn thinned(values: &[f64]) -> Vec<f64> {
    const COLUMNS: f64 = 700.0;
    let [first, .., last] = *values else { return values.to_vec() };
    let column = |value: f64, scale: fn(f64) -> f64| {
        (COLUMNS * ((scale(value) - scale(first)) / (scale(last) - scale(first)))) as u32
    };
    let columns = |value: f64| [column(value, |x| x / 2.0), column(value, f64::ln)];
    let runs = values.chunk_by(|&a, &b| a == b || columns(a) == columns(b));
    let mut kept = Vec::from_iter(runs.flat_map(|run| [run[0], run[run.len() - 1]]));
    kept.dedup();
    kept
}

impl Plot<'_> {
    pub(crate) fn svg(&self) -> String {
        page::svg(self.title, 260 * self.panels.len() as u32, |body| self.draw(body))
    }

    fn draw(&self, body: &Area<'_>) -> Drawn {
        let areas = body.split_evenly((self.panels.len(), 1));
        for ((panel, area), colour) in self.panels.iter().zip(&areas).zip(COLOURS.iter().cycle()) {
            let mut points = panel.points.clone();
            points.retain(|(x, _)| x.is_finite());
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut line = panel.line.clone().unwrap_or_else(|| points.clone());
            let ends = self.panels[0]
                .line
                .iter()
                .flat_map(|line| line.first().into_iter().chain(line.last()));
            let mut marks = Vec::from_iter(points.iter().chain(ends).map(|point| point.0));
            marks.sort_by(f64::total_cmp);
            let scale = AxisScale::for_values(&marks);
            points.iter_mut().chain(&mut line).for_each(|(x, _)| *x = scale.place(*x));

            let place =
                |mark: Option<&f64>, otherwise| mark.map_or(otherwise, |&it| scale.place(it));
            let (left, right) = (place(marks.first(), 0.0), place(marks.last(), 1.0));
            let least = if left == right { 0.1 } else { 1e-7 } * left.abs().max(right.abs());
            let margin =
                if left == 0.0 && right == 0.0 { 1.0 } else { least.max((right - left) / 40.0) };
            let bound = panel.bound.iter().flat_map(|(_, points)| points);
            let bound: Points = bound.map(|&(x, y)| (scale.place(x), y)).collect();
            let headroom = if bound.is_empty() { 1.06 } else { 1.35 };
            let top = points.iter().chain(&line).chain(&bound).map(|&(_, y)| y).fold(1.0, f64::max)
                * headroom;

            let are_counts = bound.is_empty() && points.iter().all(|point| point.1.fract() == 0.0);
            let mut chart = ChartBuilder::on(area);
            chart.margin_top(10).x_label_area_size(46).y_label_area_size(88);
            let mut chart = chart.build_cartesian_2d(left - margin..right + margin, 0.0..top)?;
            let mut mesh = chart.configure_mesh();
            mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style((FONT, 15));
            mesh.x_labels(10)
                .y_labels(if are_counts { 6.min(top as usize + 1) } else { 6 })
                .y_desc(panel.label);
            if std::ptr::eq(panel, &self.panels[self.panels.len() - 1]) {
                mesh.x_desc(self.x_label);
            }
            let y_label = |&y: &f64| match y.fract() == 0.0 || !are_counts {
                true => AxisScale::Linear(1.0).label(y),
                false => String::new(),
            };
            mesh.x_label_formatter(&|&x| scale.label(x)).y_label_formatter(&y_label).draw()?;

            let swatch =
                |style: ShapeStyle| move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
            if let Some((name, _)) = panel.bound {
                let style = COLOURS[1].mix(0.7).stroke_width(5);
                chart
                    .draw_series(LineSeries::new(bound.clone(), style))?
                    .label(name)
                    .legend(swatch(style));
            }
            let style = colour.stroke_width(2);
            chart
                .draw_series(LineSeries::new(line, style))?
                .label("measured")
                .legend(swatch(style));
            chart
                .draw_series(points.iter().map(|&point| Circle::new(point, 3, colour.filled())))?;
            if panel.bound.is_some() {
                let mut legend = chart.configure_series_labels();
                legend.position(SeriesLabelPosition::UpperLeft).label_font((FONT, 15)).draw()?;
            }
        }
        Ok(())
    }
}
