#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfMultiPartInputFile.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledOutputFile.h>
#include <ImfTiledRgbaFile.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <numeric>

#include "io/errors.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

namespace {

const Imath::Box2i data_window = {{-3, 10}, {1, 12}};

/// Writes a tiled a.exr with OpenEXR itself. Its 5 by 3 pixels of float samples count up from 0.
void write_tiled_exr(const std::vector<std::string>& channels) {
    Imf::Header header({{0, 0}, {99, 49}}, data_window);
    header.setTileDescription({2, 2});
    Imf::addOwner(header, "Nobody");
    Floats samples(15 * channels.size());
    std::iota(samples.begin(), samples.end(), 0);
    Imf::FrameBuffer frame;
    for (std::size_t c = 0; c < channels.size(); ++c) {
        header.channels().insert(channels[c], Imf::FLOAT);
        frame.insert(channels[c], Imf::Slice::Make(Imf::FLOAT, &samples[c], data_window,
                                                   sizeof(float) * channels.size()));
    }
    Imf::TiledOutputFile file("a.exr", header);
    file.setFrameBuffer(frame);
    file.writeTiles(0, 2, 0, 1);
}

using Painter = std::function<float(const std::string& channel, int x, int y)>;

/// Writes these channels, as floats, over the header's data window.
void paint_exr(const std::string& path, Imf::Header header, const Names& channels,
               const Painter& paint) {
    const Imath::Box2i window = header.dataWindow();
    std::map<std::string, Floats> planes;
    Imf::FrameBuffer frame;
    for (const std::string& name : channels) {
        for (int y = window.min.y; y <= window.max.y; ++y) {
            for (int x = window.min.x; x <= window.max.x; ++x)
                planes[name].push_back(paint(name, x, y));
        }
        header.channels().insert(name, Imf::FLOAT);
        frame.insert(name, Imf::Slice::Make(Imf::FLOAT, planes[name].data(), window));
    }
    Imf::OutputFile file(path.c_str(), header);
    file.setFrameBuffer(frame);
    file.writePixels(window.size().y + 1);
}

/// The width and the height of what is more than half as bright as the brightest.
std::pair<Approx, Approx> lit_size(const Picture& picture) {
    const Floats samples = picture.samples<float>();
    const float half = *std::max_element(samples.begin(), samples.end()) / 2;
    std::set<int> columns, rows;
    for (int i = 0; i < static_cast<int>(samples.size()); ++i) {
        if (samples[i] <= half) continue;
        columns.insert(i % picture.info.width);
        rows.insert(i / picture.info.width);
    }
    return {Approx(columns.size()).margin(1), Approx(rows.size()).margin(1)};
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "OpenEXR keeps its windows, its attributes and its light") {
    write_tiled_exr({"A", "R", "G", "B"});  // The first pixel glows: it has colour but no alpha.
    CHECK(succeed("phasorblur blur a.exr b.exr --radius 0").empty());
    const Imf::Header header = Imf::InputFile("b.exr").header();
    CHECK(header.dataWindow() == data_window);
    CHECK(header.displayWindow().max == Imath::V2i(99, 49));
    CHECK(Imf::owner(header) == "Nobody");
    const Floats samples = read_picture("b.exr").samples<float>();
    CHECK(Floats(samples.begin(), samples.begin() + 4) == Floats{1, 2, 3, 0});
    CHECK(Floats(samples.end() - 4, samples.end()) == Floats{57, 58, 59, 56});
}

TEST_CASE_METHOD(Sandbox, "a cropped element grows within its frame, unless a border is given") {
    const Imath::Box2i frame = {{0, 0}, {99, 49}};
    const Imath::Box2i window = {{40, 2}, {43, 5}};
    const std::vector<Imf::Rgba> pixels(16, {1, 1, 1, 1});
    {
        Imf::RgbaOutputFile file("a.exr", frame, window);
        file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), window), 1, 4);
        file.writePixels(4);
    }
    succeed(
        "phasorblur blur a.exr b.exr -r 6 --bits float && phasorblur blur a.exr c.exr -r 6 "
        "--border clamp");
    const Imath::Box2i grown = Imf::InputFile("b.exr").header().dataWindow();
    CHECK((grown.min.x <= 34 && grown.max.x >= 49 && grown.min.y == 0 && grown.max.y >= 11));
    const Floats samples = read_picture("b.exr").samples<float>();
    const int middle = (3 - grown.min.y) * (grown.size().x + 1) + 41 - grown.min.x;
    CHECK(samples[4 * middle + 3] == Approx(16 / (3.14159 * 36)).epsilon(0.01));
    CHECK(Imf::InputFile("c.exr").header().dataWindow() == window);
    succeed("phasorblur blur a.exr d.exr -r 6 --cats-eye 1");
    CHECK(Imf::InputFile("d.exr").header().dataWindow() == frame);
}

