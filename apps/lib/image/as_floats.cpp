#include "image/as_floats.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "image/bytes.hpp"

namespace phasorblur::image {
namespace {

class FloatReader final : public Reader {
public:
    FloatReader(std::unique_ptr<Reader> integers, float scale)
        : integers_(std::move(integers)),
          scale_(scale),
          row_(untouched(integers_->info().row_bytes())) {
        info_ = integers_->info();
        info_.sample = Sample::f32;
        storage_.orientation = integers_->storage().orientation;
        storage_.made_floats = true;
        warnings_ = integers_->warnings();
        buffer_bytes_ = integers_->buffer_bytes();
    }

private:
    void decode(int /*y*/, std::byte* row) override {
        integers_->read_row(row_.get());
        warnings_ = integers_->warnings();
        const Sample sample = integers_->info().sample;
        if (sample == Sample::u8) convert<std::uint8_t>(row);
        if (sample == Sample::u16) convert<std::uint16_t>(row);
        if (sample == Sample::i16) convert<std::int16_t>(row);
    }

    template <typename Integer>
    void convert(std::byte* row) const {
        const std::size_t samples = info_.pixel_bytes() / sizeof(float);
        const double no_data = info_.metadata.no_data.value_or(NAN);
        for (std::size_t i = 0; i < samples * info_.width; ++i) {
            const float value = load<Integer>(row_.get(), i);
            store(row, i, value == no_data ? NAN : value * scale_);
        }
        for (int x = 0; x < info_.width && info_.alpha != Alpha::none; ++x) {
            const std::size_t i = x * samples + info_.colours();
            store(row, i,
                  1.0F * load<Integer>(row_.get(), i) / std::numeric_limits<Integer>::max());
        }
    }

    std::unique_ptr<Reader> integers_;
    float scale_;
    Memory row_;
};

}  // namespace

std::unique_ptr<Reader> as_floats(std::unique_ptr<Reader> integers, float scale) {
    return std::make_unique<FloatReader>(std::move(integers), scale);
}

}  // namespace phasorblur::image
