// What the functions of the C interface share.
#pragma once

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "phasorblur/phasorblur.h"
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

/// Call it in a catch block. Keeps the message for phb_last_error().
phb_status status_of_exception() noexcept;

/// The body of every C function that can fail.
template <typename Call>
phb_status guarded(Call call) noexcept {
    try {
        call();
        return PHB_OK;
    } catch (...) {
        return status_of_exception();
    }
}

[[noreturn]] void refuse(const char* name, const std::string& cause);

template <typename T>
T& required(const char* name, T* pointer) {
    if (pointer == nullptr) refuse(name, "is null");
    return *pointer;
}

/// Where a new handle goes. It is null until the call succeeds.
template <typename Handle>
Handle*& result(const char* name, Handle** handle) {
    return required(name, handle) = nullptr;
}

/// A struct from a newer header is larger, and will do if what this library lacks is left at 0.
void check_size(const char* name, const void* given, std::size_t size, std::size_t least,
                std::size_t known);

/// A caller's struct that has never grown.
template <typename Struct>
Struct& sized(const char* name, Struct* given) {
    check_size(name, given, required(name, given).size, sizeof(Struct), sizeof(Struct));
    return *given;
}

/// A caller's struct that first had `first_size` bytes. The fields that it lacks are 0.
template <typename Struct>
Struct grown(const char* name, const Struct* given, std::size_t first_size) {
    check_size(name, given, required(name, given).size, first_size, sizeof(Struct));
    Struct whole{};
    std::memcpy(&whole, given, std::min(given->size, sizeof whole));
    return whole;
}

/// How an image's samples lie, as far as a layout says.
class Arrangement {
public:
    explicit Arrangement(const phb_layout& layout);
    [[nodiscard]] View view_of(const char* name, const phb_view* view) const;

private:
    int pixels_;
    Sample sample_;
};

/// Both are as phb_plan_create() takes them.
Layout layout_of(const phb_layout* input, const phb_layout* output);
Options options_of(const phb_options* given);

}  // namespace phasorblur::c

struct phb_plan {
    phasorblur::Plan plan;
    phasorblur::c::Arrangement input;
    phasorblur::c::Arrangement output;
    std::string json;
};
