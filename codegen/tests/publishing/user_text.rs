//! Whatever a description says is shown, and never obeyed.

use pulldown_cmark::Event;
use serde_json::json;

use crate::rendered::{Site, events, svg_texts, text};

pub const AWKWARD: [&str; 22] = [
    "a | b \\| c",
    "[link](x.md) ![image](x.png) [^note] [x]",
    "`code` ``` fence",
    "<script>alert(1)</script> <!-- &amp; &#60; <https://example.com>",
    "{{#include book.toml}} {{ #title x }} {#id .class}",
    "one\ntwo\tthree",
    "*a* **b** _c_ __d__ ~~e~~ snake_case $x$",
    "# heading #",
    "- item",
    "+ item",
    "1. item",
    "2) item",
    "> quote",
    "[!WARNING]",
    "---",
    "===",
    ": definition",
    "    indented",
    "~~~",
    "ends in a backslash \\",
    "温度（℃）_a_。",
    "-5",
];

/// A description with `words` in every place that takes free text.
pub fn description(words: &str) -> String {
    let choice = json!({ "name": "x", "label": words, "doc": words });
    let operand = json!({ "type": "u16", "unit": words, "label": words, "doc": words });
    json!({
        "format": 1, "name": "acme", "title": words, "vendor": words, "manual": words, "doc": words,
        "variants": { "a": { "label": words, "doc": words }, "b": {} },
        "protocol": { "exceptions": { "12": { "meaning": words, "label": words, "doc": words } } },
        "holding": {
            "a": { "address": 0, "type": "u16", "access": "rw", "unit": words, "default": 1, "label": words, "doc": words },
            "b": { "address": 1, "type": "u16", "enum": { "0": choice }, "default": "x" },
            "c": { "address": 2, "type": "u16", "fields": { "f": { "bits": "3-0", "label": words, "doc": words, "enum": { "0": choice } } } },
        },
        "groups": { "g": { "points": ["a"], "label": words, "doc": words } },
        "commands": { "run": { "function": 65, "request": { "x": operand }, "label": words, "doc": words } },
        "programs": { "p": { "address": 100, "words": 8, "max_instructions": 4, "label": words, "doc": words,
            "instructions": { "i": { "opcode": 1, "operands": { "x": operand }, "label": words, "doc": words } } } },
        "examples": [{ "read": "a", "request": "01 03 00 00 00 01 84 0A", "doc": words, "erratum": words }],
        "errata": [words, { "about": "a", "text": words }],
    })
    .to_string()
}

/// Everything but the words: blocks, cells, links, emphasis and HTML.
fn structure(markdown: &str) -> Vec<Event<'_>> {
    events(markdown)
        .filter(|event| !matches!(event, Event::Text(_)))
        .collect()
}

#[test]
fn text_changes_a_pages_words_and_nothing_else() {
    let plain = Site::of(&description("WORDS"));
    assert!(plain.0["acme.md"].matches("WORDS").count() > 30);
    for words in AWKWARD {
        let site = Site::of(&description(words));
        let one_line = words.split_whitespace().collect::<Vec<_>>().join(" ");
        for (path, page) in site.files(".md") {
            let model = &plain.0[path];
            assert_eq!(structure(page), structure(model), "{words:?} in {path}");
            assert_eq!(
                text(page),
                text(model).replace("WORDS", &one_line),
                "{words:?}"
            );
            assert!(
                !page.contains("{{"),
                "{words:?} could be a directive of mdBook"
            );
        }
    }
}

#[test]
fn names_stay_text_in_pages_and_diagrams() {
    let name = "a|b `c` <i> & {{#x}}";
    let site = Site::of(&json!({
        "format": 1, "name": name,
        "holding": {
            name: { "address": 0, "type": "u16", "access": "rw", "flags": { "0": name } },
            "text": { "address": 1, "type": "string", "words": 16, "access": "rw", "default": "{{#include book.toml}} ```" },
        },
        "groups": { "all": [name] },
    }).to_string());
    site.assert_links_hold();
    let page = &site.0["a_b_c_i_x.md"];
    assert!(text(page).contains(&format!("0 | {name} | ")), "{page}");
    assert!(!page.contains("{{"), "{page}");
    for event in events(page) {
        if let Event::Html(html) | Event::InlineHtml(html) = event {
            assert!(
                ["<br>", "</a>", "<a id="]
                    .iter()
                    .any(|ours| html.starts_with(ours)),
                "{html}"
            );
        }
    }
    assert!(
        site.files(".svg")
            .any(|(_, svg)| svg_texts(svg).iter().any(|text| text == name))
    );
}
