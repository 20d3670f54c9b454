//! What a device says about itself, by functions 2B/0E and 11.

use modbind_model::model::Device;
use modbind_runtime::internal::pdu::{MAX_PDU, identification_data};

use crate::error::Refusal;

/// It has objects of all three levels, and also gives them one by one.
const CONFORMITY: u8 = 0x83;

/// The longest value that one reply can hold.
const LONGEST_VALUE: usize = 244;

const RUNNING: u8 = 0xFF;

fn shortened(text: &str) -> &[u8] {
    &text.as_bytes()[..text.floor_char_boundary(LONGEST_VALUE)]
}

fn objects(model: &Device) -> impl Iterator<Item = (u8, &[u8])> {
    let variant = model.variant.as_ref();
    let objects = [
        (0x00, Some(model.vendor.as_deref().unwrap_or("modbind"))),
        (0x01, Some(&model.name)),
        (0x02, Some("simulated")),
        (0x04, model.title.as_deref()),
        (
            0x05,
            variant.map(|v| v.about.label.as_deref().unwrap_or(&v.name)),
        ),
        (0x80, model.manual.as_deref()),
    ];
    (objects.into_iter()).filter_map(|(id, text)| Some((id, shortened(text?))))
}

/// The data of the reply to function 2B/0E.
pub fn identify(model: &Device, code: u8, object: u8) -> Result<Vec<u8>, Refusal> {
    let ids = match code {
        1 => 0..=0x02,
        2 => 0..=0x7F,
        3 => 0..=0xFF,
        _ => object..=object,
    };
    let objects: Vec<_> = objects(model).filter(|(id, _)| ids.contains(id)).collect();
    if objects.is_empty() {
        return Err(Refusal::NoObject(object));
    }
    // The standard has a stream begin anew at an id that the device lacks.
    let first = objects.iter().position(|(id, _)| *id == object);
    let objects = objects.into_iter().skip(first.unwrap_or(0));
    Ok(identification_data(code, CONFORMITY, objects, &mut [0; MAX_PDU]).to_vec())
}

/// The data of the reply to function 11. The standard leaves the length of the id open, so some
/// clients take the second byte as the run indicator, and others the last.
pub fn server_id(model: &Device, unit: u8) -> Vec<u8> {
    [&[unit, RUNNING], shortened(&model.name), &[RUNNING]].concat()
}
