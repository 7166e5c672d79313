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

/// Noise, 400 x 200, in four upright bands of depth. A matte has the second band.
struct Scene {
    static Picture bands(const Bytes& codes) {
        Bytes all;
        for (int i = 0; i < 8 * 4; ++i) all.push_back(codes[i % 8 / 2]);
        return blocks(8, all);
    }
    [[nodiscard]] std::string apple_jpeg(const std::vector<std::string>& contents) const {
        return with_pictures(picture, contents);
    }

    std::string picture = encoded("jpg", Picture::noise({400, 200, 3}));
    std::string disparity =
        with_xmp(encoded("jpg", bands({0, 160, 255, 60})), apple_disparity_xmp());
    std::string matte = apple_matte(bands({0, 255, 0, 0}));
};

/// For each band of a Scene's result, whether its middle is as in this picture.
std::string sharp_bands(const std::string& path, const std::string& picture) {
    const Picture result = read_picture(path);
    const Bytes after = result.samples<std::uint8_t>(),
                before = decode(picture).samples<std::uint8_t>();
    REQUIRE(after.size() == before.size());
    std::string bands;
    for (std::size_t band = 0; band < 4; ++band) {
        int change = 0;
        const std::size_t start = 3 * (100 * 400 + 100 * band + 40);
        for (std::size_t i = start; i < start + 60; ++i) change += std::abs(after[i] - before[i]);
        bands += change <= 60 ? 'S' : '.';
    }
    return bands;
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
    CHECK(portrait.contents().has_gain_map);
    CHECK_FALSE(portrait.contents().original);
    CHECK_FALSE(portrait_in(with_pictures(shown_jpeg(), {other})).has_maps());

    const std::string distances = xmp_packet(
        "apple:NativeFormat='1751410032' apple:FloatMinValue='1' apple:FloatMaxValue='5' "
        "apple:IntMinValue='0' apple:IntMaxValue='204'");
    CHECK_THAT(
        depths_in(with_pictures(shown_jpeg(), {with_xmp(rising_map(), distances)}), MapKind::depth),
        Catch::Approx(Floats{1, 2, 3, 4, 5, 5}));
}

