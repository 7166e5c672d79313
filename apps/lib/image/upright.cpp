#include "image/upright.hpp"

#include <cstring>
#include <utility>

#include "image/bytes.hpp"

namespace phasorblur::image {
namespace {

bool starts_from_right(int orientation) {
    return orientation == 2 || orientation == 3 || orientation >= 7;
}

bool starts_from_bottom(int orientation) {
    return orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
}

class UprightReader final : public Reader {
public:
    UprightReader(const io::InputFile& file, std::unique_ptr<Reader> stored, int orientation)
        : stored_(std::move(stored)),
          transposed_(swaps_axes(orientation)),
          from_right_(starts_from_right(orientation)),
          from_bottom_(starts_from_bottom(orientation)),
          rows_held_(transposed_ || from_bottom_ ? stored_->info().height : 1) {
        info_ = stored_->info();
        storage_ = stored_->storage();
        storage_.orientation = orientation;
        warnings_ = stored_->warnings();
        buffer_bytes_ = stored_->buffer_bytes() + 1.0 * rows_held_ * info_.row_bytes();
        if (!transposed_) return;
        set_size(file, info_.height, info_.width);
        if (auto& resolution = info_.metadata.resolution) std::swap(resolution->x, resolution->y);
    }

private:
    void decode(int y, std::byte* row) override {
        const Info& stored = stored_->info();
        if (y == 0 || rows_held_ < stored.height) {
            if (y == 0) pixels_ = untouched(rows_held_ * stored.row_bytes());
            for (int i = 0; i < rows_held_; ++i)
                stored_->read_row(&pixels_[i * stored.row_bytes()]);
            warnings_ = stored_->warnings();
        }
        const auto size = static_cast<std::ptrdiff_t>(stored.pixel_bytes());
        const auto pitch = static_cast<std::ptrdiff_t>(stored.row_bytes());
        // Where the upright image starts in the stored one, and the steps away from that corner.
        const std::byte* from = pixels_.get() + (from_right_ ? pitch - size : 0) +
                                (from_bottom_ ? (rows_held_ - 1) * pitch : 0);
        std::ptrdiff_t across = from_right_ ? -size : size;
        std::ptrdiff_t down = rows_held_ == 1 ? 0 : from_bottom_ ? -pitch : pitch;
        if (transposed_) std::swap(across, down);
        for (int x = 0; x < info_.width; ++x) {
            std::memcpy(row + x * size, from + (y * down + x * across), size);
        }
    }

    std::unique_ptr<Reader> stored_;
    bool transposed_;
    bool from_right_;
    bool from_bottom_;
    int rows_held_;
    Memory pixels_;
};

}  // namespace

std::unique_ptr<Reader> make_upright(const io::InputFile& file, std::unique_ptr<Reader> stored,
                                     int orientation) {
    if (orientation == 1) return stored;
    return std::make_unique<UprightReader>(file, std::move(stored), orientation);
}

std::array<double, 2> stored_point(int orientation, std::array<double, 2> upright) {
    auto [x, y] = upright;
    if (swaps_axes(orientation)) std::swap(x, y);
    return {starts_from_right(orientation) ? -x : x, starts_from_bottom(orientation) ? -y : y};
}

int combined_orientation(int first, int second) {
    constexpr std::array<double, 2> probe = {1, 2};  // No two orientations take it to one place.
    int both = 1;
    while (stored_point(both, probe) != stored_point(first, stored_point(second, probe))) ++both;
    return both;
}

int inverse_orientation(int orientation) {
    return orientation == 6 ? 8 : orientation == 8 ? 6 : orientation;
}

}  // namespace phasorblur::image
