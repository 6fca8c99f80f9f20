//! Growth curves against claimed bounds, as SVG with a logarithmic vertical axis.

use plotters::prelude::*;
use plotters::series::DashedLineSeries;

const SIZE: (u32, u32) = (760, 420);
/// Okabe and Ito's colours, which stay apart under colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) x_label: &'static str,
    pub(crate) y_label: &'static str,
    pub(crate) curves: Vec<Curve>,
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) label: String,
    pub(crate) kind: Kind,
    pub(crate) points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Measured,
    /// Drawn dashed, in the colour of the measured curve before it.
    Extrapolated,
    /// A law of growth that holds at every size, drawn in the same way.
    Proved,
    /// What the paper claims.
    Bound,
}

impl Chart {
    pub(crate) fn svg(&self) -> String {
        let mut svg = String::new();
        // Drawing into a string has nothing to fail on.
        let _ = self.draw(&mut svg);
        svg
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let raised = |curve: &Curve| curve.points.iter().map(|&(x, y)| (x, y.max(1.0).log10())).collect::<Vec<_>>();
        let (right, top) =
            self.curves.iter().flat_map(raised).fold((1f64, 1f64), |(a, b), (x, y)| (a.max(x), b.max(y)));
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(0.0..right * 1.02, 0.0..top.ceil())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 16))
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .y_labels((top.ceil() as usize + 1).min(10))
            .x_label_formatter(&|x| format!("{}", (x * 100.0).round() / 100.0))
            .y_label_formatter(&|power| format!("1e{power:.0}"))
            .draw()?;
        let (mut colours, mut colour) = (COLOURS.iter().cycle(), &COLOURS[0]);
        for curve in &self.curves {
            let (style, word) = match curve.kind {
                Kind::Measured => {
                    colour = colours.next().unwrap_or(colour);
                    chart.draw_series(raised(curve).into_iter().map(|point| Circle::new(point, 3, colour.filled())))?;
                    (colour.stroke_width(2), "measured")
                }
                Kind::Extrapolated => (colour.stroke_width(1), "extrapolated"),
                Kind::Proved => (colour.stroke_width(2), "proved"),
                Kind::Bound => (BLACK.stroke_width(2), "claimed"),
            };
            let series = match curve.kind {
                Kind::Extrapolated | Kind::Proved => {
                    chart.draw_series(DashedLineSeries::new(raised(curve), 5, 5, style))?
                }
                _ => chart.draw_series(LineSeries::new(raised(curve), style))?,
            };
            series
                .label(format!("{} ({word})", curve.label))
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::LowerRight)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.85));
        legend.draw()?;
        Ok(area.present()?)
    }
}
