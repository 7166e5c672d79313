// What a plan shares with its streams.
#pragma once

#include <memory>
#include <vector>

#include "engine/scheme.hpp"

namespace phasorblur::detail {

/// What a stream sets aside so that it can take any radius up to Options::max_radius.
///
/// Memory rises and falls with the radius as the planner changes its mind, so radii are surveyed
/// closely, and a margin is added to the most that any of them needs. Planning is repeatable, so
/// those radii are sure to fit, and the nearest can stand in for one that does not.
struct Reserve {
    std::vector<double> radii;    ///< Those surveyed, largest first. None if the radius is fixed.
    std::size_t table_bytes = 0;  ///< For a scheme's vectors.
    std::size_t work_bytes = 0;   ///< For strips during a frame, and for planning between frames.

    [[nodiscard]] double nearest(double radius) const;
};

class DeviceBlur;

struct Job {
    /// The arguments have been checked.
    Job(Kernel kernel, Layout layout, Options options);

    [[nodiscard]] Scheme scheme_at(double radius) const;

    Kernel kernel;
    Layout layout;
    Options options;
    Scheme scheme;           ///< At the options' radius.
    std::size_t tile_bytes;  ///< What run_tiles() allocates for the whole image.
    Reserve reserve;
    std::shared_ptr<const DeviceBlur> device;  ///< Null on the processor.
};

/// All that a Stream keeps, at any alignment.
std::size_t stream_bytes(const Job& job);

}  // namespace phasorblur::detail
