// A C view says which rows it holds, so each image of a stream keeps count of the next.
#pragma once

#include <memory>

#include "api/c/bridge.hpp"

namespace phasorblur::c {

struct Cursor {
    /// The rows of a view from the image's row `first` on.
    [[nodiscard]] View rows_from(int first, const phb_view* view) const {
        const auto [rows, part] = arrangement.part_of(name, view);
        if (part.x != 0 || part.y < 0 || part.height < 0)
            refuse(name, "must be whole rows of the image");
        if (first >= part.y && first - part.y <= part.height) return rows.rows_from(first - part.y);
        throw Error(Error::Code::invalid_state, "row " + std::to_string(first) + " is next, but " +
                                                    name + " has " + std::to_string(part.height) +
                                                    " rows from row " + std::to_string(part.y));
    }

    const char* name;
    Arrangement arrangement;
    int next_row = 0;
};

/// Makes a handle at the start of the caller's memory, from make(rest, bytes of the rest, pool).
template <typename Handle, typename Make>
Handle* handle_in(void* memory, std::size_t bytes, std::size_t needed, const phb_pool* pool,
                  const Make& make) {
    static_assert(sizeof(Handle) + alignof(Handle) <= handle_bytes);
    std::byte* first = &required("the memory", static_cast<std::byte*>(memory));
    detail::check_bytes(needed, bytes);
    Pool threads;
    if (pool != nullptr) {
        const phb_pool given = read("the pool", pool);
        threads = {given.run, given.context};
        if (threads.run == nullptr) refuse("the pool's run function", "is null");
    }
    std::size_t room = handle_bytes;
    return new (std::align(alignof(Handle), sizeof(Handle), memory, room))
        Handle(make(first + handle_bytes, bytes - handle_bytes, threads));
}

/// The body of a push or a pull, on a handle that has a `stream`.
template <typename Handle, typename Move>
phb_status move_rows(Handle* handle, Cursor Handle::*which, Move move, const phb_view* rows,
                     int* count) {
    if (count != nullptr) *count = 0;
    return guarded([&] {
        if (required("the stream", handle).stream.done()) {
            throw Error(Error::Code::invalid_state,
                        "the image is done: reset the stream for the next");
        }
        Cursor& cursor = handle->*which;
        const int moved = (handle->stream.*move)(cursor.rows_from(cursor.next_row, rows));
        cursor.next_row += moved;
        if (count != nullptr) *count = moved;
    });
}

}  // namespace phasorblur::c
