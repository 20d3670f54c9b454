//! The order in which line settings and unit ids are tried.

use modbind_runtime::{Parity, SerialSettings, StopBits};

// In these tables a weight says how much less likely an entry is than the first.

const BAUD_RATES: [(u32, u32); 9] = [
    (9600, 1),
    (19200, 2),
    (115_200, 3),
    (38400, 4),
    (4800, 5),
    (57600, 7),
    (2400, 8),
    (1200, 16),
    (14400, 16),
];

type Format = (u8, Parity, StopBits, u32);

const RTU_FORMATS: &[Format] = &[
    (8, Parity::None, StopBits::One, 1),
    (8, Parity::Even, StopBits::One, 2),
    (8, Parity::None, StopBits::Two, 6),
    (8, Parity::Odd, StopBits::One, 8),
];

const ASCII_FORMATS: &[Format] = &[
    (7, Parity::Even, StopBits::One, 1),
    (8, Parity::None, StopBits::One, 2),
    (7, Parity::None, StopBits::Two, 6),
    (8, Parity::Even, StopBits::One, 6),
    (7, Parity::Odd, StopBits::One, 8),
];

/// The weights of unit 1, of the usual ids and of the rest. They allow for the time that each takes.
const UNIT_WEIGHTS: [u32; 3] = [1, 15, 200];

/// Some unit ids, to be asked at one setting.
#[derive(Clone, Debug)]
pub struct Pass {
    pub line: SerialSettings,
    pub units: Vec<u8>,
    /// It has only the likeliest id, and so takes little time.
    pub is_quick: bool,
}

/// The common settings, each with its weight.
pub fn common_lines(ascii: bool) -> Vec<(SerialSettings, u32)> {
    let formats = if ascii { ASCII_FORMATS } else { RTU_FORMATS };
    let lines = |&(bits, parity, stop, format_weight): &Format| {
        BAUD_RATES.map(|(baud, weight)| {
            let line = SerialSettings::new(baud, bits, parity, stop);
            (line, weight * format_weight)
        })
    };
    formats.iter().flat_map(lines).collect()
}

/// Every one of `units` at every one of `lines`, the likeliest first.
pub fn passes(lines: &[(SerialSettings, u32)], units: &[u8]) -> Vec<Pass> {
    let class = |unit: u8| match unit {
        _ if units.first() == Some(&unit) => 0,
        ..=20 | 32 | 100 | 101 | 126 | 128 | 240 | 247 | 254 | 255 => 1,
        _ => 2,
    };
    let mut passes = Vec::new();
    for (index, unit_weight) in UNIT_WEIGHTS.into_iter().enumerate() {
        let units: Vec<_> = units
            .iter()
            .copied()
            .filter(|&unit| class(unit) == index)
            .collect();
        for &(line, weight) in lines.iter().filter(|_| !units.is_empty()) {
            let (units, is_quick) = (units.clone(), index == 0);
            passes.push((
                weight * unit_weight,
                Pass {
                    line,
                    units,
                    is_quick,
                },
            ));
        }
    }
    passes.sort_by_key(|(weight, _)| *weight);
    passes.into_iter().map(|(_, pass)| pass).collect()
}
