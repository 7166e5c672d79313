// The C functions of streams.
#include "api/c/cursor.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

/// It lies at the start of the caller's memory.
struct phb_stream {
    Stream stream;
    c::Cursor input;
    c::Cursor output;
};

size_t phb_plan_bytes(const phb_plan* plan) {
    return plan != nullptr ? c::handle_bytes + plan->plan.bytes() : 0;
}

phb_status phb_stream_create(const phb_plan* plan, void* memory, size_t bytes, const phb_pool* pool,
                             phb_stream** stream) {
    return guarded([&] {
        phb_stream*& made = c::result("the output pointer for the stream", stream);
        const phb_plan& own = required("the plan", plan);
        made =
            c::handle_in<phb_stream>(memory, bytes, phb_plan_bytes(plan), pool, [&](auto... place) {
                return phb_stream{Stream(own.plan, place...),
                                  {"the input", own.input},
                                  {"the output", own.output}};
            });
    });
}

void phb_stream_destroy(phb_stream* stream) {
    if (stream != nullptr) stream->~phb_stream();
}

phb_status phb_stream_run(phb_stream* stream, const phb_view* input, const phb_view* output) {
    return guarded([&] {
        phb_stream& own = required("the stream", stream);
        const View image = own.input.rows_from(0, input);
        own.stream.run(image, own.output.rows_from(0, output));
        own.input.next_row = own.output.next_row = image.height;
    });
}

phb_status phb_stream_run_on_device(phb_stream* stream, const phb_device_view* input,
                                    const phb_device_view* output, void* queue) {
    return guarded([&] {
        phb_stream& own = required("the stream", stream);
        own.stream.run_on_device(own.input.arrangement.on_device("the input", input),
                                 own.output.arrangement.on_device("the output", output), queue);
        own.input.next_row = own.output.next_row = 0;
    });
}

phb_status phb_stream_push(phb_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_stream::input, &Stream::push, rows, count);
}

phb_status phb_stream_finish(phb_stream* stream) {
    return guarded([&] { required("the stream", stream).stream.finish(); });
}

phb_status phb_stream_pull(phb_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_stream::output, &Stream::pull, rows, count);
}

int phb_stream_done(const phb_stream* stream) {
    return stream == nullptr || stream->stream.done() ? 1 : 0;
}

phb_status phb_stream_describe(const phb_stream* stream, phb_stream_info* info) {
    return guarded([&] {
        const Stream& own = required("the stream", stream).stream;
        c::write(
            "the info", info,
            {0, stream->input.next_row, stream->output.next_row, own.rows_wanted(),
             own.rows_ready(), own.report().non_finite_samples, own.radius(), own.delay_rows()});
    });
}

phb_status phb_stream_reset(phb_stream* stream) {
    return guarded([&] {
        required("the stream", stream).stream.reset();
        stream->input.next_row = stream->output.next_row = 0;
    });
}

phb_status phb_stream_set_radius(phb_stream* stream, double radius) {
    return guarded([&] {
        required("the stream", stream).stream.set_radius(radius);
        stream->input.next_row = stream->output.next_row = 0;
    });
}
