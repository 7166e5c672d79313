#include "c/bridge.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>

#include "checks.hpp"

namespace phasorblur::c {
namespace {

using detail::check_range;

thread_local std::array<char, 320> last_error{};

phb_status failure(phb_status status, const char* message) {
    std::snprintf(last_error.data(), last_error.size(), "%s", message);
    return status;
}

phb_status status_of(Error::Code code) {
    switch (code) {
        case Error::Code::invalid_argument:
            return PHB_ERROR_ARGUMENT;
        case Error::Code::invalid_kernel:
            return PHB_ERROR_KERNEL;
        case Error::Code::unsupported:
            return PHB_ERROR_UNSUPPORTED;
        case Error::Code::memory_limit:
            return PHB_ERROR_MEMORY;
        case Error::Code::invalid_state:
            return PHB_ERROR_STATE;
        case Error::Code::invalid_tuning:
            return PHB_ERROR_TUNING;
        case Error::Code::internal:
            break;
    }
    return PHB_ERROR_INTERNAL;
}

int channels_of(int pixels) {
    check_range("pixels", pixels, PHB_GREY, PHB_P010);
    return pixels <= PHB_RGBA ? pixels + 1 : pixels == PHB_BGRA ? 4 : 3;
}

Sample sample_of(const phb_layout& layout) {
    check_range("sample", layout.sample, PHB_U8, PHB_F32);
    return layout.pixels == PHB_P010 ? Sample::u16 : static_cast<Sample>(layout.sample);
}

Transfer transfer_of(const phb_layout& layout) {
    check_range("transfer", layout.transfer, PHB_TRANSFER_SRGB, PHB_TRANSFER_CURVE);
    if (layout.transfer == PHB_TRANSFER_SRGB) return Transfer::srgb();
    if (layout.transfer == PHB_TRANSFER_LINEAR) return Transfer::linear();
    if (layout.transfer == PHB_TRANSFER_GAMMA) return Transfer::gamma(layout.gamma);
    if (layout.curve == nullptr) refuse("the curve", "is null");
    return Transfer::curve([&](double value) { return layout.curve(layout.curve_context, value); });
}

Format format_of(const phb_layout& layout) {
    check_range("alpha", layout.alpha, PHB_ALPHA_STRAIGHT, PHB_ALPHA_NONE);
    constexpr std::array alphas = {Alpha::straight, Alpha::premultiplied, Alpha::none};
    const bool has_alpha = channels_of(layout.pixels) % 2 == 0;
    Format format{sample_of(layout), has_alpha ? alphas[layout.alpha] : Alpha::none,
                  transfer_of(layout)};

    const bool high_bits = layout.pixels == PHB_P010;
    if (layout.bits != 0) check_range("bits", layout.bits, 8, 16);
    const bool plain_bytes = format.sample == Sample::u8 && layout.bits == 8;
    format.bits = layout.bits != 0 && !plain_bytes ? layout.bits : high_bits ? 10 : 16;
    format.shift = high_bits ? 16 - format.bits : 0;
    format.bgr = layout.pixels == PHB_BGR || layout.pixels == PHB_BGRA;
    if (layout.pixels >= PHB_NV12)
        format.yuv = Yuv{static_cast<Matrix>(layout.matrix), layout.full_range != 0};
    return format;
}

}  // namespace

phb_status status_of_exception() noexcept {
    try {
        throw;
    } catch (const Error& error) {
        return failure(status_of(error.code()), error.what());
    } catch (const std::bad_alloc&) {
        return failure(PHB_ERROR_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return failure(PHB_ERROR_INTERNAL, error.what());
    } catch (...) {
        return failure(PHB_ERROR_INTERNAL, "a callback threw an exception");
    }
}

void refuse(const char* name, const std::string& cause) {
    throw Error(Error::Code::invalid_argument, std::string(name) + " " + cause);
}

void check_size(const char* name, const void* given, std::size_t size, std::size_t least,
                std::size_t known) {
    constexpr std::size_t implausible = 4096;
    if (size < least || size >= implausible) {
        refuse(name, "has a size of " + std::to_string(size) + ", but its sizeof is " +
                         std::to_string(known));
    }
    const auto* bytes = static_cast<const unsigned char*>(given);
    if (std::all_of(bytes + std::min(known, size), bytes + size,
                    [](unsigned char byte) { return byte == 0; }))
        return;
    throw Error(Error::Code::unsupported,
                std::string(name) + " sets fields that are newer than version " + version());
}

Arrangement::Arrangement(const phb_layout& layout)
    : pixels_(layout.pixels), sample_(sample_of(layout)) {}

View Arrangement::view_of(const char* name, const phb_view* view) const {
    const auto& [size, part, planes, strides, pixel_stride, channel_stride] = sized(name, view);
    View result;
    if (pixels_ < PHB_NV12) {
        result =
            View::interleaved(planes[0], part.width, part.height, channels_of(pixels_), sample_);
        result.row_stride = strides[0];
        if (channel_stride != 0) result.channel_stride = channel_stride;
    } else if (pixels_ == PHB_I420) {
        if (strides[1] != strides[2]) refuse(name, "must have the same stride for Cb and Cr");
        result = View::i420(planes[0], strides[0], planes[1], planes[2], strides[1], part.width,
                            part.height, sample_);
    } else {
        const auto make = pixels_ == PHB_NV21 ? View::nv21 : View::nv12;
        result =
            make(planes[0], strides[0], planes[1], strides[1], part.width, part.height, sample_);
    }
    if (pixel_stride != 0) result.pixel_stride = pixel_stride;
    result.chroma.phase.y = part.y & 1;
    return result;
}

Layout layout_of(const phb_layout* input, const phb_layout* output) {
    const phb_layout& from = sized("the input's layout", input);
    Layout layout{from.width, from.height, channels_of(from.pixels), format_of(from)};
    if (output == nullptr) return layout;
    const phb_layout& to = sized("the output's layout", output);
    if (to.width != from.width || to.height != from.height ||
        channels_of(to.pixels) != layout.channels) {
        refuse("the output's layout", "must have the input's width, height and channels");
    }
    layout.output_format = format_of(to);
    return layout;
}

Options options_of(const phb_options* given) {
    const phb_options from = grown("the options struct", given, offsetof(phb_options, tuning));
    Options options;
    options.radius = from.radius;
    options.max_radius = from.max_radius;
    if (from.aspect != 0) options.aspect = from.aspect;
    options.highlights = from.highlights;
    options.border = static_cast<Border>(from.border);
    options.exact = from.exact != 0;
    if (from.threads != 0) options.threads = from.threads;
    if (from.isa != nullptr) options.isa = from.isa;
    if (from.device != nullptr) options.device = from.device;
    options.half_precision = from.half_precision != 0;
    if (from.tuning != nullptr) options.tuning = from.tuning->tuning;
    return options;
}

}  // namespace phasorblur::c

const char* phb_last_error() {
    return phasorblur::c::last_error.data();
}

const char* phb_status_text(phb_status status) {
    switch (status) {
        case PHB_OK:
            return "success";
        case PHB_ERROR_ARGUMENT:
            return "invalid argument";
        case PHB_ERROR_KERNEL:
            return "invalid kernel";
        case PHB_ERROR_UNSUPPORTED:
            return "not supported";
        case PHB_ERROR_MEMORY:
            return "too little memory";
        case PHB_ERROR_STATE:
            return "call out of order";
        case PHB_ERROR_INTERNAL:
            return "internal error";
        case PHB_ERROR_TUNING:
            return "invalid tuning";
    }
    return "unknown status";
}
