// The GStreamer elements' properties and pads, as they were released. Ranges and lists may grow.
#include <gst/gst.h>

#include <catch2/catch.hpp>
#include <memory>
#include <string>
#include <vector>

namespace {

struct Property {
    const char* name;
    GType type;
    const char* usual;                ///< As gst-launch-1.0 takes it, or null for no text.
    std::vector<const char*> values;  ///< The ends of its range, or all of its nicks.
    bool controllable = false;
    std::vector<int> numbers = {};  ///< What the nicks stand for.
};

const std::vector<Property> blur_properties = {
    {"radius", G_TYPE_DOUBLE, "16", {"0", "4096"}, true},
    {"highlights", G_TYPE_DOUBLE, "0", {"0", "1000"}, true},
    {"aspect", G_TYPE_DOUBLE, "1", {"0.125", "8"}, true},
    {"kernel", G_TYPE_STRING, "disc", {"ring"}},
    {"components", G_TYPE_INT, "5", {"1", "16"}},
    {"aperture", G_TYPE_STRING, nullptr, {"circle", "6"}},
    {"rotation", G_TYPE_DOUBLE, "0", {"-1e6", "1e6"}, true},
    {"roundness", G_TYPE_DOUBLE, "0", {"0", "1"}, true},
    {"softness", G_TYPE_DOUBLE, "0.1", {"0", "1"}, true},
    {"exact", G_TYPE_BOOLEAN, "false", {"true"}},
    {"border", G_TYPE_ENUM, "clamp", {"clamp", "mirror", "zero", "wrap-x"}, false, {0, 1, 2, 3}},
    {"transfer",
     G_TYPE_ENUM,
     "auto",
     {"auto", "srgb", "linear", "pq", "hlg"},
     false,
     {-1, 0, 1, 4, 5}},
    {"threads", G_TYPE_INT, "0", {"0", "1024"}},
    {"isa", G_TYPE_STRING, nullptr, {"baseline"}},
    {"tuning", G_TYPE_STRING, nullptr, {"my.tuning"}},
    {"max-memory", G_TYPE_UINT64, "0", {"0", "18446744073709551615"}},
};

const std::vector<Property> focus_properties = {
    {"map-kind", G_TYPE_ENUM, "mask", {"coc", "disparity", "depth", "mask"}, false, {0, 1, 2, 3}},
    {"map-range", G_TYPE_STRING, nullptr, {"1:2"}},
    {"invert-map", G_TYPE_BOOLEAN, "false", {"true"}, true},
    {"map-timeout", G_TYPE_INT, "-1", {"-1", "60000"}},
    {"focus", G_TYPE_DOUBLE, "0", {"0", "65535"}, true},
    {"focus-at", G_TYPE_STRING, nullptr, {"1,2"}},
    {"focal-length", G_TYPE_DOUBLE, "0", {"0", "1e5"}, true},
    {"f-number", G_TYPE_DOUBLE, "2", {"0.01", "1e4"}, true},
    {"sensor-width", G_TYPE_DOUBLE, "36", {"0.01", "1e4"}, true},
    {"map-unit", G_TYPE_DOUBLE, "0", {"0", "1e12"}, true},
    {"lens-model", G_TYPE_ENUM, "thin", {"thin", "renderer"}, false, {0, 1}},
    {"max-radius", G_TYPE_DOUBLE, "64", {"1", "4096"}},
};

using Element = std::unique_ptr<GstElement, void (*)(gpointer)>;

Element element_named(const char* name) {
    gst_init(nullptr, nullptr);
    Element element(gst_element_factory_make(name, nullptr), gst_object_unref);
    REQUIRE(element != nullptr);
    return element;
}

bool holds(GObject* object, GParamSpec* spec, const char* text) {
    GValue wanted = G_VALUE_INIT;
    GValue held = G_VALUE_INIT;
    g_value_init(&wanted, spec->value_type);
    const bool parsed = text == nullptr || gst_value_deserialize(&wanted, text);
    g_object_get_property(object, spec->name, &held);
    const bool equal = parsed && g_param_values_cmp(spec, &wanted, &held) == 0;
    g_value_unset(&wanted);
    g_value_unset(&held);
    return equal;
}

void check_properties(const char* element_name, const std::vector<Property>& properties) {
    for (const Property& property : properties) {
        CAPTURE(element_name, property.name);
        const Element element = element_named(element_name);
        GObject* object = G_OBJECT(element.get());
        GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), property.name);
        REQUIRE(spec != nullptr);
        REQUIRE(G_TYPE_FUNDAMENTAL(spec->value_type) == property.type);
        CHECK((spec->flags & GST_PARAM_MUTABLE_PLAYING) != 0);
        if (property.controllable) CHECK((spec->flags & GST_PARAM_CONTROLLABLE) != 0);
        CHECK(holds(object, spec, property.usual));
        for (std::size_t i = 0; i < property.values.size(); ++i) {
            const char* value = property.values[i];
            CAPTURE(value);
            gst_util_set_object_arg(object, property.name, value);
            CHECK(holds(object, spec, value));
            if (property.type == G_TYPE_ENUM)
                CHECK(holds(object, spec, std::to_string(property.numbers[i]).c_str()));
        }
    }
}

bool pad_takes(const char* element_name, const char* pad_name, const std::string& formats) {
    const Element element = element_named(element_name);
    GstPad* pad = gst_element_get_static_pad(element.get(), pad_name);
    REQUIRE(pad != nullptr);
    GstCaps* offered = gst_pad_get_pad_template_caps(pad);
    GstCaps* released = gst_caps_from_string(
        ("video/x-raw,width=64,height=48,framerate=30/1,format={" + formats + "}").c_str());
    const bool takes = gst_caps_is_subset(released, offered);
    gst_caps_unref(released);
    gst_caps_unref(offered);
    gst_object_unref(pad);
    return takes;
}

TEST_CASE("released properties keep their types, ranges and defaults") {
    check_properties("phasorblur", blur_properties);
    check_properties("phasorfocus", blur_properties);
    check_properties("phasorfocus", focus_properties);
}

TEST_CASE("released pads keep their formats") {
    const std::string formats =
        "I420,YV12,NV12,NV21,Y42B,NV16,YUY2,UYVY,YVYU,Y444,NV24,P010_10LE,P012_LE,P016_LE,"
        "I420_10LE,I420_12LE,I422_10LE,I422_12LE,Y444_10LE,Y444_12LE,Y444_16LE,RGB,BGR,RGBA,BGRA,"
        "RGBx,BGRx,GRAY8,GRAY16_LE";
    for (const char* element : {"phasorblur", "phasorfocus"}) {
        CHECK(pad_takes(element, "sink", formats));
        CHECK(pad_takes(element, "src", formats));
    }
    CHECK(pad_takes("phasorfocus", "map", "GRAY8,GRAY16_LE"));
}

}  // namespace
