//! Lines and bands from samples that are already in memory.

use isopleth::{Grid, Levels};

fn main() -> isopleth::Result<()> {
    #[rustfmt::skip]
    let heights: [f32; 12] = [
        0.0, 0.0, 0.0, 0.0,
        0.0, 4.0, 2.0, 0.0,
        0.0, 0.0, 0.0, f32::NAN,
    ];
    let grid = Grid::new(&heights, 4, 3)?;
    let levels = Levels::list([1.0, 3.0]);

    for line in isopleth::lines(&grid, &levels)?.iter() {
        println!("level {}: {:?}", line.level(), line.points());
    }
    for polygon in isopleth::bands(&grid, &levels)?.iter() {
        println!(
            "from {:?} to {:?}: {} holes",
            polygon.lower(),
            polygon.upper(),
            polygon.holes().len()
        );
    }
    Ok(())
}
