#include "schedules/shuffle.hpp"

namespace phasorblur::schedules {
namespace {

using Halide::Expr;
using Halide::Internal::Call;

/// Halide takes a shuffle for a call of this function, and vectorises it like any other.
constexpr const char* stand_in = "phasorblur_shuffled";

class Shuffles : public Halide::Internal::IRMutator {
    using IRMutator::visit;

    Expr visit(const Call* call) override {
        if (call->name != stand_in) return IRMutator::visit(call);
        std::vector<int> sources;
        for (std::size_t i = 2; i < call->args.size(); ++i)
            sources.push_back(
                static_cast<int>(Halide::Internal::as_const_int(call->args[i]).value()));
        return Halide::Internal::Shuffle::make({mutate(call->args[0]), mutate(call->args[1])},
                                               sources);
    }
};

}  // namespace

Expr shuffled(const Expr& a, const Expr& b, const std::vector<int>& sources) {
    std::vector<Expr> arguments = {a, b};
    arguments.insert(arguments.end(), sources.begin(), sources.end());
    return Call::make(a.type(), stand_in, arguments, Call::PureExtern);
}

void lower_shuffles(Halide::Module module) {
    for (auto& function : module.functions()) function.body = Shuffles().mutate(function.body);
}

}  // namespace phasorblur::schedules
