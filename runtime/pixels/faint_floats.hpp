// Floats are filtered with room for their sums, and with denormals flushed to 0. So an image loses
// accuracy, and then its light, if all of it is very faint.
#pragma once

#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// Looks at an image's rows until it meets a colour of ordinary size, which is mostly the first.
class FaintFloats {
public:
    void look(const Layout& layout, ConstView rows);
    /// As Report::too_faint, for the rows so far.
    [[nodiscard]] bool found() const { return has_faint_ && !has_ordinary_; }

private:
    bool has_faint_ = false;
    bool has_ordinary_ = false;
};

}  // namespace phasorblur::detail
