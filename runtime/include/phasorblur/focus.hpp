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
    mask,       ///< How much of the pixel stays sharp: all at the top of FocusMap::scale.
};

/// Empty until it is given values.
struct MapRange {
    double least = std::numeric_limits<double>::infinity();
    double greatest = -std::numeric_limits<double>::infinity();

    [[nodiscard]] bool empty() const { return !(least <= greatest); }
};

enum class LensModel {
    thin,      ///< A real one, whose sensor moves back to focus.
    renderer,  ///< The sensor stays at the focal length, as in Blender's Cycles.
};

struct Lens {
    double focal_length = 0;  ///< In millimetres.
    double f_number = 0;
    double sensor_width = 36;  ///< In millimetres, across the image's width.
    /// The metres that a depth of 1 stands for, or the reciprocal metres of a disparity of 1.
    double map_unit = 1;
    LensModel model = LensModel::thin;
};

/// A mask of the subject that comes with a depth map, as on phones. The subject is sharp, with this
/// outline, and the rest is blurred by its depth. The fields are those of a FocusMap's mask.
struct Matte {
    int width = 0;
    int height = 0;
    Sample sample = Sample::f32;
    MapRange scale = {};
    bool inverted = false;
};

/// The whole map that a plan is for. It has one channel.
struct FocusMap {
    MapKind kind = MapKind::radius;
    /// Any size: it is stretched over the image.
    int width = 0;
    int height = 0;
    Sample sample = Sample::f32;
    /// The values to plan for; others count as the nearer end. A mask needs none.
    MapRange range = {};
    /// The disparity or depth that is sharp.
    double focus = 0;
    /// Converts disparity or depth to radii. Without one, Options::radius does.
    std::optional<Lens> lens = {};
    /// The values that the map could hold: a mask's black and white. If empty, it is 0 to 1 for
    /// floats, and an integer's whole range.
    MapRange scale = {};
    /// Inverts the values within `scale`. `range` and `focus` are still as stored.
    bool inverted = false;
    /// From 0 to under 1. A radius that would be the fraction u of the largest becomes the fraction
    /// max(0, u - sharp_zone) / (1 - sharp_zone), on both sides of the focus.
    double sharp_zone = 0;
    /// With one, a plan takes its rows as a third input. The map cannot be a mask too.
    std::optional<Matte> matte = {};

    /// Widens `range` to hold the values in `part`, which is any part of the map.
    PHASORBLUR_API void include(ConstView part);
    /// For video: updates the range from a MapSurvey of the next frame. The range ignores small
    /// changes and follows large ones over about 30 frames, so a noisy map does not make the blur
    /// pulse.
    PHASORBLUR_API void follow(const FocusMap& surveyed);
};

namespace detail {
struct FocusPlanState;
struct MapSurveyState;
}  // namespace detail

/// Signs that a map is not being read as it was meant.
struct MapDoubts {
    bool mask_off_scale = false;  ///< It never nears white, or goes far past: set its `scale`.
    bool little_blur = false;     ///< Nearly all of the picture stays sharp: is it `inverted`?
    bool lies_across = false;     ///< It is tall and the image wide, or the reverse.
};

/// Looks at a whole map, a few rows at a time, to find what to plan for.
class PHASORBLUR_API MapSurvey {
public:
    /// `focus_at` is the pixel of the image that is to be sharp.
    MapSurvey(const FocusMap& map, Point image_size, std::optional<Point> focus_at = {});
    MapSurvey(MapSurvey&& other) noexcept;
    MapSurvey& operator=(MapSurvey&& other) noexcept;
    MapSurvey(const MapSurvey&) = delete;
    MapSurvey& operator=(const MapSurvey&) = delete;
    ~MapSurvey();

    /// Takes the next rows, all of them.
    void add(ConstView rows);
    /// The same for the map's matte, before or after the map. This makes the focus the subject's
    /// median, unless there is a pixel to focus at. Without it, the focus stays as it was given.
    void add_matte(ConstView rows);

