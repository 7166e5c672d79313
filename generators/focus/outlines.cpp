// Unmixes the pixels along outlines.
//
// Such a pixel holds some of a near surface and some of a far one, whatever single depth the map
// gives it. Blurred with the far one it makes a halo, and left with the near one, stairs. So it is
// split in two:
//
//  1. The two surfaces' places are the extremes round it. Where the map's edge is soft, they are
//     followed outwards along eight rays until the map levels off.
//  2. Their colours are the means along those rays, of the pixels that lie on each.
//  3. Where its own colour lies between those two says how much of it is the near one's.
#include "generators/generator.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {

class Unmix : public Scheduled<Unmix> {
public:
    /// Both are padded by outline_reach, and have the slots of as many rows above and below.
    Input<Planes> light{"light"};
    Input<List> light_slots{"light_slots"};
    Input<Planes> places{"places"};
    Input<List> place_slots{"place_slots"};
    Input<Buffer<float, 1>> rules{"rules"};  ///< By outline_rule.
    Input<int> rim{"rim"};                   ///< How far from the map's edge the true one may be.
    /// Whether all the map's edges are so soft that the first rings would find neither side.
    Input<bool> wide{"wide"};
    Input<int> colours{"colours"};
    Input<float> white{"white"};
    /// (lane, vector, part_plane)
    Output<Planes> parts{"parts"};

    void generate() {
        const RDom lane(0, parameters().lanes, "lane");
        const Func sides = find_sides(lane);
        const Expr split = sides(x, y)[0];
        const Expr near = sides(x, y)[1];
        const Expr far = sides(x, y)[2];
        const Func wanted = any_lane("wanted", split, lane);
        const Func sums = sum_sides(sides, wanted);

        Colour own;
        Colour front;
        Colour behind;
        for (int i = 0; i < most; ++i) {
            own[i] = own_light(i);
            front[i] = sums(x, y)[i] / sums(x, y)[most];
            behind[i] = sums(x, y)[side_sums + i] / sums(x, y)[side_sums + most];
        }
        const Expr told = clamp((far - place_at(0, 0)) / max(far - near, 1e-3F), 0, 1);
        const Expr unrest = select(
            sides(x, y)[4], variance(sums, 0, front) + variance(sums, side_sums, behind), 0.0F);
        const Expr share = near_share(own, front, behind, told, unrest);

        // What the two guesses do not explain is shared likewise. But the near side takes little
        // more than its own colour, so that a lamp that touches an outline stays behind it.
        std::vector<Expr> whole = {place_at(0, 0), place_at(0, 0), 0.0F};
        std::vector<Expr> unmixed = {near, far, share};
        for (int i = 0; i < most; ++i) {
            const Expr fair = share * (own[i] + (1 - share) * (front[i] - behind[i]));
            const Expr limit = min(own[i], share * (1.05F * front[i] + 0.1F * white));
            whole.emplace_back(0.0F);
            unmixed.push_back(max(min(fair, max(limit, 0)), min(own[i], 0)));
        }
        for (std::size_t i = 0; i < whole.size(); ++i)
            unmixed[i] = select(split, unmixed[i], whole[i]);

        RDom once(0, 1, "once");
        once.where(once < select(wanted(y), 1, 0));
        Func result("result");
        result(x, y) = Halide::Tuple(whole);
        // Any use of it makes this a loop over it, which runs once or not at all.
        unmixed[0] += cast<float>(once);
        result(x, y) = Halide::Tuple(unmixed);
        stages_.lanewise.push_back(result);

        Func planes("planes");
        planes(x, c, y) = mux(c, Halide::Tuple(result(x, y)).as_vector());
        parts(x, y, c) = planes(x, clamp(c, 0, detail::part_plane::light + most - 1), y);

        slotted(light);
        slotted(places);
        for (auto* list : {&light_slots, &place_slots}) start_at_zero(*list);
        start_at_zero(rules);
        start_at_zero(parts);
        parts.dim(0).set_extent(parameters().lanes).dim(1).set_stride(parameters().lanes);
        schedules::schedule_unmix(stages_, lane, planes, detail::part_plane::light + most, parts);
    }

private:
    static constexpr int most = 4;  // channels
    using Colour = std::array<Expr, most>;
    static constexpr int side_sums = most + 2;
    static constexpr int rings = 7;
    static constexpr int rays = 8;
    static constexpr int whole_rings = 2;
    static constexpr int probe_count = (rings + whole_rings) * rays / 2;

    static Expr distance(const Expr& ring) { return mux(ring, {1, 2, 3, 5, 8, 13, 21}); }
    static Expr ray_x(const Expr& ray) { return mux(ray, {1, 1, 0, -1, -1, -1, 0, 1}); }
    static Expr ray_y(const Expr& ray) { return mux(ray, {0, 1, 1, 1, 0, -1, -1, -1}); }

