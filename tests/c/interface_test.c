// The C interface gives what it promises, and answers every misuse with an error.
#include <math.h>
#include <string.h>

#include "check.h"

#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(phb_last_error(), words))

enum { width = 20, height = 60 };
static const phb_layout nv12 = {
    .size = sizeof nv12, .width = width, .height = height, .pixels = PHB_NV12};
static const phb_options small = {.size = sizeof small, .radius = 2, .max_radius = 3};
static phb_kernel* disc;

static void test_kernels(void) {
    phb_kernel* copy;
    phb_kernel_definition first = {.size = sizeof first}, second = first;
    OK(phb_kernel_describe(disc, &first));
    OK(phb_kernel_create(&first, &copy));
    OK(phb_kernel_describe(copy, &second));
    CHECK(second.count == 5 && second.ripple == first.ripple && second.edge == first.edge);
    CHECK(second.components[19] == first.components[19]);
    phb_kernel_destroy(copy);

    first.count = 17;
    REFUSED(phb_kernel_create(&first, &copy), PHB_ERROR_KERNEL, "from 1 to 16");
    CHECK(copy == NULL);
    REFUSED(phb_kernel_named("square", 0, &copy), PHB_ERROR_ARGUMENT, "disc");
    REFUSED(phb_kernel_named(NULL, 0, &copy), PHB_ERROR_ARGUMENT, "null");
    REFUSED(phb_kernel_named("disc", 0, NULL), PHB_ERROR_ARGUMENT, "null");
    CHECK(phb_instruction_set(0) != NULL && phb_instruction_set(99) == NULL);
}

