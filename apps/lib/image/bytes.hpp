// Numbers in memory of any alignment and byte order.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>

#include "io/text.hpp"

namespace phasorblur::image {

using io::contains;
using io::in_lower_case;
using io::starts_with;

/// Every target that has a schedule is little-endian.
enum class Endian { little, big, native = little };

using Memory = std::unique_ptr<std::byte[]>;

/// Not cleared, so that a header with no data behind it costs no memory.
inline Memory untouched(std::size_t size) {
    return Memory(new std::byte[size]);  // NOLINT(modernize-make-unique)
}

/// Element `index` of an array of T.
template <typename T>
T load(const std::byte* array, std::size_t index) {
    T value;
    std::memcpy(&value, array + index * sizeof(T), sizeof(T));
    return value;
}

template <typename T>
void store(std::byte* array, std::size_t index, T value) {
    std::memcpy(array + index * sizeof(T), &value, sizeof(T));
}

/// Reverses each `width` bytes of `size`.
template <typename Byte>
void swap_bytes(Byte* data, std::size_t size, std::size_t width) {
    if (width == 1) return;
    for (std::size_t i = 0; i < size; i += width) std::reverse(data + i, data + i + width);
}

/// The unsigned number that up to 8 bytes spell.
inline std::uint64_t to_number(std::string_view bytes, Endian order) {
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const char byte = bytes[order == Endian::big ? i : bytes.size() - 1 - i];
        number = number << 8 | static_cast<unsigned char>(byte);
    }
    return number;
}

inline std::string to_bytes(std::uint64_t number, std::size_t size, Endian order) {
    std::string bytes;
    for (; bytes.size() < size; number >>= 8) bytes += static_cast<char>(number & 0xff);
    if (order == Endian::big) std::reverse(bytes.begin(), bytes.end());
    return bytes;
}

inline float float_of_half(std::uint16_t bits) {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    const float size =
        exponent == 31
            ? (fraction == 0 ? INFINITY : NAN)
            : std::ldexp(static_cast<float>(exponent > 0 ? fraction + 1024 : 2 * fraction),
                         exponent - 25);
    return bits >= 0x8000 ? -size : size;
}

/// Sample `index` of a row whose samples have 1 to 16 bits, packed from the high bit down.
inline unsigned load_bits(const std::byte* row, std::size_t index, unsigned bits) {
    unsigned value = 0;
    for (std::size_t bit = index * bits; bit < (index + 1) * bits; ++bit) {
        value = value << 1 | (std::to_integer<unsigned>(row[bit / 8]) >> (7 - bit % 8) & 1);
    }
    return value;
}

/// Stores value / most, which is at most 1, as a whole-range integer of 1 or 2 bytes.
inline void store_fraction(std::byte* row, std::size_t index, int size, unsigned value,
                           unsigned most) {
    if (size == 1) {
        store(row, index, static_cast<std::uint8_t>((value * 0xff + most / 2) / most));
    } else {
        store(row, index, static_cast<std::uint16_t>((value * 0xffff + most / 2) / most));
    }
}

}  // namespace phasorblur::image
