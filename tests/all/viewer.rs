//! The real window under Xvfb, with input from xdotool.

use std::f64::consts::PI;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::hardware::PosingDriver;

/// The window's own size, so that it fills the screen.
const SCREEN_WIDTH: usize = 1200;
const SCREEN_HEIGHT: usize = 900;
/// The middle of what the panel leaves of the window.
const MAP_CENTRE: [f64; 2] = [745.0, 450.0];
/// The key to the colours, which has red in it too, is to the right of this column.
const KEY_COLUMN: usize = 1100;
/// Only ends a test that would otherwise hang.
const DEADLINE: Duration = Duration::from_secs(120);
const POLLING_INTERVAL: Duration = Duration::from_millis(100);
const RED_DISC: &str = "-e hypot(x,y) -l 1 --colors #f00,#00f --style filled --stats stats.json";
/// In the first view, which is 10 units high.
const DISC_RADIUS: f64 = SCREEN_HEIGHT as f64 / 10.0;

/// Ends a process when the test does, even by failing.
struct ChildGuard(Child);

impl Drop for ChildGuard {
    fn drop(&mut self) {
        if self.0.kill().is_ok() {
            let _ = self.0.wait();
        }
    }
}

/// Polls until `find` gives something.
fn eventually<T>(what: &str, mut find: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = find() {
            return found;
        }
        assert!(start.elapsed() < DEADLINE, "never saw {what}");
        std::thread::sleep(POLLING_INTERVAL);
    }
}

/// An X server that keeps its screen in a file, in a folder that the window also saves to.
struct VirtualDisplay {
    name: String,
    _server: ChildGuard,
    folder: TempDir,
}

