// From exceptions to the statuses of the C interface.
#pragma once

#include <string>

#include "phasorblur/phasorblur.h"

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

}  // namespace phasorblur::c
