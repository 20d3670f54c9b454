//! The keys of commands, programs and examples.

use super::Kind::{Any, Either, Flag, Keys, List, Named, Number, Text, Time, Word};
use super::{ABOUT, Key, Kind, MEANING, STORAGE, Section};
use crate::parse::spelling::{FRAMINGS, LENGTHS, REPLIES, TABLES};

const TABLE: Kind = Word(|| TABLES.spellings());
pub(super) const STEPS: Kind = List(&Keys(&STEP));
static OPERANDS: Kind = Keys(&OPERAND);

/// An entry of `commands`.
pub static COMMAND: Section = Section::new(
    "command",
    "a command",
    &[
        keys! {
            "function": Number, "A function code, 0x01 to 0x7F.", "function: 0x41";
            "write": Keys(&WRITE), "Instead of `function`: a fixed write.", "write: { address: 0x10, value: 1 }";
            "steps": STEPS, "Instead of `function`: several steps. The first that fails ends the command.", "steps: [{ write: mode, value: eco }, { wait: 100ms }, { call: save }]";
            "request": Named(&OPERANDS), "The operands after the function code, where 8-bit types and `bool` take one byte; or the arguments of `steps`.", "function: 0x42, request: { level: { type: u8 } }";
            "reply": Either(&Word(|| REPLIES.spellings()), &Named(&OPERANDS)), "`echo` (the default), `none` (no reply comes), `empty` (only the function code), or operands.", "function: 0x44, reply: { code: { type: u16 } }";
            "busy_for": Time, "How long the device is left alone afterwards.", "function: 0x41, busy_for: 5s";
        },
        ABOUT,
    ],
);

/// A command's `write`.
pub static WRITE: Section = Section::new(
    "write",
    "`write`",
    &[keys! {
        "address": Number, "Where to write, in the style of `addressing`.", "address: 0x10, value: 1";
        "point": Text, "Instead of `address`: a writable point or element.", "point: mode, value: eco";
        "value" required: Any, "A value of the point; or a register, a list of registers, or a coil's state.", "address: 0x10, value: [0x55AA, 1]";
        "table": TABLE, "The table of `address`: `holding` (the default) or `coils`.", "table: coils, address: 3, value: true";
    }],
);

/// A value in a command or an instruction.
pub static OPERAND: Section = Section::new(
    "operand",
    "an operand",
    &[
        keys! {
            "value": Any, "It always has this value, and the caller gives none.", "value: 2";
            "jump": Flag, "In an instruction: it is the number of a line of the program, counted from 0.", "jump: true";
            "length": Word(|| LENGTHS.spellings()), "On a function's last `bytes` or `string`: `u8` if a count of bytes comes first, or `rest` if it runs to the end of the frame. `words` is then a limit, and may be left out.", "type: bytes, length: u8";
        },
        STORAGE,
        MEANING,
        ABOUT,
    ],
);

/// An entry of `programs`.
pub static PROGRAM: Section = Section::new(
    "program",
    "a program",
    &[
        keys! {
            "address" required: Number, "The first holding register of its area.", "address: 2048";
            "words" required: Number, "The size of the area, in registers.", "words: 512";
            "instructions" required: Named(&Keys(&INSTRUCTION)), "What a line may be. Each line is written with one function 10.", "instructions: { stop: { opcode: 100 } }";
            "max_instructions": Number, "The most lines. Default: as many as fit.", "max_instructions: 256";
            "end": Text, "The instruction that must come last.", "end: stop";
            "finish": List(&Keys(&FINISH)), "What follows a complete upload.", "finish: [{ call: save }]";
        },
        ABOUT,
    ],
);

/// An entry of `instructions`.
pub static INSTRUCTION: Section = Section::new(
    "instruction",
    "an instruction",
    &[
        keys! {
            "opcode" required: Number, "Its first register.", "opcode: 65";
            "operands": Named(&OPERANDS), "What follows, each in whole registers.", "operands: { time: { type: u16, unit: ms } }";
        },
        ABOUT,
    ],
);

