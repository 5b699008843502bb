use super::Positions::{Cartesian, Geographic, Projected, Rotated};
use super::*;
use crate::io::dataset::{About, FileFormat};

fn meanings(header: &str) -> Vec<Meaning> {
    let names = header.split(',');
    names.map(|name| Evidence::named(name).meaning()).collect()
}

fn pair_in(header: &str) -> Option<[usize; 2]> {
    let pair = position_pair(&meanings(header)).ok().expect(header);
    pair.map(|pair| pair.indices)
}

#[test]
fn positions_are_found_under_the_names_that_people_give_them() {
    for (header, indices) in [
        ("id,station_latitude_deg,station_longitude_deg,t", [2, 1]),
        ("decimalLatitude,decimalLongitude,count", [1, 0]),
        ("p,U:0,U:1,Points:0,Points:1,Points:2", [3, 4]),
        ("x-velocity,y-velocity,x-coordinate,y-coordinate", [2, 3]),
        ("P,N,E,Z,D", [2, 1]),
        ("T,X [ m ],Y [ m ]", [1, 2]),
        ("lon,lat,x,y", [2, 3]),
        ("lon_error,lat_error,lon,lat", [2, 3]),
        ("x_m,y_m,x_ft,y_ft", [0, 1]),
        ("cp,x/c,y/c", [1, 2]),
    ] {
        assert_eq!(pair_in(header), Some(indices), "{header}");
    }
}

#[test]
fn directions_of_a_quantity_are_not_positions() {
    for header in [
        "a,b,flux_x,flux_y",
        "wind_east,wind_north",
        "n,E,T",
        "x1,y1",
    ] {
        assert_eq!(pair_in(header), None, "{header}");
    }
}

#[test]
fn two_equal_pairs_are_refused_and_both_named() {
    let header = "start_lat,start_lon,end_lat,end_lon,count";
    let refusal = position_pair(&meanings(header)).unwrap_err().0.to_string();
    assert!(refusal.contains("start_lon,start_lat") && refusal.contains("end_lon,end_lat"));
}

#[test]
fn attributes_outweigh_names() {
    let role = |units, standard_name, axis| {
        let evidence = Evidence {
            units,
            standard_name,
            axis,
            ..Evidence::named("x")
        };
        evidence.meaning().role
    };
    assert_eq!(role(None, None, None), Role::X(Cartesian));
    assert_eq!(role(Some("degreeN"), None, None), Role::Y(Geographic));
    assert_eq!(role(Some("days since 2000-1-1"), None, None), Role::Time);
    assert_eq!(role(None, None, Some("Z")), Role::Vertical);
    let rotated = role(Some("degrees_east"), Some("grid_longitude"), None);
    assert_eq!(rotated, Role::X(Rotated));
    let projected = role(Some("m"), Some("projection_y_coordinate"), Some("Y"));
    assert_eq!(projected, Role::Y(Projected));
}

#[test]
fn time_goes_across_and_the_vertical_up() {
    for (header, order) in [
        ("depth,time", [1, 0]),
        ("lat,plev", [0, 1]),
        ("lat,time", [1, 0]),
        ("b,a", [0, 1]),
    ] {
        let axes = meanings(header);
        assert_eq!(section_order([&axes[0], &axes[1]]), order, "{header}");
    }
}

#[test]
fn identifiers_and_coordinates_are_the_last_to_be_contoured() {
    for (header, index) in [
        ("station_id,lon,year,rain", 3),
        ("Point,rain,Elevation (m)", 2),
        ("OBJECTID,n", 1),
    ] {
        assert_eq!(likeliest_value(&meanings(header)), index, "{header}");
    }
}

#[test]
fn a_region_across_a_seam_is_brought_together() {
    for (given, gathered) in [
        ([178.0, -179.0, 170.0], [178.0, 181.0, 170.0]),
        ([358.0, 3.0, 10.0], [-2.0, 3.0, 10.0]),
        ([-100.0, 30.0, 40.0], [-100.0, 30.0, 40.0]),
        ([-180.0, 0.0, 180.0], [-180.0, 0.0, 180.0]),
    ] {
        let mut points = given.map(|longitude| [longitude, 0.0]);
        gather_longitudes(&mut points, &mut About::new(FileFormat::PointTable));
        assert_eq!(points.map(|[longitude, _]| longitude), gathered);
    }
}
