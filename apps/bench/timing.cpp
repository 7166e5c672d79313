#include "timing.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <limits>
#include <thread>

namespace phasorblur::bench {
namespace {

/// Enough independent sums to fill two pipes of latency 5, and few enough for 16 registers.
constexpr int chains = 12;
constexpr long iterations = 10'000'000;

template <typename Vector>
void multiply_add() {
    volatile float unknown = 0.5F;
    const Vector factor = Vector{} + unknown;
    std::array<Vector, chains> sums{};
    for (Vector& sum : sums) sum += unknown;
    for (long iteration = 0; iteration < iterations; ++iteration) {
        for (Vector& sum : sums) sum = sum * factor + factor;
    }
    for (const Vector& sum : sums) {
        for (std::size_t lane = 0; lane < sizeof(Vector) / sizeof(float); ++lane)
            unknown = sum[lane];
    }
}

using Floats4 = float __attribute__((vector_size(16)));
using Floats8 = float __attribute__((vector_size(32)));
using Floats16 = float __attribute__((vector_size(64)));

}  // namespace

std::vector<double> time_in_turn(const std::vector<Job>& jobs, int rounds) {
    std::vector<double> least(jobs.size(), std::numeric_limits<double>::infinity());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            const auto start = std::chrono::steady_clock::now();
            jobs[i]();
            const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
            least[i] = std::min(least[i], taken.count());
        }
    }
    return least;
}

double multiply_add_peak(int lanes, int threads) {
    const auto loop = lanes == 16  ? multiply_add<Floats16>
                      : lanes == 8 ? multiply_add<Floats8>
                                   : multiply_add<Floats4>;
    const Job all = [&] {
        std::vector<std::thread> team(threads);
        for (std::thread& thread : team) thread = std::thread(loop);
        for (std::thread& thread : team) thread.join();
    };
    return static_cast<double>(iterations) * chains * lanes * threads / time_in_turn({all}, 10)[0];
}

std::string processor_name() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);) {
        if (line.rfind("model name", 0) == 0) return line.substr(line.find(':') + 2);
    }
    return "an unknown processor";
}

}  // namespace phasorblur::bench