    /// Once all rows are in: the map, with the focus if one was asked for. Unless it had a range,
    /// it gets one that ignores outliers. A mask of zeros and ones gets a scale of 0 to 1, if each
    /// value forms a solid region. Throws Error if there are only holes.
    [[nodiscard]] FocusMap map() const;
    /// For a plan of map() with this Options::radius.
    [[nodiscard]] MapDoubts doubts(double radius) const;

private:
    std::unique_ptr<detail::MapSurveyState> state_;
};

/// A checked and designed depth of field. Immutable: copies are cheap, and any threads may use one
/// at once.
class PHASORBLUR_API FocusPlan {
public:
    /// Options::radius is the largest radius: where a mask is black, or at the end of the range
    /// that is farther from the focus. It must be 0 where a radius map or a lens gives the radii.
    /// With Options::max_radius, streams can refocus, and no pixel is blurred by more. The height
    /// must be known. Throws Error if an argument is out of range.
    FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
              const Options& options);

    /// Renders the whole image. `output` is either the same pixels as `input`, or apart from them,
    /// and is apart from `map`.
    Report run(ConstView input, ConstView map,
               View output) const;  // NOLINT(modernize-use-nodiscard)
    /// The same for a map that has a matte.
    Report run(ConstView input, ConstView map, ConstView matte,
               View output) const;  // NOLINT(modernize-use-nodiscard)

    /// All the memory of a FocusStream, or of run().
    [[nodiscard]] std::size_t bytes() const;
    /// A stream can give row y once it has taken row y + delay_rows(), and the maps as far.
    [[nodiscard]] int delay_rows() const;
    /// The above, the instruction set and the layers' radii, as JSON.
    [[nodiscard]] std::string explain() const;

    [[nodiscard]] const Layout& layout() const;
    [[nodiscard]] const FocusMap& map() const;
    /// The largest radius that the map's range and focus give.
    [[nodiscard]] double largest_radius() const;

private:
    friend class FocusStream;
    std::shared_ptr<const detail::FocusPlanState> state_;
};

/// As Stream, with the map and any matte as further inputs. Until done(), it always wants rows of
/// an input, or has some ready. It is fastest when each pull() takes all that is ready.
class PHASORBLUR_API FocusStream {
public:
    explicit FocusStream(const FocusPlan& plan);
    FocusStream(const FocusPlan& plan, const Pool& pool);
    FocusStream(const FocusPlan& plan, void* memory, std::size_t bytes, const Pool& pool = {});
    FocusStream(FocusStream&& other) noexcept;
    FocusStream& operator=(FocusStream&& other) noexcept;
    FocusStream(const FocusStream&) = delete;
    FocusStream& operator=(const FocusStream&) = delete;
    ~FocusStream();

    /// Each takes the next rows, as many as it wants, and returns how many. They are copied.
    [[nodiscard]] int push(ConstView rows);
    [[nodiscard]] int push_map(ConstView rows);
    [[nodiscard]] int push_matte(ConstView rows);
    /// Writes the next rows of the result, as many as are ready and fit, and returns how many.
    [[nodiscard]] int pull(View rows);
    /// Between images: renders a whole one, as FocusPlan::run() does.
    Report run(ConstView input, ConstView map, View output);
    Report run(ConstView input, ConstView map, ConstView matte, View output);

    [[nodiscard]] int rows_wanted() const;
    [[nodiscard]] int map_rows_wanted() const;
    [[nodiscard]] int matte_rows_wanted() const;
    [[nodiscard]] int rows_ready() const;
    /// Whether the last row has been pulled.
    [[nodiscard]] bool done() const;
    /// Covers the image's rows pushed so far.
    [[nodiscard]] Report report() const;

    /// Starts a new image and map with the same plan.
    void reset();
    /// Between images, if the plan has a max_radius: starts a new one as a plan of this map and
    /// Options::radius would. The map keeps its kind, size and sample, and so does its matte.
    void refocus(const FocusMap& map, double radius);
    /// As FocusPlan::delay_rows(), but at the present radius, and so no more.
    [[nodiscard]] int delay_rows() const;

private:
    std::unique_ptr<detail::StreamState, detail::EndStream> state_;
};

}  // namespace phasorblur
