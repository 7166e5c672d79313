// A C program as it was compiled for a release. It calls every function, and each struct that it
// passes ends where its memory does and has rubbish in its padding.
#define _DEFAULT_SOURCE
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../c/check.h"
#include "layouts.h"

enum { width = 48, height = 40 };

/// A copy of a struct that any access past its end would fault on.
static void* at_edge(const void* given, size_t bytes) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char* pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return memcpy(pages + page - bytes, given, bytes);
}
#define NEW(type, ...) ((type*)at_edge(&(type){.size = sizeof(type), __VA_ARGS__}, sizeof(type)))

/// Padding may follow the last field, as on 32-bit ARM, and C says nothing of what it holds.
static phb_options* with_dirty_padding(phb_options* options) {
#if RELEASE == 1
    char* end = (char*)(&options->tuning + 1);
#else
    char* end = (char*)(&options->dither + 1);
#endif
    memset(end, 0x01, (size_t)((char*)(options + 1) - end));
    return options;
}

static size_t size_here(size_t narrow, size_t wide) {
    return sizeof(void*) == 4 ? narrow : wide;
}

static void test_layouts(void) {
#define PINNED(type, narrow, wide) CHECK(sizeof(type) == size_here(narrow, wide))
    PINNED(phb_kernel_definition, 40, 48);
    PINNED(phb_rect, 16, 16);
    PINNED(phb_plan_info, 32, 40);
    PINNED(phb_pool, 12, 24);
    PINNED(phb_focus_plan_info, 16, 32);
#if RELEASE == 1
    PINNED(phb_layout, 56, 72);
    PINNED(phb_view, 52, 88);
    PINNED(phb_options, 72, 88);
    PINNED(phb_stream_info, 40, 40);
    PINNED(phb_map, 80, 88);
    PINNED(phb_focus_stream_info, 40, 40);
#else
    PINNED(phb_layout, 72, 88);
    PINNED(phb_view, 56, 96);
    PINNED(phb_options, 88, 104);
    PINNED(phb_stream_info, 48, 48);
    PINNED(phb_map, 104, 112);
    PINNED(phb_focus_stream_info, 48, 48);
    PINNED(phb_aperture, 40, 48);
    PINNED(phb_device_view, 56, 80);
#endif
    for (int i = 0; released_facts[i].name != NULL; ++i) {
        const struct fact then = released_facts[i], now = present_facts[i];
        if (then.value != now.value || then.size != now.size) fail(then.name, __FILE__, __LINE__);
    }
}

static void test_library(void) {
    CHECK(*phb_version() != 0 && phb_instruction_set(0) != NULL && phb_available_processors() > 0);
    CHECK(strcmp(phb_device(0), "cpu") == 0 && *phb_status_text(PHB_ERROR_STATE) != 0);

    phb_tuning *measured, *parsed;
    OK(phb_tuning_measure(0, &measured));
    OK(phb_tuning_parse(phb_tuning_text(measured), strlen(phb_tuning_text(measured)), &parsed));
    CHECK(*phb_tuning_warning(parsed) == 0);
    phb_tuning_destroy(measured);
    phb_tuning_destroy(parsed);
    CHECK(phb_tuning_load("absent", &parsed) == PHB_ERROR_TUNING && *phb_last_error() != 0);
}

static phb_kernel* make_kernel(void) {
    phb_kernel *named, *copy;
    phb_kernel_definition* definition = NEW(phb_kernel_definition, .count = 0);
    OK(phb_kernel_named("disc", 0, &named));
    OK(phb_kernel_describe(named, definition));
    CHECK(definition->count == 5 && definition->edge == 1.1 && definition->support == 1.2);
    OK(phb_kernel_create(definition, &copy));
    phb_kernel_destroy(named);
    return copy;
}

static float point[height][width], result[height][width];

static phb_view* view_of(float (*image)[width], phb_rect part) {
    return NEW(phb_view, .part = part, .planes = {&image[part.y][part.x]},
               .strides = {sizeof image[0]});
}

