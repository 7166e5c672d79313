#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "phasorblur/export.hpp"

namespace phasorblur {

inline constexpr double max_tuning_seconds = 3600;
inline constexpr std::size_t max_tuning_bytes = 1 << 16;

namespace detail {
struct TuningTable;
}

/// What runs fastest on one processor, for Options::tuning. Whatever it says, plans keep their
/// tolerances. Immutable: copies are cheap, and any threads may use one at once.
class PHASORBLUR_API Tuning {
public:
    /// Changes nothing.
    Tuning() = default;

    /// Times the choices that a plan has, on this thread, for at most about this long. It uses
    /// up to 40 MB. `progress` is told the fraction done, and may throw to stop it.
    static Tuning measure(double seconds, const std::function<void(double)>& progress = {});

    /// Each takes a tuning file: its contents, or its path in UTF-8. Throws Error if it is
    /// malformed.
    static Tuning parse(std::string_view text);
    static Tuning load(const std::string& path);

    /// The contents of its file.
    [[nodiscard]] std::string text() const;
    /// Empty, unless the file is for another processor or version, and so is ignored.
    [[nodiscard]] std::string warning() const;
    /// Whether it changes nothing.
    [[nodiscard]] bool empty() const;

private:
    friend struct detail::TuningTable;
    std::shared_ptr<const detail::TuningTable> table_;
};

}  // namespace phasorblur
