// The kernels that the library knows by name.
#include <string>
#include <vector>

#include "checks.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur {
namespace {

constexpr int article_sets = 6;

/// The discs published in Olli Niemitalo's article, with a transition of 0.2.
Kernel article(const std::string& name, int count) {
    struct Set {
        double ripple;
        std::vector<Component> components;
    };
    static const std::vector<Set> sets = {
        {0.2326, {{0.862325, 1.624835, 0.767583, 1.862321}}},
        {0.07729,
         {{0.886528, 5.268909, 0.411259, -0.548794}, {1.960518, 1.558213, 0.513282, 4.56111}}},
        {0.02745,
         {{2.17649, 5.043495, 1.621035, -2.105439},
          {1.019306, 9.027613, -0.28086, -0.162882},
          {2.81511, 1.597273, -0.366471, 10.300301}}},
        {0.01093,
         {{4.338459, 1.553635, -5.767909, 46.164397},
          {3.839993, 4.693183, 9.795391, -15.227561},
          {2.79188, 8.178137, -3.048324, 0.302959},
          {1.34219, 12.328289, 0.010001, 0.24465}}},
        {0.004116,
         {{4.892608, 1.685979, -22.356787, 85.91246},
          {4.71187, 4.998496, 35.918936, -28.875618},
          {4.052795, 8.244168, -13.212253, -1.578428},
          {2.929212, 11.900859, 0.507991, 1.816328},
          {1.512961, 16.116382, 0.138051, -0.01}}},
        {0.001987,
         {{5.029513, 1.98196, -62.773778, 99.694943},
          {5.134785, 6.159438, 74.703895, 41.255198},
          {6.171939, 9.531306, 0.154676, -84.60862},
          {5.392439, 12.618627, -23.197236, 33.922147},
          {5.045843, 14.751538, 12.326634, -4.453788},
          {2.247168, 18.798966, -0.216125, -0.079862}}},
    };
    detail::check_range("components", count, 1, article_sets);
    const Set& set = sets[count - 1];
    return Kernel({set.components, 1.1, 1.2, set.ripple, name + "-" + std::to_string(count),
                   "Olli Niemitalo, \"Circularly symmetric convolution and lens blur\" (2010)"});
}

}  // namespace

Kernel Kernel::disc(int components) {
    return named("disc", components);
}

Kernel Kernel::named(const std::string& name, int components) {
    if (name == "disc" || name == "article") return article(name, components);
    throw Error(Error::Code::invalid_argument,
                "no built-in kernel is named '" + name + "'; there are disc and article");
}

std::vector<Kernel> Kernel::built_in() {
    std::vector<Kernel> kernels;
    for (const char* name : {"disc", "article"}) {
        for (int count = 1; count <= article_sets; ++count) kernels.push_back(named(name, count));
    }
    return kernels;
}

}  // namespace phasorblur
