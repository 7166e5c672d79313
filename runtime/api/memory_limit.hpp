// Keeps a plan within Options::max_bytes.
#pragma once

#include <algorithm>
#include <memory>

#include "base/checks.hpp"
#include "machine/choices.hpp"

namespace phasorblur::detail {

/// The quickest State(arguments..., options, thrift) whose `bytes` the options allow. Threads
/// are the last thing to go.
template <typename State, typename... Arguments>
std::shared_ptr<const State> plan_within_memory(Options options, const Arguments&... arguments) {
    std::size_t least = SIZE_MAX;
    for (;; options.threads = 1) {
        for (const Thrift thrift : thrifts) {
            if (thrift == Thrift::untuned && options.tuning.empty()) continue;
            auto state = std::make_shared<const State>(arguments..., options, thrift);
            if (state->bytes <= options.max_bytes) return state;
            least = std::min(least, state->bytes);
            // A GPU's plan has already cut its bands to fit.
            if (options.device != "cpu") refuse_bytes(least, options.max_bytes);
        }
        if (options.threads == 1) refuse_bytes(least, options.max_bytes);
    }
}

}  // namespace phasorblur::detail
