//! A value of any type, with what is needed to publish it.

use core::fmt;

use crate::codec::Number;
use crate::error::Subject;
use crate::ops::Results;
use crate::spec::{Element, Lookup};
use crate::value::{Codec, RawValue, Shape, ValueError, padded};

/// One value that was read, with its name, unit and label. See [`Group::visit`](crate::Group::visit).
///
/// It displays as its own Rust type would, with the unit; as `none` if there is no value.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    name: Subject,
    label: &'static str,
    codec: Codec,
    content: Content<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Content<'a> {
    Stored(RawValue<'a>),
    Derived(Number),
    Invalid(ValueError),
    None,
}

impl<'a> Sample<'a> {
    pub(super) fn new(read: &'a mut Results<'_>, element: Element, label: &'static str) -> Self {
        let (codec, content) = match element.point.calculation {
            Some(calculation) => (
                element.point.codec(),
                calculation
                    .evaluate(read)
                    .map_or(Content::None, Content::Derived),
            ),
            None => {
                let stored = read.stored(&element, None);
                (
                    stored.codec,
                    stored.value().map_or_else(Content::Invalid, |value| {
                        value.map_or(Content::None, Content::Stored)
                    }),
                )
            }
        };
        Self {
            name: element.into(),
            label,
            codec,
            content,
        }
    }

    /// The point's full name, such as `channel[2].gain`.
    #[must_use]
    pub const fn name(&self) -> Subject {
        self.name
    }

    /// The manual's own name for the point.
    #[must_use]
    pub const fn label(&self) -> Option<&'static str> {
        if self.label.is_empty() {
            None
        } else {
            Some(self.label)
        }
    }

    /// The unit; empty if there is none.
    #[must_use]
    pub const fn unit(&self) -> &'static str {
        self.codec.kind.unit
    }

    /// The value in its unit: 0 or 1 for a `bool`, an enum's number, all the bits of flags or
    /// fields. `None` if there is no value, for a special value, and for text, bytes and dates.
    #[must_use]
    pub fn number(&self) -> Option<Number> {
        match self.content {
            Content::Stored(value) => self.codec.number(value),
            Content::Derived(number) => Some(number),
            Content::Invalid(_) | Content::None => None,
        }
    }

    /// The name of an enum's value, or of a special value.
    #[must_use]
    pub fn choice(&self) -> Option<&'static str> {
        match self.content {
            Content::Stored(value) => self.codec.kind.name_of(self.codec.code(value)?),
            _ => None,
        }
    }

    /// Whether there is a value. There is none if the device reports none or lacks the point, or
    /// if there is an [`error`](Self::error).
    #[must_use]
    pub const fn has_value(&self) -> bool {
        matches!(self.content, Content::Stored(_) | Content::Derived(_))
    }

    /// Why what the device sent is no value of the point's type.
    #[must_use]
    pub const fn error(&self) -> Option<ValueError> {
        match self.content {
            Content::Invalid(error) => Some(error),
            _ => None,
        }
    }

    /// Each flag or field of the value, with its name. Other values have none.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, Sample<'a>)> + use<'a> {
        let whole = *self;
        let part = move |codec, content| Self {
            codec,
            content,
            label: "",
            ..whole
        };
        let (bits, row) = match whole.content {
            Content::Stored(RawValue::Integer(bits)) => (Some(bits as u64), None),
            Content::Stored(RawValue::Row(row)) => (None, Some(row)),
            _ => (None, None),
        };
        let fields = whole
            .codec
            .kind
            .all_fields()
            .iter()
            .filter_map(move |field| {
                let content = field.raw_in(bits?).map_or_else(Content::Invalid, |raw| {
                    Content::Stored(RawValue::Integer(raw))
                });
                Some((
                    field.name,
                    part(Codec::new(field.kind, field.format), content),
                ))
            });
        let wide = match whole.codec.kind.shape {
            Shape::WideFlags(names) => names,
            _ => &[],
        };
        fields.chain(wide.iter().filter_map(move |&(bit, name)| {
            let is_set = whole.codec.flags_in(row?).any(|set| set as i128 == bit);
            let codec = Codec::new(&crate::value::Kind::BOOL, crate::spec::BIT);
            Some((
                name,
                part(codec, Content::Stored(RawValue::Integer(is_set.into()))),
            ))
        }))
    }
}

impl fmt::Display for Sample<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |f| match self.content {
            Content::Stored(value) => self.codec.display(value, f),
            Content::Derived(number) => number.fmt(f).and_then(|()| self.codec.kind.show_unit(f)),
            Content::Invalid(error) => write!(f, "{error}"),
            Content::None => f.write_str("none"),
        })
    }
}
