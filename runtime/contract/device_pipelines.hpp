// The contract between the generators and the runtime for GPUs: one table an API.
//
// A pipeline touches no device and checks nothing. It only fills in the Launch that it is given
// first, which the runtime then sends to a queue. So none of Halide's runtime is linked.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

struct halide_buffer_t;

namespace phasorblur::detail {

/// The outputs of one work group of the passes, and the vertical taps that it applies at a time.
/// With those, a work group needs 14 KiB of shared memory.
inline constexpr int device_tile_width = 32;
inline constexpr int device_tile_height = 32;
inline constexpr int device_chunk_taps = 48;

/// A kernel takes its buffers, and then its scalars.
struct Launch {
    static constexpr int most_buffers = 4;
    static constexpr int most_scalars = 64;

    std::array<std::uint64_t, most_buffers> buffers;
    std::array<std::uint32_t, most_scalars> scalars;
    std::array<std::uint32_t, 3> work_groups;
    std::array<std::uint32_t, 3> threads;
    std::uint32_t shared_bytes;
    std::uint32_t buffer_count;
    std::uint32_t scalar_count;
    std::uint32_t kernel;  ///< Its index in DevicePipelines::kernels.
};

struct DeviceKernel {
    const char* entry;
    const void* code;  ///< OpenCL C or PTX, followed by a 0; or SPIR-V.
    std::size_t bytes;
};

/// generators/gpu says what the arguments mean.
struct DevicePipelines {
    using Buffer = halide_buffer_t*;
    static constexpr int kernel_count = 7;

    template <typename... Rest>
    using Pipeline = int(void* launch, Rest...);
    template <typename... Rest>
    using Bordered =
        Pipeline<int /*low*/, int /*high*/, int /*period*/, int /*least*/, int /*most*/, Rest...>;
    using Convert = Pipeline<int /*colours*/, int /*straight*/, int /*curved*/, int /*mixes*/,
                             float /*white*/, float /*highlights*/, int /*first_row*/,
                             Buffer /*curve*/, Buffer /*matrix*/, Buffer /*input*/, Buffer>;
    using Resample = Bordered<int /*phase*/, int /*step*/, int /*first_row*/, Buffer /*weights*/,
                              Buffer /*input*/, Buffer>;

    Bordered<int /*first*/, int /*pitch*/, int /*step*/, int /*cell_x*/, int /*cell_y*/,
             int /*log_bytes*/, int /*floating*/, float /*scale*/, float /*bias*/,
             int /*first_channel*/, int /*channels*/, Buffer /*words*/, Buffer>* unpack;
    Convert* to_light;
    Resample* resample_across;
    Resample* resample_down;
    Pipeline<Buffer /*padded*/, Buffer /*across*/, Buffer /*down*/, Buffer>* passes;
    Convert* from_light;
    Pipeline<int /*first*/, int /*pitch*/, int /*step*/, int /*cell_x*/, int /*cell_y*/,
             int /*log_bytes*/, int /*floating*/, float /*scale*/, float /*bias*/,
             int /*first_channel*/, int /*channels*/, float /*largest*/, int /*shift*/,
             Buffer /*planes*/, Buffer /*before*/, Buffer>* pack;

    std::array<DeviceKernel, kernel_count> kernels;
};

}  // namespace phasorblur::detail
