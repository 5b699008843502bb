//! Joins paths end to start.

use glam::Vec2;
use rustc_hash::FxHashMap;

/// A position's bits. Adding zero makes the two zeros alike.
fn key(point: Vec2) -> [u32; 2] {
    (point + 0.0).to_array().map(f32::to_bits)
}

/// The paths that meet at one position.
#[derive(Default)]
struct Meeting {
    leaving: Vec<usize>,
    arriving: usize,
}

/// Joins paths, none of them empty, wherever one ends exactly where another starts.
pub(crate) fn chains(mut paths: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let mut meetings: FxHashMap<_, Meeting> = FxHashMap::default();
    for (index, path) in paths.iter().enumerate() {
        meetings
            .entry(key(path[0]))
            .or_default()
            .leaving
            .push(index);
        meetings
            .entry(key(path[path.len() - 1]))
            .or_default()
            .arriving += 1;
    }
    // Open chains first, so that none is begun in its middle.
    let mut starts: Vec<_> = paths.iter().map(|path| key(path[0])).collect();
    starts.sort_by_key(|start| meetings[start].leaving.len() <= meetings[start].arriving);

    let mut joined = Vec::new();
    for mut end in starts {
        let mut chain: Vec<Vec2> = Vec::new();
        while let Some(next) = meetings.get_mut(&end).and_then(|at| at.leaving.pop()) {
            chain.pop();
            chain.append(&mut paths[next]);
            end = key(chain[chain.len() - 1]);
        }
        if !chain.is_empty() {
            joined.push(chain);
        }
    }
    joined
}
