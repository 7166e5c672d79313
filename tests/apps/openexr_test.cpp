#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledOutputFile.h>

#include <catch2/catch.hpp>
#include <numeric>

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

}  // namespace phasorblur::testing
