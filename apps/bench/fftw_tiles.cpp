// The fastest general convolution that we know of. Two real tiles share one complex transform, an
// even kernel's spectrum is real, and rows are padded so that columns do not share cache sets.
#include <fftw3.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "peers.hpp"

namespace phasorblur::bench {
namespace {

class OverlapSave {
public:
    OverlapSave(const Plane& taps, int tile)
        : half_(taps.width / 2),
          even_(std::equal(
              taps.samples.begin(), taps.samples.end(), taps.samples.rbegin(),
              [&](float a, float b) { return std::abs(a - b) * taps.samples.size() < 0.01; })),
          tile_(tile),
          pitch_(tile + 8),
          work_(fftwf_alloc_real(floats()), fftwf_free),
          forward_(transform(FFTW_FORWARD)),
          backward_(transform(FFTW_BACKWARD)),
          gains_(floats()),
          edges_{std::vector<float>(tile), std::vector<float>(tile)} {
        std::fill_n(work_.get(), floats(), 0.0F);
        const auto wrapped = [&](int tap) { return (half_ - tap + tile) % tile; };
        for (int i = 0; i < taps.width * taps.height; ++i) {
            work_row(wrapped(i / taps.width))[2 * wrapped(i % taps.width)] = taps.samples[i];
        }
        fftwf_execute(forward_.get());
        for (int i = 0; i < floats(); ++i)
            gains_[i] = work_.get()[even_ ? i / 2 * 2 : i] / static_cast<float>(tile * tile);
    }

    void run(const Plane& input, Plane& output) {
        const int across = (input.width + step() - 1) / step();
        const int count = across * ((input.height + step() - 1) / step());
        const auto corner = [&](int index) {
            return Corner{index % across * step(), index / across * step()};
        };
        for (int index = 0; index < count; index += 2) {
            const std::array pair = {corner(index), corner(std::min(index + 1, count - 1))};
            load(input, pair);
            fftwf_execute(forward_.get());
            multiply();
            fftwf_execute(backward_.get());
            for (int re_im = 0; re_im < 2; ++re_im) store(re_im, pair[re_im], output);
        }
    }

private:
    struct Corner {
        int x;
        int y;
    };
    using Transform = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;

    [[nodiscard]] int floats() const { return 2 * pitch_ * tile_; }
    [[nodiscard]] int step() const { return tile_ - 2 * half_; }
    [[nodiscard]] float* work_row(int y) const { return work_.get() + 2 * pitch_ * y; }

    [[nodiscard]] Transform transform(int sign) const {
        const std::array<fftwf_iodim, 2> shape = {{{tile_, pitch_, pitch_}, {tile_, 1, 1}}};
        auto* data = reinterpret_cast<fftwf_complex*>(work_.get());
        return {fftwf_plan_guru_dft(2, shape.data(), 0, nullptr, data, data, sign, FFTW_MEASURE),
                fftwf_destroy_plan};
    }

    void multiply() {
        float* __restrict work = work_.get();
        const float* __restrict gains = gains_.data();
        const int count = floats();
        if (even_) {
            std::transform(gains, gains + count, work, work, std::multiplies<>());
            return;
        }
        for (int i = 0; i < count; i += 2) {
            const float real = work[i] * gains[i] - work[i + 1] * gains[i + 1];
            work[i + 1] = work[i] * gains[i + 1] + work[i + 1] * gains[i];
            work[i] = real;
        }
    }

    /// A tile's row, straight from the image unless it hangs over the side.
    const float* tile_row(const Plane& input, Corner corner, int y,
                          std::vector<float>& edge) const {
        const float* row =
            &input.samples[std::size_t{1} * std::clamp(corner.y - half_ + y, 0, input.height - 1) *
                           input.width];
        const int left = corner.x - half_;
        const int first = std::max(left, 0);
        const int end = std::min(left + tile_, input.width);
        if (end - first == tile_) return row + left;
        const auto inside = std::fill_n(edge.begin(), first - left, row[0]);
        std::fill(std::copy(row + first, row + end, inside), edge.end(), row[input.width - 1]);
        return edge.data();
    }

    void load(const Plane& input, const std::array<Corner, 2>& pair) {
        for (int y = 0; y < tile_; ++y) {
            const float* __restrict real = tile_row(input, pair[0], y, edges_[0]);
            const float* __restrict imaginary = tile_row(input, pair[1], y, edges_[1]);
            float* __restrict to = work_row(y);
            for (int x = 0; x < tile_; ++x) {
                to[2 * x] = real[x];
                to[2 * x + 1] = imaginary[x];
            }
        }
    }

    void store(int re_im, Corner corner, Plane& output) const {
        const int width = std::min(step(), output.width - corner.x);
        for (int y = 0; y < std::min(step(), output.height - corner.y); ++y) {
            const float* __restrict from = work_row(y + half_) + 2 * half_ + re_im;
            float* __restrict to =
                &output.samples[std::size_t{1} * (corner.y + y) * output.width + corner.x];
            for (int x = 0; x < width; ++x) to[x] = from[2 * x];
        }
    }

    int half_;
    bool even_;
    int tile_;
    int pitch_;
    std::unique_ptr<float, decltype(&fftwf_free)> work_;
    Transform forward_;
    Transform backward_;
    std::vector<float> gains_;
    std::array<std::vector<float>, 2> edges_;
};

}  // namespace

std::function<void(const Plane&, Plane&)> fftw_tiles(const Plane& taps, int tile) {
    return [state = std::make_shared<OverlapSave>(taps, tile)](const Plane& input, Plane& output) {
        state->run(input, output);
    };
}

}  // namespace phasorblur::bench
