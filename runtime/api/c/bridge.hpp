// From the C interface's structs to the C++ ones, and the handles that several files use.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "api/c/structs.hpp"
#include "base/checks.hpp"
#include "phasorblur/phasorblur.hpp"

struct phb_kernel {
    phasorblur::Kernel kernel;
    std::vector<double> components;  ///< As phb_kernel_definition lists them.
};

struct phb_tuning {
    phasorblur::Tuning tuning;
    std::string text;
    std::string warning;
};

namespace phasorblur::c {

/// What a stream's handle takes, besides the stream itself.
inline constexpr std::size_t handle_bytes = 128;

struct PixelFormat;

/// How an image's samples are arranged in memory, as far as its layout says.
class Arrangement {
public:
    Arrangement(int pixels, int sample);

    struct Part {
        View view;
        phb_rect rect;  ///< Within the image.
    };
    [[nodiscard]] Part part_of(const char* name, const phb_view* view) const;
    [[nodiscard]] DeviceView on_device(const char* name, const phb_device_view* view) const;

private:
    [[nodiscard]] const PixelFormat& pixels() const;

    int pixels_;  // not a pointer, so that a stream's handle has room for four of these
    Sample sample_;
};

/// The arguments of phb_plan_create().
struct Images {
    Layout layout;
    Arrangement input;
    Arrangement output;
};
Images images_of(const phb_layout* input, const phb_layout* output);
Options options_of(const phb_options* given);
Sample sample_of(int sample);

/// AnyPlan(arguments..., options), whose limit of memory, and any refusal, count the handle too.
template <typename AnyPlan, typename... Arguments>
AnyPlan plan_beside_handle(const phb_options* given, const Arguments&... arguments) {
    Options options = options_of(given);
    const std::size_t allowed = options.max_bytes;
    options.max_bytes -= std::min(allowed, handle_bytes);
    try {
        return {arguments..., options};
    } catch (const Error& error) {
        if (error.bytes_needed() == 0) throw;
        detail::refuse_bytes(error.bytes_needed() + handle_bytes, allowed);
    }
}

}  // namespace phasorblur::c

struct phb_plan {
    phasorblur::Plan plan;
    phasorblur::c::Arrangement input;
    phasorblur::c::Arrangement output;
    /// Written when it is first asked for, so that a program which never asks links none of that.
    mutable std::string json = {};
    mutable std::mutex json_mutex = {};
};
