// Text as people save it, and numbers as people write them, in any locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace phasorblur::design {

/// A text file as valid UTF-8 with no byte-order mark. UTF-16 and UTF-32 are told by their mark or
/// their zero bytes. What cannot be decoded, such as a letter of a legacy code page, becomes
/// U+FFFD: it can stand in a name or a heading, but is never taken for part of a number.
std::string decode_text(std::string_view bytes);

/// The shortest decimal that reads back as `value`.
std::string exact_text(double value);

/// `value` to a few significant digits.
std::string rounded_text(double value, int digits = 4);

/// `value` as rounded_text() writes it.
double rounded(double value, int digits);

/// The number that all of `text` spells, with a decimal point. It may be infinite or NaN.
std::optional<double> to_number(std::string_view text);

/// A JSON string, quotes included, in printable ASCII.
std::string json_string(std::string_view text);

}  // namespace phasorblur::design
