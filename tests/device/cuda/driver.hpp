// A stand-in for libcuda.so.1, which runs the library's own PTX on the processor. It checks
// contexts, addresses, launch limits, barriers and races in shared memory. Every call finishes
// before it returns, so it cannot show speed, or a fault in the order of a stream's work.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>

// The calls of CUDA's driver API that the tests make themselves. Each returns 0 on success.
extern "C" {
int cuDriverGetVersion(int* version);
int cuDevicePrimaryCtxRetain(void** context, int device);
int cuDevicePrimaryCtxReset_v2(int device);
int cuCtxGetCurrent(void** context);
int cuCtxPushCurrent_v2(void* context);
int cuCtxPopCurrent_v2(void** context);
int cuMemAlloc_v2(std::uint64_t* address, std::size_t bytes);
int cuMemcpyHtoDAsync_v2(std::uint64_t to, const void* from, std::size_t bytes, void* stream);
int cuMemcpyDtoHAsync_v2(void* to, std::uint64_t from, std::size_t bytes, void* stream);
}

namespace stand_in {

/// What the driver has seen. A test may change it between calls.
struct Record {
    std::size_t peak_bytes = 0;
    std::set<void*> streams;  ///< Those that were given work.
    int waits = 0;
    /// Launches and copies are checked but not carried out, so that large images cost little.
    bool dry_run = false;
};

Record& record();
std::size_t allocated_bytes();

}  // namespace stand_in
