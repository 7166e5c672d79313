// The C functions of streams.
#include <memory>

#include "c/bridge.hpp"
#include "checks.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

/// It lies at the start of the caller's memory.
struct phb_stream {
    Stream stream;
    c::Arrangement input;
    c::Arrangement output;
    int taken = 0;
    int given = 0;
};

namespace {

constexpr std::size_t handle_bytes = sizeof(phb_stream) + alignof(phb_stream);

[[noreturn]] void out_of_order(const std::string& cause) {
    throw Error(Error::Code::invalid_state, cause);
}

/// The rows of a view from the image's row `next` on.
View rows_from(const c::Arrangement& arrangement, const char* name, const phb_view* view,
               int next) {
    const View rows = arrangement.view_of(name, view);
    const phb_rect part = view->part;
    if (part.x != 0 || part.y < 0 || part.height < 0)
        c::refuse(name, "must be whole rows of the image");
    if (next < part.y || next - part.y > part.height) {
        out_of_order("row " + std::to_string(next) + " is next, but " + name + " has " +
                     std::to_string(part.height) + " rows from row " + std::to_string(part.y));
    }
    return rows.rows_from(next - part.y);
}

phb_stream& unfinished(phb_stream* stream) {
    if (required("the stream", stream).stream.done())
        out_of_order("the image is done: reset the stream for the next");
    return *stream;
}

}  // namespace

size_t phb_plan_bytes(const phb_plan* plan) {
    return plan != nullptr ? handle_bytes + plan->plan.bytes() : 0;
}

phb_status phb_stream_create(const phb_plan* plan, void* memory, size_t bytes, const phb_pool* pool,
                             phb_stream** stream) {
    return guarded([&] {
        phb_stream*& made = c::result("the place for the stream", stream);
        required("the plan", plan);
        std::byte* rest = &required("the memory", static_cast<std::byte*>(memory));
        detail::check_bytes(phb_plan_bytes(plan), bytes);
        Pool threads;
        if (pool != nullptr) {
            threads = {c::sized("the pool", pool).run, pool->context};
            if (threads.run == nullptr) c::refuse("the pool's run function", "is null");
        }
        Stream own(plan->plan, rest + handle_bytes, bytes - handle_bytes, threads);
        void* place = std::align(alignof(phb_stream), sizeof(phb_stream), memory, bytes);
        made = new (place) phb_stream{std::move(own), plan->input, plan->output};
    });
}

void phb_stream_destroy(phb_stream* stream) {
    if (stream != nullptr) stream->~phb_stream();
}

phb_status phb_stream_run(phb_stream* stream, const phb_view* input, const phb_view* output) {
    return guarded([&] {
        phb_stream& own = required("the stream", stream);
        own.stream.run(rows_from(own.input, "the input", input, 0),
                       rows_from(own.output, "the output", output, 0));
        own.taken = own.given = input->part.height;
    });
}

phb_status phb_stream_push(phb_stream* stream, const phb_view* rows, int* count) {
    if (count != nullptr) *count = 0;
    return guarded([&] {
        phb_stream& own = unfinished(stream);
        const int taken = own.stream.push(rows_from(own.input, "the input", rows, own.taken));
        own.taken += taken;
        if (count != nullptr) *count = taken;
    });
}

phb_status phb_stream_finish(phb_stream* stream) {
    return guarded([&] { required("the stream", stream).stream.finish(); });
}

phb_status phb_stream_pull(phb_stream* stream, const phb_view* rows, int* count) {
    if (count != nullptr) *count = 0;
    return guarded([&] {
        phb_stream& own = unfinished(stream);
        const int given = own.stream.pull(rows_from(own.output, "the output", rows, own.given));
        own.given += given;
        if (count != nullptr) *count = given;
    });
}

int phb_stream_done(const phb_stream* stream) {
    return stream == nullptr || stream->stream.done() ? 1 : 0;
}

phb_status phb_stream_describe(const phb_stream* stream, phb_stream_info* info) {
    return guarded([&] {
        const Stream& own = required("the stream", stream).stream;
        phb_stream_info& to = c::sized("the info", info);
        to = {to.size,           stream->taken,    stream->given,
              own.rows_wanted(), own.rows_ready(), own.report().non_finite_samples,
              own.radius()};
    });
}

phb_status phb_stream_reset(phb_stream* stream) {
    return guarded([&] {
        required("the stream", stream).stream.reset();
        stream->taken = stream->given = 0;
    });
}

phb_status phb_stream_set_radius(phb_stream* stream, double radius) {
    return guarded([&] {
        required("the stream", stream).stream.set_radius(radius);
        stream->taken = stream->given = 0;
    });
}
