// YUV frames in every packing, with padding that must stay untouched.
#pragma once

#include <catch2/catch.hpp>
#include <cstring>

#include "reference.hpp"

namespace phasorblur::video_test {

/// Android may space out its planes of chroma. Only 8-bit 4:2:2 can be packed.
enum class Packing { nv12, nv21, i420, spaced, packed };

inline Format yuv_format(int bits, int shift, Yuv yuv, Transfer transfer = Transfer::srgb()) {
    return {bits == 8 ? Sample::u8 : Sample::u16,
            Alpha::none,
            std::move(transfer),
            bits == 8 ? 16 : bits,
            shift,
            false,
            yuv};
}

/// A frame with padded rows, which may run upwards.
class Frame {
public:
    Frame(const Layout& layout, Packing packing, bool upwards = false) : format_(layout.format) {
        const int size = bytes_of(format_.sample);
        const std::ptrdiff_t pitch = (2 * layout.width + 7) * size;
        const int chroma_rows = (layout.height + cell().y - 1) / cell().y;
        bytes_.assign(pitch * (layout.height + 2 * chroma_rows), 0x5A);
        const std::ptrdiff_t stride = upwards ? -pitch : pitch;
        std::uint8_t* luma = upwards ? &bytes_.back() + 1 - pitch : bytes_.data();
        std::uint8_t* chroma = luma + stride * layout.height;
        view = packing == Packing::i420
                   ? View::i420(luma, stride, chroma, chroma + stride * chroma_rows, stride,
                                layout.width, layout.height, format_.sample)
                   : (packing == Packing::nv12 ? View::nv12 : View::nv21)(
                         luma, stride, chroma, stride, layout.width, layout.height, format_.sample);
        if (packing == Packing::spaced) {
            view = View::i420(luma, stride, chroma, chroma + stride * chroma_rows, stride,
                              layout.width, layout.height, format_.sample);
            view.chroma.pixel_stride *= 2;
        }
        if (packing == Packing::packed && cell().x > cell().y && size == 1)
            view = (upwards ? View::uyvy : View::yuyv)(luma, stride, layout.width, layout.height);
        view = view.subsampled(format_.yuv->subsampling);
    }
    Frame(const Frame&) = delete;
    Frame& operator=(const Frame&) = delete;
    ~Frame() = default;

    /// Coordinates are the plane's own.
    [[nodiscard]] int code(int plane, int x, int y) const {
        std::uint16_t word = 0;
        std::memcpy(&word, at(plane, x, y), format_.sample == Sample::u8 ? 1 : 2);
        return word % (1 << format_.shift) == 0 ? word >> format_.shift : -1000;
    }
    void set(int plane, int x, int y, int code) {
        const auto word = static_cast<std::uint16_t>(code << format_.shift);
        std::memcpy(at(plane, x, y), &word, format_.sample == Sample::u8 ? 1 : 2);
    }
    template <typename Visit>
    void each(Visit visit) const {
        for (int plane = 0; plane < 3; ++plane) {
            const Point step = plane == 0 ? Point{1, 1} : cell();
            for (int y = 0; y * step.y < view.height; ++y) {
                for (int x = 0; x * step.x < view.width; ++x) visit(plane, x, y);
            }
        }
    }
    [[nodiscard]] Point cell() const { return chroma_cell(format_.yuv->subsampling); }
    [[nodiscard]] int bits() const { return format_.sample == Sample::u8 ? 8 : format_.bits; }

    /// Noisy patches of any codes at all, so most lie outside the RGB cube.
    void scribble() {
        std::mt19937 random(1);
        each([&](int plane, int x, int y) {
            const int patch = (x / 13 * 5 + y / 9 * 3 + plane) * 89 % 224;
            set(plane, x, y,
                ((patch << bits()) + static_cast<int>(random() % (32 << bits()))) >> 8);
        });
    }

    /// The largest difference from wanted(plane, x, y). The padding must be as it was.
    template <typename Wanted>
    [[nodiscard]] double distance(Wanted wanted) const {
        double worst = 0;
        std::vector<std::uint8_t> padding = bytes_;
        each([&](int plane, int x, int y) {
            const double legal = std::clamp<double>(wanted(plane, x, y), 0, (1 << bits()) - 1);
            worst = std::max(worst, std::abs(code(plane, x, y) - legal));
            std::fill_n(&padding[at(plane, x, y) - bytes_.data()], bytes_of(format_.sample), 0x5A);
        });
        CHECK(std::count(padding.begin(), padding.end(), 0x5A) == std::ptrdiff_t(padding.size()));
        return worst;
    }
    [[nodiscard]] double distance_to(const Frame& other) const {
        return distance([&](int plane, int x, int y) { return other.code(plane, x, y); });
    }

    View view;

private:
    [[nodiscard]] std::uint8_t* at(int plane, int x, int y) const {
        if (plane == 0)
            return static_cast<std::uint8_t*>(view.data) + x * view.pixel_stride +
                   y * view.row_stride;
        const View::Chroma& chroma = view.chroma;
        return static_cast<std::uint8_t*>(chroma.data) + x * chroma.pixel_stride +
               y * chroma.row_stride + (plane - 1) * chroma.channel_stride;
    }

    Format format_;
    std::vector<std::uint8_t> bytes_;
};

}  // namespace phasorblur::video_test
