#include "image/xmp.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace phasorblur::image {
namespace {

constexpr std::string_view xml_space = " \t\r\n";

bool is_property(const XmpNode& node, std::string_view schema, std::string_view property) {
    return node.name == property && node.own_schema == schema;
}

/// The six bits that a digit stands for, or -1.
int base64_digit(char c) {
    if (c >= 'A' && c <= 'Z') return c - 'A';
    if (c >= 'a' && c <= 'z') return c - 'a' + 26;
    if (c >= '0' && c <= '9') return c - '0' + 52;
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

}  // namespace

std::vector<const XmpNode*> XmpNode::holders_of(std::string_view schema,
                                                std::string_view property) const {
    std::vector<const XmpNode*> holders;
    const auto is_it = [&](const XmpNode& child) { return is_property(child, schema, property); };
    if (std::any_of(children.begin(), children.end(), is_it)) holders.push_back(this);
    for (const XmpNode& child : children) {
        const std::vector<const XmpNode*> below = child.holders_of(schema, property);
        holders.insert(holders.end(), below.begin(), below.end());
    }
    return holders;
}

const XmpNode* XmpNode::find(std::string_view schema, std::string_view property) const {
    for (const XmpNode& child : children) {
        if (is_property(child, schema, property)) return &child;
        if (const XmpNode* below = child.find(schema, property)) return below;
    }
    return nullptr;
}

std::string_view XmpNode::text(std::string_view schema, std::string_view property) const {
    const XmpNode* node = find(schema, property);
    if (node == nullptr) return {};
    std::string_view text = node->value;
    text.remove_prefix(std::min(text.find_first_not_of(xml_space), text.size()));
    return text.substr(0, text.find_last_not_of(xml_space) + 1);
}

std::optional<double> XmpNode::number(std::string_view schema, std::string_view property) const {
    std::istringstream reader{std::string(text(schema, property))};
    reader.imbue(std::locale::classic());
    double number = 0;
    if (reader >> number && reader.eof() && std::isfinite(number)) return number;
    return std::nullopt;
}

std::optional<std::string> decode_base64(std::string_view text) {
    text = text.substr(0, text.find_last_not_of("= \t\r\n") + 1);
    std::string bytes;
    bytes.reserve(text.size() / 4 * 3 + 2);
    unsigned held = 0;
    int bits = 0;
    for (const char c : text) {
        const int digit = base64_digit(c);
        if (digit < 0 && xml_space.find(c) == std::string_view::npos) return std::nullopt;
        if (digit < 0) continue;
        held = (held << 6 | static_cast<unsigned>(digit)) & 0xffff;
        bits += 6;
        if (bits < 8) continue;
        bits -= 8;
        bytes += static_cast<char>(held >> bits & 0xff);
    }
    return bytes;
}

}  // namespace phasorblur::image
