// XMP: what programs say about a picture, in XML.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input_file.hpp"

namespace phasorblur::image {

/// An element or an attribute, for XMP may write a property as either. A `schema` is a namespace's
/// address without its last slash, on which writers differ.
struct XmpNode {
    /// The nodes at any depth that have this property as a child, in the file's order.
    [[nodiscard]] std::vector<const XmpNode*> holders_of(std::string_view schema,
                                                         std::string_view property) const;
    /// The first property of this name at any depth, or null.
    [[nodiscard]] const XmpNode* find(std::string_view schema, std::string_view property) const;
    /// Its text without the space round it, which is empty if there is no such property.
    [[nodiscard]] std::string_view text(std::string_view schema, std::string_view property) const;
    /// Nothing unless it is a finite number.
    [[nodiscard]] std::optional<double> number(std::string_view schema,
                                               std::string_view property) const;

    std::string own_schema;
    std::string name;
    std::string value;
    std::vector<XmpNode> children;
};

/// The most bytes that a packet, or a picture inside another, may have.
inline constexpr std::size_t most_embedded_bytes = std::size_t{64} << 20;

/// Throws io::FileError, in the name of `file`, if the packet is broken or past a limit, or if this
/// build has no parser. It may declare no entities.
XmpNode parse_xmp(std::string_view packet, const io::InputFile& file);

/// Nothing if it is not Base64. It may have white space, and lack its padding.
std::optional<std::string> decode_base64(std::string_view text);

}  // namespace phasorblur::image