static void test_bad_plans(void) {
    phb_plan* plan;
    REFUSED(phb_plan_create(NULL, &nv12, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "kernel");
    REFUSED(phb_plan_create(disc, NULL, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "layout");
    REFUSED(phb_plan_create(disc, &nv12, NULL, NULL, &plan), PHB_ERROR_ARGUMENT, "options");

    phb_layout layout = nv12;
    layout.pixels = 99;
    REFUSED(phb_plan_create(disc, &layout, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "pixels");
    layout.pixels = PHB_RGBA;
    REFUSED(phb_plan_create(disc, &nv12, &layout, &small, &plan), PHB_ERROR_ARGUMENT, "channels");
    layout.bits = 10;
    REFUSED(phb_plan_create(disc, &layout, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "u16");
    layout.size = 0;
    REFUSED(phb_plan_create(disc, &layout, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "size of 0");

    struct {
        phb_options options;
        double added_later;
    } newer = {small, 0};
    newer.options.size = sizeof newer;
    OK(phb_plan_create(disc, &nv12, NULL, &newer.options, &plan));
    phb_plan_destroy(plan);
    newer.added_later = 1;
    REFUSED(phb_plan_create(disc, &nv12, NULL, &newer.options, &plan), PHB_ERROR_UNSUPPORTED,
            "newer");
}

static void test_memory_limits(void) {
    phb_options options = {.size = sizeof options, .radius = 30};
    phb_plan* plan;
    OK(phb_plan_create(disc, &nv12, NULL, &options, &plan));
    const size_t quickest = phb_plan_bytes(plan);
    for (size_t limit = quickest; limit >= quickest - 1; --limit) {
        phb_plan_destroy(plan);
        options.max_bytes = limit;
        OK(phb_plan_create(disc, &nv12, NULL, &options, &plan));
        CHECK(limit == quickest ? phb_plan_bytes(plan) == limit : phb_plan_bytes(plan) <= limit);
    }
    phb_plan_destroy(plan);
    options.max_bytes = 1000;
    REFUSED(phb_plan_create(disc, &nv12, NULL, &options, &plan), PHB_ERROR_MEMORY, "only 1000");
}

static void test_tunings(void) {
    phb_tuning *measured, *parsed;
    OK(phb_tuning_measure(0, &measured));
    const char* text = phb_tuning_text(measured);
    OK(phb_tuning_parse(text, strlen(text), &parsed));
    CHECK(*phb_tuning_warning(parsed) == 0);
    phb_tuning_destroy(measured);
    phb_tuning_destroy(parsed);
    OK(phb_tuning_parse("version = 9", 11, &parsed));
    CHECK(strstr(phb_tuning_warning(parsed), "ignored"));
    phb_tuning_destroy(parsed);
    REFUSED(phb_tuning_parse("version", 7, &parsed), PHB_ERROR_TUNING, "line 1");
    REFUSED(phb_tuning_load("absent", &parsed), PHB_ERROR_TUNING, "absent");
    REFUSED(phb_tuning_load(NULL, &parsed), PHB_ERROR_ARGUMENT, "null");

    // The options of a program that was built before they had a tuning.
    phb_options older = small;
    older.size = offsetof(phb_options, tuning);
    memset((char*)&older + older.size, 0xFF, sizeof older - older.size);
    phb_plan* plan;
    OK(phb_plan_create(disc, &nv12, NULL, &older, &plan));
    phb_plan_destroy(plan);
}

static void test_misused_streams(void) {
    static uint8_t frame[width * height * 3 / 2];
    const phb_view whole = nv12_rows(frame, width, height, 0, height);
    phb_view part = nv12_rows(frame, width, height, 4, 8);
    phb_plan* plan;
    phb_stream* stream;
    OK(phb_plan_create(disc, &nv12, NULL, &small, &plan));
    phb_plan_info about = {.size = sizeof about};
    OK(phb_plan_describe(plan, &about));
    const size_t bytes = phb_plan_bytes(plan);
    void* memory = malloc(bytes);
    REFUSED(phb_stream_create(plan, memory, bytes - 1, NULL, &stream), PHB_ERROR_MEMORY, "needs");
    REFUSED(phb_stream_create(plan, NULL, bytes, NULL, &stream), PHB_ERROR_ARGUMENT, "null");
    REFUSED(phb_stream_create(NULL, memory, bytes, NULL, &stream), PHB_ERROR_ARGUMENT, "null");
    REFUSED(phb_stream_push(NULL, &whole, NULL), PHB_ERROR_ARGUMENT, "null");
    REFUSED(phb_stream_reset(NULL), PHB_ERROR_ARGUMENT, "null");
    OK(phb_stream_create(plan, memory, bytes, NULL, &stream));
    phb_plan_destroy(plan);

    REFUSED(phb_stream_pull(stream, NULL, NULL), PHB_ERROR_ARGUMENT, "null");
    REFUSED(phb_stream_push(stream, &part, NULL), PHB_ERROR_STATE, "row 0 is next");
    REFUSED(phb_stream_set_radius(stream, 3.5), PHB_ERROR_ARGUMENT, "from 0 to 3");
    REFUSED(phb_stream_set_radius(stream, NAN), PHB_ERROR_ARGUMENT, "radius");
    int count;
    part = nv12_rows(frame, width, height, 0, 3);
    OK(phb_stream_push(stream, &part, &count));
    CHECK(count == 3);
    REFUSED(phb_stream_set_radius(stream, 1), PHB_ERROR_STATE, "between images");
    REFUSED(phb_stream_run(stream, &whole, &whole), PHB_ERROR_STATE, "between images");
    REFUSED(phb_stream_finish(stream), PHB_ERROR_STATE, "after 3 of 60 rows");
    REFUSED(phb_stream_push(stream, &whole, NULL), PHB_ERROR_STATE, "after 3 of 60 rows");

    OK(phb_stream_reset(stream));
    part = whole;
    part.planes[1] = NULL;
    REFUSED(phb_stream_run(stream, &whole, &part), PHB_ERROR_ARGUMENT, "chroma");
    OK(phb_stream_run(stream, &whole, &whole));
    REFUSED(phb_stream_push(stream, &whole, NULL), PHB_ERROR_STATE, "reset");
    phb_stream_info info = {.size = sizeof info};
    OK(phb_stream_describe(stream, &info));
    CHECK(info.rows_given == height && info.rows_wanted == 0 && info.radius == 2);
    CHECK(info.delay_rows >= 2 && info.delay_rows < about.delay_rows);
    phb_stream_destroy(stream);
    free(memory);
}

/// Flat NV21 becomes P010 and I420 of the same colour.
static void test_frame_formats(void) {
    uint8_t luma[4] = {81, 81, 81, 81}, crcb[2] = {240, 90}, planar[6];
    uint16_t words[6];
    const phb_layout from = {.size = sizeof from, .width = 2, .height = 2, .pixels = PHB_NV21};
    const phb_view input = {sizeof input, {0, 0, 2, 2}, {luma, crcb}, {2, 2}, 0, 0, 0};
    const phb_view outputs[] = {
        {sizeof input, {0, 0, 2, 2}, {words, words + 4}, {4, 4}, 0, 0, 0},
        {sizeof input, {0, 0, 2, 2}, {planar, planar + 5, planar + 4}, {2, 1, 1}, 0, 0, 0}};
    for (int i = 0; i < 2; ++i) {
        phb_layout to = from;
        to.pixels = i == 0 ? PHB_P010 : PHB_I420;
        phb_plan* plan;
        OK(phb_plan_create(disc, &from, &to, &small, &plan));
        OK(phb_plan_run(plan, &input, &outputs[i], NULL));
        phb_plan_destroy(plan);
    }
    CHECK(words[3] == 81 << 8 && words[4] == 90 << 8 && words[5] == 240 << 8);
    CHECK(planar[3] == 81 && planar[5] == 90 && planar[4] == 240);
}

/// Flat UYVY becomes each of the other arrangements, with the same colour.
static void test_wider_chroma(void) {
    uint8_t packed[8] = {90, 81, 240, 81, 90, 81, 240, 81};
    const phb_layout from = {.size = sizeof from, .width = 2, .height = 2, .pixels = PHB_UYVY};
    const phb_view input = {
        .size = sizeof input, .part = {0, 0, 2, 2}, .planes = {packed}, .strides = {4}};
    // The plane of a row's last Cr, and its offset in bytes.
    const struct {
        int pixels, spacing, plane, offset;
    } cases[] = {{PHB_YUYV, 0, 0, 3}, {PHB_NV16, 0, 1, 1}, {PHB_I422, 0, 2, 0},
                 {PHB_P210, 0, 1, 3}, {PHB_NV24, 0, 1, 3}, {PHB_I444, 0, 2, 1},
                 {PHB_I444, 3, 2, 3}, {PHB_P410, 0, 1, 7}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
        uint8_t planes[3][2][8] = {{{0}}};
        const phb_view output = {.size = sizeof output,
                                 .part = {0, 0, 2, 2},
                                 .planes = {planes[0], planes[1], planes[2]},
                                 .strides = {8, 8, 8},
                                 .chroma_pixel_stride = cases[i].spacing};
        phb_layout to = from;
        to.pixels = cases[i].pixels;
        phb_plan* plan;
        OK(phb_plan_create(disc, &from, &to, &small, &plan));
        OK(phb_plan_run(plan, &input, &output, NULL));
        phb_plan_destroy(plan);
        CHECK(planes[cases[i].plane][1][cases[i].offset] == 240);
    }
}

static void test_tiles(void) {
    static float image[height][width], whole[height][width], tile[4][5];
    image[30][9] = 1;
    image[0][0] = NAN;
    const phb_layout layout = {
        .size = sizeof layout, .width = width, .height = height, .sample = PHB_F32};
    phb_view from = {sizeof from, {0, 0, width, height}, {image}, {sizeof image[0]}, 0, 0, 0};
    phb_view to = from;
    to.planes[0] = whole;
    phb_plan* plan;
    int64_t non_finite;
    const phb_options fixed = {.size = sizeof fixed, .radius = 2};
    OK(phb_plan_create(disc, &layout, NULL, &fixed, &plan));
    OK(phb_plan_run(plan, &from, &to, &non_finite));
    CHECK(non_finite == 1 && fabs(whole[30][9] * 4 * 3.1416 - 1) < 0.02);

    const phb_view part = {sizeof part, {8, 28, 5, 4}, {tile}, {sizeof tile[0]}, 0, 0, 0};
    phb_plan_info info = {.size = sizeof info};
    OK(phb_plan_describe(plan, &info));
    OK(phb_plan_source_of(plan, part.part, &from.part));
    CHECK(from.part.y == 28 - info.halo_y && strstr(info.json, "delay_rows"));
    from.planes[0] = &image[from.part.y][from.part.x];
    OK(phb_plan_run(plan, &from, &part, NULL));
    for (int i = 0; i < 20; ++i)
        CHECK(fabsf(tile[i / 5][i % 5] - whole[28 + i / 5][8 + i % 5]) < 1e-6);
    phb_plan_destroy(plan);
}

/// The taps move half of the light one pixel to the right.
static void test_a_psf_over_a_gap(void) {
    float taps[3] = {0, 1, 1};
    int16_t row[4] = {-100, -9999, 300, 500};
    phb_layout layout = {
        .size = sizeof layout, .width = 3, .height = 1, .pixels = PHB_GREY, .sample = PHB_F32};
    phb_view view = {
        .size = sizeof view, .part = {0, 0, 3, 1}, .planes = {taps}, .strides = {sizeof taps}};
    phb_kernel* psf;
    OK(phb_kernel_psf(&layout, &view, &psf));

    layout.width = view.part.width = 4;
    layout.sample = PHB_I16;
    layout.no_data = -9999;
    layout.has_no_data = 1;
    view.planes[0] = row;
    const phb_options options = {.size = sizeof options, .missing = PHB_MISSING_SKIP};
    phb_plan* plan;
    REFUSED(phb_plan_create(psf, &layout, NULL, &small, &plan), PHB_ERROR_ARGUMENT, "no radius");
    OK(phb_plan_create(psf, &layout, NULL, &options, &plan));
    OK(phb_plan_run(plan, &view, &view, NULL));
    CHECK(row[0] == -100 && row[1] == -9999 && row[2] == 300 && row[3] == 400);
    phb_plan_destroy(plan);
    phb_kernel_destroy(psf);

    const phb_aperture two_blades = {.size = sizeof two_blades, .blades = 2};
    REFUSED(phb_kernel_aperture(&two_blades, NULL, NULL, &psf), PHB_ERROR_ARGUMENT, "blades");
}

/// On the left the taps move the light to the right, and on the right to the left.
static void test_kernels_that_change_across_the_frame(void) {
    float taps[6] = {0, 0, 1, 1, 0, 0};
    float row[6] = {0, 2, 0, 0, 3, 0};
    const phb_layout layout = {
        .size = sizeof layout, .width = 6, .height = 1, .pixels = PHB_GREY, .sample = PHB_F32};
    phb_view view = {
        .size = sizeof view, .part = {0, 0, 6, 1}, .planes = {taps}, .strides = {sizeof taps}};
    phb_kernel* kernel;
    phb_plan* plan;
    REFUSED(phb_kernel_psf_grid(&layout, &view, 4, 1, &kernel), PHB_ERROR_KERNEL, "not divide");
    OK(phb_kernel_psf_grid(&layout, &view, 2, 1, &kernel));
    const phb_options options = {.size = sizeof options};
    OK(phb_plan_create(kernel, &layout, NULL, &options, &plan));
    view.planes[0] = row;
    OK(phb_plan_run(plan, &view, &view, NULL));
    CHECK(row[2] > 1.999 && row[2] < 2.001 && row[3] > 2.999 && row[3] < 3.001);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);

    phb_aberrations lens = {.size = sizeof lens, .cats_eye = 0.5, .fringe = 0.6};
    REFUSED(phb_kernel_with(disc, &lens, &kernel), PHB_ERROR_ARGUMENT, "fringe is 0.6");
    lens.fringe = 0.1;
    OK(phb_kernel_with(disc, &lens, &kernel));
    OK(phb_plan_create(kernel, &layout, NULL, &small, &plan));
    phb_plan_info info = {.size = sizeof info};
    OK(phb_plan_describe(plan, &info));
    CHECK(strstr(info.json, "cell passes") != NULL);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

int main(void) {
    OK(phb_kernel_named("disc", 0, &disc));
    test_kernels();
    test_bad_plans();
    test_memory_limits();
    test_tunings();
    test_misused_streams();
    test_frame_formats();
    test_wider_chroma();
    test_tiles();
    test_kernels_that_change_across_the_frame();
    test_a_psf_over_a_gap();
    phb_kernel_destroy(disc);
    return 0;
}
