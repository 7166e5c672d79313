// The maps that phones keep in JPEG files.
#include <catch2/catch.hpp>

#include "image/bytes.hpp"
#include "image/portrait.hpp"
#include "phone_files.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;
using Catch::Contains;

namespace {

const Bytes rising = {0, 51, 102, 153, 204, 255};

std::string shown_jpeg() {
    return encoded("jpg", blocks(3, {90, 90, 90, 90, 90, 90}, 3));
}

std::string rising_map(const char* extension = "jpg") {
    return encoded(extension, blocks(3, rising));
}

std::string apple_matte(const Picture& picture) {
    return with_xmp(encoded("jpg", picture),
                    xmp_packet("apple:AuxiliaryImageType='depth' "
                               "apple:AuxiliaryImageSubType='portraiteffectsmatte'"));
}

std::string gdepth_jpeg(const std::string& attributes, const std::string& map = rising_map("png")) {
    return with_extended_xmp(
        shown_jpeg(), attributes,
        xmp_packet(
            "depth:Data='" + base64(map) + "'",
            "<sharp:Data>\n" + base64(encoded("jpg", blocks(3, rising, 3))) + "</sharp:Data>"));
}

const std::string inverse_range = "depth:Format='RangeInverse' depth:Near='0.5' depth:Far='1' ";

/// The container holds the original, a confidence map and the depth map, after `gap`.
std::string dynamic_depth_jpeg(const std::string& attributes, const std::string& gap = "",
                               std::size_t padding = 0) {
    std::string items = "<rdf:li item:Mime='image/jpeg' item:Length='0' item:Padding='" +
                        std::to_string(padding) + "'/>";
    std::string files;
    for (const auto& [uri, file] : {std::pair{"o", encoded("jpg", blocks(3, rising, 3))},
                                    {"c", encoded("jpg", blocks(1, {255}))},
                                    {"d", rising_map()}}) {
        items += "<rdf:li rdf:parseType='Resource'><item:Mime>image/jpeg</item:Mime><item:Length>" +
                 std::to_string(file.size()) + "</item:Length><item:DataURI>" + uri +
                 "</item:DataURI></rdf:li>";
        files += file;
    }
    const std::string jpeg = with_extended_xmp(
        shown_jpeg(), "",
        xmp_packet("", "<device:Container><rdf:Seq>" + items +
                           "</rdf:Seq></device:Container><device:Camera>"
                           "<camera:Image image:ItemSemantic='Original' image:ItemURI='o'/>"
                           "<camera:DepthMap map:DepthURI='d' " +
                           attributes + "/></device:Camera>"));
    return (gap.empty() ? jpeg : with_pictures(jpeg, {gap})) + std::string(padding, '\0') + files;
}

image::Portrait portrait_in(const std::string& contents) {
    io::InputFile file(contents, "a.jpg");
    return image::Portrait(file);
}

Floats depths_in(const std::string& contents, MapKind kind = MapKind::disparity) {
    return block_values(read_rows(*portrait_in(contents).open_depth(kind)));
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "Apple's maps are told from a JPEG's other pictures by their XMP") {
    const std::string other = encoded("jpg", blocks(1, {7}));
    const std::string file = with_pictures(
        shown_jpeg(),
        {other, with_xmp(other, "<a xmlns='http://ns.apple.com/HDRGainMap/1.0/'/>"),
         with_xmp(other, xmp_packet("apple:AuxiliaryImageType='depth' "
                                    "apple:AuxiliaryImageSubType='semanticskinmatte'")),
         apple_matte(blocks(2, {255, 0})), with_xmp(rising_map(), apple_disparity_xmp())});
    CHECK_THAT(depths_in(file), Catch::Approx(Floats{1, 1.51F, 2.02F, 2.53F, 3.04F, 3.55F}));
    CHECK(depths_in(file, MapKind::depth).at(2) == Approx(1 / 2.02));
    const image::Portrait portrait = portrait_in(file);
    CHECK(block_codes(read_rows(*portrait.open_matte())) == Bytes{255, 0});
    CHECK(portrait.has_subject(Point{3, 3}));
    CHECK_FALSE(portrait.has_subject(Point{20, 3}));
    CHECK(portrait.parts().has_gain_map);
    CHECK_FALSE(portrait.parts().original);
    CHECK_FALSE(portrait_in(with_pictures(shown_jpeg(), {other})).has_maps());

    const std::string distances = xmp_packet(
        "apple:NativeFormat='1751410032' apple:FloatMinValue='1' apple:FloatMaxValue='5' "
        "apple:IntMinValue='0' apple:IntMaxValue='204'");
    CHECK_THAT(
        depths_in(with_pictures(shown_jpeg(), {with_xmp(rising_map(), distances)}), MapKind::depth),
        Catch::Approx(Floats{1, 2, 3, 4, 5, 5}));
}

TEST_CASE_METHOD(Sandbox, "a JPEG's maps and its focus turn with it") {
    const int orientation = GENERATE(range(1, 9));
    const bool repeats_turn = GENERATE(false, true);
    CAPTURE(orientation, repeats_turn);
    const Picture upright = decode(with_exif(rising_map(), exif_data(orientation)));
    std::string matte = apple_matte(blocks(3, rising));
    if (repeats_turn) matte = with_exif(matte, exif_data(orientation));
    const std::string file =
        with_pictures(with_exif(shown_jpeg(), exif_data(orientation, {20, 4, 4, 4})),
                      {with_xmp(rising_map(), apple_disparity_xmp()), matte});
    const image::Portrait portrait = portrait_in(file);
    CHECK(block_codes(read_rows(*portrait.open_matte())) == block_codes(upright));
    CHECK(depths_in(file).at(1) == Approx(1 + block_codes(upright)[1] / 100.0));
    CHECK(portrait.focus() == Approx(2.02));

    if (orientation < 5) return;
    const std::string already_upright =
        with_pictures(with_exif(shown_jpeg(), exif_data(orientation)), {apple_matte(upright)});
    CHECK(block_codes(read_rows(*portrait_in(already_upright).open_matte())) ==
          block_codes(upright));
}

TEST_CASE_METHOD(Sandbox, "the focus is a region's, or a face's, or else near the middle") {
    const auto portrait_with = [](const std::vector<std::pair<const char*, const char*>>& regions) {
        std::string list;
        for (const auto& [type, x] : regions) {
            list += "<rdf:li region:Type='"s + type + "'><region:Area area:x='" + x +
                    "' area:y='0.2' area:w='0.1' area:h='0.1'/></rdf:li>";
        }
        return portrait_in(with_pictures(with_xmp(shown_jpeg(), xmp_packet("", list)),
                                         {with_xmp(rising_map(), apple_disparity_xmp())}));
    };
    CHECK(portrait_with({{"Face", "0.1"}, {"Focus", "0.5"}}).focus() == Approx(1.51));
    CHECK(portrait_with({{"Face", "0.1"}, {"BarCode", "0.5"}}).focus() == Approx(1));
    CHECK_FALSE(portrait_with({{"Focus", "7"}}).names_focus());
    CHECK(portrait_with({}).focus() == Approx(3.04));
}

TEST_CASE_METHOD(Sandbox, "GDepth gives its depths, its sharp original and its focus") {
    const std::string file =
        with_exif(gdepth_jpeg(inverse_range + "focus:FocalDistance='0.8'"), exif_data(3));
    CHECK_THAT(depths_in(file), Catch::Approx(Floats{1, 1.2F, 1.4F, 1.6F, 1.8F, 2}));
    CHECK(portrait_in(file).focus() == Approx(1.25));
    const Picture original = read_rows(*portrait_in(file).open_original());
    CHECK(block_codes(original) == Bytes(rising.rbegin(), rising.rend()));
    CHECK(describe(original.info.metadata.exif) == describe(camera_exif()));

    CHECK(
        portrait_in(gdepth_jpeg(inverse_range + "focus:FocalPointX='0.5' focus:FocalPointY='0.9'"))
            .focus() == Approx(1.2));
    CHECK_THAT(depths_in(gdepth_jpeg("depth:Format='RangeLinear' depth:Near='1000' depth:Far='6e3' "
                                     "depth:Units='mm'"),
                         MapKind::depth),
               Catch::Approx(Floats{1, 2, 3, 4, 5, 6}));
    const Picture deep = Picture::of({1, 1, 1, Sample::u16}, Words{100});
    CHECK(depths_in(gdepth_jpeg(inverse_range, encoded("png", deep))).at(0) ==
          Approx(2 - 100 / 65535.0));
}

TEST_CASE_METHOD(Sandbox, "Dynamic Depth's items are found, whatever lies round them") {
    const std::string linear = "map:Format='RangeLinear' map:Near='1' map:Far='6' ";
    const std::string gain_map = encoded("jpg", blocks(1, {7}));
    for (const std::string& file :
         {dynamic_depth_jpeg(linear), dynamic_depth_jpeg(linear, gain_map),
          dynamic_depth_jpeg(linear, "", 5) + "a film",
          dynamic_depth_jpeg(linear, gain_map) + "a film"}) {
        CHECK_THAT(depths_in(file, MapKind::depth), Catch::Approx(Floats{1, 2, 3, 4, 5, 6}));
        CHECK(block_codes(read_rows(*portrait_in(file).open_original())) == rising);
    }

    const Floats table = {1, 9, 1.9F, 0, 4.1F, 0, 6, 3};
    const std::string bytes(reinterpret_cast<const char*>(table.data()), 32);
    CHECK(portrait_in(dynamic_depth_jpeg(linear + "map:FocalTable='" + base64(bytes) + "'"))
              .focus() == Approx(1 / 3.0));
    CHECK(depths_in(dynamic_depth_jpeg(linear + "map:ItemSemantic='Segmentation'")).at(3) ==
          Approx(0.5));
    for (const char* dioptres : {"map:Format='RangeLinear' map:Near='2' map:Far='1'",
                                 "map:Format='RangeInverse' map:Near='0.5' map:Far='1'"}) {
        CHECK_THAT(depths_in(dynamic_depth_jpeg("map:Units='Diopters' "s + dioptres)),
                   Catch::Approx(Floats{2, 1.8F, 1.6F, 1.4F, 1.2F, 1}));
    }
}

TEST_CASE_METHOD(Sandbox, "a damaged part is refused with its cause") {
    const std::string apple =
        with_pictures(shown_jpeg(), {with_xmp(rising_map(), apple_disparity_xmp())});
    const std::string gdepth = gdepth_jpeg(inverse_range);
    const std::string dynamic =
        dynamic_depth_jpeg("map:Format='RangeLinear' map:Near='1' map:Far='6'");
    const auto packet_with = [](const std::string& before, const std::string& inside) {
        return with_xmp(
            shown_jpeg(),
            before + "<a xmlns='http://ns.google.com/photos/1.0/depthmap/'>" + inside + "</a>");
    };
    std::string nested;
    for (int i = 0; i < 100; ++i) nested += "<a>";
    const std::string png = rising_map("png");
    for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
             {apple.substr(0, apple.size() - 9), "ends before picture 2"},
             {std::string(apple).insert(shown_jpeg().size(), "moved"), "not where the index says"},
             {replaced(apple, "3.55", "many"), "not two numbers"},
             {replaced(apple, "3.55", "1e99"), "cannot be"},
             {replaced(gdepth, "extension", "elsewhere"), "breaks off"},
             {replaced(gdepth, "RangeInverse", "RangeUnknown"), "neither RangeInverse nor"},
             {replaced(gdepth, "'0.5'", "'-.5'"), "not two distances"},
             {replaced(gdepth, "iVBOR", "iV*OR"), "not Base64"},
             {gdepth_jpeg(inverse_range, png.substr(0, 50)), "its depth map: the file ends"},
             {gdepth_jpeg(inverse_range, "P5 60000 60000 255 "), "far more than the picture"},
             {with_xmp(shown_jpeg(), xmp_packet(inverse_range)), "has been removed"},
             {dynamic.substr(0, dynamic.size() - 9), "ends before its container"},
             {packet_with("", "<b>"), "mismatched tag"},
             {packet_with("<!DOCTYPE a [<!ENTITY e 'text'>]>", "&e;"), "DOCTYPE"},
             {packet_with("", nested), "nested too deeply"}}) {
        CHECK_THROWS_WITH(depths_in(file), Contains(cause));
    }
    // XMP that has nothing to do with depth is not read.
    CHECK_FALSE(portrait_in(with_xmp(shown_jpeg(), "<broken")).has_maps());
}

}  // namespace phasorblur::testing
