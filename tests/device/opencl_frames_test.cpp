// A caller's own OpenCL context, queue and buffers.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <catch2/catch.hpp>
#include <future>

#include "phasorblur/phasorblur.h"
#include "reference.hpp"

namespace phasorblur::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

/// Its context has every device of the platform, and its queue is on the last.
class Caller {
public:
    Caller() {
        cl_platform_id platform = nullptr;
        std::array<cl_device_id, 8> devices{};
        REQUIRE(clGetPlatformIDs(1, &platform, nullptr) == CL_SUCCESS);
        REQUIRE(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, devices.size(), devices.data(),
                               &device_count) == CL_SUCCESS);
        context = clCreateContext(nullptr, device_count, devices.data(), nullptr, nullptr, nullptr);
        queue = clCreateCommandQueue(context, devices[device_count - 1], 0, nullptr);
    }
    Caller(const Caller&) = delete;
    Caller& operator=(const Caller&) = delete;
    ~Caller() {
        clFinish(queue);
        for (cl_mem buffer : buffers_) clReleaseMemObject(buffer);
        clReleaseCommandQueue(queue);
        clReleaseContext(context);
    }

    template <typename T>
    std::uint64_t upload(std::vector<T> values) {
        buffers_.push_back(clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, values.size() * sizeof(T),
                                          values.data(), nullptr));
        return reinterpret_cast<std::uintptr_t>(buffers_.back());
    }

    /// Fills `values`.
    template <typename T>
    std::vector<T> download(std::uint64_t memory, std::vector<T> values) const {
        for (cl_mem buffer : buffers_) {
            if (reinterpret_cast<std::uintptr_t>(buffer) != memory) continue;
            REQUIRE(clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, values.size() * sizeof(T),
                                        values.data(), 0, nullptr, nullptr) == CL_SUCCESS);
        }
        return values;
    }

    cl_uint device_count = 0;
    cl_context context;
    cl_command_queue queue;

private:
    std::vector<cl_mem> buffers_;
};

TEST_CASE("frames are blurred where they lie, in a context of several devices", "[opencl]") {
    Caller caller;
    CHECK(caller.device_count > 1);
    const Image<float> image = Random(45).image(50, 600, 2);
    const std::uint64_t input = caller.upload(image.samples);
    const std::uint64_t output = caller.upload(image.samples);

    Options options{4, 1, Border::clamp, true};
    const Image<float> wanted = blurred(image, options);
    options.device = "opencl";
    const Plan plan(Kernel::disc(), image.layout(), options);
    for (const std::uint64_t result : {output, input}) {
        plan.run_on_device({input, result, caller.queue});
        Image<float> got = image;
        got.samples = caller.download(result, got.samples);
        CHECK(largest_difference(got, wanted) <= 2e-6);
    }
}

TEST_CASE("pitched planes on a device equal those from the host, and their padding stays",
          "[opencl]") {
    constexpr int width = 37;
    constexpr int height = 271;
    const int pixels =
        GENERATE(PHB_NV12, PHB_NV21, PHB_P010, PHB_I420, PHB_I444, PHB_YUYV, PHB_UYVY, PHB_BGR);
    const int transfer = GENERATE(PHB_TRANSFER_SRGB, PHB_TRANSFER_LINEAR);
    CAPTURE(pixels, transfer);
    phb_layout layout{};
    layout.size = sizeof layout;
    layout.width = width;
    layout.height = height;
    layout.pixels = pixels;
    layout.transfer = transfer;
    phb_options options{};
    options.size = sizeof options;
    options.radius = 3;
    options.device = "opencl";
    phb_kernel* kernel = nullptr;
    phb_plan* plan = nullptr;
    phb_stream* stream = nullptr;
    REQUIRE(phb_kernel_named("disc", 0, &kernel) == PHB_OK);
    REQUIRE(phb_plan_create(kernel, &layout, nullptr, &options, &plan) == PHB_OK);
    Bytes memory(phb_plan_bytes(plan));
    REQUIRE(phb_stream_create(plan, memory.data(), memory.size(), nullptr, &stream) == PHB_OK);

    // The first plane has a buffer to itself, and the others share one. Nothing is aligned.
    const std::size_t unit = pixels == PHB_P010 ? 2 : 1;
    const std::size_t pitch = (3 * width + 2) * unit;
    Random random(49);
    std::array<Bytes, 2> host;
    for (Bytes& bytes : host) {
        while (bytes.size() < 4 * pitch * height) bytes.push_back(random.integer(60, 200));
    }
    Caller caller;
    const std::array buffers = {caller.upload(host[0]), caller.upload(host[1])};
    const phb_device_view frame{sizeof frame,
                                {buffers[0], buffers[1], buffers[1]},
                                {3 * unit, unit, pitch * height + 6},
                                {pitch, pitch, pitch}};
    phb_view view{};
    view.size = sizeof view;
    view.part = {0, 0, width, height};
    for (int i = 0; i < 3; ++i) {
        view.planes[i] = &host[std::min(i, 1)][frame.offsets[i]];
        view.strides[i] = static_cast<std::ptrdiff_t>(pitch);
    }

    const Bytes before = host[0];
    REQUIRE(phb_stream_run_on_device(stream, &frame, &frame, caller.queue) == PHB_OK);
    REQUIRE(phb_stream_run(stream, &view, &view) == PHB_OK);
    CHECK((host[0] != before));
    for (const int i : {0, 1})
        CHECK((caller.download(buffers[i], Bytes(host[i].size())) == host[i]));
    phb_stream_destroy(stream);
    phb_plan_destroy(plan);
    phb_kernel_destroy(kernel);
}

