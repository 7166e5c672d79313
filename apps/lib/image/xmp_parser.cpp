// XMP's XML, through Expat.
#include <expat.h>

#include <cstring>
#include <exception>
#include <memory>
#include <new>

#include "image/xmp.hpp"

namespace phasorblur::image {
namespace {

class XmpParser {
public:
    explicit XmpParser(const io::InputFile& file)
        : file_(file), parser_(XML_ParserCreateNS(nullptr, separator), XML_ParserFree) {
        if (!parser_) throw std::bad_alloc();
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(
            parser_.get(),
            [](void* data, const XML_Char* name, const XML_Char** attributes) {
                handle(data, [&](XmpParser& self) { self.begin_element(name, attributes); });
            },
            [](void* data, const XML_Char*) {
                handle(data, [](XmpParser& self) { self.end_element(); });
            });
        XML_SetCharacterDataHandler(parser_.get(), [](void* data, const XML_Char* text, int size) {
            handle(data, [&](XmpParser& self) { self.open_.back()->value.append(text, size); });
        });
        XML_SetStartNamespaceDeclHandler(
            parser_.get(), [](void* data, const XML_Char*, const XML_Char* address) {
                handle(data, [&](XmpParser& self) {
                    if (address != nullptr && std::strlen(address) > longest_address)
                        self.fail("a namespace's address is too long");
                });
            });
        // Entities can be declared only there.
        XML_SetStartDoctypeDeclHandler(
            parser_.get(), [](void* data, const XML_Char*, const XML_Char*, const XML_Char*, int) {
                handle(data, [](XmpParser& self) { self.fail("XMP may have no DOCTYPE"); });
            });
    }

    XmpNode parse(std::string_view packet) {
        if (packet.size() > most_embedded_bytes)
            fail("it has over " + std::to_string(most_embedded_bytes >> 20) + " MiB");
        XML_Parse(parser_.get(), packet.data(), static_cast<int>(packet.size()), XML_TRUE);
        if (failure_) std::rethrow_exception(failure_);
        // Writers pad what follows the root with anything.
        if (!closed_) fail(XML_ErrorString(XML_GetErrorCode(parser_.get())));
        return std::move(root_);
    }

private:
    static constexpr char separator = ' ';
    static constexpr std::size_t most_levels = 64;
    static constexpr std::size_t most_nodes = 100'000;
    /// Every node repeats its namespace's address, which could otherwise multiply the memory.
    static constexpr std::size_t longest_address = 256;

    /// Exceptions may not pass through Expat.
    template <typename Body>
    static void handle(void* data, const Body& body) {
        auto& self = *static_cast<XmpParser*>(data);
        if (self.failure_) return;
        try {
            body(self);
        } catch (...) {
            self.failure_ = std::current_exception();
            XML_StopParser(self.parser_.get(), XML_FALSE);
        }
    }

    [[noreturn]] void fail(const std::string& cause) const {
        file_.fail("cannot read its XMP: " + cause);
    }

    XmpNode& add_child(std::string_view name) {
        if (++nodes_ > most_nodes)
            fail("it has over " + std::to_string(most_nodes) + " properties");
        XmpNode& node = open_.back()->children.emplace_back();
        if (const std::size_t split = name.rfind(separator); split != std::string_view::npos) {
            const std::string_view schema = name.substr(0, split);
            node.own_schema = schema.substr(0, schema.find_last_not_of('/') + 1);
            name.remove_prefix(split + 1);
        }
        node.name = name;
        return node;
    }

    void begin_element(const XML_Char* name, const XML_Char** attributes) {
        if (open_.size() > most_levels) fail("it is nested too deeply");
        open_.push_back(&add_child(name));
        for (; *attributes != nullptr; attributes += 2)
            add_child(attributes[0]).value = attributes[1];
    }

    void end_element() {
        open_.pop_back();
        closed_ = open_.size() == 1;
    }

    const io::InputFile& file_;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
    XmpNode root_;
    std::vector<XmpNode*> open_ = {&root_};
    std::size_t nodes_ = 0;
    bool closed_ = false;
    std::exception_ptr failure_;
};

}  // namespace

XmpNode parse_xmp(std::string_view packet, const io::InputFile& file) {
    return XmpParser(file).parse(packet);
}

}  // namespace phasorblur::image
