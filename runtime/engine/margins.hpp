// The left and right borders. Rows are padded, so that pipelines have no edge code.
#pragma once

#include "base/border.hpp"
#include "engine/ring.hpp"

namespace phasorblur::detail {

class Margins {
public:
    /// `needed` overlaps the image, and may reach beyond it.
    Margins(Range needed, Extent width);

    /// The columns to decode. Only where the image wraps do they lie outside it.
    [[nodiscard]] Range decoded() const { return decoded_; }
    /// The columns that a padded row has.
    [[nodiscard]] Range padded() const;

    /// Fills the rest of the needed columns from the decoded ones.
    void pad(const Ring& ring, Slot slot) const;

private:
    Range needed_;
    Extent width_;
    Range decoded_;
};

}  // namespace phasorblur::detail
