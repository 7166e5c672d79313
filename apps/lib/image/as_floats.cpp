#include "image/as_floats.hpp"

#include <cmath>
#include <utility>

#include "image/bytes.hpp"

namespace phasorblur::image {
namespace {

class FloatReader final : public Reader {
public:
    FloatReader(std::unique_ptr<Reader> stored, float scale)
        : stored_(std::move(stored)), scale_(scale), row_(untouched(stored_->info().row_bytes())) {
        info_ = stored_->info();
        storage_ = stored_->storage();
        storage_.maximum = 0;
        storage_.made_floats = !info_.is_float();
        info_.sample = Sample::f32;
        warnings_ = stored_->warnings();
        buffer_bytes_ = stored_->buffer_bytes();
        if (!info_.metadata.open_mask) return;
        mask_ = info_.metadata.open_mask();
        buffer_bytes_ += mask_->buffer_bytes();
    }

private:
    void decode(int /*y*/, std::byte* row) override {
        stored_->read_row(row_.get());
        warnings_ = stored_->warnings();
        const Sample sample = stored_->info().sample;
        const auto same = [](float value) { return value; };
        if (sample == Sample::u8) convert<std::uint8_t>(row, 255, same);
        if (sample == Sample::u16) convert<std::uint16_t>(row, 65535, same);
        if (sample == Sample::i16) convert<std::int16_t>(row, 32767, same);
        if (sample == Sample::f16) convert<std::uint16_t>(row, 1, float_of_half);
        if (sample == Sample::f32) convert<float>(row, 1, same);
        if (mask_) mark_masked(row);
    }

    template <typename Stored, typename Value>
    void convert(std::byte* row, float opaque, const Value& value_of) const {
        const std::size_t samples = info_.pixel_bytes() / sizeof(float);
        const auto no_data = static_cast<float>(info_.metadata.no_data.value_or(NAN));
        for (std::size_t i = 0; i < samples * info_.width; ++i) {
            const float value = value_of(load<Stored>(row_.get(), i));
            store(row, i, value == no_data ? NAN : value * scale_);
        }
        for (int x = 0; x < info_.width && info_.alpha != Alpha::none; ++x) {
            const std::size_t i = x * samples + info_.colours();
            store(row, i, value_of(load<Stored>(row_.get(), i)) / opaque);
        }
    }

    void mark_masked(std::byte* row) const {
        mask_->read_row(row_.get());
        const int samples = static_cast<int>(info_.pixel_bytes() / sizeof(float));
        for (int x = 0; x < info_.width; ++x, row += info_.pixel_bytes()) {
            if (row_[x] != std::byte{}) continue;
            for (int s = 0; s < samples; ++s) {
                if (s < info_.colours() || s >= info_.channels) store<float>(row, s, NAN);
            }
        }
    }

    std::unique_ptr<Reader> stored_;
    std::unique_ptr<Reader> mask_;
    float scale_;
    Memory row_;
};

}  // namespace

std::unique_ptr<Reader> as_floats(std::unique_ptr<Reader> stored, float scale) {
    return std::make_unique<FloatReader>(std::move(stored), scale);
}

}  // namespace phasorblur::image
