// CUDA's context and stream.
#include "gpu/back_ends.hpp"
#include "gpu/driver.hpp"

extern "C" const halide_device_interface_t* phasorblur_cuda_halide_cuda_device_interface();
extern "C" phasorblur::detail::BackEnd::ErrorHandler phasorblur_cuda_halide_set_error_handler(
    phasorblur::detail::BackEnd::ErrorHandler);

namespace phasorblur::detail {
namespace {

const Driver& driver() {
    static const Driver cuda("libcuda.so.1");
    return cuda;
}

/// That of the first device, which CUDA's runtime API uses too. Null if there is none.
void* primary_context() {
    static void* const context = [] {
        int device = 0;
        void* retained = nullptr;
        const bool found = driver().succeeds("cuInit", 0U) &&
                           driver().succeeds("cuDeviceGet", &device, 0) &&
                           driver().succeeds("cuDevicePrimaryCtxRetain", &retained, device);
        return found ? retained : nullptr;
    }();
    return context;
}

std::size_t size_of(std::uint64_t pointer) {
    constexpr int range_start = 11;
    constexpr int range_size = 12;
    std::uint64_t start = 0;
    std::size_t bytes = 0;
    const bool known = driver().succeeds("cuPointerGetAttribute", &start, range_start, pointer) &&
                       driver().succeeds("cuPointerGetAttribute", &bytes, range_size, pointer);
    return known ? start + bytes - pointer : 0;
}

void* callers_stream = nullptr;

}  // namespace

extern const DevicePipelines cuda_pipelines;
extern const BackEnd cuda_back_end = {"cuda",
                                      &cuda_pipelines,
                                      phasorblur_cuda_halide_cuda_device_interface,
                                      phasorblur_cuda_halide_set_error_handler,
                                      [] { return primary_context() != nullptr; },
                                      [](void* stream) { callers_stream = stream; },
                                      size_of};

// These replace the weak ones in Halide's runtime. The thread's current context comes first, so
// that a caller's pointers are valid in it.
extern "C" int phasorblur_cuda_halide_cuda_acquire_context(void* /*user*/, void** context,
                                                           bool create) {
    *context = nullptr;
    if (create && (!driver().succeeds("cuCtxGetCurrent", context) || *context == nullptr))
        *context = primary_context();
    return 0;
}

extern "C" int phasorblur_cuda_halide_cuda_release_context(void* /*user*/) {
    return 0;
}

extern "C" int phasorblur_cuda_halide_cuda_get_stream(void* /*user*/, void* /*context*/,
                                                      void** stream) {
    *stream = callers_stream;
    return 0;
}

}  // namespace phasorblur::detail
