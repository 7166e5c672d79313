#pragma once

#include <functional>

#include "image/reader.hpp"
#include "image/writer.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {

/// Streams an image from a reader through a plan to a writer. With `overlap`, decoding and encoding
/// each have a thread and run while this one filters. `progress` gets the fraction that is done.
Report pump(image::Reader& reader, const Plan& plan, image::Writer& writer, bool overlap,
            const std::function<void(double)>& progress);

/// The memory that pump() takes for rows on their way in and out.
double pump_bytes(const Plan& plan, const image::Info& input, const image::Info& output);

}  // namespace phasorblur::cli
