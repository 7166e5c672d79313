#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "phasorblur/export.hpp"
#include "phasorblur/image.hpp"
#include "phasorblur/kernel.hpp"
#include "phasorblur/tuning.hpp"

namespace phasorblur {

inline constexpr double max_aspect = 16;  ///< The least is its reciprocal.
inline constexpr double max_highlights = 1000;
inline constexpr double auto_grain = -1;
inline constexpr int max_threads = 1024;
/// The tolerances hold for floats whose greatest magnitude is at least this. Near 1e-32 no light is
/// left.
inline constexpr double least_peak = 1e-20;

/// What lies outside the image.
enum class Border {
    clamp,   ///< The nearest edge pixel.
    mirror,  ///< The reflection, with the edge pixel not repeated.
    zero,    ///< Transparent black.
    wrap_x,  ///< For panoramas: the far side to the left and right; clamp above and below.
    /// For textures: the far side in both directions. The first rows depend on the last, so a
    /// stream holds the whole image, as bytes() and delay_rows() show. Not for GPUs or an unknown
    /// height.
    wrap,
};

/// What becomes of samples that are NaN, infinite or Format::no_data.
enum class Missing {
    zero,  ///< They count as 0.
    /// Each sample becomes the weighted mean of those that are present, and missing ones stay
    /// missing. With Border::zero the outside is missing too. Not for YUV, GPUs or depth of field.
    skip,
};

struct Options {
    /// In pixels, vertically: where a disc falls to half height. 0 is the identity.
    double radius = 0;
    /// The kernel's width over its height. radius · aspect may not exceed max_radius either.
    double aspect = 1;
    Border border = Border::clamp;
    /// Runs every phasor at full resolution. Otherwise the plan takes the shortcuts that keep the
    /// response to a point within the kernel's ripple of that.
    bool exact = false;
    /// A clipped light counts as 1 + highlights times white. Flat areas stay unchanged.
    double highlights = 0;
    /// 1 starts no thread; 0 uses available_processors().
    int threads = 1;
    /// One of instruction_sets(), or empty for the best.
    std::string isa = {};
    /// Where the fastest plan's bytes() would be more, a leaner one runs. If none fits, the plan is
    /// refused.
    std::size_t max_bytes = std::numeric_limits<std::size_t>::max();
    /// If above 0, bytes(), halo() and delay_rows() allow for Stream::set_radius() up to this. Such
    /// a plan surveys the radii, and takes about a hundred times as long to make.
    double max_radius = 0;
    /// One of devices(). See docs/gpus.md for what a GPU takes.
    std::string device = "cpu";
    bool half_precision = false;  ///< Has no effect.
    /// Measurements that choose among plans within the same tolerance. They can change bytes() and
    /// delay_rows(), and `isa` and `max_bytes` override them.
    Tuning tuning = {};
    Missing missing = Missing::zero;
    /// Rounds integers without banding, by a pattern that is tied to the image's coordinates.
    bool dither = false;
    /// Works at a low rate, for speed. Discs keep their light, colour and size, but have a softer
    /// rim, which is outside the tolerance of other plans. Sharp pixels and flat colours stay as
    /// they are. It needs a known height and a radius, runs on the cpu, and has no tiles.
    bool live = false;
    /// For a stream of depth of field, from 0 to under 1. Where the picture stands still, this
    /// fraction of the last image's maps is kept. Where it moves, the new maps count at once.
    double steady = 0;
    /// In place of `radius`: a percentage of the image's longer side.
    double radius_percent = 0;
    /// As `highlights`, but only for clipped lights that are small beside the radius. It runs on
    /// the cpu, has no tiles, and adds about 1.5 radii to the delay.
    double lamps = 0;
    /// Puts back noise of this standard deviation, in 8-bit codes, as far as the blur takes it
    /// away; or, with auto_grain, as much as the image has. Each image of a stream gets a new
    /// pattern. It runs on the cpu, and has no tiles.
    double grain = 0;

