//! The steps before a point's access leave its page selected, and its scale as it was read.

use super::Checker;
use crate::model::{Datum, ElementId, Point, Step};

impl Checker<'_> {
    pub(super) fn check_steps_keep_meaning(&self) {
        for (point, origin) in self.device.points.iter().zip(&self.origins) {
            let name = &point.name;
            if let Some(scale) = changed_scale(point) {
                let message = format!(
                    "the steps before writing `{name}` change its scale register `{}`",
                    self.device.points[scale].name
                );
                self.log.error(origin.name, message).help("its scale is read before them; give `before_read` the same steps, or use a command");
            }
            let lists = [&point.before_read, &point.before_write];
            if let Some((selector, inner)) = lists.into_iter().find_map(|steps| self.undone(steps))
            {
                let [selector, inner] =
                    [selector, inner].map(|id| self.device.element(id.clone()).name());
                let message = format!(
                    "the steps of `{inner}` change `{selector}`, which an earlier step of `{name}` has set"
                );
                self.log
                    .error(origin.name, message)
                    .help(format!("set `{selector}` again, in a last step"));
            }
        }
    }

    /// A point that one of `steps` sets, and the point of a later step whose own steps set it otherwise.
    fn undone<'s>(&self, steps: &'s [Step]) -> Option<(&'s ElementId, &'s ElementId)> {
        steps.iter().enumerate().find_map(|(turn, step)| {
            let (inner, around) = match step {
                Step::Write { element, .. } => {
                    let point = &self.device.points[element.point];
                    (
                        element,
                        [&point.before_write[..], &point.after_write].concat(),
                    )
                }
                Step::Expect { element, .. } => (
                    element,
                    self.device.points[element.point].before_read.clone(),
                ),
                _ => return None,
            };
            let is_set_again =
                |selector| writes(&steps[turn..]).any(|(later, _)| later == selector);
            let is_changed = |selector, value| {
                writes(&around)
                    .rfind(|(own, _)| *own == selector)
                    .is_some_and(|(_, own)| own != value)
            };
            let (selector, _) = writes(&steps[..turn]).find(|&(selector, value)| {
                is_changed(selector, value) && !is_set_again(selector)
            })?;
            Some((selector, inner))
        })
    }
}

fn writes(steps: &[Step]) -> impl DoubleEndedIterator<Item = (&ElementId, &Datum)> {
    steps.iter().filter_map(|step| match step {
        Step::Write { element, value } => Some((element, value)),
        _ => None,
    })
}

/// Its scale register, if that is written after it has been read for a write.
fn changed_scale(point: &Point) -> Option<usize> {
    let scale = point
        .scale_register
        .filter(|_| point.before_read != point.before_write)?
        .point;
    writes(&point.before_write)
        .any(|(element, _)| element.point == scale)
        .then_some(scale)
}
