#include "engine/margins.hpp"

#include <algorithm>

namespace phasorblur::detail {

Margins::Margins(Range needed, Extent width)
    : needed_(needed),
      width_(width),
      decoded_(width.border == Border::wrap
                   ? Range{needed.begin, std::min(needed.end, needed.begin + width.size)}
                   : width.source_of(needed)) {}

Range Margins::padded() const {
    return hull(needed_, in_granules(decoded_));
}

void Margins::pad(const Ring& ring, Slot slot) const {
    const Index left = std::max<Index>(decoded_.begin - needed_.begin, 0);
    const Index right = std::max<Index>(needed_.end - decoded_.end, 0);
    const Index period = width_.period();
    for (int channel = 0; channel < ring.channels(); ++channel) {
        float* first = ring.at(decoded_.begin, slot, channel);
        float* last = ring.at(decoded_.end - 1, slot, channel);
        switch (width_.border) {
            case Border::clamp:
            case Border::zero:
                std::fill_n(first - left, left, width_.border == Border::clamp ? *first : 0.0F);
                std::fill_n(last + 1, right, width_.border == Border::clamp ? *last : 0.0F);
                break;
            case Border::mirror:
                for (Index i = 1; i <= left; ++i)
                    first[-i] = first[i < width_.size ? i : period - i];
                for (Index i = 1; i <= right; ++i)
                    last[i] = last[i < width_.size ? -i : i - period];
                break;
            case Border::wrap_x:
            case Border::wrap:
                for (Index i = 1; i <= right; ++i) last[i] = last[i - period];
                break;
        }
    }
}

}  // namespace phasorblur::detail