/// The point has become a flat disc of this radius. Clears the result.
static void check_disc(double radius) {
    const int reach = (int)radius;
    CHECK(fabs(result[20 + reach - 2][24] * 3.14159 * radius * radius - 1) < 0.03);
    CHECK(fabsf(result[20][24 + reach + 2]) < 1e-4);
    memset(result, 0, sizeof result);
}

static void run_in_order(void* calls, int count, void (*task)(void*, int), void* job) {
    ++*(int*)calls;
    for (int i = 0; i < count; ++i) task(job, i);
}

static void test_blur(const phb_kernel* kernel) {
    const phb_rect all = {0, 0, width, height}, tile = {14, 10, 24, 22};
    const phb_view *from = view_of(point, all), *to = view_of(result, all);
    phb_plan* plan;
    OK(phb_plan_create(
        kernel, NEW(phb_layout, .width = width, .height = height, .sample = PHB_F32), NULL,
        with_dirty_padding(NEW(phb_options, .radius = 6, .max_radius = 9, .threads = 2)), &plan));
    phb_plan_info* about = NEW(phb_plan_info, .json = NULL);
    OK(phb_plan_describe(plan, about));
    CHECK(about->halo_x >= 6 && about->delay_rows >= about->halo_y && strstr(about->json, "isa"));

    int64_t non_finite = -1;
    OK(phb_plan_run(plan, from, to, &non_finite));
    CHECK(non_finite == 0);
    check_disc(6);
    phb_rect source;
    OK(phb_plan_source_of(plan, tile, &source));
    OK(phb_plan_run(plan, view_of(point, source), view_of(result, tile), NULL));
    check_disc(6);
    CHECK(phb_plan_run_on_device(plan, 1, 1, NULL) == PHB_ERROR_ARGUMENT);

    int calls = 0;
    void* memory = malloc(phb_plan_bytes(plan));
    phb_stream* stream;
    OK(phb_stream_create(plan, memory, phb_plan_bytes(plan),
                         NEW(phb_pool, .run = run_in_order, .context = &calls), &stream));
    phb_plan_destroy(plan);
    OK(phb_stream_run(stream, from, to));
    check_disc(6);
    OK(phb_stream_set_radius(stream, 9));
    for (int count; !phb_stream_done(stream);) {
        OK(phb_stream_push(stream, from, &count));
        OK(phb_stream_pull(stream, to, &count));
    }
    OK(phb_stream_finish(stream));
    check_disc(9);
    phb_stream_info* state = NEW(phb_stream_info, .radius = 0);
    OK(phb_stream_describe(stream, state));
    CHECK(state->rows_taken == height && state->rows_given == height && state->radius == 9);
    OK(phb_stream_reset(stream));
    phb_stream_destroy(stream);
    free(memory);
}

/// Red in each format becomes red in RGB, or in RGBA.
static void test_formats(const phb_kernel* kernel) {
    struct {
        int pixels, channels;
        uint16_t planes[3][2];
    } formats[] = {
        {PHB_RGB, 3, {{255, 0}}},
#if RELEASE >= 2
        {PHB_NV16, 3, {{63}, {0xF066}}},
        {PHB_NV24, 3, {{63}, {0xF066}}},
        {PHB_I422, 3, {{63}, {102}, {240}}},
        {PHB_I444, 3, {{63}, {102}, {240}}},
        {PHB_P210, 3, {{0x3E80}, {0x6640, 0xF000}}},
        {PHB_P410, 3, {{0x3E80}, {0x6640, 0xF000}}},
        {PHB_YUYV, 3, {{0x663F, 0xF03F}}},
        {PHB_UYVY, 3, {{0x3F66, 0x3FF0}}},
#endif
        {PHB_RGBA, 4, {{255, 0xFF00}}},
        {PHB_BGR, 3, {{0, 255}}},
        {PHB_BGRA, 4, {{0, 0xFFFF}}},
        {PHB_NV12, 3, {{63}, {0xF066}}},
        {PHB_NV21, 3, {{63}, {0x66F0}}},
        {PHB_I420, 3, {{63}, {102}, {240}}},
        {PHB_P010, 3, {{0x3E80}, {0x6640, 0xF000}}}
    };
    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; ++i) {
        uint16_t(*planes)[2] = formats[i].planes;
        uint8_t rgba[4] = {0, 9, 9, 255};
        const int output = formats[i].channels == 4 ? PHB_RGBA : PHB_RGB;
        phb_plan* plan;
        OK(phb_plan_create(kernel,
                           NEW(phb_layout, .width = 1, .height = 1, .pixels = formats[i].pixels),
                           NEW(phb_layout, .width = 1, .height = 1, .pixels = output),
                           NEW(phb_options, .radius = 2), &plan));
        OK(phb_plan_run(
            plan, NEW(phb_view, .part = {0, 0, 1, 1}, .planes = {planes[0], planes[1], planes[2]}),
            NEW(phb_view, .part = {0, 0, 1, 1}, .planes = {rgba}), NULL));
        CHECK(rgba[0] >= 254 && rgba[1] <= 1 && rgba[2] <= 1 && rgba[3] == 255);
        phb_plan_destroy(plan);
    }
}

