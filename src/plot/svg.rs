//! The elements of an SVG drawing.

use glam::Vec2;
use tiny_skia::{Path, PathSegment, Point};

use super::palette::Colour;
use super::text::Text;

pub fn document(size: Vec2, elements: &str) -> String {
    let Vec2 { x, y } = size;
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{x}" height="{y}" viewBox="0 0 {x} {y}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round" xml:space="preserve">
<rect width="{x}" height="{y}" fill="white"/>
{elements}</svg>
"#
    )
}

/// With no `width`, the path is filled.
pub fn path(path: &Path, width: Option<f32>, colour: Colour) -> String {
    let place = |Point { x, y }: Point| format!("{x:.2} {y:.2}");
    let steps = path.segments().map(|segment| match segment {
        PathSegment::MoveTo(to) => format!("M{}", place(to)),
        PathSegment::LineTo(to) => format!("L{}", place(to)),
        PathSegment::QuadTo(by, to) => format!("Q{} {}", place(by), place(to)),
        PathSegment::CubicTo(a, b, to) => format!("C{} {} {}", place(a), place(b), place(to)),
        PathSegment::Close => "Z".into(),
    });
    let style = match width {
        Some(width) => format!(r#"fill="none" stroke-width="{width:.2}" stroke"#),
        None => "fill".into(),
    };
    format!("<path d=\"{}\" {style}=\"{}\"/>\n", steps.collect::<String>(), hex(colour))
}

pub fn text(Vec2 { x, y }: Vec2, text: Text) -> String {
    let anchor = ["start", "middle", "end"][(text.anchor * 2.0) as usize];
    let turn = if text.upright { " rotate(-90)" } else { "" };
    // XML has no way to hold these two.
    let words = text
        .words
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(
        "<text transform=\"translate({x:.1} {y:.1}){turn}\" y=\"{:.1}\" font-size=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{}\">{words}</text>\n",
        text.drop(),
        text.em(),
        hex(text.colour)
    )
}

fn hex([r, g, b, _]: Colour) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}
