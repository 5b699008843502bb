//! The binary, from outside.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

use crate::geotiff::{Storage, example};

pub fn isopleth(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_isopleth"));
    command.current_dir(folder).args(words.split(' '));
    command
}

fn succeed(folder: &Path, words: &str) -> Vec<u8> {
    let Output {
        status,
        stdout,
        stderr,
    } = isopleth(folder, words).output().unwrap();
    assert!(
        status.success(),
        "{words}: {}",
        String::from_utf8_lossy(&stderr)
    );
    stdout
}

fn with_dem() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("dem.tif"), example(Storage::default())).unwrap();
    folder
}

fn parsed(bytes: &[u8]) -> Value {
    serde_json::from_slice(bytes).unwrap()
}

#[test]
fn geojson_has_exact_coordinates_and_the_crs() {
    let folder = with_dem();
    std::fs::write(folder.path().join("ramp.csv"), "0,3\n0,3\n").unwrap();
    let ramp = isopleth(folder.path(), "extract - -l 1")
        .stdin(std::fs::File::open(folder.path().join("ramp.csv")).unwrap())
        .output()
        .unwrap();
    let line = json!({"type": "LineString", "coordinates": [[1.0 / 3.0, 1.0], [1.0 / 3.0, 0.0]]});
    assert_eq!(
        parsed(&ramp.stdout)["features"],
        json!([{"type": "Feature", "properties": {"level": 1.0, "depression": null}, "geometry": line}])
    );

    // Enough points for blocks of output to begin and end inside rings.
    let bands = parsed(&succeed(
        folder.path(),
        "extract dem.tif --var 2 -i 20 --upsample 3 --bands",
    ));
    assert_eq!(
        bands["crs"]["properties"]["name"],
        "urn:ogc:def:crs:EPSG::32633"
    );
    let rings = bands["features"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|feature| feature["geometry"]["coordinates"].as_array().unwrap());
    let rings = rings.map(|ring| {
        geo::LineString::from(serde_json::from_value::<Vec<[f64; 2]>>(ring.clone()).unwrap())
    });
    assert!(
        (rings
            .map(|ring| geo::Area::signed_area(&geo::Polygon::new(ring, Vec::new())))
            .sum::<f64>()
            - 390.0 * 390.0)
            .abs()
            < 1e-3
    );
}

#[test]
fn a_geopackage_has_its_layer_crs_and_geometry() {
    let folder = with_dem();
    succeed(
        folder.path(),
        "extract dem.tif --var 2 -l -250,250 -o out.gpkg --stats stats.json",
    );
    let database = rusqlite::Connection::open(folder.path().join("out.gpkg")).unwrap();
    let number = |query: &str| {
        database
            .query_row(query, [], |row| row.get::<_, i64>(0))
            .unwrap()
    };
    let stats = parsed(&std::fs::read(folder.path().join("stats.json")).unwrap());
    assert_eq!(
        number(
            "SELECT srs_id FROM gpkg_contents JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE definition LIKE '%UTM zone 33N%'"
        ),
        32633
    );
    // A header and an envelope, then a byte order, a type and a count.
    assert_eq!(
        json!([
            number("SELECT count(*) FROM contours"),
            number("SELECT sum(length(geom) - 49) / 16 FROM contours")
        ]),
        json!([stats["lines"], stats["points"]])
    );
    assert!(
        number("SELECT count(*) FROM contours WHERE depression") > 0
            && number("SELECT count(*) FROM contours WHERE depression != (level < 0)") == 0
    );
}

#[test]
fn threads_do_not_change_the_bytes() {
    let folder = with_dem();
    for words in [
        "dem.tif --var 2 --upsample 4 -i 30 --bands",
        "-e tan(x*y) -l 1 --tolerance 0.02",
    ] {
        let [one, three] = [1, 3].map(|threads| {
            succeed(
                folder.path(),
                &format!("extract {words} --threads {threads}"),
            )
        });
        assert!(one == three && one.len() > 10_000);
    }
}

#[test]
fn a_failure_has_its_exit_code_and_leaves_the_old_output() {
    let folder = with_dem();
    for (words, code, cause) in [
        ("-e cso(x)", 2, "'cos'"),
        ("absent.tif", 1, "absent.tif"),
        ("dem.tif --var 2 -i 1e-9", 2, "levels"),
        ("-e x -x 4:-4", 2, "less than"),
        ("dem.tif --var 3", 1, "'1', '2'"),
    ] {
        std::fs::write(folder.path().join("out.geojson"), "old").unwrap();
        let output = isopleth(folder.path(), &format!("extract {words} -o out.geojson"))
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(code)
                && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{words}: {output:?}"
        );
        assert_eq!(
            (
                std::fs::read(folder.path().join("out.geojson")).unwrap(),
                folder.path().read_dir().unwrap().count()
            ),
            (b"old".to_vec(), 2)
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = with_dem();
    let mut child = isopleth(folder.path(), "extract dem.tif --var 2 --upsample 4 -i 10")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    // It waits for its standard input, with its output already begun.
    let mut child = isopleth(folder.path(), "extract - -o out.gpkg")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let _input = child.stdin.take();
    while folder.path().read_dir().unwrap().count() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    Command::new("sh")
        .args(["-c", &format!("kill -TERM {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(
        (
            child.wait().unwrap().code(),
            folder.path().read_dir().unwrap().count()
        ),
        (Some(130), 0)
    );
}

#[test]
fn info_compare_and_completions_answer() {
    let folder = with_dem();
    let info = parsed(&succeed(
        folder.path(),
        "info dem.tif --var 2 --nodata 0 --json",
    ));
    assert_eq!(
        json!([
            info["width"],
            info["crs"]["epsg"],
            info["extent"]["x"],
            info["variables"]
        ]),
        json!([40, 32633, [500_005.0, 500_395.0], ["1", "2"]])
    );
    assert!(
        info["missing"].as_u64() >= Some(40)
            && parsed(&succeed(folder.path(), "info --json"))["adapters"][0]["name"].is_string()
    );
    assert!(
        String::from_utf8_lossy(&succeed(folder.path(), "compare dem.tif --var 2"))
            .contains("levels that differ 0 of")
    );
    assert!(
        String::from_utf8_lossy(&succeed(folder.path(), "completions bash")).contains("--colormap")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_auto_still_draws_and_gpu_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        isopleth(folder.path(), words)
            .env("VK_ICD_FILENAMES", "/none")
            .env("VK_DRIVER_FILES", "/none")
            .env("DISPLAY", "")
            .env("WAYLAND_DISPLAY", "")
            .output()
            .unwrap()
    };
    assert!(
        run("render -e -x^2 -x -2pi:2pi -o a.png").status.success()
            && image::open(folder.path().join("a.png")).unwrap().width() == 1200
    );
    for (words, remedy) in [
        ("render -e x --backend gpu -o b.png", "--backend cpu"),
        ("view -e x", "render"),
    ] {
        let output = run(words);
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains(remedy),
            "{output:?}"
        );
    }
}
