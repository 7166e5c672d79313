// Kernel files, format 1.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>

#include "phasorblur/design.hpp"
#include "text.hpp"

namespace phasorblur::design {
namespace {

using Json = nlohmann::json;

constexpr int file_format = 1;

[[noreturn]] void refuse(const std::string& cause) {
    throw Error(Error::Code::invalid_kernel, cause);
}

Json parse_json(const std::string& text) {
    const auto first = text.find_first_not_of(" \t\r\n");
    if (first == std::string::npos) refuse("the kernel file is empty");
    if (text[first] != '{' && text[first] != '/') {
        refuse("this is not a kernel file, which is a JSON object and starts with '{'");
    }
    try {
        return Json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
    } catch (const Json::out_of_range&) {
        refuse("a number is too large to be finite");
    } catch (const Json::parse_error& error) {
        // Python and JavaScript write these words, which JSON does not have.
        const std::string_view rest =
            std::string_view(text).substr(std::min(error.byte - 1, text.size()));
        const bool non_finite = rest.rfind("NaN", 0) == 0 || rest.rfind("Inf", 0) == 0;
        std::string cause = error.what();  // "[identifier] parse error at PLACE: cause; last read…"
        cause = cause.substr(0, cause.find("; last read")).substr(cause.find(" at "));
        if (non_finite) refuse("a number is not finite" + cause.substr(0, cause.find(':')));
        refuse("malformed JSON" + cause);
    }
}

/// `owner` names the object in messages.
const Json& member(const Json& object, const char* key, const std::string& owner) {
    const auto found = object.find(key);
    if (found == object.end()) refuse(owner + " has no \"" + key + '"');
    return *found;
}

double number(const Json& object, const char* key, const std::string& owner = "the kernel file") {
    const Json& value = member(object, key, owner);
    if (!value.is_number()) {
        refuse('"' + std::string(key) + "\" of " + owner +
               " must be a finite number, but is of type " + value.type_name());
    }
    return value.get<double>();
}

bool has(const Json& object, const char* key) {
    return object.contains(key) && !object[key].is_null();
}

std::string optional_text(const Json& object, const char* key) {
    if (!has(object, key)) return {};
    if (!object[key].is_string()) refuse('"' + std::string(key) + "\" must be a string");
    return object[key].get<std::string>();
}

}  // namespace

std::string json_string(std::string_view text) {
    return Json(text).dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

Kernel parse_kernel(std::string_view file) {
    const Json root = parse_json(decode_text(file));
    if (const double format = number(root, "format"); format != file_format) {
        refuse("the kernel file has format " + exact_text(format) +
               ", but this version reads format " + std::to_string(file_format));
    }
    Kernel::Definition definition;
    definition.edge = number(root, "edge");
    definition.support = number(root, "support");
    if (has(root, "ripple")) definition.ripple = number(root, "ripple");
    definition.name = optional_text(root, "name");
    definition.source = optional_text(root, "source");

    const Json& components = member(root, "components", "the kernel file");
    if (!components.is_array()) refuse("\"components\" must be an array");
    for (const Json& entry : components) {
        const std::string owner = "component " + std::to_string(definition.components.size() + 1);
        if (!entry.is_object())
            refuse(owner + " must be an object with envelope, phasor, cos and sin");
        definition.components.push_back({number(entry, "envelope", owner),
                                         number(entry, "phasor", owner),
                                         number(entry, "cos", owner), number(entry, "sin", owner)});
    }
    return Kernel(std::move(definition));
}

std::string format_kernel(const Kernel& kernel) {
    if (kernel.kind() != Kernel::Kind::phasors)
        throw Error(Error::Code::unsupported, "only a kernel of phasors has a kernel file");
    const Kernel::Definition& definition = kernel.definition();
    std::string file = "{\n";
    const auto add = [&](const std::string& key, const std::string& value) {
        file += "  \"" + key + "\": " + value + ",\n";
    };
    add("format", std::to_string(file_format));
    if (!definition.name.empty()) add("name", json_string(definition.name));
    if (!definition.source.empty()) add("source", json_string(definition.source));
    add("edge", exact_text(definition.edge));
    add("support", exact_text(definition.support));
    add("ripple", exact_text(*definition.ripple));
    file += "  \"components\": [";
    for (const Component& c : definition.components) {
        file += file.back() == '[' ? "\n" : ",\n";
        file += "    {\"envelope\": " + exact_text(c.envelope) +
                ", \"phasor\": " + exact_text(c.phasor) + ", \"cos\": " + exact_text(c.cos) +
                ", \"sin\": " + exact_text(c.sin) + '}';
    }
    return file + "\n  ]\n}\n";
}

}  // namespace phasorblur::design
