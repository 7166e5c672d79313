// Every option's one description, with what only the library needs to know of it.
#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <type_traits>

#include "phasorblur/phasorblur.h"
#include "phasorblur/settings.hpp"

namespace phasorblur::detail {

/// The `most` of an option that runs from 0 to under 1.
inline constexpr double under_one = 1 - std::numeric_limits<double>::epsilon();

/// A row is written as a chain of these calls, each of which returns a changed copy.
struct OptionRow : OptionSpec {
    constexpr OptionRow(const char* heading, const char* option, const char* meaning)
        : OptionSpec{option, heading, meaning} {}

    template <typename Member, typename Value>
    [[nodiscard]] constexpr OptionRow with(Member member, Value value) const {
        OptionRow row = *this;
        row.*member = value;
        return row;
    }
    [[nodiscard]] constexpr OptionRow takes(Type kind, const char* placeholder, double low = 0,
                                            double high = 0) const {
        return with(&OptionRow::type, kind)
            .with(&OptionRow::value_name, placeholder)
            .with(&OptionRow::least, low)
            .with(&OptionRow::most, high);
    }
    [[nodiscard]] constexpr OptionRow number(const char* placeholder, double low,
                                             double high) const {
        return takes(Type::number, placeholder, low, high);
    }
    [[nodiscard]] constexpr OptionRow integer(const char* placeholder, int low, int high) const {
        return takes(Type::integer, placeholder, low, high);
    }
    /// The names are in the order of their enumeration.
    [[nodiscard]] constexpr OptionRow choice(const char* names) const {
        int last = 0;
        for (const char* letter = names; *letter != 0; ++letter) last += *letter == '|' ? 1 : 0;
        return takes(Type::choice, names, 0, last).or_named(names);
    }
    [[nodiscard]] constexpr OptionRow or_named(const char* names) const {
        return with(&OptionRow::choices, names);
    }
    [[nodiscard]] constexpr OptionRow or_picture() const {
        return with(&OptionRow::takes_picture, true);
    }
    [[nodiscard]] constexpr OptionRow by_default(const char* value) const {
        return with(&OptionRow::initial, value);
    }
    [[nodiscard]] constexpr OptionRow only_blur() const {
        return with(&OptionRow::for_focus, false);
    }
    [[nodiscard]] constexpr OptionRow only_focus() const {
        return with(&OptionRow::for_blur, false);
    }
    [[nodiscard]] constexpr OptionRow without_new_plan() const {
        return with(&OptionRow::keeps_plan, true);
    }
    [[nodiscard]] constexpr OptionRow needs(const char* names) const {
        return with(&OptionRow::needs_one_of, names);
    }
    [[nodiscard]] constexpr OptionRow overridden_by(const char* names) const {
        return with(&OptionRow::replaced_by, names);
    }

    /// Ties it to a field of Options, and to the same field of phb_options.
    template <auto cpp_field, auto c_field>
    [[nodiscard]] constexpr OptionRow field() const {
        OptionRow row = *this;
        row.read = [](const Options& options) { return static_cast<double>(options.*cpp_field); };
        row.read_c = [](const phb_options& options) -> double { return options.*c_field; };
        row.write = [](Options& options, double value) {
            using Stored = std::remove_reference_t<decltype(options.*cpp_field)>;
            using Plain = std::conditional_t<std::is_enum_v<Stored>, int, Stored>;
            options.*cpp_field = static_cast<Stored>(static_cast<Plain>(value));
        };
        return row;
    }

    /// Options and kinds of map, with "|" between them. Each may be empty.
    const char* needs_one_of = "";
    const char* replaced_by = "";

    double (*read)(const Options&) = nullptr;
    double (*read_c)(const phb_options&) = nullptr;
    void (*write)(Options&, double) = nullptr;
};

struct OptionRows {
    [[nodiscard]] const OptionRow* begin() const { return first; }
    [[nodiscard]] const OptionRow* end() const { return first + count; }

    const OptionRow* first;
    std::size_t count;
};

/// The options that have a field(). They are apart so that a plan links only these.
OptionRows field_options();
/// The rest, which Settings reads by name.
OptionRows named_options();

/// Such as "from 0 to 4096".
std::string describe_range(const OptionSpec& option);

}  // namespace phasorblur::detail
