#include "phasorblur/tuning.hpp"

#include "machine/tuning_table.hpp"

namespace phasorblur {

Tuning Tuning::parse(std::string_view text) {
    Tuning tuning;
    tuning.table_ = std::make_shared<const detail::TuningTable>(text);
    return tuning;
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
