//! The binary, from outside.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use geo::Area;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::geotiff::{Storage, example};

const RAMP: &str = "0,3\n0,3\n";

pub fn isopleth(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_isopleth"));
    command.current_dir(folder).args(words.split(' '));
    command
}

/// A folder to run commands in. It starts with `dem.tif` and `ramp.csv`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("dem.tif", example(Storage::default()));
        folder.write("ramp.csv", RAMP);
        folder
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    fn command(&self, words: &str) -> Command {
        isopleth(self.0.path(), words)
    }

    fn stdout(&self, words: &str) -> String {
        String::from_utf8(succeed(&mut self.command(words)).stdout).unwrap()
    }

    fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.stdout(words)).unwrap()
    }
}

#[track_caller]
fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    output
}

#[track_caller]
fn assert_fails(command: &mut Command, code: i32, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{command:?}: {message}");
    assert!(message.contains(cause), "{command:?}: {message}");
}

#[test]
fn geojson_from_standard_input_has_exact_coordinates() {
    let folder = Folder::new();
    let ramp = File::open(folder.path("ramp.csv")).unwrap();
    let output = succeed(folder.command("extract - -l 1").stdin(ramp));
    let collection: Value = serde_json::from_slice(&output.stdout).unwrap();
    let feature = json!({
        "type": "Feature",
        "properties": {"level": 1.0, "depression": null},
        "geometry": {"type": "LineString", "coordinates": [[1.0 / 3.0, 1.0], [1.0 / 3.0, 0.0]]},
    });
    assert_eq!(collection["features"], json!([feature]));
}

#[test]
fn geojson_bands_have_the_crs_and_cover_the_domain() {
    // Enough points for blocks of output to begin and end inside rings.
    let bands = Folder::new().json("extract dem.tif --var 2 -i 20 --upsample 3 --bands");
    assert_eq!(
        bands["crs"]["properties"]["name"],
        "urn:ogc:def:crs:EPSG::32633"
    );

    let mut area = 0.0;
    for feature in bands["features"].as_array().unwrap() {
        let rings = feature["geometry"]["coordinates"].clone();
        for ring in serde_json::from_value::<Vec<Vec<[f64; 2]>>>(rings).unwrap() {
            area += geo::Polygon::new(ring.into(), Vec::new()).signed_area();
        }
    }
    assert!((area - 390.0 * 390.0).abs() < 1e-3, "{area}");
}

#[test]
fn a_geopackage_has_its_layer_crs_and_geometry() {
    let folder = Folder::new();
    folder.stdout("extract dem.tif --var 2 -l -250,250 -o out.gpkg --stats stats.json");
    let stats: Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
    let database = rusqlite::Connection::open(folder.path("out.gpkg")).unwrap();
    let number = |query: &str| -> i64 { database.query_row(query, [], |row| row.get(0)).unwrap() };

    let system = "SELECT srs_id FROM gpkg_contents JOIN gpkg_spatial_ref_sys USING (srs_id)
                  WHERE definition LIKE '%UTM zone 33N%'";
    assert_eq!(number(system), 32633);
    assert_eq!(stats["lines"], number("SELECT count(*) FROM contours"));
    // 49 bytes are a header and an envelope, then a byte order, a type and a count.
    let points = number("SELECT sum(length(geom) - 49) / 16 FROM contours");
    assert_eq!(stats["points"], points);
    assert!(number("SELECT count(*) FROM contours WHERE depression") > 0);
    let wrong = number("SELECT count(*) FROM contours WHERE depression != (level < 0)");
    assert_eq!(wrong, 0);
}

#[test]
fn threads_do_not_change_the_bytes() {
    let folder = Folder::new();
    for words in [
        "dem.tif --var 2 --upsample 4 -i 30 --bands",
        "-e tan(x*y) -l 1 --tolerance 0.02",
    ] {
        let on_one = folder.stdout(&format!("extract {words} --threads 1"));
        let on_three = folder.stdout(&format!("extract {words} --threads 3"));
        assert!(on_one.len() > 10_000);
        assert!(on_one == on_three, "{words}");
    }
}

#[test]
fn a_failure_has_its_exit_code_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("out.geojson", "old");
    let file_count = folder.file_count();
    for (words, code, cause) in [
        ("-e cso(x)", 2, "'cos'"),
        ("-e a*x", 2, "--param a=1"),
        ("absent.tif", 1, "absent.tif"),
        ("dem.tif --var 2 -i 1e-9", 2, "levels"),
        ("-e x -x 4:-4", 2, "less than"),
        ("dem.tif --var 3", 1, "'1', '2'"),
        ("ramp.csv --stats absent/stats.json", 1, "folder"),
    ] {
        let words = format!("extract {words} -o out.geojson");
        assert_fails(&mut folder.command(&words), code, cause);
        assert_eq!(folder.read("out.geojson"), "old");
        assert_eq!(folder.file_count(), file_count);
    }
}

#[test]
fn notes_name_flags() {
    let output = succeed(&mut Folder::new().command("extract dem.tif --budget 100"));
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(notes.contains("note: --budget has no effect"), "{notes}");
    assert!(notes.contains("--var "), "{notes}");
}