    static Expr in_reach(const Expr& offset) {
        return unsafe_promise_clamped(offset, -detail::outline_reach, detail::outline_reach);
    }
    static Expr slot_of(Input<List>& slots, const Expr& j) {
        return slots(detail::outline_reach + in_reach(j));
    }
    Expr channel_of(int channel) { return min(channel, light.dim(2).extent() - 1); }
    Expr at(Input<Planes>& ring, const Expr& i, const Expr& slot, const Expr& channel) {
        return ring(y * parameters().lanes + x + in_reach(i), within(slot, ring.dim(1)), channel);
    }
    Expr place_at(const Expr& i, const Expr& j) {
        return at(places, i, slot_of(place_slots, j), 0);
    }
    Expr own_light(int channel) {
        return at(light, 0, slot_of(light_slots, 0), channel_of(channel));
    }
    /// Of the first three channels, or else of the first, in units of white.
    Expr shade(const Colour& colour, int i) {
        return clamp(select(i < colours, colour[i], colour[0]) * (1 / white), -1e4F, 1e4F);
    }

    Expr level_of(const Colour& colour) {
        const auto level = [&](int i) {
            return abs(colour[i]) * select(i < colours, 1 / white, 0.0F);
        };
        return min(max(level(0), level(1), level(2)), 1e4F);
    }

    /// The least and the greatest of a ring of places and these two.
    std::pair<Expr, Expr> widened(Expr least, Expr greatest, const Expr& reach) {
        for (int ray = 0; ray < rays; ++ray) {
            const Expr place = place_at(ray_x(ray) * reach, ray_y(ray) * reach);
            least = min(least, place);
            greatest = max(greatest, place);
        }
        return {least, greatest};
    }

    /// Vectors for which it is false skip the loops that depend on it.
    Func any_lane(const std::string& name, const Expr& condition, const RDom& lane) {
        Func each(name + "_lanes");
        each(x, y) = condition;
        Func any(name);
        any(y) = Halide::cast<bool>(false);
        any(y) = any(y) || each(lane, y);
        stages_.lanewise.push_back(each);
        stages_.flags.push_back(any);
        return any;
    }

    /// (whether it is on an outline, the near place, the far one, how far off them a pixel may be,
    /// whether the map is soft there)
    Func find_sides(const RDom& lane) {
        namespace rule = detail::outline_rule;
        const Expr own = place_at(0, 0);
        const auto [inner_least, inner_greatest] = widened(own, own, 1);
        const auto [least, greatest] = widened(inner_least, inner_greatest, rim);
        // On a hard edge a pixel has one side's place. On a soft one it lies between.
        const Expr step = greatest - least;
        Func close("close");
        close(x, y) = {least, greatest,
                       step > rules(rule::least_ramp) &&
                           min(own - least, greatest - own) * cast<float>(rim) > 0.15F * step};
        stages_.lanewise.push_back(close);
        const Expr on_ramp = close(x, y)[2];
        const Func ramps = any_lane("ramps", on_ramp, lane);

        RDom ring(rim, rings - rim, "ring");
        ring.where(ring < select(ramps(y), rings, 0));
        Func ends("ends");  // and whether each is still moving
        ends(x, y) = {close(x, y)[0], close(x, y)[1], on_ramp, on_ramp};
        const auto end = ends(x, y);
        const auto [nearer, farther] = widened(end[0], end[1], distance(ring));
        const Expr level = rules(rule::level_slope) * (distance(ring) - distance(ring - 1));
        ends(x, y) = {select(end[2], nearer, end[0]), select(end[3], farther, end[1]),
                      end[2] && nearer < end[0] - level, end[3] && farther > end[1] + level};
        stages_.lanewise.push_back(ends);

        // A ramp that goes on in both directions is a slope.
        const Expr soft =
            on_ramp && end[1] - end[0] > rules(rule::least_soft_step) && !(end[2] && end[3]);
        const Expr near = select(soft, end[0], close(x, y)[0]);
        const Expr far = select(soft, end[1], close(x, y)[1]);
        // What a hard edge puts wholly on its near side is left whole, so a subject is untouched,
        // unless it is so bright that it must hold some of a lamp.
        Colour colour;
        for (int i = 0; i < most; ++i) colour[i] = own_light(i);
        const Expr hard = far - near > rules(rule::least_step) &&
                          (own - near > 1e-3F * (far - near) || level_of(colour) > 2.0F);
        Func sides("sides");
        sides(x, y) = {soft || hard, near, far,
                       max(far - near, 1e-3F) * select(soft, rules(rule::soft_leeway), 0.4F), soft};
        stages_.lanewise.push_back(sides);
        return sides;
    }

