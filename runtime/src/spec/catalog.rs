//! The table that lists the points of a group, a block or a whole device.

use super::element::MAX_DIMENSIONS;
use super::{Dimension, Element, Indices, Point};

/// Where an element is in the Rust arrays of a [`Member`]: outermost first, each from 0.
pub type Positions = [usize; MAX_DIMENSIONS];

/// A point in a [`Catalog`]. It stands for each of its repeats that the indices leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    /// The point.
    pub point: &'static Point,
    /// The indices that the group fixes. They follow those of the block that holds the list.
    pub at: Indices,
}

impl Member {
    /// From its fields.
    pub const fn new(point: &'static Point, at: Indices) -> Self {
        Self { point, at }
    }

    fn open_dimensions(&self, outer: Indices) -> &'static [Dimension] {
        let fixed = outer.as_slice().len() + self.at.as_slice().len();
        self.point.dimensions.get(fixed..).unwrap_or_default()
    }

    /// How many elements it stands for, in the repeat `outer` of its block.
    pub fn count(&self, outer: Indices) -> usize {
        self.open_dimensions(outer)
            .iter()
            .map(|dimension| usize::from(dimension.count))
            .product()
    }

    /// Its element number `ordinal`. The innermost index runs fastest.
    pub fn element(&self, outer: Indices, ordinal: usize) -> (Element, Positions) {
        let (mut at, mut positions) = (outer.join(self.at.as_slice()), [0; MAX_DIMENSIONS]);
        let mut each = self.count(outer);
        for (dimension, position) in self.open_dimensions(outer).iter().zip(&mut positions) {
            each /= usize::from(dimension.count);
            *position = ordinal / each % usize::from(dimension.count);
            at = at.and(dimension.first + *position as u16);
        }
        (Element::new(self.point, at), positions)
    }
}

/// Some points, in the order of the description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Catalog {
    /// The points.
    pub members: &'static [Member],
    /// The numbers of their elements, in the order of writing. Empty if that is the same order.
    pub write_order: &'static [u16],
}

impl Catalog {
    /// From its fields.
    pub const fn new(members: &'static [Member], write_order: &'static [u16]) -> Self {
        Self {
            members,
            write_order,
        }
    }

    /// How many elements it has.
    pub fn count(&self, outer: Indices) -> usize {
        self.members.iter().map(|member| member.count(outer)).sum()
    }

    /// Every element, with the index of its member.
    pub fn elements(
        &self,
        outer: Indices,
    ) -> impl Iterator<Item = (Element, usize)> + Clone + use<> {
        self.members
            .iter()
            .enumerate()
            .flat_map(move |(index, member)| {
                (0..member.count(outer))
                    .map(move |ordinal| (member.element(outer, ordinal).0, index))
            })
    }

    /// The element that is written at place `turn`, with the index of its member and its positions there.
    pub fn to_write(&self, outer: Indices, turn: usize) -> Option<(Element, usize, Positions)> {
        let mut ordinal = self
            .write_order
            .get(turn)
            .map_or(turn, |&ordinal| ordinal.into());
        for (index, member) in self.members.iter().enumerate() {
            let Some(later) = ordinal.checked_sub(member.count(outer)) else {
                let (element, positions) = member.element(outer, ordinal);
                return Some((element, index, positions));
            };
            ordinal = later;
        }
        None
    }
}
