//! What stands around the blocks of a page: its head, the filter, the contents and the scripts.

use serde_json::Value;

use super::html::{Writer, escaped, words};
use crate::emit::reference::document::Page;
use crate::output::OutputFile;

/// Beyond this, the browser is told to lay out only what is in view.
const MANY_POINTS: usize = 400;

const STYLES: [(&str, &str); 2] = [
    ("site.css", include_str!("assets/site.css")),
    ("print.css", include_str!("assets/print.css")),
];

/// Plain scripts, since a page on disk cannot load modules. Each uses only those before it.
const SCRIPTS: [(&str, &str); 9] = [
    ("numbers.js", include_str!("assets/numbers.js")),
    ("dates.js", include_str!("assets/dates.js")),
    ("values.js", include_str!("assets/values.js")),
    ("decode.js", include_str!("assets/decode.js")),
    ("encode.js", include_str!("assets/encode.js")),
    ("frames.js", include_str!("assets/frames.js")),
    ("page.js", include_str!("assets/page.js")),
    ("calculator.js", include_str!("assets/calculator.js")),
    ("filter.js", include_str!("assets/filter.js")),
];

pub fn assets() -> Vec<OutputFile> {
    let file = |(name, text): (&str, &str)| OutputFile::new(format!("assets/{name}"), text);
    STYLES.into_iter().chain(SCRIPTS).map(file).collect()
}

pub struct Shell<'a> {
    pub page: &'a Page,
    /// The list of devices, if this is one of several.
    pub home: Option<&'a str>,
    pub point_count: usize,
    /// HTML that follows the sections.
    pub extra: String,
    /// For the scripts.
    pub data: Value,
}

impl Shell<'_> {
    pub fn html(&self) -> String {
        let title = escaped(&words(&self.page.title));
        let styles =
            STYLES.map(|(name, _)| format!("<link rel=\"stylesheet\" href=\"assets/{name}\">\n"));
        let scripts =
            SCRIPTS.map(|(name, _)| format!("<script defer src=\"assets/{name}\"></script>\n"));
        let (styles, scripts) = (styles.concat(), scripts.concat());
        let class = if self.point_count > MANY_POINTS {
            " class=\"large\""
        } else {
            ""
        };
        let home = self
            .home
            .map(|file| format!("<a class=\"home\" href=\"{file}\">Devices</a>\n"));
        let (home, main) = (home.unwrap_or_default(), self.main());
        // In JSON a `<` is only ever in a string, where `</script>` would end the element.
        let data = self.data.to_string().replace('<', "\\u003C");
        format!(
            r##"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
{styles}{scripts}</head>
<body{class}>
<header class="bar">
{home}<a class="name" href="#top">{title}</a>
<input id="filter" type="search" aria-label="Filter by name, label or address" placeholder="Name, label or address" title="An address may be decimal, hex or PLC: 16, 0x10, 40017. The key / leads here." autocomplete="off" autocapitalize="off" spellcheck="false" aria-keyshortcuts="/">
<button id="theme" type="button" aria-label="Switch between light and dark" title="Light or dark"></button>
</header>
<main id="top">
<p id="status" role="status"></p>
{main}</main>
<script id="data" type="application/json">{data}</script>
</body>
</html>
"##
        )
    }

    fn main(&self) -> String {
        let Page {
            title,
            introduction,
            sections,
        } = self.page;
        let mut writer = Writer::default();
        writer.raw("<header class=\"cover\">\n");
        if !sections.is_empty() {
            writer.raw("<p class=\"kind\">Modbus register reference</p>\n");
        }
        writer.raw("<h1>");
        writer.inline(title);
        writer.raw("</h1>\n");
        writer.blocks(introduction);
        writer.raw("</header>\n");
        if !sections.is_empty() {
            writer.raw("<nav aria-label=\"Contents\"><ol>\n");
            for section in sections {
                let (anchor, title) = (section.anchor(), escaped(&section.title));
                writer.raw(&format!("<li><a href=\"#{anchor}\">{title}</a></li>\n"));
            }
            writer.raw("</ol></nav>\n");
        }
        for section in sections {
            let (anchor, title) = (section.anchor(), escaped(&section.title));
            writer.raw(&format!("<section id=\"{anchor}\">\n<h2>{title}</h2>\n"));
            writer.blocks(&section.blocks);
            writer.raw("</section>\n");
        }
        writer.raw(&self.extra);
        writer.finish()
    }
}
