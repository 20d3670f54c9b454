//! From a name such as `channel[2].gain` to what it refers to.

use super::{Device, Dimension, Member};
use crate::diagnostic::suggest;

/// What one part of a name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Named {
    Point(usize),
    Block(usize),
}

impl Device {
    /// The point, element, block or instance called `name`. `relay.1` is `relay[1]`.
    pub fn find(&self, name: &str) -> Result<Member, String> {
        self.find_with(name, |block, part| {
            let found = self.names_in(block).find(|&(name, _)| name == part);
            found
                .map(|(_, named)| named)
                .ok_or_else(|| self.unknown_name(block, part, true))
        })
    }

    /// Like [`find`](Self::find), with the caller's way to look up one part within a block.
    pub(crate) fn find_with(
        &self,
        name: &str,
        look_up: impl Fn(Option<usize>, &str) -> Result<Named, String>,
    ) -> Result<Member, String> {
        let mut parts = name.split('.').peekable();
        let (mut block, mut indices) = (None, Vec::new());
        loop {
            let (part, index) = split_index(parts.next().unwrap_or_default())?;
            let named = look_up(block, part)?;
            let repeat = match named {
                Named::Point(point) => self.points[point].array(),
                Named::Block(block) => self.blocks[block].repeat,
            };
            let dotted = || parts.next_if(|next| repeat.is_some() && next.parse::<i64>().is_ok());
            let index = index.or_else(dotted);
            indices.extend(
                index
                    .map(|index| checked_index(part, index, repeat))
                    .transpose()?,
            );
            match (named, parts.peek(), repeat) {
                (Named::Point(point), None, _) => return Ok(Member::Point { point, indices }),
                (Named::Block(block), None, _) => return Ok(Member::Block { block, indices }),
                (Named::Point(_), Some(next), _) => {
                    return Err(format!("`{part}` is not a block, so it has no `{next}`"));
                }
                (_, Some(next), Some(Dimension { first, .. })) if index.is_none() => {
                    return Err(format!(
                        "`{part}` repeats, so it needs an index, as in `{part}[{first}].{next}`"
                    ));
                }
                (Named::Block(inner), ..) => block = Some(inner),
            }
        }
    }

    fn names_in(&self, block: Option<usize>) -> impl Iterator<Item = (&str, Named)> {
        let points = self
            .points
            .iter()
            .zip(0..)
            .filter(move |(point, _)| point.block == block);
        let blocks = self
            .blocks
            .iter()
            .zip(0..)
            .filter(move |(inner, _)| inner.parent == block);
        let points = points.map(|(point, id)| (point.name.as_str(), Named::Point(id)));
        points.chain(blocks.map(|(inner, id)| (inner.name.as_str(), Named::Block(id))))
    }

    /// Says that `block` has no `part`, and if `suggests`, what may have been meant.
    pub(crate) fn unknown_name(&self, block: Option<usize>, part: &str, suggests: bool) -> String {
        let inside = block.map(|block| format!(" in `{}`", self.blocks[block].name));
        let message = format!("there is no point `{part}`{}", inside.unwrap_or_default());
        let groups = self
            .groups
            .iter()
            .filter(|_| block.is_none())
            .map(|group| group.name.as_str());
        let names = self.names_in(block).map(|(name, _)| name).chain(groups);
        match suggests.then(|| suggest(part, names)).flatten() {
            Some(name) if name == part => format!("`{part}` is a group, not a point"),
            Some(name) => format!("{message}; did you mean `{name}`?"),
            None => message,
        }
    }
}

fn split_index(part: &str) -> Result<(&str, Option<&str>), String> {
    let Some((name, rest)) = part.split_once('[') else {
        return Ok((part, None));
    };
    let index = rest
        .strip_suffix(']')
        .ok_or_else(|| format!("`{part}` lacks a closing `]`"))?;
    Ok((name, Some(index.trim())))
}

fn checked_index(name: &str, index: &str, repeat: Option<Dimension>) -> Result<u16, String> {
    let all = repeat
        .ok_or_else(|| format!("`{name}` does not repeat, so it takes no index"))?
        .indices();
    let number = index.parse().ok().filter(|number| all.contains(number));
    number.ok_or_else(|| {
        format!(
            "`{name}` has the indices {} to {}, not {index}",
            all.start(),
            all.end()
        )
    })
}
