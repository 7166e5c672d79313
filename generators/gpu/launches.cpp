#include "generators/gpu/launches.hpp"

#include <cstddef>

#include "contract/device_pipelines.hpp"

namespace phasorblur::generators {
namespace {

namespace ir = Halide::Internal;
using detail::Launch;
using Halide::Expr;

class LaunchWriter : public ir::IRMutator {
public:
    explicit LaunchWriter(int kernel_number) : kernel_number_(kernel_number) {}

    std::string entry;

private:
    using IRMutator::visit;

    /// Such as halide_opencl_run.
    static const ir::Call* as_run(const Expr& value) {
        const auto* call = value.as<ir::Call>();
        return call != nullptr && ir::ends_with(call->name, "_run") ? call : nullptr;
    }

    ir::Stmt visit(const ir::LetStmt* let) override {
        const ir::Call* run = as_run(let->value);
        return run != nullptr ? stores_for(run->args) : IRMutator::visit(let);
    }

    ir::Stmt visit(const ir::Evaluate* evaluate) override {
        const ir::Call* run = as_run(evaluate->value);
        return run != nullptr ? stores_for(run->args) : IRMutator::visit(evaluate);
    }

    /// Compiling, allocating and copying are the runtime's business.
    Expr visit(const ir::Call* call) override {
        const bool is_runtimes = ir::starts_with(call->name, "halide_") ||
                                 call->is_intrinsic(ir::Call::register_destructor) ||
                                 call->name == ir::Call::buffer_get_host;
        return is_runtimes ? ir::make_zero(call->type) : IRMutator::visit(call);
    }

    /// Its arguments are the module, the entry, three counts of work groups and of threads, the
    /// shared bytes, and lists of the sizes and addresses of the kernel's own arguments.
    ir::Stmt stores_for(const std::vector<Expr>& run) {
        if (!entry.empty()) throw std::logic_error("a pipeline has two kernels");
        entry = run[1].as<ir::StringImm>()->value;
        std::vector<ir::Stmt> stores;
        const auto store = [&](std::size_t offset, int index, const Expr& value) {
            stores.push_back(ir::Store::make(
                "launch", value, static_cast<int>(offset) / value.type().bytes() + index,
                Halide::Parameter(), ir::const_true(), ir::ModulusRemainder()));
        };
        for (int i = 0; i < 3; ++i) {
            store(offsetof(Launch, work_groups), i, run[2 + i]);
            store(offsetof(Launch, threads), i, run[5 + i]);
        }
        store(offsetof(Launch, shared_bytes), 0, run[8]);

        int buffers = 0;
        int scalars = 0;
        for (const Expr& argument : run[10].as<ir::Call>()->args) {
            if (argument.as<ir::Variable>() != nullptr) {
                store(offsetof(Launch, buffers), buffers++,
                      ir::Call::make(Halide::UInt(64), ir::Call::buffer_get_device, {argument},
                                     ir::Call::Extern));
            } else if (const auto* box =
                           ir::Call::as_intrinsic(argument, {ir::Call::make_struct})) {
                if (box->args[0].type().bits() != 32)
                    throw std::logic_error(entry + " has a scalar that is not of 32 bits");
                store(offsetof(Launch, scalars), scalars++, box->args[0]);
            }
        }
        if (buffers > Launch::most_buffers || scalars > Launch::most_scalars)
            throw std::logic_error(entry + " has too many arguments");
        store(offsetof(Launch, buffer_count), 0, buffers);
        store(offsetof(Launch, scalar_count), 0, scalars);
        store(offsetof(Launch, kernel), 0, kernel_number_);
        return ir::Block::make(stores);
    }

    int kernel_number_;
};

}  // namespace

KernelCode describe_launch_instead(Halide::Module& module, int kernel_number) {
    LaunchWriter writer(kernel_number);
    Halide::Module bare(module.name(), module.target());
    for (ir::LoweredFunc function : module.functions()) {
        function.body = writer.mutate(function.body);
        bare.append(function);
    }
    std::string code;
    for (const Halide::Buffer<>& buffer : module.buffers()) {
        if (ir::ends_with(buffer.name(), "_gpu_source_kernels"))
            code.assign(static_cast<const char*>(buffer.data()), buffer.size_in_bytes());
    }
    if (module.target().has_feature(Halide::Target::Vulkan)) {
        code.erase(0, code.find("\x03\x02\x23\x07"));  // Halide's own header
    } else {
        code.resize(std::min(code.size(), code.find('\0')));
    }
    module = bare;
    return {writer.entry, code};
}

}  // namespace phasorblur::generators
