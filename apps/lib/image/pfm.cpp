// Portable float maps. Their rows run from the bottom up, so both directions seek.
#include <climits>
#include <cmath>
#include <cstdlib>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/header_text.hpp"

namespace phasorblur::image {
namespace {

std::uint64_t pfm_row_offset(const Info& info, int y) {
    return std::uint64_t{info.row_bytes()} * (info.height - 1 - y);
}

class PfmReader final : public Reader {
public:
    explicit PfmReader(io::InputFile& file) : file_(file) {
        HeaderText header(file_);
        const std::int64_t width = header.number("the width", 1, max_width);
        set_size(file_, width, header.number("the height", 1, INT_MAX));
        info_.channels = header.kind() == 'F' ? 3 : 1;
        info_.sample = Sample::f32;
        order_ = parse_scale(header.word());
        file_.make_seekable();
        start_ = file_.position();
        if (start_ + pfm_row_offset(info_, -1) > file_.size()) file_.fail_truncated();
        file_.seek(start_ + pfm_row_offset(info_, -1));
        look_past_end(file_);
    }

private:
    /// The scale's sign gives the byte order. Its size is only a unit, and is ignored.
    [[nodiscard]] Endian parse_scale(const std::string& text) const {
        char* end = nullptr;
        const double scale = std::strtod(text.c_str(), &end);
        if (end != text.c_str() + text.size() || !std::isnormal(scale)) {
            file_.fail("the scale in the header must be a number other than 0");
        }
        return scale < 0 ? Endian::little : Endian::big;
    }

    void decode(int y, std::byte* row) override {
        file_.seek(start_ + pfm_row_offset(info_, y));
        file_.read(row, info_.row_bytes());
        if (order_ != Endian::native) swap_bytes(row, info_.row_bytes(), sizeof(float));
    }

    io::InputFile& file_;
    Endian order_ = Endian::native;
    std::uint64_t start_ = 0;
};

class PfmWriter final : public Writer {
public:
    PfmWriter(io::OutputFile& file, const Info& info) : Writer(info), file_(file) {
        file_.make_seekable();
        file_.write((info.channels == 3 ? "PF\n" : "Pf\n") + std::to_string(info.width) + " " +
                    std::to_string(info.height) +
                    (Endian::native == Endian::little ? "\n-1.0\n" : "\n1.0\n"));
        start_ = file_.position();
    }

private:
    void encode(int y, const std::byte* row) override {
        file_.seek(start_ + pfm_row_offset(info(), y));
        file_.write(row, info().row_bytes());
    }

    io::OutputFile& file_;
    std::uint64_t start_ = 0;
};

}  // namespace

std::unique_ptr<Reader> open_pfm(io::InputFile& file, const ReadOptions& /*options*/) {
    return std::make_unique<PfmReader>(file);
}

std::unique_ptr<Writer> create_pfm(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<PfmWriter>(file, info);
}

}  // namespace phasorblur::image
