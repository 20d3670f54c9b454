//! The bits of a register, sixteen to a row, with the highest on the left.

use std::collections::BTreeSet;

use super::{BLUE, Canvas, GREEN, GREY, ORANGE, Rectangle, width_of};
use modbind_model::model::{Choice, Field, OnWrite, Shape, ValueType};

const BIT_WIDTH: u32 = 26;
const NUMBERS_HEIGHT: u32 = 20;
const LEAST_HEIGHT: u32 = 34;
const PADDING: u32 = 12;
const LONGEST_NAME: usize = 28;

/// A field, or one of many flags.
struct Bits<'a> {
    name: &'a str,
    low: u32,
    high: u32,
    on_write: OnWrite,
}

/// The part of a field that is in one row.
struct Piece {
    on_write: OnWrite,
    name: String,
    x: u32,
    width: u32,
}

impl Piece {
    fn is_upright(&self) -> bool {
        width_of(&self.name) + 2 > self.width
    }
}

/// Of flags wider than a number, only the registers that have some are drawn.
pub fn bits(kind: &ValueType) -> String {
    let (named, across, rows): (Vec<_>, _, Vec<_>) = match &kind.shape {
        Shape::WideFlags(flags) => {
            let rows: BTreeSet<_> = flags.iter().map(|flag| flag.raw as u32 / 16).collect();
            (flags.iter().map(flag).collect(), 16, Vec::from_iter(rows))
        }
        _ => {
            let total = u32::from(kind.format().bits);
            let fields = kind.fields().iter().map(field).collect();
            (fields, total.min(16), (0..total.div_ceil(16)).collect())
        }
    };
    let mut canvas = Canvas::default();
    let mut y = 0;
    for row in rows.into_iter().rev() {
        let low = row * across;
        y += if y > 0 { 6 } else { 0 };
        y += draw_row(&mut canvas, &named, (low, low + across - 1), y);
    }
    canvas.finish(across * BIT_WIDTH, y)
}

fn field(field: &Field) -> Bits<'_> {
    Bits {
        name: &field.name,
        low: field.low_bit.into(),
        high: (field.low_bit + field.width - 1).into(),
        on_write: field.on_write,
    }
}

fn flag(flag: &Choice) -> Bits<'_> {
    Bits {
        name: &flag.name,
        low: flag.raw as u32,
        high: flag.raw as u32,
        on_write: OnWrite::Keeps,
    }
}

/// Returns the row's height.
fn draw_row(canvas: &mut Canvas, fields: &[Bits<'_>], (low, high): (u32, u32), top: u32) -> u32 {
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
            match piece.on_write {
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

fn piece(field: &Bits<'_>, low: u32, high: u32) -> Option<Piece> {
    let (from, to) = (low.max(field.low), high.min(field.high));
    let mut name: String = field.name.chars().take(LONGEST_NAME).collect();
    if name.len() < field.name.len() {
        name.push('…');
    }
    (from <= to).then(|| Piece {
        on_write: field.on_write,
        name,
        x: (high - to) * BIT_WIDTH,
        width: (to - from + 1) * BIT_WIDTH,
    })
}