TEST_CASE_METHOD(Sandbox, "depth of field goes on past a data window, and its map stays in place") {
    const Imath::Box2i frame = {{0, 0}, {199, 99}};
    const Imath::Box2i window = {{70, 30}, {129, 69}};
    {
        // A white card, whose left half is at a depth of 1 and its right half at 2.
        Imf::Header header(frame, window);
        Floats samples;
        for (int i = 0; i < 60 * 40; ++i)
            samples.insert(samples.end(), {1, i % 60 < 30 ? 1.0F : 2.0F});
        Imf::FrameBuffer buffer;
        for (const char* name : {"Y", "A", "Z"}) {
            header.channels().insert(name, Imf::FLOAT);
            buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, &samples[*name == 'Z' ? 1 : 0], window,
                                                 2 * sizeof(float)));
        }
        Imf::OutputFile file("a.exr", header);
        file.setFrameBuffer(buffer);
        file.writePixels(40);
    }
    Bytes depths;
    for (int i = 0; i < 30 * 20; ++i) depths.push_back(i % 30 < 15 ? 1 : 2);
    write_picture("half.pgm", Picture::of({30, 20}, depths));
    // The lens gives a radius of 8 too, with its sensor across the frame's 200 pixels.
    const std::string options = GENERATE(
        "--depth a.exr --focus-at 5,5 --radius 8", "--depth half.pgm --focus-at 5,5 --radius 8",
        "--depth a.exr --focus 1 --focal-length 120 --f-number 2.5 --lens-model renderer");
    CAPTURE(options);
    succeed("phasorblur focus a.exr b.exr " + options);
    const Imath::Box2i grown = Imf::InputFile("b.exr").header().dataWindow();
    REQUIRE((grown.min.x <= 62 && grown.max.x >= 137 && grown.min.y <= 22 && grown.max.y >= 77));
    const Floats result = read_picture("b.exr").samples<float>();
    const auto alpha = [&](int x, int y) {
        return result[2 * ((y - grown.min.y) * (grown.size().x + 1) + x - grown.min.x) + 1];
    };
    CHECK((alpha(69, 50) < 0.01 && alpha(70, 50) > 0.99));
    CHECK((alpha(90, 29) < 0.01 && alpha(90, 30) > 0.99));
    // What a disc of radius 8 has beyond a chord 3.5 from its centre.
    CHECK(alpha(133, 50) == Approx(0.23).margin(0.02));
    CHECK(alpha(115, 26) == Approx(0.23).margin(0.02));

    succeed("phasorblur focus a.exr c.exr --border clamp " + options);
    CHECK(Imf::InputFile("c.exr").header().dataWindow() == window);
}

TEST_CASE_METHOD(Sandbox, "an OpenEXR header that is wider than its data is refused") {
    const int compression = GENERATE(range(0, static_cast<int>(Imf::NUM_COMPRESSION_METHODS)));
    const bool tiled = GENERATE(false, true);
    CAPTURE(compression, tiled);
    const std::vector<Imf::Rgba> pixels(40 * 40, {1, 1, 1});
    Imf::Header header(40, 40);
    header.compression() = static_cast<Imf::Compression>(compression);
    if (tiled) {
        Imf::TiledRgbaOutputFile file("a.exr", header, Imf::WRITE_RGB, 32, 32, Imf::ONE_LEVEL);
        file.setFrameBuffer(pixels.data(), 1, 40);
        file.writeTiles(0, 1, 0, 1);
    } else {
        Imf::RgbaOutputFile file("a.exr", header, Imf::WRITE_RGB);
        file.setFrameBuffer(pixels.data(), 1, 40);
        file.writePixels(40);
    }
    std::string file = read_file("a.exr");
    CHECK(decode(file).info.width == 40);
    file[file.find("dataWindow") + 29] = 59;
    CHECK_THROWS_AS(decode(file), io::FileError);
}

TEST_CASE_METHOD(Sandbox, "the picture is preferred to the passes among OpenEXR's layers") {
    const std::string layer = GENERATE("Image.", "View.Combined.", "rgba.", "beauty.", "");
    CAPTURE(layer);
    write_tiled_exr({"AO.R", "AO.G", "AO.B", "AO.A", layer + "R", layer + "G", layer + "B"});
    CHECK(read_picture("a.exr").samples<float>().front() == 4);
}

TEST_CASE_METHOD(Sandbox, "a writer's tables count towards the memory limit") {
    write_file("a.ppm", "P6 100 200000000 255 " + std::string(99, 'x'));
    CHECK_THAT(run("phasorblur blur a.ppm a.exr -r 8 --max-memory 100M").err,
               Contains("--max-memory"));
}

