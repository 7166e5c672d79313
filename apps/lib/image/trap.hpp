#pragma once

#include <csetjmp>
#include <exception>

namespace phasorblur::image {

/// Carries exceptions from callbacks across a C library, which they may not unwind.
class Trap {
public:
    /// Runs calls into the library. The jump skips destructors, so `calls` may hold no object that
    /// has one while it is in the library.
    template <typename Calls>
    void enter(const Calls& calls) {
        if (setjmp(landing_) != 0) std::rethrow_exception(error_);
        calls();
    }

    /// Runs the body of a callback. If that throws, enter() does.
    template <typename Body>
    void callback(const Body& body) {
        try {
            body();
            return;
        } catch (...) {
            error_ = std::current_exception();
        }
        std::longjmp(landing_, 1);
    }

private:
    std::jmp_buf landing_ = {};
    std::exception_ptr error_;
};

}  // namespace phasorblur::image
