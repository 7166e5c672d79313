// Depth of field through the C interface.
#include <string.h>

#include "check.h"

enum { width = 80, height = 200 };

static uint8_t sharp[height][width];
static uint8_t whole[height][width];
static uint8_t streamed[height][width];
static uint16_t millimetres[height][width];

static phb_view rows_of(void* image, int sample_bytes, int first, int count) {
    const phb_view view = {.size = sizeof view,
                           .part = {0, first, width, count},
                           .planes = {(char*)image + first * width * sample_bytes},
                           .strides = {width * sample_bytes}};
    return view;
}

static void check_survey(const phb_layout* layout, const phb_view* depths) {
    const phb_map unseen = {.size = sizeof unseen,
                            .kind = PHB_MAP_DEPTH,
                            .width = width,
                            .height = height,
                            .sample = PHB_U16};
    const int in_a_hole[2] = {60, 7};
    const int outside[2] = {width, 7};
    int doubts = -1;
    phb_map map = unseen;
    millimetres[3][3] = 50;  // A speck.
    CHECK(phb_map_survey(&map, depths, layout, outside, 8, &doubts) == PHB_ERROR_ARGUMENT);
    OK(phb_map_survey(&map, depths, layout, in_a_hole, 8, &doubts));
    CHECK(map.has_range && map.least == 1000 && map.greatest == 9000 && map.focus == 9000);
    CHECK(doubts == 0);
    millimetres[3][3] = 1000;

    map = unseen;
    map.kind = PHB_MAP_MASK;
    OK(phb_map_survey(&map, depths, layout, NULL, 8, &doubts));
    CHECK(doubts == PHB_DOUBT_MASK_OFF_SCALE);
    map.scale_greatest = 9000;
    OK(phb_map_survey(&map, depths, layout, NULL, 8, &doubts));
    CHECK(doubts == 0);
}

