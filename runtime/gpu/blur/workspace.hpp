// A queue, with all the buffers of one stream.
#pragma once

#include <memory>

#include "gpu/blur/buffer_sizes.hpp"
#include "gpu/queue.hpp"

namespace phasorblur::detail {

struct Workspace {
    struct Buffer {
        Handle handle = 0;
        std::size_t bytes = 0;
    };
    struct Plane {
        std::vector<Buffer> rings;  ///< By strip.
        std::array<Buffer, PlaneTables::count> tables;
    };

    /// `for_host` adds the bands that the host's pixels pass through.
    Workspace(std::unique_ptr<Queue> own_queue, const BufferSizes& sizes, bool for_host);

    /// Uploads those of an image's tables that are not there already.
    void hold(const std::shared_ptr<const ImageTables>& image_plan);

    std::unique_ptr<Queue> queue;
    std::array<Buffer, 2> scratch;
    std::array<Plane, 2> planes;
    Buffer input;
    Buffer output;
    std::shared_ptr<const ImageTables> held;
};

}  // namespace phasorblur::detail
