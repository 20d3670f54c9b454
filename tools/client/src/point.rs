//! What a description says about one value.

use std::fmt;
use std::sync::Arc;

use modbind_model::model::{self, About, Base, Element, ElementId, Exact, Field, Shape, ValueType};
use modbind_model::wire::Slot;

/// One value of a device: a point, an element of an array, a field or a derived value.
#[derive(Clone)]
pub struct Point {
    device: Arc<model::Device>,
    name: String,
    pub(crate) source: Source,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// With the index of a field, if only that is meant.
    Element(ElementId, Option<usize>),
    Derived(usize),
}

impl Point {
    pub(crate) fn new(device: &Arc<model::Device>, source: Source) -> Self {
        let name = match &source {
            Source::Derived(index) => device.derived[*index].name.clone(),
            Source::Element(id, field) => {
                let element = device.element(id.clone());
                let field = field.map(|index| &element.point.kind.fields()[index]);
                element.name() + &field.map_or(String::new(), |field| format!(".{}", field.name))
            }
        };
        let device = device.clone();
        Self {
            device,
            name,
            source,
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn element_id(&self) -> Option<&ElementId> {
        match &self.source {
            Source::Element(id, _) => Some(id),
            Source::Derived(_) => None,
        }
    }

    /// The element that holds it, unless it is derived.
    pub(crate) fn element(&self) -> Option<Element<'_>> {
        (self.element_id()).map(|id| self.device.element(id.clone()))
    }

    fn point(&self) -> Option<&model::Point> {
        self.element().map(|element| element.point)
    }

    pub(crate) fn field(&self) -> Option<&Field> {
        let Source::Element(_, Some(index)) = self.source else {
            return None;
        };
        self.point()?.kind.fields().get(index)
    }

    /// What gives its raw value a meaning, unless it is derived.
    pub(crate) fn slot(&self) -> Option<Slot<'_>> {
        (self.field().map(Slot::field)).or_else(|| self.point().map(Slot::point))
    }

    fn kind(&self) -> Option<&ValueType> {
        let own = self.field().map(|field| &*field.kind);
        own.or_else(|| Some(&*self.point()?.kind))
    }

    fn about(&self) -> &About {
        match (&self.source, self.field()) {
            (_, Some(field)) => &field.about,
            (Source::Element(id, _), _) => &self.device.points[id.point].about,
            (Source::Derived(index), _) => &self.device.derived[*index].about,
        }
    }

    /// Its full name, such as `channel[2].gain`, by which it is read and written.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The manual's own name for it.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.about().label.as_deref()
    }

    /// What it is for.
    #[must_use]
    pub fn doc(&self) -> Option<&str> {
        self.about().doc.as_deref()
    }

    /// The unit of its value.
    #[must_use]
    pub fn unit(&self) -> Option<&str> {
        match self.source {
            Source::Derived(index) => self.device.derived[index].unit.as_deref(),
            Source::Element(..) => self.kind()?.unit.as_deref(),
        }
    }

    /// Its built-in type, such as `u16`, `bool` or `datetime`. A derived value has none.
    #[must_use]
    pub fn type_name(&self) -> Option<String> {
        self.kind().map(|kind| kind.base.name())
    }

    /// Whether it can be read.
    #[must_use]
    pub fn is_readable(&self) -> bool {
        self.point().is_none_or(|point| point.access.readable())
    }

    /// Whether it can be written.
    #[must_use]
    pub fn is_writable(&self) -> bool {
        self.point().is_some_and(|point| point.access.writable())
    }

    /// Whether reading it clears it.
    #[must_use]
    pub fn read_clears(&self) -> bool {
        self.point().is_some_and(|point| point.read_clears)
    }

    /// Its type, if that is an integer with a fixed scale which measures something.
    fn stepped(&self) -> Option<&ValueType> {
        self.kind().filter(|kind| {
            matches!(kind.base, Base::Integer { .. })
                && matches!(kind.shape, Shape::Plain | Shape::Special(_))
                && !kind.scaled_by_register
        })
    }

    fn range(&self) -> Option<[Exact; 2]> {
        let kind = self.stepped()?;
        let mut ends = <[i128; 2]>::from(kind.raw_limits()).map(|raw| kind.scale.value(raw));
        ends.sort();
        Some(ends)
    }

    /// The least valid number: its `min`, or else the least that its integer type holds.
    #[must_use]
    pub fn min(&self) -> Option<Exact> {
        self.range().map(|[least, _]| least).or(self.kind()?.min)
    }

    /// The greatest valid number: its `max`, or else the greatest that its integer type holds.
    #[must_use]
    pub fn max(&self) -> Option<Exact> {
        self.range().map(|[_, most]| most).or(self.kind()?.max)
    }

    /// The distance between two valid numbers, where that is fixed.
    #[must_use]
    pub fn step(&self) -> Option<Exact> {
        let factor = self.stepped()?.scale.factor();
        Exact::ratio(factor.numerator().abs(), factor.denominator())
    }

    /// The names of its enum's values, or of its special values.
    #[must_use]
    pub fn choices(&self) -> Vec<&str> {
        let choices = self.kind().map_or(&[][..], ValueType::choices);
        choices.iter().map(|choice| &*choice.name).collect()
    }

    /// The names of its flags, if its value is a list of those that are set.
    #[must_use]
    pub fn flags(&self) -> Vec<&str> {
        match self.kind().map(|kind| &kind.shape) {
            Some(Shape::Flags(flags)) => flags.iter().map(|flag| &*flag.name).collect(),
            Some(Shape::WideFlags(flags)) => flags.iter().map(|flag| &*flag.name).collect(),
            _ => Vec::new(),
        }
    }

    /// Its fields, if its value is a map of them.
    #[must_use]
    pub fn fields(&self) -> Vec<Self> {
        let (Source::Element(id, None), Some(Shape::Fields(fields))) =
            (&self.source, self.kind().map(|kind| &kind.shape))
        else {
            return Vec::new();
        };
        let field = |index| Self::new(&self.device, Source::Element(id.clone(), Some(index)));
        (0..fields.len()).map(field).collect()
    }
}

impl fmt::Debug for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Point").field(&self.name).finish()
    }
}
