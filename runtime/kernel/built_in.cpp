// The kernels that the library knows by name.
#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "base/checks.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur {
namespace {

/// A Kernel::Definition that is constant data, and so takes no code to construct.
struct BuiltIn {
    [[nodiscard]] Kernel kernel() const {
        return Kernel({components, edge, support, ripple, name, source});
    }
    [[nodiscard]] std::string_view family() const {
        const std::string_view whole = name;
        return whole.substr(0, whole.rfind('-'));
    }
    [[nodiscard]] int size() const { return static_cast<int>(components.size()); }

    std::initializer_list<Component> components;
    double edge;
    double support;
    double ripple;
    const char* name;
    const char* source;
};

constexpr const char* article =
    "Olli Niemitalo, \"Circularly symmetric convolution and lens blur\" (2010)";

/// The kernels of a family stand together, with one more component in each.
const std::initializer_list<BuiltIn> built_ins = {
#include "kernel/designed_kernels.inc"
    // The discs published in the article, with a transition of 0.2.
    {{{0.862325, 1.624835, 0.767583, 1.862321}}, 1.1, 1.2, 0.2326, "article-1", article},
    {{{0.886528, 5.268909, 0.411259, -0.548794}, {1.960518, 1.558213, 0.513282, 4.56111}},
     1.1,
     1.2,
     0.07729,
     "article-2",
     article},
    {{{2.17649, 5.043495, 1.621035, -2.105439},
      {1.019306, 9.027613, -0.28086, -0.162882},
      {2.81511, 1.597273, -0.366471, 10.300301}},
     1.1,
     1.2,
     0.02745,
     "article-3",
     article},
    {{{4.338459, 1.553635, -5.767909, 46.164397},
      {3.839993, 4.693183, 9.795391, -15.227561},
      {2.79188, 8.178137, -3.048324, 0.302959},
      {1.34219, 12.328289, 0.010001, 0.24465}},
     1.1,
     1.2,
     0.01093,
     "article-4",
     article},
    {{{4.892608, 1.685979, -22.356787, 85.91246},
      {4.71187, 4.998496, 35.918936, -28.875618},
      {4.052795, 8.244168, -13.212253, -1.578428},
      {2.929212, 11.900859, 0.507991, 1.816328},
      {1.512961, 16.116382, 0.138051, -0.01}},
     1.1,
     1.2,
     0.004116,
     "article-5",
     article},
    {{{5.029513, 1.98196, -62.773778, 99.694943},
      {5.134785, 6.159438, 74.703895, 41.255198},
      {6.171939, 9.531306, 0.154676, -84.60862},
      {5.392439, 12.618627, -23.197236, 33.922147},
      {5.045843, 14.751538, 12.326634, -4.453788},
      {2.247168, 18.798966, -0.216125, -0.079862}},
     1.1,
     1.2,
     0.001987,
     "article-6",
     article},
};

[[noreturn]] void refuse_name(const std::string& name) {
    std::string families;
    std::string_view last;
    for (const BuiltIn& each : built_ins) {
        if (each.family() == last) continue;
        last = each.family();
        families.append(families.empty() ? "" : ", ").append(last);
    }
    throw Error(Error::Code::invalid_argument,
                "no built-in kernel is named '" + name + "'; there are " + families);
}

}  // namespace

Kernel Kernel::disc(int components) {
    return named("disc", components);
}

Kernel Kernel::named(const std::string& name, int components) {
    const auto in_family = [&](const BuiltIn& each) { return each.family() == name; };
    const BuiltIn* smallest = std::find_if(built_ins.begin(), built_ins.end(), in_family);
    if (smallest == built_ins.end()) refuse_name(name);
    const BuiltIn* largest = std::find_if_not(smallest, built_ins.end(), in_family) - 1;

    // A smooth shape is all but exact with a few components, and takes no more.
    const bool smooth = largest->size() < default_components;
    detail::check_range(("the number of components for " + name).c_str(), components,
                        smallest->size(), smooth ? max_components : largest->size());
    return smallest[std::min(components, largest->size()) - smallest->size()].kernel();
}

std::vector<Kernel> Kernel::built_in() {
    std::vector<Kernel> kernels;
    kernels.reserve(built_ins.size());
    for (const BuiltIn& each : built_ins) kernels.push_back(each.kernel());
    return kernels;
}

}  // namespace phasorblur
