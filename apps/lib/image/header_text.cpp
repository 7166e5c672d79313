#include "image/header_text.hpp"

#include <array>
#include <cctype>
#include <charconv>

#include "io/errors.hpp"

namespace phasorblur::image {

HeaderText::HeaderText(io::InputFile& file) : file_(file) {
    std::array<char, 2> magic{};
    file_.read(magic.data(), magic.size());
    kind_ = magic[1];
    // Only the first line can tell whether a line feed after the last is a sample.
    windows_lines_ = file_.peek(2) == "\r\n";
}

int HeaderText::next() {
    unsigned char c = 0;
    bool in_comment = false;
    do {
        if (file_.read_some(&c, 1) == 0) return EOF;
        in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
    } while (in_comment);
    if (c == '\r' && windows_lines_ && file_.peek(1) == "\n") file_.read(&c, 1);
    return c;
}

char HeaderText::symbol() {
    int c = next();
    while (std::isspace(c) != 0) c = next();
    if (c == EOF) file_.fail_truncated();
    return static_cast<char>(c);
}

std::string HeaderText::word() {
    constexpr std::size_t longest = 64;
    std::string word(1, symbol());
    for (int c = next(); c != EOF && std::isspace(c) == 0; c = next()) {
        if (word.size() == longest) file_.fail("the header is broken");
        word += static_cast<char>(c);
    }
    return word;
}

std::int64_t HeaderText::number(const char* name, std::int64_t least, std::int64_t most) {
    const std::string text = word();
    const char* end = text.data() + text.size();
    std::int64_t value = 0;
    const std::from_chars_result result = std::from_chars(text.data(), end, value);
    if (result.ec == std::errc() && result.ptr == end && value >= least && value <= most) {
        return value;
    }
    file_.fail(std::string(name) + " is " + io::printable(text) + ", but must be from " +
               std::to_string(least) + " to " + std::to_string(most));
}

}  // namespace phasorblur::image
