//! Writes small PDFs: text in Helvetica, and tables with or without lines.

use std::fmt::Write as _;

const LEFT: usize = 56;
const TOP: usize = 786;
const LEADING: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    /// Around every cell.
    Grid,
    /// As a grid, but open at the top, as after a page break.
    OpenTop,
    /// Between the rows.
    Across,
    None,
}

pub struct Page {
    pub content: String,
    y: usize,
}

impl Page {
    pub fn new() -> Self {
        Self {
            content: String::new(),
            y: TOP,
        }
    }

    pub fn print(&mut self, x: usize, y: usize, bold: bool, size: usize, text: &str) {
        let font = if bold { "B" } else { "R" };
        // Windows-1252, in which the fonts are set, agrees with Unicode on these letters.
        let escape = |c: char| match c {
            '(' | ')' | '\\' | '\u{80}'.. => format!("\\{:03o}", u32::from(c)),
            _ => c.to_string(),
        };
        let text: String = text.chars().map(escape).collect();
        writeln!(
            self.content,
            "BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET"
        )
        .unwrap();
    }

    pub fn heading(mut self, size: usize, text: &str) -> Self {
        self.y -= size * 2;
        self.print(LEFT, self.y, true, size, text);
        self.y -= size / 2;
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        for line in text.lines() {
            self.y -= LEADING + 2;
            self.print(LEFT, self.y, false, 10, line);
        }
        self
    }

    /// Bars part the cells of a row, and a cell may have several lines.
    pub fn table(mut self, lines: Lines, widths: &[usize], rows: &[&str]) -> Self {
        self.y -= 10;
        let (top, right) = (self.y, LEFT + widths.iter().sum::<usize>());
        let sides: Vec<_> = (0..=widths.len())
            .map(|n| LEFT + widths[..n].iter().sum::<usize>())
            .collect();
        if matches!(lines, Lines::Grid | Lines::Across) {
            self.line([LEFT, top, right, top]);
        }
        for row in rows {
            let height = row
                .split('|')
                .map(|cell| cell.lines().count())
                .max()
                .unwrap()
                * LEADING
                + 6;
            for (cell, x) in row.split('|').zip(&sides) {
                for (index, line) in cell.lines().enumerate() {
                    self.print(x + 4, self.y - LEADING * (index + 1), false, 9, line);
                }
            }
            self.y -= height;
            if lines != Lines::None {
                self.line([LEFT, self.y, right, self.y]);
            }
        }
        if matches!(lines, Lines::Grid | Lines::OpenTop) {
            sides.iter().for_each(|&x| self.line([x, top, x, self.y]));
        }
        self.y -= 6;
        self
    }

    fn line(&mut self, [x0, y0, x1, y1]: [usize; 4]) {
        writeln!(self.content, "0.5 w {x0} {y0} m {x1} {y1} l S").unwrap();
    }
}

/// `trailer` is further keys of the file's trailer.
pub fn pdf(pages: &[Page], trailer: &str) -> Vec<u8> {
    let font = |name| {
        format!("<< /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>")
    };
    let kids: Vec<_> = (0..pages.len())
        .map(|index| format!("{} 0 R", 5 + 2 * index))
        .collect();
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!(
            "<< /Type /Pages /Count {} /Kids [{}] >>",
            pages.len(),
            kids.join(" ")
        ),
        font("Helvetica"),
        font("Helvetica-Bold"),
    ];
    for Page { content, .. } in pages {
        let resources = "/Resources << /Font << /R 3 0 R /B 4 0 R >> >>";
        let contents = objects.len() + 2;
        objects.push(format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] {resources} /Contents {contents} 0 R >>"));
        objects.push(format!(
            "<< /Length {} >>\nstream\n{content}\nendstream",
            content.len()
        ));
    }
    let (mut file, mut index) = ("%PDF-1.4\n".to_owned(), "0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(&objects) {
        writeln!(index, "{:010} 00000 n ", file.len()).unwrap();
        writeln!(file, "{number} 0 obj\n{object}\nendobj").unwrap();
    }
    let (size, start) = (objects.len() + 1, file.len());
    writeln!(file, "xref\n0 {size}\n{index}trailer\n<< /Size {size} /Root 1 0 R {trailer}>>\nstartxref\n{start}\n%%EOF").unwrap();
    file.into_bytes()
}