TEST_CASE_METHOD(Sandbox, "a JPEG's maps and its focus rotate with it") {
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

    const std::string small_subject = encoded("jpg", blocks(5, {0, 9, 0, 9, 0, 9, 0, 200, 0, 9}));
    CHECK(portrait_in(with_pictures(with_exif(shown_jpeg(), exif_data(1, {12, 8, 24, 16})),
                                    {with_xmp(small_subject, apple_disparity_xmp())}))
              .focus() == Approx(3));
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

TEST_CASE_METHOD(Sandbox, "focus takes a portrait's maps, its focus and a radius from the file") {
    const Scene scene;
    write_file("a.jpg", scene.apple_jpeg({scene.disparity, scene.matte}));
    CHECK(succeed("phasorblur focus a.jpg -o own.ppm").empty());
    CHECK(sharp_bands("own.ppm", scene.picture) == ".S..");
    CHECK(succeed("phasorblur focus a.jpg named.ppm --disparity a.jpg --mask a.jpg -r 4").empty());
    CHECK((read_file("named.ppm") == read_file("own.ppm")));
    succeed("cat a.jpg | phasorblur focus - piped.ppm");
    CHECK((read_file("piped.ppm") == read_file("own.ppm")));

    const auto bands_with = [&](const std::string& options, const std::string& warning = "") {
        const std::string said = succeed("phasorblur focus a.jpg b.ppm " + options);
        CHECK((warning.empty() ? said.empty() : image::contains(said, warning)));
        return sharp_bands("b.ppm", scene.picture);
    };
    CHECK(bands_with("--focus-at 350,100", "keeps the subject sharp") == ".S.S");
    CHECK(bands_with("--disparity a.jpg --focus 3.55 -r 9") == "..S.");
    CHECK(bands_with("--depth a.jpg --focus 1 -r 9") == "S...");
    CHECK(bands_with("--mask a.jpg -r 9") == ".S..");
    write_file("a.jpg", scene.apple_jpeg({scene.matte}));
    CHECK(bands_with("") == ".S..");
    write_file("a.jpg", scene.apple_jpeg({scene.disparity, apple_matte(blocks(2, {0, 0}))}));
    CHECK(bands_with("", "does not say where its focus is") == "..S.");
}

TEST_CASE_METHOD(Sandbox, "focus starts from the sharp original, and its result holds no maps") {
    const Scene scene;
    const std::string map = encoded("png", Scene::bands({0, 100, 255, 180}));
    write_file("a.jpg",
               with_extended_xmp(encoded("jpg", Picture::noise({200, 100, 3})),
                                 inverse_range + "focus:FocalDistance='1'",
                                 xmp_packet("depth:Data='" + base64(map) + "' sharp:Data='" +
                                            base64(scene.picture) + "'")));
    succeed("phasorblur focus a.jpg b.ppm && phasorblur focus a.jpg c.ppm --focus-at 75,50");
    CHECK(sharp_bands("b.ppm", scene.picture) == "..S.");
    CHECK(sharp_bands("c.ppm", scene.picture) == ".S..");
    succeed("phasorblur focus a.jpg b.jpg");
    CHECK_THAT(read_file("b.jpg"), !Contains("ns.google.com"));
    CHECK(read_picture("b.jpg").warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "a file that lacks a map says so, and a batch goes on") {
    const Scene scene;
    const std::string whole = scene.apple_jpeg({scene.disparity});
    write_file("plain.jpg", scene.picture);
    write_file("depth.jpg", whole);
    write_file("matte.jpg", scene.apple_jpeg({scene.matte}));
    write_file("cut.jpg", whole.substr(0, whole.size() - 9));
    const auto refuses = [&](const std::string& words, int status, const std::string& cause) {
        CAPTURE(words);
        const Outcome outcome = run("phasorblur focus " + words);
        CHECK(outcome.status == status);
        CHECK_THAT(outcome.err, Contains(cause));
    };
    refuses("plain.jpg b.ppm", 2,
            "holds no depth map or matte from a phone; name one map, with --");
    refuses("depth.jpg b.ppm --mask depth.jpg -r 3", 1, "no matte");
    refuses("depth.jpg b.ppm --coc depth.jpg", 1, "no radii");
    refuses("matte.jpg b.ppm --disparity matte.jpg --focus 1 -r 3", 1, "no depth map");
    refuses("matte.jpg b.ppm --focus 1", 1, "only a matte");
    refuses("cut.jpg b.ppm", 1, "ends before picture 2");
    refuses("plain.jpg b.ppm --disparity cut.jpg --focus 1 -r 3", 1, "ends before picture 2");
    refuses("depth.jpg b.ppm --map-channel R", 2, "--map-channel");
    refuses("depth.jpg b.ppm --max-memory 1K", 1, "--max-memory");
    refuses("depth.jpg b.y4m", 2, "video holds no map");
    refuses("plain.jpg depth.jpg matte.jpg -o out", 1, "1 of 3 files failed");
    CHECK(files_in("out") == Names{"depth.jpg", "matte.jpg"});

    // A grey map is still one, whatever is left of an index.
    const std::string grey = with_pictures(encoded("jpg", Scene::bands({0, 255, 0, 0})), {"gone"});
    write_file("grey.jpg", grey.substr(0, grey.size() - 4));
    succeed("phasorblur focus plain.jpg b.ppm --mask grey.jpg -r 4");
    CHECK(sharp_bands("b.ppm", scene.picture) == ".S..");
}

TEST_CASE_METHOD(Sandbox, "info says what a file holds, and extracts its embedded images") {
    const Scene scene;
    write_file("a.jpg", with_exif(scene.apple_jpeg({scene.disparity, scene.matte}), exif_data(6)));
    CHECK(run("phasorblur info a.jpg --extract parts").out ==
          "format: JPEG\nsize: 200 x 400\nsamples: RGB, 8-bit integers\ncolour: no tags\n"
          "orientation: EXIF 6\nEXIF: yes, with GPS\nmaps: Apple\n"
          "depth map: 32 x 64, disparity from 1 to 3.55\nmatte: 32 x 64\nfocus: the matte's "
          "subject\n");
    CHECK((read_picture("parts/a-picture.png").bytes == read_picture("a.jpg").bytes));
    CHECK(block_values(read_picture("parts/a-disparity.pfm")).at(8) == Approx(2.6));
    CHECK(block_codes(read_picture("parts/a-matte.png")).at(8) == 255);

    write_file("b.jpg", gdepth_jpeg(inverse_range + "focus:FocalDistance='0.8'"));
    CHECK_THAT(run("cat b.jpg | phasorblur info -").out,
               Contains("sharp original: 24 x 16\nfocus: disparity 1.25\n"));
    const Outcome plain = run("phasorblur info parts/a-matte.png --extract parts");
    CHECK_THAT(plain.out, Contains("grey, 8-bit") && Contains("maps: none"));
    CHECK(plain.status == 1);
}

}  // namespace phasorblur::testing
