//! No address is read as two points, or written as two points.

use std::collections::HashSet;

use super::Checker;
use crate::diagnostic::Place;
use crate::model::{ElementId, Point, Span};

/// Keeps a file that is all mistakes quick to refuse.
const MOST_FAULTY: usize = 200;

/// The addresses of one element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Used {
    pub span: Span,
    pub point: usize,
    /// Which of the point's elements it is, counted from 0.
    ordinal: usize,
}

/// A readable point with some other mistake, which must not hide an overlap.
pub(super) struct Faulty<'a> {
    pub name: &'a str,
    pub span: Span,
    pub place: Place,
}

/// Every element, sorted by address.
pub(super) struct Usage {
    pub reads: Vec<Used>,
    pub writes: Vec<Used>,
}

/// How far each element lies from the first, in order.
pub(super) fn offsets(point: &Point) -> Vec<u16> {
    point.dimensions.iter().fold(vec![0], |outer, dimension| {
        let inner =
            |start: u16| (0..dimension.count).map(move |step| start + step * dimension.stride);
        outer.into_iter().flat_map(inner).collect()
    })
}

/// One of `sorted` that overlaps `span` and is `wanted`. No element is longer than 125 addresses.
pub(super) fn overlapping(
    sorted: &[Used],
    span: Span,
    wanted: impl Fn(usize) -> bool,
) -> Option<Used> {
    let from = sorted.partition_point(|used| {
        (used.span.table, used.span.first) < (span.table, span.first.saturating_sub(125))
    });
    let mut near = sorted[from..]
        .iter()
        .take_while(|used| used.span.table == span.table && used.span.first <= span.last);
    near.find(|used| used.span.overlaps(span) && wanted(used.point))
        .copied()
}

impl Checker<'_> {
    pub(super) fn check_addresses_disjoint(&self) -> Usage {
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for (id, point) in self.device.points.iter().enumerate() {
            for (ordinal, offset) in offsets(point).into_iter().enumerate() {
                let used = |first| Used {
                    span: Span::new(point.table, first, first + (point.words() - 1)),
                    point: id,
                    ordinal,
                };
                reads.extend(
                    point
                        .access
                        .readable()
                        .then(|| used(point.address + offset)),
                );
                writes.extend(
                    point
                        .access
                        .writable()
                        .then(|| used(point.write_address + offset)),
                );
            }
        }
        reads.sort();
        writes.sort();
        let mut reported = HashSet::new();
        self.report_overlaps(&reads, false, &mut reported);
        self.report_overlaps(&writes, true, &mut reported);
        self.report_overlaps_of_faulty(&reads);
        Usage { reads, writes }
    }

    fn report_overlaps_of_faulty(&self, reads: &[Used]) {
        for (at, &Faulty { name, span, place }) in self.faulty.iter().enumerate().take(MOST_FAULTY)
        {
            let sound =
                overlapping(reads, span, |id| !self.device.points[id].overlay).map(|used| {
                    (
                        self.name_of(used),
                        used.span,
                        self.origins[used.point].address,
                    )
                });
            let found = sound.or_else(|| {
                let other = self.faulty[..at]
                    .iter()
                    .find(|other| other.span.overlaps(span))?;
                Some((other.name.to_owned(), other.span, other.place))
            });
            if let Some((other, its_span, its_place)) = found {
                self.log
                    .error(place, format!("`{name}` overlaps `{other}`"))
                    .label(format!("`{name}` takes {}", addresses(span)))
                    .also(
                        its_place,
                        format!("`{other}` takes {}", addresses(its_span)),
                    );
            }
        }
    }

    fn report_overlaps(&self, sorted: &[Used], writing: bool, reported: &mut HashSet<usize>) {
        let mut furthest: Option<Used> = None;
        for &used in sorted
            .iter()
            .filter(|used| !self.device.points[used.point].overlay)
        {
            let other = furthest.filter(|other| other.span.overlaps(used.span));
            if let Some(other) = other {
                let (earlier, later) = if (other.point, other.ordinal) < (used.point, used.ordinal)
                {
                    (other, used)
                } else {
                    (used, other)
                };
                if reported.insert(later.point) {
                    self.report_overlap(earlier, later, writing);
                }
            }
            if other.is_none_or(|other| other.span.last < used.span.last) {
                furthest = Some(used);
            }
        }
    }

    fn report_overlap(&self, earlier: Used, later: Used, writing: bool) {
        let place = |used: Used| {
            if writing {
                self.origins[used.point].write_address
            } else {
                self.origins[used.point].address
            }
        };
        let (first, second) = (self.name_of(earlier), self.name_of(later));
        let verb = if writing { "is written at" } else { "takes" };
        let draft = self
            .log
            .error(place(later), format!("`{second}` overlaps `{first}`"));
        let draft = draft.label(format!("`{second}` {verb} {}", addresses(later.span)));
        let draft = draft.also(
            place(earlier),
            format!("`{first}` {verb} {}", addresses(earlier.span)),
        );
        if earlier.point == later.point {
            draft.help("the `stride` of its block is too small");
        } else {
            draft.help("if they are two views of the same addresses, give one `overlay: true`");
        }
    }

    /// The full name of an element.
    pub(super) fn name_of(&self, used: Used) -> String {
        let mut rest = used.ordinal;
        let dimensions = self.device.points[used.point].dimensions.iter().rev();
        let mut indices: Vec<_> = dimensions
            .map(|dimension| {
                let step = rest % usize::from(dimension.count);
                rest /= usize::from(dimension.count);
                dimension.first + step as u16
            })
            .collect();
        indices.reverse();
        self.device
            .element(ElementId {
                point: used.point,
                indices,
            })
            .name()
    }
}

/// `wire address 4`, `wire addresses 4 to 5`.
pub(super) fn addresses(span: Span) -> String {
    if span.count() == 1 {
        format!("wire address {}", span.first)
    } else {
        format!("wire addresses {} to {}", span.first, span.last)
    }
}
