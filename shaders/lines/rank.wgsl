// The stages that find each segment's line, and its place in it.
//
// Pointer jumping passes over a list once for each doubling of the longest line. So lines are first
// cut into short runs, each of which one invocation walks, and only the runs jump.
//
//   mark_runs, sum, list_runs, walk_runs, and then jump_out and jump_back in turn

// One segment in 2 to this power starts a run by lot, which keeps the runs of smooth lines short.
const LOT_BITS = 4u;
// So that the first run of an open line leads it, the keys of all others have this bit.
const NOT_FIRST = 0x80000000u;

// The words of a run.
const RUN_FIRST_SEGMENT = 0u;
const RUN_LENGTH = 1u;
const RUN_NEXT = 2u;

// What a run knows of a stretch of its line that ends with it.
struct Rank {
    // The run before the stretch, or NONE once the leader is certain.
    back: u32,
    // The segments from the start of `back` to its own.
    span: u32,
    // The least key in the stretch.
    leader: u32,
    // The segments from the start of that run to its own.
    position: u32,
}

fn run_word(run: u32, word: u32) -> u32 {
    return lists.runs + RUN_WORDS * run + word;
}

// There are two copies, since a jump must read only what the last one wrote. Results are in copy 0.
fn rank_word(copy: u32, run: u32) -> u32 {
    return lists.ranks + RANK_WORDS * (copy * lists.run_capacity + run);
}

fn load_rank(copy: u32, run: u32) -> Rank {
    let at = rank_word(copy, run);
    return Rank(work[at], work[at + 1u], work[at + 2u], work[at + 3u]);
}

fn store_back(copy: u32, run: u32, back: u32, span: u32) {
    work[rank_word(copy, run)] = back;
    work[rank_word(copy, run) + 1u] = span;
}

fn store_leader(copy: u32, run: u32, leader: u32, position: u32) {
    work[rank_word(copy, run) + 2u] = leader;
    work[rank_word(copy, run) + 3u] = position;
}

// The run that starts this one's line, and the segments that come before this one. After the jumps.
fn leader_and_position(run: u32) -> vec2u {
    let at = rank_word(0u, run);
    return vec2u(work[at + 2u] & ~NOT_FIRST, work[at + 3u]);
}

// Once segments are linked and runs marked, two of their lists are free for other use.
fn word_of_run_number(segment: u32) -> u32 {
    return lists.chain + segment;
}

fn word_of_place_in_run(segment: u32) -> u32 {
    return lists.visits + segment;
}

// Every loop has a segment that comes before both its neighbours, so it has a run.
fn starts_run(previous: u32, segment: u32, next: u32) -> bool {
    let is_drawn_by_lot = (segment * 0x9e3779b1u) >> (32u - LOT_BITS) == 0u;
    return previous == NONE || segment < min(previous, next) || is_drawn_by_lot;
}

@compute @workgroup_size(LIST_GROUP)
fn mark_runs(lane: Lane) {
    let count = total(TOTAL_SEGMENTS);
    set_total(lane, TOTAL_SUMMED, count);
    for (var segment = lane.id.x; segment < count; segment += stride_of(lane)) {
        let previous = work[lists.previous + segment];
        work[lists.sums + segment] = u32(starts_run(previous, segment, work[lists.next + segment]));
    }
}

@compute @workgroup_size(LIST_GROUP)
fn list_runs(lane: Lane) {
    let count = total(TOTAL_SEGMENTS);
    let wanted = sum_before(count);
    if claim(lane, TOTAL_RUNS, wanted, wanted * SEGMENTS_A_RUN) == 0u {
        return;
    }
    for (var segment = lane.id.x; segment < count; segment += stride_of(lane)) {
        let run = sum_before(segment);
        if run < sum_before(segment + 1u) {
            work[run_word(run, RUN_FIRST_SEGMENT)] = segment;
        }
    }
}

fn walk(run: u32) {
    var segment = work[run_word(run, RUN_FIRST_SEGMENT)];
    let is_first = work[lists.previous + segment] == NONE;
    store_leader(0u, run, select(run | NOT_FIRST, run, is_first), 0u);
    if is_first {
        store_back(0u, run, NONE, 0u);
    }

    var walked = 0u;
    var next_run = NONE;
    var next = work[lists.next + segment];
    loop {
        work[word_of_run_number(segment)] = run;
        work[word_of_place_in_run(segment)] = walked;
        walked++;
        if next == NONE {
            break;
        }
        let after_next = work[lists.next + next];
        if starts_run(segment, next, after_next) {
            break;
        }
        segment = next;
        next = after_next;
    }
    if next != NONE {
        next_run = sum_before(next);
        store_back(0u, next_run, run, walked);
    }
    work[run_word(run, RUN_LENGTH)] = walked;
    work[run_word(run, RUN_NEXT)] = next_run;
}

@compute @workgroup_size(LIST_GROUP)
fn walk_runs(lane: Lane) {
    let count = total(TOTAL_RUNS);
    for (var run = lane.id.x; run < count; run += stride_of(lane)) {
        walk(run);
    }
}

// Makes each run's stretch JUMP_FACTOR times as long.
fn jump(lane: Lane, read_copy: u32) {
    let count = total(TOTAL_RUNS);
    for (var run = lane.id.x; run < count; run += stride_of(lane)) {
        var rank = load_rank(read_copy, run);
        for (var joined = 1u; joined < JUMP_FACTOR && rank.back != NONE; joined++) {
            let earlier = load_rank(read_copy, rank.back);
            // To meet the same leader again is to have been all round a loop.
            rank.back = select(earlier.back, NONE, earlier.leader == rank.leader);
            if earlier.leader < rank.leader {
                rank.leader = earlier.leader;
                rank.position = earlier.position + rank.span;
            }
            rank.span += earlier.span;
        }
        store_back(1u - read_copy, run, rank.back, rank.span);
        store_leader(1u - read_copy, run, rank.leader, rank.position);
    }
}

@compute @workgroup_size(LIST_GROUP)
fn jump_out(lane: Lane) {
    jump(lane, 0u);
}

@compute @workgroup_size(LIST_GROUP)
fn jump_back(lane: Lane) {
    jump(lane, 1u);
}
