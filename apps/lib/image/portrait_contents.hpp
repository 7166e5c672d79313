// What a phone keeps in a photograph's file besides the picture, as the file describes it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/input_file.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::image {

/// An image inside another's file.
struct EmbeddedImage {
    std::shared_ptr<const std::string> file;  ///< The bytes of an image file of its own.
    std::optional<std::uint32_t> item = {};   ///< As in ReadOptions.
};

/// What a depth map's codes stand for. Disparity is 1 / distance, in metres if the file has a unit.
struct DepthCoding {
    /// For a code that is this fraction of the way from black to white.
    [[nodiscard]] double disparity(double fraction) const {
        if (!linear_in_distance) return at_black + fraction * (at_white - at_black);
        return 1 / ((1 - fraction) / at_black + fraction / at_white);
    }
    [[nodiscard]] MapRange range() const;
    /// Whether every code has a disparity that a float holds, and a distance if they are linear in
    /// that.
    [[nodiscard]] bool is_sound() const;

    double at_black = 0;
    double at_white = 1;
    bool linear_in_distance = false;
    MapRange codes = {};  ///< Black and white, if the file says.
};

/// A rectangle of the picture as it is stored, in fractions of its sides.
struct Area {
    double centre_x = 0.5;
    double centre_y = 0.5;
    double width = 0;
    double height = 0;
};

struct PortraitContents {
    std::string convention;  ///< Whose it is, for people to read.
    std::optional<EmbeddedImage> depth;
    std::optional<EmbeddedImage> matte;
    std::optional<EmbeddedImage> original;  ///< The picture before the phone blurred it.
    bool has_gain_map = false;
    DepthCoding coding;
    std::vector<std::string> warnings;  ///< Warnings about the coding.

    // What it says of its focus, the surest first.
    MapRange sharp_disparities;
    std::optional<Area> focus_area;
    std::vector<int> subject_area;  ///< As from parse_subject_area().
};

/// Finds none in most formats. The file must be able to seek, and is left anywhere. Throws
/// io::FileError if what describes the embedded images is damaged, or one is past a limit.
PortraitContents find_portrait_contents(io::InputFile& file);

}  // namespace phasorblur::image
