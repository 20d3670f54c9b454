//! The registers that every generator is given: writable and 16 bits wide, every tenth an enum. Names
//! and docs are of uneven length, as in real maps, and the same in every run.

const WORDS: &str = "ac dc pv bus fan low max grid load peak alarm delay input limit motor phase power \
    speed total charge energy filter output battery current maximum voltage inverter position setpoint \
    frequency threshold protection calibration temperature acceleration communication";

pub struct Register {
    pub address: usize,
    /// One to five words and the address, in snake case.
    pub name: String,
    /// Two to thirty words.
    pub doc: String,
    /// None, or two to eight names.
    pub choices: Vec<&'static str>,
}

/// Picks words with Marsaglia's xorshift, whose sequence no update of a crate can change.
struct Picker {
    state: u32,
    words: Vec<&'static str>,
}

impl Picker {
    fn between(&mut self, least: usize, most: usize) -> usize {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 17;
        self.state ^= self.state << 5;
        least + self.state as usize % (most - least + 1)
    }

    fn different_words(&mut self, least: usize, most: usize) -> Vec<&'static str> {
        let count = self.between(least, most);
        for place in 0..count {
            let other = self.between(place, self.words.len() - 1);
            self.words.swap(place, other);
        }
        self.words[..count].to_vec()
    }
}

pub fn registers(count: usize) -> impl Iterator<Item = Register> {
    let mut picker = Picker {
        state: 1,
        words: WORDS.split_whitespace().collect(),
    };
    (0..count).map(move |address| Register {
        address,
        name: format!("{}_{address}", picker.different_words(1, 5).join("_")),
        doc: format!("The {}.", picker.different_words(1, 29).join(" ")),
        choices: match address % 10 {
            0 => picker.different_words(2, 8),
            _ => Vec::new(),
        },
    })
}
