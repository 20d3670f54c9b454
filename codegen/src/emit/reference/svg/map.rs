//! The addresses of one table, ten to a row. Empty rows and long even stretches are left out.

use std::collections::{BTreeMap, BTreeSet};

use super::{BLUE, Canvas, GREEN, GREY, ORANGE, Rectangle, width_of};
use modbind_model::model::Span;

const ACROSS: usize = 10;
const CELL_WIDTH: u32 = 44;
const WIDTH: u32 = ACROSS as u32 * CELL_WIDTH;
const ROW_HEIGHT: u32 = 24;
const MOST_ROWS: usize = 100;
const FROM_THE_LEFT: &str = r#" text-anchor="start""#;

/// What addresses are for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Read,
    ReadWrite,
    Write,
    Command,
    Program,
    Overlay,
    Mirror,
    Reserved,
}

impl Use {
    fn name_and_colour(self) -> (&'static str, &'static str) {
        match self {
            Self::Read => ("read", BLUE),
            Self::ReadWrite => ("read and write", GREEN),
            Self::Write => ("write", ORANGE),
            Self::Command => ("command", "#ffc9c9"),
            Self::Program => ("program", "#e3d3ff"),
            Self::Overlay => ("overlay", "#fbf0b2"),
            Self::Mirror => ("mirror", "#bdeef0"),
            Self::Reserved => ("reserved", GREY),
        }
    }
}

/// One value, or one stretch with a single purpose. A later area covers an earlier one.
#[derive(Clone, Copy)]
pub struct Area {
    pub span: Span,
    pub purpose: Use,
}

/// For each address of a row, its use and which area it belongs to.
type Row = [Option<(Use, usize)>; ACROSS];

pub fn map(title: &str, areas: &[Area]) -> String {
    let rows = rows(areas);
    let mut canvas = Canvas::default();
    canvas.text(
        (0, 8),
        title,
        &format!(r#"{FROM_THE_LEFT} font-weight="bold""#),
    );
    let mut y = ROW_HEIGHT;
    let shown: Vec<_> = rows
        .iter()
        .filter(|&(&number, _)| !is_dull(&rows, number))
        .collect();
    let mut previous = None;
    for &(&number, row) in shown.iter().take(MOST_ROWS) {
        match previous.filter(|previous| previous + 1 < number) {
            Some(previous) if rows.contains_key(&(previous + 1)) => {
                canvas.text((WIDTH / 2, y + ROW_HEIGHT / 2), "and so on, up to", "");
                y += ROW_HEIGHT;
            }
            Some(_) => y += ROW_HEIGHT / 3,
            None => {}
        }
        draw_row(&mut canvas, number, row, y);
        (y, previous) = (y + ROW_HEIGHT, Some(number));
    }
    if shown.len() > MOST_ROWS {
        canvas.text(
            (WIDTH / 2, y + ROW_HEIGHT / 2),
            "the rest is in the overview",
            "",
        );
        y += ROW_HEIGHT;
    }
    let uses = rows
        .values()
        .flatten()
        .flatten()
        .map(|&(purpose, _)| purpose);
    let bottom = draw_key(&mut canvas, uses.collect(), y + 10);
    canvas.finish(WIDTH, bottom)
}

fn rows(areas: &[Area]) -> BTreeMap<usize, Row> {
    let mut rows = BTreeMap::<_, Row>::new();
    for (id, area) in areas.iter().enumerate() {
        for address in usize::from(area.span.first)..=area.span.last.into() {
            rows.entry(address / ACROSS).or_default()[address % ACROSS] = Some((area.purpose, id));
        }
    }
    rows
}

/// Whether a row is inside a stretch of four or more that all look alike.
fn is_dull(rows: &BTreeMap<usize, Row>, number: usize) -> bool {
    let look = |number: usize| {
        rows.get(&number)
            .map(|row| row.map(|cell| cell.map(|(purpose, _)| purpose)))
    };
    let alike =
        |distance: isize| number.checked_add_signed(distance).and_then(look) == look(number);
    alike(-1) && alike(1) && (alike(-2) || alike(2))
}

fn draw_row(canvas: &mut Canvas, number: usize, row: &Row, y: u32) {
    let mut column = 0;
    for run in row.chunk_by(|a, b| a == b) {
        let count = run.len() as u32;
        if let Some((purpose, _)) = run[0] {
            let (x, width, height) = (column * CELL_WIDTH, count * CELL_WIDTH, ROW_HEIGHT);
            canvas.rectangle(
                Rectangle {
                    x,
                    y,
                    width,
                    height,
                },
                purpose.name_and_colour().1,
            );
            for column in column..column + count {
                let address = number * ACROSS + column as usize;
                let centre = (column * CELL_WIDTH + CELL_WIDTH / 2, y + height / 2);
                canvas.text(centre, &address.to_string(), "");
            }
        }
        column += count;
    }
}

/// Returns where it ends.
fn draw_key(canvas: &mut Canvas, uses: BTreeSet<Use>, mut y: u32) -> u32 {
    let (mut x, width, height) = (0, 14, 14);
    for (name, colour) in uses.into_iter().map(Use::name_and_colour) {
        let needed = 20 + width_of(name);
        if x + needed > WIDTH {
            (x, y) = (0, y + 20);
        }
        canvas.rectangle(
            Rectangle {
                x,
                y,
                width,
                height,
            },
            colour,
        );
        canvas.text((x + 20, y + height / 2), name, FROM_THE_LEFT);
        x += needed + 14;
    }
    y + height
}
