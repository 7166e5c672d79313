#pragma once

#include <cstdint>
#include <string>

#include "io/input_file.hpp"

namespace phasorblur::image {

/// Reads the words of a PNM or PFM header, between which lie white space and # comments. Each call
/// takes one separator after its word, so that the last leaves the file at the samples.
class HeaderText {
public:
    /// Reads the two letters that name the format.
    explicit HeaderText(io::InputFile& file);

    /// The second of those letters.
    [[nodiscard]] char kind() const { return kind_; }

    std::string word();
    /// A whole number. Errors call it `name`.
    std::int64_t number(const char* name, std::int64_t least, std::int64_t most);
    /// The next character that is not white space or in a comment.
    char symbol();

private:
    /// The next character, or EOF. A comment reads as the line break that ends it.
    int next();

    io::InputFile& file_;
    char kind_ = 0;
    bool windows_lines_ = false;
};

}  // namespace phasorblur::image