impl VirtualDisplay {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let screen = format!("{SCREEN_WIDTH}x{SCREEN_HEIGHT}x24");
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", &screen])
            .args(["-nolisten", "tcp", "-fbdir", "."])
            .current_dir(folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Xvfb is needed; .ci/test installs it");
        let mut server = ChildGuard(server);
        let mut number = String::new();
        let mut output = BufReader::new(server.0.stdout.take().unwrap());
        output.read_line(&mut number).unwrap();
        Self {
            name: format!(":{}", number.trim()),
            _server: server,
            folder,
        }
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs `isopleth view`, and gives its window the keyboard.
    fn open_window(&self, options: &str, driver: Option<&PosingDriver>) -> ChildGuard {
        let mut command = crate::cli::isopleth(self.folder.path(), &format!("view {options}"));
        command
            .env("DISPLAY", &self.name)
            .env_remove("WAYLAND_DISPLAY");
        if let Some(driver) = driver {
            driver.add_to(&mut command);
        }
        let viewer = ChildGuard(command.spawn().unwrap());
        let window = eventually("the window", || {
            let windows = self.xdotool("search --onlyvisible --name isopleth");
            windows.lines().next().map(str::to_owned)
        });
        self.xdotool(&format!("windowfocus --sync {window}"));
        viewer
    }

    /// Quits a window that was opened with `--stats stats.json`, and gives those statistics.
    fn quit(&self, mut viewer: ChildGuard) -> Value {
        let status = eventually("the end", || {
            self.xdotool("key q");
            viewer.0.try_wait().unwrap()
        });
        assert!(status.success());
        let stats = std::fs::read(self.path("stats.json")).unwrap();
        serde_json::from_slice(&stats).unwrap()
    }

    fn xdotool(&self, words: &str) -> String {
        let output = Command::new("xdotool")
            .args(words.split(' '))
            .env("DISPLAY", &self.name)
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    }

    /// The column and row of each pure red pixel on the map.
    fn red_pixels(&self) -> Vec<[usize; 2]> {
        // The file ends with its pixels, as blue, green, red and a spare byte.
        let file = std::fs::read(self.path("Xvfb_screen0")).unwrap();
        let header_length = file.len() - 4 * SCREEN_WIDTH * SCREEN_HEIGHT;
        let (pixels, _) = file[header_length..].as_chunks::<4>();
        (0..pixels.len())
            .filter(|&index| pixels[index][..3] == [0, 0, 255])
            .map(|index| [index % SCREEN_WIDTH, index / SCREEN_WIDTH])
            .filter(|&[column, _]| column < KEY_COLUMN)
            .collect()
    }

    /// Waits until the red pixels have the centre and the area of this disc.
    fn expect_red_disc(&self, what: &str, centre: [f64; 2], radius: f64) {
        let is_near = |found: f64, wanted: f64| (found - wanted).abs() < 2.0;
        eventually(what, || {
            let red = self.red_pixels();
            let area = red.len() as f64;
            let mean = |axis: usize| red.iter().map(|at| at[axis] as f64).sum::<f64>() / area;
            let is_centred = (0..2).all(|axis| is_near(mean(axis), centre[axis]));
            (is_centred && is_near((area / PI).sqrt(), radius)).then_some(())
        });
    }
}

#[test]
fn the_window_zooms_pans_resets_saves_takes_a_new_formula_and_quits() {
    let display = VirtualDisplay::start();
    let mut viewer = display.open_window(RED_DISC, None);
    let unit = DISC_RADIUS;
    display.expect_red_disc("the first view", MAP_CENTRE, unit);

    // A simulated wheel button scrolls once when pressed and once when released.
    display.xdotool("mousemove 745 450 sleep 0.3 click 4");
    let zoomed_unit = unit * 1.25 * 1.25;
    display.expect_red_disc("the zoomed view", MAP_CENTRE, zoomed_unit);

    display.xdotool("mousedown 1 sleep 0.5 mousemove 700 480 sleep 0.5");
    display.xdotool("mousemove 645 500 sleep 0.5 mouseup 1");
    display.expect_red_disc("the panned view", [645.0, 500.0], zoomed_unit);

    display.xdotool("key r key s");
    display.expect_red_disc("the first view again", MAP_CENTRE, unit);
    let saved = display.path("isopleth-1.png");
    eventually("the saved picture", || image::open(&saved).ok());

    // A click at the right of the formula's box puts the cursor at the formula's end.
    display.xdotool("mousemove 270 70 sleep 0.3 click 1 sleep 0.5 type /2");
    display.expect_red_disc("the new formula", MAP_CENTRE, 2.0 * unit);

    display.xdotool("key Return sleep 0.5 key q");
    let status = eventually("the end", || viewer.0.try_wait().unwrap());
    assert!(status.success());
}

#[test]
fn on_hardware_the_window_survives_resizing_a_suboptimal_surface_and_a_lost_device() {
    let driver = PosingDriver::build();
    let display = VirtualDisplay::start();
    let viewer = display.open_window(&format!("{RED_DISC} --adapter posing"), Some(&driver));
    for width in [700, 900, 640, 1000, 820, SCREEN_WIDTH] {
        display.xdotool(&format!(
            "getwindowfocus windowsize {width} {SCREEN_HEIGHT} sleep 0.2"
        ));
    }
    display.expect_red_disc("the first view", MAP_CENTRE, DISC_RADIUS);

    // Both devices may be waiting, and only the window's does so when the pointer moves.
    for fault in ["suboptimal", "lose", "lose"] {
        driver.request(fault);
        eventually(fault, || {
            display.xdotool("mousemove 500 400 sleep 0.1 mousemove 745 450");
            (!driver.is_pending(fault)).then_some(())
        });
    }
    eventually("a response", || {
        display.xdotool("key r sleep 0.3 click 4 sleep 2");
        (display.red_pixels().len() as f64 > 2.0 * PI * DISC_RADIUS.powi(2)).then_some(())
    });
    let stats = display.quit(viewer);
    assert_eq!(stats["adapter"], "Posing GPU");
    assert!(stats["draft_frames"]["devices_lost"].as_u64().unwrap() >= 1);
}

#[test]
fn a_drag_uploads_no_field_and_waits_for_nothing() {
    const SIDE: usize = 301;
    let display = VirtualDisplay::start();
    let radii = crate::sampled(SIDE, SIDE, |x, y| (x - 150.0).hypot(y - 150.0));
    let words: Vec<String> = radii.iter().map(f64::to_string).collect();
    let rows: Vec<String> = words.chunks(SIDE).map(|row| row.join(",")).collect();
    std::fs::write(display.path("cone.csv"), rows.join("\n")).unwrap();
    let options = "cone.csv -l 30 --colors #f00,#00f --style filled --stats stats.json";
    let viewer = display.open_window(options, None);
    eventually("the cone", || display.red_pixels().pop());

    display.xdotool("mousemove 745 450 sleep 0.3 mousedown 1");
    for _ in 0..30 {
        display.xdotool("mousemove_relative 3 2 sleep 0.2");
    }
    display.xdotool("mouseup 1");
    let frames = &display.quit(viewer)["draft_frames"];
    assert_eq!(frames["fields_loaded"], 1);
    assert_eq!(frames["most_waits"], 0);
    assert_eq!(frames["most_passes"], 2);
    assert!(frames["most_bytes_uploaded"].as_u64().unwrap() < 20_000);
}