static void test_focus(const phb_kernel* kernel) {
    static float radii[height][width];
    for (int i = 0; i < width * height; ++i) radii[i / width][i % width] = 7;
    const phb_rect all = {0, 0, width, height};
    const phb_view *from = view_of(point, all), *values = view_of(radii, all);
    const phb_view* to = view_of(result, all);
    phb_map* map = NEW(phb_map, .width = width, .height = height, .sample = PHB_F32);
    OK(phb_map_include(map, values));
    CHECK(map->has_range && map->least == 7 && map->greatest == 7);

    phb_focus_plan* plan;
    OK(phb_focus_plan_create(kernel,
                             NEW(phb_layout, .width = width, .height = height, .sample = PHB_F32),
                             NULL, map, with_dirty_padding(NEW(phb_options, .radius = 0)), &plan));
    phb_focus_plan_info* about = NEW(phb_focus_plan_info, .json = NULL);
    OK(phb_focus_plan_describe(plan, about));
    CHECK(about->bytes > 0 && about->delay_rows > 7 && strstr(about->json, "layer_radii"));
    OK(phb_focus_plan_run(plan, from, values, to, NULL));
    check_disc(7);

    phb_focus_stream* stream;
    OK(phb_focus_stream_create(plan, &stream));
    phb_focus_plan_destroy(plan);
    while (!phb_focus_stream_done(stream)) {
        OK(phb_focus_stream_push(stream, from, NULL));
        OK(phb_focus_stream_push_map(stream, values, NULL));
        OK(phb_focus_stream_pull(stream, to, NULL));
    }
    check_disc(7);
    phb_focus_stream_info* state = NEW(phb_focus_stream_info, .rows_taken = 0);
    OK(phb_focus_stream_describe(stream, state));
    CHECK(state->rows_taken == height && state->map_rows_taken == height);
    OK(phb_focus_stream_reset(stream));
    phb_focus_stream_destroy(stream);
}

#if RELEASE >= 2
static void test_shapes(void) {
    const phb_rect all = {0, 0, width, height};
    const phb_layout* layout = NEW(phb_layout, .width = width, .height = height, .sample = PHB_F32);
    phb_kernel* kernel;
    phb_plan* plan;
    OK(phb_kernel_aperture(NEW(phb_aperture, .blades = 6, .rotation = 10, .roundness = 1,
                               .has_softness = 1, .softness = 0),
                           NULL, NULL, &kernel));
    OK(phb_plan_create(kernel, layout, NULL, NEW(phb_options, .radius = 7), &plan));
    OK(phb_plan_run(plan, view_of(point, all), view_of(result, all), NULL));
    check_disc(7);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);

    uint8_t taps[3] = {1, 0, 3};
    OK(phb_kernel_psf(NEW(phb_layout, .width = 3, .height = 1),
                      NEW(phb_view, .part = {0, 0, 3, 1}, .planes = {taps}), &kernel));
    OK(phb_plan_create(kernel, layout, NULL, NEW(phb_options, .radius = 0), &plan));
    OK(phb_plan_run(plan, view_of(point, all), view_of(result, all), NULL));
    CHECK(fabs(result[20][23] - 0.25) < 1e-3 && fabs(result[20][25] - 0.75) < 1e-3);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