TEST_CASE_METHOD(Sandbox, "an OpenEXR channel can be read by name") {
    write_tiled_exr({"view.R", "view.G", "view.B", "Z"});
    const Picture colours = read_picture("a.exr");
    CHECK(colours.info.channels == 3);
    CHECK_THAT(colours.warnings.at(0), Contains("left out: Z"));
    const Picture depth = read_picture("a.exr", {"Z"});
    CHECK(depth.info.channels == 1);
    CHECK(depth.samples<float>().back() == 59);
    CHECK_THROWS_WITH(read_picture("a.exr", {"depth"}),
                      Contains("no depth among its channels: Z, view.B"));
}

TEST_CASE_METHOD(Sandbox, "depth is found in OpenEXR under the names that renderers use") {
    const std::string name =
        GENERATE("Z", "ViewLayer.Depth.Z", "depth.Z", "Depth.V", "VRayZDepth.R");
    CAPTURE(name);
    write_tiled_exr({"R", "G", "B", "N.X", "N.Y", "N.Z", name});
    CHECK(read_map("a.exr", {MapKind::depth}).samples<float>().front() == 6);
    CHECK(read_map("a.exr", {MapKind::depth, "n.z"}).samples<float>().front() == 5);

    write_tiled_exr({"R", "G", "B", name});
    CHECK(succeed("phasorblur focus a.exr b.exr --depth a.exr --focus 9 --radius 2").empty());
}

TEST_CASE_METHOD(Sandbox, "neither a colour nor a guess is taken for an OpenEXR file's depth") {
    write_tiled_exr({"R", "G", "B", "P.X", "P.Y", "P.Z"});
    CHECK_THROWS_WITH(read_map("a.exr", {MapKind::depth}), Contains("--map-channel"));
    write_tiled_exr({"R", "G", "B", "back.Depth.Z", "front.Depth.Z"});
    CHECK_THROWS_WITH(read_map("a.exr", {MapKind::depth}), Contains("back.Depth.Z, front.Depth.Z"));
}

TEST_CASE_METHOD(Sandbox, "depth in a cropped OpenEXR part of its own lines up, and is kept") {
    std::vector<Imf::Header> headers = {{4, 1}, {4, 1}};
    headers[1].dataWindow() = {{1, 0}, {2, 0}};
    const std::vector<std::string> names = {"Y", "Z"};
    for (const int part : {0, 1}) {
        headers[part].setName(names[part]);
        headers[part].setType(Imf::SCANLINEIMAGE);
        headers[part].channels().insert(names[part], Imf::FLOAT);
    }
    {
        Imf::MultiPartOutputFile file("a.exr", headers.data(), 2);
        for (const int part : {0, 1}) {
            const Floats samples(4, 1.0F + static_cast<float>(part));
            Imf::FrameBuffer frame;
            frame.insert(names[part],
                         Imf::Slice::Make(Imf::FLOAT, samples.data(), headers[part].dataWindow()));
            Imf::OutputPart output(file, part);
            output.setFrameBuffer(frame);
            output.writePixels(1);
        }
    }
    const Floats depths = read_map("a.exr", {MapKind::depth}).samples<float>();
    REQUIRE(depths.size() == 4);
    CHECK((std::isnan(depths[0]) && depths[1] == 2 && depths[2] == 2 && std::isnan(depths[3])));

    CHECK(succeed("phasorblur blur a.exr b.exr -r 2").empty());
    CHECK(Imf::MultiPartInputFile("b.exr").header(1).dataWindow() == headers[1].dataWindow());
    CHECK(read_picture("b.exr", {"Z"}).samples<float>() == Floats{2, 2});
}

TEST_CASE_METHOD(Sandbox, "OpenEXR in luminance and chroma is read as RGB") {
    const Imath::Box2i window = {{-2, 4}, {1, 7}};
    const std::vector<Imf::Rgba> pixels(16, {2, 1, 0.5F});
    {
        Imf::RgbaOutputFile file("a.exr", window, window, Imf::WRITE_YC);
        file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), window), 1, 4);
        file.writePixels(4);
    }
    CHECK(succeed("phasorblur blur a.exr a.pfm --radius 0").empty());
    const Floats samples = read_picture("a.pfm").samples<float>();
    CHECK_THAT(Floats(samples.end() - 3, samples.end()),
               Catch::Approx(Floats{2, 1, 0.5F}).epsilon(0.02));
}

