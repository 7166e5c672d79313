#include "image/image.hpp"

#include "io/output_file.hpp"

namespace phasorblur::image {

void save_rgb(const std::string& path, int width, int height, const unsigned char* pixels) {
    io::OutputFile file(path);
    file.write("P6\n" + std::to_string(width) + " " + std::to_string(height) + "\n255\n");
    file.write(pixels, std::size_t{3} * width * height);
    file.commit();
}

}  // namespace phasorblur::image
