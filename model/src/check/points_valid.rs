//! A point has a type, an order of words and an access that suit its table and its other keys.

use super::types_resolved::{Typed, VALUE_KEYS};
use super::{Checker, missing_fits, values_typed};
use crate::diagnostic::Place;
use crate::model::{Access, Base, Order, Point, Table};
use crate::parse::spelling::{self, ACCESS, ROLES, Role};
use crate::parse::{Fields, Node};
use crate::wire::Slot;

/// Where a point was written.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub name: Place,
    pub address: Place,
    pub write_address: Place,
    pub scale_register: Option<&'a Node>,
}

impl<'a> Checker<'a> {
    /// A point with no name, address or dimensions yet.
    pub(super) fn point(&self, fields: &Fields<'a>, table: Table) -> Option<Point> {
        let (about, access) = (fields.about(), access(fields, table));
        let busy_for = fields
            .read("busy_for", spelling::duration)
            .unwrap_or_default();
        let role = fields.word("role", &ROLES);
        let [
            optional,
            read_clears,
            self_clearing,
            constant,
            unchecked,
            overlay,
        ] = [
            "optional",
            "read_clears",
            "self_clearing",
            "constant",
            "unchecked",
            "overlay",
        ]
        .map(|key| fields.flag(key));
        let typed = if table.holds_bits() {
            self.bit_type(fields, table)?
        } else {
            self.types.extend(fields, self.types.parent(fields)?)?
        };
        let orders = self.orders(fields, &typed);
        let missing = missing_fits::markers(self.log, self.budget, &typed)?;
        let default = values_typed::default(
            self.log,
            self.budget,
            &typed,
            Slot::new(&typed.kind).with_missing(&missing),
        );
        let ((word_order, byte_order), access) = orders.zip(access)?;
        let mut point = Point {
            offsets: Vec::new(),
            scales: Vec::new(),
            before_read: Vec::new(),
            before_write: Vec::new(),
            after_write: Vec::new(),
            name: String::new(),
            about,
            block: None,
            table,
            address: 0,
            write_address: 0,
            dimensions: Vec::new(),
            is_array: false,
            kind: typed.kind,
            access,
            word_order,
            byte_order,
            default,
            missing,
            scale_register: None,
            write_multiple: false,
            write_single: false,
            busy_for,
            optional,
            read_clears,
            self_clearing,
            constant,
            unchecked,
            overlay,
            is_unit_id: role == Some(Role::UnitId),
            is_line_setting: role == Some(Role::LineSetting),
        };
        check_behaviour(fields, &point);
        self.check_readable(fields, &point);
        self.choose_write_function(fields, &mut point);
        Some(point)
    }

    fn bit_type(&self, fields: &Fields<'a>, table: Table) -> Option<Typed<'a>> {
        let why = format!("does not apply under `{table}`, where every point is a `bool`");
        let before = self.log.errors();
        fields.forbid(&VALUE_KEYS, &why);
        fields.forbid(&["missing", "word_order", "byte_order"], &why);
        let parent = if fields.has("type") {
            self.types.parent(fields)?
        } else {
            Typed::plain(Base::Bool)
        };
        if parent.kind.base != Base::Bool {
            fields
                .error("type", format!("under `{table}` every point is a `bool`"))
                .help("leave out `type`");
        }
        (self.log.errors() == before).then(|| Typed {
            missing: None,
            default: fields.node("default").or(parent.default),
            ..parent
        })
    }

    /// The word order and the byte order.
    pub(super) fn orders(&self, fields: &Fields<'a>, typed: &Typed<'a>) -> Option<(Order, Order)> {
        let base = typed.kind.base;
        let word_order = typed.word_order.or(self.rules.word_order);
        if word_order.is_none() && base.words() > 1 && !base.is_bytes() && !fields.has("word_order")
        {
            let message = format!(
                "{} takes {} registers, so it needs `word_order`",
                base.name(),
                base.words()
            );
            let draft = fields.error("type", message);
            return draft
                .help("state `word_order: high_first` or `low_first`, here or under `protocol`")
                .fail();
        }
        Some((
            word_order.unwrap_or_default(),
            typed.byte_order.unwrap_or(self.rules.byte_order),
        ))
    }
}

fn access(fields: &Fields<'_>, table: Table) -> Option<Access> {
    let access = if fields.has("access") {
        fields.word("access", &ACCESS)?
    } else {
        Access::Read
    };
    let writable_table = match table {
        Table::Input if access.writable() => Table::Holding,
        Table::Discrete if access.writable() => Table::Coils,
        _ => return Some(access),
    };
    let draft = fields.error(
        "access",
        format!("Modbus cannot write a point under `{table}`"),
    );
    draft
        .help(format!(
            "move it to `{writable_table}`, or leave out `access`"
        ))
        .fail()
}

fn check_behaviour(fields: &Fields<'_>, point: &Point) {
    let set = |keys: &[(&'static str, bool)]| {
        keys.iter()
            .filter(|key| key.1)
            .map(|key| key.0)
            .collect::<Vec<_>>()
    };
    if point.access.writable() {
        fields.forbid(
            &set(&[("constant", point.constant)]),
            "is for a point that cannot be written",
        );
    } else {
        let why = "is for a point that can be written, which takes `access: rw` or `w`";
        fields.forbid(
            &["write_address", "write_function", "busy_for", "role"],
            why,
        );
        fields.forbid(
            &set(&[
                ("self_clearing", point.self_clearing),
                ("unchecked", point.unchecked),
            ]),
            why,
        );
    }
    if !point.access.readable() {
        fields.forbid(
            &set(&[("read_clears", point.read_clears)]),
            "is for a point that can be read",
        );
    }
    let kind = &point.kind;
    let is_plain = matches!(kind.base, Base::Integer { .. })
        && kind.scale.is_one()
        && !kind.scaled_by_register;
    if point.is_unit_id && !(is_plain && kind.fields().is_empty() && !fields.has("count")) {
        fields.error(
            "role",
            "a unit id is one integer, with no scale, flags or fields",
        );
    }
}
