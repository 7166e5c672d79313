#include "text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdlib>

namespace phasorblur::design {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement = 0xFFFD;

bool is_surrogate(char32_t code) {
    return code >= 0xD800 && code < 0xE000;
}

void append_utf8(std::string& text, char32_t code) {
    if (code > 0x10FFFF || is_surrogate(code)) code = replacement;
    const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<char32_t, 4> lead = {0x00, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[trailing] | code >> (6 * trailing));
    for (int i = trailing - 1; i >= 0; --i) {
        text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
    }
}

/// Removes one character from the front of `bytes`.
char32_t take_utf8(std::string_view& bytes) {
    const auto lead = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    if (lead < 0x80) return lead;
    if (lead < 0xC2 || lead > 0xF4) return replacement;
    const int trailing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    char32_t code = lead & (0x3F >> trailing);
    for (int i = 0; i < trailing; ++i) {
        if (bytes.empty() || (bytes.front() & 0xC0) != 0x80) return replacement;
        code = code << 6 | (bytes.front() & 0x3F);
        bytes.remove_prefix(1);
    }
    return code < 0x80 ? replacement : code;
}

std::string from_utf8(std::string_view bytes) {
    std::string text;
    while (!bytes.empty()) append_utf8(text, take_utf8(bytes));
    return text;
}

/// UTF-16 or UTF-32, by the bytes in a unit.
std::string from_units(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit_at = [&](std::size_t at) {
        char32_t unit = 0;
        for (std::size_t i = 0; i < width; ++i) {
            const std::size_t byte = big_endian ? i : width - 1 - i;
            unit = unit << 8 | static_cast<unsigned char>(bytes[at + byte]);
        }
        return unit;
    };
    std::string text;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        char32_t code = unit_at(at);
        const bool pair = code >> 10 == 0xD800 >> 10 && at + 2 * width <= bytes.size() &&
                          unit_at(at + width) >> 10 == 0xDC00 >> 10;
        if (pair) {
            at += width;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(at) & 0x3FF));
        }
        append_utf8(text, code);
    }
    return text;
}

std::string to_utf8(std::string_view bytes) {
    const auto has = [&](std::size_t at, std::string_view expected) {
        return bytes.size() >= at && bytes.substr(at, expected.size()) == expected;
    };
    if (has(0, "\0\0"sv)) return from_units(bytes, 4, true);
    if (has(2, "\0\0"sv)) return from_units(bytes, 4, false);
    if (has(0, "\xFE\xFF") || has(0, "\0"sv)) return from_units(bytes, 2, true);
    if (has(0, "\xFF\xFE") || has(1, "\0"sv)) return from_units(bytes, 2, false);
    return from_utf8(bytes);
}

template <typename... Format>
std::string to_chars(double value, Format... format) {
    std::array<char, 32> digits{};
    char* const first = digits.data();
    return {first, std::to_chars(first, first + digits.size(), value, format...).ptr};
}

/// Removes the first letter, if it is one of these.
bool take(std::string_view& text, std::string_view letters) {
    const bool found = !text.empty() && letters.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
}

double take_sign(std::string_view& text) {
    return !take(text, "+") && take(text, "-") ? -1 : 1;
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

std::optional<double> special_number(std::string_view text) {
    const auto is = [&](std::string_view word) {
        return std::equal(word.begin(), word.end(), text.begin(), text.end(),
                          [](char lower, char given) { return lower == (given | 0x20); });
    };
    if (is("inf") || is("infinity")) return HUGE_VAL;
    if (is("nan") || is("nan(ind)")) return NAN;  // The second is MSVC's.
    return std::nullopt;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    std::string text = to_utf8(bytes);
    if (text.rfind(byte_order_mark, 0) == 0) text.erase(0, byte_order_mark.size());
    return text;
}

std::string exact_text(double value) {
    return to_chars(value + 0.0, std::chars_format::general);  // Adding 0 turns -0 into 0.
}

std::string rounded_text(double value, int digits) {
    return to_chars(value + 0.0, std::chars_format::general, digits);
}

double rounded(double value, int digits) {
    return to_number(rounded_text(value, digits)).value_or(value);
}

// libc++ has no from_chars for doubles before its version 20, and strtod takes the locale's decimal
// point. So this checks the spelling, and hands strtod a number with no point.
std::optional<double> to_number(std::string_view text) {
    const double sign = take_sign(text);
    if (const std::optional<double> special = special_number(text)) return sign * *special;

    std::string digits(take_digits(text));
    const std::string_view fraction = take(text, ".") ? take_digits(text) : "";
    digits += fraction;
    double exponent = 0;
    if (take(text, "eE")) {
        const double exponent_sign = take_sign(text);
        const std::string size(take_digits(text));
        if (size.empty()) return std::nullopt;
        exponent = exponent_sign * std::min(std::strtod(size.c_str(), nullptr), 1e9);
    }
    if (digits.empty() || !text.empty()) return std::nullopt;

    const bool is_zero = digits.find_first_not_of('0') == std::string::npos;
    digits += 'e' + std::to_string(std::llround(exponent - static_cast<double>(fraction.size())));
    const double size = std::strtod(digits.c_str(), nullptr);
    return std::isinf(size) || (size == 0 && !is_zero) ? NAN : sign * size;  // NaN if out of range
}

}  // namespace phasorblur::design
