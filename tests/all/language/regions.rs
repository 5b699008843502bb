//! Conditions as regions, and curves that `where` restricts.

use std::f64::consts::PI;

use fastrand::Rng;
use isopleth::{Bands, Formula, Function, Levels, Ties};

use super::on_square;
use crate::{BACKENDS, Point, along, on, total_length};

fn signed_area(ring: &[Point]) -> f64 {
    let cross = |pair: &[Point]| pair[0][0] * pair[1][1] - pair[1][0] * pair[0][1];
    ring.windows(2).map(cross).sum::<f64>() / 2.0
}

fn area(bands: &Bands) -> f64 {
    let rings = bands.iter().flat_map(|polygon| polygon.rings());
    rings.map(signed_area).sum()
}

#[test]
fn a_region_has_the_area_of_its_inside_on_both_backends() {
    let cases = [
        ("x^2 + y^2 < 4", 4.0 * PI),
        ("x^2 + y^2 >= 4", 64.0 - 4.0 * PI),
        ("x^2 + y^2 < 4 and y > 0", 2.0 * PI),
        ("x^2 + y^2 < 4 where y > 0", 2.0 * PI),
        ("1 < x^2 + y^2 <= 4", 3.0 * PI),
        ("x > 1 or y > 1", 64.0 - 25.0),
        ("not (|x| < 1 and |y| < 2)", 64.0 - 8.0),
        (
            "r = hypot(x, y); near = r < 2; near and not r < 1",
            3.0 * PI,
        ),
        (r"x^{2}+y^{2}<4\left\{y>0\right\}", 2.0 * PI),
        // Plateaus on the border.
        ("max(x, 0) > 0", 32.0),
        ("max(x, 0) >= 0", 64.0),
        ("floor(x) < 1", 40.0),
        ("floor(x) <= 1", 48.0),
        ("not floor(x) <= 1", 16.0),
        // Sides that are undefined, have poles or overflow.
        ("y < sqrt(x)", 16.0 + 16.0 / 3.0),
        ("not y < sqrt(x)", 16.0 - 16.0 / 3.0),
        ("sqrt(x) > 1 or y > 0", 32.0 + 12.0),
        ("y < 1/x", 32.0),
        ("exp(1000x) > 1", 32.0),
        ("x^y > 1", 3.0 * 4.0 + 4.0),
    ];
    for (text, expected) in cases {
        for backend in BACKENDS {
            let bands = on(backend).bands(&on_square(text), &Levels::automatic());
            let found = area(&bands.unwrap());
            assert!(
                (found - expected).abs() < 0.02,
                "{text} on {backend:?} covers {found}, not {expected}"
            );
        }
    }
}

#[test]
fn a_region_keeps_its_strictness_under_either_tie_rule() {
    let contourer = on(BACKENDS[0]).ties(Ties::Below);
    let bands = contourer.bands(&on_square("floor(x) <= 1"), &Levels::automatic());
    assert!((area(&bands.unwrap()) - 48.0).abs() < 0.02);
}

#[test]
fn the_line_of_a_region_is_its_border_with_the_inside_on_its_left() {
    for backend in BACKENDS {
        let disc = on_square("x^2 + y^2 < 4");
        let lines = on(backend).lines(&disc, &Levels::automatic()).unwrap();
        assert_eq!(lines.len(), 1);
        assert_eq!(lines.report().typed_notices(), []);
        assert!(along(&lines).all(|([x, y], _)| (x.hypot(y) - 2.0).abs() < 2e-3));
        assert!(signed_area(lines.points()) > 0.0);
    }
}

#[test]
fn a_condition_with_levels_is_one_or_zero() {
    let disc = on_square("x^2 + y^2 < 4");
    let bands = isopleth::bands(&disc, &Levels::list([0.5])).unwrap();
    assert_eq!(bands.len(), 2);
    assert!((area(&bands) - 64.0).abs() < 1e-9);
    assert!(
        isopleth::lines(&disc, &Levels::list([0.5]))
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_region_follows_its_parameters() {
    let mut formula = Formula::with_parameters("x < a", &[("a", 0.0)]).unwrap();
    formula.set_parameter("a", 1.0).unwrap();
    let field = Function::new(formula, -4.0..=4.0, -4.0..=4.0).unwrap();
    let bands = isopleth::bands(&field, &Levels::automatic()).unwrap();
    assert!((area(&bands) - 40.0).abs() < 1e-6);
}

#[test]
fn a_region_with_no_border_says_why() {
    for (text, reason) in [("x > 9", "nowhere"), ("x < 9", "everywhere")] {
        let bands = isopleth::bands(&on_square(text), &Levels::automatic()).unwrap();
        let notice = bands.report().typed_notices()[0].to_string();
        assert!(notice.contains(reason), "{text}: {notice}");
    }
}

fn random_condition(rng: &mut Rng, depth: u32) -> String {
    const SIDES: [&str; 8] = [
        "x", "y", "0.3", "x y", "x^2 - 2", "sin(2y)", "floor(x)", "|y| - 1",
    ];
    if depth == 0 {
        let left = rng.usize(..SIDES.len());
        let right = (left + rng.usize(1..SIDES.len())) % SIDES.len();
        let sign = rng.choice(["<", "<=", ">", ">="]).unwrap();
        return format!("{} {sign} {}", SIDES[left], SIDES[right]);
    }
    let first = random_condition(rng, depth - 1);
    let second = random_condition(rng, 0);
    let denial = rng.choice(["", "not "]).unwrap();
    let joint = rng.choice(["and", "or"]).unwrap();
    format!("{denial}({first}) {joint} {second}")
}

fn covers(bands: &Bands, [x, y]: Point) -> bool {
    let crosses_ray = |pair: &&[Point]| {
        let [x0, y0] = pair[0];
        let [x1, y1] = pair[1];
        (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
    };
    let rings = bands.iter().flat_map(|polygon| polygon.rings());
    rings
        .flat_map(|ring| ring.windows(2))
        .filter(crosses_ray)
        .count()
        % 2
        == 1
}

#[test]
fn random_regions_cover_the_points_where_their_conditions_hold() {
    let mut rng = Rng::with_seed(14);
    for _ in 0..12 {
        let text = random_condition(&mut rng, 2);
        let formula = Formula::parse(&text).unwrap();
        let bands = isopleth::bands(&on_square(&text), &Levels::automatic()).unwrap();
        let mut wrong = 0;
        for _ in 0..200 {
            let point = [rng.f64() * 8.0 - 4.0, rng.f64() * 8.0 - 4.0];
            let holds = formula.value(point[0], point[1]) == 1.0;
            wrong += usize::from(covers(&bands, point) != holds);
        }
        // One may be within the tolerance of the border.
        assert!(wrong <= 1, "{text} is wrong at {wrong} points");
    }
}

#[test]
fn where_keeps_part_of_a_curve() {
    for (text, expected) in [
        ("x^2 + y^2 = 4 where y > 0", 2.0 * PI),
        ("x^2 + y^2 = 4 where y > 0 and x >= 0", PI),
        ("x^2 + y^2 = 4 where ln(y) < 9 or x < 0", 3.0 * PI),
        ("y = (1 where x > 1)", 3.0),
    ] {
        for backend in BACKENDS {
            let lines = on(backend).lines(&on_square(text), &Levels::automatic());
            let lines = lines.unwrap();
            assert_eq!(lines.len(), 1, "{text}");
            assert!((total_length(&lines) - expected).abs() < 5e-3, "{text}");
        }
    }
}
