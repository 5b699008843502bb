//! The command on a driver that poses as hardware, and fails on request: `tests/driver/posing.c`.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// With one thread, it has enough curves for `auto` to take a GPU. Few of them are followed.
const HEAVY_PICTURE: &str =
    "render -e sin(5x+4y) -n 150 --max-depth 3 --threads 1 --size 99x1800 --bare";

/// The driver, built in a folder that also takes its requests.
pub struct PosingDriver(TempDir);

impl PosingDriver {
    pub fn build() -> Self {
        let driver = Self(tempfile::tempdir().unwrap());
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/driver/posing.c");
        let compiled = Command::new("cc")
            .args(["-shared", "-fPIC", source, "-ldl", "-o"])
            .arg(driver.path("posing.so"))
            .status();
        let hint = "a C compiler and Vulkan's headers are needed; .ci/test installs them";
        assert!(compiled.expect(hint).success(), "{hint}");
        let manifest = include_str!("../driver/posing.json");
        fs::write(driver.path("posing.json"), manifest).unwrap();
        driver
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Gives a command this driver beside the machine's own, which it outranks if they are
    /// software.
    pub fn add_to(&self, command: &mut Command) {
        command
            .env("VK_ADD_DRIVER_FILES", self.path("posing.json"))
            .env("POSING_GPU_REQUESTS", self.0.path());
    }

    pub fn request(&self, fault: &str) {
        fs::write(self.path(fault), "").unwrap();
    }

    pub fn is_pending(&self, fault: &str) -> bool {
        self.path(fault).exists()
    }

    fn run(&self, words: &str) -> Output {
        let words = format!("{words} -o out.png --stats stats.json");
        let mut command = crate::cli::isopleth(self.0.path(), &words);
        self.add_to(&mut command);
        command.output().unwrap()
    }

    /// The adapter that drew a picture, if any did, and what the command had to say.
    fn draw(&self, words: &str) -> (Option<String>, String) {
        let output = self.run(words);
        assert!(output.status.success(), "{output:?}");
        let stats = fs::read(self.path("stats.json")).unwrap();
        let stats: Value = serde_json::from_slice(&stats).unwrap();
        let adapter = stats["adapter"].as_str().map(str::to_owned);
        (adapter, String::from_utf8(output.stderr).unwrap())
    }
}

#[test]
fn auto_draws_a_small_picture_on_the_cpu_beside_hardware() {
    let (adapter, _) = PosingDriver::build().draw("render -e x*y");
    assert_eq!(adapter, None);
}

#[test]
fn a_lost_device_gives_way_to_the_cpu_only_under_auto() {
    let driver = PosingDriver::build();
    driver.request("lose-all");
    let output = driver.run("render -e x*y --backend gpu");
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("the device was lost"), "{message}");
    assert!(!driver.path("out.png").exists());

    let (adapter, notes) = driver.draw(HEAVY_PICTURE);
    assert_eq!(adapter, None);
    assert!(notes.contains("so the CPU drew the picture"), "{notes}");
}

#[test]
fn an_adapter_is_chosen_by_name_and_one_that_does_not_open_is_passed_over() {
    let driver = PosingDriver::build();
    let is_posing = |options: &str| {
        let (adapter, _) = driver.draw(&format!("render -e x --size 64x64 --bare {options}"));
        adapter.unwrap() == "Posing GPU"
    };
    assert!(is_posing("--adapter pOsInG"));
    assert!(!is_posing("--adapter llvmpipe"));
    let unknown = driver.run("render -e x --adapter abacus");
    assert!(String::from_utf8_lossy(&unknown.stderr).contains("Posing GPU"));

    driver.request("refuse");
    assert!(!is_posing("--backend gpu"));
    assert!(!driver.run("render -e x --adapter posing").status.success());
}
