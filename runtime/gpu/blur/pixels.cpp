#include "gpu/blur/pixels.hpp"

#include <cmath>
#include <cstring>
#include <limits>

#include "base/checks.hpp"
#include "pixels/yuv.hpp"

namespace phasorblur::detail {
namespace {

bool has_chroma(const Format& format, int channels) {
    return format.yuv && channels == 3;
}

std::size_t whole_words(std::size_t bytes) {
    return (bytes + 3) / 4 * 4;
}

PitchedPlane locate_plane(const std::string& name, DevicePlane plane, Point cell, int channels,
                          const Format& format, const Layout& layout, const Queue& queue) {
    const std::size_t size = bytes_of(format.sample);
    const auto columns = static_cast<double>(ceil_divide(layout.width, cell.x));
    const auto rows = static_cast<double>(ceil_divide(layout.height, cell.y));
    if (plane.pixel_stride == 0) plane.pixel_stride = channels * size;
    const auto step = static_cast<double>(plane.pixel_stride);
    const double row_bytes = (columns - 1) * step + static_cast<double>(channels * size);
    const double pitch = plane.pitch != 0 ? static_cast<double>(plane.pitch) : columns * step;
    if (plane.pixel_stride < channels * size || pitch < row_bytes)
        refuse(name + ": the pitch or the pixel stride is too small, so samples overlap");

    const Queue::Memory memory = plane.memory != 0 ? queue.locate(plane.memory) : Queue::Memory{};
    if (((memory.offset + plane.offset) | plane.pitch | plane.pixel_stride) % size != 0)
        refuse(name + ": the offset, the pitch and the pixel stride must be whole samples");
    const double first = static_cast<double>(memory.offset) + static_cast<double>(plane.offset);
    const double needed = std::ceil((first + (rows - 1) * pitch + row_bytes) / 4) * 4;
    // A thread may look a little way past the last row.
    constexpr int overrun_bytes = 1024;
    if (needed + pitch + overrun_bytes > std::numeric_limits<int>::max())
        throw Error(Error::Code::memory_limit,
                    name + ": a plane must end within 2 GiB of its memory's start");
    if (needed > static_cast<double>(memory.bytes)) {
        refuse(name + ": a frame needs " + to_text(needed) + " bytes, but has " +
               std::to_string(memory.bytes));
    }
    const auto samples = [&](double bytes) {
        return static_cast<int>(bytes / static_cast<double>(size));
    };
    return {memory.words,
            static_cast<int>(needed / 4),
            samples(first),
            samples(pitch),
            samples(std::min(step, pitch)),
            channels,
            cell};
}

template <std::size_t size>
void copy_scattered(ConstView from, View to, int channels) {
    for (int c = 0; c < channels; ++c) {
        const char* source = static_cast<const char*>(from.data) + c * from.channel_stride;
        char* target = static_cast<char*>(to.data) + c * to.channel_stride;
        for (int x = 0; x < from.width; ++x)
            std::memcpy(target + x * to.pixel_stride, source + x * from.pixel_stride, size);
    }
}

void copy_rows(ConstView from, View to, int rows, int channels, Sample sample) {
    const std::ptrdiff_t size = bytes_of(sample);
    const auto is_packed = [&](ConstView view) {
        return view.pixel_stride == size * channels &&
               (channels == 1 || view.channel_stride == size);
    };
    const auto scattered = size == 1   ? copy_scattered<1>
                           : size == 2 ? copy_scattered<2>
                                       : copy_scattered<4>;
    for (int y = 0; y < rows; ++y) {
        if (is_packed(from) && is_packed(to)) {
            std::memcpy(to.rows_from(y).data, from.rows_from(y).data,
                        from.width * from.pixel_stride);
        } else {
            scattered(from.rows_from(y), to.rows_from(y), channels);
        }
    }
}

}  // namespace

DevicePixels locate_frame(const char* name, const DeviceView& view, const Format& format,
                          const Layout& layout, const Queue& queue) {
    DevicePixels pixels{{}, {0, layout.width}, 0};
    const auto add = [&](const char* suffix, const DevicePlane& plane, Point cell, int channels) {
        pixels.planes.push_back(
            locate_plane(std::string(name) + suffix, plane, cell, channels, format, layout, queue));
    };
    const bool has_planes = has_chroma(format, layout.channels);
    add("", view.pixels, {1, 1}, has_planes ? 1 : layout.channels);
    if (!has_planes) return pixels;

    DevicePlane cb = view.cb;
    DevicePlane cr = view.cr;
    if (cr.memory == 0) {
        if (cb.pixel_stride == 0) cb.pixel_stride = 2 * bytes_of(format.sample);
        cr = cb;
        cr.offset += bytes_of(format.sample);
    }
    add("'s Cb", cb, chroma_cell(format.yuv->subsampling), 1);
    add("'s Cr", cr, chroma_cell(format.yuv->subsampling), 1);
    return pixels;
}

Staging::Staging(const Format& format, int channels, int width, int rows)
    : sample_(format.sample),
      channels_(has_chroma(format, channels) ? 1 : channels),
      width_(width),
      pitch_(std::size_t{1} * width * channels_ * bytes_of(sample_)),
      chroma_offset_(whole_words(pitch_ * rows)) {
    if (has_chroma(format, channels)) {
        subsampling_ = format.yuv->subsampling;
        cell_ = chroma_cell(subsampling_);
        chroma_pitch_ = ceil_divide(width, cell_.x) * 2 * bytes_of(sample_);
    }
    bytes_ = whole_words(chroma_offset_ + chroma_pitch_ * ceil_divide(rows, cell_.y));
}

DevicePixels Staging::on_device(Handle words, Point origin) const {
    const auto word_count = static_cast<int>(bytes_ / 4);
    const auto samples = [&](std::size_t bytes) {
        return static_cast<int>(bytes / bytes_of(sample_));
    };
    DevicePixels pixels{{{words, word_count, 0, samples(pitch_), channels_, channels_, {1, 1}}},
                        {origin.x, Index{origin.x} + width_},
                        origin.y};
    for (int i = 0; i < 2 && chroma_pitch_ > 0; ++i)
        pixels.planes.push_back(
            {words, word_count, samples(chroma_offset_) + i, samples(chroma_pitch_), 2, 1, cell_});
    return pixels;
}

View Staging::on_host(std::byte* memory, int at, int rows) const {
    const View band = chroma_pitch_ == 0
                          ? View::interleaved(memory, width_, at + rows, channels_, sample_)
                          : View::nv12(memory, pitch_, memory + chroma_offset_, chroma_pitch_,
                                       width_, at + rows, sample_);
    return band.subsampled(subsampling_).rows_from(at);
}

void Staging::put(ConstView rows, std::byte* memory, int at) const {
    const View band = on_host(memory, at, rows.height);
    copy_rows(rows, band, rows.height, channels_, sample_);
    if (chroma_pitch_ > 0)
        copy_rows(chroma_of(starting_at(at, rows)), chroma_of(band), chroma_of(band).height, 2,
                  sample_);
}

void Staging::get(std::byte* memory, int at, View rows, bool ends_image) const {
    const View band = on_host(memory, at, rows.height);
    copy_rows(band, rows, rows.height, channels_, sample_);
    if (chroma_pitch_ == 0) return;
    const bool last_waits = !ends_image && (at + rows.height) % cell_.y != 0;
    copy_rows(chroma_of(band), chroma_of(starting_at(at, rows)),
              chroma_of(band).height - (last_waits ? 1 : 0), 2, sample_);
}

}  // namespace phasorblur::detail
