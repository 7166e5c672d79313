// Portrait mode: a sharp person before a blurred room, for raw NV12 frames and a segmenter's masks.
//
//     portrait_nv12 WIDTH HEIGHT RADIUS MASKS <in.nv12 >out.nv12
//
// MASKS is a file or a pipe with 256 x 144 bytes for each frame, in which the person is white. The
// blur eases in over the first frames, as when the user switches it on.
#include <phasorblur/phasorblur.h>
#include <stdio.h>
#include <stdlib.h>

enum { mask_width = 256, mask_height = 144, easing_frames = 12 };

static void give_up(const char* cause) {
    fprintf(stderr, "portrait_nv12: %s\n", cause);
    exit(EXIT_FAILURE);
}

static void require(phb_status status) {
    if (status != PHB_OK) give_up(phb_last_error());
}

/// All that is ever allocated for the blur is `*memory`.
static phb_focus_stream* make_stream(int width, int height, const phb_map* map, double radius,
                                     void** memory) {
    const phb_layout layout = {
        .size = sizeof layout, .width = width, .height = height, .pixels = PHB_NV12};
    const phb_options options = {.size = sizeof options, .max_radius = radius};
    phb_focus_plan_info about = {.size = sizeof about};
    phb_kernel* kernel;
    phb_focus_plan* plan;
    phb_focus_stream* stream;
    require(phb_kernel_named("disc", 0, &kernel));
    require(phb_focus_plan_create(kernel, &layout, NULL, map, &options, &plan));
    require(phb_focus_plan_describe(plan, &about));
    *memory = malloc(about.bytes);
    require(phb_focus_stream_create_in(plan, *memory, about.bytes, NULL, &stream));
    phb_focus_plan_destroy(plan);
    phb_kernel_destroy(kernel);
    return stream;
}

int main(int argc, char** argv) {
    if (argc != 5) give_up("give WIDTH HEIGHT RADIUS MASKS <in.nv12 >out.nv12");
    const int width = atoi(argv[1]);
    const int height = atoi(argv[2]);
    const double radius = atof(argv[3]);
    FILE* masks = fopen(argv[4], "rb");
    if (masks == NULL) give_up("the masks cannot be opened");

    const phb_map map = {
        .size = sizeof map, .kind = PHB_MAP_MASK, .width = mask_width, .height = mask_height};
    void* memory;
    phb_focus_stream* stream = make_stream(width, height, &map, radius, &memory);

    static uint8_t values[mask_height][mask_width];
    const phb_view mask = {.size = sizeof mask,
                           .part = {0, 0, mask_width, mask_height},
                           .planes = {values},
                           .strides = {mask_width}};
    const int chroma_stride = (width + 1) / 2 * 2;
    const size_t luma_bytes = (size_t)width * height;
    const size_t bytes = luma_bytes + (size_t)chroma_stride * (height - height / 2);
    uint8_t* pixels = malloc(bytes);
    if (pixels == NULL) give_up("there is no memory for a frame");
    const phb_view frame = {.size = sizeof frame,
                            .part = {0, 0, width, height},
                            .planes = {pixels, pixels + luma_bytes},
                            .strides = {width, chroma_stride}};

    size_t got;
    for (int eased = 0; (got = fread(pixels, 1, bytes, stdin)) == bytes;) {
        if (fread(values, sizeof values, 1, masks) != 1) give_up("the masks end before the video");
        if (eased < easing_frames)
            require(
                phb_focus_stream_refocus(stream, &map, radius * (++eased / (double)easing_frames)));
        require(phb_focus_stream_run(stream, &frame, &mask, &frame));
        if (fwrite(pixels, 1, bytes, stdout) != bytes) break;
    }
    if (got != 0 || ferror(stdin) || fflush(stdout) != 0)
        give_up("a frame could not be read or written whole");
    phb_focus_stream_destroy(stream);
    free(memory);
    free(pixels);
    return fclose(masks);
}
