// A driver's shared library, loaded at run time.
#pragma once

#if defined(_WIN32)
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include <initializer_list>

#include "gpu/queue.hpp"

namespace phasorblur::detail {

/// It stays loaded.
class Driver {
public:
    /// Takes the first of these that loads, so each system's name may be listed.
    Driver(std::initializer_list<const char*> names) {
        for (const char* name : names) {
            if (library_ == nullptr) library_ = load(name);
        }
    }

    /// Null if the library or the function is missing.
    [[nodiscard]] void* find(const char* name) const {
        return library_ != nullptr ? look_up(name) : nullptr;
    }

private:
#if defined(_WIN32)
    static void* load(const char* name) {
        return LoadLibraryA(name);
    }
    [[nodiscard]] void* look_up(const char* name) const {
        return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library_), name));
    }
#else
    static void* load(const char* name) {
        return dlopen(name, RTLD_NOW | RTLD_LOCAL);
    }
    [[nodiscard]] void* look_up(const char* name) const {
        void* preloaded = dlsym(RTLD_DEFAULT, name);  // as by a debugger or a profiler
        return preloaded != nullptr ? preloaded : dlsym(library_, name);
    }
#endif

    void* library_ = nullptr;
};

template <typename Signature>
class Function;

/// One of a driver's functions. Calling one that is missing throws Error.
template <typename Result, typename... Arguments>
class Function<Result(Arguments...)> {
public:
    Function(const Driver& driver, const char* name)
        : name_(name), address_(reinterpret_cast<Result (*)(Arguments...)>(driver.find(name))) {}

    explicit operator bool() const { return address_ != nullptr; }

    Result operator()(Arguments... arguments) const {
        if (address_ == nullptr)
            throw Error(Error::Code::unsupported, std::string("the GPU's driver lacks ") + name_);
        return address_(arguments...);
    }

    // These are for functions that return 0 on success.
    [[nodiscard]] bool succeeds(Arguments... arguments) const {
        return address_ != nullptr && address_(arguments...) == 0;
    }
    void checked(Arguments... arguments) const { check_call(name_, (*this)(arguments...)); }
    /// For clean-ups, where nothing can be done about a failure.
    void quietly(Arguments... arguments) const {
        if (address_ != nullptr) address_(arguments...);
    }

private:
    const char* name_;
    Result (*address_)(Arguments...);
};

}  // namespace phasorblur::detail
