// The elements in real pipelines, whose frames must be those that the library makes.
#include "pipelines.hpp"

namespace phasorblur::gstreamer_test {

TEST_CASE("phasorblur follows the format, the colorimetry and the pixels' shape") {
    constexpr Yuv wide{Matrix::bt601, false, Subsampling::yuv422};
    const auto [caps, format, aspect] = GENERATE_COPY(table<std::string, Format, double>({
        {"format=NV12,colorimetry=bt709", eight_bits(), 1},
        {"format=YV12,colorimetry=1:4:7:1", eight_bits(Yuv{Matrix::bt601, true}), 1},
        {"format=NV21,colorimetry=bt709,pixel-aspect-ratio=2/1", eight_bits(), 0.5},
        {"format=YUY2,colorimetry=bt601", eight_bits(wide), 1},
        {"format=NV24,colorimetry=bt709", eight_bits(Yuv{{}, false, Subsampling::yuv444}), 1},
        {"format=P010_10LE,colorimetry=bt2100-pq", ten_bits({Matrix::bt2020}, Transfer::pq()), 1},
        {"format=I422_10LE,colorimetry=bt2100-hlg",
         ten_bits({Matrix::bt2020, false, Subsampling::yuv422}, Transfer::hlg()), 1},
        {"format=BGRx", eight_bits(std::nullopt), 1},
    }));
    CAPTURE(caps);
    const std::string source = video(caps, "num-buffers=3 pattern=smpte100");
    const Frames sharp = Pipeline(source).frames();
    const Frames result = Pipeline(source + " ! phasorblur radius=7 highlights=5").frames();
    REQUIRE(result.size() == 3);
    Options options{7, aspect};
    options.highlights = 5;
    CHECK(alike(result[2], blurred(sharp[2], options, format)));
    CHECK(!alike(result[2], sharp[2]));
}

TEST_CASE("Both elements follow a change of caps") {
    const std::string element = GENERATE("phasorblur name=it", "phasorfocus name=it");
    const std::string maps = element[6] == 'f' ? balls("num-buffers=1") + into_map : "";
    const std::string small =
        " videotestsrc num-buffers=2 pattern=smpte100 ! video/x-raw,format=RGB,width=40,height=30";
    const Frames both =
        Pipeline(maps + small + " ! join. " + video() + " ! join. concat name=join ! " + element)
            .frames();
    REQUIRE(both.size() == 5);
    CHECK(alike(both[0], Pipeline(maps + small + " ! " + element).frames()[0]));
    CHECK(alike(both[4], Pipeline(maps + video() + " ! " + element).frames()[2]));
}

TEST_CASE("The radius and the focus can be animated") {
    const std::string source = bars();
    const Frames sharp = Pipeline(source).frames();
    const Frames maps = Pipeline(balls()).frames();
    const Pipeline blur(source + " ! phasorblur name=it");
    const Pipeline portrait(balls() + into_map + source + " ! phasorfocus name=it");
    const Pipeline scene(balls() + into_map + source +
                         " ! phasorfocus name=it map-kind=disparity map-range=0:255 radius=6");
    blur.animate("radius", 0, 40);
    portrait.animate("radius", 0, 40);
    scene.animate("focus", 0, 200);
    const std::vector<Frames> results = {blur.frames(), portrait.frames(), scene.frames()};
    Options ladder{6};
    ladder.max_radius = 6;
    for (int i = 0; i < 3; ++i) {
        CAPTURE(i);
        CHECK(alike(results[0].at(i), blurred(sharp[i], {20.0 * i})));
        CHECK(alike(results[1].at(i), focused(sharp[i], maps[i], {20.0 * i})));
        CHECK(alike(results[2].at(i),
                    focused(sharp[i], maps[i], ladder,
                            {MapKind::disparity, 90, 50, Sample::u8, {0, 255}, 100.0 * i})));
    }
}

TEST_CASE("A radius that works from the start also works when it is set during play") {
    const bool focus = GENERATE(false, true);
    CAPTURE(focus);
    const auto fits = [&](double max_radius, std::size_t bytes) {
        const Layout layout{width, height, 3, eight_bits()};
        Options options{6};
        options.max_radius = max_radius;
        options.max_bytes = bytes;
        try {
            return (focus ? FocusPlan(Kernel::disc(), layout, ball_mask, options).bytes()
                          : Plan(Kernel::disc(), layout, options).bytes()) <= bytes;
        } catch (const Error&) {
            return false;
        }
    };
    // There is memory for this radius, but not for the room to move that the elements would like.
    constexpr std::size_t spare = 1024;
    std::size_t bytes = 8 * spare;
    while (!fits(focus ? 6 : 0, bytes - spare)) bytes += bytes / 16;
    REQUIRE(!fits(32, bytes));

    const std::string text =
        (focus ? balls() + into_map + bars() + " ! phasorfocus" : bars() + " ! phasorblur") +
        " name=it radius=6 threads=1 max-memory=" + std::to_string(bytes);
    const Pipeline moving(text);
    moving.animate("radius", 0, 6);
    const Frames result = moving.frames();
    REQUIRE(result.size() == 3);
    CHECK((result[2] == Pipeline(text).frames().at(2)));
}

TEST_CASE("Live frames are the library's") {
    const Frame sharp = Pipeline(bars()).frames().at(2);
    const Frame map = Pipeline(balls()).frames().at(2);
    Options options{20};
    options.live = true;
    const Frame blur = Pipeline(bars() + " ! phasorblur radius=20 live=true").frames().at(2);
    CHECK(alike(blur, blurred(sharp, options)));
    CHECK(!alike(blur, blurred(sharp, {20})));

    const std::string lens = " ! phasorfocus name=it radius=20 live=true";
    const Frame portrait = Pipeline(balls() + into_map + bars() + lens).frames().at(2);
    options.max_radius = 20;
    CHECK(alike(portrait, focused(sharp, map, options)));
    CHECK(!alike(portrait, focused(sharp, map, {20})));
}

TEST_CASE("Steadying carries on from frame to frame, also while the radius moves") {
    const bool live = GENERATE(false, true);
    CAPTURE(live);
    const Frames sharp = Pipeline(bars()).frames();
    const Frames maps = Pipeline(balls()).frames();
    const Pipeline pipeline(balls() + into_map + bars() + " ! phasorfocus name=it steady=0.8" +
                            (live ? " live=true" : ""));
    pipeline.animate("radius", 20, 10);
    const Frames result = pipeline.frames();
    REQUIRE(result.size() == 3);

    Options options{20};
    options.max_radius = 20;
    options.live = live;
    options.steady = 0.8;
    FocusStream stream(
        FocusPlan(Kernel::disc(), {width, height, 3, eight_bits()}, ball_mask, options));
    for (int i = 0; i < 3; ++i) {
        CAPTURE(i);
        const std::vector<std::uint8_t> mask(maps[i].begin(), maps[i].end());
        stream.refocus(ball_mask, 20 - 5 * i);
        CHECK(alike(result[i], filtered(sharp[i], eight_bits(), [&](const Layout&, View view) {
                        stream.run(view, ConstView::planar(mask.data(), 90, 50, Sample::u8), view);
                    })));
    }
    // With no maps before it, the last frame would differ.
    options.radius = 10;
    CHECK(!alike(result[2], focused(sharp[2], maps[2], options)));
}

TEST_CASE("A mask may come by its own pad, and a frame that lacks a linked map is all blurred") {
    const std::string lens = bars() + " ! phasorfocus name=it radius=9";
    const Frame alone = Pipeline(balls() + into_map + lens).frames().at(2);
    CHECK((Pipeline(balls() + " ! it.mask " + lens).frames().at(2) == alone));

    const Frame hidden = Pipeline(bars() + " ! phasorblur radius=9").frames().at(2);
    const std::string depths = lens + " map-kind=disparity";
    const std::string none = balls("num-buffers=0");
    CHECK((Pipeline(balls() + into_map + none + " ! it.mask " + depths).frames().at(2) == hidden));
    CHECK((Pipeline(balls() + " ! it.mask " + depths).frames().at(2) == hidden));
}

TEST_CASE("A setting that cannot work is an error that names it") {
    const auto [options, words] = GENERATE(table<std::string, std::string>({
        {"kernel=square", "square"},
        {"max-memory=1000", "bytes of memory"},
        {"live=true exact=true", "a live plan cannot be exact"},
        {"aperture=./absent.png", "cannot read a picture from ./absent.png"},
        {"aperture=2", "from 3 to 16"},
        {"map-range=9", "map-range"},
        {"map-kind=depth", "focus"},
    }));
    CHECK_THAT(Pipeline(balls() + into_map + video() + " ! phasorfocus name=it " + options).error(),
               Catch::Contains(words));
}

}  // namespace phasorblur::gstreamer_test