    /// What `radius` or `radius_percent` comes to.
    [[nodiscard]] double radius_in(Point image_size) const {
        const int side = image_size.x > image_size.y ? image_size.x : image_size.y;
        return radius_percent != 0 ? radius_percent * side / 100 : radius;
    }
};

/// Two whole images in a GPU's own memory, which may be the same one. Their pixels are interleaved
/// and packed, and their sizes rounded up to 4 bytes.
struct DeviceFrames {
    std::uint64_t input = 0;  ///< A cl_mem or a CUdeviceptr.
    std::uint64_t output = 0;
    void* queue = nullptr;  ///< Their in-order cl_command_queue, or a CUstream.
};

/// Samples in a GPU's own memory, whose size is rounded up to 4 bytes. The three numbers are in
/// bytes, and are whole samples.
struct DevicePlane {
    std::uint64_t memory = 0;  ///< A cl_mem or a CUdeviceptr.
    std::size_t offset = 0;
    std::size_t pitch = 0;         ///< From row to row. 0 means packed.
    std::size_t pixel_stride = 0;  ///< 0 means packed.
};

/// A whole frame there. If `cr` has no memory, `cb` holds CbCr pairs, as in NV12 and P010.
struct DeviceView {
    DevicePlane pixels = {};  ///< Interleaved, or the luma of a Yuv frame.
    DevicePlane cb = {};
    DevicePlane cr = {};
};

/// What a run noticed.
struct Report {
    /// NaN and infinite input samples, which were missing. A tile reports those at its own pixels.
    std::int64_t non_finite_samples = 0;
    /// Whether the input had light, but no float as large as least_peak. A tile judges its source.
    bool too_faint = false;
};

namespace detail {
struct PlanState;
}

/// A checked and designed blur. Immutable: copies are cheap, and any threads may use one at once.
class PHASORBLUR_API Plan {
public:
    /// Throws Error if an argument is out of range.
    Plan(const Kernel& kernel, const Layout& layout, const Options& options);

    /// Blurs the whole image. `output` is either the same pixels as `input`, or apart from them.
    Report run(ConstView input, View output) const;  // NOLINT(modernize-use-nodiscard)

    /// Blurs one tile, giving what run() would give there. The origins are the views' top left
    /// pixels in the whole image. `input` must cover source_of() the tile, and lie apart from it.
    /// Yuv frames and live plans have no tiles.
    // NOLINTNEXTLINE(modernize-use-nodiscard)
    Report run_tile(ConstView input, Point input_origin, View output, Point output_origin) const;

    /// Blurs the whole image where it lies on the plan's GPU, with no copy, and waits for that.
    /// Each call allocates and frees its buffers, so for a run of frames use
    /// Stream::run_on_device().
    void run_on_device(const DeviceFrames& frames) const;

    /// The part of the image that a tile depends on: at most halo() more on each side, but the
    /// whole width or height where a border that wraps reaches round.
    [[nodiscard]] Rect source_of(Rect tile) const;

    /// How many columns and rows away an input pixel can be needed.
    [[nodiscard]] Point halo() const;
    /// All the memory of a Stream, and the most that run() or run_tile() allocates, on the host and
    /// on a GPU together. The plan's own tables, and the stacks of threads, are not counted.
    [[nodiscard]] std::size_t bytes() const;
    /// A stream can give row y once it has taken row y + delay_rows().
    [[nodiscard]] int delay_rows() const;
    /// The largest difference from the exact response to a point, relative to its peak. A live
    /// plan, or one with Aberrations, promises no such bound, and gives 1.
    [[nodiscard]] double expected_error() const;
    /// The instruction set that runs, or the language of a GPU's kernels.
    [[nodiscard]] std::string isa() const;
    [[nodiscard]] std::string device() const;
    /// All of the above and the stages, as JSON.
    [[nodiscard]] std::string explain() const;

    [[nodiscard]] const Layout& layout() const;

private:
    friend class Stream;
    std::shared_ptr<const detail::PlanState> state_;
};

/// The instruction sets that this build has and this processor runs, best first. On x86-64 they are
/// among "avx512", "avx2" and "baseline"; AArch64 has "neon", and ARMv7 "neon32".
PHASORBLUR_API std::vector<std::string> instruction_sets();

/// "cpu", and those of "opencl", "vulkan" and "cuda" that this build has and that find a device. It
/// loads their drivers.
PHASORBLUR_API std::vector<std::string> devices();

/// The processors that the process may run on, or fewer if its control group has a smaller quota
/// of their time. The quota is read once.
PHASORBLUR_API int available_processors();

/// The library's version, such as "0.2.0".
PHASORBLUR_API const char* version();

}  // namespace phasorblur