/// An item of `steps`, `before_read`, `before_write` or `after_write`.
pub static STEP: Section = Section::new(
    "step",
    "a step",
    &[keys! {
        "write": Text, "Writes a point, with that point's own steps around it.", "write: mode, value: eco";
        "call": Text, "Runs a command that takes no argument.", "call: save";
        "wait": Time, "Waits this long.", "wait: 100ms";
        "expect": Text, "Reads a point, and fails unless it holds `value`.", "expect: exponent, value: 0";
        "value": Any, "What `write` writes, or `expect` must find.", "expect: mode, value: off";
        "argument": Text, "Instead of `value`: the operand of the command's `request` that `write` writes.", "write: limit, argument: watts";
    }],
);

/// An item of `finish`.
pub static FINISH: Section = Section::new(
    "finish",
    "a step of `finish`",
    &[keys! {
        "call": Text, "Runs a command of one request that takes no argument.", "call: save";
        "expect": Text, "Reads an integer point, and stops the upload unless it holds `value`.", "expect: exponent, value: 0";
        "value": Any, "What `expect` must find.", "expect: mode, value: off";
    }],
);

/// An item of `examples`.
pub static EXAMPLE: Section = Section::new(
    "example",
    "an example",
    &[keys! {
        "read": List(&Text), "A point, array, element, index range, block or group, or a list of them; or a derived value. One request reads it.", "read: mode, request: 01 03 00 01 00 01 D5 CA";
        "write": Text, "A point, element, array, index range, block or group that one request writes.", "write: mode, value: eco, request: 01 06 00 01 00 02 59 CB";
        "call": Text, "A command.", "call: save, request: 01 41 C0 10";
        "upload": Text, "A program, of which `lines` gives the start.", "upload: motion, lines: [end], requests: [01 10 04 00 00 01 02 00 64 XX XX]";
        "raw_read": Keys(&RAW), "A read by wire address, described or not.", "raw_read: { table: input, address: 8, count: 2 }, request: 01 04 00 08 00 02 XX XX";
        "raw_write": Keys(&RAW), "A write by wire address. A list means function 10 or 0F, a lone value 06 or 05.", "raw_write: { table: holding, address: 7 }, value: 3, request: 01 06 00 07 00 03 XX XX";
        "request": Text, "The whole frame in hex, which also gives the unit id. Write `XX XX` for a CRC that the manual does not print.", "call: save, request: 05 41 XX XX";
        "reply": Text, "The reply, if the manual shows one.", "call: save, request: 01 41 C0 10, reply: 01 41 C0 10";
        "value": Any, "What is written, or what the reply holds: a value, a list in order, or a mapping by name.", "read: relay, request: 01 01 00 08 00 02 XX XX, reply: 01 01 01 02 XX XX, value: [false, true]";
        "arguments": Named(&Any), "The operands of `call`, by name.", "call: dim, arguments: { level: 7 }, request: 01 42 07 XX XX";
        "lines": List(&Any), "Instructions with their operands. A lone operand needs no name.", "upload: motion, lines: [{ wait: 5 }], requests: [01 10 04 00 00 02 04 00 41 00 05 XX XX]";
        "requests": List(&Text), "Instead of `request`: a frame for each line of an `upload`, or for each request of a `read`, `write` or `call` that has steps.", "upload: motion, lines: [end], requests: [01 10 04 00 00 01 02 00 64 XX XX]";
        "replies": List(&Text), "A reply for each of `requests`.", "upload: motion, lines: [end], requests: [01 10 04 00 00 01 02 00 64 XX XX], replies: [01 10 04 00 00 01 XX XX]";
        "mirrored": Flag, "The read goes through a mirror.", "read: mode, mirrored: true, request: 01 04 10 01 00 01 XX XX";
        "framing": Word(|| FRAMINGS.spellings()), "`rtu` (the default) or `tcp`.", "call: save, framing: tcp, request: 00 07 00 00 00 02 01 41";
        "doc": Text, "What the example shows.", "doc: Saves all., call: save, request: 01 41 C0 10";
        "erratum": Text, "What the manual prints instead, and why that is wrong.", "erratum: The manual swaps the CRC., call: save, request: 01 41 C0 10";
    }],
);

/// `raw_read` and `raw_write`.
pub static RAW: Section = Section::new(
    "raw",
    "an access by address",
    &[keys! {
        "table" required: TABLE, "`holding`, `input`, `coils` or `discrete`.", "table: input";
        "address" required: Number, "The first address, as it is on the wire.", "address: 8";
        "count": Number, "How many addresses are read. Default: 1.", "count: 1";
    }],
);
