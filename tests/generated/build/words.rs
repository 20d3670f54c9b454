//! Names and text that could trip a generator.

#[rustfmt::skip]
pub const NAMES: &[&str] = &[
    // Rust's own
    "type", "self", "Self_", "super", "crate", "fn", "match", "async", "gen", "try", "box", "mod",
    "true", "u16", "str", "core", "std", "main", "lib",
    // The prelude's
    "option", "result", "some", "none", "ok", "err", "string", "vec", "clone", "copy", "default",
    "debug", "from", "into", "try_into", "drop", "send", "eq", "hash", "fmt", "to_string",
    // Ours
    "new", "raw", "from_raw", "value", "values", "unknown", "unknown_value", "select", "broadcast",
    "with_link", "link", "device", "client", "scope", "point", "kind", "command", "spec", "rt",
    "b", "n", "r_o_o_m", "t", "l", "at", "source", "reply", "other", "number", "bits", "is_empty", "with_raw",
    "with_next", "index", "unit", "min", "max", "replay", "selection", "error", "bus", "table",
    "text", "serializer", "record", "encode", "program", "type_", "option_value", "b_value",
    // Clippy's
    "next", "add", "len", "iter", "foo", "is_on", "as_ref", "into_iter", "to_raw", "x", "y", "z",
    "borrow", "neg", "cmp", "from_str",
    // Manuals'
    "12v", "1", "2nd stage", "0_5", "P-181", "SoC_SF", "PhVphA", "IN1_1", "IN11", "ALL CAPS",
    "_hidden", "a__b", "temp (°C)", "I/O", "off", "no", "null", "温度", "一", "力", "电压1", "运行 模式",
    "Größe", "Δt", "ток", "モーター", "µA", "x²",
];

pub const TEXTS: &[&str] = &[
    "Plain words.",
    "She said \"stop\", and it's \\ off.",
    "```\ncompile_error!(\"a fence became a doctest\");\n```",
    "Text.\n\n    compile_error!(\"an indent became a doctest\");\n\n~~~\npanic!()\n~~~",
    "<script>alert(1)</script> <b>bold</i> <T> &amp; <!-- open",
    "[link](nowhere) [Missing] [`Gone`] ![image][x] [^1] [a]: b",
    "See https://example.org/manual or <https://example.org>.",
    "# Heading\n- item\n  lazy\n1. one\n2) two\n> quote\n===\n| a | b |\n|---|---|",
    "*/ /* /// //! {} {0} $x #[cfg(test)] `odd tick",
    "\ttab\nline \u{200b}zero",
    "1.",
    "温度（℃），范围 0～100。",
    "!",
    "\"Quoted\"\n\n'x'",
    "A long line that has to be wrapped somewhere, so that a line may start with - or + or 12. or = or 3) or : and then - - - - - - - - - - - - - - - 1. 2. 3. 4. 5. 6. 7. 8. 9. 10. 11. 12. 13. 14. 15. 16. 17. 18. 19. 20. 21. 22. 23. 24. 25. go on.",
];

pub const UNITS: &[&str] = &[
    "V",
    "°C",
    "%",
    "m³/h",
    "\"",
    "<b>",
    "[x]",
    "1/min",
    "{}",
    "\\",
    "k\u{2126}",
];
