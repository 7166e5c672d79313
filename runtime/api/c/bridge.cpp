#include "api/c/bridge.hpp"

#include <algorithm>
#include <array>

#include "api/option_table.hpp"

namespace phasorblur::c {

/// All that a phb_pixels says.
struct PixelFormat {
    enum class Chroma { none, cb_cr, cr_cb, planes, yuyv, uyvy };
    enum Trait { plain = 0, alpha = 1, bgr = 2, high_bits = 4, luma = 8 };

    [[nodiscard]] bool is_packed() const {
        return chroma == Chroma::yuyv || chroma == Chroma::uyvy;
    }
    [[nodiscard]] bool has(Trait trait) const { return (traits & trait) != 0; }

    int name;
    int channels;
    int traits = plain;
    Chroma chroma = Chroma::none;
    Subsampling subsampling = Subsampling::yuv420;
};

namespace {

using detail::check_range;
using Chroma = PixelFormat::Chroma;

constexpr std::array<PixelFormat, 19> pixel_formats = {{
    {PHB_GREY, 1},
    {PHB_GREY_ALPHA, 2, PixelFormat::alpha},
    {PHB_RGB, 3},
    {PHB_RGBA, 4, PixelFormat::alpha},
    {PHB_BGR, 3, PixelFormat::bgr},
    {PHB_BGRA, 4, PixelFormat::bgr | PixelFormat::alpha},
    {PHB_NV12, 3, PixelFormat::plain, Chroma::cb_cr},
    {PHB_NV21, 3, PixelFormat::plain, Chroma::cr_cb},
    {PHB_I420, 3, PixelFormat::plain, Chroma::planes},
    {PHB_P010, 3, PixelFormat::high_bits, Chroma::cb_cr},
    {PHB_NV16, 3, PixelFormat::plain, Chroma::cb_cr, Subsampling::yuv422},
    {PHB_I422, 3, PixelFormat::plain, Chroma::planes, Subsampling::yuv422},
    {PHB_P210, 3, PixelFormat::high_bits, Chroma::cb_cr, Subsampling::yuv422},
    {PHB_NV24, 3, PixelFormat::plain, Chroma::cb_cr, Subsampling::yuv444},
    {PHB_I444, 3, PixelFormat::plain, Chroma::planes, Subsampling::yuv444},
    {PHB_P410, 3, PixelFormat::high_bits, Chroma::cb_cr, Subsampling::yuv444},
    {PHB_YUYV, 3, PixelFormat::plain, Chroma::yuyv, Subsampling::yuv422},
    {PHB_UYVY, 3, PixelFormat::plain, Chroma::uyvy, Subsampling::yuv422},
    {PHB_LUMA, 1, PixelFormat::luma},
}};

template <typename Value>
struct Named {
    int name;
    Value value;
};
constexpr std::array<Named<Sample>, 5> samples = {{{PHB_U8, Sample::u8},
                                                   {PHB_U16, Sample::u16},
                                                   {PHB_F16, Sample::f16},
                                                   {PHB_F32, Sample::f32},
                                                   {PHB_I16, Sample::i16}}};
constexpr std::array<Named<Alpha>, 3> alphas = {{{PHB_ALPHA_STRAIGHT, Alpha::straight},
                                                 {PHB_ALPHA_PREMULTIPLIED, Alpha::premultiplied},
                                                 {PHB_ALPHA_NONE, Alpha::none}}};
constexpr std::array<Named<Matrix>, 3> matrices = {
    {{PHB_BT709, Matrix::bt709}, {PHB_BT601, Matrix::bt601}, {PHB_BT2020, Matrix::bt2020}}};

template <typename Table>
const auto& look_up(const char* field, int name, const Table& table) {
    for (const auto& entry : table) {
        if (entry.name == name) return entry;
    }
    refuse(field, "is " + std::to_string(name) + ", but must be from 0 to " +
                      std::to_string(table.size() - 1));
}

Sample sample_in(const PixelFormat& pixels, int sample) {
    const Sample named = sample_of(sample);
    if (pixels.is_packed() && named != Sample::u8)
        refuse("YUYV and UYVY", "have only PHB_U8 samples");
    return pixels.has(PixelFormat::high_bits) ? Sample::u16 : named;
}

Transfer transfer_of(const phb_layout& layout) {
    check_range("transfer", layout.transfer, PHB_TRANSFER_SRGB, PHB_TRANSFER_HLG);
    if (layout.transfer == PHB_TRANSFER_SRGB) return Transfer::srgb();
    if (layout.transfer == PHB_TRANSFER_LINEAR) return Transfer::linear();
    if (layout.transfer == PHB_TRANSFER_GAMMA) return Transfer::gamma(layout.gamma);
    if (layout.transfer == PHB_TRANSFER_PQ) return Transfer::pq();
    if (layout.transfer == PHB_TRANSFER_HLG) return Transfer::hlg();
    if (layout.curve == nullptr) refuse("the curve", "is null");
    return Transfer::curve([&](double value) { return layout.curve(layout.curve_context, value); });
}

Format format_of(const phb_layout& layout, const PixelFormat& pixels) {
    const Alpha alpha = look_up("alpha", layout.alpha, alphas).value;
    Format format{sample_in(pixels, layout.sample),
                  pixels.has(PixelFormat::alpha) ? alpha : Alpha::none, transfer_of(layout)};

    const bool high_bits = pixels.has(PixelFormat::high_bits);
    if (layout.bits != 0) check_range("bits", layout.bits, 8, 16);
    const bool plain_bytes = format.sample == Sample::u8 && layout.bits == 8;
    format.bits = layout.bits != 0 && !plain_bytes ? layout.bits : high_bits ? 10 : 16;
    format.shift = high_bits ? 16 - format.bits : 0;
    if (layout.has_no_data != 0) format.no_data = layout.no_data;
    format.curved_floats = layout.curved_floats != 0;
    format.bgr = pixels.has(PixelFormat::bgr);
    if (pixels.chroma != Chroma::none || pixels.has(PixelFormat::luma)) {
        format.yuv = Yuv{look_up("matrix", layout.matrix, matrices).value, layout.full_range != 0,
                         pixels.subsampling};
    }
    return format;
}

}  // namespace

Sample sample_of(int sample) {
    return look_up("sample", sample, samples).value;
}

Arrangement::Arrangement(int pixels, int sample)
    : pixels_(pixels), sample_(sample_in(this->pixels(), sample)) {}

const PixelFormat& Arrangement::pixels() const {
    return look_up("pixels", pixels_, pixel_formats);
}

Arrangement::Part Arrangement::part_of(const char* name, const phb_view* view) const {
    const phb_view from = read(name, view);
    const auto [x, y, width, height] = from.part;
    void* const* planes = from.planes;
    const std::ptrdiff_t* strides = from.strides;
    View to;
    if (pixels().chroma == Chroma::none) {
        to = View::interleaved(planes[0], width, height, pixels().channels, sample_);
        to.row_stride = strides[0];
        if (from.channel_stride != 0) to.channel_stride = from.channel_stride;
    } else if (pixels().chroma == Chroma::planes) {
        if (strides[1] != strides[2]) refuse(name, "must have the same stride for Cb and Cr");
        to = View::i420(planes[0], strides[0], planes[1], planes[2], strides[1], width, height,
                        sample_);
        if (from.chroma_pixel_stride != 0) to.chroma.pixel_stride = from.chroma_pixel_stride;
    } else if (pixels().is_packed()) {
        const auto make = pixels().chroma == Chroma::yuyv ? View::yuyv : View::uyvy;
        to = make(planes[0], strides[0], width, height);
    } else {
        const auto make = pixels().chroma == Chroma::cr_cb ? View::nv21 : View::nv12;
        to = make(planes[0], strides[0], planes[1], strides[1], width, height, sample_);
    }
    if (from.pixel_stride != 0) to.pixel_stride = from.pixel_stride;
    to.chroma.subsampling = pixels().subsampling;
    to.chroma.phase.y = y & (chroma_cell(pixels().subsampling).y - 1);
    return {to, from.part};
}

DeviceView Arrangement::on_device(const char* name, const phb_device_view* view) const {
    const phb_device_view from = read(name, view);
    const std::size_t size = bytes_of(sample_);
    // `skip` and `step` are in samples.
    const auto plane = [&](int i, int skip = 0, int step = 0) {
        return DevicePlane{from.memory[i], from.offsets[i] + skip * size, from.pitches[i],
                           step * size};
    };
    switch (pixels().chroma) {
        case Chroma::none:
            break;
        case Chroma::cb_cr:
            return {plane(0), plane(1, 0, 2), plane(1, 1, 2)};
        case Chroma::cr_cb:
            return {plane(0), plane(1, 1, 2), plane(1, 0, 2)};
        case Chroma::planes:
            if (from.memory[2] == 0) refuse(name, "has no memory for Cr");
            return {plane(0), plane(1), plane(2)};
        case Chroma::yuyv:
        case Chroma::uyvy:
            if (from.pitches[0] == 0) refuse(name, "needs a pitch, as its pixels come in pairs");
            const int luma = pixels().chroma == Chroma::yuyv ? 0 : 1;
            return {plane(0, luma, 2), plane(0, 1 - luma, 4), plane(0, 3 - luma, 4)};
    }
    return {plane(0)};
}

Images images_of(const phb_layout* input, const phb_layout* output) {
    const phb_layout from = read("the input's layout", input);
    const PixelFormat& pixels = look_up("pixels", from.pixels, pixel_formats);
    const Arrangement arrangement(from.pixels, from.sample);
    Images images{{from.width, from.height, pixels.channels, format_of(from, pixels)},
                  arrangement,
                  arrangement};
    if (output == nullptr) return images;

    const phb_layout to = read("the output's layout", output);
    const PixelFormat& others = look_up("pixels", to.pixels, pixel_formats);
    if (to.width != from.width || to.height != from.height || others.channels != pixels.channels)
        refuse("the output's layout", "must have the input's width, height and channels");
    images.layout.output_format = format_of(to, others);
    images.output = {to.pixels, to.sample};
    return images;
}

Options options_of(const phb_options* given) {
    const phb_options from = read("the options struct", given);
    Options options;
    for (const detail::OptionRow& option : detail::field_options()) {
        if (const double value = option.read_c(from); value != 0) option.write(options, value);
    }
    if (from.isa != nullptr) options.isa = from.isa;
    if (from.device != nullptr) options.device = from.device;
    if (from.tuning != nullptr) options.tuning = from.tuning->tuning;
    if (from.max_bytes != 0)
        options.max_bytes = std::min<std::uint64_t>(from.max_bytes, options.max_bytes);
    return options;
}

}  // namespace phasorblur::c
