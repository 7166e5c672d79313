#include "sandbox.hpp"

#include <sys/wait.h>

#include <catch2/catch.hpp>
#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>

#include "image/bytes.hpp"

namespace phasorblur::testing {

namespace fs = std::filesystem;

Picture Picture::noise(const image::Info& info) {
    Picture picture = {info, std::vector<std::byte>(info.row_bytes() * info.height)};
    std::mt19937 random(info.width);
    std::byte* data = picture.bytes.data();
    for (std::size_t i = 0; i < picture.bytes.size() / bytes_of(info.sample); ++i) {
        constexpr std::uint16_t half_one = 0x3c00;
        const std::uint16_t bits = random();
        if (info.sample == Sample::u8) image::store<std::uint8_t>(data, i, bits);
        if (info.sample == Sample::u16) image::store(data, i, bits);
        if (info.sample == Sample::f16) image::store<std::uint16_t>(data, i, bits % half_one);
        if (info.sample == Sample::f32) image::store(data, i, bits / 65536.0F);
    }
    return picture;
}

Sandbox::Sandbox() : earlier_(fs::current_path()) {
    std::string root = fs::temp_directory_path() / "phasorblur-test-XXXXXX";
    REQUIRE(::mkdtemp(root.data()) != nullptr);
    root_ = root;
    fs::create_directory(root_ / "work");
    fs::current_path(root_ / "work");
}

Sandbox::~Sandbox() {
    std::error_code ignored;
    fs::current_path(earlier_, ignored);
    fs::remove_all(root_, ignored);
}

Outcome Sandbox::run(const std::string& script) const {
    write_file(root_ / "script", "set -o pipefail\nPATH='" COMMAND_FOLDER "':$PATH\n" + script);
    const int status = std::system("bash ../script </dev/null >../out 2>../err");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            read_file(root_ / "out"), read_file(root_ / "err")};
}

std::string Sandbox::succeed(const std::string& script) const {
    const Outcome outcome = run(script);
    CAPTURE(script, outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.err;
}

void write_file(const std::string& path, std::string_view contents) {
    std::ofstream(path, std::ios::binary) << contents;
}

std::string read_file(const std::string& path) {
    std::ostringstream contents;
    contents << std::ifstream(path, std::ios::binary).rdbuf();
    return contents.str();
}

Names files_in(const std::string& folder) {
    Names names;
    for (const auto& entry : fs::directory_iterator(folder)) names.insert(entry.path().filename());
    return names;
}

void write_picture(const std::string& path, const Picture& picture,
                   const image::WriteOptions& options) {
    io::OutputFile file(path);
    const auto writer = create_writer(file, image::format_of_path(path), picture.info, options);
    for (int y = 0; y < picture.info.height; ++y) {
        writer->write_row(&picture.bytes.at(y * picture.info.row_bytes()));
    }
    file.commit();
}

static Picture read_all(image::Reader& reader, const std::vector<std::string>& warnings) {
    Picture picture = {reader.info(), {}};
    for (int y = 0; y < picture.info.height; ++y) {
        picture.bytes.resize((y + 1) * picture.info.row_bytes());
        reader.read_row(&picture.bytes[y * picture.info.row_bytes()]);
    }
    picture.warnings = warnings;  // The last row may have added some.
    return picture;
}

Picture read_rows(image::Reader& reader) {
    return read_all(reader, reader.warnings());
}

Picture read_picture(const std::string& path, const image::ReadOptions& options) {
    io::InputFile file(path);
    const auto reader = image::open_reader(file, options);
    return read_all(*reader, reader->warnings());
}

Picture read_map(const std::string& path, const image::MapChoices& choices,
                 const std::string& photo) {
    io::InputFile photo_file(photo.empty() ? path : photo);
    io::InputFile file(path);
    const auto reader = image::open_reader(photo_file);
    image::MapFile map(file, choices, reader->info(), reader->storage().orientation);
    map.choose_channel();
    return read_all(*map.open(), map.warnings());
}

Picture decode(std::string_view contents) {
    write_file("decoded", contents);
    return read_picture("decoded");
}

image::Exif camera_exif() {
    using namespace std::string_literals;
    image::Exif exif;
    exif.image[271] = {2, "Pinhole & Co \"%s\"\0"s};   // Make
    exif.photo[33434] = {5, "\x01\0\0\0\xfa\0\0\0"s};  // Exposure: 1/250 s
    exif.photo[34855] = {3, "\x20\x03"s};              // ISO 800
    exif.interoperability[1] = {2, "R98\0"s};
    exif.gps[1] = {2, "N\0"s};
    return exif;
}

std::string describe(const image::Exif& exif) {
    std::ostringstream text;
    for (const auto* directory : {&exif.image, &exif.photo, &exif.interoperability, &exif.gps}) {
        for (const auto& [tag, field] : *directory) {
            text << tag << ':' << field.type << ':' << field.bytes << ' ';
        }
        text << '\n';
    }
    return text.str();
}

}  // namespace phasorblur::testing
