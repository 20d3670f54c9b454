//! The files of the HTML site. What its scripts do is tested in a browser, by `.ci/site`.

use std::collections::BTreeMap;

use modbind_codegen::emit::{reference, site};
use modbind_codegen::output::{Kind, Mode, sync};
use modbind_model::model::Description;

use crate::rendered::{Site, text};
use crate::user_text::{AWKWARD, description};
use crate::{EVERY_FEATURE, NEW_KEYS, load};

fn files(descriptions: &[Description]) -> BTreeMap<String, String> {
    let files = site::files(descriptions).into_iter();
    files
        .map(|file| (file.path.to_str().unwrap().to_owned(), file.contents))
        .collect()
}

/// The tags of a page, and the text between them.
fn tags_and_text(html: &str) -> (Vec<&str>, String) {
    let pieces = html
        .split('<')
        .skip(1)
        .map(|piece| piece.split_once('>').unwrap());
    let (tags, text): (_, String) = pieces.unzip();
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&amp;", "&"),
    ];
    (
        tags,
        entities
            .iter()
            .fold(text, |text, (entity, sign)| text.replace(entity, sign)),
    )
}

fn attributes<'a>(html: &'a str, name: &str) -> Vec<&'a str> {
    let start = format!(" {name}=\"");
    let values = html
        .match_indices(&start)
        .map(|(at, _)| &html[at + start.len()..]);
    values.map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn the_site_has_the_words_of_the_markdown_in_their_order() {
    let letters = |text: &str| {
        text.chars()
            .filter(|c| c.is_alphanumeric())
            .collect::<String>()
    };
    for (yaml, page) in [(EVERY_FEATURE, "acme.md"), (NEW_KEYS, "charger.md")] {
        let html = &files(&[load(yaml)])["index.html"];
        let main =
            &html[html.find("<h1>").unwrap()..html.find("<section id=\"section-how").unwrap()];
        // The text of a picture is an attribute in HTML.
        let main = main.replace(" alt=\"", ">").replace("\" />", "<img>");
        let markdown = text(&Site::of(yaml).0[page]);
        let in_html = letters(&tags_and_text(&main).1).replace("Howtoreadthis", "");
        assert_eq!(in_html, letters(&markdown));
    }
}

#[test]
fn every_link_leads_to_a_file_of_the_site() {
    let files = files(&[load(EVERY_FEATURE), load(NEW_KEYS)]);
    let pages: Vec<_> = files
        .keys()
        .filter(|path| path.ends_with(".html"))
        .collect();
    assert_eq!(pages, ["acme.html", "charger.html", "index.html"]);
    for page in pages {
        let links = [
            attributes(&files[page], "href"),
            attributes(&files[page], "src"),
        ]
        .concat();
        for link in links.into_iter().filter(|&link| link != "data:,") {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = &files[if file.is_empty() { page } else { file }];
            assert!(
                anchor.is_empty() || target.contains(&format!(" id=\"{anchor}\"")),
                "{page}: {link}"
            );
        }
    }
}

#[test]
fn text_changes_a_pages_words_and_no_tag() {
    let page = |words: &str| {
        files(&[load(&description(words))])
            .remove("index.html")
            .unwrap()
    };
    let plain = page("WORDS").replace("<wbr>", "");
    let closing = [
        "</script><script>alert(1)</script>",
        "</title>\" onload=\"alert(1)",
        "<br>",
    ];
    for words in AWKWARD.into_iter().chain(closing) {
        let page = page(words).replace("<wbr>", "");
        let (tags, text) = tags_and_text(&page);
        assert_eq!(tags, tags_and_text(&plain).0, "{words:?}");
        assert!(
            text.contains(&words.split_whitespace().collect::<Vec<_>>().join(" ")),
            "{words:?}"
        );
    }
}

#[test]
fn the_site_and_the_markdown_can_share_a_folder() {
    let (folder, descriptions) = (tempfile::tempdir().unwrap(), [load(EVERY_FEATURE)]);
    let both = [
        (reference::pages(&descriptions), Kind::Docs),
        (site::files(&descriptions), Kind::Site),
    ];
    for mode in [Mode::Write, Mode::Check] {
        for (files, kind) in &both {
            let changes = sync(folder.path(), files, *kind, mode).unwrap();
            assert_eq!(changes.is_empty(), mode == Mode::Check);
            assert!(changes.removed.is_empty());
        }
    }
}
