// Transposes arrays in Fortran order, and transposed views. The library works along rows, so it
// would miss the cache at every sample of these.
#pragma once

#include <cstdint>
#include <memory>

#include "phasorblur/stream.hpp"
#include "transpose.hpp"

namespace phasorblur::python {

/// Room for some of an array's rows, in which each channel has a line of its own.
class Band {
public:
    /// It allocates only if the array's columns are contiguous, pixel by pixel or channel by
    /// channel.
    Band(ConstView array, int channels, Sample sample)
        : channels_(channels), bytes_(bytes_of(sample)) {
        const bool by_pixel =
            array.row_stride == channels * bytes_ && array.channel_stride == bytes_;
        if ((!by_pixel && array.row_stride != bytes_) || std::min(array.width, array.height) < 16)
            return;
        planes_ = by_pixel ? 1 : channels;
        const std::ptrdiff_t pitch =
            (array.width * bytes_ + 63) / 128 * 128 + 64;  // An odd count of lines.
        const int rows = std::min(array.height, (by_pixel && channels > 1 ? 256 : 512) / bytes_);
        memory_.reset(new char[pitch * channels * rows + 63]);  // NOLINT(modernize-make-unique)
        char* aligned = memory_.get() + -reinterpret_cast<std::uintptr_t>(memory_.get()) % 64;
        view_ = {aligned, array.width, rows, bytes_, pitch * channels, pitch};
    }

    [[nodiscard]] bool is_needed() const { return memory_ != nullptr; }
    /// For as many of the array's first rows as fit.
    [[nodiscard]] View room_for(ConstView array) const {
        return view_.crop({0, 0, view_.width, std::min(array.height, view_.height)});
    }

    void pack(ConstView array) const { move<true>(array, room_for(array)); }
    void unpack(View array) const { move<false>(room_for(array), array); }

private:
    template <bool Packs>
    void move(ConstView from, View to) const {
        const auto transpose_plane = bytes_ == 1   ? transpose<std::uint8_t, Packs>
                                     : bytes_ == 2 ? transpose<std::uint16_t, Packs>
                                                   : transpose<std::uint32_t, Packs>;
        const int lines = channels_ / planes_;  // for each row of a plane
        for (int c = 0; c < planes_; ++c) {
            transpose_plane({static_cast<const char*>(from.data) + c * from.channel_stride,
                             Packs ? from.pixel_stride : from.row_stride / lines},
                            {static_cast<char*>(to.data) + c * to.channel_stride,
                             Packs ? to.row_stride / lines : to.pixel_stride},
                            from.width, std::min(from.height, to.height) * lines);
        }
    }

    int channels_;
    int bytes_;
    int planes_ = 1;
    std::unique_ptr<char[]> memory_;
    View view_;
};

/// As Plan::run, but a column-major array goes through a band of rows.
inline Report run_any(const Plan& plan, ConstView input, View output) {
    const Layout& layout = plan.layout();
    const Band in(input, layout.channels, layout.format.sample);
    const Band out(output, layout.channels, layout.output_format.value_or(layout.format).sample);
    if (!in.is_needed() && !out.is_needed()) return plan.run(input, output);

    Stream stream(plan);
    ConstView unpushed;
    while (output.height > 0) {
        const View room = out.is_needed() ? out.room_for(output) : output;
        for (int filled = 0; filled < room.height; filled += stream.pull(room.rows_from(filled))) {
            if (stream.rows_wanted() == 0) continue;
            if (unpushed.height == 0) {
                if (in.is_needed()) in.pack(input);
                unpushed = in.is_needed() ? ConstView(in.room_for(input)) : input;
                input = input.rows_from(unpushed.height);
            }
            unpushed = unpushed.rows_from(stream.push(unpushed));
        }
        if (out.is_needed()) out.unpack(output);
        output = output.rows_from(room.height);
    }
    return stream.report();
}

}  // namespace phasorblur::python
