#include "phasorblur/tuning.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "machine/tuning_table.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur {

Tuning Tuning::parse(std::string_view text) {
    Tuning tuning;
    tuning.table_ = std::make_shared<const detail::TuningTable>(text);
    return tuning;
}

Tuning Tuning::load(const std::string& path) try {
    std::string text(max_tuning_bytes + 1, '\0');
    std::FILE* file = std::fopen(path.c_str(), "rb");
    if (file != nullptr) text.resize(std::fread(text.data(), 1, text.size(), file));
    const int cause = file == nullptr || std::ferror(file) != 0 ? errno : 0;
    if (file != nullptr) std::fclose(file);
    if (cause != 0)
        throw Error(Error::Code::invalid_tuning, std::generic_category().message(cause));
    return parse(text);
} catch (const Error& error) {
    throw Error(error.code(), path + ": " + error.what());
}

std::string Tuning::text() const {
    return table_ ? table_->text : "";
}

std::string Tuning::warning() const {
    return table_ ? table_->warning : "";
}

bool Tuning::empty() const {
    return !table_ || table_->rows.empty();
}

}  // namespace phasorblur
