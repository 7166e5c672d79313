// How an image is blurred at one radius: a plan for each of its planes.
#pragma once

#include <optional>

#include "engine/strip_plan.hpp"
#include "pixels/converter.hpp"
#include "run/reach.hpp"

namespace phasorblur::detail {

struct PlanePlan {
    StripPlan blur;
    Converter converter;
    Point subsampling;           ///< The image's pixels to one of the plane's.
    Vector<Range> strips;        ///< The columns of a stream's strips.
    Separable device_taps = {};  ///< Only for a GPU, which makes its own tables from them.
};

/// Most images are one plane of all their channels. YUV that is filtered as it is stored is two.
struct ImagePlan {
    /// The arguments have been checked, and the threads are not 0. `radius` takes the place of the
    /// options' own. These plans are for a stream. If tiles have a faster method, their plan goes
    /// to `for_tiles`, unless that is null.
    ImagePlan(const Kernel& kernel, const Layout& layout, const Options& options, double radius,
              MemorySaving saving, std::optional<PlanePlan>* for_tiles = nullptr);

    /// The reach, with this many samples to spare in any plane that has a low rate.
    [[nodiscard]] Reach reach(int spare_samples = 0) const;
    [[nodiscard]] double error() const;

    Vector<PlanePlan> planes;  ///< The first has the image's size.
};

/// Where an image's view holds one of those planes.
template <typename Void>
BasicView<Void> plane_of(const BasicView<Void>& view, int plane) {
    return plane == 0 ? view : chroma_of(view);
}

}  // namespace phasorblur::detail
