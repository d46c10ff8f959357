#include "sim/scenario/png_file.h"

#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <png.h>

namespace tonebench {
namespace {

constexpr size_t kMostPngSide = 4096;
constexpr size_t kChannels = 3;

} // namespace

Picture readPng(const std::string& path) {
    const std::string bytes = readFile(path);
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    const auto check = [&](int succeeded) {
        if (succeeded == 0)
            throw InputError("{} cannot be read as a PNG picture ({}); save it as one", path,
                             std::string(image.message));
    };
    check(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
    Picture picture{image.width, image.height, {}};
    if (picture.width > kMostPngSide || picture.height > kMostPngSide) {
        png_image_free(&image);
        throw InputError("{} has {}x{} pixels; the most is {} each way", path, picture.width,
                         picture.height, kMostPngSide);
    }
    image.format = PNG_FORMAT_RGB;
    image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    std::vector<uint8_t> rgb(picture.width * picture.height * kChannels);
    check(png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr));
    for (size_t at = 0; at < rgb.size(); at += kChannels)
        picture.pixels.push_back(rgb[at] << 16 | rgb[at + 1] << 8 | rgb[at + 2]);
    return picture;
}

std::string encodePng(const Picture& picture) {
    std::vector<uint8_t> rgb;
    for (const uint32_t pixel : picture.pixels)
        for (const int shift : {16, 8, 0})
            rgb.push_back(static_cast<uint8_t>(pixel >> shift));
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = static_cast<png_uint_32>(picture.width);
    image.height = static_cast<png_uint_32>(picture.height);
    image.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, rgb.data(), 0, nullptr) == 0)
        throw InputError("a picture cannot be made ({}); check the display's size",
                         std::string(image.message));
    bytes.resize(size);
    return bytes;
}

} // namespace tonebench
