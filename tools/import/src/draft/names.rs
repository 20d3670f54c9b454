//! Unique snake_case names from whatever a file calls things.

use std::collections::{HashMap, HashSet};

use heck::ToSnakeCase;
use modbind_model::naming;

use super::{Draft, Entry, Meaning, Point};

/// Longer names are cut at a word. The label keeps the whole text.
const LONGEST_NAME: usize = 48;

/// Words whose capitals do not start new words. Where one begins another, the longer is first.
const MIXED_CASE: [&str; 27] = [
    "kVArh", "kvarh", "kVAr", "kVAh", "kVA", "kWh", "KWh", "MWh", "kW", "VArh", "VARh", "VAr",
    "VAh", "mAh", "mA", "mV", "kV", "kHz", "kPa", "SoC", "SoH", "DoD", "IPv4", "IPv6", "pH", "dBm",
    "WiFi",
];

/// `text` as a name; empty if it has no letter or digit.
pub fn snake_case(text: &str) -> String {
    let spaced = separate_words(&text.chars().take(LONGEST_NAME * 4).collect::<String>());
    let mut name = String::new();
    for word in spaced.to_snake_case().split('_') {
        let word = without_accents(word);
        if !name.is_empty() && name.chars().chain(word.chars()).count() >= LONGEST_NAME {
            break;
        }
        name = format!("{name}_{word}");
    }
    name.trim_matches('_').chars().take(LONGEST_NAME).collect()
}

/// Latin letters lose their accents. Other scripts stay readable, and the emitter spells them.
fn without_accents(word: &str) -> String {
    let plain = |letter: char| {
        let spelled = naming::snake(letter.encode_utf8(&mut [0; 4]));
        if spelled.len() <= 2 {
            spelled
        } else {
            letter.to_string()
        }
    };
    if word.is_ascii() {
        word.to_owned()
    } else {
        word.chars().map(plain).collect()
    }
}

fn separate_words(text: &str) -> String {
    // Apostrophes, and accents that are stored apart from their letter, do not end a word.
    let mut text = text.replace(|c| matches!(c, '\'' | '’' | '\u{300}'..='\u{36F}'), "");
    if text.contains("ph") {
        text = regex!("([A-Z])ph([ABC])")
            .replace_all(&text, "$1 ph $2")
            .into_owned();
    }
    let mut spaced = String::new();
    let mut rest = text.as_str();
    while let Some(next) = rest.chars().next() {
        let inside_word = next.is_lowercase() && spaced.ends_with(char::is_alphabetic);
        let candidates = if inside_word { &[][..] } else { &MIXED_CASE };
        let known = candidates.iter().find(|word| {
            let after = rest.strip_prefix(**word);
            after.is_some_and(|after| !after.starts_with(char::is_lowercase))
        });
        match known {
            Some(word) => spaced += &format!(" {} ", word.to_lowercase()),
            None => spaced.push(next),
        }
        rest = &rest[known.map_or(next.len_utf8(), |word| word.len())..];
    }
    spaced
}

/// The names taken in one namespace.
#[derive(Default)]
pub struct Scope(HashSet<String>);

impl Scope {
    /// Takes `name`, or else `name_suffix`, or else that with a number.
    pub fn claim(&mut self, name: &str, suffix: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}_{suffix}_{number}"));
        let mut candidates = [name.to_owned(), format!("{name}_{suffix}")]
            .into_iter()
            .chain(numbered);
        let free = candidates.find(|candidate| self.0.insert(naming::camel(candidate)));
        free.unwrap_or_default()
    }

    fn rename(&mut self, name: &mut String, noun: &str, suffix: &str) {
        if naming::snake(name).is_empty() {
            *name = format!("{noun}_{suffix}");
        }
        *name = self.claim(name, suffix);
    }
}

/// A repeated name gets its address, bit or value, which stays put when other rows change.
pub fn make_unique(draft: &mut Draft) {
    let mut scopes: HashMap<usize, Scope> = HashMap::new();
    let mut variants = Scope::default();
    for (index, unit) in draft.units.iter_mut().enumerate() {
        variants.rename(&mut unit.name, "device", &(index + 1).to_string());
    }
    for item in &mut draft.items {
        if let (Some((unit, table)), Entry::Point(point)) = (item.home, &mut item.entry) {
            let address = super::render::address(draft.addressing, table, point.address, point.hex);
            let scope = scopes.entry(unit).or_default();
            scope.rename(&mut point.name, "register", &address.to_lowercase());
        }
    }
    draft.each_point(name_parts);
}

fn name_parts(point: &mut Point) {
    name_choices(&mut point.meaning);
    let mut scope = Scope::default();
    for field in &mut point.fields {
        scope.rename(&mut field.name, "bit", &field.low_bit.to_string());
        name_choices(&mut field.meaning);
    }
}

fn name_choices(meaning: &mut Meaning) {
    let mut scope = Scope::default();
    for choice in &mut meaning.choices {
        // A name that is a number would be taken for a raw value wherever it is typed.
        if regex!(r"^(\d[\d_]*(e\d+)?|0x[0-9a-f]+)$").is_match(&choice.name) {
            choice.name.insert_str(0, "value_");
        }
        let raw = choice.raw.to_string().replace('-', "minus_");
        scope.rename(&mut choice.name, "value", &raw);
    }
}
