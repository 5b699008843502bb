// The stages that write lines for the host: measure_lines, sum, write_lines.
//
//   output   | flagged cells | a record for each line | the points of each line in turn |
//
// One prefix sum lays out both of the last two. It has two entries for each run, first the words
// of a record and then those of its points, which are zero unless the run leads a line. The records
// have twins in src/extract/gpu/lines/output.rs.

@compute @workgroup_size(LIST_GROUP)
fn measure_lines(lane: Lane) {
    let count = total(TOTAL_RUNS);
    set_total(lane, TOTAL_SUMMED, 2u * count);
    for (var run = lane.id.x; run < count; run += stride_of(lane)) {
        let found = leader_and_position(run);
        let leader = found.x;
        if run != leader {
            work[lists.sums + run] = 0u;
            work[lists.sums + count + run] = 0u;
        }
        // Only a line's last run knows how long it is. A loop does not repeat its first point.
        let next = work[run_word(run, RUN_NEXT)];
        if next == NONE || next == leader {
            let points = found.y + work[run_word(run, RUN_LENGTH)] + u32(next == NONE);
            work[lists.sums + leader] = LINE_WORDS;
            work[lists.sums + count + leader] = POINT_WORDS * points;
        }
    }
}

fn write_point(at: u32, owner: u32, edge: u32, fraction: f32) {
    output[at] = edge_for_host(owner, edge);
    output[at + 1u] = bitcast<u32>(fraction);
}

@compute @workgroup_size(LIST_GROUP)
fn write_lines(lane: Lane) {
    let runs = total(TOTAL_RUNS);
    let first_word = total(TOTAL_FLAGGED);
    let record_words = sum_before(runs);
    let words = first_word + sum_before(2u * runs);
    let capacity_needed = (words + OUTPUT_WORDS_A_SEGMENT - 1u) / OUTPUT_WORDS_A_SEGMENT;
    if claim(lane, TOTAL_LINES, record_words / LINE_WORDS, capacity_needed) == 0u {
        return;
    }

    let count = total(TOTAL_SEGMENTS);
    for (var index = lane.id.x; index < count; index += stride_of(lane)) {
        let segment = segments[index];
        let found = leader_and_position(work[word_of_run_number(index)]);
        let leader = found.x;
        let position = found.y + work[word_of_place_in_run(index)];
        let line_start = sum_before(runs + leader);
        let at = first_word + line_start + POINT_WORDS * position;
        write_point(at, segment.owner, start_edge_in(segment.code), segment.fractions.x);
        if work[lists.next + index] == NONE {
            let edge = end_edge_in(segment.code);
            write_point(at + POINT_WORDS, segment.owner, edge, segment.fractions.y);
        }

        if position == 0u {
            let record = first_word + sum_before(leader);
            let is_closed = work[lists.previous + index] != NONE;
            output[record] = level_in(segment.code) | select(0u, CLOSED_LINE, is_closed);
            output[record + 1u] = (line_start - record_words) / POINT_WORDS;
            output[record + 2u] = (sum_before(runs + leader + 1u) - line_start) / POINT_WORDS;
        }
    }
}
