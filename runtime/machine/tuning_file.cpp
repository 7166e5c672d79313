// Reads and writes tuning files.
#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <limits>
#include <optional>
#include <system_error>

#include "machine/identity.hpp"
#include "machine/instruction_sets.hpp"
#include "machine/tuning_table.hpp"
#include "phasorblur/error.hpp"
#include "phasorblur/tuning.hpp"

#if defined(_WIN32)
#include <windows.h>  // It comes last, since its macros include `near` and `far`.
#endif

namespace phasorblur::detail {
namespace {

/// Only a change of meaning raises it, and a later library still reads every earlier version.
constexpr int tuning_version = 1;

/// The file in ASCII, whether it was saved as UTF-8 or UTF-16, with any line ends and spaces.
std::string plain_text(std::string_view file) {
    const bool wide = file.substr(0, 2) == "\xFF\xFE" || file.substr(0, 2) == "\xFE\xFF";
    std::string text;
    for (const char letter : file) {
        const auto byte = static_cast<unsigned char>(letter);
        if (wide && byte == 0) continue;
        if (byte == '\n' && !text.empty() && text.back() == '\r') text.pop_back();
        const bool blank = byte == '\t' || byte >= 0x7F;  // includes byte order marks
        text += blank ? ' ' : byte >= ' ' || byte == '\n' || byte == '\r' ? letter : '?';
    }
    std::replace(text.begin(), text.end(), '\r', '\n');
    return text;
}

std::string lower_case(std::string text) {
    for (char& letter : text) letter = letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
    return text;
}

/// A line with something on it besides a comment.
struct Statement {
    int line;
    std::vector<std::string> words;

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(Error::Code::invalid_tuning, "line " + std::to_string(line) + ": " + cause);
    }

    [[nodiscard]] int number(std::size_t index, const char* name, int least, int most) const {
        const std::string& word = words[index];
        int value = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (error == std::errc() && end == word.data() + word.size() && value >= least &&
            value <= most)
            return value;
        fail(std::string(name) + " is \"" + word.substr(0, 40) +
             "\", but must be a whole number from " + std::to_string(least) + " to " +
             std::to_string(most));
    }
};

std::vector<Statement> statements_in(const std::string& text) {
    std::vector<Statement> statements;
    std::size_t start = 0;
    for (int line = 1; start < text.size(); ++line) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        std::string rest = text.substr(start, end - start);
        rest.resize(std::min(rest.find('#'), rest.size()));
        Statement statement{line, {}};
        for (std::size_t at = 0; (at = rest.find_first_not_of(" =", at)) != std::string::npos;) {
            const std::size_t past = std::min(rest.find_first_of(" =", at), rest.size());
            statement.words.push_back(rest.substr(at, past - at));
            at = past;
        }
        if (!statement.words.empty()) statements.push_back(std::move(statement));
        start = end + 1;
    }
    return statements;
}

/// What follows a statement's first word.
std::string value_of(const Statement& statement) {
    std::string value;
    for (std::size_t i = 1; i < statement.words.size(); ++i)
        value += (i > 1 ? " " : "") + statement.words[i];
    return value;
}

/// Parses a row. Empty if this processor does not run its instruction set.
std::optional<TuningRow> row_from(const Statement& statement) {
    if (statement.words.size() != 7) {
        statement.fail("a row has 7 values: radius, isa, band_rows, strip_kib and three prices");
    }
    const int radius = statement.number(0, "radius", 1, static_cast<int>(max_radius));
    const std::string isa = lower_case(statement.words[1]);
    const std::vector<std::string> isas = instruction_sets();
    const bool runs = std::count(isas.begin(), isas.end(), isa) > 0;

    Choices choices(pipelines_for(runs ? isa : ""), radius);
    choices.band_rows = statement.number(2, "band_rows", 1, most_band_rows);
    choices.strip_kib = statement.number(3, "strip_kib", 16, most_strip_kib);
    for (int kind = 0; kind < Prices::kinds; ++kind)
        choices.prices[kind] = statement.number(4 + kind, "a price", least_price, most_price);
    return runs ? std::optional(TuningRow{radius, choices}) : std::nullopt;
}

