// What the drawing stages share. Positions are pixels of the whole picture, with y down.

struct Canvas {
    // The part of the picture being drawn.
    origin: vec2i,
    size: vec2i,
}

@group(0) @binding(0) var<uniform> canvas: Canvas;

// Clip space runs from -1 to 1 across the canvas, with y up.
fn to_clip(position: vec2f) -> vec4f {
    let share = (position - vec2f(canvas.origin)) / vec2f(canvas.size);
    return vec4f(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, 0.0, 1.0);
}
