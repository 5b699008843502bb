//! The real window under Xvfb, with input from xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Ends a process when the test does, even by failing.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Polls until `found` gives something. The deadline only ends a test that would otherwise hang.
fn eventually<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        match found() {
            Some(value) => return value,
            None => assert!(Instant::now() < deadline, "never saw {what}"),
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}

#[test]
fn the_window_zooms_pans_resets_saves_takes_a_new_formula_and_quits() {
    let folder = tempfile::tempdir().unwrap();
    let server = Command::new("Xvfb")
        .args("-displayfd 1 -screen 0 1200x900x24 -nolisten tcp -fbdir .".split(' '))
        .current_dir(folder.path())
        .stdout(Stdio::piped())
        .spawn();
    let mut server = Running(server.expect("Xvfb is needed; .ci/test installs it"));
    let display = format!(
        ":{}",
        BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap()
    );
    let xdotool = |words: &str| {
        String::from_utf8(
            Command::new("xdotool")
                .args(words.split(' '))
                .env("DISPLAY", &display)
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    let mut command = crate::cli::isopleth(
        folder.path(),
        "view -e hypot(x,y) -l 1 --colors #f00,#00f --style filled",
    );
    let mut viewer = Running(
        command
            .env("DISPLAY", &display)
            .env_remove("WAYLAND_DISPLAY")
            .spawn()
            .unwrap(),
    );

    // The screen's file ends with its pixels, as blue, green, red and a spare byte.
    let red_disc = || {
        let screen = std::fs::read(folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = screen[screen.len() - 4 * 1200 * 900..]
            .as_chunks::<4>()
            .0
            .iter()
            .enumerate();
        let red: Vec<usize> = pixels
            .filter(|(index, pixel)| pixel[..3] == [0, 0, 255] && index % 1200 < 1100)
            .map(|(index, _)| index)
            .collect();
        let mean = |part: fn(&usize) -> usize| {
            red.iter().map(part).sum::<usize>() as f64 / red.len() as f64
        };
        [
            mean(|index| index % 1200),
            mean(|index| index / 1200),
            (red.len() as f64 / std::f64::consts::PI).sqrt(),
        ]
    };
    let expect_disc = |what: &str, want: [f64; 3]| {
        eventually(what, || {
            red_disc()
                .iter()
                .zip(want)
                .all(|(got, want)| (got - want).abs() < 2.0)
                .then_some(())
        })
    };

    let window = eventually("the window", || {
        xdotool("search --onlyvisible --name isopleth")
            .lines()
            .next()
            .map(str::to_owned)
    });
    expect_disc("the first view", [745.0, 450.0, 90.0]);
    xdotool(&format!(
        "windowfocus --sync {window} mousemove 745 450 sleep 0.3 click 4"
    ));
    // A simulated wheel button scrolls once when pressed and once when released.
    expect_disc("the zoomed view", [745.0, 450.0, 90.0 * 1.25 * 1.25]);
    xdotool(
        "mousedown 1 sleep 0.5 mousemove 700 480 sleep 0.5 mousemove 645 500 sleep 0.5 mouseup 1",
    );
    expect_disc("the panned view", [645.0, 500.0, 90.0 * 1.25 * 1.25]);
    xdotool("key r key s");
    expect_disc("the first view again", [745.0, 450.0, 90.0]);
    eventually("the saved picture", || {
        image::open(folder.path().join("isopleth-1.png")).ok()
    });
    xdotool("mousemove 270 70 sleep 0.3 click 1 sleep 0.5 type /2");
    expect_disc("the new formula", [745.0, 450.0, 180.0]);
    xdotool("key Return sleep 0.5 key q");
    assert!(eventually("the end", || viewer.0.try_wait().unwrap()).success());
}
