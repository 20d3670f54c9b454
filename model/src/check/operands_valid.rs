//! The values in a command or an instruction have types, and fixed values that fit them.

use super::names_unique::Scope;
use super::types_resolved::Typed;
use super::{Checker, values_typed};
use crate::model::{Base, Encoding, Length, Operand, Shape, ValueType};
use crate::parse::spelling::LENGTHS;
use crate::parse::{Entry, Fields, keys};
use crate::wire::Slot;

/// What follows the function code in the longest PDU.
const MAX_DATA: usize = 252;

/// What some operands belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Function,
    Instruction,
    Steps,
}

impl<'a> Checker<'a> {
    /// The operands under `key`.
    pub(super) fn operands(
        &self,
        parent: &Fields<'a>,
        key: &str,
        owner: Owner,
    ) -> Option<Vec<Operand>> {
        let (entries, mut names) = (parent.entries(key), Scope::default());
        let (mut operands, mut len) = (Vec::new(), 0);
        for (index, entry) in entries.iter().enumerate() {
            let is_last = index + 1 == entries.len();
            let room = (is_last && owner == Owner::Function).then(|| MAX_DATA.saturating_sub(len));
            if let Some(operand) = self.operand(entry, owner, room, &mut names) {
                len += match operand.length {
                    // `words` is a limit that is rounded up, so its last byte need not fit.
                    Some(Length::Rest) => operand.bytes_in_function() - 1,
                    None | Some(Length::Counted) => operand.bytes_in_function(),
                };
                operands.push(operand);
            }
        }
        (operands.len() == entries.len()).then_some(())?;
        let holder = match owner {
            _ if len <= MAX_DATA => return Some(operands),
            Owner::Instruction => return Some(operands),
            Owner::Function => "a frame",
            Owner::Steps => "a command",
        };
        let message = format!("these operands take {len} bytes, but {holder} holds {MAX_DATA}");
        parent.error(key, message).fail()
    }

    /// `room` is how many bytes are left in the frame, if this one may have an open length.
    fn operand(
        &self,
        entry: &'a Entry,
        owner: Owner,
        room: Option<usize>,
        names: &mut Scope,
    ) -> Option<Operand> {
        let name = names.declare(self.log, &entry.key, entry.place);
        let fields = Fields::open(self.log, &entry.node, &keys::OPERAND)?;
        let (about, jump) = (fields.about(), fields.flag("jump"));
        let mut parent = self.types.parent(&fields)?;
        let length = match fields.has("length") {
            true => Some(open_length(&fields, &mut parent, room)?),
            false => None,
        };
        let typed = self.types.extend(&fields, parent)?;
        let kind = &typed.kind;
        if length.is_some() && (kind.shape != Shape::Plain || kind.encoding != Encoding::Binary) {
            fields.error(
                "length",
                "`length` does not go with `flags` or `chars_per_word`",
            );
        }
        let orders = if owner == Owner::Steps {
            // An argument is stored only as the point that it is written to.
            fields.forbid(&["value"], "has no use here: give the step a `value`");
            Some((
                typed
                    .word_order
                    .or(self.rules.word_order)
                    .unwrap_or_default(),
                typed.byte_order.unwrap_or(self.rules.byte_order),
            ))
        } else {
            self.orders(&fields, &typed)
        };
        let slot = Slot::new(kind).with_length(length);
        let default = values_typed::default(self.log, self.budget, &typed, slot);
        let fixed = fields
            .node("value")
            .and_then(|node| values_typed::writable(self.log, node, kind, slot));
        if fields.has("value") {
            fields.forbid(&["length"], "has no use beside a fixed `value`");
            fields.forbid(&["default"], "has no use beside a fixed `value`");
        }
        let is_plain = matches!(kind.base, Base::Integer { .. })
            && kind.scale.is_one()
            && kind.shape == Shape::Plain;
        if jump && owner != Owner::Instruction {
            fields.error("jump", "only an instruction of a program can jump");
        } else if jump && (!is_plain || fields.has("value")) {
            fields.error(
                "jump",
                "a line number is a plain integer that the caller gives",
            );
        }
        fields.sound()?;
        let (word_order, byte_order) = orders?;
        let default = default.filter(|_| fixed.is_none());
        Some(Operand {
            length,
            name: name?,
            about,
            kind: typed.kind,
            word_order,
            byte_order,
            default,
            fixed,
            jump,
        })
    }
}

/// Also gives `bytes` or a `string` with no `words` enough of them for the rest of the frame.
fn open_length(fields: &Fields<'_>, typed: &mut Typed<'_>, room: Option<usize>) -> Option<Length> {
    let text = fields.node("length")?.scalar(fields.log)?;
    let Some(length) = LENGTHS.get(text) else {
        let draft = fields.error("length", format!("expected `u8` or `rest`, found `{text}`"));
        return draft.help("a fixed length is given as `words`").fail();
    };
    let Some(room) = room else {
        return fields
            .error(
                "length",
                "only the last operand of a function's request or reply can have `length`",
            )
            .fail();
    };
    let mut base = typed.kind.base;
    let (Base::String { words } | Base::Bytes { words }) = &mut base else {
        let message = format!(
            "`length` needs bytes or a string, but the type is {}",
            base.name()
        );
        return fields.error("length", message).fail();
    };
    if *words == 0 {
        let bytes = room.saturating_sub((length == Length::Counted).into());
        *words = bytes.div_ceil(2).max(1) as u16;
        typed.kind = ValueType::plain(base).into();
    }
    Some(length)
}
