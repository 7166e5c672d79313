// Checks of option values, whose messages give the legal ones.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

namespace phasorblur::cli {

/// Unlike CLI::Range, refuses NaN.
template <typename Number>
CLI::Validator within(Number least, Number most) {
    const auto check = [=](const std::string& text) {
        Number value = 0;
        std::istringstream reader(text);
        if (reader >> value && reader.eof() && value >= least && value <= most)
            return std::string();
        std::ostringstream problem;
        problem << '"' << text << "\" is not a " << (std::is_integral_v<Number> ? "whole " : "")
                << "number from " << least << " to " << most;
        return problem.str();
    };
    return {check, ""};
}

inline CLI::Validator one_of(const std::vector<std::string>& names) {
    const auto check = [=](const std::string& text) {
        if (std::count(names.begin(), names.end(), text) != 0) return std::string();
        std::string problem = '"' + text + "\" is not available; the choices are";
        for (const std::string& name : names)
            problem += (name == names.front() ? " " : ", ") + name;
        return problem;
    };
    return {check, ""};
}

}  // namespace phasorblur::cli