    /// Where a pixel looks for the sides' colours. Beyond the first rings, each has half of the
    /// rays.
    ///
    /// (column, slot of light, slots of places there and a rim above and below, weight, columns a
    /// rim to the left and right)
    Func list_probes() {
        const Expr later = x - whole_rings * rays;
        const Expr ring = select(later < 0, x / rays, whole_rings + later / (rays / 2));
        const Expr ray = select(later < 0, x % rays, later % (rays / 2) * 2 + (ring + 1) % 2);
        const Expr i = ray_x(ray) * distance(ring);
        const Expr j = ray_y(ray) * distance(ring);
        const auto held = [](const Expr& offset) {
            return clamp(offset, -detail::outline_reach, detail::outline_reach);
        };
        Func probes("probes");
        probes(x) = {i,
                     slot_of(light_slots, j),
                     slot_of(place_slots, j),
                     slot_of(place_slots, held(j - rim)),
                     slot_of(place_slots, held(j + rim)),
                     select(later < 0, 1.0F, 2.0F) / cast<float>(i * i + j * j),
                     held(i - rim),
                     held(i + rim)};
        stages_.probes = probes.bound(x, 0, probe_count);
        return probes;
    }

    /// The near side's weighted channels, its weight and its squared level, and then the far
    /// side's.
    Func sum_sides(const Func& sides, const Func& wanted) {
        const Func probes = list_probes();
        const Expr first = select(wide, whole_rings * rays, 0);
        RDom r(first, probe_count - first, "r");
        r.where(r < select(wanted(y), probe_count, 0));
        const Expr i = probes(r)[0];
        const Expr near = sides(x, y)[1];
        const Expr far = sides(x, y)[2];
        const auto match = [&](const Expr& miss) {
            const Expr units = miss * (1 / sides(x, y)[3]);
            return 1 / ((1 + units * units) * (1 + units * units));
        };
        const auto squared = [](const Expr& value) { return value * value; };

        // A pixel beside a nearer one may hold some of it, and counts little for the far side.
        const auto place_in = [&](int row, const Expr& column) {
            return at(places, column, probes(r)[row], 0);
        };
        const Expr place = place_in(2, i);
        const Expr nearest = min(place, place_in(2, probes(r)[6]), place_in(2, probes(r)[7]),
                                 place_in(3, i), place_in(4, i));
        const Expr on_far_side =
            match(0.5F * max(place - far, 0)) *
            (squared(match(max(far - nearest, 0))) +
             rules(detail::outline_rule::rim_weight) * squared(match(far - place)));

        // A small bright light says little about what lies beside it.
        Colour colour;
        for (int k = 0; k < most; ++k) colour[k] = at(light, i, probes(r)[1], channel_of(k));
        const Expr level = level_of(colour);
        const Expr weight = probes(r)[5] / (1 + level * level);

        Func sums("sums");
        sums(x, y) = Halide::Tuple(std::vector<Expr>(2 * side_sums, 0.0F));
        std::vector<Expr> next;
        for (const Expr& side : {match(place - near), on_far_side}) {
            const Expr counted = weight * (side + 1e-12F);
            for (int k = 0; k < side_sums; ++k) {
                const Expr sum = sums(x, y)[static_cast<int>(next.size())];
                next.push_back(sum + counted * (k < most    ? colour[k]
                                                : k == most ? Expr(1.0F)
                                                            : level * level));
            }
        }
        sums(x, y) = Halide::Tuple(next);
        stages_.lanewise.push_back(sums);
        return sums;
    }

    /// Of the levels on the side whose sums start at `first`.
    Expr variance(const Func& sums, int first, const Colour& mean) {
        const Expr squares = sums(x, y)[first + most + 1] / sums(x, y)[first + most];
        return max(squares - level_of(mean) * level_of(mean), 0);
    }

    /// By least squares in about perceived lightness. The map's own word decides where the two
    /// sides look alike, or differ by less than they vary, and the more so the surer it is.
    Expr near_share(const Colour& own, const Colour& front, const Colour& behind, const Expr& told,
                    const Expr& unrest) {
        const Expr doubt = 0.01F + told * (1 - told);
        const Expr trust = 0.004F + rules(detail::outline_rule::wariness) * unrest /
                                        (doubt * (0.01F + level_of(front) + level_of(behind)));
        Expr along = trust * told;
        Expr length = trust;
        for (int i = 0; i < 3; ++i) {
            const Expr apart = shade(front, i) - shade(behind, i);
            const Expr weight =
                1 / (0.01F + clamp(shade(front, i), 0, 4) + clamp(shade(behind, i), 0, 4));
            along += (shade(own, i) - shade(behind, i)) * apart * weight;
            length += apart * apart * weight;
        }
        return clamp(along / length, 0, 1);
    }

    schedules::Unmixing stages_;
};

const Listing outlines_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("focus.unmix", "unmix");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Unmix, unmix)
