// A caller's own CUDA context, streams and memory, and what the library keeps on the device.
#include <catch2/catch.hpp>
#include <cstdlib>

#include "driver.hpp"
#include "reference.hpp"

namespace phasorblur::test {
namespace {

Options on_cuda(double radius) {
    Options options{radius, 1, Border::clamp, true};
    options.device = "cuda";
    return options;
}

double error_in(const Image<float>& result, const Image<float>& image, double radius) {
    return largest_difference(result, blurred(image, {radius, 1, Border::clamp, true}));
}

/// A fixture: the device is reset, and this thread has no context.
struct FreshDevice {
    FreshDevice() {
        REQUIRE(cuDevicePrimaryCtxReset_v2(0) == 0);
        stand_in::record() = {};
    }
};

/// A fixture: this thread has the primary context, as a program that uses CUDA's runtime does.
class CudaCaller : FreshDevice {
public:
    CudaCaller() {
        REQUIRE(cuDevicePrimaryCtxRetain(&context_, 0) == 0);
        REQUIRE(cuCtxPushCurrent_v2(context_) == 0);
    }
    CudaCaller(const CudaCaller&) = delete;
    CudaCaller& operator=(const CudaCaller&) = delete;
    ~CudaCaller() { cuCtxPopCurrent_v2(&context_); }

    void reset_device() {
        REQUIRE(cuDevicePrimaryCtxReset_v2(0) == 0);
        REQUIRE(cuDevicePrimaryCtxRetain(&context_, 0) == 0);
    }

    static std::uint64_t allocate(std::size_t bytes) {
        std::uint64_t memory = 0;
        REQUIRE(cuMemAlloc_v2(&memory, bytes) == 0);
        return memory;
    }

    [[nodiscard]] std::uint64_t upload(const Image<float>& image) const {
        const std::size_t bytes = image.samples.size() * sizeof(float);
        const std::uint64_t memory = allocate(bytes);
        REQUIRE(cuMemcpyHtoDAsync_v2(memory, image.samples.data(), bytes, queue) == 0);
        return memory;
    }

    /// Fills `image`.
    [[nodiscard]] Image<float> download(std::uint64_t memory, Image<float> image) const {
        const std::size_t bytes = image.samples.size() * sizeof(float);
        REQUIRE(cuMemcpyDtoHAsync_v2(image.samples.data(), memory, bytes, queue) == 0);
        return image;
    }

    void* queue = this;  ///< The stand-in takes any address as a CUstream.

private:
    void* context_ = nullptr;
};

TEST_CASE("the stand-in has the version that is to be tested") {
    int version = 0;
    REQUIRE(cuDriverGetVersion(&version) == 0);
    const char* wanted = std::getenv("PHASORBLUR_TEST_CUDA_VERSION");
    REQUIRE(wanted != nullptr);
    CHECK(std::to_string(version) == wanted);
}

TEST_CASE_METHOD(CudaCaller, "CUDA frames are blurred where they lie, on the caller's stream") {
    const Image<float> image = Random(51).image(50, 40, 2);
    const std::uint64_t input = upload(image);
    const std::uint64_t output = upload(image);
    const Plan plan(Kernel::disc(), image.layout(), on_cuda(5));

    Stream stream(plan);
    stream.run_on_device({{input}}, {{output}}, queue);
    CHECK(stand_in::record().waits == 0);
    CHECK(error_in(download(output, image), image, 5) <= 2e-6);

    plan.run_on_device({input, input, queue});
    CHECK(stand_in::record().waits > 0);
    CHECK(error_in(download(input, image), image, 5) <= 2e-6);
    CHECK(stand_in::record().streams == std::set{queue});
}

TEST_CASE_METHOD(CudaCaller, "a CUDA frame that does not fit its memory is refused") {
    Stream stream(Plan(Kernel::disc(), {8, 8}, on_cuda(2)));
    const std::uint64_t memory = allocate(260);
    CHECK_THROWS_WITH(stream.run_on_device({{memory + 8}}, {{memory}}, queue),
                      Catch::Contains("but has 252"));
    CHECK_THROWS_WITH(stream.run_on_device({{memory}}, {{memory + 512}}, queue),
                      Catch::Contains("but has 0"));
    CHECK_NOTHROW(stream.run_on_device({{memory + 4}}, {{memory + 4}}, queue));
}

TEST_CASE_METHOD(CudaCaller,
                 "a stream outlives a reset, and leaves the caller's new memory alone") {
    const Image<float> image = Random(52).image(50, 40);
    Stream stream(Plan(Kernel::disc(), image.layout(), on_cuda(5)));
    for (int resets = 0; resets < 3; ++resets) {
        CAPTURE(resets);
        // More of them each time, so that they take the addresses that the stream's buffers had.
        std::vector<std::uint64_t> frames;
        for (int i = 0; i <= resets; ++i) frames.push_back(upload(image));
        for (const std::uint64_t frame : frames) {
            stream.run_on_device({{frame}}, {{frame}}, queue);
            CHECK(error_in(download(frame, image), image, 5) <= 2e-6);
        }
        reset_device();
    }
}

TEST_CASE_METHOD(FreshDevice, "a thread with no context needs none, even after a reset") {
    const Image<float> image = Random(53).image(50, 40);
    Stream stream(Plan(Kernel::disc(), image.layout(), on_cuda(5)));
    for (int resets = 0; resets < 2; ++resets) {
        Image<float> result(50, 40);
        stream.run(image.view(), result.view());
        CHECK(error_in(result, image, 5) <= 2e-6);
        void* context = &result;
        CHECK((cuCtxGetCurrent(&context) == 0 && context == nullptr));
        REQUIRE(cuDevicePrimaryCtxReset_v2(0) == 0);
    }
}

TEST_CASE_METHOD(CudaCaller, "a very tall frame keeps within CUDA's limits on a launch") {
    stand_in::record().dry_run = true;
    constexpr int height = 65536 * 33;  // More than 65,535 work groups, at up to 32 rows each.
    const std::uint64_t frame = allocate(std::size_t{8} * height * sizeof(float));
    CHECK_NOTHROW(
        Plan(Kernel::disc(), {8, height}, on_cuda(2)).run_on_device({frame, frame, queue}));
}

TEST_CASE_METHOD(FreshDevice, "a plan takes no more of the device than it says, and keeps none") {
    stand_in::record().dry_run = true;
    const Point size = GENERATE(Point{6000, 4000}, Point{4000, 6000}, Point{1920, 1080});
    const double radius = GENERATE(8, 40);
    Image<std::uint8_t> image(size.x, size.y, 3);
    Options options = on_cuda(radius);
    options.exact = false;
    const Plan plan(Kernel::disc(), image.layout(), options);
    plan.run(image.view(), image.view());
    CHECK(stand_in::record().peak_bytes > 0);
    CHECK(stand_in::record().peak_bytes <= plan.bytes());
    CHECK(stand_in::allocated_bytes() == 0);
}

TEST_CASE_METHOD(CudaCaller, "memory does not grow with the number of CUDA streams") {
    stand_in::record().dry_run = true;
    const DeviceView frame{{allocate(std::size_t{3840} * 2160 * 4)}};
    Stream stream(Plan(Kernel::disc(), {3840, 2160, 4, {Sample::u8}}, on_cuda(8)));
    stream.run_on_device(frame, frame, queue);
    const std::size_t with_one = stand_in::allocated_bytes();
    std::array<char, 12> queues{};
    for (char& other : queues) stream.run_on_device(frame, frame, &other);
    CHECK(stand_in::allocated_bytes() == with_one);
}

}  // namespace
}  // namespace phasorblur::test
