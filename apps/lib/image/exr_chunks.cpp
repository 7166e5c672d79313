#include "image/exr_chunks.hpp"

#include <openexr.h>

#include <exception>
#include <optional>

namespace phasorblur::image {
namespace {

/// One part of a file, through OpenEXR's C library.
class ExrChunks {
public:
    ExrChunks(io::InputFile& file, int part) : part_(part) {
        exr_context_initializer_t setup{};
        setup.size = sizeof(setup);
        setup.error_handler_fn = [](exr_const_context_t, exr_result_t, const char*) {};
        setup.user_data = &file;
        setup.read_fn = read_at;
        setup.size_fn = [](exr_const_context_t, void* own) {
            return static_cast<std::int64_t>(static_cast<io::InputFile*>(own)->size());
        };
        exr_start_read(&context_, "file", &setup);
    }
    ExrChunks(const ExrChunks&) = delete;
    ExrChunks& operator=(const ExrChunks&) = delete;
    ~ExrChunks() { exr_finish(&context_); }

    /// What this library cannot read is left to the other's judgement.
    [[nodiscard]] bool end_is_short(bool last) const {
        const std::optional<exr_chunk_info_t> chunk = end_chunk(last);
        if (!chunk || chunk->packed_size >= chunk->unpacked_size) return false;
        if (chunk->compression == EXR_COMPRESSION_NONE) return true;
        if (chunk->compression > EXR_COMPRESSION_PIZ) return false;  // Their decoders count.
        exr_decode_pipeline_t decoder{};
        exr_result_t result = exr_decoding_initialize(context_, part_, &*chunk, &decoder);
        if (result == EXR_ERR_SUCCESS)
            result = exr_decoding_choose_default_routines(context_, part_, &decoder);
        decoder.unpack_and_convert_fn = nullptr;
        if (result == EXR_ERR_SUCCESS) result = exr_decoding_run(context_, part_, &decoder);
        exr_decoding_destroy(context_, &decoder);
        // The second is what its Huffman decoder says when the codes run out.
        return result == EXR_ERR_CORRUPT_CHUNK || result == EXR_ERR_OUT_OF_MEMORY;
    }

private:
    static std::int64_t read_at(exr_const_context_t, void* own, void* data, std::uint64_t size,
                                std::uint64_t offset, exr_stream_error_func_ptr_t) try {
        auto& file = *static_cast<io::InputFile*>(own);
        file.seek(offset);
        return static_cast<std::int64_t>(file.read_some(data, size));
    } catch (const std::exception&) {
        return -1;
    }

    [[nodiscard]] std::optional<exr_chunk_info_t> end_chunk(bool last) const {
        exr_attr_box2i_t window{};
        if (exr_get_data_window(context_, part_, &window) != EXR_ERR_SUCCESS) return std::nullopt;
        const auto corner = last ? window.max : window.min;
        exr_chunk_info_t chunk{};
        std::int32_t width = 0;
        std::int32_t height = 0;
        const exr_result_t result =
            exr_get_tile_sizes(context_, part_, 0, 0, &width, &height) == EXR_ERR_SUCCESS
                ? exr_read_tile_chunk_info(context_, part_, (corner.x - window.min.x) / width,
                                           (corner.y - window.min.y) / height, 0, 0, &chunk)
                : exr_read_scanline_chunk_info(context_, part_, corner.y, &chunk);
        return result == EXR_ERR_SUCCESS ? std::optional(chunk) : std::nullopt;
    }

    exr_context_t context_ = nullptr;
    int part_;
};

}  // namespace

void check_chunk_sizes(io::InputFile& file, int part) {
    const ExrChunks chunks(file, part);
    if (chunks.end_is_short(false) || chunks.end_is_short(true))
        file.fail("cannot read the OpenEXR file: it holds fewer pixels than its header says");
}

}  // namespace phasorblur::image
