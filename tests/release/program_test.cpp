// C++ as it was written for the releases: every call, and every aggregate by position.
#include <catch2/catch.hpp>
#include <cmath>
#include <phasorblur/design.hpp>
#include <phasorblur/phasorblur.hpp>

namespace {

using namespace phasorblur;

/// A point of light, and room for what becomes of it.
struct Lamp {
    Lamp() { sharp[20 * 48 + 24] = 1; }

    /// Also clears the result.
    bool became_disc(double radius) {
        const int reach = static_cast<int>(radius);
        const double level = blurred[(18 + reach) * 48 + 24] * 3.14159 * radius * radius;
        const double outside = blurred[20 * 48 + 26 + reach];
        std::fill(blurred.begin(), blurred.end(), 0.0F);
        return std::abs(level - 1) < 0.03 && std::abs(outside) < 1e-4;
    }

    std::vector<float> sharp = std::vector<float>(48 * 40);
    std::vector<float> blurred = sharp;
    ConstView input = ConstView::interleaved(sharp.data(), 48, 40, 1, Sample::f32);
    View output = View::planar(blurred.data(), 48, 40, Sample::f32);
};

TEST_CASE("released aggregates keep their order and their defaults") {
    const Options given{1, 2, Border::zero, true, 3, 4, "isa", 5, 6, "device", true, Tuning()};
    CHECK((given.radius == 1 && given.aspect == 2 && given.border == Border::zero && given.exact));
    CHECK((given.highlights == 3 && given.threads == 4 && given.isa == "isa"));
    CHECK((given.max_bytes == 5 && given.max_radius == 6 && given.device == "device"));
    CHECK((given.half_precision && given.tuning.empty()));
    const Options usual;
    CHECK((usual.radius == 0 && usual.aspect == 1 && usual.border == Border::clamp));
    CHECK((!usual.exact && usual.highlights == 0 && usual.threads == 1 && usual.isa.empty()));
    CHECK((usual.max_bytes == SIZE_MAX && usual.max_radius == 0 && usual.device == "cpu"));

    const Format format{Sample::u16, Alpha::straight,          Transfer::gamma(2), 10, 6,
                        true,        Yuv{Matrix::bt2020, true}};
    const Layout layout{1, 2, 3, format, Format{}};
    CHECK((layout.width == 1 && layout.height == 2 && layout.channels == 3));
    CHECK((layout.format.bits == 10 && layout.format.shift == 6 && layout.format.bgr));
    CHECK((layout.format.yuv->matrix == Matrix::bt2020 && layout.format.yuv->full_range));
    CHECK((layout.output_format->sample == Sample::f32 && Layout{}.height == unknown_height));

    const FocusMap map{MapKind::depth, 1, 2, Sample::f16, {3, 4}, 5, Lens{6, 7, 8, 9}};
    CHECK((map.width == 1 && map.height == 2 && map.range.least == 3 && map.range.greatest == 4));
    CHECK((map.focus == 5 && map.lens->focal_length == 6 && map.lens->f_number == 7));
    CHECK((map.lens->sensor_width == 8 && map.lens->map_unit == 9 && MapRange{}.empty()));
    CHECK((Lens{}.sensor_width == 36 && Lens{}.map_unit == 1));

    char bytes[4] = {};
    const View view{bytes, 1, 2, 3, 4, 5, {bytes + 1, 6, 7, 8, Point{1, 0}}};
    CHECK((view.pixel_stride == 3 && view.row_stride == 4 && view.channel_stride == 5));
    CHECK((view.chroma.row_stride == 7 && view.chroma.channel_stride == 8));
    CHECK(View::nv12(bytes, 2, bytes + 2, 2, 2, 1).chroma.data == bytes + 2);
    CHECK(View::nv21(bytes, 2, bytes + 2, 2, 2, 1, Sample::u8).chroma.data == bytes + 3);
    CHECK(View::i420(bytes, 2, bytes + 2, bytes + 3, 1, 2, 1).chroma.channel_stride == 1);

    const DeviceFrames frames{1, 2, bytes};
    CHECK((frames.input == 1 && frames.output == 2 && frames.queue == bytes));
    CHECK((bytes_of(Sample::f16) == 2 && default_components == 5));
    CHECK((max_width >= 1 << 20 && max_channels >= 4 && max_components >= 16));
    CHECK((max_radius >= 4096 && max_aspect >= 16 && max_highlights >= 1000));
    CHECK((max_threads >= 1024 && max_tuning_seconds >= 3600 && max_tuning_bytes >= 1 << 16));
}

TEST_CASE("a released program blurs images, tiles and streams") {
    Lamp lamp;
    Options options{6};
    options.max_radius = 9;
    options.tuning = Tuning::parse(Tuning::measure(0, [](double) {}).text());
    const Layout layout{48, 40, 1, {Sample::f32, Alpha::none, Transfer::linear()}};
    const Plan plan(Kernel::disc(), layout, options);
    CHECK(plan.run(lamp.input, lamp.output).non_finite_samples == 0);
    CHECK(lamp.became_disc(6));

    const Rect tile{14, 10, 24, 22};
    const Rect source = plan.source_of(tile);
    plan.run_tile(lamp.input.crop(source), {source.x, source.y}, lamp.output.crop(tile), {14, 10});
    CHECK(lamp.became_disc(6));
    CHECK((plan.halo().x >= 6 && plan.delay_rows() >= plan.halo().y && plan.expected_error() < 1));
    CHECK((plan.isa() == instruction_sets().front() && plan.device() == devices().front()));
    CHECK((plan.layout().width == 48 && available_processors() > 0 && *version() != 0));
    for (const char* key : {"stages", "isa", "device", "threads", "band_rows", "strips", "bytes",
                            "halo", "delay_rows", "multiply_adds_per_sample", "expected_error"})
        CHECK_THAT(plan.explain(), Catch::Contains('"' + std::string(key) + "\": "));
    CHECK_THROWS_AS(plan.run_on_device({}), Error);

    Stream owner(plan);
    owner.run(lamp.input, lamp.output);
    CHECK(lamp.became_disc(6));

    std::vector<char> memory(plan.bytes());
    const Pool pool{[](void*, int count, Pool::Task task, void* job) {
                        for (int i = 0; i < count; ++i) task(job, i);
                    },
                    nullptr};
    Stream stream = std::move(owner);
    stream = Stream(plan, memory.data(), memory.size(), pool);
    stream.set_radius(9);
    for (int taken = 0, given = 0; !stream.done();) {
        if (stream.rows_wanted() > 0) taken += stream.push(lamp.input.rows_from(taken));
        if (stream.rows_ready() > 0) given += stream.pull(lamp.output.rows_from(given));
    }
    stream.finish();
    CHECK((stream.radius() == 9 && stream.report().non_finite_samples == 0));
    CHECK(lamp.became_disc(9));
    stream.reset();

    try {
        (void)Tuning::load("absent");
        FAIL("no error");
    } catch (const Error& error) {
        CHECK(error.code() == Error::Code::invalid_tuning);
    }
}

TEST_CASE("a released program renders depth of field") {
    Lamp lamp;
    const std::vector<float> radii(48 * 40, 7);
    const ConstView values = ConstView::planar(radii.data(), 48, 40, Sample::f32);
    FocusMap map{MapKind::radius, 48, 40};
    map.include(values);
    const FocusPlan plan(Kernel::named("disc", 5), {48, 40}, map, {});
    CHECK(plan.run(lamp.input, values, lamp.output).non_finite_samples == 0);
    CHECK(lamp.became_disc(7));
    CHECK((plan.bytes() > 0 && plan.delay_rows() > 7 && plan.map().range.least == 7));
    CHECK((plan.layout().height == 40 && plan.explain().find("layer_radii") != std::string::npos));

    FocusStream first(plan);
    FocusStream stream = std::move(first);
    for (int taken = 0, mapped = 0, given = 0; !stream.done();) {
        if (stream.rows_wanted() > 0) taken += stream.push(lamp.input.rows_from(taken));
        if (stream.map_rows_wanted() > 0) mapped += stream.push_map(values.rows_from(mapped));
        if (stream.rows_ready() > 0) given += stream.pull(lamp.output.rows_from(given));
    }
    CHECK((lamp.became_disc(7) && stream.report().non_finite_samples == 0));
    stream.reset();
}

TEST_CASE("a released program makes and designs kernels") {
    const Kernel bell(Kernel::Definition{{Component{1, 0, 2, 0}}, 1, 3, 1e-3, "bell", "by hand"});
    CHECK((bell.peak() == Approx(2) && bell.non_negative() && bell.definition().name == "bell"));
    CHECK((bell.profile(1) == Approx(2 * std::exp(-1)) && bell.taps(2)[0].size() == 7));
    CHECK(Kernel::built_in().size() >= 43);
    CHECK_NOTHROW(Transfer::curve([](double value) { return value; }));

    const design::Profile cone{[](double x) { return 1 - x; }, 0.5, 1, {design::Interval{0, 0.1}}};
    const Kernel fitted =
        design::fit(cone, {2, {}, false, design::Method::fourier, 0, [](double) { return true; }});
    CHECK(design::measure_ripple(fitted, cone) < 0.2);
    CHECK(design::parse_kernel(design::format_kernel(fitted)).profile(0.3) == fitted.profile(0.3));
    CHECK(design::named_profile("ring", design::default_transition, design::default_inner).edge >
          0);
    CHECK(design::parse_profile("0 1\n1 0\n").value(0) > 0);
    CHECK(design::profile_names().size() >= 7);
    CHECK_THAT(design::export_taps(bell, 2, design::Language::glsl), Catch::Contains("bokeh_tap"));
}

TEST_CASE("the second release's aggregates keep their order and their defaults") {
    const Options given{1, 1, {}, false, 0, 1, "", 0, 0, "", false, Tuning(), Missing::skip, true};
    CHECK((given.missing == Missing::skip && given.dither));
    CHECK((Options{}.missing == Missing::zero && !Options{}.dither));

    const Yuv yuv{Matrix::bt601, false, Subsampling::yuv444};
    const Format format{Sample::i16, Alpha::none, Transfer::pq(), 16, 0, false, yuv, 9, true};
    CHECK((format.yuv->subsampling == Subsampling::yuv444 && format.no_data == 9));
    CHECK((format.curved_floats && !Format{}.curved_floats && !Format{}.no_data));
    CHECK((Yuv{}.subsampling == Subsampling::yuv420 && chroma_cell(Subsampling::yuv422).y == 1));
    CHECK_NOTHROW(Transfer::hlg());

    const Lens lens{50, 2, 36, 1, LensModel::renderer};
    const FocusMap map{MapKind::depth, 1, 2, Sample::u8, {}, 5, lens, {6, 7}, true};
    CHECK((map.lens->model == LensModel::renderer && map.scale.greatest == 7 && map.inverted));
    CHECK((Lens{}.model == LensModel::thin && FocusMap{}.scale.empty() && !FocusMap{}.inverted));
    CHECK((MapDoubts{true}.mask_off_scale && MapDoubts{false, true}.little_blur));
    CHECK(MapDoubts{false, false, true}.lies_across);

    const Aperture aperture{3, 4, 0.5, 0.25};
    CHECK((aperture.blades == 3 && aperture.rotation == 4 && aperture.roundness == 0.5));
    CHECK((aperture.softness == 0.25 && Aperture{}.softness == 0.1 && Aperture{}.blades == 0));
    CHECK((max_blades >= 16 && max_psf_size >= 2049 && max_aperture_size >= 16384));

    char bytes[4] = {};
    const View view{bytes, 2, 1, 1, 2, 0, {bytes + 2, 2, 2, 1, {}, Subsampling::yuv422}};
    CHECK(view.chroma.subsampling == Subsampling::yuv422);
    CHECK(view.subsampled(Subsampling::yuv444).chroma.subsampling == Subsampling::yuv444);
    CHECK(View::yuyv(bytes, 4, 2, 1).chroma.data == bytes + 1);
    CHECK(View::uyvy(bytes, 4, 2, 1).data == bytes + 1);

    const DeviceView frame{DevicePlane{1, 2, 3, 4}, {5}, {6}};
    CHECK((frame.pixels.memory == 1 && frame.pixels.offset == 2 && frame.pixels.pitch == 3));
    CHECK((frame.pixels.pixel_stride == 4 && frame.cb.memory == 5 && frame.cr.memory == 6));
    CHECK(Error(Error::Code::internal, "cause", 7).bytes_needed() == 7);
}

TEST_CASE("a released program blurs with apertures and point spread functions") {
    Lamp lamp;
    const Layout layout{48, 40};
    const Plan plan(Kernel::aperture(), layout, {7});
    Stream stream(plan);
    stream.run(lamp.input, lamp.output);
    CHECK((lamp.became_disc(7) && stream.delay_rows() == plan.delay_rows()));
    CHECK_THROWS_AS(stream.run_on_device(DeviceView{}, DeviceView{}, nullptr), Error);

    const Kernel point = Kernel::psf(layout, lamp.input);
    Plan(point, layout, {}).run(lamp.input, lamp.output);
    CHECK(lamp.blurred[20 * 48 + 24] == Approx(1));
    CHECK((point.kind() == Kernel::Kind::psf && Kernel::disc().kind() == Kernel::Kind::phasors));
    CHECK(Kernel::aperture(layout, lamp.input, {0, 30}).kind() == Kernel::Kind::aperture);
}

TEST_CASE("a released program surveys a map, and refocuses") {
    Lamp lamp;
    const std::vector<float> disparities(48 * 40, 3);
    const ConstView values = ConstView::planar(disparities.data(), 48, 40, Sample::f32);
    FocusMap map{MapKind::disparity, 48, 40};
    MapSurvey first(map, {48, 40}, Point{1, 2});
    MapSurvey survey = std::move(first);
    survey.add(values);
    CHECK((survey.map().focus == 3 && survey.doubts(5).little_blur));
    map.follow(survey.map());
    map.focus = 4;

    Options options{5};
    options.max_radius = 9;
    const FocusPlan plan(Kernel::disc(), {48, 40}, map, options);
    CHECK(plan.largest_radius() == 5);
    std::vector<char> memory(plan.bytes());
    FocusStream stream(plan, Pool{});
    stream = FocusStream(plan, memory.data(), memory.size());
    stream.refocus(map, 7);
    CHECK(stream.run(lamp.input, values, lamp.output).non_finite_samples == 0);
    CHECK((lamp.became_disc(7) && stream.delay_rows() <= plan.delay_rows()));
}

TEST_CASE("a limit on memory that the first release met is still met") {
    struct Case {
        Layout layout;
        double radius;
        double max_radius;
        int threads;
        std::size_t bytes;  // what the release asked for, with the baseline x86-64 pipelines
    };
    for (const Case& released :
         {Case{{1920, 1080, 3}, 2, 0, 1, 545856}, Case{{1920, 1080, 3}, 8, 0, 1, 885568},
          Case{{1920, 1080, 1}, 16, 0, 4, 468480}, Case{{640, 480, 4}, 24, 0, 1, 1083584},
          Case{{4000, 3000, 3}, 64, 0, 2, 3066496}, Case{{1280, 720, 3}, 12, 40, 1, 1784320},
          Case{{17, 917, 3}, 345, 0, 1, 263616}}) {
        Options options{released.radius};
        options.max_radius = released.max_radius;
        options.threads = released.threads;
        options.max_bytes = released.bytes;
        CHECK(Plan(Kernel::disc(), released.layout, options).bytes() <= released.bytes);
    }
}

TEST_CASE("the least memory that the second release took is still enough") {
    struct Case {
        Layout layout;
        double radius;
        double max_radius;
        int threads;
        // In bytes, with the x86-64 pipelines that needed most.
        std::size_t disc;
        std::size_t hexagon;
        std::size_t mask;
        std::size_t disparity;
    };
    Format yuv{Sample::u8};
    yuv.yuv = Yuv{};
    const Format rgba{Sample::u16, Alpha::straight};
    for (const Case& released :
         {Case{{640, 480, 1}, 3, 0, 1, 31616, 75008, 717248, 1128960},
          Case{{1920, 1080, 3, {Sample::u8}}, 8, 0, 1, 536192, 732544, 4046528, 9101120},
          Case{{1920, 1080, 3, yuv}, 32, 64, 2, 2297856, 6077248, 7639936, 74949504},
          Case{{4000, 3000, 4, rgba}, 100, 0, 4, 3107520, 13511744, 28925056, 171315264}}) {
        CAPTURE(released.radius);
        const auto within = [&](std::size_t bytes) {
            Options options{released.radius};
            options.max_radius = released.max_radius;
            options.threads = released.threads;
            options.max_bytes = bytes;
            return options;
        };
        const Layout& layout = released.layout;
        CHECK_NOTHROW(Plan(Kernel::disc(), layout, within(released.disc)));
        CHECK_NOTHROW(Plan(Kernel::aperture({6}), layout, within(released.hexagon)));
        FocusMap map{MapKind::mask, 256, 144, Sample::u8, {0, 255}, 200};
        CHECK_NOTHROW(FocusPlan(Kernel::disc(), layout, map, within(released.mask)));
        map.kind = MapKind::disparity;
        CHECK_NOTHROW(FocusPlan(Kernel::disc(), layout, map, within(released.disparity)));
    }
}

TEST_CASE("so is the least that it took for large apertures") {
    struct Case {
        Layout layout;
        double radius;
        Aperture aperture;
        std::size_t bytes;
    };
    for (const Case& released :
         {Case{{2452, 628, 1}, 233, {3, 0, 0, 0}, 28680832},
          Case{{323, 183, 1}, 186, {6, 17, 0, 0}, 4168576},
          Case{{54, 27, 3}, 87, {3, 0, 0, 0.1}, 221824},
          Case{{224, 1074, 3, {Sample::u8}}, 202, {6, 0, 0, 0.1}, 618560},
          Case{{1636, 1198, 1, {Sample::u8}}, 24, {5, 17, 0, 0.2}, 606208}}) {
        CAPTURE(released.radius);
        Options options{released.radius};
        options.max_bytes = released.bytes;
        CHECK_NOTHROW(Plan(Kernel::aperture(released.aperture), released.layout, options));
    }
}

}  // namespace
