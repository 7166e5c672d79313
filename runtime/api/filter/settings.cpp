// Takes options by name, and holds their values.
#include "phasorblur/settings.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "api/filter/settings_rules.hpp"
#include "base/checks.hpp"

namespace phasorblur {
namespace detail {

std::vector<std::string_view> split_names(std::string_view names) {
    std::vector<std::string_view> list;
    for (std::size_t start = 0; start < names.size();) {
        const std::size_t end = std::min(names.find('|', start), names.size());
        list.push_back(names.substr(start, end - start));
        start = end + 1;
    }
    return list;
}

std::size_t option_count() {
    return field_options().count + named_options().count;
}

const OptionRow& option_at(std::size_t index) {
    const OptionRows named = named_options();
    return index < named.count ? named.first[index] : field_options().first[index - named.count];
}

namespace {

std::size_t option_index(std::string_view name) {
    for (std::size_t i = 0; i < option_count(); ++i) {
        if (option_at(i).name == name) return i;
    }
    throw Error(Error::Code::invalid_options, "no option is named " + std::string(name));
}

/// A decimal number, or NaN. strtod() follows the locale, so it is given the locale's own point.
double parse_decimal(std::string_view typed) {
    std::string text(typed.substr(std::min(typed.find_first_not_of(' '), typed.size())));
    if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos) return NAN;
    std::array<char, 16> half{};
    const int length = std::snprintf(half.data(), half.size(), "%.1f", 0.5);
    if (const std::size_t point = text.find('.'); point != std::string::npos)
        text.replace(point, 1, half.data() + 1, length - 2);
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    return *end == 0 ? number : NAN;
}

/// What may follow "must be".
std::string legal_values(const OptionSpec& option) {
    using Type = OptionSpec::Type;
    std::string names;
    for (const std::string_view name : split_names(option.choices))
        names += (names.empty() ? "" : ", ") + std::string(name);
    switch (option.type) {
        case Type::flag:
            return "true or false";
        case Type::integer:
        case Type::number:
            return (names.empty() ? "" : names + ", or ") +
                   (option.type == Type::integer ? "a whole number " : "a number ") +
                   describe_range(option) + (option.takes_picture ? ", or a picture" : "");
        case Type::choice:
            return "one of " + names;
        case Type::text:
            return "a name";
        case Type::range:
            return "a rising range, such as 500:6000";
        case Type::pixel:
            return "a pixel, such as 640,360";
        case Type::picture:
            return "a picture";
        case Type::tuning:
            break;
    }
    return "a tuning that has been loaded";
}

[[noreturn]] void refuse_value(const OptionSpec& option, const std::string& value) {
    refuse(quoted(option.name) + " is " + value + ", but must be " + legal_values(option));
}

bool takes_number(const OptionSpec& option, double number) {
    using Type = OptionSpec::Type;
    const bool whole =
        option.type == Type::flag || option.type == Type::integer || option.type == Type::choice;
    return (whole ? number == std::floor(number) : option.type == Type::number) &&
           number >= option.least && number <= option.most;
}

std::optional<std::array<double, 2>> parse_pair(const OptionSpec& option, std::string_view text) {
    const bool is_range = option.type == OptionSpec::Type::range;
    const std::size_t middle = text.find(is_range ? ':' : ',');
    if (middle == std::string_view::npos) return std::nullopt;
    const double first = parse_decimal(text.substr(0, middle));
    const double second = parse_decimal(text.substr(middle + 1));
    constexpr double farthest_pixel = std::numeric_limits<int>::max();
    const bool valid =
        is_range ? first < second
                 : std::abs(first) <= farthest_pixel && std::abs(second) <= farthest_pixel;
    if (!valid) return std::nullopt;
    return std::array{first, second};
}

std::array<double, 2> parse_grid(std::string_view text) {
    const std::size_t middle = std::min(text.find('x'), text.size());
    const std::array counts = {parse_decimal(text.substr(0, middle)),
                               parse_decimal(text.substr(std::min(middle + 1, text.size())))};
    for (const double count : counts) {
        if (count >= 1 && count <= max_psf_grid && count == std::floor(count)) continue;
        refuse("`psf-grid` is \"" + std::string(text) +
               "\", but must be columns and rows, such as 4x3, each from 1 to " +
               to_text(max_psf_grid));
    }
    return counts;
}

}  // namespace

SettingsRules::Value SettingsRules::parse(const OptionSpec& option, std::string_view text) {
    using Type = OptionSpec::Type;
    if (option.name == std::string_view("psf-grid"))
        return {true, parse_grid(text), std::string(text)};
    const std::vector<std::string_view> names =
        split_names(option.type == Type::flag ? "false|true" : option.choices);
    const auto named = std::find(names.begin(), names.end(), text);
    if (named != names.end() || option.type == Type::text) {
        // In a field, the names that a number may have count down from -1.
        const auto index = static_cast<double>(named - names.begin());
        return {true, {option.type == Type::number ? -1 - index : index}, std::string(text)};
    }
    if (option.name == std::string_view("radius") && !text.empty() && text.back() == '%') {
        const double percent = parse_decimal(text.substr(0, text.size() - 1));
        if (percent >= 0 && percent <= 100) return {true, {percent}, "%"};
        refuse("`radius` is " + std::string(text) + ", but a percentage must be from 0 to 100");
    }
    if (option.type == Type::range || option.type == Type::pixel) {
        if (const auto pair = parse_pair(option, text)) return {true, *pair};
    } else if (const double number = parse_decimal(text);
               option.type != Type::choice && takes_number(option, number)) {
        return {true, {number}};
    }
    refuse_value(option, '"' + std::string(text) + '"');
}

SettingsRules::Value SettingsRules::initial(const OptionSpec& option) {
    Value value = *option.initial != 0 ? parse(option, option.initial) : Value{};
    value.given = false;
    return value;
}

}  // namespace detail

