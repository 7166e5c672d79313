/// Round 2-D convolution by separable Gaussian phasors. This header brings in the kernels, plans
/// and streams. filter.hpp adds a simpler way to use them.
#pragma once

#include "phasorblur/error.hpp"
#include "phasorblur/focus.hpp"
#include "phasorblur/image.hpp"
#include "phasorblur/kernel.hpp"
#include "phasorblur/plan.hpp"
#include "phasorblur/stream.hpp"
#include "phasorblur/tuning.hpp"
