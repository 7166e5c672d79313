// Missing samples. To skip them, they count as 0, and a plane that is 1 where samples are present
// is blurred beside them. The quotient of the two is the mean of those that are there.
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
    /// With this many colours missing, the whole pixel is. With 0, each sample is by itself.
    Input<int> quorum{"quorum"};
    Input<float> mark{"mark"};  ///< A colour within `slack` of it is missing too.
    Input<float> slack{"slack"};
    Output<Planes> output{"output"};

    void generate() {
        const auto lacks = [&](const Expr& value) {
            return value == detail::not_a_number || abs(value - mark) <= slack;
        };
        Expr votes = select(planes(x, y, planes.dim(2).max()) == detail::not_a_number, quorum, 0);
        for (int k = 0; k < 3; ++k)
            votes += select(
                k < colours && lacks(planes(x, y, within(min(k, colours - 1), planes.dim(2)))), 1,
                0);
        Func count("count");
        count(x, y) = votes;
        const Expr gone = select(quorum > 0, count(x, y) >= quorum, lacks(planes(x, y, c)));
        output(x, y, c) = select(gone, 0.0F, clears ? planes(x, y, c) : Expr(1.0F));

        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {count}, parameters());
    }
};

/// Where too little is present for a mean to be sound, a sample stays as it was.
class TakeMeans : public Scheduled<TakeMeans> {
public:
    Input<Planes> sums{"sums"};
    Input<Planes> weights{"weights"};
    Input<Planes> originals{"originals"};
    Input<float> least_weight{"least_weight"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr weight = own_or_last(weights);
        // An approximate reciprocal would move a level field.
        output(x, y, c) =
            select(weight > least_weight, strict_float(sums(x, y, c) / max(weight, least_weight)),
                   originals(x, y, c));

        for (auto* input : {&sums, &weights, &originals}) start_at_zero(*input);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Writes `mark` for missing colours, and 0 for their alpha. Other colours are kept from between
/// `below` and `above`, where they would be stored as the mark.
class MarkMissing : public Scheduled<MarkMissing> {
public:
    Input<Planes> planes{"planes"};
    Input<Planes> present{"present"};
    Input<int> colours{"colours"};
    Input<float> mark{"mark"};
    Input<float> below{"below"};
    Input<float> above{"above"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr value = planes(x, y, c);
        const Expr apart = select(value <= below || value >= above || c >= colours, value,
                                  value - below < above - value, below, above);
        output(x, y, c) = select(own_or_last(present) > 0, apart, c < colours, mark, 0.0F);

        start_at_zero(planes);
        start_at_zero(present);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

const Listing missing_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("find_present", "find_missing");
    table.add("clear_missing", "find_missing", {{"clears", "true"}});
    table.add("take_means", "take_means");
    table.add("mark_missing", "mark_missing");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindMissing, find_missing)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::TakeMeans, take_means)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MarkMissing, mark_missing)
