#include "cli/file_report.hpp"

#include <filesystem>
#include <sstream>
#include <vector>

#include "cli/terminal.hpp"
#include "image/file_format.hpp"
#include "image/portrait.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"

namespace phasorblur::cli {
namespace {

void print_fact(const std::string& name, const std::string& value) {
    print(name + ": " + io::printable(value) + "\n");
}

std::string six_digits(double number) {
    std::ostringstream text;
    text << number;
    return text.str();
}

std::string sides_of(const image::Reader& reader) {
    return std::to_string(reader.info().width) + " x " + std::to_string(reader.info().height);
}

std::string samples_of(const image::Reader& reader) {
    const image::Info& info = reader.info();
    int bits = 8 * bytes_of(info.sample);
    while (reader.storage().maximum > 0 && reader.storage().maximum < 1 << (bits - 1)) --bits;
    return (info.colours() == 3 ? "RGB" : "grey") +
           std::string(info.alpha == Alpha::none ? ", " : " with alpha, ") + std::to_string(bits) +
           (info.is_float()              ? "-bit floats"
            : info.sample == Sample::i16 ? "-bit signed integers"
                                         : "-bit integers");
}

std::string colour_tags_of(const image::ColourTags& tags) {
    if (tags.cicp) {
        const int curve = tags.cicp->transfer;
        return "primaries " + std::to_string(tags.cicp->primaries) + " and curve " +
               std::to_string(curve) + " of ITU-T H.273" +
               (curve == 16   ? " (PQ)"
                : curve == 18 ? " (HLG)"
                              : "");
    }
    if (!tags.icc_profile.empty()) return "ICC profile";
    if (tags.srgb_intent) return "sRGB";
    if (tags.gamma) return "gamma " + six_digits(*tags.gamma);
    return tags.primaries ? "its own primaries" : "no tags";
}

/// Returns what a result would lack.
std::vector<std::string> report_picture(io::InputFile& file) {
    const image::FileFormat& format = image::format_of_contents(file);
    const std::unique_ptr<image::Reader> picture = image::open_reader(file);
    print_fact("format", format.name);
    print_fact("size", sides_of(*picture));
    print_fact("samples", samples_of(*picture));
    const image::Exif& exif = picture->info().metadata.exif;
    const image::ColourTags& tags = picture->info().metadata.colour;
    const bool by_exif = !tags.names_curve() && exif.names_adobe_rgb();
    print_fact("colour", by_exif ? "Adobe RGB, by its EXIF" : colour_tags_of(tags));
    if (const int orientation = picture->storage().orientation; orientation != 1)
        print_fact("orientation", "EXIF " + std::to_string(orientation));
    print_fact("EXIF", exif.empty() ? "no" : exif.gps.empty() ? "yes" : "yes, with GPS");
    return picture->warnings();
}

void report_portrait(const image::Portrait& portrait, const io::InputFile& file) {
    const image::PortraitContents& contents = portrait.contents();
    print_fact("maps", contents.convention);
    if (contents.depth) {
        const MapRange range = contents.coding.range();
        print_fact("depth map", sides_of(*portrait.open_depth(MapKind::disparity)) +
                                    ", disparity from " + six_digits(range.least) + " to " +
                                    six_digits(range.greatest));
    }
    if (contents.matte) print_fact("matte", sides_of(*portrait.open_matte()));
    if (contents.original) print_fact("sharp original", sides_of(*portrait.open_original()));
    if (!contents.depth) return;
    constexpr double most_bytes = 1 << 30;
    if (portrait.decoding_bytes() > most_bytes) file.fail("its maps are too large to look at");
    print_fact("focus", portrait.has_subject() ? "the matte's subject"
                        : portrait.names_focus()
                            ? "disparity " + six_digits(portrait.focus())
                            : "disparity " + six_digits(portrait.focus()) + ", by a guess");
}

/// The format must hold the reader's samples as they are.
void save_embedded(image::Reader& embedded, const std::string& path) {
    const image::FileFormat& format = image::format_of_path(path);
    io::OutputFile file(path);
    const std::unique_ptr<image::Writer> writer =
        image::create_writer(file, format, embedded.info());
    std::vector<std::byte> row(embedded.info().row_bytes());
    for (int y = 0; y < embedded.info().height; ++y) {
        embedded.read_row(row.data());
        writer->write_row(row.data());
    }
    file.commit();
}

void extract_embedded(const image::Portrait& portrait, io::InputFile& file, const std::string& path,
                      const std::string& name) {
    if (!portrait.has_maps()) file.fail("it holds no maps to extract");
    const std::filesystem::path folder = io::path_of(name);
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw io::FileError(name, "cannot make the folder: " + error.message());
    // Named after the photograph, so that one folder can take the embedded images of many.
    const std::string stem = (folder / io::path_of(path).stem()).string();
    save_embedded(*portrait.open_sharpest(file), stem + "-picture.png");
    if (portrait.contents().depth)
        save_embedded(*portrait.open_depth(MapKind::disparity), stem + "-disparity.pfm");
    if (portrait.contents().matte) save_embedded(*portrait.open_matte(), stem + "-matte.png");
}

}  // namespace

void report_file(const std::string& path, const std::optional<std::string>& folder) {
    if (folder && path == "-")
        throw io::UsageError("standard input has no name to take into a folder");
    io::InputFile file(path);
    file.make_seekable();
    std::vector<std::string> notes = report_picture(file);
    const image::Portrait portrait(file);
    if (portrait.has_maps()) {
        report_portrait(portrait, file);
        notes = portrait.open_sharpest(file)->warnings();
        notes.insert(notes.end(), portrait.contents().warnings.begin(),
                     portrait.contents().warnings.end());
        file.seek(0);
    } else {
        print_fact("maps", "none from a phone");
    }
    for (const std::string& note : notes) print_fact("note", note);
    if (folder) extract_embedded(portrait, file, path, *folder);
}

}  // namespace phasorblur::cli
