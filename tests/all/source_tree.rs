//! The shape of the source tree, which the architecture page promises to a reader.

use std::path::{Path, PathBuf};

/// The top-level modules. Each may import only from those before it.
const MODULES: [&str; 14] = [
    "math", "notice", "error", "report", "levels", "formula", "field", "geometry", "gpu",
    "extract", "contour", "io", "plot", "cli",
];

/// rustfmt's default, which it does not enforce on comments and strings.
const WIDEST_LINE: usize = 100;

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Every Rust and WGSL file at or under `path`, with its text.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if let Ok(entries) = path.read_dir() {
        return entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect();
    }
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("rs" | "wgsl") => vec![(path.to_owned(), std::fs::read_to_string(path).unwrap())],
        _ => Vec::new(),
    }
}

/// The word after each `crate::` in a file's code, up to its tests.
fn imports(text: &str) -> impl Iterator<Item = &str> {
    let code = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap_or_default();
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    paths.filter_map(|path| {
        path.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    })
}

#[test]
fn imports_go_one_way() {
    let source = folder("src");
    let mut faults = Vec::new();
    for (path, text) in sources(&source) {
        let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap();
        let is_test = path
            .iter()
            .any(|part| part.to_string_lossy().contains("tests"));
        // The window is on top of everything, and may use the names that the crate exports.
        if is_test || ["lib", "bin", "cli"].contains(&module) {
            continue;
        }
        let Some(rank) = MODULES.iter().position(|&known| known == module) else {
            panic!("{module} has no place in the order of modules");
        };
        for import in imports(&text).filter(|import| !MODULES[..=rank].contains(import)) {
            faults.push(format!("{} imports crate::{import}", path.display()));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_line_is_too_wide() {
    let mut faults = Vec::new();
    for name in ["src", "shaders", "tests", "examples"] {
        for (path, text) in sources(&folder(name)) {
            for (number, line) in (1..).zip(text.lines()) {
                if line.chars().count() > WIDEST_LINE {
                    faults.push(format!("{}:{number}", path.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_message_of_the_library_names_a_flag() {
    let is_flag = |rest: &str| rest.starts_with(|c: char| c.is_ascii_lowercase());
    let mut faults = Vec::new();
    for (path, text) in sources(&folder("src")) {
        if path.starts_with(folder("src/cli")) {
            continue;
        }
        for line in text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
        {
            if [" --", "\"--", "(--"]
                .iter()
                .any(|start| line.split(start).skip(1).any(is_flag))
            {
                faults.push(format!("{}: {}", path.display(), line.trim()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
