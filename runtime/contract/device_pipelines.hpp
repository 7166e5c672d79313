// The contract between the generators and the runtime for GPUs: one table an API.
//
// Each API has its own copy of Halide's runtime, with every symbol prefixed by phasorblur_API_, so
// that it cannot merge with an application's. These pipelines check their arguments, and return
// other than 0 after calling the error handler.
#pragma once

struct halide_buffer_t;

namespace phasorblur::detail {

/// The outputs of one block of the passes, and the vertical taps that it applies at a time. With
/// those, a block needs 14 KiB of shared memory.
inline constexpr int device_tile_width = 32;
inline constexpr int device_tile_height = 32;
inline constexpr int device_chunk_taps = 48;

struct DevicePipelines {
    using Buffer = halide_buffer_t*;
    /// The arguments that describe a format, and then the buffers.
    template <typename... Buffers>
    using Convert = int(int log_bytes, int floating, int channels, int colours, int straight,
                        int curved, float white, float highlights, int width, Buffer curve,
                        Buffers...);
    using Resample = int(Buffer input, Buffer sources, Buffer weights, Buffer output);

    Convert<Buffer /*columns*/, Buffer /*rows*/, Buffer /*words*/, Buffer /*planes*/>* decode;
    Convert<Buffer /*planes*/, Buffer /*words*/>* encode;
    int (*passes)(Buffer padded, Buffer across, Buffer down, Buffer sums);
    Resample* resample_across;
    Resample* resample_down;
};

}  // namespace phasorblur::detail
