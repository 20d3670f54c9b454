//! The keys of a file, its link and its protocol.

use super::Kind::{Any, Either, Keys, List, Named, Number, Text, Time, Word};
use super::{ABOUT, COMMAND, EXAMPLE, Key, Kind, ORDER, POINT_OR_BLOCK, PROGRAM, Section, TYPE};
use crate::parse::spelling::{ADDRESSING, QUIRKS};

static NOTES: Kind = Either(&Text, &Keys(&NOTE));

/// The top of a file.
pub static FILE: Section = Section {
    has_extensions: true,
    ..Section::new(
        "file",
        "a description",
        &[
            keys! {
                "format" required: Number, "The version of this language: 1.", "format: 1";
                "name" required: Text, "Names the Rust module and type.", "name: acme_h2";
                "doc": Text, "What the device is, as plain text.", "doc: Heats a tank.";
                "extends": Text, "A file, relative to this one, that this one is merged over.", "extends: family/base.yaml";
                "variants": Named(&Keys(&VARIANT)), "Models that differ a little. Each is merged over the file; the first is the default.", "variants: { small: {}, large: { link: { unit_id: 2 } } }";
            },
            CONTENT,
        ],
    )
};

/// A model of a device.
pub static VARIANT: Section = Section::new(
    "variant",
    "a variant",
    &[
        keys! {
            "identified_by": Named(&Any), "For each of some points, the values or ranges by which this model is known.", "identified_by: { exponent: [3, 10-19] }";
        },
        ABOUT,
        CONTENT,
    ],
);

/// What a file and a variant both hold.
pub static CONTENT: &[Key] = keys! {
    "title": Text, "The device's full name.", "title: ACME H2 heater controller";
    "vendor": Text, "Who makes it.", "vendor: ACME";
    "manual": Text, "The document and revision that the description follows.", "manual: H2 Modbus guide (revision 3)";
    "link": Keys(&LINK), "Line settings and timing.", "link: { serial: 9600 8E1 }";
    "protocol": Keys(&PROTOCOL), "Addressing, word order and request limits.", "protocol: { max_read: 8 }";
    "types": Named(&Keys(&TYPE)), "Named types. Points that share one share its Rust type.", "types: { volts: { type: u16, scale: 0.01, unit: V } }";
    "holding": Named(&POINT_OR_BLOCK), "Holding registers: functions 03, 06 and 10.", "holding: { speed: { address: 0, type: u16, access: rw } }";
    "input": Named(&POINT_OR_BLOCK), "Input registers: function 04.", "input: { level: { address: 0, type: u16 } }";
    "coils": Named(&POINT_OR_BLOCK), "Coils: functions 01, 05 and 0F.", "coils: { pump: { address: 0, access: rw } }";
    "discrete": Named(&POINT_OR_BLOCK), "Discrete inputs: function 02.", "discrete: { door_open: { address: 0 } }";
    "derived": Named(&Either(&Text, &Keys(&DERIVED))), "Read-only values that a formula works out from points.", "derived: { factor: { formula: pow10(exponent) } }";
    "groups": Named(&Either(&List(&Text), &Keys(&GROUP))), "Points that are read or written together, as one struct.", "groups: { status: [mode, relay] }";
    "commands": Named(&Keys(&COMMAND)), "Vendor functions, fixed writes, and lists of steps.", "commands: { reboot: { function: 0x43 } }";
    "programs": Named(&Keys(&PROGRAM)), "Lists of instructions that are written to a register area.", "programs: { path: { address: 2048, words: 64, instructions: { stop: { opcode: 0 } } } }";
    "examples": List(&Keys(&EXAMPLE)), "Frames from the manual, which the description must reproduce.", "examples: [{ call: save, request: 01 41 C0 10 }]";
    "errata": List(&NOTES), "Where the manual is wrong or contradicts itself.", "errata: [The table swaps two columns.]";
    "assumptions": List(&NOTES), "What was decided where the manual is silent.", "assumptions: [{ about: mode, text: Taken as unsigned. }]";
};

/// `link`.
pub static LINK: Section = Section::new(
    "link",
    "`link`",
    &[keys! {
        "serial": Text, "Baud rate, data bits, parity and stop bits. Default: `19200 8E1`.", "serial: 9600 8N1";
        "unit_id": Number, "The unit id as the device leaves the factory. Default: 1.", "unit_id: 247";
        "unit_ids": Number, "The unit ids that it can be set to.", "unit_ids: 1-32";
        "forwards": Number, "For a gateway: the unit ids that it passes on to its serial port.", "forwards: 2-255";
        "tcp_port": Number, "Its Modbus TCP port.", "tcp_port: 502";
        "timeout": Time, "How long a reply may take, beside its time on the wire. Default: `1s`.", "timeout: 300ms";
        "frame_gap": Time, "The least silence between frames, where the standard's is too short.", "frame_gap: 10ms";
        "broadcast_delay": Time, "How long the line rests after a broadcast. Default: `100ms`.", "broadcast_delay: 200ms";
        "connect_delay": Time, "How long the device needs after each connect.", "connect_delay: 1s";
        "settle": Time, "How long a late reply is waited out. Default: one more timeout.", "settle: 2s";
        "response_time": Time, "How soon it usually begins a reply, for planning reads. Default: `5ms`.", "response_time: 20ms";
        "quirks": List(&Word(|| QUIRKS.spellings())), "`long_mbap_length`: TCP replies may announce more bytes than they have. `any_transaction_id`, `any_unit_id`: the device does not copy that part of a request into its reply.", "quirks: [long_mbap_length]";
    }],
);