TEST_CASE("a frame runs in order on the caller's queue, and nothing else waits for it",
          "[opencl]") {
    const Image<float> image = Random(50).image(40, 30);
    Options options{3};
    options.max_radius = 9;
    options.device = "opencl";
    Caller caller;
    const DeviceView frame{{caller.upload(image.samples)}};
    Stream stream(Plan(Kernel::disc(), image.layout(), options));

    cl_event gate = clCreateUserEvent(caller.context, nullptr);
    REQUIRE(clEnqueueBarrierWithWaitList(caller.queue, 1, &gate, nullptr) == CL_SUCCESS);
    auto work = std::async(std::launch::async, [&] {
        stream.run_on_device(frame, frame, caller.queue);
        stream.set_radius(9);
        stream.run_on_device(frame, frame, caller.queue);
        const Image<float> once = blurred(image, options);
        options.radius = 9;
        return blurred(once, options);
    });
    // A call that waited would never end while the gate is shut.
    CHECK(work.wait_for(std::chrono::minutes(3)) == std::future_status::ready);
    clSetUserEventStatus(gate, CL_COMPLETE);
    clReleaseEvent(gate);
    const Image<float> twice = work.get();
    Image<float> got = image;
    got.samples = caller.download(frame.pixels.memory, got.samples);
    CHECK(largest_difference(got, twice) <= 1e-6);
}

TEST_CASE("a frame that does not fit its memory is refused, and the stream goes on", "[opencl]") {
    using Catch::Contains;
    Caller caller;
    Layout layout{8, 8, 3, {Sample::u16}};
    layout.format.yuv = Yuv{};
    Options options{2};
    options.device = "opencl";
    Stream stream(Plan(Kernel::disc(), layout, options));
    const std::uint64_t memory = caller.upload(Bytes(192));
    const DeviceView nv12{{memory}, {memory, 128}};
    const auto run = [&](const DeviceView& view) {
        stream.run_on_device(nv12, view, caller.queue);
    };

    CHECK_THROWS_WITH(run({{memory}, {memory, 130}}),
                      Contains("the output's Cr: a frame needs 196 bytes"));
    CHECK_THROWS_WITH(run({{memory}}), Contains("Cb: a frame needs"));
    CHECK_THROWS_WITH(run({{memory, 1}, nv12.cb}), Contains("whole samples"));
    CHECK_THROWS_WITH(run({{memory, 0, 14}, nv12.cb}), Contains("overlap"));
    CHECK_THROWS_WITH(run({{memory, 0, SIZE_MAX - 1}, nv12.cb}), Contains("2 GiB"));
    Caller stranger;
    CHECK_THROWS_WITH(run({{stranger.upload(Bytes(192))}, nv12.cb}), Contains("but has 0"));
    CHECK_THROWS_WITH(stream.run_on_device(nv12, nv12, nullptr), Contains("in-order queue"));
    CHECK_NOTHROW(run(nv12));
}

}  // namespace
}  // namespace phasorblur::test
