//! Redraws `docs/gallery.md` and its images from the scenes that the window offers. Run it in the project's root.

use std::ffi::OsString;
use std::process::ExitCode;

const SCENES: &str = include_str!("../src/cli/viewer/gallery.tsv");

fn main() -> std::io::Result<ExitCode> {
    std::fs::create_dir_all("docs/images")?;
    let mut page =
        "# Gallery\n\n`cargo run --release --example gallery` redraws this page. `isopleth view` offers the \
                    same scenes.\n"
            .to_owned();
    for scene in SCENES.lines() {
        let fields: Vec<&str> = scene.split('\t').collect();
        let (name, title, options) = (fields[0], fields[1], &fields[2..]);
        let path = format!("docs/images/{name}.png");
        let words = [
            &["isopleth", "render"],
            options,
            &["--size", "900x640", "-o", &path],
        ]
        .concat();
        let status = isopleth::run_command_line(words.iter().map(OsString::from).collect());
        if status != ExitCode::SUCCESS {
            return Ok(status);
        }
        let quoted = |word: &&str| {
            if word.contains([' ', '#', '(']) {
                format!("'{word}'")
            } else {
                word.to_string()
            }
        };
        let command = options.iter().map(quoted).collect::<Vec<_>>().join(" ");
        page += &format!(
            "\n## {title}\n\n![{title}](images/{name}.png)\n\n```sh\nisopleth render {command} --size 900x640 -o {name}.png\n```\n"
        );
    }
    std::fs::write("docs/gallery.md", page).map(|()| ExitCode::SUCCESS)
}
