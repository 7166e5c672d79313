// A tuning's contents, and its file: see docs/tuning.md.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "machine/choices.hpp"
#include "phasorblur/tuning.hpp"

namespace phasorblur::detail {

/// It serves the radii that are nearer to its own than to another row's.
struct TuningRow {
    int radius;
    Choices choices;
};

struct TuningTable {
    /// Throws Error if the file is malformed.
    explicit TuningTable(std::string_view file);
    /// `tuning` must not be default-constructed.
    static const TuningTable& of(const Tuning& tuning) { return *tuning.table_; }

    std::string text;
    std::string warning;
    std::vector<TuningRow> rows;  ///< None if there is a warning.
};

/// The file for these rows on this processor.
std::string format_tuning(const std::vector<TuningRow>& rows);

}  // namespace phasorblur::detail
