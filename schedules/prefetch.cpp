#include "schedules/prefetch.hpp"

namespace phasorblur::schedules {
namespace {

using Halide::Expr;
using Halide::Internal::Call;

Expr after(const Expr& effect, const Expr& value) {
    return Call::make(value.type(), Call::return_second, {effect, value}, Call::PureIntrinsic);
}

Expr moved(const Expr& address, const Expr& bytes) {
    return Halide::reinterpret<void*>(Halide::reinterpret<uint64_t>(address) +
                                      Halide::cast<uint64_t>(bytes));
}

class CachedPrefetches : public Halide::Internal::IRMutator {
    using IRMutator::visit;

    Expr visit(const Call* call) override {
        if (!call->is_intrinsic(Call::prefetch)) return IRMutator::visit(call);
        const Expr address = moved(call->args[0], call->args[1] * call->type.bytes());
        constexpr int to_read = 0;
        constexpr int every_cache = 3;
        constexpr int data = 1;
        const std::vector<Expr> arguments = {address, to_read, every_cache, data};
        return after(Call::make(Halide::Int(32), "llvm.prefetch.p0", arguments, Call::Extern),
                     Halide::cast(call->type, 0));
    }
};

}  // namespace

Expr prefetching(const Expr& value, const Expr& base, const Expr& bytes) {
    return after(Call::make(Halide::UInt(8), Call::prefetch, {base, bytes, 1, 1}, Call::Intrinsic),
                 value);
}

Expr address_in(const Halide::ImageParam& buffer, const Expr& bytes) {
    using Halide::Internal::Variable;
    return moved(Variable::make(Halide::Handle(), buffer.name(), buffer.parameter()), bytes);
}

void keep_prefetches_cached(Halide::Module module) {
    for (auto& function : module.functions())
        function.body = CachedPrefetches().mutate(function.body);
}

}  // namespace phasorblur::schedules
