#include "schedules/automatic.hpp"

namespace phasorblur::schedules {
namespace {

/// Threads are the runtime's business, but an autoscheduler marks loops as parallel even for one.
void serialise(Halide::Internal::Definition definition) {
    for (Halide::Internal::Dim& loop : definition.schedule().dims()) {
        if (loop.for_type == Halide::Internal::ForType::Parallel)
            loop.for_type = Halide::Internal::ForType::Serial;
    }
}

}  // namespace

void schedule_automatically(const Halide::Func& output, Scheduler scheduler,
                            const Halide::Target& target) {
    const bool adams = scheduler == Scheduler::adams2019;
    Halide::load_plugin(adams ? PHASORBLUR_ADAMS2019 : PHASORBLUR_MULLAPUDI2016);
    Halide::Pipeline(output).apply_autoscheduler(
        target, {adams ? "Adams2019" : "Mullapudi2016", {{"parallelism", "1"}}});
    for (auto& [name, func] : Halide::Internal::build_environment({output.function()})) {
        if (!func.has_pure_definition()) continue;
        serialise(func.definition());
        for (const auto& update : func.updates()) serialise(update);
    }
}

}  // namespace phasorblur::schedules