/// `protocol`.
pub static PROTOCOL: Section = Section::new(
    "protocol",
    "`protocol`",
    &[keys! {
        "addressing": Word(|| ADDRESSING.spellings()), "How addresses are written: `zero_based` (the default), `one_based`, or `modicon`, where 40001 and 400001 are holding register 0.", "addressing: one_based";
        "base": Number, "For a map that can move: addresses are offsets from this wire address, and a user may give another at run time.", "base: 40000";
        "word_order": ORDER, "For all numbers wider than a register: `high_first` or `low_first`.", "word_order: low_first";
        "byte_order": ORDER, "Within each register: `high_first` (the default) or `low_first`.", "byte_order: low_first";
        "write_function": List(&Number), "The only function for writes: 0x06 or 0x10 for registers, 0x05 or 0x0F for coils.", "write_function: [0x10, 0x0F]";
        "functions": List(&Number), "The standard functions that the device has. Writes use those that are left. With 0x16, a change of flags or fields is one mask write.", "functions: [0x01, 0x03, 0x04, 0x05, 0x10]";
        "max_read": Number, "Registers in one read. Default: 125.", "max_read: 8";
        "max_write": Number, "Registers in one write. Default: 123.", "max_write: 10";
        "max_read_bits": Number, "Bits in one read. Default: 2000.", "max_read_bits: 64";
        "max_write_bits": Number, "Coils in one write. Default: 1968.", "max_write_bits: 16";
        "readable": Keys(&RANGES), "Where a read may cross addresses that no point describes.", "readable: { input: [0-39, 64-79] }";
        "whole": Keys(&RANGES), "Ranges that are only ever read whole.", "whole: { holding: [0-15] }";
        "write_whole": Keys(&RANGES), "Ranges that the device takes only in one request. A write of some of their points reads the rest first, and is refused if it leaves out a write-only point.", "write_whole: { holding: [1-2] }";
        "mirrors": List(&Keys(&MIRROR)), "Ranges that can also be read somewhere else.", "mirrors: [{ of: { input: 0-39 }, at: { holding: 0x1000 } }]";
        "exceptions": Named(&Either(&Text, &Keys(&EXCEPTION))), "The device's own meanings of exception codes.", "exceptions: { 0x08: CRC error }";
    }],
);

/// Addresses by table.
pub static RANGES: Section = Section::new(
    "ranges",
    "a mapping of tables",
    &[keys! {
        "holding": List(&Number), "Holding registers.", "holding: [0-15, 32]";
        "input": List(&Number), "Input registers.", "input: 0-39";
        "coils": List(&Number), "Coils.", "coils: 0-7";
        "discrete": List(&Number), "Discrete inputs.", "discrete: 0x10-0x1F";
    }],
);

/// An item of `mirrors`.
pub static MIRROR: Section = Section::new(
    "mirror",
    "a mirror",
    &[keys! {
        "of" required: Keys(&RANGES), "The original: one range of one table.", "of: { input: 0-39 }";
        "at" required: Keys(&RANGES), "The first address of the read-only copy.", "at: { holding: 0x1000 }";
    }],
);

/// The long form of an exception code.
pub static EXCEPTION: Section = Section::new(
    "exception",
    "an exception",
    &[
        keys! {
            "meaning" required: Text, "A few words for error messages.", "meaning: motor is running";
        },
        ABOUT,
    ],
);

/// An entry of `derived`.
pub static DERIVED: Section = Section::new(
    "derived",
    "a derived value",
    &[
        keys! {
            "formula" required: Text, "How it is worked out. Put quotes around one that has a comma.", "formula: \"if(mode == eco, exponent, none)\"";
            "unit": Text, "Shown after the value.", "unit: kWh";
        },
        ABOUT,
    ],
);

/// The long form of a group.
pub static GROUP: Section = Section::new(
    "group",
    "a group",
    &[
        keys! {
            "points" required: List(&Text), "Points, arrays, elements, blocks, instances of a block, or derived values.", "points: [mode, relay.1]";
        },
        ABOUT,
    ],
);

/// The long form of an erratum or an assumption.
pub static NOTE: Section = Section::new(
    "note",
    "a note",
    &[keys! {
        "text" required: Text, "What there is to say.", "text: The manual gives two defaults.";
        "about": List(&Text), "The points, blocks, derived values, commands or programs that it concerns. Default: the device.", "about: [mode, save]";
    }],
);