static void check_matte(const phb_layout* layout, const phb_view* input, const phb_view* depths) {
    static uint8_t subject[height][width];
    for (int y = 0; y < height; ++y) memset(subject[y], 255, 20);
    const phb_view mask = rows_of(subject, 1, 0, height);
    const phb_map matte = {.size = sizeof matte,
                           .kind = PHB_MAP_MASK,
                           .width = width,
                           .height = height,
                           .sample = PHB_U8};
    phb_map map = {.size = sizeof map,
                   .kind = PHB_MAP_DEPTH,
                   .width = width,
                   .height = height,
                   .sample = PHB_U16,
                   .sharp_zone = 0.1,
                   .matte = &matte};
    OK(phb_map_survey_subject(&map, depths, &mask, layout, 8, NULL));
    CHECK(map.focus == 1000);

    // With the wall in focus, the rest of the near depth is blurred, but not the subject.
    map.focus = 9000;
    const phb_options options = {.size = sizeof options, .radius = 4};
    phb_kernel* kernel = NULL;
    phb_focus_plan* plan = NULL;
    phb_focus_stream* stream = NULL;
    OK(phb_kernel_named("disc", 0, &kernel));
    OK(phb_focus_plan_create(kernel, layout, NULL, &map, &options, &plan));
    OK(phb_focus_stream_create(plan, &stream));
    const phb_view output = rows_of(whole, 1, 0, height);
    CHECK(phb_focus_stream_run(stream, input, depths, &output) == PHB_ERROR_ARGUMENT);
    OK(phb_focus_stream_run_with_matte(stream, input, depths, &mask, &output));
    CHECK(memcmp(whole[99], sharp[99], 14) == 0 && memcmp(&whole[99][40], &sharp[99][40], 10) == 0);
    CHECK(abs(whole[99][25] - 100) <= 20);

    const phb_view rows = rows_of(streamed, 1, 0, height);
    OK(phb_focus_stream_reset(stream));
    while (!phb_focus_stream_done(stream)) {
        OK(phb_focus_stream_push(stream, input, NULL));
        OK(phb_focus_stream_push_map(stream, depths, NULL));
        OK(phb_focus_stream_push_matte(stream, &mask, NULL));
        OK(phb_focus_stream_pull(stream, &rows, NULL));
    }
    phb_focus_stream_info info = {.size = sizeof info};
    OK(phb_focus_stream_describe(stream, &info));
    CHECK(info.matte_rows_taken == height && info.matte_rows_wanted == 0);
    CHECK(memcmp(streamed, whole, sizeof whole) == 0);
    phb_focus_stream_destroy(stream);
    phb_focus_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

int main(void) {
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            sharp[y][x] = (x + y) % 2 == 0 ? 200 : 0;
            millimetres[y][x] = x < 30 ? 1000 : x == 60 ? 0 : 9000;
        }
    }
    const phb_view input = rows_of(sharp, 1, 0, height);
    const phb_view depths = rows_of(millimetres, 2, 0, height);
    const phb_layout layout = {
        .size = sizeof layout, .width = width, .height = height, .transfer = PHB_TRANSFER_LINEAR};
    const phb_options options = {.size = sizeof options};
    phb_map map = {.size = sizeof map,
                   .kind = PHB_MAP_DEPTH,
                   .width = width,
                   .height = height,
                   .sample = PHB_U16,
                   .focus = 1000,
                   .focal_length = 135,
                   .f_number = 2,
                   .map_unit = 0.001};
    check_survey(&layout, &depths);
    check_matte(&layout, &input, &depths);
    phb_kernel* kernel = NULL;
    phb_focus_plan* plan = NULL;
    OK(phb_kernel_named("disc", 0, &kernel));
    CHECK(phb_focus_plan_create(kernel, &layout, NULL, &map, &options, &plan) ==
          PHB_ERROR_ARGUMENT);
    CHECK(plan == NULL && strstr(phb_last_error(), "range") != NULL);
    OK(phb_map_include(&map, &depths));
    CHECK(map.has_range && map.least == 1000 && map.greatest == 9000);

    OK(phb_focus_plan_create(kernel, &layout, NULL, &map, &options, &plan));
    phb_focus_plan_info about = {.size = sizeof about};
    OK(phb_focus_plan_describe(plan, &about));
    CHECK(about.bytes > 0 && strstr(about.json, "layer_radii") != NULL);
    const phb_view output = rows_of(whole, 1, 0, height);
    CHECK(phb_focus_plan_run(plan, &input, NULL, &output, NULL) == PHB_ERROR_ARGUMENT);
    OK(phb_focus_plan_run(plan, &input, &depths, &output, NULL));
    CHECK(memcmp(whole[99], sharp[99], 30) == 0);
    CHECK(abs(whole[99][60] - 100) <= 1);

    phb_focus_stream* stream = NULL;
    OK(phb_focus_stream_create(plan, &stream));
    phb_focus_plan_destroy(plan);
    phb_kernel_destroy(kernel);
    const phb_view late = rows_of(sharp, 1, 5, 1);
    CHECK(phb_focus_stream_push(stream, &late, NULL) == PHB_ERROR_STATE);
    OK(phb_focus_stream_push(stream, &input, NULL));
    OK(phb_focus_stream_reset(stream));
    phb_focus_stream_info info = {.size = sizeof info};
    while (!phb_focus_stream_done(stream)) {
        OK(phb_focus_stream_push(stream, &input, NULL));
        OK(phb_focus_stream_push_map(stream, &depths, NULL));
        OK(phb_focus_stream_describe(stream, &info));
        const phb_view ready = rows_of(streamed, 1, info.rows_given, info.rows_ready);
        int count = 0;
        OK(phb_focus_stream_pull(stream, &ready, &count));
        CHECK(count == info.rows_ready);
    }
    CHECK(info.rows_taken == height && info.map_rows_taken == height);
    CHECK(memcmp(streamed, whole, sizeof whole) == 0);
    phb_focus_stream_destroy(stream);
    return 0;
}