/// The setting that must stand at `index`.
const Statement& setting(const std::vector<Statement>& statements, std::size_t index,
                         const std::string& name) {
    const std::string cause = "expected \"" + name + " = ...\", as `phasorblur tune` writes";
    if (index >= statements.size())
        throw Error(Error::Code::invalid_tuning, "the file ends early: " + cause);
    const Statement& statement = statements[index];
    if (lower_case(statement.words[0]) != name || statement.words.size() < 2) statement.fail(cause);
    return statement;
}

}  // namespace

TuningTable::TuningTable(std::string_view file) {
    if (file.size() > max_tuning_bytes) {
        throw Error(Error::Code::invalid_tuning,
                    "a tuning file has at most " + std::to_string(max_tuning_bytes) + " bytes");
    }
    text = file;
    const std::vector<Statement> statements = statements_in(plain_text(file));
    const int version =
        setting(statements, 0, "version").number(1, "version", 0, std::numeric_limits<int>::max());
    if (version != tuning_version) {
        warning = "the tuning is ignored: its version is " + std::to_string(version) +
                  ", and this library reads version " + std::to_string(tuning_version);
        return;
    }

    const std::string processor = value_of(setting(statements, 1, "processor"));
    const bool ours = lower_case(processor) == lower_case(processor_identity());
    if (statements.size() == 2) throw Error(Error::Code::invalid_tuning, "the file has no rows");
    for (auto statement = statements.begin() + 2; statement != statements.end(); ++statement) {
        const std::optional<TuningRow> row = row_from(*statement);
        if (!ours) continue;
        if (!row)
            statement->fail("this processor has no instruction set \"" + statement->words[1] + '"');
        if (!rows.empty() && row->radius <= rows.back().radius)
            statement->fail("the radii must rise");
        rows.push_back(*row);
    }
    if (ours) return;
    warning = "the tuning is ignored: it was measured on another processor, \"" +
              processor.substr(0, 200) + "\", and this is \"" + processor_identity() + '"';
}

std::string format_tuning(const std::vector<TuningRow>& rows) {
    std::string text =
        "# What phasorblur measured to be quickest. Any values give correct pictures.\n";
    text += "version = " + std::to_string(tuning_version) + "\n";
    text += "processor = " + processor_identity() + "\n\n";
    text += "# radius  isa       band_rows  strip_kib  sums  spectra  low_rate\n";
    for (const auto& [radius, choices] : rows) {
        std::array<char, 100> line{};
        std::snprintf(line.data(), line.size(), "%8d  %-8s  %9d  %9d  %4d  %7d  %8d\n", radius,
                      choices.pipelines->isa, choices.band_rows, choices.strip_kib,
                      choices.prices[0], choices.prices[1], choices.prices[2]);
        text += line.data();
    }
    return text;
}

}  // namespace phasorblur::detail

namespace phasorblur {
namespace {

std::FILE* open_to_read(const std::string& path) {
#if defined(_WIN32)
    // fopen() takes the process's code page, which a library cannot choose. UTF-8 comes first.
    std::wstring wide(path.size() + 1, L'\0');
    const int room = static_cast<int>(wide.size());
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path.c_str(), -1, wide.data(), room) >
        0) {
        std::FILE* file = _wfopen(wide.c_str(), L"rb");
        if (file != nullptr || errno != ENOENT) return file;
    }
#endif
    return std::fopen(path.c_str(), "rb");
}

}  // namespace

Tuning Tuning::load(const std::string& path) try {
    std::string text(max_tuning_bytes + 1, '\0');
    std::FILE* file = open_to_read(path);
    if (file != nullptr) text.resize(std::fread(text.data(), 1, text.size(), file));
    const int cause = file == nullptr || std::ferror(file) != 0 ? errno : 0;
    if (file != nullptr) std::fclose(file);
    if (cause != 0)
        throw Error(Error::Code::invalid_tuning, std::generic_category().message(cause));
    return parse(text);
} catch (const Error& error) {
    throw Error(error.code(), path + ": " + error.what());
}

}  // namespace phasorblur