TEST_CASE_METHOD(Sandbox, "a lens draws one disc on the screen, however the frame is stored") {
    const auto [display, margin, aspect] = GENERATE(table<Point, int, float>({{{120, 80}, 0, 1},
                                                                              {{80, 120}, 0, 1},
                                                                              {{120, 80}, 20, 1},
                                                                              {{120, 80}, -30, 1},
                                                                              {{60, 80}, -25, 2}}));
    CAPTURE(display.x, margin);
    Imf::Header header(display.x, display.y, aspect);
    header.dataWindow() = {{-margin, -margin}, {display.x - 1 + margin, display.y - 1 + margin}};
    paint_exr("a.exr", header, {"Y", "Z"},
              [middle = display](const std::string& name, int x, int y) {
                  return name == "Z" ? 2 : x == middle.x / 2 && y == middle.y / 2;
              });
    for (const std::string job :
         {"blur -r 12",
          "focus --depth a.exr --focus 1 --focal-length 120 --f-number 1 --lens-model renderer"}) {
        succeed("phasorblur " + job + " a.exr b.exr");
        const auto [width, height] = lit_size(read_picture("b.exr"));
        CHECK(width == 24 / aspect);
        CHECK(height == 24);
    }
}

TEST_CASE_METHOD(Sandbox, "a render's depth that was filtered against 0 leaves its outline sharp") {
    // A card with soft sides, that spans several bands of rows; and a hair, which only alpha tells.
    const bool has_alpha = GENERATE(false, true);
    const auto coverage = [=](int x, int y) {
        const float card =
            std::clamp((13.4F - std::hypot(x - 20.0F, (y - 30.0F) / 2)) / 2, 0.0F, 1.0F);
        return has_alpha && x == 45 ? 0.2F : card;
    };
    paint_exr("a.exr", {50, 60}, has_alpha ? Names{"Y", "A", "Z"} : Names{"Y", "Z"},
              [&](const std::string& name, int x, int y) {
                  return coverage(x, y) * (name == "Z" ? 2 : 1);
              });
    const Floats depths = read_map("a.exr", {MapKind::depth}).samples<float>();
    Floats wanted;
    for (int i = 0; i < 50 * 60; ++i) wanted.push_back(coverage(i % 50, i / 50) > 0 ? 2 : 0);
    CHECK_THAT(depths, Catch::Approx(wanted).epsilon(0.003));
}

TEST_CASE_METHOD(Sandbox, "an OpenEXR file's other channels are carried through") {
    Imf::Header header({{0, 0}, {39, 39}}, {{10, 10}, {19, 19}});
    header.insert("cryptomatte/0/name", Imf::StringAttribute("Crypto"));
    const Names channels = {"Combined.R", "Combined.G", "Combined.B", "Crypto00.R",
                            "Crypto00.G", "Crypto00.B", "N.X",        "Z"};
    paint_exr("a.exr", header, channels,
              [](const std::string&, int x, int y) { return x + y / 64.0F; });
    CHECK(succeed("cat a.exr | phasorblur blur - b.exr -r 4 --bits half").empty());
    const Imf::Header result = Imf::InputFile("b.exr").header();
    CHECK(result.find("cryptomatte/0/name") != result.end());
    CHECK(result.channels()["Z"].type == Imf::FLOAT);
    CHECK((read_picture("b.exr", {"Combined.G"}).bytes == read_picture("b.exr", {"G"}).bytes));
    const Imath::Box2i& window = result.dataWindow();
    Floats wanted;
    for (int y = window.min.y; y <= window.max.y; ++y) {
        for (int x = window.min.x; x <= window.max.x; ++x)
            wanted.push_back(header.dataWindow().intersects({x, y}) ? x + y / 64.0F : 0);
    }
    for (const char* name : {"Z", "N.X", "Crypto00.B"})
        CHECK(read_picture("b.exr", {name}).samples<float>() == wanted);

    write_tiled_exr({"R", "G", "B", "glossy.R", "glossy.G", "glossy.B"});
    CHECK_THAT(succeed("phasorblur blur a.exr b.exr -r 4"),
               Contains("glossy.R, are copied with no blur"));
    CHECK_THAT(succeed("phasorblur blur a.exr b.pfm -r 4"), Contains("left out: glossy.B"));
}

TEST_CASE_METHOD(Sandbox, "an OpenEXR file's other channels give way to a memory limit") {
    Names channels = {"R", "G", "B", "Z"};
    for (int i = 0; i < 40; ++i) channels.insert("pass" + std::to_string(i));
    paint_exr("a.exr", Imf::Header(1000, 40), channels,
              [](const std::string&, int x, int y) { return 1 + (x + y) / 64.0F; });
    for (const std::string command : {"blur", "focus --depth a.exr --focus 2"}) {
        const std::string line = "phasorblur " + command + " a.exr -r 4 ";
        succeed(line + "whole.exr");
        CHECK(Imf::InputFile("whole.exr").header().channels().findChannel("pass7") != nullptr);
        CHECK_THAT(succeed(line + "less.exr --max-memory 16M"),
                   Contains("--max-memory") && Contains("left out: "));
        CHECK(read_picture("less.exr").bytes == read_picture("whole.exr").bytes);
    }
}

}  // namespace phasorblur::testing
