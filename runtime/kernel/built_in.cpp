// The kernels that the library knows by name.
#include <algorithm>
#include <string>
#include <vector>

#include "base/checks.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur {
namespace {

using Definitions = std::vector<Kernel::Definition>;

/// The discs published in Olli Niemitalo's article, with a transition of 0.2.
void add_article(Definitions& definitions) {
    struct Set {
        double ripple;
        std::vector<Component> components;
    };
    const std::vector<Set> sets = {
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
    for (const auto& [ripple, components] : sets) {
        definitions.push_back(
            {components, 1.1, 1.2, ripple, "article-" + std::to_string(components.size()),
             "Olli Niemitalo, \"Circularly symmetric convolution and lens blur\" (2010)"});
    }
}

/// The kernels of a family stand together, with one more component in each.
const Definitions& all_definitions() {
    static const Definitions all = [] {
        Definitions definitions = {
#include "kernel/designed_kernels.inc"
        };
        add_article(definitions);
        return definitions;
    }();
    return all;
}

std::string family_of(const Kernel::Definition& definition) {
    return definition.name.substr(0, definition.name.rfind('-'));
}

int size_of(const Kernel::Definition& definition) {
    return static_cast<int>(definition.components.size());
}

[[noreturn]] void refuse_name(const std::string& name) {
    std::string families;
    std::string last;
    for (const Kernel::Definition& definition : all_definitions()) {
        if (family_of(definition) == last) continue;
        last = family_of(definition);
        families += (families.empty() ? "" : ", ") + last;
    }
    throw Error(Error::Code::invalid_argument,
                "no built-in kernel is named '" + name + "'; there are " + families);
}

}  // namespace

Kernel Kernel::disc(int components) {
    return named("disc", components);
}

Kernel Kernel::named(const std::string& name, int components) {
    const Definitions& all = all_definitions();
    const auto in_family = [&](const Definition& definition) {
        return family_of(definition) == name;
    };
    const auto smallest = std::find_if(all.begin(), all.end(), in_family);
    if (smallest == all.end()) refuse_name(name);
    const auto largest = std::find_if_not(smallest, all.end(), in_family) - 1;

    // A smooth shape is all but exact with a few components, and takes no more.
    const bool smooth = size_of(*largest) < default_components;
    detail::check_range(("the number of components for " + name).c_str(), components,
                        size_of(*smallest), smooth ? max_components : size_of(*largest));
    return Kernel(smallest[std::min(components, size_of(*largest)) - size_of(*smallest)]);
}

std::vector<Kernel> Kernel::built_in() {
    return std::vector<Kernel>(all_definitions().begin(), all_definitions().end());
}

}  // namespace phasorblur
