// The GPU APIs that this build has.
#pragma once

#include "gpu/device_blur.hpp"
#include "gpu/queue.hpp"

namespace phasorblur::detail {

/// Null for "cpu". Throws Error if the name is unknown, or this build or machine lacks it.
const BackEnd* back_end_for(const std::string& name);

/// Null for the processor. `blur` must outlive the result.
std::unique_ptr<const DeviceBlur> plan_for_device(const BlurPlan& blur);

}  // namespace phasorblur::detail
