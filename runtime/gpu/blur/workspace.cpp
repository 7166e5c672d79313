#include "gpu/blur/workspace.hpp"

#include <limits>
#include <utility>

namespace phasorblur::detail {

Workspace::Workspace(std::unique_ptr<Queue> own_queue, const BufferSizes& sizes, bool for_host)
    : queue(std::move(own_queue)) {
    if (sizes.largest() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
        throw Error(Error::Code::memory_limit, "the blur needs a buffer of more than 2 GiB");
    const auto allocate = [&](std::size_t bytes, Queue::Use use) {
        return Buffer{bytes > 0 ? queue->allocate(bytes, use) : 0, bytes};
    };
    for (std::size_t i = 0; i < 2; ++i) {
        scratch[i] = allocate(sizes.scratch[i], Queue::Use::work);
        for (int strip = 0; strip < sizes.strips; ++strip)
            planes[i].rings.push_back(allocate(sizes.planes[i].ring, Queue::Use::work));
        for (std::size_t k = 0; k < PlaneTables::count; ++k)
            planes[i].tables[k] = allocate(sizes.planes[i].tables[k], Queue::Use::upload);
    }
    if (!for_host) return;
    input = allocate(sizes.input, Queue::Use::upload);
    output = allocate(sizes.output, Queue::Use::download);
}

void Workspace::hold(const std::shared_ptr<const ImageTables>& image_plan) {
    if (image_plan == held) return;
    const std::shared_ptr<const ImageTables> before = std::exchange(held, nullptr);
    for (std::size_t i = 0; i < image_plan->planes.size(); ++i) {
        for (std::size_t k = 0; k < PlaneTables::count; ++k) {
            const std::vector<float>& values = image_plan->planes[i].tables[k].values;
            if (before && before->planes[i].tables[k].values == values) continue;
            queue->upload(planes[i].tables[k].handle, 0, values.data(),
                          values.size() * sizeof(float));
        }
    }
    held = image_plan;
}

}  // namespace phasorblur::detail
