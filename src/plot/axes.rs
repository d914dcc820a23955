//! A framed rectangle with ticks, labels and a heading.

use glam::{Vec2, vec2};

use super::Heading;
use super::canvas::{Canvas, Medium};
use super::palette::{GREY, INK, WHITE};
use super::text::Text;
use super::ticks::{Scale, Tick};

pub const TICK_SIZE: f32 = 24.0;
pub const LABEL_SIZE: f32 = 28.0;
pub const TICK_LENGTH: f32 = 8.0;
const ABOVE: f32 = 110.0;
const BELOW: f32 = 95.0;

pub struct Axes {
    pub corner: Vec2,
    pub size: Vec2,
    scales: [Scale; 2],
    ticks: [Vec<Tick>; 2],
}

/// The width of the widest label.
pub fn label_width(ticks: &[Tick]) -> f32 {
    ticks
        .iter()
        .map(|tick| Text::centred(&tick.label, TICK_SIZE).width())
        .fold(0.0, f32::max)
        .ceil()
}

impl Axes {
    /// Axes of the given size in pixels, and a canvas with `right` pixels to spare beside them.
    pub fn new(size: Vec2, scales: [Scale; 2], right: f32, medium: Medium) -> (Self, Canvas) {
        const LEAST_WIDTH: f32 = 760.0;
        let x_pitch = (label_width(&scales[0].ticks(8)) + 50.0).max(110.0);
        let ticks = [
            scales[0].ticks(((size.x / x_pitch) as usize).clamp(1, 10)),
            scales[1].ticks(((size.y / 60.0) as usize).clamp(2, 8)),
        ];
        let left = label_width(&ticks[1]) + 75.0;
        let width = left + size.x + right.max(label_width(&ticks[0]) / 2.0 + 10.0);
        let corner = vec2(left + ((LEAST_WIDTH - width).max(0.0) / 2.0).round(), ABOVE);
        (
            Self { corner, size, scales, ticks },
            Canvas::new(vec2(width.max(LEAST_WIDTH), ABOVE + size.y + BELOW), medium),
        )
    }

    /// From fractions of the two axes to pixels.
    pub fn pixel(&self, fractions: Vec2) -> Vec2 {
        self.corner + self.size * vec2(fractions.x, 1.0 - fractions.y)
    }

    pub fn locate(&self, [x, y]: [f64; 2]) -> Vec2 {
        self.pixel(vec2(self.scales[0].fraction(x), self.scales[1].fraction(y)))
    }

    pub fn contains(&self, point: Vec2) -> bool {
        point.cmpge(self.corner).all() && point.cmple(self.corner + self.size).all()
    }

    /// The part of a segment that lies within the frame (Liang and Barsky's method).
    pub fn clip(&self, [start, end]: [Vec2; 2]) -> Option<[Vec2; 2]> {
        if self.contains(start) && self.contains(end) {
            return Some([start, end]);
        }
        let [low, high] =
            [self.corner, self.corner + self.size].map(|edge| (edge - start) / (end - start));
        let (enters, leaves) =
            (low.min(high).max_element().max(0.0), low.max(high).min_element().min(1.0));
        (start.is_finite() && end.is_finite() && enters < leaves)
            .then(|| [enters, leaves].map(|t| start.lerp(end, t)))
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let upright =
            self.ticks[0].iter().map(|tick| [0.0, 1.0].map(|y| self.pixel(vec2(tick.fraction, y))));
        let level =
            self.ticks[1].iter().map(|tick| [0.0, 1.0].map(|x| self.pixel(vec2(x, tick.fraction))));
        canvas.lines(upright.chain(level), 1.0, [225, 225, 225, 255]);
    }

    pub fn draw_mark(&self, canvas: &mut Canvas, at: [f64; 2]) {
        canvas.circle(self.locate(at), 22.0, Some(8.0), WHITE);
        canvas.circle(self.locate(at), 22.0, Some(4.0), [220, 30, 30, 255]);
    }

    pub fn draw_frame(
        &self,
        canvas: &mut Canvas,
        heading: &Heading,
        [x_label, y_label]: [&str; 2],
    ) {
        outline(canvas, self.corner, self.size);
        for tick in &self.ticks[0] {
            let at = self.pixel(vec2(tick.fraction, 0.0)).round();
            canvas.lines([[at, at + vec2(0.0, TICK_LENGTH)]], 2.0, INK);
            canvas.text(at + vec2(0.0, 26.0), Text::centred(&tick.label, TICK_SIZE));
        }
        for tick in &self.ticks[1] {
            let at = self.pixel(vec2(0.0, tick.fraction)).round();
            canvas.lines([[at, at - vec2(TICK_LENGTH, 0.0)]], 2.0, INK);
            canvas.text(
                at - vec2(14.0, 0.0),
                Text { anchor: 1.0, ..Text::centred(&tick.label, TICK_SIZE) },
            );
        }
        canvas
            .text(self.pixel(vec2(0.5, 0.0)) + vec2(0.0, 64.0), Text::centred(x_label, LABEL_SIZE));
        let beside = self.pixel(vec2(0.0, 0.5)) - vec2(label_width(&self.ticks[1]) + 45.0, 0.0);
        canvas.text(
            beside,
            Text { upright: y_label.len() > 1, ..Text::centred(y_label, LABEL_SIZE) },
        );
        self.draw_heading_line(canvas, 36.0, Text::centred(&heading.title, 34.0));
        self.draw_heading_line(
            canvas,
            78.0,
            Text { colour: GREY, ..Text::centred(&heading.caption, TICK_SIZE) },
        );
    }

    /// A long line is set smaller, and then ends in an ellipsis.
    fn draw_heading_line(&self, canvas: &mut Canvas, height: f32, text: Text) {
        let centre = self.pixel(vec2(0.5, 0.0)).x;
        let room = 2.0 * centre.min(canvas.layout.x - centre) - 20.0;
        let mut words: String =
            text.words.chars().take(300).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let size =
            (text.size * room / Text { words: &words, ..text }.width()).clamp(16.0, text.size);
        while (Text { words: &words, size, ..text }).width() > room + 1.0 {
            words.pop();
            words.pop();
            words.push('…');
        }
        canvas.text(vec2(centre, height), Text { words: &words, size, ..text });
    }
}

pub fn outline(canvas: &mut Canvas, corner: Vec2, size: Vec2) {
    let corners =
        [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y, Vec2::ZERO].map(|unit| corner + size * unit);
    canvas.lines([corners], 2.0, INK);
}