std::vector<OptionSpec> option_specs() {
    std::vector<OptionSpec> specs;
    for (std::size_t i = 0; i < detail::option_count(); ++i) specs.push_back(detail::option_at(i));
    return specs;
}

std::string respell(std::string_view message, std::string_view prefix, char joiner) {
    std::string text;
    for (std::size_t i = 0; i < message.size(); ++i) {
        const std::size_t end =
            message[i] == '`' ? message.find_first_not_of("abcdefghijklmnopqrstuvwxyz-", i + 1) : i;
        if (end <= i + 1 || end >= message.size() || message[end] != '`') {
            text += message[i];
            continue;
        }
        text += prefix;
        for (++i; i < end; ++i) text += message[i] == '-' ? joiner : message[i];
    }
    return text;
}

Settings::Settings() : values_(detail::option_count()) {}

void Settings::set(std::string_view name, double number) {
    const std::size_t index = detail::option_index(name);
    const OptionSpec& option = detail::option_at(index);
    if (!detail::takes_number(option, number))
        detail::refuse_value(option, detail::to_text(number));
    if (option.type == OptionSpec::Type::choice)
        return set(name, detail::split_names(option.choices)[static_cast<std::size_t>(number)]);
    values_[index] = {true, {number}};
}

void Settings::set(std::string_view name, std::string_view text) {
    const std::size_t index = detail::option_index(name);
    values_[index] = detail::SettingsRules::parse(detail::option_at(index), text);
}

void Settings::set(std::string_view name, const Layout& layout, ConstView picture) {
    const std::size_t index = detail::option_index(name);
    const OptionSpec& option = detail::option_at(index);
    if (!option.takes_picture) detail::refuse_value(option, "a picture");
    const Kernel drawn =
        name == "psf" ? Kernel::psf(layout, picture) : Kernel::aperture(layout, picture);
    values_[index] = {true, {}, {}, std::make_shared<const Kernel>(drawn)};
}

void Settings::set(const Kernel& kernel) {
    values_[detail::option_index("kernel")] = {
        true, {}, {}, std::make_shared<const Kernel>(kernel)};
}

void Settings::set(const Tuning& tuning) {
    values_[detail::option_index("tuning")] = {
        true, {}, {}, std::make_shared<const Tuning>(tuning)};
}

void Settings::unset(std::string_view name) {
    values_[detail::option_index(name)] = {};
}

bool Settings::has(std::string_view name) const {
    return values_[detail::option_index(name)].given;
}

Settings::Value Settings::value(std::string_view name) const {
    const std::size_t index = detail::option_index(name);
    return values_[index].given ? values_[index]
                                : detail::SettingsRules::initial(detail::option_at(index));
}

double Settings::number(std::string_view name) const {
    return value(name).numbers[0];
}

std::string Settings::text(std::string_view name) const {
    return value(name).text;
}

}  // namespace phasorblur
