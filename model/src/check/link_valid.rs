//! The line settings and times make sense.

use modbind_runtime::{LinkSettings, SerialSettings};

use crate::model::Link;
use crate::parse::spelling::{self, QUIRKS};
use crate::parse::{Fields, keys};

pub(super) fn link(file: &Fields<'_>) -> Link {
    let mut link = Link {
        settings: LinkSettings::DEFAULT,
        serial_stated: false,
        tcp_port: None,
        unit_ids: None,
        forwards: None,
    };
    let Some(fields) = file.section("link", &keys::LINK) else {
        return link;
    };
    let ids = |key| {
        fields.read(key, |text| {
            spelling::range(text, |id| spelling::integer_in(id, 0..=u8::MAX))
        })
    };
    link.settings = settings(&fields);
    link.serial_stated = fields.has("serial");
    link.tcp_port = fields.integer("tcp_port", 1..=u16::MAX);
    (link.unit_ids, link.forwards) = (ids("unit_ids"), ids("forwards"));
    let unit_id = link.settings.unit_id;
    if fields.is_sound()
        && link
            .unit_ids
            .as_ref()
            .is_some_and(|ids| !ids.contains(&unit_id))
    {
        fields.error(
            "unit_ids",
            format!("`unit_ids` leaves out the device's `unit_id`, {unit_id}"),
        );
    }
    link
}

fn settings(fields: &Fields<'_>) -> LinkSettings {
    let mut settings = LinkSettings::DEFAULT;
    let serial = fields.read("serial", |text| {
        text.parse::<SerialSettings>()
            .map_err(|why| why.to_string())
    });
    settings.serial = serial.unwrap_or(settings.serial);
    settings.unit_id = fields
        .integer("unit_id", 0..=u8::MAX)
        .unwrap_or(settings.unit_id);
    settings.settle = fields.read("settle", spelling::duration);
    for (key, time) in [
        ("timeout", &mut settings.timeout),
        ("frame_gap", &mut settings.frame_gap),
        ("broadcast_delay", &mut settings.broadcast_delay),
        ("connect_delay", &mut settings.connect_delay),
        ("response_time", &mut settings.response_time),
    ] {
        *time = fields.read(key, spelling::duration).unwrap_or(*time);
    }
    if settings.timeout.is_zero() {
        fields.error("timeout", "no device answers within a timeout of zero");
    }
    for quirk in fields.items("quirks") {
        if let Some(set) = quirk.read(fields.log, |text| QUIRKS.read(text)) {
            set(&mut settings);
        }
    }
    settings
}
