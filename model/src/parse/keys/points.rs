//! The keys of points, blocks and types.

use super::Kind::{Any, Either, Flag, Keys, List, Named, Number, Text, Time, Word};
use super::actions::STEPS;
use super::{ABOUT, Key, Kind, Section};
use crate::parse::spelling::{ACCESS, ENCODINGS, ORDERS, ROLES, TYPES};

pub(super) const ORDER: Kind = Word(|| ORDERS.spellings());
static CHOICES: Kind = Either(&Text, &Keys(&CHOICE));
/// A point or a block.
pub(super) static POINT_OR_BLOCK: Kind = Either(&Keys(&POINT), &Keys(&BLOCK));
const TYPE_NAME: Kind = Either(&Word(|| TYPES.spellings()), &Text);

/// An entry of a table.
pub static POINT: Section = Section::new(
    "point",
    "a point",
    &[
        keys! {
            "address" required: Number, "Its first address, in the style of `addressing`; in a block, a plain offset.", "address: 0x20";
            "addresses": List(&Number), "In place of `address`: the registers of one number that lie apart, in the order that `word_order` speaks of.", "addresses: [78, 80], type: u32, word_order: low_first";
            "access": Word(|| ACCESS.spellings()), "`r` (the default), `w` or `rw`.", "access: rw";
            "write_address": Number, "A second address, for writes.", "access: rw, write_address: 0x90";
            "write_function": Number, "The function for writes: 0x06 or 0x10, or for a coil 0x05 or 0x0F. Default: by width.", "access: rw, write_function: 0x10";
            "scale_register": Text, "The point that holds its power of ten, looked up in its block and then outwards.", "scale_register: exponent";
            "scales": Named(&Number), "With `scale_register`: the scale for each raw number of that point, in place of a power of ten.", "scale_register: exponent, scales: { 0: 0.001, 1: 0.0005 }";
            "busy_for": Time, "How long the device is left alone after a write.", "access: w, busy_for: 2s";
            "optional": Flag, "The device may lack it. It gets a request of its own and never fails its group.", "optional: true";
            "read_clears": Flag, "Reading changes it, so it is read only when named, and never retried.", "read_clears: true";
            "self_clearing": Flag, "A trigger: a write starts an action, and it reads back as its default.", "access: rw, self_clearing: true";
            "constant": Flag, "It never changes, so as a scale register it may be read apart from its value.", "constant: true";
            "unchecked": Flag, "Its safe values are not known, so a write must say that it is unchecked.", "access: rw, unchecked: true";
            "overlay": Flag, "A second view of addresses that other points describe.", "overlay: true";
            "role": Word(|| ROLES.spellings()), "`unit_id`: writing it changes the unit id, so the reply may come from either id. `line_setting`: it sets the baud rate, parity or the like. A restore writes both kinds last.", "access: rw, role: unit_id";
        },
        REPEAT,
        HOOKS,
        STORAGE,
        MEANING,
        MISSING,
        ABOUT,
    ],
);

/// An entry of a table that has `points`.
pub static BLOCK: Section = Section::new(
    "block",
    "a block",
    &[
        keys! {
            "points" required: Named(&POINT_OR_BLOCK), "Its points and inner blocks.", "points: { gain: { address: 0, type: i16 } }";
            "address": Number, "Where the offsets of its points count from. Without it, they are ordinary addresses.", "address: 0x100";
            "optional": Flag, "Makes each of its points optional.", "optional: true";
        },
        REPEAT,
        HOOKS,
        ABOUT,
    ],
);

/// An entry of `types`.
pub static TYPE: Section = Section::new("type", "a type", &[STORAGE, MEANING, MISSING, ABOUT]);

/// The keys that make an array.
pub static REPEAT: &[Key] = keys! {
    "count": Number, "How often it repeats.", "count: 4";
    "first": Number, "The index of the first. Default: 0.", "count: 4, first: 1";
    "stride": Number, "Addresses from one to the next. Default: its own size.", "count: 4, stride: 16";
};

/// The steps around an access.
pub static HOOKS: &[Key] = keys! {
    "before_read": STEPS, "Steps before a read, such as choosing a page.", "before_read: [{ write: mode, value: eco }]";
    "before_write": STEPS, "Steps before a write, such as an unlock.", "before_write: [{ write: mode, value: off }]";
    "after_write": STEPS, "Steps after a write, such as a commit.", "after_write: [{ call: save }]";
};

