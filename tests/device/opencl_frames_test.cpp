// A caller's own OpenCL context and buffers.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <catch2/catch.hpp>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

TEST_CASE("frames are blurred where they lie, in the caller's context", "[opencl]") {
    cl_platform_id platform = nullptr;
    cl_device_id device = nullptr;
    REQUIRE(clGetPlatformIDs(1, &platform, nullptr) == CL_SUCCESS);
    REQUIRE(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, nullptr) == CL_SUCCESS);
    cl_context context = clCreateContext(nullptr, 1, &device, nullptr, nullptr, nullptr);
    cl_command_queue queue = clCreateCommandQueue(context, device, 0, nullptr);

    Image<float> image = Random(45).image(50, 30, 2);
    const std::size_t bytes = image.samples.size() * sizeof(float);
    cl_mem input =
        clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, bytes, image.samples.data(), nullptr);
    cl_mem output = clCreateBuffer(context, CL_MEM_READ_WRITE, bytes, nullptr, nullptr);
    const auto frames = [&](cl_mem result) {
        return DeviceFrames{reinterpret_cast<std::uintptr_t>(input),
                            reinterpret_cast<std::uintptr_t>(result), queue};
    };

    Options options{4, 1, Border::clamp, true};
    const Image<float> wanted = blurred(image, options);
    options.device = "opencl";
    const Plan plan(Kernel::disc(), image.layout(), options);
    for (cl_mem result : {output, input}) {
        plan.run_on_device(frames(result));
        Image<float> got(50, 30, 2);
        REQUIRE(clEnqueueReadBuffer(queue, result, CL_TRUE, 0, bytes, got.samples.data(), 0,
                                    nullptr, nullptr) == CL_SUCCESS);
        CHECK(largest_difference(got, wanted) <= 2e-6);
    }
    CHECK_THROWS_AS(Plan(Kernel::disc(), {60, 30, 2}, options).run_on_device(frames(output)),
                    Error);

    CHECK(clReleaseMemObject(input) == CL_SUCCESS);
    CHECK(clReleaseMemObject(output) == CL_SUCCESS);
    clReleaseCommandQueue(queue);
    clReleaseContext(context);
}

}  // namespace
}  // namespace phasorblur::test
