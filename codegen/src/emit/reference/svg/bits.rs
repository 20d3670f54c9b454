//! The bits of a register, sixteen to a row, with the highest on the left.

use super::{BLUE, Canvas, GREEN, GREY, ORANGE, Rectangle, width_of};
use modbind_model::model::{Field, OnWrite, ValueType};

const BIT_WIDTH: u32 = 26;
const NUMBERS_HEIGHT: u32 = 20;
const LEAST_HEIGHT: u32 = 34;
const PADDING: u32 = 12;
const LONGEST_NAME: usize = 28;

/// The part of a field that is in one row.
struct Piece<'a> {
    field: &'a Field,
    name: String,
    x: u32,
    width: u32,
}

impl Piece<'_> {
    fn is_upright(&self) -> bool {
        width_of(&self.name) + 2 > self.width
    }
}

pub fn bits(kind: &ValueType) -> String {
    let total = u32::from(kind.format().bits);
    let across = total.min(16);
    let mut canvas = Canvas::default();
    let mut y = 0;
    for row in (0..total.div_ceil(across)).rev() {
        let low = row * across;
        y += draw_row(&mut canvas, kind.fields(), (low, low + across - 1), y);
        y += if row > 0 { 6 } else { 0 };
    }
    canvas.finish(across * BIT_WIDTH, y)
}

/// Returns the row's height.
fn draw_row(canvas: &mut Canvas, fields: &[Field], (low, high): (u32, u32), top: u32) -> u32 {
    let pieces: Vec<_> = fields
        .iter()
        .filter_map(|field| piece(field, low, high))
        .collect();
    let upright = pieces.iter().filter(|piece| piece.is_upright());
    let height = upright
        .map(|piece| width_of(&piece.name) + PADDING)
        .fold(LEAST_HEIGHT, u32::max);
    let y = top + NUMBERS_HEIGHT;
    for bit in low..=high {
        let (x, width) = ((high - bit) * BIT_WIDTH, BIT_WIDTH);
        canvas.text((x + width / 2, top + 8), &bit.to_string(), "");
        canvas.rectangle(
            Rectangle {
                x,
                y,
                width,
                height,
            },
            GREY,
        );
    }
    for (number, piece) in pieces.iter().enumerate() {
        let (x, width) = (piece.x, piece.width);
        let cell = Rectangle {
            x,
            y,
            width,
            height,
        };
        canvas.rectangle(
            cell,
            match piece.field.on_write {
                OnWrite::Keeps => [BLUE, GREEN][number % 2],
                OnWrite::SelfClearing | OnWrite::OneClears => ORANGE,
            },
        );
        let (x, y) = cell.centre();
        let turn = piece
            .is_upright()
            .then(|| format!(r#" transform="rotate(-90 {x} {y})""#));
        canvas.text((x, y), &piece.name, &turn.unwrap_or_default());
    }
    NUMBERS_HEIGHT + height
}

fn piece(field: &Field, low: u32, high: u32) -> Option<Piece<'_>> {
    let from = low.max(field.low_bit.into());
    let to = high.min(u32::from(field.low_bit + field.width - 1));
    let mut name: String = field.name.chars().take(LONGEST_NAME).collect();
    if name.len() < field.name.len() {
        name.push('…');
    }
    (from <= to).then(|| Piece {
        field,
        name,
        x: (high - to) * BIT_WIDTH,
        width: (to - from + 1) * BIT_WIDTH,
    })
}
