// The Netpbm family: bitmaps (P1, P4), grey (P2, P5) and colour (P3, P6), as text and as binary,
// and PAM (P7), which adds alpha.
#include <climits>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/header_text.hpp"

namespace phasorblur::image {
namespace {

class PnmReader final : public Reader {
public:
    explicit PnmReader(io::InputFile& file) : file_(file), text_(file) {
        if (text_.kind() == '7') {
            read_named_fields();
        } else {
            read_ordered_fields();
        }
        info_.sample = maximum_ > 0xff ? Sample::u16 : Sample::u8;
        if (maximum_ != 0xff && maximum_ != 0xffff) storage_.maximum = static_cast<int>(maximum_);
    }

private:
    std::int64_t read_width() { return text_.number("the width", 1, max_width); }
    std::int64_t read_height() { return text_.number("the height", 1, INT_MAX); }
    void read_maximum() { maximum_ = text_.number("the maximum value", 1, 0xffff); }

    void read_ordered_fields() {
        const char kind = text_.kind();
        const std::int64_t width = read_width();
        set_size(file_, width, read_height());
        info_.channels = kind == '3' || kind == '6' ? 3 : 1;
        if (kind != '1' && kind != '4') read_maximum();
    }

    void read_named_fields() {
        std::int64_t width = 0;
        std::int64_t height = 0;
        info_.channels = 0;
        for (std::string name = text_.word(); name != "ENDHDR"; name = text_.word()) {
            if (name == "WIDTH") width = read_width();
            if (name == "HEIGHT") height = read_height();
            if (name == "DEPTH") info_.channels = text_.number("the depth", 1, max_channels);
            if (name == "MAXVAL") read_maximum();
            if (name == "CMYK") file_.fail("CMYK images cannot be read; convert it to RGB");
        }
        if (info_.channels == 0 || maximum_ == 0) file_.fail("the header lacks DEPTH or MAXVAL");
        set_size(file_, width, height);
        info_.alpha = info_.channels % 2 == 0 ? Alpha::straight : Alpha::none;
    }

    [[nodiscard]] std::size_t samples() const {
        return std::size_t{1} * info_.width * info_.channels;
    }

    void decode(int y, std::byte* row) override {
        decode_by_kind(row);
        if (y == info_.height - 1) look_past_end(file_);
    }

    void decode_by_kind(std::byte* row) {
        switch (text_.kind()) {
            case '1':
                return decode_text_bits(row);
            case '2':
            case '3':
                return decode_text(row);
            case '4':
                return decode_bits(row);
            default:
                return decode_binary(row);
        }
    }

    void decode_text_bits(std::byte* row) {
        for (std::size_t i = 0; i < samples(); ++i) {
            const char bit = text_.symbol();
            if (bit != '0' && bit != '1') file_.fail("a sample is neither 0 nor 1");
            store_fraction(row, i, 1, bit == '0' ? 1 : 0, 1);
        }
    }

    void decode_text(std::byte* row) {
        for (std::size_t i = 0; i < samples(); ++i) {
            const auto value = static_cast<unsigned>(text_.number("a sample", 0, maximum_));
            store_fraction(row, i, bytes_of(info_.sample), value, maximum_);
        }
    }

    void decode_bits(std::byte* row) {
        file_.read(row, (samples() + 7) / 8);
        // Backwards, so that no byte is overwritten before its bits are used.
        for (std::size_t i = samples(); i-- > 0;) {
            store_fraction(row, i, 1, 1 - load_bits(row, i, 1), 1);
        }
    }

    void decode_binary(std::byte* row) {
        const int size = bytes_of(info_.sample);
        file_.read(row, info_.row_bytes());
        if (Endian::native != Endian::big) swap_bytes(row, info_.row_bytes(), size);
        if (maximum_ == 0xff || maximum_ == 0xffff) return;
        for (std::size_t i = 0; i < samples(); ++i) {
            const unsigned value =
                size == 1 ? load<std::uint8_t>(row, i) : load<std::uint16_t>(row, i);
            if (value > maximum_) file_.fail("a sample is above the header's maximum value");
            store_fraction(row, i, size, value, maximum_);
        }
    }

    io::InputFile& file_;
    HeaderText text_;
    unsigned maximum_ = 0;
};

class PnmWriter final : public Writer {
public:
    PnmWriter(io::OutputFile& file, const Info& info, const std::string& header)
        : Writer(info), file_(file) {
        file_.write(header);
    }

private:
    void encode(int /*y*/, const std::byte* row) override {
        row_.assign(row, row + info().row_bytes());
        if (Endian::native != Endian::big) {
            swap_bytes(row_.data(), row_.size(), bytes_of(info().sample));
        }
        file_.write(row_.data(), row_.size());
    }

    io::OutputFile& file_;
    std::vector<std::byte> row_;
};

std::string maximum_text(const Info& info) {
    return info.sample == Sample::u8 ? "255" : "65535";
}

}  // namespace

std::unique_ptr<Reader> open_pnm(io::InputFile& file, const ReadOptions& /*options*/) {
    return std::make_unique<PnmReader>(file);
}

std::unique_ptr<Writer> create_pnm(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    const std::string header = (info.channels == 3 ? "P6\n" : "P5\n") + std::to_string(info.width) +
                               " " + std::to_string(info.height) + "\n" + maximum_text(info) + "\n";
    return std::make_unique<PnmWriter>(file, info, header);
}

std::unique_ptr<Writer> create_pam(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    std::string header = "P7\nWIDTH " + std::to_string(info.width);
    header += "\nHEIGHT " + std::to_string(info.height);
    header += "\nDEPTH " + std::to_string(info.channels);
    header += "\nMAXVAL " + maximum_text(info);
    header += info.colours() == 3 ? "\nTUPLTYPE RGB" : "\nTUPLTYPE GRAYSCALE";
    header += info.alpha == Alpha::none ? "\nENDHDR\n" : "_ALPHA\nENDHDR\n";
    return std::make_unique<PnmWriter>(file, info, header);
}

}  // namespace phasorblur::image
