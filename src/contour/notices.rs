//! The notices that tell why a result is empty or falls short.

use crate::geometry::{Breach, BreachKind};
use crate::levels::ValueRange;
use crate::math::Bounds;
use crate::math::digits::{brief, point_in, span_in};
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

/// In Isopleth's own debug builds a breach is a panic, so that no test can pass over one. A program
/// that depends on the library gets a notice in any build.
const BREACHES_PANIC: bool =
    cfg!(debug_assertions) && option_env!("CARGO_PRIMARY_PACKAGE").is_some();

pub(super) fn nothing_crossed(levels: &[f64], range: Option<ValueRange>) -> Notice {
    let reason = match range {
        Some(range) => why_nothing_is_crossed(levels, range),
        None => "the field has no valid value".into(),
    };
    Notice::new(NoticeKind::NothingCrossed, format!("no contour: {reason}"))
}

/// For a region with no line, given the range of its signed field.
pub(super) fn no_border(range: Option<ValueRange>) -> Notice {
    let reason = match range {
        Some(range) if range.min >= 0.0 => "the condition holds everywhere",
        Some(range) if range.max >= 0.0 => {
            "the region has no area, or ends only at jumps, poles and undefined values"
        }
        _ => "the condition holds nowhere",
    };
    Notice::new(NoticeKind::NothingCrossed, format!("no contour: {reason}"))
}

fn why_nothing_is_crossed(levels: &[f64], ValueRange { min, max, .. }: ValueRange) -> String {
    if min == max {
        return format!("the field is flat, {} everywhere", brief(min));
    }
    let values = format!("the values run from {} to {}", brief(min), brief(max));
    if levels.iter().any(|level| (min..=max).contains(level)) {
        return format!(
            "{values}, but they only touch a level or jump past it, and never cross one"
        );
    }
    match *levels {
        [] => format!("no level falls within the field; {values}"),
        [level] => format!("the level is {}, but {values}", brief(level)),
        [first, .., last] => {
            format!(
                "the levels run from {} to {}, but {values}",
                brief(first),
                brief(last)
            )
        }
    }
}

/// Adds a notice for each kind of breach.
pub(super) fn report_breaches(breaches: Vec<Breach>, domain: Bounds, report: &mut Report) {
    for notice in breach_notices(breaches, domain) {
        if BREACHES_PANIC {
            panic!("{notice}");
        }
        report.add_notice(notice);
    }
}

fn breach_notices(mut breaches: Vec<Breach>, domain: Bounds) -> Vec<Notice> {
    breaches.sort_by_key(|breach| breach.kind);
    let notice = |same: &[Breach]| {
        let fault = match same[0].kind {
            BreachKind::LooseEnd => "a line stops short of the edge of the data",
            BreachKind::MissingLine => {
                "a line is missing where a level crosses the edge of the data"
            }
            BreachKind::Crossing => "segments cross, and could not be untangled",
            BreachKind::OpenRing => "the border of a band does not close, so a polygon is missing",
            BreachKind::StrayHole => "a hole lies in no polygon of its band",
            BreachKind::WrongArea => "the bands do not add up to the area of the data",
        };
        let place = same
            .iter()
            .map(|breach| breach.place)
            .fold(Bounds::EMPTY, Bounds::union);
        let whereabouts = match same {
            [
                Breach {
                    kind: BreachKind::WrongArea,
                    ..
                },
            ] => format!("within {}", span_in(domain, place)),
            [only] => format!("near {}", point_in(domain, only.place.centre())),
            _ => format!(
                "near {} and in {} more places",
                point_in(domain, same[0].place.centre()),
                same.len() - 1
            ),
        };
        let sentence =
            format!("{fault}, {whereabouts}; this is a fault in isopleth, worth reporting");
        Notice::new(NoticeKind::BrokenGeometry, sentence).at(place)
    };
    breaches
        .chunk_by(|a, b| a.kind == b.kind)
        .map(notice)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const DOMAIN: Bounds = Bounds {
        min: [0.0; 2],
        max: [10.0; 2],
    };

    #[test]
    fn each_kind_of_breach_gets_one_notice_with_its_place() {
        let breaches = vec![
            Breach::around(BreachKind::OpenRing, [[3.0, 4.0]]),
            Breach::around(BreachKind::LooseEnd, [[1.0, 2.0]]),
            Breach::around(BreachKind::OpenRing, [[5.0, 6.0]]),
        ];
        let [line, rings] = &breach_notices(breaches, DOMAIN)[..] else {
            panic!("not two notices")
        };
        assert!(
            line.to_string()
                .starts_with("a line stops short of the edge of the data, near (1, 2)")
        );
        assert!(rings.to_string().contains("near (3, 4) and in 1 more"));
        assert_eq!(rings.kind(), NoticeKind::BrokenGeometry);
        assert_eq!(
            rings.place(),
            Some(Bounds {
                min: [3.0, 4.0],
                max: [5.0, 6.0]
            })
        );
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "a hole lies in no polygon")]
    fn a_breach_fails_any_test_that_meets_it() {
        let breach = Breach::around(BreachKind::StrayHole, [[1.0, 2.0]]);
        report_breaches(vec![breach], DOMAIN, &mut Report::default());
    }
}
