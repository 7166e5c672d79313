// Moves rows from readers through a stream to a writer.
#pragma once

#include <functional>
#include <vector>

#include "cli/bands.hpp"
#include "image/reader.hpp"
#include "image/writer.hpp"
#include "phasorblur/focus.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {

/// Rows travel in batches. Unless the options ask for one thread, each file's codec has a thread,
/// and works on one batch while the filter has another.
class RowStreamer {
public:
    /// `maps` are those of depth of field: the map, and then any matte.
    RowStreamer(image::Reader& image, std::vector<image::Reader*> maps, const image::Info& output,
                const Options& options);

    /// What the codecs and the batches take, at the least.
    [[nodiscard]] double least_bytes() const { return bytes_with(least_rows); }
    /// Takes larger batches, which are faster, as far as they keep all that within `bytes`.
    void grow_into(double bytes);

    /// The writer and the stream take their memory only once some rows have been read, so a header
    /// with nothing behind it costs none.
    using MakeWriter = std::function<image::Writer&()>;
    /// Takes the fraction that is done.
    using ShowProgress = std::function<void(double)>;
    Report run(const BandPlans& plans, const ShowProgress& progress,
               const MakeWriter& make_writer) const;
    Report run(const FocusPlan& plan, const ShowProgress& progress,
               const MakeWriter& make_writer) const;

private:
    static constexpr int least_rows = 8;

    [[nodiscard]] double bytes_with(int batch_rows) const;
    template <typename AnyStream, typename AnyPlan>
    Report drive(const AnyPlan& plan, const ShowProgress& progress,
                 const MakeWriter& make_writer) const;

    image::Reader& image_;
    std::vector<image::Reader*> maps_;
    const image::Info& output_;
    bool overlap_;
    int batch_rows_ = least_rows;
};

}  // namespace phasorblur::cli
