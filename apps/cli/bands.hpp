// Blurs an image with more bands than one plan has channels.
#pragma once

#include <optional>
#include <vector>

#include "image/bytes.hpp"
#include "image/info.hpp"
#include "phasorblur/stream.hpp"

namespace phasorblur::cli {

/// One plan for the channels, and one that serves each further band.
class BandPlans {
public:
    /// They share options.max_bytes.
    BandPlans(const Kernel& kernel, const Layout& layout, const image::Info& output,
              const Options& options);

    [[nodiscard]] const Plan& channels() const { return channels_; }
    [[nodiscard]] bool has_bands() const { return band_.has_value(); }
    [[nodiscard]] std::size_t bytes() const;
    [[nodiscard]] std::string explain() const { return channels_.explain(); }

private:
    friend class BandStream;
    [[nodiscard]] int waiting_rows() const;

    const image::Info* output_;
    std::optional<Plan> band_;
    Plan channels_;
};

/// Like a Stream, for views whose bands follow their channels. Its own streams may lag by
/// different amounts, so their rows wait in a ring until all have come.
class BandStream {
public:
    explicit BandStream(const BandPlans& plans);

    [[nodiscard]] int rows_wanted() const;
    [[nodiscard]] int rows_ready() const;
    [[nodiscard]] bool done() const { return given_ == output_.height; }
    [[nodiscard]] Report report() const;
    int push(ConstView rows);
    int pull(View rows);

private:
    struct Lane {
        Stream stream;
        int first_channel;
        int made = 0;
    };
    [[nodiscard]] std::byte* waiting_row(int y) const;

    const image::Info& output_;
    std::vector<Lane> lanes_;
    int ring_rows_;
    image::Memory ring_;
    int taken_ = 0;
    int given_ = 0;
};

}  // namespace phasorblur::cli
