//! Redraws `docs/gallery.md` and its images from the scenes that the window offers. Run it in the
//! project's root.

use std::ffi::OsString;
use std::process::ExitCode;

/// A scene a line: its name, its title and each word of its options, with tabs between.
const SCENES: &str = include_str!("../src/cli/viewer/gallery.tsv");
const SIZE: &str = "900x640";
const HEADING: &str = "# Gallery\n\n`cargo run --release --example gallery` redraws this page. \
                       `isopleth view` offers the same scenes.\n";

struct GalleryEntry {
    name: &'static str,
    title: &'static str,
    options: Vec<&'static str>,
}

fn main() -> std::io::Result<ExitCode> {
    std::fs::create_dir_all("docs/images")?;
    let mut page = HEADING.to_owned();
    for entry in SCENES.lines().map(GalleryEntry::parse) {
        let status = entry.draw();
        if status != ExitCode::SUCCESS {
            return Ok(status);
        }
        page += &entry.section();
    }
    std::fs::write("docs/gallery.md", page)?;
    Ok(ExitCode::SUCCESS)
}

impl GalleryEntry {
    fn parse(line: &'static str) -> Self {
        let mut fields = line.split('\t');
        Self {
            name: fields.next().expect("a scene has a name"),
            title: fields.next().expect("a scene has a title"),
            options: fields.collect(),
        }
    }

    fn draw(&self) -> ExitCode {
        let path = format!("docs/images/{}.png", self.name);
        let mut words = vec!["isopleth", "render"];
        words.extend(&self.options);
        words.extend(["--size", SIZE, "-o", &path]);
        isopleth::run_command_line(words.into_iter().map(OsString::from).collect())
    }

    fn section(&self) -> String {
        let Self { name, title, .. } = self;
        let words: Vec<String> = self.options.iter().copied().map(for_shell).collect();
        let options = words.join(" ");
        format!(
            "\n## {title}\n\n![{title}](images/{name}.png)\n\n\
             ```sh\nisopleth render {options} --size {SIZE} -o {name}.png\n```\n"
        )
    }
}

fn for_shell(word: &str) -> String {
    if word.contains([' ', '#', '(']) {
        format!("'{word}'")
    } else {
        word.to_owned()
    }
}
