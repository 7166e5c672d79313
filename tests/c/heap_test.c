// A stream stays inside the caller's memory, and calls no allocator.
#include <string.h>

#include "allocations.h"
#include "check.h"

enum { width = 270, height = 24, frames = 100, largest = 48, guard = 4099, poison = 0xFF };
static uint8_t input[width * height * 3 / 2], output[sizeof input], wanted[sizeof input];

/// A pool with no threads, which runs its tasks backwards.
static void run_backwards(void* calls, int count, void (*task)(void*, int), void* job) {
    ++*(int*)calls;
    while (count-- > 0) task(job, count);
}

static void run_frames(int blades, int transfer, int threads, const phb_tuning* tuning) {
    const phb_layout layout = {.size = sizeof layout,
                               .width = width,
                               .height = height,
                               .pixels = PHB_NV12,
                               .transfer = transfer};
    phb_options options = {
        .size = sizeof options, .max_radius = largest, .threads = threads, .tuning = tuning};
    int pool_calls = 0;
    const phb_pool pool = {sizeof pool, run_backwards, &pool_calls};
    const phb_view from = nv12_rows(input, width, height, 0, height);
    const phb_view to = nv12_rows(output, width, height, 0, height);

    const long at_start = allocations;
    phb_kernel* kernel;
    phb_plan* plan;
    const phb_aperture aperture = {.size = sizeof aperture, .blades = blades, .rotation = 17};
    OK(blades > 0 ? phb_kernel_aperture(&aperture, NULL, NULL, &kernel)
                  : phb_kernel_named("disc", 0, &kernel));
    OK(phb_plan_create(kernel, &layout, NULL, &options, &plan));
    CHECK(allocations > at_start);  // So the count does see the library.
    const size_t bytes = phb_plan_bytes(plan);
    uint8_t* memory = malloc(guard + bytes + guard);
    memset(memory, poison, guard + bytes + guard);

    const long before = allocations;
    phb_stream* stream;
    OK(phb_stream_create(plan, memory + guard, bytes, threads > 1 ? &pool : NULL, &stream));
    for (int frame = 1; frame <= frames; ++frame) {
        options.radius = frame * 37 % 101 * (largest / 100.0);
        OK(phb_stream_set_radius(stream, options.radius));
        while (!phb_stream_done(stream)) {
            OK(phb_stream_push(stream, &from, NULL));
            OK(phb_stream_pull(stream, &to, NULL));
        }
        OK(phb_stream_reset(stream));
    }
    phb_stream_destroy(stream);
    CHECK(allocations == before);
    CHECK((pool_calls > 0) == (threads > 1));
    for (size_t i = 0; i < guard; ++i)
        CHECK(memory[i] == poison && memory[guard + bytes + i] == poison);
    free(memory);
    phb_plan_destroy(plan);

    const phb_view fresh = nv12_rows(wanted, width, height, 0, height);
    options.max_radius = 0;
    OK(phb_plan_create(kernel, &layout, NULL, &options, &plan));
    OK(phb_plan_run(plan, &from, &fresh, NULL));
    CHECK(memcmp(output, wanted, sizeof output) == 0 && memcmp(output, input, sizeof output) != 0);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

/// Each frame has another map, radius, focus and range.
static void run_focus(int kind, int threads) {
    enum { map_width = 34, map_height = 5 };
    static uint8_t values[map_height][map_width];
    const phb_layout layout = {
        .size = sizeof layout, .width = width, .height = height, .pixels = PHB_NV12};
    phb_map map = {.size = sizeof map,
                   .kind = kind,
                   .width = map_width,
                   .height = map_height,
                   .has_range = 1,
                   .greatest = 255};
    const phb_options options = {.size = sizeof options, .max_radius = 32, .threads = threads};
    int pool_calls = 0;
    const phb_pool pool = {sizeof pool, run_backwards, &pool_calls};
    const phb_view from = nv12_rows(input, width, height, 0, height);
    const phb_view to = nv12_rows(output, width, height, 0, height);
    const phb_view rows = {.size = sizeof rows,
                           .part = {0, 0, map_width, map_height},
                           .planes = {values},
                           .strides = {map_width}};
    phb_focus_plan_info about = {.size = sizeof about};
    phb_kernel* kernel;
    phb_focus_plan* plan;
    OK(phb_kernel_named("disc", 0, &kernel));
    OK(phb_focus_plan_create(kernel, &layout, NULL, &map, &options, &plan));
    OK(phb_focus_plan_describe(plan, &about));
    uint8_t* memory = malloc(guard + about.bytes + guard);
    memset(memory, poison, guard + about.bytes + guard);

    const char* thinning = getenv("PHASORBLUR_TEST_THINNING");
    const int count = (kind == PHB_MAP_MASK ? 1000 : 100) / (thinning != NULL ? atoi(thinning) : 1);
    const long before = allocations;
    phb_focus_stream* stream;
    OK(phb_focus_stream_create_in(plan, memory + guard, about.bytes, threads > 1 ? &pool : NULL,
                                  &stream));
    for (int frame = 1; frame <= count; ++frame) {
        memset(values, 0, sizeof values);
        for (int y = 1; y < map_height; ++y) memset(&values[y][frame % 25], 255, 9);
        map.focus = frame % 200;
        map.greatest = 200 + frame % 55;
        OK(phb_focus_stream_refocus(stream, &map, frame * 37 % 1009 * (32 / 1008.0)));
        OK(phb_focus_stream_run(stream, &from, &rows, &to));
    }
    phb_focus_stream_destroy(stream);
    CHECK(allocations == before);
    CHECK((pool_calls > 0) == (threads > 1) && memcmp(output, input, sizeof output) != 0);
    for (size_t i = 0; i < guard; ++i)
        CHECK(memory[i] == poison && memory[guard + about.bytes + i] == poison);
    free(memory);
    phb_focus_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

int main(void) {
    start_counting();
    for (size_t i = 0; i < sizeof input; ++i) input[i] = (uint8_t)(i * i / 97);
    phb_tuning* tuning;
    OK(phb_tuning_measure(0, &tuning));
    run_frames(0, PHB_TRANSFER_SRGB, 1, NULL);
    run_frames(5, PHB_TRANSFER_SRGB, 2, NULL);
    run_frames(0, PHB_TRANSFER_LINEAR, 2, tuning);
    phb_tuning_destroy(tuning);
    run_focus(PHB_MAP_MASK, 2);
    run_focus(PHB_MAP_DISPARITY, 1);
    return 0;
}
