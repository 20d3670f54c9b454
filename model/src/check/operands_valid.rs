//! The values in a command or an instruction have types, and fixed values that fit them.

use super::names_unique::Scope;
use super::{Checker, values_typed};
use crate::model::{Base, Operand, Shape};
use crate::parse::{Entry, Fields, keys};
use crate::wire::{Packing, Slot};

impl<'a> Checker<'a> {
    pub(super) fn operands(&self, entries: &'a [Entry], packing: Packing) -> Option<Vec<Operand>> {
        let mut names = Scope::default();
        let operands: Vec<_> = entries
            .iter()
            .filter_map(|entry| self.operand(entry, packing, &mut names))
            .collect();
        (operands.len() == entries.len()).then_some(operands)
    }

    fn operand(&self, entry: &'a Entry, packing: Packing, names: &mut Scope) -> Option<Operand> {
        let name = names.declare(self.log, &entry.key, entry.place);
        let fields = Fields::open(self.log, &entry.node, &keys::OPERAND)?;
        let (about, jump) = (fields.about(), fields.flag("jump"));
        let typed = self.types.extend(&fields, self.types.parent(&fields)?)?;
        let (kind, orders) = (&typed.kind, self.orders(&fields, &typed));
        let default = values_typed::default(self.log, self.budget, &typed, Slot::new(kind));
        let fixed = fields
            .node("value")
            .and_then(|node| values_typed::writable(self.log, node, kind, Slot::new(kind)));
        if fields.has("value") {
            fields.forbid(&["default"], "has no use beside a fixed `value`");
        }
        let is_plain = matches!(kind.base, Base::Integer { .. })
            && kind.scale.is_one()
            && kind.shape == Shape::Plain;
        if jump && packing == Packing::Bytes {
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
            length: None,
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