/// How a value is laid out in registers.
pub static STORAGE: &[Key] = keys! {
    "type": TYPE_NAME, "A built-in type or a name from `types`. Coils and discrete inputs need none.", "type: i16";
    "words": Number, "The length of a `string` or of `bytes`, in registers.", "type: string, words: 8";
    "chars_per_word": Number, "For a `string`: 2 (the default), or 1 if each register holds one character.", "type: string, words: 4, chars_per_word: 1";
    "layout": Text, "For a `datetime`, `date` or `time`: its bytes in wire order, from `YY`, `YYYY`, `MM`, `DD`, `hh`, `mm`, `ss` and `__`; or `unix`, `minutes` or `hhmm`.", "type: datetime, layout: YY MM DD hh mm ss";
    "version": Text, "Shows an unsigned integer in parts: `d` is a decimal digit, `x` a hex digit and `b` a byte.", "version: d.dd";
    "word_order": ORDER, "`high_first` or `low_first`. Default: as under `protocol`.", "type: f32, word_order: low_first";
    "byte_order": ORDER, "`high_first` or `low_first`. Default: as under `protocol`.", "byte_order: low_first";
    "flags": Named(&Either(&Text, &Keys(&FLAG))), "Names for single bits, by bit number. For more than 64 bits, the type is `bytes`.", "flags: { 0: overheat, 1: sensor_open }";
    "fields": Named(&Keys(&FIELD)), "Values that are packed into its bits.", "fields: { speed: { bits: 15-8 }, run: { bit: 0 } }";
    "default": Any, "Its value as the device leaves the factory; for an operand, the value if none is given.", "scale: 0.1, default: 21.5";
};

/// What a raw number means.
pub static MEANING: &[Key] = keys! {
    "encoding": Word(|| ENCODINGS.spellings()), "How an integer, a date or a time is stored: `binary` (the default), `bcd` or `sign_magnitude`.", "encoding: bcd";
    "inverted": Flag, "A `bool` that is true when the device holds 0.", "type: bool, inverted: true";
    "scale": Number, "value = raw × `scale` + `offset`. It may be negative or a fraction.", "scale: 400/65536";
    "offset": Number, "The value of raw 0.", "scale: 0.1, offset: -40";
    "unit": Text, "Shown after the value.", "unit: °C";
    "min": Number, "The least value that may be written.", "min: 5";
    "max": Number, "The greatest value that may be written.", "scale: 0.1, max: 3.5";
    "enum": Named(&CHOICES), "Names for raw numbers of an integer or a float, which are then the only values that may be written.", "enum: { 0: off, 1: heat }";
    "special": Named(&CHOICES), "Names for a few raw numbers of what is otherwise a quantity.", "max: 100, special: { 255: boost }";
};

/// What stands for no value.
pub static MISSING: &[Key] = keys! {
    "missing": List(&Number), "Raw numbers, or `nan`, that mean \"no value\". For text and addresses, the content of every register.", "missing: [0x8000]";
};

/// The long form of an enum or special value.
pub static CHOICE: Section = Section::new(
    "choice",
    "a named value",
    &[
        keys! {
            "name" required: Text, "Its name.", "name: eco";
            "also": List(&Number), "Further numbers that read as this name, and are never written.", "also: [7, 8]";
        },
        ABOUT,
    ],
);

/// The long form of a flag.
pub static FLAG: Section = Section::new(
    "flag",
    "a flag",
    &[
        keys! {
            "name" required: Text, "Its name.", "name: overheat";
        },
        ON_WRITE,
        ABOUT,
    ],
);

/// An entry of `fields`.
pub static FIELD: Section = Section::new(
    "field",
    "a field",
    &[
        keys! {
            "bits": Number, "Its bits, with both ends included, in either order.", "bits: 15-12";
            "bit": Number, "Its one bit. With no other meaning given, it is a `bool`.", "bit: 0";
            "signed": Flag, "It can be negative.", "bits: 15-8, signed: true";
            "type": TYPE_NAME, "An integer type whose meaning it takes.", "bits: 15-8, type: percent";
        },
        ON_WRITE,
        MEANING,
        ABOUT,
    ],
);

/// Bits that are not written back when their register is modified.
pub static ON_WRITE: &[Key] = keys! {
    "self_clearing": Flag, "Writing a one starts an action, and the device clears it.", "self_clearing: true";
    "write_one_clears": Flag, "The device sets it, and writing a one clears it.", "write_one_clears: true";
};
