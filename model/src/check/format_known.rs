//! The file is a mapping in a format that this version reads.

use crate::diagnostic::Log;
use crate::parse::{Node, spelling};

/// A missing `format` is left to the check of the keys, which goes on to the rest of the file.
pub(crate) fn format_known(log: &Log, tree: &Node) -> Option<()> {
    if tree.is_nothing() {
        let draft = log.error(tree.place, "the file is empty");
        return draft
            .help("a description has `format: 1`, a `name` and at least one point")
            .fail();
    } else if tree.map().is_none() {
        return tree.mismatch(log, "a description, which starts with `format: 1`");
    }
    let Some(format) = tree.get("format").filter(|node| !node.is_nothing()) else {
        return Some(());
    };
    match format.read(log, spelling::integer) {
        Some(newer @ 2..) => {
            let draft = log.error(
                format.place,
                format!("format {newer} needs a newer modbind"),
            );
            draft
                .note(format!(
                    "this is modbind {}, which reads format 1",
                    env!("CARGO_PKG_VERSION")
                ))
                .fail()
        }
        Some(other @ ..=0) => log
            .error(format.place, format!("there is no format {other}"))
            .help("write `format: 1`")
            .fail(),
        _ => Some(()),
    }
}
