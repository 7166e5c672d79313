// Blurs raw NV12 frames from standard input to standard output, a few rows at a time:
//
//     blur_nv12 WIDTH HEIGHT RADIUS <in.nv12 >out.nv12
#include <phasorblur/phasorblur.h>
#include <stdio.h>
#include <stdlib.h>

static void check(phb_status status) {
    if (status == PHB_OK) return;
    fprintf(stderr, "blur_nv12: %s: %s\n", phb_status_text(status), phb_last_error());
    exit(EXIT_FAILURE);
}

static phb_plan* make_plan(int width, int height, double radius) {
    const phb_layout layout = {.size = sizeof layout,
                               .width = width,
                               .height = height,
                               .pixels = PHB_NV12,
                               .matrix = PHB_BT709};
    const phb_options options = {.size = sizeof options, .radius = radius};
    phb_kernel* kernel;
    phb_plan* plan;
    check(phb_kernel_named("disc", 0, &kernel));
    check(phb_plan_create(kernel, &layout, NULL, &options, &plan));
    phb_kernel_destroy(kernel);
    return plan;
}

/// In place, with rows arriving 16 at a time, as they might from a sensor.
static void blur_frame(phb_stream* stream, const phb_view* frame) {
    phb_view arrived = *frame;
    arrived.part.height = 0;
    check(phb_stream_reset(stream));
    while (!phb_stream_done(stream)) {
        const int to_come = frame->part.height - arrived.part.height;
        arrived.part.height += to_come < 16 ? to_come : 16;
        int taken, given;
        do {
            check(phb_stream_push(stream, &arrived, &taken));
            check(phb_stream_pull(stream, frame, &given));
        } while (taken + given > 0 && !phb_stream_done(stream));
    }
}

int main(int argc, char** argv) {
    if (argc != 4) {
        fputs("usage: blur_nv12 WIDTH HEIGHT RADIUS <in.nv12 >out.nv12\n", stderr);
        return EXIT_FAILURE;
    }
    const int width = atoi(argv[1]);
    const int height = atoi(argv[2]);
    phb_plan* plan = make_plan(width, height, atof(argv[3]));

    // The stream lives in this memory, and allocates nothing.
    void* memory = malloc(phb_plan_bytes(plan));
    phb_stream* stream;
    check(phb_stream_create(plan, memory, phb_plan_bytes(plan), NULL, &stream));
    phb_plan_destroy(plan);

    const int chroma_stride = (width + 1) / 2 * 2;
    const size_t luma_bytes = (size_t)width * height;
    const size_t bytes = luma_bytes + (size_t)chroma_stride * (height - height / 2);
    uint8_t* pixels = malloc(bytes);
    if (pixels == NULL) check(PHB_ERROR_MEMORY);
    const phb_view frame = {.size = sizeof frame,
                            .part = {0, 0, width, height},
                            .planes = {pixels, pixels + luma_bytes},
                            .strides = {width, chroma_stride}};

    size_t got;
    while ((got = fread(pixels, 1, bytes, stdin)) == bytes) {
        blur_frame(stream, &frame);
        if (fwrite(pixels, 1, bytes, stdout) != bytes) break;
    }
    phb_stream_destroy(stream);
    free(memory);
    free(pixels);
    if (got == 0 && !ferror(stdin) && fflush(stdout) == 0) return EXIT_SUCCESS;
    fputs("blur_nv12: a frame could not be read or written whole\n", stderr);
    return EXIT_FAILURE;
}
