// The caller's structs, which may come from an older or a newer header than this library's.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "api/c/status.hpp"

namespace phasorblur::c {

/// Where a struct's fields first ended. One that grows must be listed here.
template <typename Struct>
inline constexpr std::size_t first_size = sizeof(Struct);
template <>
inline constexpr std::size_t first_size<phb_layout> = offsetof(phb_layout, curve_context) +
                                                      sizeof(void*);
template <>
inline constexpr std::size_t first_size<phb_options> = offsetof(phb_options, tuning);
template <>
inline constexpr std::size_t first_size<phb_stream_info> = offsetof(phb_stream_info, delay_rows);
template <>
inline constexpr std::size_t first_size<phb_map> = offsetof(phb_map, scale_least);
template <>
inline constexpr std::size_t first_size<phb_view> = offsetof(phb_view, chroma_pixel_stride);
template <>
inline constexpr std::size_t first_size<phb_focus_stream_info> = offsetof(phb_focus_stream_info,
                                                                          delay_rows);

// A new field must start past the padding that ended the struct before, since an older caller's
// `size` covers that and its bytes may be anything. On 32-bit ARM, four bytes follow `tuning`.
static_assert(offsetof(phb_options, max_bytes) % alignof(phb_options) == 0);
static_assert(offsetof(phb_options, missing) % alignof(phb_options) == 0);
static_assert(offsetof(phb_options, steady) % alignof(phb_options) == 0);
static_assert(offsetof(phb_options, radius_percent) % alignof(phb_options) == 0);
static_assert(offsetof(phb_layout, no_data) % alignof(phb_layout) == 0);
static_assert(offsetof(phb_stream_info, delay_rows) % alignof(phb_stream_info) == 0);
static_assert(offsetof(phb_map, scale_least) % alignof(phb_map) == 0);
static_assert(offsetof(phb_map, sharp_zone) % alignof(phb_map) == 0);
static_assert(offsetof(phb_focus_stream_info, matte_rows_taken) % alignof(phb_focus_stream_info) ==
              0);
static_assert(offsetof(phb_view, chroma_pixel_stride) % alignof(phb_view) == 0);
static_assert(offsetof(phb_focus_stream_info, delay_rows) % alignof(phb_focus_stream_info) == 0);

void check_size(const char* name, std::size_t size, std::size_t least, std::size_t known);
/// Fields that this library lacks must be left at 0.
void check_newer_fields(const char* name, const void* given, std::size_t size, std::size_t known);

/// A copy, in which the fields that the caller lacks are 0.
template <typename Struct>
Struct read(const char* name, const Struct* given) {
    const std::size_t size = required(name, given).size;
    check_size(name, size, first_size<Struct>, sizeof(Struct));
    check_newer_fields(name, given, size, sizeof(Struct));
    Struct whole{};
    std::memcpy(&whole, given, std::min(size, sizeof whole));
    return whole;
}

/// Fills in the fields that the caller has, and leaves its `size`.
template <typename Struct>
void write(const char* name, Struct* given, Struct whole) {
    whole.size = required(name, given).size;
    check_size(name, whole.size, first_size<Struct>, sizeof(Struct));
    std::memcpy(given, &whole, std::min(whole.size, sizeof whole));
}

}  // namespace phasorblur::c
