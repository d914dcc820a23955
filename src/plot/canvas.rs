//! A picture to draw on. Positions are in pixels from the top left.

use std::io::{self, Write};
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{Vec2, vec2};
use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use tiny_skia::{
    Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform,
};

/// Red, green, blue and opacity.
pub type Colour = [u8; 4];
pub const INK: Colour = [20, 20, 20, 255];
pub const GREY: Colour = [90, 90, 90, 255];
pub const WHITE: Colour = [255; 4];

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub words: &'a str,
    pub size: f32,
    pub colour: Colour,
    /// Which point along the text is placed: 0 its start, 1 its end. It is centred in height.
    pub anchor: f32,
    /// Whether it reads upward.
    pub upright: bool,
}

impl<'a> Text<'a> {
    pub fn centred(words: &'a str, size: f32) -> Self {
        Self { words, size, colour: INK, anchor: 0.5, upright: false }
    }

    pub fn width(&self) -> f32 {
        let font = FONT.as_scaled(self.size);
        self.words.chars().map(|c| font.h_advance(font.glyph_id(c))).sum()
    }
}

pub struct Canvas(Pixmap);

impl Canvas {
    pub fn new(size: Vec2) -> Self {
        let size = size.ceil().max(Vec2::ONE);
        let mut pixmap = Pixmap::new(size.x as u32, size.y as u32)
            .expect("layouts are a few thousand pixels wide");
        pixmap.fill(Color::WHITE);
        Self(pixmap)
    }

    pub fn size(&self) -> Vec2 {
        vec2(self.0.width() as f32, self.0.height() as f32)
    }

    /// Panels in rows, with as many columns as bring the whole nearest to a screen's shape.
    pub fn arrange(panels: &[Self]) -> Self {
        let cell = panels.iter().fold(Vec2::ONE, |cell, panel| cell.max(panel.size()));
        let whole =
            |columns: usize| cell * vec2(columns as f32, panels.len().div_ceil(columns) as f32);
        let misfit = |columns: &usize| {
            let gaps = panels.len().next_multiple_of(*columns) - panels.len();
            (whole(*columns).x / whole(*columns).y / 1.6).ln().abs() + gaps as f32
        };
        let columns =
            (1..=panels.len()).min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(1);
        let mut canvas = Self::new(whole(columns));
        for (n, panel) in panels.iter().enumerate() {
            let at = (cell * vec2((n % columns) as f32, (n / columns) as f32)).as_ivec2();
            canvas.0.draw_pixmap(
                at.x,
                at.y,
                panel.0.as_ref(),
                &PixmapPaint::default(),
                Transform::identity(),
                None,
            );
        }
        canvas
    }

    /// Colours each pixel of a rectangle, given its column and row there.
    pub fn paint(&mut self, corner: Vec2, size: Vec2, colour: impl Fn(usize, usize) -> Colour) {
        let width = self.0.width() as usize;
        let pixels: &mut [Colour] = bytemuck::cast_slice_mut(self.0.data_mut());
        for row in 0..size.y as usize {
            let line = &mut pixels[(corner.y as usize + row) * width + corner.x as usize..]
                [..size.x as usize];
            line.iter_mut().enumerate().for_each(|(column, pixel)| *pixel = colour(column, row));
        }
    }

    /// Strokes some polylines.
    pub fn lines<L: AsRef<[Vec2]>>(
        &mut self,
        lines: impl IntoIterator<Item = L>,
        width: f32,
        colour: Colour,
    ) {
        let mut path = PathBuilder::new();
        for line in lines {
            for (n, point) in line.as_ref().iter().enumerate() {
                if n == 0 { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
            }
        }
        self.stroke(path, width, colour);
    }

    pub fn ring(&mut self, centre: Vec2, radius: f32, width: f32, colour: Colour) {
        let mut path = PathBuilder::new();
        path.push_circle(centre.x, centre.y, radius);
        self.stroke(path, width, colour);
    }

    pub fn dot(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        if let Some(path) = PathBuilder::from_circle(centre.x, centre.y, radius) {
            self.0.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
        }
    }

    fn stroke(&mut self, path: PathBuilder, width: f32, colour: Colour) {
        if let Some(path) = path.finish() {
            let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
            self.0.stroke_path(&path, &paint(colour), &stroke, Transform::identity(), None);
        }
    }

    pub fn text(&mut self, at: Vec2, text: Text) {
        let (font, size) = (FONT.as_scaled(text.size), self.size());
        let mut pen = vec2(-text.anchor * text.width(), 0.31 * text.size).round();
        for c in text.words.chars() {
            let id = font.glyph_id(c);
            let glyph = font.outline_glyph(id.with_scale_and_position(text.size, (pen.x, pen.y)));
            pen.x += font.h_advance(id);
            let Some(glyph) = glyph else { continue };
            let corner = vec2(glyph.px_bounds().min.x, glyph.px_bounds().min.y);
            glyph.draw(|x, y, coverage| {
                let offset = corner + vec2(x as f32, y as f32);
                let pixel = at.round() + if text.upright { -offset.perp() } else { offset };
                if pixel.cmpge(Vec2::ZERO).all() && pixel.cmplt(size).all() {
                    let start = 4 * (pixel.y as usize * size.x as usize + pixel.x as usize);
                    for (old, new) in
                        self.0.data_mut()[start..start + 3].iter_mut().zip(text.colour)
                    {
                        *old = (f32::from(*old)
                            + (f32::from(new) - f32::from(*old)) * coverage.min(1.0))
                        .round() as u8;
                    }
                }
            });
        }
    }

    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let rgb: Vec<u8> =
            self.0.data().as_chunks::<4>().0.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
        PngEncoder::new_with_quality(out, CompressionType::Level(2), FilterType::Up)
            .write_image(&rgb, self.0.width(), self.0.height(), image::ExtendedColorType::Rgb8)
            .map_err(io::Error::other)
    }
}

fn paint([r, g, b, a]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}