static void test_missing_samples(const phb_kernel* kernel) {
    int16_t row[3] = {-500, 9, -500};
    const phb_view* view = NEW(phb_view, .part = {0, 0, 3, 1}, .planes = {row});
    const phb_layout* layout =
        NEW(phb_layout, .width = 3, .height = 1, .sample = PHB_I16, .no_data = 9, .has_no_data = 1);
    phb_options* options =
        NEW(phb_options, .radius = 2, .missing = PHB_MISSING_SKIP, .max_bytes = 1);
    phb_plan* plan;
    CHECK(phb_plan_create(kernel, layout, NULL, options, &plan) == PHB_ERROR_MEMORY);
    options->max_bytes = 1 << 20;
    OK(phb_plan_create(kernel, layout, NULL, options, &plan));

    void* memory = malloc(phb_plan_bytes(plan));
    phb_stream* stream;
    OK(phb_stream_create(plan, memory, phb_plan_bytes(plan), NULL, &stream));
    OK(phb_stream_run(stream, view, view));
    CHECK(row[0] == -500 && row[1] == 9 && row[2] == -500);
    phb_stream_info* state = NEW(phb_stream_info, .delay_rows = -1);
    OK(phb_stream_describe(stream, state));
    CHECK(state->delay_rows >= 0);
    const phb_device_view* frame = NEW(phb_device_view, .memory = {1});
    CHECK(phb_stream_run_on_device(stream, frame, frame, NULL) == PHB_ERROR_ARGUMENT);
    phb_stream_destroy(stream);
    phb_plan_destroy(plan);
    free(memory);
}

static void test_refocusing(const phb_kernel* kernel) {
    static float disparities[height][width];
    for (int i = 0; i < width * height; ++i) disparities[i / width][i % width] = 3;
    const phb_rect all = {0, 0, width, height};
    const phb_view* values = view_of(disparities, all);
    const phb_layout* layout = NEW(phb_layout, .width = width, .height = height, .sample = PHB_F32);
    phb_map* map = NEW(phb_map, .kind = PHB_MAP_DISPARITY, .width = width, .height = height,
                       .sample = PHB_F32);
    phb_map* surveyed = at_edge(map, sizeof *map);
    int doubts = 0;
    OK(phb_map_survey(surveyed, values, layout, (const int[]){1, 2}, 5, &doubts));
    CHECK(surveyed->focus == 3 && doubts == PHB_DOUBT_LITTLE_BLUR);
    OK(phb_map_follow(map, surveyed));
    CHECK(map->has_range && map->least == 3 && map->greatest == 3);

    phb_focus_plan* plan;
    map->focus = 4;
    OK(phb_focus_plan_create(kernel, layout, NULL, map,
                             NEW(phb_options, .radius = 5, .max_radius = 9), &plan));
    phb_focus_plan_info* about = NEW(phb_focus_plan_info, .json = NULL);
    OK(phb_focus_plan_describe(plan, about));
    void* memory = malloc(about->bytes);
    phb_focus_stream* stream;
    OK(phb_focus_stream_create_in(plan, memory, about->bytes, NULL, &stream));
    OK(phb_focus_stream_refocus(stream, map, 7));
    OK(phb_focus_stream_run(stream, view_of(point, all), values, view_of(result, all)));
    check_disc(7);
    phb_focus_stream_info* state = NEW(phb_focus_stream_info, .delay_rows = 0);
    OK(phb_focus_stream_describe(stream, state));
    CHECK(state->delay_rows > 7 && state->delay_rows <= about->delay_rows);
    phb_focus_stream_destroy(stream);
    phb_focus_plan_destroy(plan);
    free(memory);
}
#endif

int main(void) {
    point[20][24] = 1;
    test_layouts();
    test_library();
    phb_kernel* kernel = make_kernel();
    test_blur(kernel);
    test_formats(kernel);
    test_focus(kernel);
#if RELEASE >= 2
    test_shapes();
    test_missing_samples(kernel);
    test_refocusing(kernel);
#endif
    phb_kernel_destroy(kernel);
    return 0;
}
