// A driver's shared library, loaded at run time. The few functions that are called are declared
// where they are used, so that building needs no API's headers.
#pragma once

#include <dlfcn.h>

namespace phasorblur::detail {

/// It stays loaded, and visible to Halide's runtime, which looks for the unversioned name only.
class Driver {
public:
    explicit Driver(const char* name) : library_(dlopen(name, RTLD_NOW | RTLD_GLOBAL)) {}

    /// Returns `absent` if the library or the function is missing. The arguments' types must be the
    /// function's own.
    template <typename Result, typename... Arguments>
    Result call(Result absent, const char* name, Arguments... arguments) const {
        // Looked up as Halide does, so that both find a preloaded driver.
        void* function = library_ != nullptr ? dlsym(RTLD_DEFAULT, name) : nullptr;
        return function != nullptr
                   ? reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...)
                   : absent;
    }

    /// For functions that return 0 on success.
    template <typename... Arguments>
    bool succeeds(const char* name, Arguments... arguments) const {
        return call(-1, name, arguments...) == 0;
    }

private:
    void* library_;
};

}  // namespace phasorblur::detail
