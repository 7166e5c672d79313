// Moves rows from readers through a stream to a writer.
#pragma once

#include "cli/terminal.hpp"
#include "image/reader.hpp"
#include "image/writer.hpp"
#include "phasorblur/focus.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {

/// Rows travel in batches. Unless the options ask for one thread, each file's codec has a thread,
/// and works on one batch while the filter has another.
class Pump {
public:
    /// `map` may be null.
    Pump(image::Reader& image, image::Reader* map, const image::Info& output,
         const Options& options);

    /// What the codecs and the batches take, at the least.
    [[nodiscard]] double least_bytes() const { return bytes_with(least_rows); }
    /// Takes larger batches, which are quicker, as far as they keep all that within `bytes`.
    void grow_into(double bytes);

    Report run(const Plan& plan, image::Writer& writer, Progress& progress) const;
    Report run(const FocusPlan& plan, image::Writer& writer, Progress& progress) const;

private:
    static constexpr int least_rows = 8;

    [[nodiscard]] double bytes_with(int batch_rows) const;
    template <typename AnyStream>
    Report drive(AnyStream stream, image::Writer& writer, Progress& progress) const;

    image::Reader& image_;
    image::Reader* map_;
    const image::Info& output_;
    bool overlap_;
    bool whole_;  // a GPU takes the whole image at once
    int batch_rows_ = least_rows;
};

}  // namespace phasorblur::cli