#[cfg(unix)]
#[test]
fn two_spellings_of_one_file_are_refused() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new();
    folder.write("old.json", "old");
    fs::create_dir(folder.path("sub")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    symlink("new.json", folder.path("dangling.json")).unwrap();
    symlink("../dangling.json", folder.path("sub/chain.json")).unwrap();
    symlink("ramp.csv", folder.path("ramp.png")).unwrap();
    fs::hard_link(folder.path("old.json"), folder.path("twin.json")).unwrap();
    fs::hard_link(folder.path("ramp.csv"), folder.path("ramp.json")).unwrap();
    let file_count = folder.file_count();

    for words in [
        "extract ramp.csv -o new.json --stats ./new.json",
        "extract ramp.csv -o new.json --stats sub/../new.json",
        "extract ramp.csv -o here/new.json --stats new.json",
        "extract ramp.csv -o dangling.json --stats new.json",
        "extract ramp.csv -o new.json --stats sub/chain.json",
        "extract ramp.csv -o old.json --stats twin.json",
        "extract ramp.csv --stats /dev/stdout",
        "render ramp.csv -o new.png --stats here/new.png",
        "compare ramp.csv --stats /dev/stdout",
    ] {
        assert_fails(&mut folder.command(words), 2, "different files");
    }
    for words in [
        "extract ramp.csv -o ramp.json",
        "extract - -o ramp.json",
        "render ramp.csv -o ramp.png",
        "compare ramp.csv --stats sub/../ramp.csv",
        "view ramp.csv --stats ./ramp.csv",
    ] {
        let ramp = File::open(folder.path("ramp.csv")).unwrap();
        assert_fails(folder.command(words).stdin(ramp), 2, "is the input");
    }
    let redirected = File::options().append(true).open(folder.path("old.json"));
    let mut command = folder.command("extract ramp.csv --stats old.json");
    assert_fails(command.stdout(redirected.unwrap()), 2, "different files");

    assert_eq!(folder.read("old.json"), "old");
    assert_eq!(folder.read("ramp.csv"), RAMP);
    assert_eq!(folder.file_count(), file_count);
}

#[cfg(unix)]
#[test]
fn outputs_may_be_devices_pipes_and_dangling_links() {
    let folder = Folder::new();
    folder.stdout("extract ramp.csv -o /dev/null --stats /dev/null");

    std::os::unix::fs::symlink("new.json", folder.path("link.json")).unwrap();
    let stats = folder.json("extract ramp.csv -l 1 -o link.json --stats /dev/stdout");
    assert_eq!(stats["lines"], 1);
    assert!(folder.path("link.json").is_symlink());
    assert!(folder.read("new.json").contains("LineString"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("extract dem.tif --var 2 --upsample 4 -i 10");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let folder = Folder::new();
    let file_count = folder.file_count();
    // It waits for its standard input, with its output already begun.
    let mut command = folder.command("extract - -o out.gpkg");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    while folder.file_count() == file_count && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    succeed(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.file_count(), file_count);
}

#[test]
fn info_describes_a_file() {
    let folder = Folder::new();
    let info = folder.json("info dem.tif --var 2 --nodata 0 --json");
    assert_eq!(info["width"], 40);
    assert_eq!(info["curvilinear"], false);
    assert_eq!(info["crs"]["epsg"], 32633);
    assert_eq!(info["extent"]["x"], json!([500_005.0, 500_395.0]));
    assert_eq!(info["variables"], json!(["1", "2"]));
    assert!(info["missing"].as_u64() >= Some(40));
    assert!(
        folder
            .stdout("info dem.tif")
            .contains("x          500005 to 500395\n")
    );
}

#[test]
fn info_says_that_a_grid_is_curvilinear() {
    let folder = Folder::new();
    folder.write("bent.nc", crate::netcdf::curvilinear_classic());
    let table = folder.stdout("info bent.nc");
    assert!(table.contains("curvilinear grid of"), "{table}");
    let info = folder.json("info bent.nc --json");
    assert_eq!(info["kind"], "grid");
    assert_eq!(info["curvilinear"], true);
}

#[test]
fn a_pde_applies_to_a_curvilinear_grid_but_to_no_other() {
    let folder = Folder::new();
    folder.write("bent.nc", crate::netcdf::curvilinear_classic());
    let lines = folder.stdout("extract bent.nc --interp cubic --pde uxx+uyy=0");
    assert!(lines.contains("LineString"));
    let mut on_grid = folder.command("extract ramp.csv --pde uxx+uyy=0");
    assert_fails(&mut on_grid, 2, "this is a grid");
}

#[test]
fn info_lists_adapters_and_compare_and_completions_answer() {
    let folder = Folder::new();
    assert!(folder.json("info --json")["adapters"][0]["name"].is_string());
    assert!(
        folder
            .stdout("compare dem.tif --var 2")
            .contains("levels that differ 0 of")
    );
    assert!(folder.stdout("completions bash").contains("--colormap"));
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_auto_still_draws_and_gpu_is_refused() {
    let folder = Folder::new();
    let with_no_adapter = |words: &str| {
        let mut command = folder.command(words);
        command.envs([
            ("VK_ICD_FILENAMES", "/none"),
            ("VK_DRIVER_FILES", "/none"),
            ("DISPLAY", ""),
            ("WAYLAND_DISPLAY", ""),
        ]);
        command
    };
    succeed(&mut with_no_adapter("render -e -x^2 -x -2pi:2pi -o a.png"));
    assert_eq!(image::open(folder.path("a.png")).unwrap().width(), 1200);
    let mut on_gpu = with_no_adapter("render -e x --backend gpu -o b.png");
    assert_fails(&mut on_gpu, 1, "--backend cpu");
    assert_fails(&mut with_no_adapter("view -e x"), 1, "render");
}
