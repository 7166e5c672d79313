// Writes the JSON of explain(). Every string is the library's own, so none needs escaping.
#pragma once

#include <string>
#include <vector>

#include "base/checks.hpp"

namespace phasorblur::detail {

/// An object, whose fields stand in the order in which they are added.
class Json {
public:
    Json& text(const char* name, const std::string& value) { return add(name, '"' + value + '"'); }
    Json& flag(const char* name, bool value) { return add(name, value ? "true" : "false"); }
    Json& number(const char* name, double value) { return add(name, to_text(value)); }
    Json& count(const char* name, std::size_t value) { return add(name, std::to_string(value)); }

    Json& numbers(const char* name, const std::vector<double>& values) {
        std::vector<std::string> items;
        items.reserve(values.size());
        for (const double value : values) items.push_back(to_text(value));
        return add(name, joined("[", items, ", ", "]"));
    }

    /// A line for each.
    Json& objects(const char* name, const std::vector<Json>& values) {
        std::vector<std::string> items;
        items.reserve(values.size());
        for (const Json& value : values) items.push_back(joined("{", value.fields_, ", ", "}"));
        return add(name, joined("[\n    ", items, ",\n    ", "\n  ]"));
    }

    /// A line for each field.
    [[nodiscard]] std::string written() const { return joined("{\n  ", fields_, ",\n  ", "\n}"); }

private:
    static std::string joined(std::string text, const std::vector<std::string>& items,
                              const char* between, const char* end) {
        for (const std::string& item : items) text += (&item != items.data() ? between : "") + item;
        return text + end;
    }

    Json& add(const std::string& name, const std::string& value) {
        fields_.push_back('"' + name + "\": " + value);
        return *this;
    }

    std::vector<std::string> fields_;
};

}  // namespace phasorblur::detail
