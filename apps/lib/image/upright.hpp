#pragma once

#include <array>
#include <memory>

#include "image/reader.hpp"

namespace phasorblur::image {

/// Gives the rows of `stored` as they are meant to be seen, for an EXIF orientation from 1 to 8.
/// From 3 on, that takes the whole image in memory.
std::unique_ptr<Reader> make_upright(const io::InputFile& file, std::unique_ptr<Reader> stored,
                                     int orientation);

/// Whether an EXIF orientation exchanges width and height.
constexpr bool swaps_axes(int orientation) {
    return orientation >= 5;
}

/// A picture counts as square, neither tall nor wide, while |log(width / height)| is within this.
inline constexpr double square_tolerance = 0.03;

/// Where a point of the upright image lies in the stored one. Both count from the centre.
std::array<double, 2> stored_point(int orientation, std::array<double, 2> upright);

/// The orientation that does what `first` and then `second` do.
int combined_orientation(int first, int second);
/// The orientation that undoes this one.
int inverse_orientation(int orientation);

}  // namespace phasorblur::image
