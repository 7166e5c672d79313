/// Depth of field: a blur whose radius follows a map.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "phasorblur/export.hpp"
#include "phasorblur/image.hpp"
#include "phasorblur/kernel.hpp"
#include "phasorblur/plan.hpp"
#include "phasorblur/stream.hpp"

namespace phasorblur {

/// What a map's values mean. They are taken as stored, with no transfer curve, so an 8-bit 200 is
/// 200. NaN and infinities are holes, which are filled from the farther side.
enum class MapKind {
    radius,     ///< The blur's radius in pixels, negative in front of the focus.
    disparity,  ///< In proportion to 1 / distance, so larger is nearer.
    depth,      ///< In proportion to distance. Zero and less are holes too.
    mask,       ///< How much of the pixel stays sharp: all at 1, or at an integer's full scale.
};

/// Empty until it is given values.
struct MapRange {
    double least = std::numeric_limits<double>::infinity();
    double greatest = -std::numeric_limits<double>::infinity();

    [[nodiscard]] bool empty() const { return !(least <= greatest); }
};

/// A thin lens.
struct Lens {
    double focal_length = 0;  ///< In millimetres.
    double f_number = 0;
    double sensor_width = 36;  ///< In millimetres, across the image's width.
    /// The metres that a depth of 1 stands for, or the reciprocal metres of a disparity of 1.
    double map_unit = 1;
};

/// The whole map that a plan is for. It has one channel.
struct FocusMap {
    MapKind kind = MapKind::radius;
    /// The image's size, or less in the same proportions. A small map is enlarged along the
    /// image's edges.
    int width = 0;
    int height = 0;
    Sample sample = Sample::f32;
    /// The values to plan for; others count as the nearer end. A mask needs none.
    MapRange range = {};
    /// The disparity or depth that is sharp.
    double focus = 0;
    /// Turns disparity or depth into radii. Without one, Options::radius does.
    std::optional<Lens> lens = {};

    /// Widens `range` to hold the values in `part`, which is any part of the map.
    PHASORBLUR_API void include(ConstView part);
};

namespace detail {
struct FocusPlanState;
}

/// A checked and designed depth of field. Immutable: copies are cheap, and any threads may use one
/// at once.
class PHASORBLUR_API FocusPlan {
public:
    /// Options::radius is the largest radius: where a mask is black, or at the end of the range
    /// that is farther from the focus. It must be 0 where a radius map or a lens gives the radii.
    /// The height must be known, and the pixels not Yuv. Throws Error if an argument is out of
    /// range.
    FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
              const Options& options);

    /// Renders the whole image. `output` is either the same pixels as `input`, or apart from them,
    /// and is apart from `map`.
    Report run(ConstView input, ConstView map,
               View output) const;  // NOLINT(modernize-use-nodiscard)

    /// All the memory of a FocusStream, or of run(). What belongs to a depth that the picture
    /// lacks is never touched.
    [[nodiscard]] std::size_t bytes() const;
    /// A stream can give row y once it has taken row y + delay_rows(), and the map as far.
    [[nodiscard]] int delay_rows() const;
    /// The above, the instruction set and the layers' radii, as JSON.
    [[nodiscard]] std::string explain() const;

    [[nodiscard]] const Layout& layout() const;
    [[nodiscard]] const FocusMap& map() const;

private:
    friend class FocusStream;
    std::shared_ptr<const detail::FocusPlanState> state_;
};

/// As Stream, with the map as a second input. Until done(), it always wants rows of the image or of
/// the map, or has some ready. It is quickest when each pull() takes all that is ready.
class PHASORBLUR_API FocusStream {
public:
    explicit FocusStream(const FocusPlan& plan);
    FocusStream(FocusStream&& other) noexcept;
    FocusStream& operator=(FocusStream&& other) noexcept;
    FocusStream(const FocusStream&) = delete;
    FocusStream& operator=(const FocusStream&) = delete;
    ~FocusStream();

    /// Each takes the next rows, as many as it wants, and returns how many. They are copied.
    [[nodiscard]] int push(ConstView rows);
    [[nodiscard]] int push_map(ConstView rows);
    /// Writes the next rows of the result, as many as are ready and fit, and returns how many.
    [[nodiscard]] int pull(View rows);

    [[nodiscard]] int rows_wanted() const;
    [[nodiscard]] int map_rows_wanted() const;
    [[nodiscard]] int rows_ready() const;
    /// Whether the last row has been pulled.
    [[nodiscard]] bool done() const;
    /// Covers the image's rows pushed so far.
    [[nodiscard]] Report report() const;

    /// Starts a new image and map with the same plan.
    void reset();

private:
    friend class FocusPlan;
    std::unique_ptr<detail::StreamState, detail::EndStream> state_;
};

}  // namespace phasorblur
