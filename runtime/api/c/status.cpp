#include "api/c/status.hpp"

#include <array>
#include <cstdio>
#include <new>

#include "phasorblur/error.hpp"

namespace phasorblur::c {
namespace {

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
        case Error::Code::invalid_options:
            return PHB_ERROR_OPTIONS;
        case Error::Code::internal:
            break;
    }
    return PHB_ERROR_INTERNAL;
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
        case PHB_ERROR_OPTIONS:
            return "invalid options";
    }
    return "unknown status";
}
