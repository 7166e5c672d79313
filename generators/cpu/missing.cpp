// Skips missing samples by normalised convolution. They are set to 0, and a plane that is 1 where
// samples are present is blurred alongside. The quotient of the two is the mean of the samples that
// are present.
//
// There is such a plane for each channel, or one for the whole pixel.
#include "generators/generator.hpp"

namespace phasorblur::generators {
namespace {

template <typename Buffer>
Expr own_or_last(const Buffer& planes) {
    return planes(x, y, within(min(c, planes.dim(2).max()), planes.dim(2)));
}

}  // namespace

/// 1 where a sample is present and 0 elsewhere; or, if it `clears`, the samples times that.
class FindMissing : public Scheduled<FindMissing> {
public:
    GeneratorParam<bool> clears{"clears", false};

    Input<Planes> planes{"planes"};  ///< The colours, and then any alpha.
    Input<int> colours{"colours"};
    /// The whole pixel is missing if this many colours are. With 0, channels are independent.
    Input<int> missing_colours{"missing_colours"};
    Input<float> no_data{"no_data"};  ///< A colour within `slack` of it is missing too.
    Input<float> slack{"slack"};
    Output<Planes> output{"output"};

    void generate() {
        const auto is_missing = [&](const Expr& value) {
            return value == detail::not_a_number || abs(value - no_data) <= slack;
        };
        Expr votes =
            select(planes(x, y, planes.dim(2).max()) == detail::not_a_number, missing_colours, 0);
        for (int k = 0; k < 3; ++k)
            votes += select(
                k < colours && is_missing(planes(x, y, within(min(k, colours - 1), planes.dim(2)))),
                1, 0);
        Func count("count");
        count(x, y) = votes;
        const Expr missing = select(missing_colours > 0, count(x, y) >= missing_colours,
                                    is_missing(planes(x, y, c)));
        output(x, y, c) = select(missing, 0.0F, clears ? planes(x, y, c) : Expr(1.0F));

        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {count}, parameters());
    }
};

/// Where the weight is too small for a reliable mean, a sample keeps its original value.
class TakeMeans : public Scheduled<TakeMeans> {
public:
    Input<Planes> sums{"sums"};
    Input<Planes> weights{"weights"};
    Input<Planes> originals{"originals"};
    Input<float> least_weight{"least_weight"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr weight = own_or_last(weights);
        // An approximate reciprocal would change a flat field.
        output(x, y, c) =
            select(weight > least_weight, strict_float(sums(x, y, c) / max(weight, least_weight)),
                   originals(x, y, c));

        for (auto* input : {&sums, &weights, &originals}) start_at_zero(*input);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Writes `no_data` for missing colours, and 0 for their alpha. Valid colours between `below` and
/// `above` would be stored as `no_data`, so they move to the nearer of the two.
class MarkMissing : public Scheduled<MarkMissing> {
public:
    Input<Planes> planes{"planes"};
    Input<Planes> present{"present"};
    Input<int> colours{"colours"};
    Input<float> no_data{"no_data"};
    Input<float> below{"below"};
    Input<float> above{"above"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr value = planes(x, y, c);
        const Expr moved = select(value <= below || value >= above || c >= colours, value,
                                  value - below < above - value, below, above);
        output(x, y, c) = select(own_or_last(present) > 0, moved, c < colours, no_data, 0.0F);

        start_at_zero(planes);
        start_at_zero(present);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

const Listing missing_listing("colours", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("find_present", "find_missing");
    table.add("clear_missing", "find_missing", {{"clears", "true"}});
    table.add("take_means", "take_means");
    table.add("mark_missing", "mark_missing");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindMissing, find_missing)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::TakeMeans, take_means)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MarkMissing, mark_missing)
