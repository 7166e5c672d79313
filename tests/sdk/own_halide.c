// An application with a Halide pipeline and runtime of its own, whose hooks only that may reach.
#include <phasorblur/phasorblur.h>
#include <stdlib.h>

// From HalideRuntime.h, and the pipeline that sdk_test.py compiles.
struct dimension {
    int32_t min, extent, stride;
    uint32_t flags;
};
struct buffer {
    uint64_t device;
    const void* device_interface;
    void* host;
    uint64_t flags;
    uint8_t type_code, type_bits;
    uint16_t type_lanes;
    int32_t dimensions;
    struct dimension* dim;
    void* padding;
};
typedef void* (*halide_malloc_t)(void* context, size_t bytes);
halide_malloc_t halide_set_custom_malloc(halide_malloc_t hook);
void* halide_default_malloc(void* context, size_t bytes);
int odd_numbers(struct buffer* output);

static int halide_allocations;

static void* counted_malloc(void* context, size_t bytes) {
    ++halide_allocations;
    return halide_default_malloc(context, bytes);
}

static int own_pipeline_works(void) {
    int32_t numbers[100];
    struct dimension shape = {0, 100, 1, 0};
    struct buffer output = {
        .host = numbers, .type_bits = 32, .type_lanes = 1, .dimensions = 1, .dim = &shape};
    return odd_numbers(&output) == 0 && numbers[99] == 199;
}

static int blur_works(void) {
    static float image[9][9] = {[4][4] = 1};
    const phb_layout layout = {.size = sizeof layout, .width = 9, .height = 9, .sample = PHB_F32};
    const phb_options options = {.size = sizeof options, .radius = 3};
    const phb_view view = {
        .size = sizeof view, .part = {0, 0, 9, 9}, .planes = {image}, .strides = {sizeof image[0]}};
    phb_kernel* kernel;
    phb_plan* plan;
    return phb_kernel_named("disc", 0, &kernel) == PHB_OK &&
           phb_plan_create(kernel, &layout, NULL, &options, &plan) == PHB_OK &&
           phb_plan_run(plan, &view, &view, NULL) == PHB_OK && image[3][5] > 0.034 &&
           image[3][5] < 0.037;  // 1 / (9 pi)
}

int main(void) {
    halide_set_custom_malloc(counted_malloc);
    const int fine = own_pipeline_works() && halide_allocations == 1 && blur_works() &&
                     own_pipeline_works() && halide_allocations == 2;
    return fine ? EXIT_SUCCESS : EXIT_FAILURE;
}
