//! A 2-D field as a colour map with contour lines and a colour bar.

use glam::{Vec2, vec2};

use super::Heading;
use super::axes::{Axes, LABEL_SIZE, TICK_LENGTH, TICK_SIZE, label_width, outline};
use super::canvas::{Canvas, Medium};
use super::contour::{Levels, segments};
use super::palette::{BODY, INK, Palette, darkness, exposure};
use super::raster::{Raster, spread};
use super::text::Text;
use super::ticks::{Scale, Tick, brief, typeset};
use super::walls::SharpBodies;
use crate::case::Domain;
use crate::case::figure::Colours;

pub const DEFAULT_LEVELS: usize = 30;
const BAR_GAP: f32 = 30.0;
const BAR_WIDTH: f32 = 32.0;
/// A thinner domain is stretched to this, in pixels, to be seen at all.
const LEAST_SIDE: f32 = 120.0;

pub struct Map<'a> {
    pub heading: Heading,
    pub label: &'a str,
    pub domain: &'a Domain,
    pub values: &'a [f64],
    pub scale: Scale,
    pub levels: Levels,
    /// Whether its values are whole numbers.
    pub counts: bool,
    /// `None` draws the lines alone.
    pub colours: Option<Colours>,
    pub medium: Medium,
    /// The most pixels that the field may cover.
    pub room: Vec2,
    pub mark: Option<[f64; 2]>,
    /// Without them, the cells that have no value are drawn as bodies.
    pub sharp_bodies: Option<SharpBodies>,
}

impl<'a> Map<'a> {
    pub fn new(heading: Heading, label: &'a str, domain: &'a Domain, values: &'a [f64]) -> Self {
        let scale = Scale::linear(spread(values.iter().copied()));
        Self {
            heading,
            label,
            domain,
            values,
            scale,
            levels: Levels::inside(DEFAULT_LEVELS),
            counts: false,
            colours: Some(Colours::Viridis),
            medium: Medium::default(),
            room: vec2(1600.0, 1000.0),
            mark: None,
            sharp_bodies: None,
        }
    }

    pub fn draw(&self) -> Canvas {
        let [width, height] = self.domain.bounds.map(|[low, high]| high - low);
        let shape = vec2((width / width.max(height)) as f32, (height / width.max(height)) as f32);
        let size = (shape * (self.room / shape).min_element()).round().max(Vec2::splat(LEAST_SIDE));
        let bar_ticks = self.bar_ticks(size.y);
        let palette = self.colours.map(Palette::new);
        let right =
            palette.as_ref().map_or(30.0, |_| BAR_GAP + BAR_WIDTH + label_width(&bar_ticks) + 75.0);
        let (axes, mut canvas) =
            Axes::new(size, self.domain.bounds.map(Scale::linear), right, self.medium);

        let pixels = (size * canvas.scale).ceil().to_array().map(|side| side as usize);
        // A value far off the scale must not overflow.
        let fraction = |value| self.scale.fraction(value).clamp(-1e6, 1e6);
        let raster = Raster::new(self.values, self.domain.cells, pixels, fraction);
        if let Some(palette) = &palette {
            canvas.paint(axes.corner, size, |place| palette.at(raster.sample(place.x, place.y)));
            self.draw_bar(&mut canvas, &axes, &bar_ticks, palette);
        }
        let ink = [0, 0, 0, if palette.is_some() { 200 } else { 255 }];
        let sharp = self.sharp_bodies.as_ref();
        let walled =
            sharp.map(|bodies| bodies.walled_squares(self.domain, raster.size)).unwrap_or_default();
        // Row by row, so that a noisy field needs little memory.
        for j in (0..raster.size[1] - 1).filter(|_| self.levels.count > 0) {
            let pieces =
                segments(&raster, self.levels, j, |i| !walled.contains(&[j, i])).into_iter();
            canvas.lines(pieces.map(|ends| ends.map(|end| axes.pixel(end))), 1.0, ink);
        }
        let blocks = sharp.map_or_else(
            || raster.bodies(),
            |bodies| bodies.blocks(self.domain, size * canvas.scale),
        );
        let placed = |ends: [Vec2; 2]| ends.map(|end| axes.pixel(end));
        canvas.blocks(blocks.into_iter().map(placed), BODY);
        canvas.lines(
            sharp.into_iter().flat_map(|bodies| bodies.outline(self.domain)).map(placed),
            2.0,
            INK,
        );
        axes.draw_frame(&mut canvas, &self.heading, ["x", "y"]);
        if let Some(mark) = self.mark {
            axes.draw_mark(&mut canvas, mark);
        }
        canvas
    }

    /// A schlieren's bar is even in its shades, and so not in its values.
    fn is_schlieren(&self) -> bool {
        self.colours == Some(Colours::Schlieren)
    }

    fn bar_ticks(&self, height: f32) -> Vec<Tick> {
        let most = ((height / 50.0) as usize).clamp(3, 10);
        if self.counts {
            let numbers = self.scale.low.ceil() as u8..=self.scale.high.min(30.0) as u8;
            let tick =
                |n: u8| Tick { fraction: self.scale.fraction(n.into()), label: n.to_string() };
            return numbers.map(tick).collect();
        }
        if !self.is_schlieren() {
            return self.scale.ticks(most);
        }
        // Round values from the light end of the scale, and the greatest of the whole at the top.
        let light = Scale { high: self.scale.value_at(0.2), ..self.scale };
        let mut ticks = light.ticks(most);
        ticks.iter_mut().for_each(|tick| tick.fraction *= 0.2);
        ticks.push(Tick { fraction: 1.0, label: typeset(&brief(self.scale.high)) });
        ticks.iter_mut().for_each(|tick| tick.fraction = darkness(tick.fraction.into()) as f32);
        ticks.reverse();
        ticks.dedup_by(|lower, upper| (upper.fraction - lower.fraction) * height < 1.5 * TICK_SIZE);
        ticks
    }

    fn draw_bar(&self, canvas: &mut Canvas, axes: &Axes, ticks: &[Tick], palette: &Palette) {
        let (corner, size) =
            (axes.pixel(Vec2::ONE) + vec2(BAR_GAP, 0.0), vec2(BAR_WIDTH, axes.size.y));
        let fraction = |up: f32| if self.is_schlieren() { exposure(up.into()) as f32 } else { up };
        canvas.paint(corner, size, |place| palette.at(fraction(place.y)));
        outline(canvas, corner, size);
        for tick in ticks {
            let at = (corner + size * vec2(1.0, 1.0 - tick.fraction)).round();
            canvas.lines([[at, at + vec2(TICK_LENGTH, 0.0)]], 2.0, INK);
            canvas.text(
                at + vec2(14.0, 0.0),
                Text { anchor: 0.0, ..Text::centred(&tick.label, TICK_SIZE) },
            );
        }
        let beside = corner + size * vec2(1.0, 0.5) + vec2(label_width(ticks) + 42.0, 0.0);
        canvas.text(beside, Text { upright: true, ..Text::centred(self.label, LABEL_SIZE) });
    }
}
